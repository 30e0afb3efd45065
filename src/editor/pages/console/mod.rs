//! The console: a row of stops for each division, the pistons, and the keys. Room that is left
//! over goes to the spectrum.

mod pistons;
mod stops;

use egui::{Rect, Ui};

use self::stops::StopLayout;
use super::keys::KeyboardStrip;
use super::setter::scope::{self, Scoped};
use super::spectrum;
use crate::control::Piston;
use crate::editor::layout::Cut;
use crate::editor::scene::Scene;
use crate::editor::theme::GAP;

/// A lower spectrum is not worth showing.
const LOWEST_SPECTRUM: f32 = 104.0;

/// Remembers the piston whose scope is on show in place of the stops.
#[derive(Default)]
pub struct ConsolePage {
    scoped: Option<Piston>,
}

impl ConsolePage {
    /// Shows the page.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        mut rect: Rect,
        scene: &mut Scene,
        keys: &mut KeyboardStrip,
    ) {
        let Some(console) = scene.console else { return };
        keys.show_all(ui, &mut rect, scene);
        pistons::rail(ui, &mut rect, scene, console, &mut self.scoped);
        self.scoped = self.scoped.filter(|&it| console.can_store(it));
        if let Some(piston) = self.scoped {
            if scope::card(ui, rect, scene, console, Scoped::Piston(piston)) {
                self.scoped = None;
            }
            return;
        }
        let stops = StopLayout::plan(ui, scene, console, rect.size(), LOWEST_SPECTRUM + GAP);
        let spare = rect.height() - stops.height() - GAP;
        if spare >= LOWEST_SPECTRUM {
            spectrum::glance(ui, rect.cut_top(spare, GAP), scene.feed);
        }
        stops.show(ui, rect, scene, console, &mut self.scoped);
    }
}
