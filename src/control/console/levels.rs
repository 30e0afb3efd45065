//! The memory levels, each with all that the user stores on pistons. They count from 1.
//!
//! Only the names take a lock, and the audio thread has no use for those.

use std::collections::BTreeMap;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::Console;
use super::bank::Bank;
use super::scope::Scopes;
use crate::organ::ControlId;

pub(crate) const MEMORY_LEVELS: usize = 100;

/// A row for each piston.
pub(super) struct MemoryLevel {
    /// It is there from the start, since the audio thread may store on any level.
    pub registrations: Bank,
    pub scopes: Scopes,
    is_used: AtomicBool,
}

impl MemoryLevel {
    pub(super) fn store(&self, row: usize, is_on: impl Fn(ControlId) -> bool) {
        self.registrations.store(row, is_on);
        self.is_used.store(true, Relaxed);
    }

    pub(super) fn clear(&self, row: usize) {
        self.registrations.clear(row);
        self.scopes.set(row, None);
    }

    /// Whether anything was ever stored on it. If not, its rows need no look.
    pub(super) fn is_used(&self) -> bool {
        self.is_used.load(Relaxed)
    }
}

pub(super) struct MemoryLevels {
    all: Box<[MemoryLevel]>,
    present: AtomicUsize,
    names: Mutex<BTreeMap<usize, String>>,
}

impl MemoryLevels {
    pub(super) fn new(rows: usize, controls: usize) -> Self {
        let level = |_| MemoryLevel {
            registrations: Bank::new(rows, controls),
            scopes: Scopes::new(rows, controls),
            is_used: AtomicBool::new(false),
        };
        Self {
            all: (0..MEMORY_LEVELS).map(level).collect(),
            present: AtomicUsize::new(1),
            names: Mutex::default(),
        }
    }

    pub(super) fn get(&self, level: usize) -> Option<&MemoryLevel> {
        self.all.get(level.checked_sub(1)?)
    }

    pub(super) fn is_used(&self, level: usize) -> bool {
        self.get(level).is_some_and(MemoryLevel::is_used)
    }

    pub(super) fn is_set_on_any(&self, row: usize) -> bool {
        self.all.iter().any(|it| it.is_used() && it.registrations.is_set(row))
    }

    fn names(&self) -> MutexGuard<'_, BTreeMap<usize, String>> {
        self.names.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Console {
    pub(crate) const MEMORY_LEVELS: usize = MEMORY_LEVELS;

    /// The memory level that the pistons are on.
    pub(crate) fn level(&self) -> usize {
        self.levels.present.load(Relaxed)
    }

    /// It moves no stop. A level that does not exist changes nothing.
    pub(crate) fn set_level(&self, level: usize) {
        if self.levels.get(level).is_some() {
            self.levels.present.store(level, Relaxed);
            self.changes.note();
        }
    }

    pub(crate) fn level_name(&self, level: usize) -> String {
        self.levels.names().get(&level).cloned().unwrap_or_default()
    }

    pub(crate) fn name_level(&self, level: usize, name: &str) {
        if name.is_empty() {
            self.levels.names().remove(&level);
        } else if self.levels.get(level).is_some() {
            self.levels.names().insert(level, name.to_owned());
        }
        self.changes.note();
    }
}
