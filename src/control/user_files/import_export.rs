//! The user's settings for an organ as a file: Plenum's own, or one of GrandOrgue's. It is not for
//! the audio thread.

use std::path::{Path, PathBuf};

use super::defaults::Defaults;
use super::folder::write_json;
use super::settings_file::{SettingsFile, about};
use crate::control::console::{Console, ImportedSound, Setup};
use crate::engine::{Settings, Temperament};
use crate::organ::{CmbSettings, Fingerprint, Omissions};

/// A file that has been read and found sound.
pub(crate) struct Import {
    pub path: PathBuf,
    /// The parameters that it holds, which the caller sets.
    pub sound: ImportedSound,
    /// What to ask first, if it is another set's.
    pub question: Option<String>,
    contents: Contents,
    /// The set that was open.
    reader: Fingerprint,
}

enum Contents {
    Plenum { organ: String, setup: Box<Setup> },
    GrandOrgue(Box<CmbSettings>, Omissions),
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

    /// It changes nothing.
    pub(crate) fn read_import(&self, path: &Path) -> Result<Import, String> {
        let mut sound = ImportedSound::default();
        let (question, contents) = match SettingsFile::read(path)? {
            Some(file) => {
                let question = self.question_on(&file, path);
                let setup = file.console.ok_or_else(|| about(path, "it holds no settings"))?;
                (question, Contents::Plenum { organ: file.organ, setup: Box::new(setup) })
            }
            None => {
                let foreign =
                    "it is no settings file of Plenum, and GrandOrgue's fit only its own sets";
                let index = self.set().cmb.index.as_ref().ok_or_else(|| about(path, foreign))?;
                let imported = index.import(path).map_err(|it| it.to_string())?;
                let mut left_out = imported.left_out.clone();
                sound = ImportedSound::of(&imported, &mut left_out);
                (None, Contents::GrandOrgue(Box::new(imported), left_out))
            }
        };
        let reader = self.load_report().fingerprint.clone();
        Ok(Import { path: path.to_owned(), sound, question, contents, reader })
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

    /// Returns what the user should know, if anything. GrandOrgue has a tuning of each pipe for the original
    /// `temperament` and one for all others.
    pub(crate) fn take_in(&self, import: &Import, temperament: Temperament) -> Option<String> {
        let left_out = match &import.contents {
            Contents::GrandOrgue(imported, left_out) => {
                self.take_over(imported, temperament, left_out.clone())
            }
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
        let Some(shipped) = &self.set().cmb.shipped else { return Ok(None) };
        // Opening an organ moves none of the project's parameters.
        let (mut left_out, usual) = (shipped.left_out.clone(), Settings::default());
        let sound = ImportedSound::of(shipped, &mut left_out);
        if let Some(db) = sound.gain_db.filter(|&db| db != usual.gain_db) {
            left_out.note(&format!("the volume of {db} dB, which Import… sets"));
        }
        if let Some(name) = &shipped.temperament
            && sound.temperament.is_some_and(|it| it != usual.temperament)
        {
            left_out.note(&format!("the temperament \"{name}\", which Import… sets"));
        }
        let news = self.take_over(shipped, usual.temperament, left_out);
        Ok(news.map(|it| format!("The set's own settings: {it}")))
    }
}
