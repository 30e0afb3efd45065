//! The chunks of one recording, and the rules by which threads share each of them.
//!
//! A slot's block is written only by the thread that has set `BUSY`, while `READY` is clear. `READY`
//! is cleared only while there is no pin. So whoever has a pin and has seen `READY` may read.
#![expect(unsafe_code)]

use std::cell::UnsafeCell;
use std::ops::Range;
use std::ptr::NonNull;
use std::sync::Arc;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, AtomicUsize};

use crate::sample::Pcm;
use crate::sample::pcm::stream::block::Words;
use crate::sample::pcm::stream::{ChunkMemory, ChunkOrigin, ChunkPool, Shape};

const READY: u32 = 1 << 31;
const BUSY: u32 = 1 << 30;
/// A request for it is on its way.
const ASKED: u32 = 1 << 29;
/// The last attempt to read it failed.
const FAILED: u32 = 1 << 28;
/// It is never evicted.
const KEPT: u32 = 1 << 27;
/// It stays kept under any budget.
const HEAD: u32 = 1 << 26;
/// It is in the pool's queue. This changes only under the queue's lock.
const QUEUED: u32 = 1 << 25;
const PINS: u32 = QUEUED - 1;

#[derive(Default)]
struct ChunkSlot {
    state: AtomicU32,
    /// The pool's tick when it was last wanted.
    wanted: AtomicU64,
    block: UnsafeCell<Option<ChunkMemory>>,
    /// Where its block has last been, which serves for a hint without a pin.
    address: AtomicUsize,
}

// SAFETY: the rules above order every access to the block.
unsafe impl Sync for ChunkSlot {}

pub(crate) struct Chunks {
    pub(in crate::sample) shape: Shape,
    pub(super) origin: Box<dyn ChunkOrigin>,
    pub(in crate::sample) pool: Arc<ChunkPool>,
    slots: Box<[ChunkSlot]>,
    is_all_kept: AtomicBool,
}

// A panic leaves each slot in a state that the rules allow.
impl std::panic::UnwindSafe for Chunks {}
impl std::panic::RefUnwindSafe for Chunks {}

impl Chunks {
    pub(in crate::sample) fn new(
        shape: Shape,
        origin: Box<dyn ChunkOrigin>,
        pool: &Arc<ChunkPool>,
    ) -> Self {
        let slots = (0..shape.chunks()).map(|_| ChunkSlot::default()).collect();
        Self { shape, origin, pool: Arc::clone(pool), slots, is_all_kept: AtomicBool::new(false) }
    }

    fn has(&self, index: usize, bits: u32) -> bool {
        self.slots.get(index).is_some_and(|slot| slot.state.load(Acquire) & bits != 0)
    }

    pub(in crate::sample) fn is_ready(&self, index: usize) -> bool {
        self.has(index, READY)
    }

    /// Starts to bring some frames of a chunk into the processor's cache.
    #[inline]
    pub(in crate::sample) fn prefetch(&self, index: usize, frames: Range<usize>) {
        if let Some(address @ 1..) = self.slots.get(index).map(|slot| slot.address.load(Relaxed)) {
            self.shape.prefetch(address, frames);
        }
    }

    /// Notes that a chunk is wanted, and says whether it is there.
    pub(in crate::sample) fn want(&self, index: usize) -> bool {
        self.slots[index].wanted.store(self.pool.tick(), Relaxed);
        self.is_ready(index)
    }

    /// Says whether a request must be sent for it. If none can be, [`Self::drop_request`] must follow.
    pub(super) fn begin_request(&self, index: usize) -> bool {
        !self.want(index) && self.slots[index].state.fetch_or(ASKED, AcqRel) & ASKED == 0
    }

    pub(super) fn drop_request(&self, index: usize) {
        self.slots[index].state.fetch_and(!ASKED, AcqRel);
    }

    pub(super) fn is_asked(&self, index: usize) -> bool {
        self.has(index, ASKED)
    }

    /// Whether it must have room even if the pool has none.
    pub(super) fn is_needed(&self, index: usize) -> bool {
        self.has(index, KEPT | PINS)
    }

    pub(super) fn is_kept(&self, index: usize) -> bool {
        self.has(index, KEPT)
    }

    pub(in crate::sample) fn is_all_kept(&self) -> bool {
        self.is_all_kept.load(Relaxed)
    }

    fn keep(&self, index: usize, bits: u32) {
        if self.slots[index].state.fetch_or(KEPT | bits, AcqRel) & KEPT == 0 {
            self.pool.kept.fetch_add(1, Relaxed);
        }
    }

    pub(in crate::sample) fn keep_head(&self, index: usize) {
        self.keep(index, HEAD);
    }

    pub(in crate::sample) fn keep_all(&self) {
        self.is_all_kept.store(true, Relaxed);
        for index in 0..self.slots.len() {
            self.keep(index, 0);
        }
    }

    pub(in crate::sample) fn keep_only_heads(self: &Arc<Self>) {
        self.is_all_kept.store(false, Relaxed);
        let let_go = |state| (state & (KEPT | HEAD) == KEPT).then_some(state & !KEPT);
        for (index, slot) in self.slots.iter().enumerate() {
            if slot.state.fetch_update(AcqRel, Acquire, let_go).is_ok() {
                self.pool.kept.fetch_sub(1, Relaxed);
                self.pool.queue.add(self, index);
            }
        }
    }

    pub(in crate::sample) fn kept(&self) -> usize {
        (0..self.slots.len()).filter(|&index| self.is_kept(index)).count()
    }

    pub(super) fn wanted(&self, index: usize) -> u64 {
        self.slots[index].wanted.load(Relaxed)
    }

    /// Says whether it belongs in the queue and was not there.
    pub(super) fn enter_queue(&self, index: usize) -> bool {
        let enter = |state| (state & (READY | KEPT | QUEUED) == READY).then_some(state | QUEUED);
        self.slots[index].state.fetch_update(AcqRel, Acquire, enter).is_ok()
    }

    pub(super) fn leave_queue(&self, index: usize) {
        self.slots[index].state.fetch_and(!QUEUED, AcqRel);
    }

    /// The words of a chunk, which stay until [`Self::unpin`]. A [`Pin`](crate::sample::pcm::stream::Pin) pairs the two.
    pub(in crate::sample) fn pin(
        self: &Arc<Self>,
        index: usize,
        deadline: Option<f32>,
    ) -> Option<NonNull<Words>> {
        let ChunkSlot { state, block, .. } = &self.slots[index];
        state.fetch_add(1, AcqRel);
        if let Some(seconds) = deadline.filter(|_| !self.is_ready(index)) {
            state.fetch_and(!FAILED, AcqRel);
            self.pool.requests.wait(self, index, seconds, || self.has(index, READY | FAILED));
        }
        // SAFETY: this thread has a pin, and has seen `READY`.
        let block = self.want(index).then(|| unsafe { &*block.get() }).and_then(Option::as_ref);
        if block.is_none() {
            self.unpin(index);
        }
        block.map(ChunkMemory::words)
    }

    pub(super) fn unpin(&self, index: usize) {
        self.slots[index].state.fetch_sub(1, Release);
    }

    /// Takes on the reading of a chunk, unless it is there or another thread has.
    pub(super) fn claim(self: &Arc<Self>, index: usize) -> Option<Claim<'_>> {
        let free = |state| (state & (READY | BUSY) == 0).then_some(state | BUSY);
        if self.slots[index].state.fetch_update(AcqRel, Acquire, free).is_err() {
            self.drop_request(index);
            return None;
        }
        Some(Claim(self, index))
    }

    /// Takes a chunk's block, and the chunk out of the queue, unless it is in use.
    pub(super) fn evict(&self, index: usize) -> Option<ChunkMemory> {
        let slot = &self.slots[index];
        let idle = |state| (state & (READY | BUSY | KEPT | PINS) == READY).then_some(BUSY);
        slot.state.fetch_update(AcqRel, Acquire, idle).ok()?;
        // SAFETY: this thread has set `BUSY` and cleared `READY`, and there was no pin.
        let block = unsafe { (*slot.block.get()).take() };
        slot.state.fetch_and(!BUSY, Release);
        block
    }

    /// Takes all chunks that are missing from the whole audio, as far as there is room. Those from
    /// `first` on come last, and so stay longest.
    pub(in crate::sample) fn offer(self: &Arc<Self>, whole: &Pcm, first: usize) {
        for index in (0..first).chain((first..self.slots.len()).rev()) {
            let Some((claim, mut block)) = self.claim(index).and_then(Claim::with_block) else {
                continue;
            };
            self.shape.pack(whole, index, &mut block);
            claim.fulfil(block);
        }
    }
}

impl Drop for Chunks {
    fn drop(&mut self) {
        self.pool.kept.fetch_sub(self.kept(), Relaxed);
        let blocks = self.slots.iter_mut().filter_map(|slot| slot.block.get_mut().take());
        for block in blocks {
            self.pool.free(block);
        }
        self.pool.note_gone();
    }
}

/// The right to put a block into one slot.
pub(super) struct Claim<'a>(&'a Arc<Chunks>, usize);

impl Claim<'_> {
    /// With a block to read into, if there is room. Whoever waits for the chunk is told if not.
    pub(super) fn with_block(self) -> Option<(Self, ChunkMemory)> {
        let is_needed = self.0.is_needed(self.1);
        let block = self.0.pool.take_block(is_needed);
        if is_needed && block.is_none() {
            self.fail();
            return None;
        }
        Some((self, block?))
    }

    pub(super) fn fulfil(self, block: ChunkMemory) {
        let (Self(chunks, index), slot) = (&self, &self.0.slots[self.1]);
        slot.address.store(block.words().addr().get(), Relaxed);
        // SAFETY: this thread has set `BUSY`, and `READY` is clear.
        unsafe { *slot.block.get() = Some(block) };
        chunks.want(*index);
        slot.state.fetch_and(!FAILED, Relaxed);
        slot.state.fetch_or(READY, Release);
        chunks.pool.advance();
        chunks.pool.queue.add(chunks, *index);
    }

    pub(super) fn fail(self) {
        self.0.slots[self.1].state.fetch_or(FAILED, Release);
    }
}

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        self.0.slots[self.1].state.fetch_and(!(BUSY | ASKED), AcqRel);
    }
}
