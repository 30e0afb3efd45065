//! Scopes: the controls that a piston or a step moves, where that is not all that it could.

use std::sync::OnceLock;

use super::bank::Bank;
use crate::organ::{ControlId, Table};

/// Whether each control is in a scope.
pub(crate) type Scope = Table<ControlId, bool>;

/// A scope or none for each row of a [`Bank`]. They take no memory until there is one.
pub(super) struct Scopes {
    bank: OnceLock<Bank>,
    rows: usize,
    controls: usize,
}

impl Scopes {
    pub(super) fn new(rows: usize, controls: usize) -> Self {
        Self { bank: OnceLock::new(), rows, controls }
    }

    fn holding(&self, row: usize) -> Option<&Bank> {
        self.bank.get().filter(|bank| bank.is_set(row))
    }

    /// A row without a scope lets every control move.
    pub(super) fn admits(&self, row: usize, id: ControlId) -> bool {
        self.holding(row).is_none_or(|bank| bank.has(row, id))
    }

    /// It allocates.
    pub(super) fn get(&self, row: usize) -> Option<Scope> {
        Some(self.holding(row)?.states(row).map(|(_, is_in)| is_in).collect())
    }

    /// Only `None` is for the audio thread.
    pub(super) fn set(&self, row: usize, scope: Option<&Scope>) {
        if let Some(scope) = scope {
            let bank = self.bank.get_or_init(|| Bank::new(self.rows, self.controls));
            bank.store(row, |id| scope.get(id) == Some(&true));
        } else if let Some(bank) = self.bank.get() {
            bank.clear(row);
        }
    }
}
