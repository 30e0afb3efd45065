//! What a click on a panel's stops and buttons does, and their tips and menus.

use egui::{Response, Ui};
use nice_plug::prelude::Enum;

use super::action::{ConsoleReading, ElementAction};
use crate::control::{Console, ConsolePart, Piston, Session, Target};
use crate::editor::pages::console::pistons;
use crate::editor::pages::settings::TEMPERAMENTS;
use crate::editor::scene::learnable;
use crate::editor::widgets::Drawstop;
use crate::engine::Temperament;
use crate::organ::Id;
use crate::organ::panel::{PanelElement, SetterElement};

pub fn work(
    ui: &Ui,
    response: Response,
    element: &PanelElement,
    reading: &ConsoleReading,
    scoped: &mut Option<Piston>,
) {
    let ConsoleReading { scene, console, .. } = *reading;
    let action = ElementAction::of(&element.link, console);
    let mut note = None;
    match action {
        ElementAction::Combination(piston) => {
            return pistons::work(ui, response, piston, scene, console, scoped);
        }
        ElementAction::Set => return pistons::work_set(ui, response, scene, console),
        ElementAction::Control(id) => {
            if response.clicked() {
                scene.session.draw(id, !console.is_drawn(id));
            }
            learnable(ui, scene, Target::Control(id), &response, |_| {});
            let is_own = id.index() < console.organ().definition.controls.len();
            if response.hovered() && is_own && Drawstop::of(console, id).unloaded {
                note = Some(match console.load_report().waiting {
                    Some(_) => "Its pipes are still loading.".to_owned(),
                    None => "Not loaded: see Voicing.".to_owned(),
                });
            }
        }
        ElementAction::Push(piston) => {
            if response.clicked() {
                scene.session.push(piston);
            }
            learnable(ui, scene, piston, &response, |_| {});
        }
        ElementAction::Setter(setter) => {
            if response.clicked() {
                press(setter, scene.session, console);
            }
            if setter == SetterElement::StepLabel {
                learnable(ui, scene, ConsolePart::Step, &response, |_| {});
            }
        }
        ElementAction::Indicator(_) => note = Some("It follows other controls.".to_owned()),
        ElementAction::Dead(what) if response.hovered() => {
            note = Some(format!("It does nothing in Plenum: {what}"));
        }
        _ => return,
    }
    response.on_hover_ui(|ui| {
        let name = action.name(element, console);
        if !name.is_empty() {
            ui.label(name);
        }
        if let Some(note) = note {
            ui.weak(note);
        }
    });
}

fn press(element: SetterElement, session: &Session, console: &Console) {
    let parameters = session.parameters();
    let moved = |from: usize, by: i32, last: usize| {
        from.saturating_add_signed(by as isize).min(last).max(1)
    };
    match element {
        SetterElement::Panic => session.panic(),
        SetterElement::Level(by) => {
            session.choose_level(moved(console.level(), by, Console::MEMORY_LEVELS));
        }
        SetterElement::Step(by) => session.go_to(moved(console.step(), by, console.steps())),
        SetterElement::FirstStep => session.go_to(1),
        SetterElement::StepDigit(digit) => session.go_to(console.step() / 10 * 10 + digit),
        SetterElement::Pitch(cents) => {
            let hertz = parameters.pitch.value() * (cents as f32 / 1200.0).exp2();
            session.set(&parameters.pitch, hertz);
        }
        SetterElement::Transpose(by) => {
            session.set(&parameters.transpose, parameters.transpose.value().saturating_add(by));
        }
        SetterElement::Temperament(by) => {
            let count = TEMPERAMENTS.len() + usize::from(session.scale().is_some());
            let at = parameters.temperament.value().to_index() as i64 + i64::from(by);
            let next = Temperament::from_index(at.rem_euclid(count as i64) as usize);
            session.set(&parameters.temperament, next);
        }
        _ => {}
    }
}
