//! The list of recent organs, which all instances share. The library's worker runs this.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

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
    let draft = file.with_extension(format!("{}-{:x}.tmp", std::process::id(), fastrand::u64(..)));
    write(&draft, &paths).and_then(|()| fs::rename(&draft, file)).map_err(|error| {
        fs::remove_file(&draft).ok();
        format!("{} cannot be written: {error}", file.display())
    })
}

fn write(draft: &Path, paths: &[PathBuf]) -> io::Result<()> {
    draft.parent().map_or(Ok(()), fs::create_dir_all)?;
    let mut file = File::create(draft)?;
    file.write_all(&serde_json::to_vec_pretty(paths)?)?;
    file.sync_all()
}
