//! What leaves the cache, so that it keeps within its limit and leaves a tenth of its disk free.
//!
//! The sets that have been unused longest go first, then the audio that the set at hand has no more
//! use for. Nothing goes for a file that would not fit even so.

#[cfg(test)]
mod tests;

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

use super::disk_space::Space;
use super::location::{entries, sets};
use super::{CacheKey, TABLES};

/// The most that all sets take together, unless `PLENUM_CACHE_MB` says otherwise.
const MOST_BYTES: u64 = 100_000_000_000;
/// One part in so many of the disk stays free.
const FREE_SHARE: u64 = 10;
/// Audio leaves one part in so many of the limit to the tables, which save far more time for their size.
const TABLES_SHARE: u64 = 50;
/// What a file may take beyond its size: a cluster of exFAT.
const SLACK_BYTES: u64 = 131_072;

pub(super) fn most_bytes() -> u64 {
    let chosen = std::env::var("PLENUM_CACHE_MB").ok().and_then(|it| it.parse::<u64>().ok());
    chosen.map_or(MOST_BYTES, |megabytes| megabytes.saturating_mul(1_000_000))
}

/// A file that is about to be written.
#[derive(Clone, Copy)]
pub(super) struct SpaceNeeded<'a> {
    pub bytes: u64,
    pub is_tables: bool,
    /// What other threads have been given room for, and may not have written yet.
    pub pending_bytes: u64,
    pub space: Option<Space>,
    /// What the set at hand has a use for.
    pub used: &'a HashSet<CacheKey>,
}

/// A set's folder, or a file of audio.
struct CacheEntry {
    path: PathBuf,
    bytes: u64,
}

/// The cache as one set sees it.
pub(super) struct CacheSpace {
    own: PathBuf,
    most_bytes: u64,
    taken_bytes: u64,
    /// The longest unused last.
    other_sets: Vec<CacheEntry>,
    /// The set's own audio from earlier loads, less what has proved to be of use.
    old_audio: Vec<(CacheKey, CacheEntry)>,
    has_given_back: bool,
}

impl CacheSpace {
    pub(super) fn survey(root: &Path, own: &Path, most_bytes: u64) -> Self {
        let others = sets(root).filter(|set| set != own);
        let mut other_sets: Vec<_> =
            others.map(|path| CacheEntry { bytes: bytes_in(&path), path }).collect();
        let used = |set: &Path| {
            let metadata = set.join(TABLES).metadata().or_else(|_| set.metadata());
            metadata.and_then(|it| it.modified()).ok()
        };
        other_sets.sort_by_cached_key(|set| std::cmp::Reverse(used(&set.path)));
        Self {
            own: own.to_owned(),
            most_bytes,
            taken_bytes: bytes_in(own) + other_sets.iter().map(|set| set.bytes).sum::<u64>(),
            other_sets,
            old_audio: audio_in(own).collect(),
            has_given_back: false,
        }
    }

    /// Deletes what must go for a file, or says why it has no room.
    pub(super) fn make(&mut self, need: SpaceNeeded) -> io::Result<()> {
        let spared = if need.is_tables { 0 } else { self.most_bytes / TABLES_SHARE };
        let over_limit = (self.taken_bytes + need.bytes + spared).saturating_sub(self.most_bytes);
        let short_of = |bytes: u64| {
            need.space.map_or(0, |it| (it.total / FREE_SHARE + bytes).saturating_sub(it.free))
        };
        let over_disk = short_of(need.bytes + need.pending_bytes + SLACK_BYTES);
        if !self.evict(over_limit.max(over_disk), need) {
            self.give_back(short_of(0));
            if !need.is_tables && over_disk > over_limit {
                return Err(io::Error::other("a tenth of its disk must stay free"));
            }
            // Tables are small, and are worth writing to a disk that something else has filled.
            if !need.is_tables || !self.evict(over_limit, need) {
                return Err(io::Error::other("it is at its limit"));
            }
        }
        self.taken_bytes += need.bytes;
        Ok(())
    }

    /// Frees so many bytes, or else none. For its tables a set gives up even audio that it uses.
    fn evict(&mut self, mut bytes: u64, need: SpaceNeeded) -> bool {
        if bytes == 0 {
            return true;
        }
        self.old_audio.retain(|(key, _)| !need.used.contains(key));
        let in_use = need.is_tables.then(|| audio_in(&self.own)).into_iter().flatten();
        let mut in_use: Vec<_> = in_use.filter(|(key, _)| need.used.contains(key)).collect();
        let audio = self.old_audio.iter().chain(&in_use).map(|(_, file)| file);
        if self.other_sets.iter().chain(audio).map(|item| item.bytes).sum::<u64>() < bytes {
            return false;
        }
        while bytes > 0 {
            let audio = || Some(self.old_audio.pop().or_else(|| in_use.pop())?.1);
            let Some(item) = self.other_sets.pop().or_else(audio) else { return false };
            let freed = item.delete();
            bytes = bytes.saturating_sub(freed);
            self.taken_bytes = self.taken_bytes.saturating_sub(freed);
        }
        true
    }

    /// On a disk that something else has filled, other sets lose their audio and keep their tables.
    fn give_back(&mut self, mut bytes: u64) {
        if bytes == 0 || std::mem::replace(&mut self.has_given_back, true) {
            return;
        }
        for set in self.other_sets.iter_mut().rev() {
            for (_, file) in audio_in(&set.path) {
                if bytes == 0 {
                    return;
                }
                let freed = file.delete();
                bytes = bytes.saturating_sub(freed);
                set.bytes = set.bytes.saturating_sub(freed);
                self.taken_bytes = self.taken_bytes.saturating_sub(freed);
            }
        }
    }
}

impl CacheEntry {
    /// Returns the bytes that are gone.
    fn delete(&self) -> u64 {
        if self.path.is_dir() {
            drop(fs::remove_dir_all(&self.path));
            return self.bytes.saturating_sub(bytes_in(&self.path));
        }
        drop(fs::remove_file(&self.path));
        if self.path.exists() { 0 } else { self.bytes }
    }
}

fn bytes_in(folder: &Path) -> u64 {
    entries(folder).filter_map(|entry| entry.metadata().ok()).map(|it| it.len()).sum()
}

fn audio_in(folder: &Path) -> impl Iterator<Item = (CacheKey, CacheEntry)> + use<> {
    entries(folder).filter_map(|entry| {
        let key = CacheKey::from_name(entry.file_name().to_str()?)?;
        Some((key, CacheEntry { path: entry.path(), bytes: entry.metadata().ok()?.len() }))
    })
}
