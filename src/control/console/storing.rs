//! What the user stores on pistons, on which level and with which scope.

use std::sync::atomic::Ordering::Relaxed;

use super::Console;
use super::combinations::{Button, Piston, USER_COMBINATIONS};
use super::levels::MemoryLevel;
use super::scope::Scope;
use crate::organ::{ControlId, Table};

impl Console {
    /// Whether the user may store on a piston.
    pub(crate) fn can_store(&self, piston: impl Into<Piston>) -> bool {
        self.row(piston.into()).is_some()
    }

    fn place(&self, level: usize, piston: Piston) -> Option<(&MemoryLevel, usize)> {
        self.levels.get(level).zip(self.row(piston))
    }

    /// Whether any level has something on a piston.
    pub(crate) fn is_stored_on_any_level(&self, piston: Piston) -> bool {
        self.row(piston).is_some_and(|row| self.levels.is_set_on_any(row))
    }

    /// The registration that the user has stored on a piston. It allocates.
    pub(crate) fn stored(&self, piston: impl Into<Piston>) -> Option<Table<ControlId, bool>> {
        self.stored_on(self.level(), piston.into())
    }

    pub(super) fn stored_on(&self, level: usize, piston: Piston) -> Option<Table<ControlId, bool>> {
        let (level, row) = self.filled(level, piston)?;
        Some(level.registrations.states(row).map(|(_, on)| on).collect())
    }

    /// Stores a registration on a piston that is not protected, which keeps its scope. `None` takes both off.
    pub(crate) fn store(
        &self,
        piston: impl Into<Piston>,
        registration: Option<&Table<ControlId, bool>>,
    ) {
        let (level, piston) = (self.level(), piston.into());
        self.put(level, piston, registration, self.scope_on(level, piston).as_ref());
    }

    pub(super) fn put(
        &self,
        level: usize,
        piston: Piston,
        registration: Option<&Table<ControlId, bool>>,
        scope: Option<&Scope>,
    ) {
        let Some((level, row)) = self.place(level, piston) else { return };
        match registration {
            Some(table) => {
                level.scopes.set(row, scope);
                level.store(row, |id| table.get(id) == Some(&true));
            }
            None => level.clear(row),
        }
        self.changes.note();
    }

    /// Stores some controls' states, and those controls are the piston's scope. `None` empties it.
    pub(crate) fn store_on_level(
        &self,
        level: usize,
        piston: impl Into<Piston>,
        states: Option<&[(ControlId, bool)]>,
    ) {
        let piston = piston.into();
        let (registration, scope) = states.map(|it| self.with_scope(it)).unzip();
        let scope = scope.filter(|it| self.is_narrower(self.manual_of(piston), it));
        self.put(level, piston, registration.as_ref(), scope.as_ref());
    }

    /// Stores the registration as it stands, and keeps the scope. It does not allocate.
    pub(crate) fn store_present(&self, piston: Piston) {
        if let Some((level, row)) = self.place(self.level(), piston) {
            level.store(row, |id| self.is_drawn(id));
            self.changes.note();
        }
        self.end_single_setting();
    }

    /// Holds Set down for one piston, as a pointer cannot.
    pub(crate) fn begin_single_setting(&self) {
        self.set_setting(true);
        self.is_setting_once.store(true, Relaxed);
    }

    /// A Set that a real console holds stays down.
    pub(crate) fn end_single_setting(&self) {
        if self.is_setting_once.load(Relaxed) {
            self.set_setting(false);
        }
    }

    /// It allocates.
    pub(crate) fn scope(&self, piston: Piston) -> Option<Scope> {
        self.scope_on(self.level(), piston)
    }

    pub(super) fn scope_on(&self, level: usize, piston: Piston) -> Option<Scope> {
        self.filled(level, piston).and_then(|(level, row)| level.scopes.get(row))
    }

    /// A piston that the user has not stored on takes what the set gave it, and the rest as it is drawn.
    pub(crate) fn set_scope(&self, piston: Piston, scope: &Scope) {
        let registration = self.stored(piston).unwrap_or_else(|| {
            let mut states = self.states();
            for (id, on) in self.moves(piston) {
                states[id] = on;
            }
            states
        });
        let scope = Some(scope).filter(|it| self.is_narrower(self.manual_of(piston), it));
        self.put(self.level(), piston, Some(&registration), scope);
    }

    /// Whether one of the user's combinations has been set, on the present memory level.
    pub fn has_combination(&self, slot: usize) -> bool {
        slot < USER_COMBINATIONS && self.filled(self.level(), Button::User(slot).into()).is_some()
    }

    /// Whether one of the user's combinations is set, and is the registration now.
    pub fn is_at_combination(&self, slot: usize) -> bool {
        self.has_combination(slot)
            && self.moves(Button::User(slot)).all(|(id, on)| self.is_drawn(id) == on)
    }

    /// Sets one of the user's combinations to the registration.
    pub fn store_combination(&self, slot: usize) {
        self.set_combination(slot, Some(&self.states()));
    }

    /// Sets one of the user's combinations, or with `None` empties it.
    pub fn set_combination(&self, slot: usize, registration: Option<&Table<ControlId, bool>>) {
        if slot < USER_COMBINATIONS {
            self.store(Button::User(slot), registration);
        }
    }
}
