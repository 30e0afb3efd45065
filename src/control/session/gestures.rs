//! The editor's hand on parameters and console. It runs on the editor's thread, or the remote's.
//!
//! The console moves at once. The host is told too, so that it can record the move as automation.

use std::sync::PoisonError;

use nice_plug::context::gui::{GuiContext, ParamSetter};
use nice_plug::prelude::Param;

use super::Session;
use super::lanes::Lane;
use crate::control::console::{Button, Console, Piston};
use crate::control::parameters::Automation;
use crate::control::words;
use crate::organ::{ControlId, EnclosureId};

impl Session {
    /// Gives the session a way to the host while the editor is open; `None` takes it away.
    pub fn connect(&self, host: Option<GuiContext>) {
        self.release_swell();
        self.end_detours();
        if let Some(console) = self.console() {
            console.end_single_setting();
        }
        *self.host.lock().unwrap_or_else(PoisonError::into_inner) = host;
        self.start();
    }

    /// The host may call back, so no lock is held meanwhile.
    pub(super) fn tell_host(&self, tell: impl FnOnce(&ParamSetter)) {
        if let Some(host) = self.host() {
            tell(&host.param_setter());
        }
    }

    /// Asks the host to set a parameter, in one gesture.
    pub fn set<P: Param>(&self, parameter: &P, value: P::Plain) {
        self.tell_host(|host| {
            host.begin_set_parameter(parameter);
            host.set_parameter(parameter, value);
            host.end_set_parameter(parameter);
        });
    }

    /// Draws or retires a stop, coupler or tremulant.
    pub fn draw(&self, id: ControlId, on: bool) {
        self.register(|console| console.draw([(id, on)]));
    }

    /// Presses a piston, one of the user's combinations, or general cancel.
    pub fn press(&self, button: Button) {
        self.push(button.into());
    }

    pub(crate) fn push(&self, piston: Piston) {
        match piston {
            Piston::Insert => self.revise("insert", |console| console.press(piston)),
            Piston::Delete => self.revise("delete", |console| console.press(piston)),
            Piston::Previous | Piston::Next => self.step_by(|console| console.press(piston)),
            _ => self.register(|console| console.press(piston)),
        }
    }

    /// Presses a piston that holds a registration, or stores on it while Set is down.
    pub(crate) fn push_or_store(&self, piston: Piston) -> Result<(), String> {
        let Some(console) = self.console() else { return Ok(()) };
        let is_setting = console.is_setting();
        console.end_single_setting();
        match (is_setting, console.can_store(piston)) {
            (false, _) => self.push(piston),
            (true, true) => self.revise("store", |it| it.store_present(piston)),
            (true, false) => {
                let name = words::part(&console, piston.into());
                return Err(format!("{name} is protected by the set, so nothing was stored."));
            }
        }
        Ok(())
    }

    /// Those of the user's further pistons that hold something on any level, or that a console works.
    pub(crate) fn further_pistons(&self, console: &Console) -> Vec<Piston> {
        let map = self.link.midi.map();
        let by_role: Vec<_> = map.roles.iter().filter_map(|it| it.part.part(console)).collect();
        let is_in_use = |&piston: &Piston| {
            console.is_stored_on_any_level(piston)
                || console.is_bound(piston.into())
                || by_role.contains(&piston.into())
        };
        console.further_pistons().filter(is_in_use).collect()
    }

    pub(crate) fn go_to(&self, step: usize) {
        self.step_by(|console| console.go_to(step));
    }

    pub(crate) fn choose_level(&self, level: usize) {
        self.register(|console| console.set_level(level));
    }

    /// The step is sent before its switches, which is the order that they are carried out in.
    fn step_by(&self, change: impl FnOnce(&Console)) {
        self.register(|console| {
            let before = console.step();
            change(console);
            if console.step() != before {
                self.record(console, Lane::Step, Lane::Step.position(console));
            }
        });
    }

    /// Mutes a fader, or lets it sound again.
    pub(crate) fn mute(&self, id: EnclosureId, is_muted: bool) {
        self.register(|console| console.set_muted(id, is_muted));
    }

    pub(crate) fn host(&self) -> Option<GuiContext> {
        let editors = || self.host.lock().unwrap_or_else(PoisonError::into_inner).clone();
        self.host_of_remote().or_else(editors)
    }

    /// Changes the console, and tells the host of all that has moved.
    pub(super) fn register(&self, change: impl FnOnce(&Console)) {
        let Some(console) = self.console() else { return };
        let positions = || Lane::all(&console).map(|it| it.position(&console)).collect::<Vec<_>>();
        let before = positions();
        change(&console);
        for ((lane, after), before) in Lane::all(&console).zip(positions()).zip(before) {
            if after != before {
                self.record(&console, lane, after);
            }
        }
    }

    /// Moves a swell pedal, from 0 (shut) to 1, and holds it against automation until
    /// [`release_swell`](Self::release_swell).
    pub fn move_swell(&self, id: EnclosureId, opening: f32) {
        self.move_pedal(Lane::Swell(id), |console| console.set_swell(id, opening));
    }

    /// The same for the crescendo pedal.
    pub(crate) fn move_crescendo(&self, position: f32) {
        self.move_pedal(Lane::Crescendo, |console| console.set_crescendo(position));
    }

    fn move_pedal(&self, lane: Lane, change: impl FnOnce(&Console)) {
        let Some(console) = self.console() else { return };
        if let Some((pedal, moved)) = self.pedal(lane)
            && !moved.hold(true)
        {
            self.tell_host(|host| host.begin_set_parameter(pedal));
        }
        let before = lane.position(&console);
        change(&console);
        if lane.position(&console) != before {
            self.record(&console, lane, lane.position(&console));
        }
    }

    /// Ends the gesture on any pedal that is held.
    pub fn release_swell(&self) {
        let lanes = Automation::swell_ids().map(Lane::Swell).chain([Lane::Crescendo]);
        for (pedal, moved) in lanes.filter_map(|lane| self.pedal(lane)) {
            if moved.hold(false) {
                self.tell_host(|host| host.end_set_parameter(pedal));
            }
        }
    }
}
