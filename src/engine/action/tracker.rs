//! Holds back the valves of pipes whose action takes time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::linkage::Valve;
use crate::engine::resident;
use crate::organ::{Definition, PipeId, Table};

pub(in crate::engine) struct Tracker {
    /// By the frame that they are due, then in the order that they came.
    waiting: BinaryHeap<Reverse<(u64, u64, PipeId, Valve)>>,
    count: u64,
    /// For each pipe, the last count that is void. The first that waits never is.
    cancelled: Table<PipeId, u64>,
}

impl Tracker {
    pub(in crate::engine) fn new(organ: &Definition) -> Self {
        let delayed = organ.pipes.iter().filter(|pipe| pipe.delay_ms > 0.0).count();
        let waiting = resident::room(4 * delayed + 1024).into();
        Self { waiting, count: 1, cancelled: organ.pipes.map(|_| 1) }
    }

    /// Queues a movement. With no room left, the earliest one is returned to be made now: early,
    /// but still in order, so that no pipe hangs.
    pub(in crate::engine) fn delay(
        &mut self,
        due: u64,
        pipe: PipeId,
        valve: Valve,
    ) -> Option<(PipeId, Valve)> {
        let is_full = self.waiting.len() == self.waiting.capacity();
        let early = if is_full { self.take_due(u64::MAX) } else { None };
        self.count += 1;
        self.waiting.push(Reverse((due, self.count, pipe, valve)));
        early
    }

    pub(in crate::engine) fn next_due(&self) -> Option<u64> {
        self.waiting.peek().map(|Reverse((due, ..))| *due)
    }

    pub(in crate::engine) fn take_due(&mut self, now: u64) -> Option<(PipeId, Valve)> {
        self.next_due().filter(|&due| due <= now)?;
        let Reverse((_, _, pipe, valve)) = self.waiting.pop()?;
        self.drop_void();
        Some((pipe, valve))
    }

    /// Forgets what waits for one pipe.
    pub(in crate::engine) fn cancel(&mut self, pipe: PipeId) {
        self.cancelled[pipe] = self.count;
        self.drop_void();
    }

    fn drop_void(&mut self) {
        while self
            .waiting
            .peek()
            .is_some_and(|&Reverse((_, count, pipe, _))| count <= self.cancelled[pipe])
        {
            self.waiting.pop();
        }
    }

    pub(in crate::engine) fn clear(&mut self) {
        self.waiting.clear();
    }
}
