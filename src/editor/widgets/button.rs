//! Buttons, switches and pistons.

use egui::{Align2, Color32, FontId, Rect, Response, Role, Sense, Ui, WidgetInfo, vec2};

use crate::editor::paint;
use crate::editor::theme::{
    ALERT, BRASS, INK, IVORY, LINE, MUTED, PANEL, RAISED, TEXT, mix, sans, serif,
};

/// What a button is made of.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Look {
    /// Oak, with brass writing while it is on.
    Plain,
    /// Brass: the thing to do next.
    Primary,
    /// Red writing: it stops something.
    Danger,
    /// Round, and ivory while it is on.
    Piston,
    /// A piston that holds nothing yet.
    Vacant,
}

/// Something to press.
pub struct PushButton<'a> {
    text: &'a str,
    name: &'a str,
    salt: usize,
    on: Option<bool>,
    look: Look,
}

impl<'a> PushButton<'a> {
    /// A plain button.
    pub fn new(text: &'a str) -> Self {
        Self { text, name: text, salt: 0, on: None, look: Look::Plain }
    }

    /// What a screen reader calls it, with a number that tells it from others of that name.
    pub fn named(self, name: &'a str, salt: usize) -> Self {
        Self { name, salt, ..self }
    }

    /// Makes it show a state.
    pub fn on(self, on: bool) -> Self {
        Self { on: Some(on), ..self }
    }

    /// Changes its look.
    pub fn look(self, look: Look) -> Self {
        Self { look, ..self }
    }

    fn is_round(&self) -> bool {
        matches!(self.look, Look::Piston | Look::Vacant)
    }

    fn font(&self) -> FontId {
        if self.is_round() { serif(13.5) } else { sans(12.0) }
    }

    /// The width that shows all its text.
    pub fn width(&self, ui: &Ui) -> f32 {
        let text = paint::width(ui.painter(), self.text, self.font());
        text + if self.is_round() { 18.0 } else { 22.0 }
    }

    /// Shows it.
    pub fn show(self, ui: &Ui, rect: Rect) -> Response {
        let id = ui.make_persistent_id((self.name, self.salt));
        let response = ui.interact(rect, id, Sense::click());
        response.widget_info(|| match self.on {
            Some(on) => WidgetInfo::selected(Role::Button, true, on, self.name),
            None => WidgetInfo::labeled(Role::Button, true, self.name),
        });
        let (fill, edge, ink) = match (self.look, self.on == Some(true)) {
            (Look::Primary, _) => (BRASS, BRASS, INK),
            (Look::Piston | Look::Vacant, true) => (IVORY, BRASS, INK),
            (Look::Danger, true) => (ALERT, ALERT, INK),
            (Look::Plain, true) => (mix(PANEL, BRASS, 0.16), mix(PANEL, BRASS, 0.6), BRASS),
            (Look::Danger, false) => (RAISED, LINE, ALERT),
            (Look::Piston, false) => (RAISED, mix(LINE, BRASS, 0.25), TEXT),
            (Look::Vacant, false) => (PANEL, LINE, mix(PANEL, MUTED, 0.75)),
            (Look::Plain, false) => (RAISED, LINE, if self.on.is_some() { MUTED } else { TEXT }),
        };
        let fill = match (response.is_pointer_button_down_on(), response.hovered()) {
            (true, _) => mix(fill, Color32::BLACK, 0.2),
            (_, true) => mix(fill, IVORY, 0.1),
            _ => fill,
        };
        let radius = if self.is_round() { rect.height() / 2.0 } else { 5.0 };
        paint::plate(ui.painter(), rect, radius, fill, edge);
        let room = rect.shrink2(vec2(3.0, 0.0));
        paint::text(ui.painter(), room, Align2::CENTER_CENTER, self.text, self.font(), ink);
        super::show_focus(ui, &response);
        response
    }
}
