//! The cached files of one set, and how they are written.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, SystemTime};

use super::disk_space::Space;
use super::eviction;
use super::eviction::{CacheSpace, SpaceNeeded};
use super::location::entries;
use super::{CacheKey, TABLES};
use crate::organ::files::open_for_part;
use crate::sample::stream::lock;

/// A file that has been in the making for this long was left by a process that died.
const ABANDONED: Duration = Duration::from_secs(600);
const UNFINISHED: &str = ".part";

/// The folder of one set.
pub(super) struct Folder {
    root: PathBuf,
    path: PathBuf,
    room: OnceLock<Mutex<CacheSpace>>,
    /// What has been given room, and is being written.
    pending_bytes: AtomicU64,
    used: Mutex<HashSet<CacheKey>>,
    /// For the user: all that has been said, and how much of it has been taken.
    notes: Mutex<(Vec<String>, usize)>,
    is_loaded: AtomicBool,
}

impl Folder {
    pub(super) fn new(root: PathBuf, path: PathBuf) -> Self {
        let (room, pending_bytes, used, notes, is_loaded) = Default::default();
        Self { root, path, room, pending_bytes, used, notes, is_loaded }
    }

    /// The entries and the audio that this load has a use for.
    pub(super) fn used(&self) -> MutexGuard<'_, HashSet<CacheKey>> {
        lock(&self.used)
    }

    pub(super) fn root(&self) -> &Path {
        &self.root
    }

    pub(super) fn note(&self, note: String) {
        let (notes, _) = &mut *self.notes.lock().unwrap_or_else(PoisonError::into_inner);
        if !notes.contains(&note) {
            notes.push(note);
        }
    }

    /// For the end of the load.
    pub(super) fn take_notes(&self) -> Vec<String> {
        self.is_loaded.store(true, Relaxed);
        self.take_late_notes()
    }

    pub(super) fn take_late_notes(&self) -> Vec<String> {
        let (notes, taken) = &mut *self.notes.lock().unwrap_or_else(PoisonError::into_inner);
        let end = if self.is_loaded.load(Relaxed) { notes.len() } else { 0 };
        notes[std::mem::replace(taken, end)..end].to_vec()
    }

    pub(super) fn open(&self, name: &str) -> Option<File> {
        open_for_part(&self.path.join(name)).ok()
    }

    pub(super) fn read(&self, name: &str) -> Option<Vec<u8>> {
        fs::read(self.path.join(name)).ok()
    }

    /// Marks a file as used. If that fails, its set only goes a little sooner.
    pub(super) fn touch(&self, name: &str) {
        let file = File::options().write(true).open(self.path.join(name));
        drop(file.and_then(|file| file.set_modified(SystemTime::now())));
    }

    /// Writes a file of about so many bytes, whole or not at all.
    pub(super) fn write(
        &self,
        name: &str,
        bytes: u64,
        write: impl FnOnce(&mut File) -> io::Result<()>,
    ) {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        let unfinished =
            format!("{}-{}{UNFINISHED}", std::process::id(), COUNT.fetch_add(1, Relaxed));
        let unfinished = self.path.join(unfinished);
        let written = fs::create_dir_all(&self.path)
            .and_then(|()| self.make_room(bytes, name == TABLES))
            .and_then(|()| {
                let written = File::create(&unfinished).and_then(|mut file| write(&mut file));
                self.pending_bytes.fetch_sub(bytes, Relaxed);
                written
            })
            .and_then(|()| fs::rename(&unfinished, self.path.join(name)));
        if let Err(error) = written {
            drop(fs::remove_file(&unfinished));
            self.note(format!(
                "The cache in {} cannot be written ({error}), so this set opens slowly and compressed \
                 samples may be late; make room there, or set PLENUM_CACHE to another folder",
                self.root.display()
            ));
        }
    }

    fn make_room(&self, bytes: u64, is_tables: bool) -> io::Result<()> {
        let survey =
            || Mutex::new(CacheSpace::survey(&self.root, &self.path, eviction::most_bytes()));
        let mut room = lock(self.room.get_or_init(survey));
        // In this order, a file that is finished meanwhile counts twice and not never.
        let (pending_bytes, space) = (self.pending_bytes.load(Relaxed), Space::of(&self.path));
        room.make(SpaceNeeded { bytes, is_tables, pending_bytes, space, used: &self.used() })?;
        self.pending_bytes.fetch_add(bytes, Relaxed);
        Ok(())
    }

    /// Deletes the files that are not wanted. Recent ones may be another process's.
    pub(super) fn tidy(&self, is_wanted: impl Fn(&str) -> bool) {
        for entry in entries(&self.path).filter(|it| !is_wanted(&it.file_name().to_string_lossy()))
        {
            let age =
                entry.metadata().and_then(|it| it.modified()).ok().and_then(|it| it.elapsed().ok());
            if age.is_some_and(|age| age > ABANDONED) {
                drop(fs::remove_file(entry.path()));
            }
        }
    }
}
