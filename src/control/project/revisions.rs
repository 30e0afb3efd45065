//! The changes of the user's settings that can be undone.

use std::collections::VecDeque;

use crate::control::binding::Bindings;
use crate::control::console::{ImportedSound, Reversal};
use crate::control::midi::Role;
use crate::control::user_files::{FormerDefaults, Import};

const MOST_REVISIONS: usize = 64;

/// What a change has replaced.
pub(in crate::control) enum Former {
    Settings(Reversal),
    Defaults(FormerDefaults),
    /// The parameters that an import has set, and the organ's settings.
    Sound(ImportedSound, Option<Reversal>),
    /// The roles of this computer's console, and the organ's settings that went with them.
    Roles(Bindings<Role>, Option<Reversal>),
}

/// One change that can be undone.
pub(in crate::control) struct Revision {
    /// The word that follows "Undo".
    pub name: &'static str,
    pub former: Former,
}

/// Those of the open organ. They outlast the window and a reload, and are not saved.
#[derive(Default)]
pub(in crate::control) struct Revisions {
    pub done: VecDeque<Revision>,
    /// A file that has been read, and not yet taken over.
    pub import: Option<Box<Import>>,
}

impl Revisions {
    pub(in crate::control) fn push(&mut self, revision: Revision) {
        if self.done.len() == MOST_REVISIONS {
            self.done.pop_front();
        }
        self.done.push_back(revision);
    }
}
