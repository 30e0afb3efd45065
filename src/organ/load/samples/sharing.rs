//! Lets the plugin instances of one process share what they load. It keeps nothing alive itself.

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::{Arc, Mutex, Weak};

use crate::sample::stream::lock;

/// A value while someone holds it, and what was noted when it was made. A panic while making one
/// leaves it as it was.
type RegistrySlot<V, N> = Arc<Mutex<(Weak<V>, N)>>;

pub(in crate::organ::load) struct WeakRegistry<K, V, N = ()>(Mutex<Slots<K, V, N>>);

struct Slots<K, V, N> {
    by_key: Option<HashMap<K, RegistrySlot<V, N>>>,
    /// At this size, the slots of values that are gone are cleared out.
    sweep_at: usize,
}

impl<K: Hash + Eq, V, N: Clone + Default> WeakRegistry<K, V, N> {
    pub(in crate::organ::load) const fn new() -> Self {
        Self(Mutex::new(Slots { by_key: None, sweep_at: 0 }))
    }

    fn slot(&self, key: K) -> RegistrySlot<V, N> {
        let Slots { by_key, sweep_at } = &mut *lock(&self.0);
        let by_key = by_key.get_or_insert_default();
        if by_key.len() >= *sweep_at {
            by_key.retain(|_, slot| Arc::strong_count(slot) > 1 || lock(slot).0.strong_count() > 0);
            *sweep_at = 2 * by_key.len() + 64;
        }
        by_key.entry(key).or_default().clone()
    }

    /// The value, if someone holds it.
    pub(in crate::organ::load) fn get(&self, key: K) -> Option<(Arc<V>, N)> {
        let slot = self.slot(key);
        let (value, notes) = &*lock(&slot);
        Some((value.upgrade()?, notes.clone()))
    }

    /// The value, made now if nobody holds it. Whoever asks meanwhile waits, and gets the same.
    pub(in crate::organ::load) fn get_or_make<E>(
        &self,
        key: K,
        make: impl FnOnce() -> Result<(V, N), E>,
    ) -> Result<(Arc<V>, N), E> {
        let slot = self.slot(key);
        let mut held = lock(&slot);
        if let Some(value) = held.0.upgrade() {
            return Ok((value, held.1.clone()));
        }
        let (value, notes) = make()?;
        let value = Arc::new(value);
        *held = (Arc::downgrade(&value), notes.clone());
        Ok((value, notes))
    }
}
