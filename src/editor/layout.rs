//! Divides the window. A page is laid out by cutting strips off the rectangle that it is given, so
//! that no two parts can overlap.

use egui::{Rect, ScrollArea, Ui, UiBuilder, pos2, vec2};

/// The smallest size that everything fits in, in points.
pub const SMALLEST_WINDOW: egui::Vec2 = egui::vec2(900.0, 600.0);

/// Takes a strip off a rectangle, and then a gap. Neither takes more than there is.
pub trait Cut {
    /// From the top.
    fn cut_top(&mut self, height: f32, gap: f32) -> Rect;
    /// From the bottom.
    fn cut_bottom(&mut self, height: f32, gap: f32) -> Rect;
    /// From the left.
    fn cut_left(&mut self, width: f32, gap: f32) -> Rect;
    /// From the right.
    fn cut_right(&mut self, width: f32, gap: f32) -> Rect;
}

impl Cut for Rect {
    fn cut_top(&mut self, height: f32, gap: f32) -> Rect {
        let strip = self.with_max_y((self.min.y + height.round()).min(self.max.y));
        self.min.y = (strip.max.y + gap).min(self.max.y);
        strip
    }

    fn cut_bottom(&mut self, height: f32, gap: f32) -> Rect {
        let strip = self.with_min_y((self.max.y - height.round()).max(self.min.y));
        self.max.y = (strip.min.y - gap).max(self.min.y);
        strip
    }

    fn cut_left(&mut self, width: f32, gap: f32) -> Rect {
        let strip = self.with_max_x((self.min.x + width.round()).min(self.max.x));
        self.min.x = (strip.max.x + gap).min(self.max.x);
        strip
    }

    fn cut_right(&mut self, width: f32, gap: f32) -> Rect {
        let strip = self.with_min_x((self.max.x - width.round()).max(self.min.x));
        self.max.x = (strip.min.x - gap).max(self.min.x);
        strip
    }
}

/// Equal parts, from left to right.
pub fn columns(rect: Rect, count: usize, gap: f32) -> impl Iterator<Item = Rect> {
    let step = (rect.width() + gap) / count as f32;
    let edge = move |index: usize| (rect.left() + step * index as f32).round();
    (0..count).map(move |index| rect.with_min_x(edge(index)).with_max_x(edge(index + 1) - gap))
}

/// Equal parts, from top to bottom.
pub fn rows(rect: Rect, count: usize, gap: f32) -> impl Iterator<Item = Rect> {
    let flip =
        |rect: Rect| Rect::from_min_max(pos2(rect.min.y, rect.min.x), pos2(rect.max.y, rect.max.x));
    columns(flip(rect), count, gap).map(flip)
}

/// The strip of a given height through the middle.
pub fn middle(rect: Rect, height: f32) -> Rect {
    let top = (rect.center().y - height / 2.0).round();
    rect.with_min_y(top).with_max_y(top + height)
}

/// The room that a scroll bar takes.
pub const SCROLL_BAR: f32 = 10.0;

/// Shows contents of a known height in `rect`, with a scroll bar if they need one.
pub fn scrolled(
    ui: &mut Ui,
    name: &str,
    rect: Rect,
    height: f32,
    show: impl FnOnce(&mut Ui, Rect),
) {
    let builder = UiBuilder::new().scope_id(ui.make_persistent_id(name)).max_rect(rect);
    let mut ui = ui.new_child(builder);
    if height <= rect.height() {
        return show(&mut ui, rect);
    }
    ScrollArea::vertical().auto_shrink(false).min_scrolled_height(0.0).show(&mut ui, |ui| {
        let (_, contents) = ui.allocate_space(vec2(rect.width() - SCROLL_BAR, height));
        show(ui, contents);
    });
}

/// The rows of a list, all of one height.
pub struct Rows {
    pub count: usize,
    pub height: f32,
}

/// Shows those rows that are in view.
pub fn list(
    ui: &mut Ui,
    name: &str,
    rect: Rect,
    Rows { count, height }: Rows,
    mut show: impl FnMut(&mut Ui, usize, Rect),
) {
    scrolled(ui, name, rect, count as f32 * height, |ui, contents| {
        let index = |y: f32| (((y - contents.top()) / height).max(0.0) as usize).min(count);
        for row in index(rect.top())..(index(rect.bottom()) + 1).min(count) {
            let top = contents.top() + row as f32 * height;
            show(ui, row, contents.with_min_y(top).with_max_y(top + height));
        }
    });
}

/// Places things of some widths in rows, as words are set. Returns each one's place from the
/// top left corner, and the height of them all.
pub fn flow(
    widths: impl Iterator<Item = f32>,
    room: f32,
    height: f32,
    gap: f32,
) -> (Vec<Rect>, f32) {
    let mut next = pos2(0.0, 0.0);
    let place = |width: f32| {
        if next.x > 0.0 && next.x + width > room {
            next = pos2(0.0, next.y + height + gap);
        }
        let rect = Rect::from_min_size(next, vec2(width.min(room), height));
        next.x += width + gap;
        rect
    };
    let places: Vec<Rect> = widths.map(place).collect();
    let total = places.last().map_or(0.0, Rect::bottom);
    (places, total)
}
