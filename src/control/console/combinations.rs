//! The buttons that change the registration, and what pressing them does.
//!
//! Like the rest of the [`Console`] it is all atomics, and pressing a button allocates nothing.

use std::sync::atomic::Ordering::Relaxed;

use super::Console;
use super::levels::MemoryLevel;
use super::scope::Scope;
use crate::organ::{CombinationId, ControlId, Definition, Id, ManualId, Table};

/// How many combinations the user can set.
pub const USER_COMBINATIONS: usize = 12;
/// And how many for each manual alone.
pub(crate) const USER_DIVISIONALS: usize = 4;
/// A memory level has room for more of both than the editor shows unasked: a whole bank of GrandOrgue's.
pub(crate) const MOST_GENERALS: usize = 50;
pub(crate) const MOST_DIVISIONALS: usize = 10;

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

impl Piston {
    /// A number of its own for each that moves stops by itself, and 0 for the others.
    fn code(self) -> u32 {
        let (kind, number) = match self {
            Self::Button(Button::User(slot)) => (1, slot),
            Self::Button(Button::Cancel) => (2, 0),
            Self::Button(Button::Piston(id)) => (3, id.index()),
            Self::Divisional(manual, slot) => (4, manual.index() << 8 | slot),
            Self::Reversible(index) => (5, index),
            Self::Undo => (6, 0),
            _ => (0, 0),
        };
        (number as u32) << 3 | kind
    }
}

/// The rows of a memory level.
pub(super) fn rows(organ: &Definition) -> usize {
    MOST_GENERALS + organ.combinations.len() + MOST_DIVISIONALS * organ.manuals.len()
}

impl Console {
    /// `None` for one that takes no registration, or is protected.
    pub(super) fn row(&self, piston: Piston) -> Option<usize> {
        let organ = self.definition();
        match piston {
            Piston::Button(Button::User(slot @ ..MOST_GENERALS)) => Some(slot),
            Piston::Button(Button::Piston(id)) => {
                (!self.layout().pistons.get(id)?.is_protected).then_some(MOST_GENERALS + id.index())
            }
            Piston::Divisional(manual, slot @ ..MOST_DIVISIONALS) => {
                let first = MOST_GENERALS + organ.combinations.len();
                organ.manuals.get(manual).map(|_| first + MOST_DIVISIONALS * manual.index() + slot)
            }
            _ => None,
        }
    }

    /// The level and the row of a piston, if the user has stored on it there.
    pub(super) fn filled(&self, level: usize, piston: Piston) -> Option<(&MemoryLevel, usize)> {
        let (level, row) = (self.levels.get(level)?, self.row(piston)?);
        level.registrations.is_set(row).then_some((level, row))
    }

    /// The user's generals and divisionals after those that every console shows.
    pub(crate) fn further_pistons(&self) -> impl Iterator<Item = Piston> {
        let own = |manual| {
            (USER_DIVISIONALS..MOST_DIVISIONALS).map(move |slot| Piston::Divisional(manual, slot))
        };
        let generals = (USER_COMBINATIONS..MOST_GENERALS).map(|slot| Button::User(slot).into());
        generals.chain(self.definition().manuals.ids().flat_map(own))
    }

    /// The manual of a divisional.
    pub(crate) fn manual_of(&self, piston: Piston) -> Option<ManualId> {
        match piston {
            Piston::Button(Button::Piston(id)) => self.definition().combinations.get(id)?.manual,
            Piston::Divisional(manual, _) => Some(manual),
            _ => None,
        }
    }

    /// Whether a combination of a manual, or else a general one, sets a control.
    pub(crate) fn takes_in(&self, manual: Option<ManualId>, id: ControlId) -> bool {
        match manual {
            None => self.layout().controls[id].in_generals,
            own => {
                self.layout().controls[id].in_divisionals
                    && self.definition().controls[id].manual == own
            }
        }
    }

    /// Whether a scope leaves out anything that such a combination sets.
    pub(super) fn is_narrower(&self, manual: Option<ManualId>, scope: &Scope) -> bool {
        self.drawn.ids().any(|id| self.takes_in(manual, id) && scope.get(id) != Some(&true))
    }

    /// A list of states as a registration, and the scope of the controls in it.
    pub(super) fn with_scope(
        &self,
        states: &[(ControlId, bool)],
    ) -> (Table<ControlId, bool>, Scope) {
        let (mut registration, mut scope) = (self.drawn.map(|_| false), self.drawn.map(|_| false));
        for &(id, on) in states.iter().filter(|(id, _)| self.drawn.get(*id).is_some()) {
            (registration[id], scope[id]) = (on, true);
        }
        (registration, scope)
    }

    /// The states that pressing a piston gives: what the user has stored, or else the set's.
    pub(crate) fn moves(
        &self,
        piston: impl Into<Piston>,
    ) -> impl Iterator<Item = (ControlId, bool)> {
        let (organ, piston) = (self.definition(), piston.into());
        let (row, manual) = (self.filled(self.level(), piston), self.manual_of(piston));
        let users = row.into_iter().flat_map(|(level, row)| {
            level.registrations.states(row).filter(move |&(id, _)| level.scopes.admits(row, id))
        });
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

    /// How often a piston has been pressed, from anywhere, and which of these was the last.
    pub(crate) fn last_press(&self, among: &[Piston]) -> (u32, Option<Piston>) {
        let presses = self.presses.load(Relaxed);
        let is_last = |piston: &Piston| piston.code() != 0 && piston.code() == presses as u32;
        ((presses >> 32) as u32, among.iter().copied().find(is_last))
    }

    fn note_press(&self, piston: Piston) {
        if piston.code() != 0 {
            let count = (self.presses.load(Relaxed) >> 32) + 1;
            self.presses.store(count << 32 | u64::from(piston.code()), Relaxed);
            self.changes.note();
        }
    }

    pub(in crate::control) fn press(&self, piston: impl Into<Piston>) {
        let piston = piston.into();
        match piston {
            Piston::Undo => self.undo(),
            Piston::Previous => self.go_to(self.step().saturating_sub(1).max(1)),
            Piston::Next => self.go_to(self.step() + 1),
            Piston::Insert => self.insert_step(),
            Piston::Delete => self.delete_step(),
            Piston::LevelDown => self.set_level(self.level() - 1),
            Piston::LevelUp => self.set_level(self.level() + 1),
            piston => self.draw(
                [piston].into_iter().chain(self.coupled(piston)).flat_map(|it| self.moves(it)),
            ),
        }
        self.note_press(piston);
    }
}
