//! The list of recent organs, which all instances share. The library's worker runs this.

use std::fs;
use std::path::{Path, PathBuf};

use crate::control::user_files::write_json;

/// The most organs that are kept.
const KEPT: usize = 10;

/// A missing or damaged list is an empty one.
pub(super) fn read(file: &Path) -> Vec<PathBuf> {
    let paths = fs::read(file).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok());
    paths.unwrap_or_default()
}

pub(super) fn add(file: &Path, organ: PathBuf) -> Result<(), String> {
    change(file, |paths| {
        paths.retain(|path| *path != organ);
        paths.insert(0, organ);
        paths.truncate(KEPT);
    })
}

pub(super) fn remove(file: &Path, organ: &Path) -> Result<(), String> {
    change(file, |paths| paths.retain(|path| path != organ))
}

fn change(file: &Path, edit: impl FnOnce(&mut Vec<PathBuf>)) -> Result<(), String> {
    let mut paths = read(file);
    edit(&mut paths);
    write_json(file, &paths)
}
