//! Locking that outlives a panic. It is not for the audio thread.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// Takes the lock even after a panic under it.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
