//! The user's settings for an organ as a file: Plenum's own, or one of GrandOrgue's. It is not for
//! the audio thread.

use std::path::{Path, PathBuf};

use super::defaults::Defaults;
use super::folder::write_json;
use super::settings_file::{SettingsFile, about};
use crate::control::console::{Console, Setup};
use crate::organ::{CmbSettings, Fingerprint};

/// A file that has been read and found sound.
pub(in crate::control) struct Import {
    pub path: PathBuf,
    /// What to ask first, if it is another set's.
    pub question: Option<String>,
    contents: Contents,
    /// The set that was open.
    reader: Fingerprint,
}

enum Contents {
    Plenum { organ: String, setup: Setup },
    GrandOrgue(CmbSettings),
}

impl Import {
    pub(in crate::control) fn was_read_for(&self, console: &Console) -> bool {
        self.reader == console.load_report().fingerprint
    }
}

impl Console {
    pub(crate) fn export(&self, path: &Path) -> Result<(), String> {
        write_json(path, &SettingsFile::of(self, Some(self.setup())))
    }

    /// Returns what was not taken over, if anything. After an error nothing has changed.
    pub(crate) fn import(&self, path: &Path) -> Result<Option<String>, String> {
        Ok(self.take_in(&self.read_import(path)?))
    }

    pub(in crate::control) fn read_import(&self, path: &Path) -> Result<Import, String> {
        let (question, contents) = match SettingsFile::read(path)? {
            Some(file) => {
                let question = self.question_on(&file, path);
                let setup = file.console.ok_or_else(|| about(path, "it holds no settings"))?;
                (question, Contents::Plenum { organ: file.organ, setup })
            }
            None => {
                let foreign =
                    "it is no settings file of Plenum, and GrandOrgue's fit only its own sets";
                let index = self.set().cmb.index.as_ref().ok_or_else(|| about(path, foreign))?;
                (None, Contents::GrandOrgue(index.import(path).map_err(|it| it.to_string())?))
            }
        };
        let reader = self.load_report().fingerprint.clone();
        Ok(Import { path: path.to_owned(), question, contents, reader })
    }

    fn question_on(&self, file: &SettingsFile, path: &Path) -> Option<String> {
        let whose = match &file.set {
            _ if file.organ != self.definition().name => format!("\"{}\"", file.organ),
            Some(set) if !file.is_of(self) && !file.is_of_moved(self) => {
                format!("another set of this name ({})", set.path().unwrap_or("the built-in one"))
            }
            _ => return None,
        };
        let name = path.file_name().unwrap_or_default().display();
        Some(format!(
            "Replace your pistons, sequence, voicing and MIDI assignments? {name} was made for {whose}."
        ))
    }

    /// Returns what was not taken over, if anything.
    pub(in crate::control) fn take_in(&self, import: &Import) -> Option<String> {
        let left_out = match &import.contents {
            Contents::GrandOrgue(imported) => self.take_over(imported),
            Contents::Plenum { organ, setup } => {
                self.set_up(setup);
                let rest = "so only what has the same name here was taken over";
                (*organ != self.definition().name)
                    .then(|| format!("it was made for \"{organ}\", {rest}"))
            }
        };
        left_out.map(|it| about(&import.path, it))
    }

    /// Takes the user's default, or else the settings that the set comes with.
    pub(in crate::control) fn start_afresh(&self) -> Result<Option<String>, String> {
        if let Some(news) = Defaults::of(self).map_or(Ok(None), |it| it.apply())? {
            return Ok(news);
        }
        let left_out = self.set().cmb.shipped.as_ref().and_then(|it| self.take_over(it));
        Ok(left_out.map(|it| format!("The set's own settings: {it}")))
    }
}
