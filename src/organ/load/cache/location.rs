//! Where the cache lies, and the sets' folders in it.

use std::fs;
use std::path::{Path, PathBuf};

use super::CacheKey;

/// The folder that an environment variable names, or else Plenum's in one of the system's places.
pub(crate) fn plenum_folder(variable: &str, place: fn() -> Option<PathBuf>) -> Option<PathBuf> {
    let chosen = std::env::var_os(variable).filter(|path| !path.is_empty());
    chosen.map(PathBuf::from).or_else(|| Some(place()?.join("plenum")))
}

pub(super) fn cache_folder() -> Option<PathBuf> {
    plenum_folder("PLENUM_CACHE", dirs::cache_dir)
}

/// Deletes all that Plenum has put there, and nothing else.
pub(crate) fn clear_cache() -> Result<(), String> {
    let remove = |set: PathBuf| {
        fs::remove_dir_all(&set)
            .map_err(|error| format!("{} cannot be deleted: {error}", set.display()))
    };
    cache_folder().iter().flat_map(|root| sets(root)).try_for_each(remove)
}

pub(super) fn entries(folder: &Path) -> impl Iterator<Item = fs::DirEntry> + use<> {
    folder.read_dir().into_iter().flatten().flatten()
}

pub(super) fn set_folder(root: &Path, key: CacheKey) -> PathBuf {
    root.join(format!("set-{}", key.name()))
}

pub(super) fn sets(root: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let key = |entry: &fs::DirEntry| {
        CacheKey::from_name(entry.file_name().to_str()?.strip_prefix("set-")?)
    };
    entries(root).filter(move |entry| key(entry).is_some()).map(|entry| entry.path())
}
