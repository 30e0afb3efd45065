//! Drawknobs and tablets: dark while retired, and lit ivory while drawn.

use egui::{
    Align, Align2, Color32, Painter, Pos2, Rect, Response, Role, Sense, Shadow, Stroke, Ui, Vec2,
    WidgetInfo, vec2,
};

use super::engraving::{
    SMALLEST_TYPE, TABLET_TYPE, fit, knob_face, knob_radii, largest_type, rocker_body, rocker_face,
    rooms_on, size_room, tablet_face,
};
use crate::control::Console;
use crate::editor::layout::Cut;
use crate::editor::theme::{
    ALERT, BRASS, INK, IVORY, LINE, MUTED, PANEL, RAISED, SKY, TEXT, VERDIGRIS, WELL, mix,
};
use crate::editor::{paint, words};
use crate::organ::{ControlId, ControlKind};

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
    /// What it is engraved with.
    pub label: &'a str,
    /// What it chiefly does.
    pub kind: ControlKind,
    /// The name of its division.
    pub division: &'a str,
    /// Whether it is drawn.
    pub engaged: bool,
    /// Whether its pipes were left out of memory, or have yet to come.
    pub unloaded: bool,
}

impl<'a> Drawstop<'a> {
    /// A control as it stands on its console.
    pub fn of(console: &'a Console, id: ControlId) -> Self {
        let organ = &console.organ().definition;
        Self {
            id,
            label: &console.layout().controls[id].label,
            kind: organ.controls[id].kind,
            division: words::division(organ, organ.controls[id].manual),
            engaged: console.is_drawn(id),
            unloaded: console.is_without_pipes(id),
        }
    }

    /// Whether all of its label can be read in a cell of some size, with no word broken.
    pub fn fits(&self, painter: &Painter, cell: Vec2, form: Form) -> bool {
        let cell = Rect::from_min_size(Pos2::ZERO, cell);
        let (name, size) = self.engraving();
        let (room, size_room) = match (form, self.kind) {
            (Form::Tablet, _) => {
                let face = tablet_face(cell);
                let size_room = size_room(face);
                let taken = fit(painter, &size, size_room, TABLET_TYPE, Align::RIGHT).0.size().x;
                (
                    face.size() - vec2(if size.is_empty() { 0.0 } else { taken + 6.0 }, 0.0),
                    size_room,
                )
            }
            (Form::Knob, ControlKind::Stop) => rooms_on(knob_face(cell), &size),
            (Form::Knob, _) => rooms_on(rocker_face(cell), &size),
        };
        [(name, room), (size, size_room)]
            .iter()
            .all(|(text, room)| fit(painter, text, *room, SMALLEST_TYPE, Align::LEFT).1)
    }

    /// Shows it in its cell.
    pub fn show(self, ui: &Ui, cell: Rect, form: Form) -> Response {
        let response =
            ui.interact(cell.shrink(2.0), ui.make_persistent_id(self.id), Sense::click());
        response.widget_info(|| {
            let name = format!("{}/{}", self.division, self.label);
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
        match (form, self.kind) {
            (Form::Knob, ControlKind::Stop) => self.knob(&painter, cell, lit, hover),
            (Form::Knob, _) => self.rocker(&painter, cell, lit, hover),
            (Form::Tablet, _) => self.tablet(&painter, cell, lit, hover),
        }
        super::show_focus(ui, &response);
        response
    }

    fn accent(&self) -> Color32 {
        match self.kind {
            ControlKind::Stop => BRASS,
            ControlKind::Coupler => VERDIGRIS,
            ControlKind::Tremulant => ALERT,
            ControlKind::Switch => SKY,
        }
    }

    fn engraving(&self) -> (String, String) {
        words::control_engraving(self.label, self.kind)
    }

    /// The inks of the name and of the size.
    fn inks(&self, lit: f32) -> [Color32; 2] {
        let red = Color32::from_rgb(0x93, 0x2A, 0x1A);
        [mix(mix(MUTED, TEXT, 0.3), INK, lit), mix(mix(MUTED, BRASS, 0.6), red, lit)]
    }

    fn knob(&self, painter: &Painter, cell: Rect, lit: f32, hover: f32) {
        let [radius, face] = knob_radii(cell);
        let (centre, clear) = (cell.center(), Color32::TRANSPARENT);
        let halo = mix(Color32::from_black_alpha(110), BRASS.gamma_multiply(0.3), lit);
        paint::rings(painter, centre, &[(radius - 1.0, halo, halo), (radius + 6.0, clear, clear)]);
        let collar = [
            mix(mix(LINE, IVORY, 0.12), mix(BRASS, IVORY, 0.45), lit),
            mix(mix(WELL, LINE, 0.5), mix(BRASS, INK, 0.45), lit),
        ];
        paint::disc(painter, centre, radius, collar[0], collar[1]);
        let top = mix(mix(RAISED, IVORY, 0.03 + hover), mix(IVORY, Color32::WHITE, 0.4), lit);
        let bottom = mix(mix(PANEL, IVORY, hover), mix(IVORY, BRASS, 0.36 - 2.0 * hover), lit);
        paint::disc(painter, centre, face, top, bottom);
        painter.circle_stroke(centre, face, Stroke::new(0.8, Color32::from_black_alpha(110)));
        self.engrave(painter, knob_face(cell), lit);
    }

    fn rocker(&self, painter: &Painter, cell: Rect, lit: f32, hover: f32) {
        self.slab(painter, rocker_body(cell), lit, hover);
        let (face, side) = (rocker_face(cell), cell.size().min_elem());
        let lamp =
            Rect::from_center_size(face.center_top() - vec2(0.0, 2.5), vec2(0.3 * side, 3.0));
        painter.rect_filled(lamp, 1.5, self.lamp(lit));
        self.engrave(painter, face, lit);
    }

    fn tablet(&self, painter: &Painter, cell: Rect, lit: f32, hover: f32) {
        self.slab(painter, cell.shrink(2.5), lit, hover);
        let mut face = tablet_face(cell);
        let lamp = face.translate(vec2(-9.0, 0.0)).cut_left(3.0, 0.0).shrink2(vec2(0.0, 6.0));
        painter.rect_filled(lamp, 1.5, self.lamp(lit));
        let ((name, size), inks) = (self.engraving(), self.inks(lit));
        if !size.is_empty() {
            let (galley, _) = fit(painter, &size, size_room(face), TABLET_TYPE, Align::RIGHT);
            let covered = paint::place(painter, face, Align2::RIGHT_CENTER, galley, inks[1]);
            face.cut_right(covered.width(), 6.0);
        }
        let (galley, _) = fit(painter, &name, face.size(), TABLET_TYPE, Align::LEFT);
        paint::place(painter, face, Align2::LEFT_CENTER, galley, inks[0]);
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
        let (largest, (room, size_room)) = (largest_type(face), rooms_on(face, &size));
        let below = face.height() - room.y;
        let (galley, _) = fit(painter, &name, room, largest, Align::Center);
        face.cut_top((face.height() - galley.size().y - below) / 2.0 + 0.1 * below, 0.0);
        let line = face.cut_top(galley.size().y, 0.0);
        paint::place(painter, line, Align2::CENTER_TOP, galley, inks[0]);
        let (galley, _) = fit(painter, &size, size_room, largest, Align::Center);
        paint::place(painter, face, Align2::CENTER_TOP, galley, inks[1]);
    }
}
