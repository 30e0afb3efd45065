//! The room that a drawstop has for its label, and the type that fits there.

use std::sync::Arc;

use egui::text::TextFormat;
use egui::{Align, Color32, Galley, Painter, Rect, Vec2, vec2};

use crate::editor::paint;
use crate::editor::theme::serif;

/// Smaller engraving cannot be read.
pub const SMALLEST_TYPE: f32 = 10.5;
pub const TABLET_TYPE: f32 = 13.5;

/// Of a knob's collar, and of its face.
pub fn knob_radii(cell: Rect) -> [f32; 2] {
    let radius = 0.5 * cell.size().min_elem() - (0.11 * cell.height() - 4.5).max(3.5);
    [radius, radius - (0.07 * radius).max(2.5)]
}

pub fn knob_face(cell: Rect) -> Rect {
    Rect::from_center_size(cell.center(), knob_radii(cell)[1] * vec2(1.72, 1.5))
}

pub fn rocker_body(cell: Rect) -> Rect {
    let side = cell.size().min_elem();
    Rect::from_center_size(cell.center(), vec2(0.78 * side + 8.0, 0.7 * side).round())
}

/// Below its lamp.
pub fn rocker_face(cell: Rect) -> Rect {
    let inside = rocker_body(cell).shrink(4.0);
    inside.with_min_y(inside.top() + 5.0)
}

/// Beside its lamp.
pub fn tablet_face(cell: Rect) -> Rect {
    let inside = cell.shrink2(vec2(8.5, 4.5));
    inside.with_min_x(inside.left() + 9.0)
}

/// The most of a tablet's face that the size takes.
pub fn size_room(face: Rect) -> Vec2 {
    vec2(0.36 * face.width(), face.height())
}

pub fn largest_type(face: Rect) -> f32 {
    (0.205 * face.width()).clamp(13.0, 18.0).round()
}

/// The room for the name on the face of a knob or rocker, and for the size below it.
pub fn rooms_on(face: Rect, size: &str) -> (Vec2, Vec2) {
    let below = if size.is_empty() { 0.0 } else { largest_type(face) + 1.0 };
    (face.size() - vec2(0.0, below), vec2(0.8 * face.width(), below))
}

/// Lays a text out in the largest type, up to `largest`, that breaks no word and loses none, and
/// says whether there was one.
pub fn fit(
    painter: &Painter,
    text: &str,
    room: Vec2,
    largest: f32,
    align: Align,
) -> (Arc<Galley>, bool) {
    let mut size = largest;
    loop {
        let format = TextFormat::simple(serif(size), Color32::PLACEHOLDER);
        let format = TextFormat { line_height: Some(size.round()), ..format };
        let rows = ((room.y / size.round()) as usize).max(1);
        let galley = paint::wrap(painter, text, format, room.x, rows, align);
        let earlier = &galley.rows[..galley.rows.len().saturating_sub(1)];
        let ends_a_word = |last: char| last.is_whitespace() || last.is_ascii_punctuation();
        let is_whole = !galley.elided
            && earlier.iter().all(|row| row.glyphs.last().is_none_or(|it| ends_a_word(it.chr)));
        if is_whole || size <= SMALLEST_TYPE {
            return (galley, is_whole);
        }
        size = (size - 1.0).max(SMALLEST_TYPE);
    }
}
