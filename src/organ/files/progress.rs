//! How the caller of a load watches it and stops it.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use super::error::Cause;

/// How far one load has come. Any thread may watch it or call it off.
#[derive(Debug, Default)]
pub struct Progress {
    done: AtomicU64,
    total: AtomicU64,
    cancelled: AtomicBool,
}

impl Progress {
    /// From 0 to 1, which it reaches when the organ is ready.
    pub fn fraction(&self) -> f32 {
        (self.done.load(Relaxed) as f32 / self.total.load(Relaxed).max(1) as f32).min(1.0)
    }

    /// Makes the load end soon, with an error that [`is_cancelled`](crate::organ::LoadError::is_cancelled).
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    pub(in crate::organ) fn check(&self) -> Result<(), Cause> {
        if self.cancelled.load(Relaxed) { Err(Cause::Cancelled) } else { Ok(()) }
    }

    /// Shares out what is left of the way over this much work.
    pub(in crate::organ) fn start(&self, work: u64) {
        let fraction = f64::from(self.fraction().min(0.9));
        let done = (work as f64 * fraction / (1.0 - fraction)) as u64;
        self.done.store(done.min(self.done.load(Relaxed)), Relaxed);
        self.total.store(done + work, Relaxed);
        self.done.store(done, Relaxed);
    }

    pub(in crate::organ) fn advance(&self, work: u64) {
        self.done.fetch_add(work, Relaxed);
    }

    pub(in crate::organ) fn finish(&self) {
        self.done.store(self.total.load(Relaxed).max(1), Relaxed);
    }
}
