//! Which controls are drawn, at the start or as a user lists them, and which keys then sound.

mod crescendo;
mod halves;
mod initial;
mod list;
mod needs;
mod reach;

pub(crate) use self::crescendo::CRESCENDO_STEPS;
pub use self::list::RegistrationError;
pub(in crate::organ) use self::list::comparable;
pub(crate) use self::reach::Reach;
use crate::organ::{ControlId, Definition, ManualId, PipeId, Stop, StopAction, SwitchId, Table};

impl Stop {
    /// Every pipe that it can sound.
    pub fn pipes(&self) -> impl Iterator<Item = PipeId> {
        let (keys, effect) = match &self.action {
            StopAction::Keys(keys) => (&keys[..], None),
            StopAction::Effect(pipe) => (&[][..], Some(*pipe)),
        };
        keys.iter().flatten().copied().chain(effect)
    }

    /// The pipes that one logical key of its manual plays.
    pub(crate) fn pipes_of(&self, key: usize) -> &[PipeId] {
        match &self.action {
            StopAction::Keys(keys) => keys.get(key).map_or(&[], Vec::as_slice),
            StopAction::Effect(_) => &[],
        }
    }

    /// Whether keys play music on it.
    pub(crate) fn speaks(&self) -> bool {
        !self.is_noise
            && matches!(self.action, StopAction::Keys(_))
            && self.pipes().next().is_some()
    }
}

impl Definition {
    /// The state of every switch under a registration.
    pub(crate) fn settle(&self, drawn: &Table<ControlId, bool>) -> Table<SwitchId, bool> {
        let mut switches = self.switches.map(|_| false);
        self.settle_switches(drawn, &mut switches);
        switches
    }

    /// Whether a manual has a speaking stop of its own.
    pub(crate) fn has_stops(&self, manual: ManualId) -> bool {
        self.stops.iter().any(|stop| stop.manual == manual && stop.speaks())
    }
}

/// The length in feet that a name such as "Octave 4'" ends in. Many sets state it nowhere else.
pub(in crate::organ) fn footage(name: &str) -> Option<f32> {
    let name = name.trim_end_matches("ft").trim_end_matches([' ', '\'', '’', '′']);
    let before = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let feet = name[before.len()..].parse::<u8>().ok()?;
    (feet.is_power_of_two() && feet <= 64 && !before.ends_with(['/', '.'])).then_some(feet.into())
}
