//! Stops, and which pipes of their ranks each key reaches.

use super::OdfReader;
use crate::organ::files::error::Cause;
use crate::organ::files::limits::{LINKS, LIST, STOPS};
use crate::organ::formats::grandorgue::ini::Section;
use crate::organ::{Manual, ManualId, Stop, StopAction, StopId};

const MOST_KEYS: i32 = Manual::MAX_KEYS as i32;

/// A stop whose ranks may still hold references.
#[derive(Clone)]
pub(in crate::organ) struct StopDraft {
    pub runs: Vec<Run>,
    /// Whether it is one rank of one pipe, which sounds without a key.
    pub is_effect: bool,
}

/// Neighbouring keys that play neighbouring pipes of a rank. All count from 0.
#[derive(Clone, Copy)]
pub(in crate::organ) struct Run {
    pub rank: usize,
    first_key: usize,
    first_pipe: usize,
    pub count: usize,
}

/// A key or pipe number as a place from 0.
fn place(section: Section, key: &str) -> usize {
    section.integer(key, 1..=MOST_KEYS).map_or(0, |number| number as usize - 1)
}

impl<'a> OdfReader<'a> {
    pub(in crate::organ) fn add_stop(
        &mut self,
        section: Section<'a>,
        manual: ManualId,
    ) -> Result<Option<StopId>, Cause> {
        STOPS.check(self.stops.len() + 1)?;
        let first_key = place(section, "FirstAccessiblePipeLogicalKeyNumber");
        let accessible = section.get("NumberOfAccessiblePipes");
        let accessible = accessible.map_or(Manual::MAX_KEYS, |field| field.count(Manual::MAX_KEYS));
        let (mut runs, mut ranks) = (Vec::new(), 0);
        for (number, field) in section.list("NumberOfRanks", "Rank", LIST) {
            ranks += 1;
            let Some(rank) = field.and_then(|field| field.pick(&self.listed_ranks)) else {
                continue;
            };
            let key = |name: &str| format!("Rank{number:03}{name}");
            let skipped = place(section, &key("FirstAccessibleKeyNumber"));
            let count = section.integer(&key("PipeCount"), 0..=MOST_KEYS).unwrap_or(MOST_KEYS);
            runs.push(Run {
                rank,
                first_key: first_key + skipped,
                first_pipe: place(section, &key("FirstPipeNumber")),
                count: (count as usize).min(accessible.saturating_sub(skipped)),
            });
        }
        if ranks == 0 {
            let first_pipe = place(section, "FirstAccessiblePipeLogicalPipeNumber");
            let first_note = self.definition.manuals[manual].first_note;
            let rank = self.add_rank(section, first_note + first_key as i32 - first_pipe as i32)?;
            runs.push(Run { rank, first_key, first_pipe, count: accessible });
        }
        let is_effect = ranks <= 1 && runs.iter().any(|run| self.ranks[run.rank].slots.len() == 1);
        self.stops.push(StopDraft { runs, is_effect });
        let (name, switch) = (section.name(), self.add_switch(section));
        let action = StopAction::Keys(Vec::new());
        Ok(Some(self.definition.stops.push(Stop { name, manual, switch, action, is_noise: false })))
    }

    /// Gives each stop its pipes, once the references are resolved.
    pub(in crate::organ) fn connect_stops(&mut self) -> Result<(), Cause> {
        let mut links = 0;
        for (stop, draft) in self.definition.stops.iter_mut().zip(self.stops.iter()) {
            if draft.is_effect {
                let pipe = self.ranks[draft.runs[0].rank].slots[0].pipe();
                stop.action = pipe.map_or(StopAction::Keys(Vec::new()), StopAction::Effect);
                continue;
            }
            let mut keys = vec![Vec::new(); self.definition.manuals[stop.manual].keys];
            for run in &draft.runs {
                let slots = self.ranks[run.rank].slots.iter().skip(run.first_pipe).take(run.count);
                for (key, slot) in keys.iter_mut().skip(run.first_key).zip(slots) {
                    key.extend(slot.pipe());
                    links += 1;
                }
            }
            LINKS.check(links)?;
            stop.action = StopAction::Keys(keys);
        }
        Ok(())
    }
}
