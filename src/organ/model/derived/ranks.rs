//! Which pipes belong together: along a rank, and as one pipe heard from several places.

use std::collections::HashMap;

use crate::organ::{Definition, EnclosureId, PipeId, Table};

/// The pipes of one rank, from the lowest.
#[derive(Debug, Clone)]
pub(crate) struct Rank {
    pub name: String,
    pub pipes: Vec<PipeId>,
}

impl Definition {
    /// Ranks of one name are told apart by their faders, and by having the same keys.
    pub(crate) fn ranks(&self) -> Vec<Rank> {
        let (mut ranks, mut places, mut uses) = (Vec::new(), HashMap::new(), HashMap::new());
        for (id, pipe) in self.pipes.entries() {
            let kind = (&pipe.rank, pipe.division, self.faders_of(id));
            let nth: &mut usize = uses.entry((kind.clone(), pipe.key)).or_default();
            *nth += 1;
            let place = *places.entry((kind, *nth)).or_insert_with(|| {
                ranks.push(Rank {
                    name: self.full_name(Some(pipe.division), &pipe.rank),
                    pipes: Vec::new(),
                });
                ranks.len() - 1
            });
            ranks[place].pipes.push(id);
        }
        for rank in &mut ranks {
            rank.pipes.sort_by_key(|&id| self.pipes[id].key);
        }
        ranks
    }

    pub(crate) fn faders_of(&self, pipe: PipeId) -> Vec<EnclosureId> {
        let enclosures = &self.windchests[self.pipes[pipe].windchest].enclosures;
        enclosures.iter().copied().filter(|&id| self.is_fader(id)).collect()
    }

    /// For each pipe, the first of those that are the same pipe under other faders.
    pub(crate) fn first_perspectives(&self) -> Table<PipeId, PipeId> {
        let mut firsts: Table<PipeId, PipeId> = self.pipes.ids().collect();
        if !self.enclosures.ids().any(|id| self.is_fader(id)) {
            return firsts;
        }
        let faders: Table<PipeId, _> = self.pipes.ids().map(|id| self.faders_of(id)).collect();
        for control in self.controls.iter() {
            let stops =
                || control.stops.iter().map(|&id| &self.stops[id]).filter(|it| !it.is_noise);
            for key in 0..stops().map(|stop| self.manuals[stop.manual].keys).max().unwrap_or(0) {
                // The nth pipe under each set of faders is the same one.
                let (mut counts, mut leaders) = (HashMap::new(), Vec::new());
                for &pipe in stops().flat_map(|stop| stop.pipes_of(key)) {
                    let nth: &mut usize = counts.entry(&faders[pipe]).or_default();
                    if *nth == leaders.len() {
                        leaders.push(firsts[pipe]);
                    }
                    (firsts[pipe], *nth) = (leaders[*nth], *nth + 1);
                }
            }
        }
        firsts
    }
}
