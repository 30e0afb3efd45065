//! What the organist prepares for a recital: memory levels, the sequence, the crescendo and more couplers.

mod couplers;
pub mod crescendo;
pub mod levels;
pub mod scope;
pub mod sequencer;

use egui::{Rect, Ui};

use self::scope::Scoped;
use crate::control::{Console, SettingsAction};
use crate::editor::layout::{Cut, middle};
use crate::editor::paint;
use crate::editor::scene::Scene;
use crate::editor::theme::{FAINT, GAP, PADDING, ROW, TEXT, sans};
use crate::editor::widgets::{self, PushButton};

use super::FilePurpose;

/// Remembers which step of the crescendo and whose couplers are on show.
#[derive(Default)]
pub struct SetterPage {
    crescendo_step: usize,
    manual: usize,
    /// Whether the step's scope is on show in their place.
    shows_scope: bool,
    renamed_level: Option<usize>,
}

impl SetterPage {
    /// Shows the page, and says what the user asks for a file for.
    pub fn show(&mut self, ui: &mut Ui, mut rect: Rect, scene: &Scene) -> Option<FilePurpose> {
        let console = scene.console?;
        let asked = files(ui, rect.cut_bottom(ROW + 16.0, GAP), scene);
        let mut left = rect.cut_left(0.36 * rect.width(), GAP);
        levels::card(
            ui,
            left.cut_top(levels::HEIGHT, GAP),
            scene,
            console,
            &mut self.renamed_level,
        );
        sequencer::card(ui, left, scene, console, &mut self.shows_scope);
        self.shows_scope &= console.step() > 0;
        if self.shows_scope {
            self.shows_scope = !scope::card(ui, rect, scene, console, Scoped::Step(console.step()));
            return asked;
        }
        let height = couplers::height(console).min(0.45 * rect.height());
        couplers::card(ui, rect.cut_bottom(height, GAP), scene, console, &mut self.manual);
        crescendo::card(ui, rect, scene, console, &mut self.crescendo_step);
        asked
    }
}

fn files(ui: &Ui, rect: Rect, scene: &Scene) -> Option<FilePurpose> {
    paint::card(ui.painter(), rect);
    let mut line = middle(rect.shrink(PADDING), ROW);
    let mut is_clicked = |name, tip| {
        let button = PushButton::new(name);
        let place = line.cut_left(button.width(ui), GAP);
        button.show(ui, place).on_hover_text(tip).clicked()
    };
    let import = is_clicked(
        "Import…",
        "Takes over a file that Plenum exported, or GrandOrgue's .cmb or .yaml.",
    );
    let export =
        is_clicked("Export…", "Writes the combinations, crescendo, voicing and MIDI to a file.");
    if is_clicked("Keep as default", "New projects on this organ will start with all of this.") {
        scene.session.request(SettingsAction::KeepAsDefault);
    }
    if is_clicked("Forget default", "New projects on this organ will start as the set does.") {
        scene.session.request(SettingsAction::ForgetDefault);
    }
    let (text, ink) = scene
        .session
        .news()
        .map_or(("All of this is saved with the project.".to_owned(), FAINT), |it| (it, TEXT));
    widgets::label(ui, line, &text, sans(11.5), ink);
    import.then_some(FilePurpose::Import).or(export.then_some(FilePurpose::Export))
}

/// The names of some controls, as a line of text.
fn listed(console: &Console, ids: impl Iterator<Item = crate::organ::ControlId>) -> String {
    let shown = ids.filter(|&id| scope::is_listed(console, id));
    shown.map(|id| console.layout().controls[id].label.as_str()).collect::<Vec<_>>().join(", ")
}
