//! Surfaces, gradients and text that always keeps inside its place.

use std::f32::consts::TAU;
use std::sync::Arc;

use egui::text::{LayoutJob, TextFormat, TextWrapping};
use egui::{
    Align, Align2, Color32, FontId, Galley, Mesh, Painter, Pos2, Rect, Stroke, StrokeKind, Vec2,
    pos2, vec2,
};

use super::layout::Cut;
use super::theme::{BRASS, FAINT, GRID, LINE, PADDING, PANEL, RADIUS, WELL, mix, sans, serif};

/// A filled rectangle with an edge.
pub fn plate(painter: &Painter, rect: Rect, radius: f32, fill: Color32, edge: Color32) {
    painter.rect(rect, radius, fill, Stroke::new(1.0, edge), StrokeKind::Inside);
}

/// A card. Returns the room inside it.
pub fn card(painter: &Painter, rect: Rect) -> Rect {
    plate(painter, rect, RADIUS, PANEL, mix(PANEL, LINE, 0.6));
    rect.shrink(PADDING)
}

/// A card with a title. Returns what is left of the title's line, and the room below.
pub fn titled_card(painter: &Painter, rect: Rect, title: &str) -> (Rect, Rect) {
    card(painter, rect);
    let mut inside = rect.shrink2(vec2(PADDING, 7.0));
    let mut line = inside.cut_top(24.0, 5.0);
    let longest = line.with_max_x(line.left() + 0.6 * line.width());
    let written = text(painter, longest, Align2::LEFT_CENTER, title, serif(17.0), BRASS);
    line.cut_left(written.width(), PADDING);
    (line, inside)
}

/// The dark ground of a plot.
pub fn well(painter: &Painter, rect: Rect) {
    plate(painter, rect, RADIUS, WELL, mix(WELL, LINE, 0.7));
}

/// A rectangle that shades from its top to its bottom.
pub fn shade(painter: &Painter, rect: Rect, top: Color32, bottom: Color32) {
    painter.add(egui::Shape::gradient_rect(rect, egui::Direction::TopDown, [top, bottom]));
}

/// Concentric rings, each with a radius and the colours at its top and bottom, that blend into one
/// another.
pub fn rings(painter: &Painter, centre: Pos2, rings: &[(f32, Color32, Color32)]) {
    const SIDES: u32 = 40;
    let mut mesh = Mesh::default();
    let count = rings.len() as u32;
    for side in 0..SIDES {
        let direction = Vec2::angled(TAU * side as f32 / SIDES as f32);
        for &(radius, top, bottom) in rings {
            let colour = mix(top, bottom, 0.5 + 0.5 * direction.y);
            mesh.colored_vertex(centre + radius * direction, colour);
        }
        let (here, next) = (side * count, (side + 1) % SIDES * count);
        for ring in 1..count {
            mesh.add_triangle(here + ring - 1, here + ring, next + ring);
            mesh.add_triangle(here + ring - 1, next + ring, next + ring - 1);
        }
    }
    painter.add(mesh);
}

/// A disc that shades from its top to its bottom.
pub fn disc(painter: &Painter, centre: Pos2, radius: f32, top: Color32, bottom: Color32) {
    let (half, clear) = (mix(top, bottom, 0.5), Color32::TRANSPARENT);
    let feather = 0.5 / painter.pixels_per_point();
    let edge =
        [(0.0, half, half), (radius - feather, top, bottom), (radius + feather, clear, clear)];
    rings(painter, centre, &edge);
}

/// Fills between a line and the height `base`, with a colour for each height.
pub fn fill_to(painter: &Painter, line: &[Pos2], base: f32, colour: impl Fn(f32) -> Color32) {
    let mut mesh = Mesh::default();
    for (index, &point) in (0..).zip(line) {
        mesh.colored_vertex(point, colour(point.y));
        mesh.colored_vertex(pos2(point.x, base), colour(base));
        if index > 0 {
            mesh.add_triangle(2 * index - 2, 2 * index - 1, 2 * index);
            mesh.add_triangle(2 * index - 1, 2 * index, 2 * index + 1);
        }
    }
    painter.add(mesh);
}

/// The width of a line of text.
pub fn width(painter: &Painter, text: &str, font: FontId) -> f32 {
    painter.layout_no_wrap(text.to_owned(), font, Color32::PLACEHOLDER).size().x.ceil()
}

/// Lays text out in at most `max_rows` rows, ending in an ellipsis if it needs more.
pub fn wrap(
    painter: &Painter,
    text: &str,
    format: TextFormat,
    max_width: f32,
    max_rows: usize,
    halign: Align,
) -> Arc<Galley> {
    let wrap =
        TextWrapping { max_width, max_rows, break_anywhere: max_rows == 1, ..<_>::default() };
    painter.layout_job(LayoutJob { wrap, halign, ..LayoutJob::single_section(text.into(), format) })
}

/// Places laid-out text in a rectangle, and returns what it covers.
pub fn place(
    painter: &Painter,
    rect: Rect,
    align: Align2,
    galley: Arc<Galley>,
    ink: Color32,
) -> Rect {
    let covered = align.align_size_within_rect(galley.size(), rect);
    painter.galley(covered.min - galley.rect.min.to_vec2(), galley, ink);
    covered
}

/// One line of text, cut short if it is wider than `rect`. Returns what it covers.
pub fn text(
    painter: &Painter,
    rect: Rect,
    align: Align2,
    text: &str,
    font: FontId,
    ink: Color32,
) -> Rect {
    let format = TextFormat::simple(font, Color32::PLACEHOLDER);
    place(painter, rect, align, wrap(painter, text, format, rect.width(), 1, Align::LEFT), ink)
}

/// As many lines of running text as `rect` has room for. Returns what they cover.
pub fn paragraph(painter: &Painter, rect: Rect, align: Align2, text: &str, ink: Color32) -> Rect {
    const LEADING: f32 = 17.0;
    let format = TextFormat { line_height: Some(LEADING), ..TextFormat::simple(sans(12.0), ink) };
    let rows = ((rect.height() / LEADING) as usize).max(1);
    place(painter, rect, align, wrap(painter, text, format, rect.width(), rows, align.x()), ink)
}

/// A small label in spaced capitals. Returns what it covers.
pub fn caption(painter: &Painter, rect: Rect, align: Align2, text: &str) -> Rect {
    let format = TextFormat { extra_letter_spacing: 0.7, ..TextFormat::simple(sans(9.5), FAINT) };
    let galley = wrap(painter, &text.to_uppercase(), format, rect.width(), 1, Align::LEFT);
    place(painter, rect, align, galley, FAINT)
}

/// A line of a plot's grid at the height `y`, firmer at zero, with its label in the `scale` beside it.
pub fn level_line(painter: &Painter, [plot, scale]: [Rect; 2], y: f32, is_zero: bool, label: &str) {
    painter.hline(plot.x_range(), y, Stroke::new(1.0, if is_zero { LINE } else { GRID }));
    let place = Rect::from_x_y_ranges(scale.x_range(), y - 7.0..=y + 7.0);
    text(painter, place, Align2::RIGHT_CENTER, label, sans(10.0), FAINT);
}

/// A label on a dark tag beside a point, kept inside `bounds`. Returns what it covers.
pub fn tag(painter: &Painter, bounds: Rect, beside: Pos2, label: &str, ink: Color32) -> Rect {
    let size = vec2(width(painter, label, sans(11.5)) + 16.0, 22.0);
    let fits = beside.x + 12.0 + size.x < bounds.right();
    let left = if fits { beside.x + 12.0 } else { beside.x - 12.0 - size.x };
    let rect = Rect::from_min_size(pos2(left, (beside.y - 30.0).max(bounds.top())).round(), size);
    plate(painter, rect, 4.0, PANEL, LINE);
    text(painter, rect, Align2::CENTER_CENTER, label, sans(11.5), ink);
    rect
}
