//! From the keys that are pressed, through the couplers, to the keys that sound.
//!
//! The result is worked out afresh from what is held, so no order of events can leave a key down.

use crate::organ::{CouplerId, CouplerKind, Definition, Manual, ManualId, SwitchId, Table};

/// The velocity of each logical key of a manual; 0 is up.
pub type Velocities = [u8; Manual::MAX_KEYS];
pub(super) const ALL_UP: Velocities = [0; Manual::MAX_KEYS];

/// What a bass or melody coupler remembers.
#[derive(Clone, Copy)]
struct Extreme {
    /// Its input at the last change.
    before: Velocities,
    coupled: Option<usize>,
    /// The most recent press, if no other key has been let go since.
    last_pressed: Option<usize>,
}

impl Extreme {
    const IDLE: Self = Self { before: ALL_UP, coupled: None, last_pressed: None };

    /// A new extreme takes the coupler over. When it is let go the next one follows only if that
    /// was played legato; an inner voice must not suddenly double at the bass.
    fn follow(&mut self, now: &Velocities, kind: CouplerKind) -> Option<usize> {
        let mut down = (0..now.len()).filter(|&key| now[key] > 0);
        let extreme = if kind == CouplerKind::Bass { down.next() } else { down.next_back() };
        for (key, (&before, &now)) in self.before.iter().zip(now).enumerate() {
            if before > 0 && now == 0 {
                if self.coupled == Some(key) {
                    self.coupled = extreme.filter(|_| extreme == self.last_pressed);
                }
                self.last_pressed = None;
            } else if before == 0 && now > 0 {
                self.last_pressed = Some(key);
            }
        }
        if extreme.is_some_and(|key| self.before[key] == 0) {
            self.coupled = extreme;
        }
        self.before = *now;
        self.coupled
    }
}

struct CouplerState {
    /// The couplers that its keys go on through.
    successors: Vec<CouplerId>,
    /// The keys of its source that have reached it. They also end a circle of couplers.
    input: Velocities,
    extreme: Extreme,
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
            extreme: Extreme::IDLE,
        });
        let of = |manual| {
            organ
                .couplers
                .entries()
                .filter(|(_, coupler)| coupler.source == manual)
                .map(|(id, _)| id)
                .collect()
        };
        let travelling = Vec::with_capacity(couplers.len() * Manual::MAX_KEYS);
        Self { couplers, by_source: organ.manuals.ids().map(of).collect(), travelling }
    }

    /// Starts again from no key at all.
    pub(super) fn begin(&mut self, sounding: &mut [Velocities]) {
        sounding.fill(ALL_UP);
        self.couplers.iter_mut().for_each(|state| state.input = ALL_UP);
    }

    /// Adds a pressed key and all that it pulls down.
    pub(super) fn press(
        &mut self,
        organ: &Definition,
        switches: &Table<SwitchId, bool>,
        (manual, key, velocity): (ManualId, usize, u8),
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

    /// Adds what the bass and melody couplers pass on, now that they have seen every key.
    pub(super) fn finish(
        &mut self,
        organ: &Definition,
        sounding: &mut Table<ManualId, Velocities>,
    ) {
        for (id, coupler) in organ.couplers.entries() {
            let state = &mut self.couplers[id];
            if matches!(coupler.kind, CouplerKind::Bass | CouplerKind::Melody)
                && let Some(key) = state.extreme.follow(&state.input, coupler.kind)
            {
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
