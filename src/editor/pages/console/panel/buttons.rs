//! What a click on a panel's stops and buttons does, and their tips and menus.

use egui::{Response, Ui};

use crate::control::panel_action::{ConsoleReading, ElementAction, press};
use crate::control::{ConsolePart, Piston, Target};
use crate::editor::pages::console::pistons;
use crate::editor::scene::{Scene, learnable};
use crate::editor::widgets::Drawstop;
use crate::organ::Id;
use crate::organ::panel::{PanelElement, SetterElement};

pub fn work(
    ui: &Ui,
    response: Response,
    element: &PanelElement,
    scene: &Scene,
    reading: &ConsoleReading,
    scoped: &mut Option<Piston>,
) {
    let console = reading.console;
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
