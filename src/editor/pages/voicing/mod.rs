//! Voicing: stop by stop, pipe by pipe, or of the wind and its tremulants.

mod pipes;
mod stops;
mod tremulants;
mod wind;

use egui::{Rect, Ui};

use crate::editor::layout::Cut;
use crate::editor::scene::Scene;
use crate::editor::theme::PADDING;
use crate::editor::{paint, widgets};

const VIEWS: [&str; 3] = ["Stops", "Pipes", "Wind"];

/// Remembers which view is on show, and what each remembers.
#[derive(Default)]
pub struct VoicingPage {
    view: usize,
    stops: stops::Stops,
    pipes: pipes::PipeVoicingPage,
}

impl VoicingPage {
    /// Shows the page.
    pub fn show(&mut self, ui: &mut Ui, rect: Rect, scene: &Scene) {
        let Some(console) = scene.console else { return };
        let (mut line, mut inside) = paint::titled_card(ui.painter(), rect, "Voicing");
        let place = line.cut_left(widgets::segments_width(ui, &VIEWS), PADDING);
        self.view = widgets::segments(ui, place, "Voice", &VIEWS, self.view).0.unwrap_or(self.view);
        match self.view {
            0 => self.stops.show(ui, [line, inside], scene, console),
            1 => self.pipes.show(ui, [line, inside], scene, console),
            _ => {
                tremulants::show(ui, &mut inside, scene, console);
                wind::show(ui, [line, inside], scene, console);
            }
        }
    }
}
