//! What a load has worked out, kept on disk so that the next is quick.
//!
//! Each set has a folder, which its copies share: one file of tables, and the decoded audio of files
//! that cannot be read in parts. Everything is found by a key of the contents that it was made from,
//! and has a checksum, so nothing stale or damaged is believed. Files are renamed into place, so
//! processes need no lock, and any of them may be deleted at any time.

mod audio;
mod disk_space;
mod eviction;
mod folder;
mod key;
mod location;
mod marks;
mod tables;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, OnceLock};

use serde::Serialize;
use serde::de::DeserializeOwned;

pub(in crate::organ) use self::audio::AudioFile;
use self::folder::Folder;
pub(in crate::organ) use self::key::CacheKey;
use self::location::{cache_folder, set_folder, sets};
pub(crate) use self::location::{clear_cache, plenum_folder};
use self::tables::{CacheTables, TABLES};
use crate::organ::files::File;
use crate::sample::stream::lock;

/// That of one load. The default keeps nothing.
#[derive(Default)]
pub(in crate::organ) struct Cache {
    request: Option<CacheRequest>,
    set: OnceLock<CachedSet>,
}

struct CacheRequest {
    root: PathBuf,
    /// Stands for the set's path, with the variant.
    place: CacheKey,
    variant: CacheKey,
}

struct CachedSet {
    folder: Arc<Folder>,
    tables: Mutex<CacheTables>,
    was_empty: bool,
    is_changed: AtomicBool,
}

impl Cache {
    /// `variant` tells the loads of one path apart that have nothing in common.
    pub(in crate::organ) fn open(set: &Path, variant: impl Serialize) -> Self {
        let (path, variant) = (std::path::absolute(set).unwrap_or_default(), CacheKey::of(variant));
        let place = CacheKey::of((path.as_os_str().as_encoded_bytes(), variant));
        let request = cache_folder().map(|root| CacheRequest { root, place, variant });
        Self { request, set: OnceLock::new() }
    }

    /// Finds the folder of the set with these samples. Until then the cache holds and keeps nothing.
    pub(in crate::organ) fn locate(&self, samples: &[(&str, File)]) {
        if let Some(request) = &self.request {
            self.set.get_or_init(|| CachedSet::open(request, samples));
        }
    }

    pub(in crate::organ) fn is_on(&self) -> bool {
        self.set.get().is_some()
    }

    /// Whether an earlier load has left anything.
    pub(in crate::organ) fn knows_the_set(&self) -> bool {
        self.set.get().is_some_and(|set| !set.was_empty)
    }

    pub(in crate::organ) fn get<T: DeserializeOwned>(&self, key: CacheKey) -> Option<T> {
        self.retain(key);
        postcard::from_bytes(lock(&self.set.get()?.tables).entries.get(&key)?).ok()
    }

    pub(in crate::organ) fn put(&self, key: CacheKey, value: &impl Serialize) {
        let Some(set) = self.set.get() else { return };
        let Ok(bytes) = postcard::to_allocvec(value) else { return };
        self.retain(key);
        let mut tables = lock(&set.tables);
        if tables.entries.get(&key) != Some(&bytes) {
            tables.entries.insert(key, bytes);
            set.is_changed.store(true, Relaxed);
        }
    }

    /// Marks what is still of use, though this load has had no need to read it.
    pub(in crate::organ) fn retain(&self, key: CacheKey) {
        if let Some(set) = self.set.get() {
            set.folder.used().insert(key);
        }
    }

    pub(in crate::organ) fn audio(&self, key: CacheKey) -> Option<AudioFile> {
        Some(AudioFile::new(Arc::clone(&self.set.get()?.folder), key.name()))
    }

    /// Writes what is new, and returns what went wrong with the cache. After a load that `is_whole`,
    /// what it did not use is dropped.
    pub(in crate::organ) fn close(self, is_whole: bool) -> Vec<String> {
        let Some((request, set)) = self.request.zip(self.set.get()) else { return Vec::new() };
        let (folder, mut tables) = (&set.folder, lock(&set.tables));
        let is_new_here = !set.was_empty && !tables.has_user(request.place);
        if !set.is_changed.load(Relaxed) && !is_new_here {
            folder.touch(TABLES);
            return folder.take_notes();
        }
        if let Some(saved) = folder.read(TABLES).and_then(|bytes| CacheTables::from_bytes(&bytes)) {
            tables.merge(saved);
        }
        tables.settle(request.place, folder.used().clone(), is_whole);
        let is_kept = |key: CacheKey| tables.entries.contains_key(&key);
        folder.tidy(|name| name == TABLES || CacheKey::from_name(name).is_some_and(is_kept));
        let bytes = tables.to_bytes();
        let size = bytes.as_ref().map_or(0, Vec::len) as u64;
        folder.write(TABLES, size, |file| file.write_all(&bytes?));
        folder.take_notes()
    }
}

impl CachedSet {
    /// That of its own path, or else of the set that is most like it, or else a new one.
    fn open(
        CacheRequest { root, place, variant }: &CacheRequest,
        samples: &[(&str, File)],
    ) -> Self {
        let (own, marks) = (set_folder(root, *place), marks::of(samples, *variant));
        let likeness =
            |set: PathBuf| Some((marks::likeness(&marks, &CacheTables::read_marks(&set)?)?, set));
        let alike = if own.exists() { None } else { sets(root).filter_map(likeness).max() };
        let folder = Folder::new(root.clone(), alike.map_or(own, |(_, set)| set));
        let saved = folder.read(TABLES).map(|bytes| CacheTables::from_bytes(&bytes));
        if matches!(saved, Some(None)) {
            folder.note(format!("The cache in {} was damaged, and is made anew", root.display()));
        }
        let mut tables = saved.flatten().unwrap_or_default();
        if !marks.is_empty() {
            tables.marks = marks;
        }
        Self {
            folder: Arc::new(folder),
            was_empty: tables.entries.is_empty(),
            tables: Mutex::new(tables),
            is_changed: AtomicBool::new(false),
        }
    }
}

pub(in crate::organ) fn checksum(bytes: &[u8]) -> [u8; 4] {
    let mut sum = flate2::Crc::new();
    sum.update(bytes);
    sum.sum().to_le_bytes()
}
