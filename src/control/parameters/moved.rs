//! Whether the host has moved a parameter that works the console.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::{AcqRel, Relaxed, Release};

use crate::control::changes::Changes;

/// Whether a parameter has changed since the console last followed it.
#[derive(Clone, Default)]
pub(in crate::control) struct Moved(Arc<ChangeFlags>);

#[derive(Default)]
struct ChangeFlags {
    has_changed: AtomicBool,
    is_held: AtomicBool,
}

impl Moved {
    pub(in crate::control) fn listener<T>(
        &self,
        changes: &Changes,
    ) -> Arc<dyn Fn(T) + Send + Sync> {
        let (moved, changes) = (self.clone(), changes.clone());
        Arc::new(move |_| {
            if !moved.is_held() {
                moved.0.has_changed.store(true, Release);
            }
            changes.note();
        })
    }

    pub(in crate::control) fn take(&self) -> bool {
        self.0.has_changed.load(Relaxed) && self.0.has_changed.swap(false, AcqRel)
    }

    /// While the editor holds a parameter, the host only echoes it, a little late, and is ignored.
    /// Says whether it was held before.
    pub(in crate::control) fn hold(&self, is_held: bool) -> bool {
        self.0.is_held.swap(is_held, Relaxed)
    }

    pub(in crate::control) fn is_held(&self) -> bool {
        self.0.is_held.load(Relaxed)
    }
}
