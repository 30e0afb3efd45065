//! The buttons that change the registration, and what the user stores on them.
//!
//! Like the rest of the [`Console`] it is all atomics, and pressing a button allocates nothing.

use super::Console;
use crate::organ::{CombinationId, ControlId, Definition, Id, ManualId, Table};

/// How many combinations the user can set.
pub const USER_COMBINATIONS: usize = 12;
/// And how many for each manual alone.
pub(crate) const USER_DIVISIONALS: usize = 4;

/// Something that changes the registration when it is pressed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Button {
    /// One of the user's combinations, counted from 0. It does nothing until it is set.
    User(usize),
    /// General cancel.
    Cancel,
    /// One of the set's own generals and divisionals.
    Piston(CombinationId),
}

/// Any button, those that [`Button`] has no room for included.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Piston {
    Button(Button),
    /// One of the user's for a manual.
    Divisional(ManualId, usize),
    /// One of the set's that turn a control over.
    Reversible(usize),
    Undo,
    /// The sequencer's.
    Previous,
    Next,
    Insert,
    Delete,
    /// To the memory level before, and to the next.
    LevelDown,
    LevelUp,
}

impl From<Button> for Piston {
    fn from(button: Button) -> Self {
        Self::Button(button)
    }
}

/// The rows of the bank of an organ's combinations.
pub(super) fn rows(organ: &Definition) -> usize {
    USER_COMBINATIONS + organ.combinations.len() + USER_DIVISIONALS * organ.manuals.len()
}

impl Console {
    /// `None` for one that takes no registration, or is protected.
    fn row(&self, piston: Piston) -> Option<usize> {
        let organ = self.definition();
        match piston {
            Piston::Button(Button::User(slot @ ..USER_COMBINATIONS)) => Some(slot),
            Piston::Button(Button::Piston(id)) => (!self.layout().pistons.get(id)?.is_protected)
                .then_some(USER_COMBINATIONS + id.index()),
            Piston::Divisional(manual, slot @ ..USER_DIVISIONALS) => {
                organ.manuals.get(manual).map(|_| {
                    USER_COMBINATIONS
                        + organ.combinations.len()
                        + USER_DIVISIONALS * manual.index()
                        + slot
                })
            }
            _ => None,
        }
    }

    fn manual_of(&self, piston: Piston) -> Option<ManualId> {
        match piston {
            Piston::Button(Button::Piston(id)) => self.definition().combinations.get(id)?.manual,
            Piston::Divisional(manual, _) => Some(manual),
            _ => None,
        }
    }

    /// Whether a combination of a manual, or else a general one, sets a control.
    pub(super) fn takes_in(&self, manual: Option<ManualId>, id: ControlId) -> bool {
        match manual {
            None => self.layout().controls[id].in_generals,
            own => {
                self.layout().controls[id].in_divisionals
                    && self.definition().controls[id].manual == own
            }
        }
    }

    /// The states that pressing a piston gives: what the user has stored, or else the set's.
    pub(crate) fn moves(
        &self,
        piston: impl Into<Piston>,
    ) -> impl Iterator<Item = (ControlId, bool)> {
        let (organ, piston) = (self.definition(), piston.into());
        let (row, manual) =
            (self.row(piston).filter(|&row| self.combinations.is_set(row)), self.manual_of(piston));
        let users = row.into_iter().flat_map(|row| self.combinations.states(row));
        let (sets, cancel, turned) = match piston {
            Piston::Button(Button::Piston(id)) if row.is_none() => {
                (Some(organ.piston(id)), None, None)
            }
            Piston::Button(Button::Cancel) => (None, Some(organ.cancel()), None),
            Piston::Reversible(index) => (None, None, self.layout().reversibles.get(index)),
            _ => (None, None, None),
        };
        (users.filter(move |&(id, _)| self.takes_in(manual, id)))
            .chain(sets.into_iter().flatten())
            .chain(cancel.into_iter().flatten())
            .chain(turned.map(|&(_, id)| (id, !self.is_drawn(id))))
    }

    /// The divisionals of the same number on the manuals that divisional couplers join to its own.
    fn coupled(&self, piston: Piston) -> impl Iterator<Item = Piston> {
        let (organ, own) = (self.definition(), self.manual_of(piston));
        let couplers =
            self.layout().divisional_couplers.iter().zip(&self.additions.divisional_couplers);
        let manuals =
            couplers.filter(|(_, id)| self.is_drawn(**id)).flat_map(move |(coupler, _)| {
                let place = coupler.manuals.iter().position(|&it| Some(it) == own);
                let first = place
                    .map_or(coupler.manuals.len(), |it| if coupler.is_two_way { 0 } else { it });
                coupler.manuals[first..].iter().copied().filter(move |&it| Some(it) != own)
            });
        let row = move |manual| {
            organ.combinations.ids().filter(move |&it| organ.combinations[it].manual == manual)
        };
        manuals.filter_map(move |manual| match piston {
            Piston::Button(Button::Piston(id)) => Some(
                Button::Piston(row(Some(manual)).nth(row(own).position(|it| it == id)?)?).into(),
            ),
            Piston::Divisional(_, slot) => Some(Piston::Divisional(manual, slot)),
            _ => None,
        })
    }

    pub(in crate::control) fn press(&self, piston: impl Into<Piston>) {
        match piston.into() {
            Piston::Undo => self.undo(),
            Piston::Previous => self.go_to(self.step().saturating_sub(1).max(1)),
            Piston::Next => self.go_to(self.step() + 1),
            Piston::Insert => self.insert_step(),
            Piston::Delete => self.delete_step(),
            piston => self.draw(
                [piston].into_iter().chain(self.coupled(piston)).flat_map(|it| self.moves(it)),
            ),
        }
    }

    /// Whether the user may store on a piston.
    pub(crate) fn can_store(&self, piston: impl Into<Piston>) -> bool {
        self.row(piston.into()).is_some()
    }

    /// The registration that the user has stored on a piston. It allocates.
    pub(crate) fn stored(&self, piston: impl Into<Piston>) -> Option<Table<ControlId, bool>> {
        let row = self.row(piston.into()).filter(|&row| self.combinations.is_set(row))?;
        Some(self.combinations.states(row).map(|(_, on)| on).collect())
    }

    /// Stores a registration on a piston that is not protected, or with `None` takes it off.
    pub(crate) fn store(
        &self,
        piston: impl Into<Piston>,
        registration: Option<&Table<ControlId, bool>>,
    ) {
        match (self.row(piston.into()), registration) {
            (Some(row), Some(table)) => {
                self.combinations.store(row, |id| table.get(id) == Some(&true))
            }
            (Some(row), None) => self.combinations.clear(row),
            (None, _) => return,
        }
        self.changes.note();
    }

    /// Stores the registration as it stands. It does not allocate.
    pub(crate) fn store_present(&self, piston: Piston) {
        if let Some(row) = self.row(piston) {
            self.combinations.store(row, |id| self.is_drawn(id));
            self.changes.note();
        }
    }

    /// Whether one of the user's combinations has been set.
    pub fn has_combination(&self, slot: usize) -> bool {
        slot < USER_COMBINATIONS && self.combinations.is_set(slot)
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
        self.store(Button::User(slot), registration);
    }
}
