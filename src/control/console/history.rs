//! The registrations before this one, so that a change can be undone.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use super::Console;
use super::bank::Bank;

/// One more than the changes that can be undone.
const ROWS: usize = 65;

pub(super) struct RegistrationHistory {
    /// A ring, which is empty where it begins.
    bank: Bank,
    next: AtomicUsize,
}

impl RegistrationHistory {
    pub(super) fn new(controls: usize) -> Self {
        Self { bank: Bank::new(ROWS, controls), next: AtomicUsize::new(0) }
    }

    fn last(&self) -> usize {
        (self.next.load(Relaxed) + ROWS - 1) % ROWS
    }

    pub(super) fn clear(&self) {
        self.bank.clear(self.last());
    }
}

impl Console {
    /// Call it before the registration changes.
    pub(super) fn remember(&self) {
        let RegistrationHistory { bank, next } = &self.history;
        let row = next.load(Relaxed);
        bank.store(row, |id| self.is_drawn(id));
        bank.clear((row + 1) % ROWS);
        next.store((row + 1) % ROWS, Relaxed);
    }

    pub(crate) fn can_undo(&self) -> bool {
        self.history.bank.is_set(self.history.last())
    }

    pub(super) fn undo(&self) {
        let (RegistrationHistory { bank, next }, row) = (&self.history, self.history.last());
        if bank.is_set(row) {
            for (id, on) in bank.states(row) {
                self.drawn[id].store(on, Relaxed);
            }
            bank.clear(row);
            next.store(row, Relaxed);
            self.changes.note();
        }
    }
}
