//! Takes over GrandOrgue's settings for a set. It is not for the audio thread.

use super::Console;
use super::combinations::{Button, USER_COMBINATIONS};
use super::voicing::Voiced;
use crate::engine::Trim;
use crate::organ::{CmbSettings, ControlId, Table};

impl Console {
    /// Returns what was not taken over, if anything.
    pub(in crate::control) fn take_over(&self, imported: &CmbSettings) -> Option<String> {
        let table = |engaged: &[ControlId]| -> Table<ControlId, bool> {
            self.drawn.ids().map(|id| engaged.contains(&id)).collect()
        };
        // A file that leaves every stop in would open a silent organ.
        let draws_stop =
            |&(id, on): &(ControlId, bool)| on && !self.definition().controls[id].stops.is_empty();
        self.draw(imported.drawn.iter().copied().filter(|_| imported.drawn.iter().any(draws_stop)));
        for &(id, opening) in &imported.swell {
            self.set_swell(id, opening);
        }
        let pistons = imported.pistons.iter().map(|(id, engaged)| (Button::Piston(*id), engaged));
        let generals =
            imported.generals.iter().map(|(slot, engaged)| (Button::User(*slot), engaged));
        for (button, engaged) in pistons.chain(generals) {
            self.store(button, Some(&table(engaged)));
        }
        for (index, engaged) in &imported.crescendo {
            self.edit_crescendo(index + 1, Some(&table(engaged)));
        }
        if let Some((last, _)) = imported.sequence.last() {
            self.resize_sequence(last + 1);
            for step in 1..=last + 1 {
                self.store_step(step, |_| false);
            }
            for (index, engaged) in &imported.sequence {
                self.store_step(index + 1, |id| engaged.contains(&id));
            }
            self.point_at(0);
        }
        for (index, rank) in self.ranks().iter().enumerate() {
            self.set_trim(Voiced::Rank(index), Trim::default());
            for &pipe in &rank.pipes {
                let [gain_db, cents] = imported.voicing.get(&pipe).copied().unwrap_or_default();
                self.set_trim(Voiced::Pipe(pipe), Trim([gain_db, cents, 0.0, 0.0, 0.0]));
            }
        }
        let is_beyond = imported.generals.iter().any(|(slot, _)| *slot >= USER_COMBINATIONS);
        let beyond =
            is_beyond.then(|| format!("the banked generals after number {USER_COMBINATIONS}"));
        let left_out: Vec<_> = imported.left_out.iter().cloned().chain(beyond).collect();
        (!left_out.is_empty()).then(|| format!("not taken over: {}", left_out.join("; ")))
    }
}
