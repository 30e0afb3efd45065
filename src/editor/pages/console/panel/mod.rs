//! One of a set's own panels, scaled to the page and played with the pointer.
//!
//! One surface takes the pointer, since the panel says which element is hit. Each element also has a
//! widget beneath it, for screen readers and the computer's keyboard.

mod buttons;
mod drawing;
mod lettering;
mod pedal;
mod placement;
mod sketch;
mod stand_ins;
mod wood;

use egui::{CursorIcon, Event, Pos2, Rect, Response, Role, Sense, Ui, WidgetInfo};

use self::drawing::{Easel, PanelDrawing};
use self::placement::PanelPlacement;
use crate::control::panel_action::{ConsoleReading, ElementAction, is_inverted};
use crate::control::{ConsolePart, Piston};
use crate::editor::scene::{Scene, learnable};
use crate::editor::theme::{MUTED, PANEL};
use crate::editor::{paint, widgets};
use crate::organ::ManualId;
use crate::organ::panel::{Panel, PanelLink};

#[derive(Default)]
pub struct PanelView {
    /// The pictures' edition and the panel that the rest is for.
    shown: Option<((u64, usize), usize)>,
    drawing: PanelDrawing,
    /// The element on which a button of the pointer last went down.
    pressed: Option<usize>,
}

impl PanelView {
    /// Shows the panel that has this place among the set's.
    pub fn show(
        &mut self,
        ui: &Ui,
        room: Rect,
        number: usize,
        scene: &mut Scene,
        scoped: &mut Option<Piston>,
    ) {
        let Some(console) = scene.console else { return };
        let Some(panel) = console.set().panels.ready().and_then(|it| it.panels.get(number)) else {
            return;
        };
        let placement = PanelPlacement::fit(panel.size, room, ui.pixels_per_point());
        scene.pictures.want(number, placement.scale);
        let painter = &ui.painter().with_clip_rect(placement.rect);
        let easel = Easel { painter, panel, placement, pictures: scene.pictures };
        let shown = Some((scene.pictures.edition(), number));
        if std::mem::replace(&mut self.shown, shown) != shown {
            self.drawing = PanelDrawing::new(easel, std::mem::take(&mut self.drawing));
        }
        let reading = ConsoleReading::new(scene.session, console, &scene.feed.gauges.keys);
        let widgets =
            Vec::from_iter((0..panel.elements.len()).map(|it| widget(ui, easel, it, &reading)));
        let surface =
            ui.interact(placement.rect, ui.make_persistent_id("panel"), Sense::CLICK | Sense::DRAG);
        surface.widget_info(|| {
            WidgetInfo::labeled(Role::Group, true, format!("Panel {}", panel.name))
        });
        let pointed = self.pointed(ui, &surface, panel, placement);
        let is_down =
            surface.is_pointer_button_down_on() && ui.input(|it| it.pointer.primary_down());
        if self.paint(easel, &reading, pointed.filter(|_| is_down)) {
            let text = "Loading pictures…";
            widgets::announce(
                ui,
                paint::tag(painter, placement.rect, placement.rect.left_bottom(), text, MUTED),
                text,
            );
        }

        // Each keyboard is learned as a whole.
        let mut keyboards: Vec<(ManualId, Response, bool)> = Vec::new();
        let mut tapped = None;
        for (place, own) in widgets.iter().enumerate() {
            let (Some(own), element) = (own, &panel.elements[place]) else { continue };
            let is_pointed = pointed == Some(place) && !own.clicked();
            let response =
                if is_pointed { surface.clone().with_new_rect(own.rect) } else { own.clone() };
            widgets::show_focus(ui, own);
            match ElementAction::of(&element.link, console) {
                ElementAction::Pedal(part) => {
                    pedal::work(ui, [own, &response], element, part, scene, &reading)
                }
                ElementAction::Key(manual, note) => {
                    tapped = tapped.or(response.clicked().then_some((manual, note)));
                    match keyboards.iter_mut().find(|it| it.0 == manual) {
                        Some((_, all, is_any)) => {
                            (all.rect, *is_any) = (all.rect.union(own.rect), *is_any || is_pointed);
                        }
                        None => keyboards.push((manual, own.clone(), is_pointed)),
                    }
                }
                action => {
                    let is_live = !matches!(action, ElementAction::None | ElementAction::Dead(_));
                    if is_pointed && is_live && own.sense.senses_click() && surface.hovered() {
                        ui.set_cursor_icon(CursorIcon::PointingHand);
                    }
                    buttons::work(ui, response, element, scene, &reading, scoped);
                }
            }
        }
        for (manual, all, is_pointed) in keyboards {
            let response = if is_pointed { surface.clone().with_new_rect(all.rect) } else { all };
            learnable(ui, scene, ConsolePart::Keyboard(manual), &response, |_| {});
        }
        let key = |place: usize| match panel.elements.get(place)?.link {
            PanelLink::Key(manual, note) => Some((manual, note)),
            _ => None,
        };
        let is_playing = is_down && pointed.and_then(key).is_some();
        let pointer = surface.interact_pointer_pos().filter(|_| is_playing);
        if tapped.is_some() {
            // A tap can start and end between two frames, and then sounds until the next.
            ui.request_repaint();
        }
        scene.held = pointer.and_then(|it| key(panel.hit(placement.on_panel(it))?)).or(tapped);
    }

    /// The element that the pointer is busy with, or else the one that it is over.
    fn pointed(
        &mut self,
        ui: &Ui,
        surface: &Response,
        panel: &Panel,
        placement: PanelPlacement,
    ) -> Option<usize> {
        let under = |pointer: Pos2| {
            let point = placement.on_panel(pointer);
            // What takes no clicks may still have a tip.
            panel.hit(point).or_else(|| {
                panel.elements.iter().rposition(|it| {
                    it.mouse.is_none() && it.link != PanelLink::None && it.rect.contains(point)
                })
            })
        };
        let press = ui.input(|input| {
            input.events.iter().rev().find_map(|event| match *event {
                Event::PointerButton { pos, pressed: true, .. } => Some(pos),
                _ => None,
            })
        });
        let is_in_use = surface.is_pointer_button_down_on()
            || surface.clicked()
            || surface.secondary_clicked()
            || surface.drag_stopped();
        if let Some(pointer) = press.filter(|_| is_in_use) {
            self.pressed = panel.hit(placement.on_panel(pointer));
        }
        match is_in_use || surface.context_menu_opened() {
            true => self.pressed,
            false => surface.hover_pos().and_then(under),
        }
    }

    /// Says whether pictures have yet to come.
    fn paint(&mut self, easel: Easel, reading: &ConsoleReading, held: Option<usize>) -> bool {
        easel.painter.rect_filled(easel.placement.rect, 0.0, PANEL);
        let mut is_waiting = false;
        for index in 0..self.drawing.order.len() {
            let place = self.drawing.order[index];
            let link = &easel.panel.elements[place].link;
            let action = ElementAction::of(link, reading.console);
            let is_held = held == Some(place);
            let position = match action {
                ElementAction::Combination(_) if is_held => 1.0,
                _ => reading.position(action).unwrap_or(is_held.into()),
            };
            let position = if is_inverted(link) { 1.0 - position } else { position };
            is_waiting |= self.drawing.face(easel, place, position);
            self.drawing.text(easel, place, reading.value(action));
        }
        is_waiting
    }
}

/// `None` for decoration.
fn widget(ui: &Ui, easel: Easel, place: usize, reading: &ConsoleReading) -> Option<Response> {
    let element = &easel.panel.elements[place];
    let action = ElementAction::of(&element.link, reading.console);
    let rect = easel.placement.snapped(element.mouse.map_or(element.rect, |it| it.rect));
    let (sense, role) = match action {
        ElementAction::None if element.text.is_none() => return None,
        ElementAction::None | ElementAction::Dead(_) => (Sense::hover(), Role::Label),
        ElementAction::Indicator(_) => (Sense::hover(), Role::CheckBox),
        _ if element.mouse.is_none() => (Sense::hover(), Role::Label),
        ElementAction::Key(..) => (Sense::CLICK, Role::Button),
        ElementAction::Pedal(_) => (Sense::focusable_noninteractive(), Role::Slider),
        ElementAction::Control(_) => (Sense::click(), Role::CheckBox),
        _ => (Sense::click(), Role::Button),
    };
    let id = ui.make_persistent_id(("element", place));
    let response = ui.interact(rect.intersect(easel.placement.rect), id, sense);
    response.widget_info(|| {
        let name = action.name(element, reading.console);
        match (role, reading.position(action), reading.value(action)) {
            (_, _, Some(value)) => {
                WidgetInfo::labeled(Role::Label, true, format!("{name}: {value}"))
            }
            (Role::Slider, Some(position), _) => WidgetInfo::slider(true, position.into(), name),
            (Role::Label, ..) | (_, None, _) => WidgetInfo::labeled(role, true, name),
            (_, Some(position), _) => WidgetInfo::selected(role, true, position > 0.5, name),
        }
    });
    Some(response)
}
