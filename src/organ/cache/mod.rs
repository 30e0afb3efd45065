//! What a load has worked out, kept on disk so that the next is quick.
//!
//! Each set has a folder: one file of tables, and the decoded audio of files that cannot be read in
//! parts. Everything is found by a key of what it was made from, and has a checksum, so nothing
//! stale or damaged is believed. Files are renamed into place, so processes need no lock, and any of
//! them may be deleted at any time.

mod audio;
mod folder;

use std::collections::{HashMap, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Write};
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use serde::Serialize;
use serde::de::DeserializeOwned;

pub(super) use self::audio::AudioFile;
pub(crate) use self::folder::clear_cache;
use self::folder::{Folder, cache_folder};

/// Raise it with any change to what is kept or to how it is measured.
const VERSION: u32 = 2;
const TABLES: &str = "tables";

/// Stands for all that something was made from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, serde::Deserialize)]
pub(super) struct Key(u128);

impl Key {
    pub(super) fn of(source: impl Hash) -> Self {
        let half = |salt: u8| {
            let mut hasher = DefaultHasher::new();
            (salt, VERSION, env!("CARGO_PKG_VERSION"), &source).hash(&mut hasher);
            u128::from(hasher.finish())
        };
        Self(half(0) << 64 | half(1))
    }

    fn name(self) -> String {
        format!("{:032x}", self.0)
    }
}

#[derive(Default)]
struct Tables {
    entries: HashMap<Key, Vec<u8>>,
    used: HashSet<Key>,
    is_changed: bool,
}

/// That of one set. The default keeps nothing.
#[derive(Default)]
pub(super) struct Cache {
    folder: Option<Arc<Folder>>,
    tables: Mutex<Tables>,
}

impl Cache {
    /// `variant` tells the loads of one path apart that have nothing in common.
    pub(super) fn open(set: &Path, variant: impl Hash) -> Self {
        let key = Key::of((std::path::absolute(set).ok(), variant));
        let Some(folder) = cache_folder().map(|root| Folder::new(root, &key.name())) else {
            return Self::default();
        };
        let entries = folder.read(TABLES).map(|bytes| {
            let (body, sum) = bytes.split_last_chunk()?;
            (checksum(body) == *sum).then(|| postcard::from_bytes(body).ok())?
        });
        if matches!(entries, Some(None)) {
            folder.note(format!(
                "The cache in {} was damaged, and is made anew",
                folder.root().display()
            ));
        }
        let tables = Tables { entries: entries.flatten().unwrap_or_default(), ..Tables::default() };
        Self { folder: Some(Arc::new(folder)), tables: Mutex::new(tables) }
    }

    fn tables(&self) -> MutexGuard<'_, Tables> {
        self.tables.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn get<T: DeserializeOwned>(&self, key: Key) -> Option<T> {
        let mut tables = self.tables();
        tables.used.insert(key);
        postcard::from_bytes(tables.entries.get(&key)?).ok()
    }

    pub(super) fn put(&self, key: Key, value: &impl Serialize) {
        if let Some(Ok(bytes)) = self.folder.as_ref().map(|_| postcard::to_allocvec(value)) {
            let mut tables = self.tables();
            tables.used.insert(key);
            tables.is_changed |= tables.entries.get(&key) != Some(&bytes);
            tables.entries.insert(key, bytes);
        }
    }

    /// Marks what is still of use, though this load has had no need to read it.
    pub(super) fn retain(&self, key: Key) {
        self.tables().used.insert(key);
    }

    pub(super) fn audio(&self, key: Key) -> Option<AudioFile> {
        Some(AudioFile::new(Arc::clone(self.folder.as_ref()?), key.name()))
    }

    /// Writes what is new, and returns what went wrong with the cache. After a load that `is_whole`,
    /// what it did not use is dropped.
    pub(super) fn close(self, is_whole: bool) -> Vec<String> {
        let Some(folder) = &self.folder else { return Vec::new() };
        let Tables { entries, used, is_changed } = &mut *self.tables();
        if !*is_changed {
            folder.touch(TABLES);
            return folder.take_notes();
        }
        entries.retain(|key, _| !is_whole || used.contains(key));
        let body = postcard::to_allocvec(entries).map_err(io::Error::other);
        let bytes = body.as_ref().map_or(0, Vec::len) as u64;
        folder.write(TABLES, bytes, |file| {
            let body = body?;
            file.write_all(&body).and_then(|()| file.write_all(&checksum(&body)))
        });
        let names: HashSet<_> = entries.keys().map(|key| key.name()).collect();
        folder.tidy(|name| name == TABLES || names.contains(name));
        folder.take_notes()
    }
}

fn checksum(bytes: &[u8]) -> [u8; 4] {
    let mut sum = flate2::Crc::new();
    sum.update(bytes);
    sum.sum().to_le_bytes()
}
