//! The output meter, and a plain bar for progress and load.

use egui::{Color32, Painter, Rect, Response, Role, Sense, Ui, WidgetInfo, lerp};

use crate::editor::layout::{Cut, columns, middle, rows};
use crate::editor::paint;
use crate::editor::theme::{ALERT, BRASS, LINE, RAISED, VERDIGRIS, WELL, mix};

/// What the output meter shows.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Levels {
    /// Left and right, from [`Self::FLOOR_DB`] up.
    pub db: [f32; 2],
    /// Whether a sample has reached full scale since the mark was cleared.
    pub clipped: bool,
}

impl Levels {
    /// The foot of the scale.
    pub const FLOOR_DB: f32 = -60.0;
    /// Nothing lit.
    pub const SILENT: Self = Self { db: [Self::FLOOR_DB; 2], clipped: false };
}

/// Two rows of lamps, 2 dB apart, and the clip mark.
pub fn meter(ui: &Ui, rect: Rect, levels: Levels) -> Response {
    const LAMPS: usize = 30;
    let response = ui.interact(rect, ui.make_persistent_id("meter"), Sense::click());
    let name = if levels.clipped { "Output: clipped" } else { "Output" };
    response.widget_info(|| WidgetInfo::labeled(Role::Meter, true, name));
    let case = middle(rect, 20.0);
    paint::plate(ui.painter(), case, 4.0, WELL, LINE);
    let mut rect = case.shrink(4.0);
    let mark = if levels.clipped { ALERT } else { mix(WELL, ALERT, 0.2) };
    ui.painter().rect_filled(rect.cut_right(8.0, 4.0), 1.5, mark);
    for (row, level) in rows(rect, 2, 2.0).zip(levels.db) {
        for (index, lamp) in columns(row, LAMPS, 1.0).enumerate() {
            let from = Levels::FLOOR_DB * (1.0 - index as f32 / LAMPS as f32);
            let colour = match from {
                ..-12.5 => VERDIGRIS,
                ..-4.5 => BRASS,
                _ => ALERT,
            };
            let colour = if level > from { colour } else { mix(WELL, colour, 0.16) };
            ui.painter().rect_filled(lamp, 0.0, colour);
        }
    }
    response
}

/// A track that is filled from the left.
pub fn bar(painter: &Painter, rect: Rect, share: f32, colour: Color32) {
    let radius = rect.height() / 2.0;
    painter.rect_filled(rect, radius, mix(WELL, RAISED, 0.3));
    painter.rect_filled(
        rect.with_max_x(lerp(rect.x_range(), share.clamp(0.0, 1.0))),
        radius,
        colour,
    );
}
