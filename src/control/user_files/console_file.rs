//! The file of this computer's console, which all instances share.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use super::folder::{set_aside, settings_folder, write_json};
use crate::control::binding::Binding;
use crate::control::midi::{ConsoleMap, MidiHub, Role};

const NAME: &str = "console.json";
const VERSION: u64 = 1;
const MOST_BYTES: u64 = 8 << 20;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedConsole {
    plenum_console: u64,
    #[serde(default)]
    lamps: bool,
    #[serde(default)]
    bindings: Vec<(Role, Binding)>,
}

#[derive(Default)]
struct KnownFile {
    path: Option<PathBuf>,
    /// Its time and length, and the map, when the two last agreed.
    stamp: Option<(SystemTime, u64)>,
    map: ConsoleMap,
    /// It could not be read, and must not be written over.
    is_refused: bool,
}

pub(crate) struct ConsoleFile {
    known: Mutex<KnownFile>,
    /// Where it is to be. This lock is never held while a file is touched.
    path: Mutex<Option<PathBuf>>,
}

impl ConsoleFile {
    pub(crate) fn of_user() -> Self {
        Self {
            known: Mutex::default(),
            path: Mutex::new(settings_folder().map(|it| it.join(NAME))),
        }
    }

    fn path(&self) -> MutexGuard<'_, Option<PathBuf>> {
        self.path.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// From now on it lies beside another file, or nowhere. This touches no file.
    pub(crate) fn keep_beside(&self, file: Option<&Path>) {
        *self.path() = file.map(|it| it.with_file_name(NAME));
    }

    /// Writes the hub's map if that has changed, or else reads the file if that has. An error is given once.
    pub(crate) fn synchronise(&self, hub: &MidiHub) -> Result<(), String> {
        let known = &mut *self.known.lock().unwrap_or_else(PoisonError::into_inner);
        let Some(path) = self.path().clone() else { return Ok(()) };
        let stamp =
            || fs::metadata(&path).ok().and_then(|it| Some((it.modified().ok()?, it.len())));
        let (map, is_moved) = (hub.map(), known.path.replace(path.clone()).as_ref() != Some(&path));
        if *map != known.map {
            known.map = ConsoleMap::clone(&map);
            if (is_moved || known.is_refused) && read(&path).is_err() {
                set_aside(&path)?;
            }
            let bindings = map.roles.iter().map(|it| (it.part, it.binding.clone())).collect();
            let written = write_json(
                &path,
                &SavedConsole { plenum_console: VERSION, lamps: map.has_lamps, bindings },
            );
            (known.stamp, known.is_refused) = (stamp(), false);
            return written;
        }
        if std::mem::replace(&mut known.stamp, stamp()) != known.stamp || is_moved {
            let read = read(&path);
            known.is_refused = read.is_err();
            let read = read.map_err(|cause| {
                format!("{}: {cause}, so its console is not used", path.display())
            })?;
            // What the user has learned meanwhile goes over it.
            if read != known.map {
                hub.change_map(|map| {
                    if *map == known.map {
                        (*map, known.map) = (read.clone(), read);
                    }
                });
            }
        }
        Ok(())
    }
}

/// No file is a console that has learned nothing.
fn read(path: &Path) -> Result<ConsoleMap, String> {
    let Ok(metadata) = fs::metadata(path) else { return Ok(ConsoleMap::default()) };
    if !metadata.is_file() || metadata.len() > MOST_BYTES {
        return Err("it is not a file of settings".to_owned());
    }
    let bytes = fs::read(path).map_err(|it| it.to_string())?;
    let json = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
    let value: serde_json::Value = serde_json::from_slice(json).map_err(|it| it.to_string())?;
    if value["plenum_console"].as_u64().is_some_and(|it| it > VERSION) {
        return Err("it was written by a newer Plenum".to_owned());
    }
    let saved: SavedConsole = serde_json::from_value(value).map_err(|it| it.to_string())?;
    let is_sound = |(role, binding): &&(Role, Binding)| {
        binding.rule.is_valid() && Role::all().any(|it| it == *role)
    };
    match saved.bindings.iter().find(|it| !is_sound(it)) {
        Some((role, _)) => Err(format!("the binding of {role} is impossible")),
        None => {
            Ok(ConsoleMap { roles: saved.bindings.into_iter().collect(), has_lamps: saved.lamps })
        }
    }
}
