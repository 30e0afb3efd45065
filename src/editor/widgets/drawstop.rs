//! Drawknobs and tablets: dark while retired, and lit ivory while drawn.

use std::sync::Arc;

use egui::text::TextFormat;
use egui::{
    Align, Align2, Color32, Galley, Painter, Rect, Response, Role, Sense, Shadow, Stroke, Ui, Vec2,
    WidgetInfo, vec2,
};

use crate::editor::layout::Cut;
use crate::editor::theme::{
    ALERT, BRASS, INK, IVORY, LINE, MUTED, PANEL, RAISED, SKY, TEXT, VERDIGRIS, WELL, mix, serif,
};
use crate::editor::{paint, words};
use crate::organ::{Control, ControlId, ControlKind};

/// Smaller engraving cannot be read.
const SMALLEST_TYPE: f32 = 10.5;

/// The shape of the controls on a console.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// Round stops and square couplers.
    Knob,
    /// Flat tabs, which take less room and longer names.
    Tablet,
}

/// A stop, coupler, tremulant or switch.
pub struct Drawstop<'a> {
    /// Which one.
    pub id: ControlId,
    /// Its name and kind.
    pub control: &'a Control,
    /// The name of its division.
    pub division: &'a str,
    /// Whether it is drawn.
    pub engaged: bool,
    /// Whether its pipes were left out of memory.
    pub unloaded: bool,
}

impl Drawstop<'_> {
    /// Shows it in its cell.
    pub fn show(self, ui: &Ui, cell: Rect, form: Form) -> Response {
        let response =
            ui.interact(cell.shrink(2.0), ui.make_persistent_id(self.id), Sense::click());
        response.widget_info(|| {
            let name = format!("{}/{}", self.division, self.control.name);
            WidgetInfo::selected(Role::CheckBox, true, self.engaged, name)
        });
        if !ui.is_rect_visible(cell) {
            return response;
        }
        let mut painter = ui.painter().clone();
        if self.unloaded {
            painter.set_opacity(0.4);
        }
        let lit = ui.animate_bool_with_time(response.id, self.engaged, 0.08);
        let hover = if response.hovered() { 0.08 } else { 0.0 };
        match (form, self.control.kind) {
            (Form::Knob, ControlKind::Stop) => self.knob(&painter, cell, lit, hover),
            (Form::Knob, _) => self.rocker(&painter, cell, lit, hover),
            (Form::Tablet, _) => self.tablet(&painter, cell.shrink(2.5), lit, hover),
        }
        super::show_focus(ui, &response);
        response
    }

    fn accent(&self) -> Color32 {
        match self.control.kind {
            ControlKind::Stop => BRASS,
            ControlKind::Coupler => VERDIGRIS,
            ControlKind::Tremulant => ALERT,
            ControlKind::Switch => SKY,
        }
    }

    /// The name and the size. A coupler's numerals are manuals, and stay in its name.
    fn engraving(&self) -> (String, String) {
        match self.control.kind {
            ControlKind::Stop => words::engraving(&self.control.name),
            _ => (self.control.name.replace('\'', "′"), String::new()),
        }
    }

    /// The inks of the name and of the size.
    fn inks(&self, lit: f32) -> [Color32; 2] {
        let red = Color32::from_rgb(0x93, 0x2A, 0x1A);
        [mix(mix(MUTED, TEXT, 0.3), INK, lit), mix(mix(MUTED, BRASS, 0.6), red, lit)]
    }

    fn knob(&self, painter: &Painter, cell: Rect, lit: f32, hover: f32) {
        let radius = 0.5 * cell.size().min_elem() - (0.11 * cell.height() - 4.5).max(3.5);
        let (centre, clear) = (cell.center(), Color32::TRANSPARENT);
        let halo = mix(Color32::from_black_alpha(110), BRASS.gamma_multiply(0.3), lit);
        paint::rings(painter, centre, &[(radius - 1.0, halo, halo), (radius + 6.0, clear, clear)]);
        let collar = [
            mix(mix(LINE, IVORY, 0.12), mix(BRASS, IVORY, 0.45), lit),
            mix(mix(WELL, LINE, 0.5), mix(BRASS, INK, 0.45), lit),
        ];
        paint::disc(painter, centre, radius, collar[0], collar[1]);
        let face = radius - (0.07 * radius).max(2.5);
        let top = mix(mix(RAISED, IVORY, 0.03 + hover), mix(IVORY, Color32::WHITE, 0.4), lit);
        let bottom = mix(mix(PANEL, IVORY, hover), mix(IVORY, BRASS, 0.36 - 2.0 * hover), lit);
        paint::disc(painter, centre, face, top, bottom);
        painter.circle_stroke(centre, face, Stroke::new(0.8, Color32::from_black_alpha(110)));
        self.engrave(painter, Rect::from_center_size(centre, vec2(1.72 * face, 1.5 * face)), lit);
    }

    fn rocker(&self, painter: &Painter, cell: Rect, lit: f32, hover: f32) {
        let side = cell.size().min_elem();
        let rect =
            Rect::from_center_size(cell.center(), vec2(0.78 * side + 8.0, 0.7 * side).round());
        self.slab(painter, rect, lit, hover);
        let mut inside = rect.shrink(4.0);
        let lamp = Rect::from_center_size(inside.cut_top(5.0, 0.0).center(), vec2(0.3 * side, 3.0));
        painter.rect_filled(lamp, 1.5, self.lamp(lit));
        self.engrave(painter, inside, lit);
    }

    fn tablet(&self, painter: &Painter, rect: Rect, lit: f32, hover: f32) {
        self.slab(painter, rect, lit, hover);
        let mut inside = rect.shrink2(vec2(6.0, 2.0));
        let lamp = inside.cut_left(3.0, 6.0).shrink2(vec2(0.0, 6.0));
        painter.rect_filled(lamp, 1.5, self.lamp(lit));
        let ((name, size), inks) = (self.engraving(), self.inks(lit));
        if !size.is_empty() {
            let room = vec2(0.36 * inside.width(), inside.height());
            let galley = fit(painter, &size, room, 13.5, Align::RIGHT);
            let covered = paint::place(painter, inside, Align2::RIGHT_CENTER, galley, inks[1]);
            inside.cut_right(covered.width(), 6.0);
        }
        let galley = fit(painter, &name, inside.size(), 13.5, Align::LEFT);
        paint::place(painter, inside, Align2::LEFT_CENTER, galley, inks[0]);
    }

    fn lamp(&self, lit: f32) -> Color32 {
        mix(mix(RAISED, self.accent(), 0.45), mix(self.accent(), INK, 0.3), lit)
    }

    fn slab(&self, painter: &Painter, rect: Rect, lit: f32, hover: f32) {
        let color = mix(Color32::from_black_alpha(90), BRASS.gamma_multiply(0.25), lit);
        painter.add(Shadow { offset: [0, 1], blur: 7, spread: 0, color }.as_shape(rect, 6));
        let face =
            mix(mix(mix(PANEL, RAISED, 0.7), IVORY, hover), mix(IVORY, BRASS, 0.12 - hover), lit);
        paint::plate(painter, rect, 6.0, face, mix(mix(LINE, IVORY, 0.05), BRASS, lit));
    }

    /// The name over the size, in the middle of a face.
    fn engrave(&self, painter: &Painter, mut face: Rect, lit: f32) {
        let ((name, size), inks) = (self.engraving(), self.inks(lit));
        let largest = (0.205 * face.width()).clamp(13.0, 18.0).round();
        let below = if size.is_empty() { 0.0 } else { largest + 1.0 };
        let galley = fit(painter, &name, face.size() - vec2(0.0, below), largest, Align::Center);
        face.cut_top((face.height() - galley.size().y - below) / 2.0 + 0.1 * below, 0.0);
        let line = face.cut_top(galley.size().y, 0.0);
        paint::place(painter, line, Align2::CENTER_TOP, galley, inks[0]);
        let room = face.shrink2(vec2(0.12 * face.width(), 0.0));
        paint::text(painter, room, Align2::CENTER_TOP, &size, serif(largest), inks[1]);
    }
}

/// Lays a name out in the largest type, up to `largest`, that breaks no word and loses none.
fn fit(painter: &Painter, name: &str, room: Vec2, largest: f32, align: Align) -> Arc<Galley> {
    let mut size = largest;
    loop {
        let format = TextFormat::simple(serif(size), Color32::PLACEHOLDER);
        let format = TextFormat { line_height: Some(size.round()), ..format };
        let rows = ((room.y / size.round()) as usize).max(1);
        let galley = paint::wrap(painter, name, format, (room.x, rows), align);
        let fits = |word| paint::width(painter, word, serif(size)) <= room.x;
        let is_whole =
            galley.rows.len() == 1 || name.split_inclusive([' ', '-']).map(str::trim).all(fits);
        if size <= SMALLEST_TYPE || (is_whole && !galley.elided) {
            return galley;
        }
        size = (size - 1.0).max(SMALLEST_TYPE);
    }
}
