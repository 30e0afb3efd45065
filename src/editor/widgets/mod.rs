//! Controls, painted by hand. Each is given its place and its value, and reports what the user
//! did; none knows the session.

mod button;
mod choice;
mod dial;
mod drawstop;
mod engraving;
mod field;
mod keyboard;
mod meter;

use egui::{
    Align2, Color32, FontId, Rect, Response, Role, Sense, Stroke, StrokeKind, Ui, WidgetInfo,
};

pub use button::{Look, PushButton};
pub use choice::{menu, segments, segments_width};
pub use dial::{Dial, Turn};
pub use drawstop::{Drawstop, Form};
pub use field::field;
pub use keyboard::KeyboardWidget;
pub use meter::{Levels, bar, meter};

use super::paint;
use super::theme::SKY;

/// Makes text that was painted in `rect` known to screen readers.
pub fn announce(ui: &Ui, rect: Rect, text: &str) -> Response {
    let id = ui.make_persistent_id(("label", rect.left() as i32, rect.top() as i32));
    let response = ui.interact(rect, id, Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, text));
    response
}

/// One line of text from the left, which is shown whole under the pointer if it was cut short.
pub fn label(ui: &Ui, rect: Rect, text: &str, font: FontId, ink: Color32) -> Rect {
    let is_cut = paint::width(ui.painter(), text, font.clone()) > rect.width();
    let covered = paint::text(ui.painter(), rect, Align2::LEFT_CENTER, text, font, ink);
    let response = announce(ui, covered, text);
    if is_cut {
        response.on_hover_text(text);
    }
    covered
}

/// Marks the control that the computer's keyboard acts on.
pub fn show_focus(ui: &Ui, response: &Response) {
    if response.has_focus() {
        ui.painter().rect_stroke(response.rect, 5.0, Stroke::new(1.0, SKY), StrokeKind::Inside);
    }
}
