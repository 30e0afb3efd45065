//! What one switch linkage does to its destination.

use super::logic::{Logic, Signal};
use super::schema::wire;
use super::tables::XmlRow;

const ENGAGE: i32 = 1;
const DISENGAGE: i32 = 2;
const TOGGLE: i32 = 3;
const PULSE: i32 = 4;

/// What has keys.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum KeyedPlace {
    Keyboard(u32),
    Division(u32),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct WiredKey {
    pub place: KeyedPlace,
    pub note: u8,
}

/// How a key or a signal works a pipe.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum PipeTrigger {
    Held,
    /// Once, as the key goes down or the signal comes on.
    Struck,
    /// Once, as the key comes up.
    Released,
}

/// One way in which a switch is worked: by a key while a signal is on, or by the signal alone.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Drive {
    pub key: Option<WiredKey>,
    pub touch: PipeTrigger,
    pub when: Signal,
}

/// All that works a switch.
#[derive(Clone)]
pub(super) struct SwitchSources {
    /// When it is on with no key down.
    pub on: Signal,
    /// Keys, and pulses.
    pub drives: Vec<Drive>,
}

pub(super) struct Wire {
    pub source: usize,
    pub destination: usize,
    pub condition: Option<usize>,
    /// The states of the source and the condition in which it is live.
    live_if: [bool; 2],
    /// The codes of what it does as it goes live, and as it goes dead.
    actions: [i32; 2],
}

impl Wire {
    /// `find` gives the place of a switch.
    pub(super) fn read(row: XmlRow, find: impl Fn(&u32) -> Option<usize>) -> Option<Self> {
        Some(Self {
            source: row.follow(wire::SOURCE, &find)?,
            destination: row.follow(wire::DESTINATION, &find)?,
            condition: match row.id(wire::CONDITION) {
                Some(_) => Some(row.follow(wire::CONDITION, &find)?),
                None => None,
            },
            live_if: [row.flag(wire::IF_SOURCE_ENGAGED, true), row.flag(wire::IF_ENGAGED, false)],
            actions: [row.whole(wire::WHEN_LIVE, ENGAGE), row.whole(wire::WHEN_DEAD, DISENGAGE)],
        })
    }

    /// Whether its destination simply copies its source.
    pub(super) fn copies(&self) -> bool {
        self.condition.is_none() && self.live_if[0] && self.actions == [ENGAGE, DISENGAGE]
    }

    /// Whether it leaves its destination in a state, as a reversible piston does.
    pub(super) fn latches(&self) -> bool {
        !matches!(self.actions, [ENGAGE, DISENGAGE] | [DISENGAGE, ENGAGE])
            && self.actions.iter().any(|action| (ENGAGE..PULSE).contains(action))
    }

    /// If engaging its source moves its destination, whether that then goes the other way.
    pub(super) fn inverts(&self) -> Option<bool> {
        match self.actions {
            [ENGAGE, DISENGAGE] => Some(!self.live_if[0]),
            [DISENGAGE, ENGAGE] => Some(self.live_if[0]),
            [ENGAGE | TOGGLE | PULSE, _] | [_, TOGGLE | PULSE] => Some(false),
            _ => None,
        }
    }

    /// When its condition holds.
    pub(super) fn condition_holds(&self, states: &[SwitchSources]) -> Signal {
        self.condition.map_or(Signal::ALWAYS, |it| states[it].on.is(self.live_if[1]))
    }

    /// Adds its part to the state of its destination.
    pub(super) fn carry(
        &self,
        states: &[SwitchSources],
        logic: &mut Logic,
        into: &mut SwitchSources,
    ) {
        let (source, condition) = (&states[self.source], self.condition.map(|it| &states[it]));
        let source_holds = source.on.is(self.live_if[0]);
        let condition_holds = self.condition_holds(states);
        // A key may be the source and a stop the condition, or the other way round.
        let by_source = source.drives.iter().map(|it| (it, self.live_if[0], condition_holds));
        let by_condition = condition.filter(|_| self.live_if[1]).into_iter();
        let by_condition =
            by_condition.flat_map(|it| &it.drives).map(|it| (it, true, source_holds));
        let follows = matches!(self.actions, [ENGAGE, DISENGAGE] | [DISENGAGE, ENGAGE]);
        // Whether it acts on going live, on going dead, or on both.
        let edges = [true, false].into_iter().zip(self.actions);
        let edges = edges.filter(|(_, action)| matches!(*action, ENGAGE | PULSE)).map(|it| it.0);
        for (drive, is_upright, other) in by_source.chain(by_condition) {
            let when = logic.and(drive.when, other);
            into.drives.extend(edges.clone().filter(|_| when != Signal::NEVER).map(|on_live| {
                let touch = match drive.touch {
                    PipeTrigger::Held if on_live != is_upright => PipeTrigger::Released,
                    PipeTrigger::Held if !follows => PipeTrigger::Struck,
                    touch => touch,
                };
                Drive { touch, when, ..*drive }
            }));
        }
        if source.on == Signal::NEVER && !source.drives.is_empty() {
            return;
        }
        let live = logic.and(source_holds, condition_holds);
        for when in edges.map(|on_live| live.is(on_live)) {
            if follows {
                into.on = logic.or(into.on, when);
            } else if !when.is_constant() {
                into.drives.push(Drive { key: None, touch: PipeTrigger::Struck, when });
            }
        }
    }
}
