//! Works out which division each pipe stands in. A definition does not say.

use super::OdfReader;
use super::ranks::RankSlot;
use crate::organ::ManualId;

impl OdfReader<'_> {
    /// A rank belongs to the manual that plays most of it, and to the first of those. Borrowing a
    /// pipe by reference does not count.
    pub(in crate::organ) fn assign_divisions(&mut self) {
        let mut owners = vec![(0, ManualId(0)); self.ranks.len()];
        for (stop, draft) in self.definition.stops.iter().zip(self.stops.iter()) {
            for run in &draft.runs {
                let played = run.count.min(self.ranks[run.rank].slots.len()) + 1;
                if played > owners[run.rank].0 {
                    owners[run.rank] = (played, stop.manual);
                }
            }
        }
        for (rank, (_, manual)) in self.ranks.iter().zip(owners) {
            for slot in &rank.slots {
                if let RankSlot::Own(pipe) = *slot {
                    self.definition.pipes[pipe].division = manual;
                }
            }
        }
    }
}
