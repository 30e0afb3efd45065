//! Work on the files of the user's settings, which the loader does for the editor.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::console::{Defaults, FormerDefaults, Import};
use super::library::OrganSlot;
use super::revisions::{Former, Revision};
use super::{Console, Session};

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum SettingsAction {
    Export(PathBuf),
    /// The file is only read. The editor takes it over.
    Import(PathBuf),
    /// As what a new project on this organ starts with.
    KeepAsDefault,
    ForgetDefault,
}

/// What waits for the loader.
pub(super) enum SettingsTask {
    /// With the console that was open when the user asked.
    Errand(SettingsAction, Arc<Console>),
    PutBack(FormerDefaults),
}

/// What came of a task.
pub(super) enum TaskOutcome {
    News(String),
    Read(Box<Import>),
    Revised(&'static str, Revision),
    /// The undo stays on offer.
    NotPutBack(String, FormerDefaults),
}

impl SettingsTask {
    pub(super) fn run(self) -> Result<TaskOutcome, String> {
        let (errand, console) = match self {
            Self::Errand(errand, console) => (errand, console),
            Self::PutBack(former) => {
                return Ok(match former.put_back() {
                    Ok(()) => TaskOutcome::News("The default is as it was before.".to_owned()),
                    Err(error) => TaskOutcome::NotPutBack(error, former),
                });
            }
        };
        let defaults = || Defaults::of(&console).ok_or("This system has no folder for settings.");
        Ok(match errand {
            SettingsAction::Export(path) => TaskOutcome::News(export(&console, &path)?),
            SettingsAction::Import(path) => {
                TaskOutcome::Read(Box::new(console.read_import(&path)?))
            }
            SettingsAction::KeepAsDefault => TaskOutcome::Revised(
                "New projects on this organ start like this.",
                Revision { name: "keep", former: Former::Defaults(defaults()?.keep()?) },
            ),
            SettingsAction::ForgetDefault => TaskOutcome::Revised(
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
    pub(super) fn conclude_task(&mut self, outcome: Result<TaskOutcome, String>) {
        match outcome {
            Ok(TaskOutcome::News(news)) => self.news = Some(news),
            Ok(TaskOutcome::Read(import)) => self.revisions.import = Some(import),
            Ok(TaskOutcome::Revised(news, revision)) => {
                self.news = Some(news.to_owned());
                self.revisions.push(revision);
            }
            Ok(TaskOutcome::NotPutBack(error, former)) => {
                self.error = Some(error);
                self.revisions.push(Revision { name: "default", former: Former::Defaults(former) });
            }
            Err(error) => self.error = Some(error),
        }
    }
}

impl Session {
    pub(crate) fn send_on(&self, errand: SettingsAction) {
        self.loader.change(|library| {
            if let Some(console) = library.current().cloned() {
                library.tasks.push_back(SettingsTask::Errand(errand, console));
            }
            (library.news, library.error) = (None, None);
        });
    }

    /// What came of the last errand, or of the settings that the organ started with.
    pub(crate) fn news(&self) -> Option<String> {
        self.loader.library().news.clone()
    }
}
