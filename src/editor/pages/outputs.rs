//! What the outputs carry: a line of the Room page.

use egui::{Rect, Ui};

use crate::control::{OutputLayout, UsedOutput};
use crate::editor::layout::Cut;
use crate::editor::scene::Scene;
use crate::editor::theme::{FAINT, MUTED, PADDING, sans};
use crate::editor::{paint, widgets};

/// In the order of the parameter.
const ROUTINGS: [&str; 3] = ["All on the first", "Divisions", "Perspectives"];

pub fn show(ui: &Ui, rect: Rect, scene: &Scene) {
    let (mut line, _) = paint::titled_card(ui.painter(), rect, "Outputs");
    let session = scene.session;
    let mut note = |text| {
        let covered = widgets::label(ui, line, text, sans(12.0), FAINT);
        line.cut_left(covered.width(), PADDING);
    };
    match session.output_layout() {
        OutputLayout::Stereo if session.devices().is_some() => {
            return note("One stereo output. For eight, start Plenum with --audio-layout 4.");
        }
        OutputLayout::Stereo => {
            return note("One stereo output. For eight, choose another layout in the host.");
        }
        OutputLayout::Fixed(_) => note("Set by the layout:"),
        OutputLayout::Chosen => {
            let place = line.cut_left(widgets::segments_width(ui, &ROUTINGS), PADDING);
            let tip = "What the eight stereo outputs carry. The room is always on the first.";
            scene.choice(session.routing_parameter(), tip, |name, at| {
                widgets::segments(ui, place, name, &ROUTINGS, at)
            });
        }
    }
    if let Some(console) = scene.console {
        let words = |it: &UsedOutput| format!("{}: {}", it.number, it.carries.join(", "));
        let all: Vec<_> = session.used_outputs(console).iter().map(words).collect();
        widgets::label(ui, line, &all.join("  ·  "), sans(12.0), MUTED);
    }
}
