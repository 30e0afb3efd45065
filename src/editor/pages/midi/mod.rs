//! A real console: its guided set-up, the messages that it sends, its bindings and its lamps.

mod draft;
mod fields;
mod form;
mod guide;
mod list;
mod messages;
mod pattern_draft;

use egui::{Rect, Ui};

use self::form::BindingForm;
use self::guide::ConsoleGuide;
use crate::control::SettingsAction;
use crate::editor::layout::{Cut, middle};
use crate::editor::paint;
use crate::editor::scene::Scene;
use crate::editor::theme::{FAINT, GAP, PADDING, ROW, TEXT, sans};
use crate::editor::widgets::{self, PushButton};

/// Remembers how far the guide is, what the list is searched for, and the binding that is being edited.
#[derive(Default)]
pub struct MidiPage {
    guide: ConsoleGuide,
    search: String,
    form: Option<BindingForm>,
}

impl MidiPage {
    /// Takes the guide on from a lesson that has ended, whichever page is on show.
    pub fn catch_up(&mut self, scene: &mut Scene) {
        self.guide.catch_up(scene);
    }

    /// Shows the page.
    pub fn show(&mut self, ui: &mut Ui, mut rect: Rect, scene: &Scene) {
        lamps_and_default(ui, rect.cut_bottom(ROW + 16.0, GAP), scene);
        let mut left = rect.cut_left((0.4 * rect.width()).min(520.0), GAP);
        self.guide.show(ui, left.cut_top(guide::HEIGHT, GAP), scene);
        messages::card(ui, left, scene);
        self.form.take_if(|form| form.is_stale(scene));
        match &mut self.form {
            Some(form) => {
                if form.show(ui, rect, scene) {
                    self.form = None;
                }
            }
            None => {
                let chosen = list::card(ui, rect, scene, &mut self.search);
                self.form = chosen.map(BindingForm::new);
            }
        }
    }
}

fn lamps_and_default(ui: &Ui, rect: Rect, scene: &Scene) {
    paint::card(ui.painter(), rect);
    let (mut line, midi) = (middle(rect.shrink(PADDING), ROW), scene.session.midi());
    let mut is_clicked = |button: PushButton, tip| {
        let place = line.cut_left(button.width(ui), GAP);
        button.show(ui, place).on_hover_text(tip).clicked()
    };
    let has_lamps = midi.map().has_lamps;
    let tip = "Sends each change of a stop back to the console, for its lamps or moving knobs.";
    if is_clicked(PushButton::new("Lamps").on(has_lamps), tip) {
        midi.change_map(|map| map.has_lamps = !has_lamps);
    }
    let tip = "Sends the state of every stop, for a console that was switched on late.";
    if has_lamps && is_clicked(PushButton::new("Send all again"), tip) {
        midi.refresh_lamps();
    }
    let tip = "New projects on this organ will start with its bindings, combinations, crescendo and voicing.";
    if scene.console.is_some() && is_clicked(PushButton::new("Keep as default"), tip) {
        scene.session.request(SettingsAction::KeepAsDefault);
    }
    let usual =
        "This organ's bindings are saved with the project, and the others on this computer.";
    let (text, ink) = scene.session.news().map_or((usual.to_owned(), FAINT), |it| (it, TEXT));
    widgets::label(ui, line, &text, sans(11.5), ink);
}
