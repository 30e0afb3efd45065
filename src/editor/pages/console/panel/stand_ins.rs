//! Drawknobs, tablets, pistons, plates, shoes and keys in Plenum's own style, for a panel's
//! elements that have no picture.

use egui::{Color32, CornerRadius, Rect, Shape, Stroke, Vec2, lerp, pos2, vec2};

use super::pedal::is_level;
use super::sketch::Sketch;
use crate::editor::theme::{BRASS, INK, IVORY, LINE, RAISED, WELL, mix};
use crate::organ::panel::{KeyShape, StandIn};

/// A knob's face, as a share of its whole width.
pub const FACE: f32 = 0.88;
const LIT: Color32 = Color32::from_rgb(0xFF, 0xB3, 0x30);
const SHADOW: Color32 = Color32::from_black_alpha(130);

pub fn rgb([red, green, blue]: [u8; 3]) -> Color32 {
    Color32::from_rgb(red, green, blue)
}

pub fn is_round(size: Vec2) -> bool {
    size.max_elem() < 1.25 * size.min_elem()
}

fn darker(colour: Color32, share: f32) -> Color32 {
    mix(colour, INK, share)
}

fn lighter(colour: Color32, share: f32) -> Color32 {
    mix(colour, Color32::WHITE, share)
}

/// The colour that text would lie on.
pub fn ground(stand_in: StandIn) -> Option<Color32> {
    match stand_in {
        StandIn::Drawstop { colour, is_on: true } | StandIn::Piston { colour, is_on: true } => {
            Some(mix(rgb(colour), lighter(IVORY, 0.5), 0.6))
        }
        StandIn::Drawstop { colour, .. } => Some(darker(mix(rgb(colour), IVORY, 0.3), 0.33)),
        StandIn::Piston { colour, .. } => Some(darker(mix(rgb(colour), IVORY, 0.3), 0.22)),
        StandIn::Plate { colour } | StandIn::Key { colour, .. } => Some(rgb(colour)),
        StandIn::Wood { colour, .. } => Some(darker(rgb(colour), 0.35)),
        StandIn::Pedal { .. } => Some(WELL),
        StandIn::Nothing => None,
    }
}

/// Of wood it draws only the joints.
pub fn draw(sketch: &mut Sketch, stand_in: StandIn, rect: Rect) {
    let Some(face) = ground(stand_in).filter(|_| rect.is_positive()) else { return };
    match stand_in {
        StandIn::Nothing => {}
        StandIn::Wood { .. } => {
            let joint = Stroke::new(sketch.hair, Color32::from_black_alpha(70));
            sketch.add(Shape::rect_stroke(rect, 0.0, joint, egui::StrokeKind::Inside));
        }
        StandIn::Drawstop { is_on, .. } | StandIn::Piston { is_on, .. } => {
            let is_piston = matches!(stand_in, StandIn::Piston { .. });
            button(sketch, rect, face, is_on, is_piston);
        }
        StandIn::Plate { .. } => plate(sketch, rect, face),
        StandIn::Pedal { colour, opening } => {
            sketch.slab(rect, 3.0, [darker(LINE, 0.5), mix(LINE, BRASS, 0.3)]);
            sketch.slab(rect.shrink(sketch.hair), 3.0, [WELL, mix(WELL, RAISED, 0.5)]);
            match rect.size().max_elem() > 2.5 * rect.size().min_elem() || is_level(rect.size()) {
                true => slider(sketch, rect, opening),
                false => shoe(sketch, rect, rgb(colour), opening),
            }
        }
        StandIn::Key { shape, is_down, .. } => key(sketch, rect, shape, face, is_down),
    }
}

/// Dull in a dark collar while it is off, and bright in a brass one while it is on.
fn button(sketch: &mut Sketch, rect: Rect, face: Color32, is_on: bool, is_piston: bool) {
    let side = rect.size().min_elem();
    let collar = match (is_on, is_piston) {
        (true, _) => [lighter(BRASS, 0.35), darker(BRASS, 0.35)],
        (false, true) => [darker(BRASS, 0.4), darker(BRASS, 0.8)],
        (false, false) => [mix(LINE, IVORY, 0.15), WELL],
    };
    let (dome, dish) =
        ([lighter(face, 0.4), darker(face, 0.35)], [darker(face, 0.05), lighter(face, 0.1)]);
    let (rim, bevel) = (0.5 * (1.0 - FACE) * side, (0.03 * side).max(sketch.hair));
    let is_round = is_round(rect.size());
    let (body, radius) = match is_round {
        true => (Rect::from_center_size(rect.center(), Vec2::splat(side)), side / 2.0),
        false => (rect, (0.12 * side).min(6.0)),
    };
    sketch.blur(body.shrink(0.02 * side), radius, [0.14 * side, 0.05 * side], SHADOW);
    if is_on {
        sketch.blur(
            body.expand(0.03 * side),
            radius * 1.06,
            [0.22 * side, 0.0],
            LIT.gamma_multiply(0.55),
        );
    }
    let rim = if is_round { rim } else { rim.min(2.5) };
    for (inset, colours) in [(0.0, collar), (rim, dome), (rim + bevel, dish)] {
        match is_round {
            true => sketch.disc(body.center(), radius - inset, colours),
            false => sketch.slab(body.shrink(inset), (radius - inset).max(1.0), colours),
        }
    }
}

fn plate(sketch: &mut Sketch, rect: Rect, face: Color32) {
    let edge = (0.05 * rect.size().min_elem()).clamp(sketch.hair, 2.0);
    sketch.blur(rect, 3.0, [3.0 * edge, edge], SHADOW);
    sketch.slab(rect, 3.0, [darker(BRASS, 0.15), darker(BRASS, 0.6)]);
    sketch.slab(rect.shrink(edge), 2.0, [lighter(face, 0.12), darker(face, 0.1)]);
}

/// It tips away as it opens, beside a gauge. The top is left to its name.
fn shoe(sketch: &mut Sketch, rect: Rect, colour: Color32, opening: f32) {
    let margin = 0.09 * rect.size().min_elem();
    let mut room = rect.shrink(margin).with_min_y(rect.top() + 0.26 * rect.height());
    let gauge = room.with_min_x(room.right() - 0.6 * margin);
    room.max.x -= 1.4 * margin;
    sketch.slab(gauge, 1.0, [LINE; 2]);
    sketch.slab(gauge.with_min_y(gauge.bottom() - opening * gauge.height()), 1.0, [BRASS; 2]);
    let at = |across: f32, along: f32| {
        let inset = 0.16 * opening * room.width() * along;
        let toe = room.top() + 0.3 * opening * room.height();
        pos2(
            lerp(room.left() + inset..=room.right() - inset, across),
            lerp(room.bottom()..=toe, along),
        )
    };
    let outline =
        |x: f32, y: f32| vec![at(x, y), at(x, 1.0 - y), at(1.0 - x, 1.0 - y), at(1.0 - x, y)];
    sketch.polygon(outline(0.0, 0.0), [darker(BRASS, 0.3 + 0.3 * opening), darker(BRASS, 0.1)]);
    sketch
        .polygon(outline(0.06, 0.04), [darker(colour, 0.25 + 0.4 * opening), darker(colour, 0.1)]);
    for along in (1..7).map(|rib| rib as f32 / 7.0) {
        let rib = Stroke::new((0.03 * room.height()).max(sketch.hair), SHADOW);
        sketch.add(Shape::line_segment([at(0.2, along), at(0.8, along)], rib));
    }
}

fn slider(sketch: &mut Sketch, rect: Rect, opening: f32) {
    let (side, is_level) = (rect.size().min_elem(), rect.width() > rect.height());
    let room = rect.shrink(0.4 * side);
    let ends = match is_level {
        true => [room.left_center(), room.right_center()],
        false => [room.center_bottom(), room.center_top()],
    };
    let (cap, width) = (ends[0].lerp(ends[1], opening), (0.1 * side).clamp(sketch.hair, 4.0));
    sketch.add(Shape::line_segment(ends, Stroke::new(width, LINE)));
    sketch.add(Shape::line_segment([ends[0], cap], Stroke::new(width, BRASS)));
    let size = side * if is_level { vec2(0.4, 0.75) } else { vec2(0.75, 0.4) };
    sketch.slab(Rect::from_center_size(cap, size), 2.0, [IVORY, darker(IVORY, 0.35)]);
}

fn key(sketch: &mut Sketch, rect: Rect, shape: KeyShape, colour: Color32, is_down: bool) {
    let (colour, hair) = (if is_down { LIT } else { colour }, sketch.hair);
    let front = CornerRadius { sw: 2, se: 2, ..CornerRadius::ZERO };
    let lip = |it: Rect| it.with_min_y(it.bottom() - (0.08 * rect.height()).max(hair));
    match shape {
        KeyShape::Natural { .. } => {
            sketch.slab(rect, 0.0, [WELL; 2]);
            let top = rect.with_max_x(rect.right() - hair);
            sketch.slab(top, front, [darker(colour, 0.25), colour]);
            if !is_down {
                sketch.slab(lip(top), front, [darker(colour, 0.15), darker(colour, 0.3)]);
            }
        }
        KeyShape::PedalNatural => {
            sketch.slab(rect, front, [darker(colour, 0.8); 2]);
            sketch.slab(rect.shrink2(vec2(hair, 0.0)), front, [darker(colour, 0.35), colour]);
        }
        KeyShape::Sharp | KeyShape::PedalSharp => {
            sketch.slab(rect, front, [WELL; 2]);
            let top = rect.shrink2(vec2(hair, 0.0)).with_max_y(rect.bottom() - hair);
            sketch.slab(top, front, [colour, lighter(colour, 0.12)]);
            if !is_down {
                sketch.slab(lip(top), front, [lighter(colour, 0.3), lighter(colour, 0.1)]);
            }
        }
    }
}
