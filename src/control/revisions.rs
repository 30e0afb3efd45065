//! Changes that replace some of the user's settings: the question before an import, and the undo
//! after any. It runs on the editor's thread.

use std::collections::VecDeque;

use super::Console;
use super::console::{FormerDefaults, Import, Reversal};
use super::errand::SettingsTask;
use super::session::Session;

const MOST_REVISIONS: usize = 64;

/// What a change has replaced.
pub(super) enum Former {
    Settings(Reversal),
    Defaults(FormerDefaults),
}

/// One change that can be undone.
pub(super) struct Revision {
    /// The word that follows "Undo".
    pub name: &'static str,
    pub former: Former,
}

/// Those of the open organ. They outlast the window and a reload, and are not saved.
#[derive(Default)]
pub(super) struct Revisions {
    done: VecDeque<Revision>,
    /// A file that has been read, and not yet taken over.
    pub import: Option<Box<Import>>,
}

impl Revisions {
    pub(super) fn push(&mut self, revision: Revision) {
        if self.done.len() == MOST_REVISIONS {
            self.done.pop_front();
        }
        self.done.push_back(revision);
    }
}

impl Session {
    /// Changes the user's settings so that it can be undone. `name` is the word that follows "Undo".
    pub(crate) fn revise(&self, name: &'static str, change: impl FnOnce(&Console)) {
        self.register(|console| {
            let before = console.setup();
            change(console);
            if let Some(reversal) = Reversal::between(before, console.setup()) {
                let revision = Revision { name, former: Former::Settings(reversal) };
                self.loader.change(|library| library.revisions.push(revision));
            }
        });
    }

    /// The name of the change that would be undone.
    pub(crate) fn last_revision(&self) -> Option<&'static str> {
        self.loader.library().revisions.done.back().map(|revision| revision.name)
    }

    pub(crate) fn undo_revision(&self) {
        let Some(Revision { name, former }) = self.loader.library().revisions.done.pop_back()
        else {
            return;
        };
        match former {
            Former::Settings(reversal) => {
                self.register(|console| reversal.apply(console));
                self.loader.change(|library| library.news = Some(format!("The {name} is undone.")));
            }
            Former::Defaults(former) => self.loader.change(|library| {
                library.news = None;
                library.tasks.push_back(SettingsTask::PutBack(former));
            }),
        }
    }

    /// Takes over a file that has been read, unless it is another organ's. Then it returns the
    /// question to put to the user.
    pub(crate) fn import_or_ask(&self) -> Option<String> {
        let question = self.loader.library().revisions.import.as_ref()?.question.clone();
        if question.is_none() {
            self.answer_import(true);
        }
        question
    }

    pub(crate) fn answer_import(&self, is_wanted: bool) {
        let Some(import) = self.loader.library().revisions.import.take() else { return };
        let mut news = "Nothing was imported.".to_owned();
        if is_wanted {
            self.revise("import", |console| {
                if import.was_read_for(console) {
                    let all = || format!("All of {} was taken over.", import.path.display());
                    news = console.take_in(&import).unwrap_or_else(all);
                }
            });
        }
        self.loader.change(|library| library.news = Some(news));
    }
}
