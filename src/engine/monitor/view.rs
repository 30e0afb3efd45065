//! The editor's end of the display: it lends out each frame and then returns it to the tap.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use super::link::{MonitorLink, Receiving};
use super::{AudioBlock, Frame, KeyUp, Pressures, Status};
use crate::engine::resident::Exclusive;
use crate::organ::PipeId;

/// Receives the spectra of the engine's output, its status and its key-ups.
pub struct View {
    link: Arc<MonitorLink>,
    queues: Exclusive<Receiving>,
    current: Option<Frame>,
}

impl View {
    pub(super) fn new(link: Arc<MonitorLink>, queues: Receiving) -> Self {
        Self { link, queues: Exclusive::new(queues), current: None }
    }

    /// Starts or stops the tap's work. Starting discards what is left from the time before.
    pub fn watch(&mut self, watching: bool) {
        if watching && !self.link.watching.load(Relaxed) {
            while self.next_frame().is_some() {}
            while self.next_status().is_some() {}
            while self.next_pressures().is_some() {}
            while self.next_key_up().is_some() {}
            for _ in self.audio() {}
            self.hold(None);
        }
        self.link.watching.store(watching, Relaxed);
    }

    /// Says whether the tap also sends the output itself while it is watched. At first it does not.
    pub fn want_audio(&mut self, is_wanted: bool) {
        self.link.wants_audio.store(is_wanted, Relaxed);
    }

    /// The blocks of output that are waiting, oldest first. It ends however fast more of them come.
    pub fn audio(&mut self) -> impl Iterator<Item = AudioBlock> {
        let queue = &mut self.queues.get().audio;
        (0..queue.slots()).map_while(move |_| queue.pop().ok())
    }

    /// The oldest frame that has not been seen yet.
    pub fn next_frame(&mut self) -> Option<&Frame> {
        let next = self.queues.get().filled.pop().ok()?;
        self.hold(Some(next));
        self.current()
    }

    /// The last frame that [`next_frame`](Self::next_frame) gave.
    pub fn current(&self) -> Option<&Frame> {
        self.current.as_ref()
    }

    /// The oldest status that has not been seen yet.
    pub fn next_status(&mut self) -> Option<Status> {
        self.queues.get().statuses.pop().ok()
    }

    /// The same for the wind.
    pub(crate) fn next_pressures(&mut self) -> Option<Pressures> {
        self.queues.get().pressures.pop().ok()
    }

    /// The oldest key-up that has not been seen yet. Of those that come together, the loudest
    /// comes last.
    pub fn next_key_up(&mut self) -> Option<KeyUp> {
        self.queues.get().key_ups.pop().ok()
    }

    /// The spectral key-ups since the organ was opened or reset, and those that were not corrected.
    pub(crate) fn corrections(&self) -> [u64; 2] {
        self.link.corrections.each_ref().map(|count| count.load(Relaxed))
    }

    /// The tails that have given way to the limit of voices since then.
    pub(crate) fn tails_taken(&self) -> u64 {
        self.link.losses[0].load(Relaxed)
    }

    /// The voices that the disk was too late for.
    pub(crate) fn late_voices(&self) -> u64 {
        self.link.losses[1].load(Relaxed)
    }

    /// Chooses the pipe whose playheads the status gives.
    pub fn follow(&mut self, pipe: Option<PipeId>) {
        self.link.follow(pipe);
    }

    fn hold(&mut self, frame: Option<Frame>) {
        if let Some(seen) = std::mem::replace(&mut self.current, frame) {
            drop(self.queues.get().spare.push(seen));
        }
    }
}

impl Drop for View {
    fn drop(&mut self) {
        self.watch(false);
    }
}
