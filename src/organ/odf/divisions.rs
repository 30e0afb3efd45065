//! Works out which division each pipe stands in, and which swell boxes are each manual's.
//! A definition says neither.

use std::collections::BTreeSet;

use super::Reader;
use super::ranks::Slot;
use crate::organ::{EnclosureId, ManualId, Table};

impl Reader<'_> {
    /// A rank belongs to the manual that plays most of it, and to the first of those. Borrowing a
    /// pipe by reference does not count.
    pub(super) fn assign_divisions(&mut self) {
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
                if let Slot::Own(pipe) = *slot {
                    self.definition.pipes[pipe].division = manual;
                }
            }
        }
    }

    /// A manual's pedal moves the boxes round its own speaking pipes. Sets also use boxes as
    /// volume sliders for the whole organ; those show by having no MIDI pedal where others have.
    pub(super) fn assign_enclosures(&mut self) {
        let organ = &mut self.definition;
        let mut windchests = BTreeSet::new();
        for stop in organ.stops.iter().filter(|stop| !stop.is_noise) {
            let own =
                stop.pipes().map(|id| &organ.pipes[id]).filter(|pipe| pipe.division == stop.manual);
            windchests.extend(own.map(|pipe| (stop.manual, pipe.windchest)));
        }
        let mut manuals: Table<EnclosureId, _> = organ.enclosures.map(|_| BTreeSet::new());
        for (manual, windchest) in windchests {
            for &enclosure in &organ.windchests[windchest].enclosures {
                manuals[enclosure].insert(manual);
            }
        }
        for (id, manuals) in manuals.entries() {
            let is_slider =
                manuals.len() > 1 && !self.pedalled.is_empty() && !self.pedalled.contains(&id);
            for &manual in manuals.iter().filter(|_| !is_slider) {
                organ.manuals[manual].enclosures.push(id);
            }
        }
    }
}
