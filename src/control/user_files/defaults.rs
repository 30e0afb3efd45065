//! The settings that a new project on a set starts with. The loader runs this.
//!
//! Each set has a file of its own in `organs/sets`, which says which set that is. A file
//! `organs/NAME.json`, of settings version 1, does not. It serves every organ of its name that has
//! no file of its own, and is never written or deleted.

use std::cmp::Reverse;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::folder::{settings_folder, write_json};
use super::settings_file::{SettingsFile, damaged};
use crate::control::console::Console;
use crate::organ::Fingerprint;

/// One set's file.
#[derive(Clone)]
struct Kept {
    path: PathBuf,
    file: SettingsFile,
}

/// Files as they were before a change; `None` where there was none.
#[derive(Clone, Default)]
pub(in crate::control) struct FormerDefaults(Vec<(PathBuf, Option<SettingsFile>)>);

impl FormerDefaults {
    pub(in crate::control) fn put_back(&self) -> Result<(), String> {
        self.0.iter().rev().try_for_each(|(path, file)| match file {
            Some(file) => write_json(path, file),
            None => match std::fs::remove_file(path) {
                Err(error) if error.kind() != ErrorKind::NotFound => {
                    Err(format!("{} cannot be deleted: {error}", path.display()))
                }
                _ => Ok(()),
            },
        })
    }
}

/// The user's defaults, as one open set sees them.
pub(in crate::control) struct Defaults<'a> {
    open: &'a Console,
    folder: PathBuf,
    /// The organ's name, as files have it.
    name: String,
    /// The newest first.
    kept: Vec<Kept>,
    /// Why a file that may be this set's cannot be read.
    fault: Option<String>,
}

fn read(path: &Path) -> Result<SettingsFile, String> {
    SettingsFile::read(path)?.ok_or_else(|| damaged(path, "it is not JSON"))
}

impl<'a> Defaults<'a> {
    pub(in crate::control) fn of(open: &'a Console) -> Option<Self> {
        let plain = |letter: char| if letter.is_alphanumeric() { letter } else { '_' };
        let name = open.definition().name.chars().map(plain).take(60).collect();
        let folder = settings_folder()?.join("organs");
        let entries = folder.join("sets").read_dir().into_iter().flatten().flatten();
        let mut paths: Vec<_> = entries.map(|entry| entry.path()).collect();
        paths.retain(|path| path.extension().is_some_and(|it| it == "json"));
        paths.sort_by_cached_key(|it| Reverse(it.metadata().and_then(|it| it.modified()).ok()));
        let mut defaults = Self { open, folder, name, kept: Vec::new(), fault: None };
        let prefix = defaults.prefix();
        for path in paths {
            let has_name =
                path.file_name().is_some_and(|it| it.to_string_lossy().starts_with(&prefix));
            match read(&path) {
                Ok(file) => defaults.kept.push(Kept { path, file }),
                Err(fault) if has_name => defaults.fault = Some(fault),
                Err(_) => {}
            }
        }
        Some(defaults)
    }

    fn prefix(&self) -> String {
        self.name.chars().take(40).chain(['-']).collect()
    }

    fn new_path(&self) -> PathBuf {
        self.folder.join("sets").join(format!("{}{:016x}.json", self.prefix(), fastrand::u64(..)))
    }

    /// The files of the sets that may have moved here: those whose folders are named most alike.
    fn moved(&self) -> Vec<&Kept> {
        let open = &self.open.load_report().fingerprint;
        let rank = |Kept { file, .. }: &Kept| {
            (file.set.as_ref().map(|set| set.likeness_of_paths(open)), file.console.is_some())
        };
        let mut moved: Vec<_> =
            self.kept.iter().filter(|it| it.file.is_of_moved(self.open)).collect();
        let best = moved.iter().map(|it| rank(it)).max();
        moved.retain(|it| Some(rank(it)) == best);
        moved
    }

    fn own(&self) -> Option<&Kept> {
        let in_place = self.kept.iter().find(|it| it.file.is_of(self.open));
        in_place.or_else(|| match self.moved()[..] {
            [only] => Some(only),
            _ => None,
        })
    }

    /// The open set's file, and anything that the user should know of it. What has been found out
    /// is noted for the next time; if the folder is read-only, it is found out again.
    fn find(&self) -> Result<(Option<SettingsFile>, Option<String>), String> {
        let (open, new) = (&self.open.load_report().fingerprint, SettingsFile::of(self.open, None));
        if let Some(Kept { path, file }) = self.own() {
            let mut found = file.clone();
            (found.organ, found.set) = (new.organ, file.set.as_ref().map(|it| it.found_at(open)));
            if found != *file {
                write_json(path, &found).ok();
            }
            return Ok((Some(found), None));
        }
        if let Some(fault) = &self.fault {
            return Err(fault.clone());
        }
        let rivals = self.moved().into_iter().filter(|it| it.file.console.is_some());
        let rivals: Vec<_> = rivals.map(|it| it.path.display().to_string()).collect();
        if !rivals.is_empty() {
            return Err(format!(
                "Several sets like this one have moved, so its default cannot be told. Import it, \
                and keep it again: {}",
                rivals.join(" or ")
            ));
        }
        let was_here = |Kept { file, .. }: &&Kept| {
            let is_only_here =
                |set: &Fingerprint| set.was_at(open) && set.apart_from(open).is_gone();
            file.organ == new.organ && file.set.as_ref().is_some_and(is_only_here)
        };
        if let Some(Kept { file, .. }) = self.kept.iter().find(was_here) {
            // A copy, since this may be another edition and not an update.
            let mut copy = file.clone();
            copy.set = new.set;
            write_json(&self.new_path(), &copy).ok();
            let news = "The set's recordings have changed since its default was kept.";
            return Ok((Some(copy), file.console.is_some().then(|| news.to_owned())));
        }
        if self.kept.iter().any(|it| it.file.is_of_twin(self.open)) {
            // Or it would pass for its twin, once that has moved.
            write_json(&self.new_path(), &new).ok();
        }
        Ok((None, None))
    }

    /// Gives the console its default. `None` if it has none, or else what to tell the user.
    pub(super) fn apply(&self) -> Result<Option<Option<String>>, String> {
        let (own, news) = self.find()?;
        if let Some(setup) = own.as_ref().and_then(|it| it.console.as_ref()) {
            self.open.set_up(setup);
            return Ok(Some(news));
        }
        let shared = self.folder.join(format!("{}.json", self.name));
        if own.is_some_and(|it| it.forgotten) || !shared.exists() {
            return Ok(None);
        }
        let file = read(&shared)?;
        // Names that differ only in their punctuation, or late, have one file.
        let Some(setup) = file.console.filter(|_| file.organ == self.open.definition().name) else {
            return Ok(None);
        };
        self.open.set_up(&setup);
        Ok(Some(Some("It began with the default of all organs of this name.".to_owned())))
    }

    /// Makes the console's settings the default of its set alone.
    pub(in crate::control) fn keep(&self) -> Result<FormerDefaults, String> {
        self.replace(SettingsFile::of(self.open, Some(self.open.setup())))
    }

    /// Leaves its set with no default.
    pub(in crate::control) fn forget(&self) -> Result<FormerDefaults, String> {
        let mut none = SettingsFile::of(self.open, None);
        none.forgotten = true;
        self.replace(none)
    }

    fn replace(&self, mut new: SettingsFile) -> Result<FormerDefaults, String> {
        let (open, mut former) = (&self.open.load_report().fingerprint, FormerDefaults::default());
        let own = self.own().and_then(|kept| Some((kept, kept.file.set.as_ref()?)));
        if let Some((Kept { path, file }, set)) = own.filter(|it| it.1.apart_from(open).is_gone()) {
            new.set = Some(set.found_at(open));
            former.0.push((path.clone(), Some(file.clone())));
            return write_json(path, &new).map(|()| former);
        }
        let path = self.new_path();
        write_json(&path, &new)?;
        former.0.push((path, None));
        // It was copied while its first place was away. That keeps what it had.
        if let Some((Kept { path, file }, set)) = own {
            let mut other = file.clone();
            other.set = Some(set.apart_from(open));
            write_json(path, &other)?;
            former.0.push((path.clone(), Some(file.clone())));
        }
        Ok(former)
    }
}
