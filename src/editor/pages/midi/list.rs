//! All bindings: this computer's, and then the organ's.

use egui::{Align2, Rect, Ui};

use crate::control::MidiTarget;
use crate::control::binding::Binding;
use crate::editor::bindings::{reach, target_name};
use crate::editor::layout::{self, Cut, Rows, middle};
use crate::editor::paint;
use crate::editor::scene::Scene;
use crate::editor::theme::{FAINT, GAP, SKY, TEXT, sans, serif};
use crate::editor::widgets::{self, PushButton};

/// Shows those that have the words of `search`, and returns the one that is to be edited.
pub fn card(
    ui: &mut Ui,
    rect: Rect,
    scene: &Scene,
    search: &mut String,
) -> Option<(MidiTarget, Binding)> {
    let (mut line, inside) = paint::titled_card(ui.painter(), rect, "Bindings");
    if scene.bindings.all().is_empty() {
        let text = "Nothing has been learned yet. Set up a console here, or right-click any stop, \
            piston, pedal or keyboard in this window and choose Learn MIDI.";
        paint::paragraph(ui.painter(), inside, Align2::LEFT_TOP, text, FAINT);
        return None;
    }
    widgets::field(ui, line.cut_right(180.0, GAP), "Find a binding", search, "Find");
    let wanted = search.trim().to_lowercase();
    let is_wanted = |(target, binding): &&(MidiTarget, Binding)| {
        let words =
            || format!("{} {binding} {}", target_name(scene.console, *target), reach(*target));
        wanted.is_empty() || words().to_lowercase().contains(&wanted)
    };
    let shown: Vec<_> = scene.bindings.all().iter().filter(is_wanted).collect();
    if shown.is_empty() {
        paint::paragraph(
            ui.painter(),
            inside,
            Align2::LEFT_TOP,
            "No binding has those words.",
            FAINT,
        );
    }
    let (rows, mut chosen) = (Rows { count: shown.len(), height: 38.0 }, None);
    layout::list(ui, "bindings", inside, rows, |ui, index, mut row| {
        let (target, binding) = shown[index];
        let name = target_name(scene.console, *target);
        let mut is_clicked = |verb, width| {
            let (name, place) = (format!("{verb} {name}"), middle(row.cut_right(width, GAP), 24.0));
            scene.console.is_some()
                && PushButton::new(verb).named(&name, index).show(ui, place).clicked()
        };
        if is_clicked("Forget", 62.0) {
            scene.session.edit_binding(*target, binding, None);
        }
        if is_clicked("Edit", 48.0) {
            chosen = Some((*target, binding.clone()));
        }
        let mut top = row.cut_top(19.0, 0.0);
        paint::caption(
            ui.painter(),
            top.cut_right(84.0, GAP),
            Align2::RIGHT_CENTER,
            reach(*target),
        );
        widgets::label(ui, top, &name, serif(14.5), TEXT);
        widgets::label(ui, row.cut_top(15.0, 0.0), &binding.to_string(), sans(11.0), SKY);
    });
    chosen
}
