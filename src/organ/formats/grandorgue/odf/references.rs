//! Follows each `REF:manual:stop:pipe` to the pipe that it borrows, in linear time.

use super::OdfReader;
use super::ranks::RankSlot;
use crate::organ::formats::grandorgue::ini::Field;

/// A rank, and a slot in it.
type RankPosition = (usize, usize);

impl OdfReader<'_> {
    pub(in crate::organ) fn resolve_references(&mut self) {
        for rank in 0..self.ranks.len() {
            for slot in 0..self.ranks[rank].slots.len() {
                self.resolve((rank, slot));
            }
        }
    }

    /// Each reference on the way is silenced as it is passed, so a circle ends where it closes.
    fn resolve(&mut self, mut place: RankPosition) {
        let mut passed = Vec::new();
        while let RankSlot::Reference(field) = self.ranks[place.0].slots[place.1] {
            self.ranks[place.0].slots[place.1] = RankSlot::Silent;
            passed.push((place, field));
            match self.target(field) {
                Some(next) => place = next,
                None => {
                    field.reject::<()>("reference to nowhere", "names no pipe");
                    return;
                }
            }
        }
        match self.ranks[place.0].slots[place.1].pipe() {
            Some(pipe) => {
                for ((rank, slot), _) in passed {
                    self.ranks[rank].slots[slot] = RankSlot::Borrowed(pipe);
                }
            }
            None => {
                if let Some((_, field)) = passed.iter().find(|(earlier, _)| *earlier == place) {
                    field.reject::<()>("circle of references", "leads round in a circle");
                }
            }
        }
    }

    fn target(&self, field: Field) -> Option<RankPosition> {
        let mut numbers = field.value.split(':').skip(1).map(|part| part.trim().parse::<usize>());
        let mut next = || numbers.next()?.ok();
        let manual = (*self.manual_ids.get(next()?)?)?;
        let stop = (*self.manuals[manual].stops.get(next()?.checked_sub(1)?)?)?;
        let (rank, slot) = (self.stops[stop].runs.first()?.rank, next()?.checked_sub(1)?);
        (slot < self.ranks[rank].slots.len()).then_some((rank, slot))
    }
}
