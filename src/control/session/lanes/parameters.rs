//! The parameter of each lane, and the values that it is given.

use nice_plug::prelude::FloatParam;

use super::{Lane, Leg, NUDGE};
use crate::control::console::Console;
use crate::control::parameters::{AS_DRAWN, Moved, OFF, ON};
use crate::control::session::Session;

/// Any more would reach the first step of the crescendo.
const NUDGE_FROM_SHUT: f32 = 0.000_02;

impl Session {
    /// The detours of a mute and of the step would move the console as they come back from the host.
    pub(super) fn ignore_echo(&self, console: &Console, lane: Lane, is_ignored: bool) {
        let all = &self.link.parameters;
        let moved = match lane {
            Lane::Mute(id) => all.mute(console, id).map(|it| &it.moved),
            Lane::Step => Some(&all.sequencer.moved),
            _ => None,
        };
        if let Some(moved) = moved {
            moved.hold(is_ignored);
        }
    }

    /// The parameter of a swell pedal or of the crescendo.
    pub(in crate::control::session) fn pedal(&self, lane: Lane) -> Option<(&FloatParam, &Moved)> {
        let crescendo = &self.parameters().crescendo;
        match lane {
            Lane::Swell(id) => self.automation().swell(id),
            Lane::Crescendo => Some((&crescendo.parameter, &crescendo.moved)),
            _ => None,
        }
    }

    /// Whether a lane has a position already; `None` if it has no parameter.
    pub(super) fn reads(&self, console: &Console, lane: Lane, position: f32) -> Option<bool> {
        let (all, on) = (&self.link.parameters, position > 0.0);
        Some(match lane {
            Lane::Switch(id) => all.switch(console, id)?.value() == if on { ON } else { OFF },
            Lane::Mute(id) => all.mute(console, id)?.parameter.value() == on,
            Lane::Step => all.sequencer.step.value() == position as i32,
            Lane::Level => all.level.parameter.value() == position as i32,
            Lane::Swell(_) | Lane::Crescendo => {
                let (pedal, _) = self.pedal(lane)?;
                pedal.value() == pedal.range().unnormalize(position)
            }
        })
    }

    pub(super) fn send(&self, console: &Console, lane: Lane, position: f32, leg: Leg) {
        let (all, on) = (&self.link.parameters, position > 0.0);
        let is_detour = leg == Leg::Detour;
        match lane {
            Lane::Switch(id) => {
                if let Some(switch) = all.switch(console, id) {
                    let state = if on { ON } else { OFF };
                    self.set(switch, if is_detour { AS_DRAWN } else { state });
                }
            }
            Lane::Mute(id) => {
                if let Some(mute) = all.mute(console, id) {
                    self.set(&mute.parameter, on != is_detour);
                }
            }
            Lane::Level => {
                self.set(&all.level.parameter, if is_detour { 0 } else { position as i32 })
            }
            Lane::Step => {
                self.set(&all.sequencer.step, if is_detour { 0 } else { position as i32 })
            }
            Lane::Swell(_) | Lane::Crescendo => {
                let Some((pedal, moved)) = self.pedal(lane) else { return };
                let nudge = if position >= NUDGE { -NUDGE } else { NUDGE_FROM_SHUT };
                let share = if is_detour { position + nudge } else { position };
                let value = pedal.range().unnormalize(share);
                match moved.is_held() {
                    true => self.tell_host(|host| host.set_parameter(pedal, value)),
                    false => self.set(pedal, value),
                }
            }
        }
    }
}
