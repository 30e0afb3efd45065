//! The folder of the user's files, and how one is written or set aside.

use std::fmt::Display;
use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;

use crate::organ::plenum_folder;

/// `PLENUM_SETTINGS`, or else the system's place for settings.
pub(crate) fn settings_folder() -> Option<PathBuf> {
    plenum_folder("PLENUM_SETTINGS", dirs::config_dir)
}

/// Replaces a file whole or not at all, and makes its folder.
pub(crate) fn write_json(file: &Path, value: &impl Serialize) -> Result<(), String> {
    replace(file, value, File::options())
}

/// The same for a file that only its owner may read. On Windows the user's folder sees to that.
pub(crate) fn write_secret_json(file: &Path, value: &impl Serialize) -> Result<(), String> {
    #[cfg_attr(not(unix), expect(unused_mut))]
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    replace(file, value, options)
}

fn replace(file: &Path, value: &impl Serialize, options: OpenOptions) -> Result<(), String> {
    let draft = file.with_extension(format!("{}-{:x}.tmp", std::process::id(), fastrand::u64(..)));
    write(&draft, value, options).and_then(|()| fs::rename(&draft, file)).map_err(|error| {
        fs::remove_file(&draft).ok();
        format!("{} cannot be written: {error}", file.display())
    })
}

/// Renames a file that cannot be read, so that it is not written over, and returns its new path.
pub(crate) fn set_aside(file: &Path) -> Result<PathBuf, String> {
    let aside = file.with_extension("refused.json");
    fs::rename(file, &aside).map_err(|error| format!("{}: {error}", aside.display()))?;
    Ok(aside)
}

/// The same, and returns the message that says so.
pub(crate) fn refuse(file: &Path, cause: impl Display) -> String {
    let kept = |aside: PathBuf| format!(" It is kept as {}.", aside.display());
    format!("{}: {cause}.{}", file.display(), set_aside(file).map(kept).unwrap_or_default())
}

fn write(draft: &Path, value: &impl Serialize, mut options: OpenOptions) -> io::Result<()> {
    draft.parent().map_or(Ok(()), fs::create_dir_all)?;
    let mut file = options.write(true).create_new(true).open(draft)?;
    file.write_all(&serde_json::to_vec_pretty(value)?)?;
    file.sync_all()
}
