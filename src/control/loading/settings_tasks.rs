//! Work on the files of the user's settings, which the chores' thread does for the editor.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::control::console::Console;
use crate::control::project::{Former, Revision};
use crate::control::user_files::{Defaults, FormerDefaults, Import};

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum SettingsAction {
    Export(PathBuf),
    /// The file is only read. The editor takes it over.
    Import(PathBuf),
    /// As what a new project on this organ starts with.
    KeepAsDefault,
    ForgetDefault,
}

/// What waits for the chores' thread.
pub(in crate::control) enum SettingsTask {
    /// With the console that was open when the user asked.
    Action(SettingsAction, Arc<Console>),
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
        let (action, console) = match self {
            Self::Action(action, console) => (action, console),
            Self::PutBack(former) => {
                return Ok(match former.put_back() {
                    Ok(()) => TaskOutcome::News("The default is as it was before.".to_owned()),
                    Err(error) => TaskOutcome::NotPutBack(error, former),
                });
            }
        };
        let defaults = || Defaults::of(&console).ok_or("This system has no folder for settings.");
        Ok(match action {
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
