//! The parameter of each lane, and the values that it is given.

use nice_plug::prelude::{FloatParam, IntParam};

use super::{Lane, Leg, NUDGE};
use crate::control::automation::Moved;
use crate::control::switches::{AS_DRAWN, OFF, ON};
use crate::control::{Console, Session};
use crate::organ::ControlId;

/// Any more would reach the first step of the crescendo.
const NUDGE_FROM_SHUT: f32 = 0.000_02;

impl Session {
    /// The detours of a mute and of the step would move the console as they come back from the host.
    pub(super) fn ignore_echo(&self, console: &Console, lane: Lane, is_ignored: bool) {
        let later = &self.link.later_automation;
        let moved = match lane {
            Lane::Mute(id) => later.mute(console, id).map(|it| &it.moved),
            Lane::Step => Some(&later.stepped),
            _ => None,
        };
        if let Some(moved) = moved {
            moved.hold(is_ignored);
        }
    }

    fn switch(&self, console: &Console, id: ControlId) -> Option<&IntParam> {
        let slot = |ids: &[ControlId]| ids.iter().position(|&it| it == id);
        let own = slot(&console.shown).and_then(|slot| self.automation().switch(slot));
        own.or_else(|| self.link.later_automation.extra(slot(&console.extras)?))
    }

    /// The parameter of a swell pedal or of the crescendo.
    pub(in crate::control) fn pedal(&self, lane: Lane) -> Option<(&FloatParam, &Moved)> {
        let later = &self.parameters().later;
        match lane {
            Lane::Swell(id) => self.automation().swell(id),
            Lane::Crescendo => Some((&later.crescendo, &later.crescendo_moved)),
            _ => None,
        }
    }

    /// Whether a lane has a position already; `None` if it has no parameter.
    pub(super) fn reads(&self, console: &Console, lane: Lane, position: f32) -> Option<bool> {
        let (later, on) = (&self.link.later_automation, position > 0.0);
        Some(match lane {
            Lane::Switch(id) => self.switch(console, id)?.value() == if on { ON } else { OFF },
            Lane::Mute(id) => later.mute(console, id)?.parameter.value() == on,
            Lane::Step => later.step.value() == position as i32,
            Lane::Swell(_) | Lane::Crescendo => {
                let (pedal, _) = self.pedal(lane)?;
                pedal.value() == pedal.range().unnormalize(position)
            }
        })
    }

    pub(super) fn send(&self, console: &Console, lane: Lane, position: f32, leg: Leg) {
        let (later, on) = (&self.link.later_automation, position > 0.0);
        let is_detour = leg == Leg::Detour;
        match lane {
            Lane::Switch(id) => {
                if let Some(switch) = self.switch(console, id) {
                    let state = if on { ON } else { OFF };
                    self.set(switch, if is_detour { AS_DRAWN } else { state });
                }
            }
            Lane::Mute(id) => {
                if let Some(mute) = later.mute(console, id) {
                    self.set(&mute.parameter, on != is_detour);
                }
            }
            Lane::Step => self.set(&later.step, if is_detour { 0 } else { position as i32 }),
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
