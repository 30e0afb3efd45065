//! A value that other threads replace as a whole, and that the audio thread reads without a lock.

use std::sync::{Arc, Mutex, PoisonError};

use crossbeam::atomic::AtomicCell;

pub(crate) struct Published<T> {
    /// The newest, and the older ones that the audio thread may still have. So it never holds the last reference.
    versions: Mutex<(Arc<T>, Vec<Arc<T>>)>,
    /// The newest, until the audio thread has taken it.
    arrival: AtomicCell<Option<Arc<T>>>,
    /// The audio thread's own.
    in_use: AtomicCell<Option<Arc<T>>>,
}

const _: () = assert!(AtomicCell::<Option<Arc<u8>>>::is_lock_free());

impl<T: Default> Default for Published<T> {
    fn default() -> Self {
        let first = Arc::<T>::default();
        let arrival = AtomicCell::new(Some(Arc::clone(&first)));
        Self { versions: Mutex::new((first, Vec::new())), arrival, in_use: AtomicCell::new(None) }
    }
}

impl<T: Clone> Published<T> {
    /// Like [`change`](Self::change), it is not for the audio thread.
    pub(crate) fn get(&self) -> Arc<T> {
        Arc::clone(&self.versions.lock().unwrap_or_else(PoisonError::into_inner).0)
    }

    pub(crate) fn change<R>(&self, change: impl FnOnce(&mut T) -> R) -> R {
        let (newest, older) = &mut *self.versions.lock().unwrap_or_else(PoisonError::into_inner);
        let mut value = T::clone(newest);
        let result = change(&mut value);
        older.push(std::mem::replace(newest, Arc::new(value)));
        self.arrival.store(Some(Arc::clone(newest)));
        older.retain(|it| Arc::strong_count(it) > 1);
        result
    }

    /// For one thread alone, which plays. The result must be dropped before this is.
    pub(crate) fn for_audio(&self) -> Option<Arc<T>> {
        let value = self.arrival.take().or(self.in_use.take());
        self.in_use.store(value.clone());
        value
    }
}
