//! A continuous value, as a knob, a slider, a swell pedal or a handle on a plot.

use std::f32::consts::PI;

use egui::{
    Align2, Color32, CursorIcon, EventFilter, Key, PointerButton, Pos2, Rect, Response, Sense,
    Shape, Stroke, Ui, Vec2, WidgetInfo, lerp, pos2, vec2,
};

use crate::editor::layout::{Cut, middle};
use crate::editor::paint;
use crate::editor::theme::{BRASS, IVORY, LINE, MUTED, RAISED, SKY, TEXT, WELL, mix, sans};

/// With Shift held, a drag moves the value this much as far.
const FINE: f32 = 0.15;

/// A value from 0 to 1. It is dragged or stepped with the arrow keys, and a double click resets it.
pub struct Dial<'a> {
    /// What a screen reader calls it.
    pub name: &'a str,
    /// Tells it from others of that name.
    pub salt: usize,
    /// Where it stands.
    pub value: f32,
    /// Where a double click puts it.
    pub default: f32,
    /// Where its coloured track starts.
    pub origin: f32,
    /// How far an arrow key moves it.
    pub step: f32,
    /// The value in words.
    pub text: &'a str,
}

/// What the user did to a [`Dial`].
pub struct Turn {
    /// Where it is to stand now.
    pub value: Option<f32>,
    /// For tooltips and menus, and to tell when a drag starts and stops.
    pub response: Response,
}

impl Dial<'_> {
    /// `per_point` is how far the value moves with the pointer.
    fn interact(&self, ui: &Ui, rect: Rect, per_point: Vec2) -> Turn {
        let id = ui.make_persistent_id((self.name, self.salt));
        let response = ui.interact(rect, id, Sense::click_and_drag());
        response.widget_info(|| WidgetInfo {
            current_text_value: Some(self.text.to_owned()),
            ..WidgetInfo::slider(true, self.value.into(), self.name)
        });
        let mut value = response.double_clicked().then_some(self.default);
        if response.dragged_by(PointerButton::Primary) {
            // The drag keeps its own value: a stepped one would round each small movement away.
            let (before, moved) = match response.drag_started() {
                true => (None, response.total_drag_delta().unwrap_or_default()),
                false => (ui.data(|data| data.get_temp(id)), response.drag_delta()),
            };
            let pace = if ui.input(|input| input.modifiers.shift) { FINE } else { 1.0 };
            let now = (before.unwrap_or(self.value) + pace * moved.dot(per_point)).clamp(0.0, 1.0);
            ui.data_mut(|data| data.insert_temp(id, now));
            value = (moved != Vec2::ZERO).then_some(now);
        }
        if response.has_focus() {
            let arrows = EventFilter { vertical_arrows: true, ..<_>::default() };
            ui.memory_mut(|memory| memory.set_focus_lock_filter(id, arrows));
            let presses = |key| ui.input(|input| input.num_presses(key)) as f32;
            let steps = presses(Key::ArrowUp) - presses(Key::ArrowDown);
            value =
                value.or((steps != 0.0).then(|| (self.value + steps * self.step).clamp(0.0, 1.0)));
        }
        super::show_focus(ui, &response);
        let upright = per_point.y != 0.0;
        let cursor =
            if upright { CursorIcon::ResizeVertical } else { CursorIcon::ResizeHorizontal };
        Turn { value, response: response.on_hover_and_drag_cursor(cursor) }
    }

    /// A knob with its name above and its value below.
    pub fn knob(self, ui: &Ui, mut rect: Rect) -> Turn {
        let turn = self.interact(ui, rect, vec2(0.0, -1.0 / 220.0));
        let painter = ui.painter();
        paint::caption(painter, rect.cut_top(14.0, 3.0), Align2::CENTER_CENTER, self.name);
        let below = rect.cut_bottom(16.0, 0.0);
        paint::text(painter, below, Align2::CENTER_CENTER, self.text, sans(12.0), TEXT);
        let (centre, radius) = (rect.center(), rect.size().min_elem() / 2.0 - 2.0);
        let at = |value: f32, radius| centre + radius * Vec2::angled(PI * (0.75 + 1.5 * value));
        let arc = |from: f32, to: f32, colour| {
            let points = (0..=32).map(|step| at(lerp(from..=to, step as f32 / 32.0), radius));
            painter.line(points.collect(), Stroke::new(3.0, colour));
        };
        arc(0.0, 1.0, WELL);
        if (self.value - self.origin).abs() > 0.004 {
            arc(self.origin, self.value, BRASS);
        }
        let light = if is_active(&turn) { 0.24 } else { 0.15 };
        paint::disc(painter, centre, radius - 5.0, mix(RAISED, IVORY, light + 0.1), WELL);
        paint::disc(painter, centre, radius - 6.5, mix(RAISED, IVORY, light), RAISED);
        let pointer = [at(self.value, 0.25 * radius), at(self.value, radius - 8.0)];
        painter.line_segment(pointer, Stroke::new(2.0, IVORY));
        turn
    }

    /// A level track with its value on the right.
    pub fn slider(self, ui: &Ui, mut rect: Rect) -> Turn {
        let ink = if (self.value - self.origin).abs() < 1e-4 { MUTED } else { TEXT };
        let figure = rect.cut_right(56.0, 6.0);
        paint::text(ui.painter(), figure, Align2::LEFT_CENTER, self.text, sans(11.5), ink);
        let track = middle(rect.shrink2(vec2(6.0, 0.0)), 4.0);
        let turn = self.interact(ui, rect, vec2(1.0 / track.width().max(1.0), 0.0));
        let at = |value| pos2(lerp(track.x_range(), value), track.center().y);
        ui.painter().rect_filled(track, 2.0, WELL);
        ui.painter().line_segment([at(self.origin), at(self.value)], Stroke::new(3.0, BRASS));
        let cap = if is_active(&turn) { IVORY } else { mix(ink, RAISED, 0.15) };
        ui.painter().circle(at(self.value), 5.5, cap, Stroke::new(1.0, WELL));
        turn
    }

    /// A swell shoe that tips forward as the box opens, with a gauge beside it.
    pub fn pedal(self, ui: &Ui, rect: Rect) -> Turn {
        let turn = self.interact(ui, rect, vec2(0.0, -1.0 / rect.height().max(60.0)));
        let painter = ui.painter();
        paint::plate(painter, rect, 4.0, WELL, LINE);
        let mut room = rect.shrink(5.0);
        let gauge = room.cut_right(3.0, 4.0);
        painter.rect_filled(gauge, 1.5, RAISED);
        painter.rect_filled(
            gauge.with_min_y(gauge.bottom() - self.value * gauge.height()),
            1.5,
            BRASS,
        );
        let (toe, narrowing) =
            (0.22 * self.value * room.height(), 0.16 * self.value * room.width());
        let at = |across: f32, along: f32| {
            let inset = narrowing * along;
            let x = lerp(room.left() + inset..=room.right() - inset, across);
            pos2(x, lerp(room.bottom()..=room.top() + toe, along))
        };
        let outline = vec![at(0.0, 0.0), at(0.0, 1.0), at(1.0, 1.0), at(1.0, 0.0)];
        let rubber = mix(RAISED, IVORY, if is_active(&turn) { 0.14 } else { 0.06 });
        painter.add(Shape::convex_polygon(
            outline,
            rubber,
            Stroke::new(1.2, mix(LINE, BRASS, 0.7)),
        ));
        let ribs = (room.height() / 7.0).max(2.0) as usize;
        for along in (1..ribs).map(|rib| rib as f32 / ribs as f32) {
            let rib = [at(0.18, along), at(0.82, along)];
            painter.line_segment(rib, Stroke::new(1.5, Color32::from_black_alpha(130)));
        }
        turn
    }

    /// A point on a curve, which moves `travel` points from 0 to 1.
    pub fn handle(self, ui: &Ui, centre: Pos2, travel: f32) -> Turn {
        let rect = Rect::from_center_size(centre, Vec2::splat(22.0));
        let turn = self.interact(ui, rect, vec2(0.0, -1.0 / travel.max(1.0)));
        let (radius, fill) = if is_active(&turn) { (6.5, SKY) } else { (4.5, WELL) };
        ui.painter().circle(centre, radius, fill, Stroke::new(1.6, SKY));
        turn
    }
}

fn is_active(turn: &Turn) -> bool {
    turn.response.hovered() || turn.response.dragged()
}
