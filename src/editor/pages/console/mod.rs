//! The console: a row of stops for each division, the pistons, and the keys. Room that is left
//! over goes to the spectrum. One of the set's own panels may take the place of it all.

mod panel;
mod pistons;
mod stops;
pub mod views;

use egui::{Align2, Rect, Ui};

use self::panel::PanelView;
use self::stops::StopLayout;
use self::views::ShownView;
use super::keys::KeyboardStrip;
use super::setter::scope::{self, Scoped};
use super::spectrum;
use crate::control::Piston;
use crate::editor::layout::Cut;
use crate::editor::paint;
use crate::editor::scene::Scene;
use crate::editor::theme::{FAINT, GAP};

/// A lower spectrum is not worth showing.
const LOWEST_SPECTRUM: f32 = 104.0;

/// Remembers the piston whose scope is on show in place of the stops.
#[derive(Default)]
pub struct ConsolePage {
    scoped: Option<Piston>,
    panel: PanelView,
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
        match views::shown(scene) {
            ShownView::Panel(place) if self.scoped.is_none() => {
                return self.panel.show(ui, rect, place, scene, &mut self.scoped);
            }
            ShownView::Awaited => {
                let text = "Reading the set's panels…";
                paint::paragraph(ui.painter(), rect, Align2::CENTER_CENTER, text, FAINT);
                return;
            }
            _ => {}
        }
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
