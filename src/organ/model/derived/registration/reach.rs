//! Which keys reach a speaking pipe under a registration, reckoned from the definition alone.

use crate::organ::{
    ControlId, CouplerId, CouplerKind, Definition, Manual, ManualId, PipeId, StopId, Table,
};

/// The keys of every manual on which each stop has a pipe.
pub(crate) struct Reach<'a> {
    organ: &'a Definition,
    keys: Table<StopId, KeyMask>,
}

/// A bit for each logical key.
#[derive(Clone, Copy, Default)]
struct KeyMask([u64; Manual::MAX_KEYS / 64]);

impl KeyMask {
    fn has(self, key: usize) -> bool {
        self.0[key / 64] >> (key % 64) & 1 == 1
    }

    fn add(&mut self, other: Self) {
        for (own, other) in self.0.iter_mut().zip(other.0) {
            *own |= other;
        }
    }
}

impl<'a> Reach<'a> {
    /// Only the pipes that `counts` are heard.
    pub(crate) fn new(organ: &'a Definition, counts: impl Fn(PipeId) -> bool) -> Self {
        let keys = organ.stops.map(|stop| {
            let mut keys = KeyMask::default();
            for key in (0..Manual::MAX_KEYS).filter(|_| !stop.is_noise) {
                let has_pipe = stop.pipes_of(key).iter().any(|&pipe| counts(pipe));
                keys.0[key / 64] |= u64::from(has_pipe) << (key % 64);
            }
            keys
        });
        Self { organ, keys }
    }

    /// The notes that press a key of a manual, a bit for each.
    pub(crate) fn playable(&self, manual: ManualId) -> u128 {
        let notes = (0..128).filter(|&note| self.organ.manuals[manual].key_for(note).is_some());
        notes.fold(0, |notes, note| notes | 1 << note)
    }

    /// Those of them on which some stop of that manual has a pipe.
    pub(crate) fn piped(&self, id: ManualId) -> u128 {
        let mut keys = KeyMask::default();
        let stops = self.organ.stops.iter().zip(self.keys.iter());
        for (_, &own) in stops.filter(|(stop, _)| stop.manual == id) {
            keys.add(own);
        }
        let has_pipe =
            |&note: &i32| self.organ.manuals[id].key_for(note).is_some_and(|it| keys.has(it));
        (0..128).filter(has_pipe).fold(0, |notes, note| notes | 1 << note)
    }

    /// Those of them that sound when played alone.
    pub(crate) fn sounding(&self, drawn: &Table<ControlId, bool>, manual: ManualId) -> u128 {
        let organ = self.organ;
        let switches = organ.settle(drawn);
        let mut piped = organ.manuals.map(|_| KeyMask::default());
        for (stop, &keys) in organ.stops.iter().zip(self.keys.iter()) {
            if switches[stop.switch] {
                piped[stop.manual].add(keys);
            }
        }
        let is_on = |id: &CouplerId| switches[organ.couplers[*id].switch];
        let (unisons_off, passing): (Vec<_>, Vec<_>) = (organ.couplers.ids().filter(is_on))
            .partition(|&id| organ.couplers[id].kind == CouplerKind::UnisonOff);
        let unison = unisons_off.iter().all(|&id| organ.couplers[id].source != manual);
        let sounds = |&note: &i32| {
            organ.manuals[manual].key_for(note).is_some_and(|key| {
                unison && piped[manual].has(key) || self.couples(&passing, &piped, manual, key)
            })
        };
        (0..128).filter(sounds).fold(0, |notes, note| notes | 1 << note)
    }

    /// Whether a key gets through some of these couplers to one that has a pipe.
    fn couples(
        &self,
        couplers: &[CouplerId],
        piped: &Table<ManualId, KeyMask>,
        manual: ManualId,
        key: usize,
    ) -> bool {
        let organ = self.organ;
        let own = couplers.iter().filter(|&&id| organ.couplers[id].source == manual);
        let mut waiting: Vec<_> = own.map(|&id| (id, key)).collect();
        let mut seen = std::collections::HashSet::new();
        while let Some((id, key)) = waiting.pop() {
            let coupler = &organ.couplers[id];
            let note = organ.manuals[coupler.source].first_note + key as i32;
            let to = organ.manuals[coupler.destination].logical_key(note + coupler.shift);
            let Some(to) = to.filter(|_| coupler.notes.contains(&note) && seen.insert((id, key)))
            else {
                continue;
            };
            if piped[coupler.destination].has(to) {
                return true;
            }
            let onward =
                couplers.iter().filter(|&&it| coupler.continues_through(&organ.couplers[it]));
            waiting.extend(onward.map(|&next| (next, to)));
        }
        false
    }
}
