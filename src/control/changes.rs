//! The count by which each thread sees that another has changed something.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::{AcqRel, Acquire};

/// Counts the changes to anything that the editor shows or the engine follows.
#[derive(Debug, Clone, Default)]
pub(super) struct Changes(Arc<AtomicU64>);

impl Changes {
    /// Call it after the change, so that whoever sees the new count sees the change too.
    pub(super) fn note(&self) {
        self.0.fetch_add(1, AcqRel);
    }

    pub(super) fn count(&self) -> u64 {
        self.0.load(Acquire)
    }

    /// A callback for a parameter.
    pub(super) fn listener<T>(&self) -> Arc<dyn Fn(T) + Send + Sync> {
        let changes = self.clone();
        Arc::new(move |_| changes.note())
    }
}
