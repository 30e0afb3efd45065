//! Reads folders. The library's worker runs this.

use std::collections::{HashSet, VecDeque};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use crate::editor::words;

/// A search goes this many folders down,
const SEARCH_DEPTH: usize = 4;
/// and through this many in all.
const SEARCH_FOLDERS: usize = 2000;

/// What a path holds, to judge by its name. A listing is in this order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum FileKind {
    /// A definition or a package.
    Organ,
    /// A folder.
    Folder,
    /// A recording.
    Sample,
    /// A Scala file.
    Scale,
    /// The user's settings for an organ.
    Settings,
    /// Any other file.
    Other,
    /// Nothing is there.
    Missing,
}

/// A file or folder.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct FolderEntry {
    /// Where it is.
    pub path: PathBuf,
    /// What it is called in a list.
    pub name: String,
    /// What it holds.
    pub kind: FileKind,
    /// The size of a file.
    pub bytes: u64,
}

impl FolderEntry {
    pub(super) fn inspect(path: PathBuf) -> Self {
        let metadata = fs::metadata(&path).ok();
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let kind = match (&metadata, extension.as_str()) {
            (None, _) => FileKind::Missing,
            (Some(metadata), _) if metadata.is_dir() => FileKind::Folder,
            (_, "organ" | "orgue" | "organ_hauptwerk_xml") => FileKind::Organ,
            (_, "wav" | "wv" | "flac" | "amb") => FileKind::Sample,
            (_, "scl") => FileKind::Scale,
            (_, "json" | "cmb" | "yaml" | "yml") => FileKind::Settings,
            _ => FileKind::Other,
        };
        let name = words::file(&path);
        Self { name, kind, bytes: metadata.map_or(0, |metadata| metadata.len()), path }
    }
}

/// The contents of a folder, without hidden files.
#[derive(Debug)]
pub struct FolderListing {
    /// The folder.
    pub folder: PathBuf,
    /// Any other drives, then the rest by kind and by name, or else why it cannot be read.
    pub entries: Result<Vec<FolderEntry>, String>,
}

impl FolderListing {
    pub(super) fn read(folder: PathBuf, closing: &AtomicBool) -> Self {
        let is_top = cfg!(windows) && folder.parent().is_none();
        let tops = ('C'..='Z').filter(|_| is_top).map(|letter| format!(r"{letter}:\").into());
        let others = other_drives(tops, &folder);
        let entries = entries(&folder, closing)
            .map(|entries| others.into_iter().chain(entries).collect())
            .map_err(|error| format!("{} cannot be read: {error}", folder.display()));
        Self { folder, entries }
    }
}

/// Windows has no folder above its drives, so the top of each lists the others.
pub(super) fn other_drives(tops: impl Iterator<Item = PathBuf>, own: &Path) -> Vec<FolderEntry> {
    let others = tops.filter(|top| top != own).map(FolderEntry::inspect);
    others.filter(|top| top.kind == FileKind::Folder).collect()
}

fn entries(folder: &Path, closing: &AtomicBool) -> std::io::Result<Vec<FolderEntry>> {
    let found = fs::read_dir(folder)?.map_while(Result::ok).take_while(|_| !closing.load(Relaxed));
    let shown = found.filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    let mut entries: Vec<FolderEntry> =
        shown.map(|entry| FolderEntry::inspect(entry.path())).collect();
    entries.sort_by_cached_key(|entry| (entry.kind, entry.name.to_lowercase()));
    Ok(entries)
}

/// The organs under some folders. Beside a definition lie only its samples, which are skipped.
pub(super) fn search(roots: &[PathBuf], closing: &AtomicBool) -> Vec<FolderEntry> {
    let mut waiting: VecDeque<_> = roots.iter().map(|root| (root.clone(), 0)).collect();
    let (mut seen, mut organs) = (HashSet::new(), Vec::new());
    while let Some((folder, depth)) = waiting.pop_front() {
        if seen.len() == SEARCH_FOLDERS || closing.load(Relaxed) {
            break;
        }
        if !fs::canonicalize(&folder).is_ok_and(|real| seen.insert(real)) {
            continue;
        }
        let entries = entries(&folder, closing).unwrap_or_default();
        let is_set = entries.iter().any(|entry| entry.name.to_lowercase().ends_with(".organ"));
        for entry in entries {
            match entry.kind {
                FileKind::Organ => organs.push(entry),
                FileKind::Folder
                    if entry.name.eq_ignore_ascii_case("OrganInstallationPackages") => {}
                FileKind::Folder if depth < SEARCH_DEPTH && (depth < 2 || !is_set) => {
                    waiting.push_back((entry.path, depth + 1));
                }
                _ => {}
            }
        }
    }
    organs.sort_by_cached_key(|entry| entry.name.to_lowercase());
    organs
}
