//! One file or folder in a list.

use egui::{
    Align2, Color32, Painter, Pos2, Rect, Response, Role, Sense, Stroke, Ui, WidgetInfo, vec2,
};

use crate::editor::layout::Cut;
use crate::editor::library::FileKind;
use crate::editor::paint;
use crate::editor::theme::{
    ALERT, BRASS, FAINT, MUTED, PANEL, RAISED, SKY, TEXT, VERDIGRIS, mix, sans,
};

/// The height of a row.
pub const HEIGHT: f32 = 28.0;

/// What a row says.
pub struct ListRow<'a> {
    /// Its icon.
    pub kind: FileKind,
    /// On the left.
    pub name: &'a str,
    /// On the right.
    pub note: &'a str,
    /// Whether it is the organ that is open.
    pub is_open: bool,
}

impl ListRow<'_> {
    /// Shows it. The `list` that it is in is part of its accessible name.
    pub fn show(self, ui: &Ui, rect: Rect, list: &str, index: usize) -> Response {
        let response = ui.interact(rect, ui.make_persistent_id((list, index)), Sense::click());
        response.widget_info(|| {
            WidgetInfo::labeled(Role::Button, true, format!("{list}: {}", self.name))
        });
        let painter = ui.painter();
        if self.is_open || response.hovered() || response.has_focus() {
            painter.rect_filled(
                rect.shrink(1.0),
                4.0,
                if self.is_open { mix(PANEL, BRASS, 0.14) } else { RAISED },
            );
        }
        let mut inside = rect.shrink2(vec2(8.0, 0.0));
        icon(painter, inside.cut_left(14.0, 9.0).center(), self.kind);
        let note = paint::text(painter, inside, Align2::RIGHT_CENTER, self.note, sans(11.0), FAINT);
        inside.cut_right(note.width(), 8.0);
        let ink = match self.kind {
            _ if self.is_open => BRASS,
            FileKind::Missing => FAINT,
            _ => TEXT,
        };
        paint::text(painter, inside, Align2::LEFT_CENTER, self.name, sans(12.5), ink);
        response
    }
}

fn icon(painter: &Painter, centre: Pos2, kind: FileKind) {
    let bars = |spans: &[(f32, f32)], width: f32, colour: Color32| {
        let step = 14.0 / spans.len() as f32;
        for (index, &(top, bottom)) in spans.iter().enumerate() {
            let x = centre.x - 7.0 + step * (index as f32 + 0.5);
            painter.vline(x, centre.y + top..=centre.y + bottom, Stroke::new(width, colour));
        }
    };
    match kind {
        FileKind::Organ => bars(&[(-3.0, 7.0), (-7.0, 7.0), (-3.0, 7.0)], 3.0, BRASS),
        FileKind::Missing => {
            bars(&[(-3.0, 7.0), (-7.0, 7.0), (-3.0, 7.0)], 3.0, mix(PANEL, ALERT, 0.6))
        }
        FileKind::Sample => {
            bars(&[(-2.0, 2.0), (-6.0, 6.0), (-4.0, 4.0), (-1.5, 1.5)], 1.6, VERDIGRIS)
        }
        FileKind::Scale | FileKind::Settings | FileKind::Other => {
            bars(&[(2.0, 6.0), (-1.0, 6.0), (-4.0, 6.0), (-7.0, 6.0)], 1.6, SKY)
        }
        FileKind::Folder => {
            let colour = mix(PANEL, MUTED, 0.75);
            painter.rect_filled(
                Rect::from_min_size(centre + vec2(-7.0, -6.0), vec2(6.0, 4.0)),
                1.5,
                colour,
            );
            painter.rect_filled(
                Rect::from_min_size(centre + vec2(-7.0, -4.0), vec2(14.0, 10.0)),
                1.5,
                colour,
            );
        }
    }
}
