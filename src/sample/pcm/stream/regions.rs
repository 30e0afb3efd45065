//! Large reservations, and which of their blocks are taken. It is not for the audio thread.
//!
//! Thousands of voices each read another block, far more pages than the processor can keep track of.
//! So blocks lie close together, where the system can map them with huge pages.

use std::collections::{BTreeMap, BTreeSet};

use super::pages::Reservation;
use crate::sample::headroom;

/// 85 ms of 24-bit stereo at 48 kHz.
pub(crate) const BLOCK_BYTES: usize = 24_576;
/// 96 MiB, which is a whole number of huge pages. 61 GB take 606 mappings.
const MOST_BLOCKS: usize = 4096;
/// Under a cap on memory regions are smaller, down to this.
const LEAST_BLOCKS: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
enum SlabState {
    Taken,
    /// Free, but still in memory.
    Spare,
    /// Free, and the system has its pages.
    Absent,
}

struct Region {
    pages: Reservation,
    places: Vec<SlabState>,
    taken: usize,
    /// No place before this one is free.
    first_free: usize,
}

pub(super) struct Regions {
    /// By their first address.
    all: BTreeMap<usize, Region>,
    /// Those that have a free place, and those that may have a spare one.
    open: BTreeSet<usize>,
    untrimmed: BTreeSet<usize>,
}

impl Region {
    /// It leaves the process at least `leave_bytes`, and most of what is there beyond them.
    fn reserve(leave_bytes: u64) -> Option<Self> {
        let spare = headroom::spare_bytes().unwrap_or(u64::MAX).saturating_sub(leave_bytes);
        let most = (spare / 4 / BLOCK_BYTES as u64).min(MOST_BLOCKS as u64) as usize;
        let halves = std::iter::successors(Some(most), |blocks| Some(blocks / 2));
        halves.take_while(|&blocks| blocks >= LEAST_BLOCKS).find_map(|blocks| {
            let pages = Reservation::reserve(blocks * BLOCK_BYTES)?;
            Some(Self { pages, places: vec![SlabState::Absent; blocks], taken: 0, first_free: 0 })
        })
    }

    fn take(&mut self) -> Option<usize> {
        let index =
            (self.first_free..self.places.len()).find(|&it| self.places[it] != SlabState::Taken)?;
        let address = self.pages.start() + index * BLOCK_BYTES;
        if self.places[index] == SlabState::Absent
            && !self.pages.commit(address..address + BLOCK_BYTES)
        {
            return None;
        }
        (self.places[index], self.first_free) = (SlabState::Taken, index + 1);
        self.taken += 1;
        Some(address)
    }

    #[expect(unsafe_code)]
    fn trim(&mut self) {
        // Linux would fill the holes again, to make huge pages.
        self.pages.prefer_huge(false);
        let mut address = self.pages.start();
        for run in
            self.places.chunk_by_mut(|a, b| (*a == SlabState::Taken) == (*b == SlabState::Taken))
        {
            let end = address + run.len() * BLOCK_BYTES;
            if run.contains(&SlabState::Spare) {
                // SAFETY: no block is there, and an absent place is committed before it is taken.
                unsafe { self.pages.discard(address..end) };
                run.fill(SlabState::Absent);
            }
            address = end;
        }
    }
}

impl Regions {
    pub(super) const fn new() -> Self {
        Self { all: BTreeMap::new(), open: BTreeSet::new(), untrimmed: BTreeSet::new() }
    }

    /// The address of a block, unless that takes a new region and would not leave so many bytes.
    pub(super) fn take(&mut self, leave_bytes: u64) -> Option<usize> {
        if self.open.is_empty() {
            let region = Region::reserve(leave_bytes)?;
            // A small pool gains nothing from huge pages, and would be rounded up to them.
            region.pages.prefer_huge(!self.all.is_empty());
            self.open.insert(region.pages.start());
            self.all.insert(region.pages.start(), region);
        }
        let start = *self.open.last()?;
        let region = self.all.get_mut(&start)?;
        let address = region.take()?;
        if region.taken == region.places.len() {
            region.pages.prefer_huge(true);
            self.open.remove(&start);
            self.untrimmed.remove(&start);
        }
        Some(address)
    }

    /// Frees a block that was taken. A region goes with its last.
    pub(super) fn free(&mut self, address: usize) {
        let Some((&start, region)) = self.all.range_mut(..=address).next_back() else { return };
        let index = (address - start) / BLOCK_BYTES;
        (region.places[index], region.first_free) =
            (SlabState::Spare, region.first_free.min(index));
        region.taken -= 1;
        if region.taken == 0 {
            self.all.remove(&start);
            self.open.remove(&start);
            self.untrimmed.remove(&start);
        } else {
            self.open.insert(start);
            self.untrimmed.insert(start);
        }
    }

    /// The regions that may have memory to give back.
    pub(super) fn take_untrimmed(&mut self) -> BTreeSet<usize> {
        std::mem::take(&mut self.untrimmed)
    }

    /// Gives the system the pages of one region's free blocks.
    pub(super) fn trim(&mut self, start: usize) {
        if let Some(region) = self.all.get_mut(&start) {
            region.trim();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_fill_few_regions_without_a_gap_and_each_goes_with_its_last_block() {
        let mut regions = Regions::new();
        let taken: Vec<_> = (0..2 * MOST_BLOCKS + 1).map(|_| regions.take(0).unwrap()).collect();
        assert_eq!(regions.all.len(), 3);
        assert!(taken[..MOST_BLOCKS].windows(2).all(|it| it[1] - it[0] == BLOCK_BYTES));
        for &address in &taken[1..] {
            regions.free(address);
        }
        assert_eq!((regions.all.len(), regions.take(0)), (1, Some(taken[1])));
    }

    #[test]
    fn a_region_that_the_system_refuses_is_no_block_and_no_abort() {
        assert!(Reservation::reserve(usize::MAX / 4).is_none());
        assert_eq!(Regions::new().take(u64::MAX), None);
    }
}
