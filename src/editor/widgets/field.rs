//! A line to type in.

use egui::{Align2, Margin, Rect, Response, TextEdit, Ui, UiBuilder};

/// Shows `text` for editing, or `hint` while it is empty.
pub fn field(ui: &mut Ui, rect: Rect, name: &str, text: &mut String, hint: &str) -> Response {
    let edit = TextEdit::singleline(text)
        .id(ui.make_persistent_id(name))
        .hint_text(hint.to_owned())
        .margin(Margin::symmetric(8, 1))
        .align(Align2::LEFT_CENTER)
        .desired_width(rect.width())
        .min_size(rect.size());
    ui.new_child(UiBuilder::new().max_rect(rect)).add(edit).accessible_name(name)
}
