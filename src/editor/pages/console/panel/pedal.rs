//! A panel's swell pedals, faders and crescendo: dragged, clicked, wheeled, or moved by arrow keys.

use egui::{
    CursorIcon, Event, EventFilter, Key, MouseWheelUnit, PointerButton, Response, Ui, Vec2, vec2,
};

use crate::control::panel_action::{ConsoleReading, ElementAction, is_inverted};
use crate::control::{ConsolePart, Target};
use crate::editor::scene::{Scene, learnable};
use crate::editor::words;
use crate::organ::CRESCENDO_STEPS;
use crate::organ::panel::PanelElement;

/// The least that the pointer goes from shut to open, in points.
const LEAST_TRAVEL: f32 = 60.0;
/// With Shift held, a drag moves it this much as far.
const FINE: f32 = 0.15;
/// So much of a touchpad's scrolling counts as a notch of a wheel.
const POINTS_A_NOTCH: f32 = 20.0;

/// Whether one of this size moves from side to side.
pub fn is_level(size: Vec2) -> bool {
    size.x > 2.0 * size.y
}

/// `own` has the keyboard's focus, and `response` the pointer.
pub fn work(
    ui: &Ui,
    [own, response]: [&Response; 2],
    element: &PanelElement,
    part: ConsolePart,
    scene: &Scene,
    reading: &ConsoleReading,
) {
    let console = reading.console;
    let before = reading.position(ElementAction::Pedal(part)).unwrap_or_default();
    let (rect, is_level) = (response.rect, is_level(response.rect.size()));
    let is_upwards = element.mouse.is_none_or(|it| it.opens_upwards);
    let sign = if (is_level || is_upwards) != is_inverted(&element.link) { 1.0 } else { -1.0 };
    let axis = sign * if is_level { Vec2::X } else { vec2(0.0, -1.0) };
    let length = rect.size().dot(axis).abs().max(1.0);
    let step = if part == ConsolePart::Crescendo { 1.0 / CRESCENDO_STEPS as f32 } else { 0.05 };

    let mut moved_to = None;
    if response.dragged_by(PointerButton::Primary) {
        let moved = match response.drag_started() {
            true => response.total_drag_delta().unwrap_or_default(),
            false => response.drag_delta(),
        };
        let pace = if ui.input(|input| input.modifiers.shift) { FINE } else { 1.0 };
        moved_to = Some(before + pace * moved.dot(axis) / length.max(LEAST_TRAVEL));
    } else if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.clicked()) {
        // The ends are a little way in, where they can be hit.
        moved_to = Some(0.5 + 1.2 * (pointer - rect.center()).dot(axis) / length);
    }
    let mut steps = if response.hovered() { sign * notches(ui) } else { 0.0 };
    if own.has_focus() {
        let arrows = EventFilter { vertical_arrows: true, ..<_>::default() };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(own.id, arrows));
        let presses = |key| ui.input(|input| input.num_presses(key)) as f32;
        steps += presses(Key::ArrowUp) - presses(Key::ArrowDown);
    }
    let moved_to = moved_to.unwrap_or(before + steps * step).clamp(0.0, 1.0);
    if moved_to != before {
        match part {
            ConsolePart::Target(Target::Swell(id)) => scene.session.move_swell(id, moved_to),
            _ => scene.session.move_crescendo(moved_to),
        }
    }
    if response.drag_stopped() || (moved_to != before && !response.dragged()) {
        scene.session.release_swell();
    }
    learnable(ui, scene, part, response, |_| {});
    let cursor = if is_level { CursorIcon::ResizeHorizontal } else { CursorIcon::ResizeVertical };
    response.clone().on_hover_and_drag_cursor(cursor).on_hover_ui(|ui| {
        ui.label(format!("{}: {:.0} %", words::part(console, part), 100.0 * moved_to));
    });
}

/// Unsmoothed, so that a notch is one gesture to the host.
fn notches(ui: &Ui) -> f32 {
    let turn = |event: &Event| match *event {
        Event::MouseWheel { unit: MouseWheelUnit::Point, delta, .. } => delta.y / POINTS_A_NOTCH,
        Event::MouseWheel { delta, .. } => delta.y,
        _ => 0.0,
    };
    ui.input(|input| input.events.iter().map(turn).sum())
}
