//! From the keys that are pressed, through the couplers, to the keys that sound.
//!
//! The result is worked out afresh from what is held, so no order of events can leave a key down.

use super::bass_melody::Extreme;
use crate::engine::action::keyboard::{ALL_UP, KeyPress, Velocities};
use crate::engine::resident;
use crate::organ::{CouplerId, CouplerKind, Definition, Manual, ManualId, SwitchId, Table};

struct CouplerState {
    /// The couplers that its keys go on through.
    successors: Vec<CouplerId>,
    /// The keys of its source that have reached it. They also end a circle of couplers.
    input: Velocities,
    /// Only a bass or melody coupler has one.
    extreme: Option<Box<Extreme>>,
}

pub(super) struct Coupling {
    couplers: Table<CouplerId, CouplerState>,
    by_source: Table<ManualId, Vec<CouplerId>>,
    /// Keys that have entered a coupler and not left it yet.
    travelling: Vec<(CouplerId, usize)>,
}

impl Coupling {
    pub(super) fn new(organ: &Definition) -> Self {
        let passing = || {
            organ.couplers.entries().filter(|(_, coupler)| coupler.kind != CouplerKind::UnisonOff)
        };
        let couplers = organ.couplers.map(|coupler| CouplerState {
            successors: passing()
                .filter(|(_, next)| coupler.continues_through(next))
                .map(|(id, _)| id)
                .collect(),
            input: ALL_UP,
            extreme: matches!(coupler.kind, CouplerKind::Bass | CouplerKind::Melody)
                .then(|| Box::new(Extreme::IDLE)),
        });
        let of = |manual| {
            organ
                .couplers
                .entries()
                .filter(|(_, coupler)| coupler.source == manual)
                .map(|(id, _)| id)
                .collect()
        };
        let travelling = resident::room(couplers.len() * Manual::MAX_KEYS);
        Self { couplers, by_source: organ.manuals.ids().map(of).collect(), travelling }
    }

    /// Makes the bass and melody couplers forget what has been played.
    pub(super) fn reset(&mut self) {
        let extremes = self.couplers.iter_mut().filter_map(|state| state.extreme.as_deref_mut());
        for extreme in extremes {
            *extreme = Extreme::IDLE;
        }
    }

    /// Starts again from no key at all.
    pub(super) fn begin(&mut self, sounding: &mut [Velocities]) {
        sounding.fill(ALL_UP);
        for state in self.couplers.iter_mut() {
            state.input = ALL_UP;
        }
    }

    /// Adds a pressed key and all that it pulls down.
    pub(super) fn press(
        &mut self,
        organ: &Definition,
        switches: &Table<SwitchId, bool>,
        KeyPress { manual, key, velocity }: KeyPress,
        sounding: &mut Table<ManualId, Velocities>,
    ) {
        let mut unison = true;
        for index in 0..self.by_source[manual].len() {
            let id = self.by_source[manual][index];
            match organ.couplers[id].kind {
                CouplerKind::UnisonOff => unison &= !switches[organ.couplers[id].switch],
                _ => self.enter(organ, switches, id, key, velocity),
            }
        }
        if unison {
            sounding[manual][key] = sounding[manual][key].max(velocity);
        }
        while let Some((id, key)) = self.travelling.pop() {
            let Some(key) = deliver(organ, id, key, velocity, sounding) else { continue };
            for index in 0..self.couplers[id].successors.len() {
                self.enter(organ, switches, self.couplers[id].successors[index], key, velocity);
            }
        }
    }

    fn enter(
        &mut self,
        organ: &Definition,
        switches: &Table<SwitchId, bool>,
        id: CouplerId,
        key: usize,
        velocity: u8,
    ) {
        let (coupler, input) = (&organ.couplers[id], &mut self.couplers[id].input[key]);
        let note = organ.manuals[coupler.source].first_note + key as i32;
        if switches[coupler.switch] && coupler.notes.contains(&note) && velocity > *input {
            *input = velocity;
            if coupler.kind == CouplerKind::Normal {
                self.travelling.push((id, key));
            }
        }
    }

    /// Lets the bass and melody couplers choose their key, now that they have seen every one.
    pub(super) fn choose_extremes(&mut self, organ: &Definition, seconds: f64) {
        for (state, coupler) in self.couplers.iter_mut().zip(organ.couplers.iter()) {
            if let Some(extreme) = &mut state.extreme {
                extreme.follow(&state.input, coupler.kind, seconds);
            }
        }
    }

    /// Tells the bass and melody couplers that the keys they have seen were struck just now.
    pub(super) fn strike(&mut self, seconds: f64) {
        for CouplerState { input, extreme, .. } in self.couplers.iter_mut() {
            let Some(extreme) = extreme else { continue };
            for key in (0..input.len()).filter(|&key| input[key] > 0) {
                extreme.strike(key, seconds);
            }
        }
    }

    /// Adds the keys that the bass and melody couplers have chosen.
    pub(super) fn pass_extremes(
        &self,
        organ: &Definition,
        sounding: &mut Table<ManualId, Velocities>,
    ) {
        for (id, state) in self.couplers.entries() {
            if let Some(key) = state.extreme.as_ref().and_then(|extreme| extreme.coupled()) {
                deliver(organ, id, key, state.input[key], sounding);
            }
        }
    }
}

/// Presses the key that a coupler turns `key` into, if its destination has one.
fn deliver(
    organ: &Definition,
    id: CouplerId,
    key: usize,
    velocity: u8,
    sounding: &mut Table<ManualId, Velocities>,
) -> Option<usize> {
    let coupler = &organ.couplers[id];
    let note = organ.manuals[coupler.source].first_note + key as i32 + coupler.shift;
    let key = organ.manuals[coupler.destination].logical_key(note)?;
    let down = &mut sounding[coupler.destination][key];
    *down = velocity.max(*down);
    Some(key)
}
