//! Work on the files of the user's settings, which the loader does for the editor.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::console::{Defaults, FormerDefaults, Import};
use super::library::OrganSlot;
use super::revisions::{Former, Revision};
use super::{Console, Session};

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Errand {
    Export(PathBuf),
    /// The file is only read. The editor takes it over.
    Import(PathBuf),
    /// As what a new project on this organ starts with.
    KeepAsDefault,
    ForgetDefault,
}

/// What waits for the loader.
pub(super) enum Task {
    /// With the console that was open when the user asked.
    Errand(Errand, Arc<Console>),
    PutBack(FormerDefaults),
}

/// What came of a task.
pub(super) enum Outcome {
    News(String),
    Read(Box<Import>),
    Revised(&'static str, Revision),
    /// The undo stays on offer.
    NotPutBack(String, FormerDefaults),
}

impl Task {
    pub(super) fn run(self) -> Result<Outcome, String> {
        let (errand, console) = match self {
            Self::Errand(errand, console) => (errand, console),
            Self::PutBack(former) => {
                return Ok(match former.put_back() {
                    Ok(()) => Outcome::News("The default is as it was before.".to_owned()),
                    Err(error) => Outcome::NotPutBack(error, former),
                });
            }
        };
        let defaults = || Defaults::of(&console).ok_or("This system has no folder for settings.");
        Ok(match errand {
            Errand::Export(path) => Outcome::News(export(&console, &path)?),
            Errand::Import(path) => Outcome::Read(Box::new(console.read_import(&path)?)),
            Errand::KeepAsDefault => Outcome::Revised(
                "New projects on this organ start like this.",
                Revision { name: "keep", former: Former::Defaults(defaults()?.keep()?) },
            ),
            Errand::ForgetDefault => Outcome::Revised(
                "New projects on this organ start as the set does.",
                Revision { name: "forget", former: Former::Defaults(defaults()?.forget()?) },
            ),
        })
    }
}

/// Nothing of the user's is written over.
fn export(console: &Console, path: &Path) -> Result<String, String> {
    let others = (2..).map(|nth| path.with_extension(format!("{nth}.json")));
    let free = [path.to_owned()].into_iter().chain(others).find(|it| !it.exists());
    let path = free.unwrap_or_default();
    console.export(&path).map(|()| format!("Written to {}", path.display()))
}

impl OrganSlot {
    pub(super) fn conclude_task(&mut self, outcome: Result<Outcome, String>) {
        match outcome {
            Ok(Outcome::News(news)) => self.news = Some(news),
            Ok(Outcome::Read(import)) => self.revisions.import = Some(import),
            Ok(Outcome::Revised(news, revision)) => {
                self.news = Some(news.to_owned());
                self.revisions.push(revision);
            }
            Ok(Outcome::NotPutBack(error, former)) => {
                self.error = Some(error);
                self.revisions.push(Revision { name: "default", former: Former::Defaults(former) });
            }
            Err(error) => self.error = Some(error),
        }
    }
}

impl Session {
    pub(crate) fn send_on(&self, errand: Errand) {
        self.loader.change(|library| {
            library.tasks.extend(library.current().cloned().map(|it| Task::Errand(errand, it)));
            (library.news, library.error) = (None, None);
        });
    }

    /// What came of the last errand, or of the settings that the organ started with.
    pub(crate) fn news(&self) -> Option<String> {
        self.loader.library().news.clone()
    }
}
