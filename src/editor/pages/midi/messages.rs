//! The last messages that came in, the newest first.

use egui::{Align2, Rect, Ui};

use crate::editor::layout::{self, Cut, Rows};
use crate::editor::paint;
use crate::editor::scene::Scene;
use crate::editor::theme::{FAINT, GAP, MUTED, SKY, TEXT, sans};
use crate::editor::widgets;

/// Shows their card.
pub fn card(ui: &mut Ui, rect: Rect, scene: &Scene) {
    let (_, inside) = paint::titled_card(ui.painter(), rect, "Last messages");
    let (messages, devices) = (scene.session.last_messages(), &scene.session.midi().devices);
    if messages.is_empty() {
        let text = "Nothing has come in yet. If a key shows nothing here, the console's MIDI does \
            not reach Plenum.";
        paint::paragraph(ui.painter(), inside, Align2::LEFT_TOP, text, FAINT);
    }
    let rows = Rows { count: messages.len(), height: 33.0 };
    layout::list(ui, "messages", inside, rows, |ui, index, mut row| {
        let heard = messages[index];
        let (fate, ink, mark) =
            if heard.is_used { ("Used", TEXT, SKY) } else { ("Not used", MUTED, FAINT) };
        widgets::label(ui, row.cut_top(16.0, 0.0), &heard.message.to_string(), sans(12.0), ink);
        let mut line = row.cut_top(14.0, 0.0);
        widgets::label(ui, line.cut_left(50.0, GAP), fate, sans(10.5), mark);
        let device = devices.name(heard.port);
        widgets::label(ui, line, device.as_deref().unwrap_or("The host"), sans(10.5), FAINT);
    });
}
