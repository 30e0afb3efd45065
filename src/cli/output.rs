//! Writes a file so that no input is lost, and a failure leaves the one that was there.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use super::{Result, about};

/// Has `write` fill a file beside `path`, which takes its place once it is whole. Errors name `path`.
pub(super) fn replace<T>(path: &Path, write: impl FnOnce(File) -> Result<T>) -> Result<T> {
    // A link stays a link.
    let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let attempt = || {
        let old = target.metadata().ok();
        // A device such as /dev/null is not ours to replace.
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return write(File::create(&target)?);
        }
        // Nor is a file that may not be written.
        if old.is_some() {
            File::options().write(true).open(&target)?;
        }
        let draft = target.with_added_extension(format!("{}.part", std::process::id()));
        let written = write(File::create(&draft)?).and_then(|value| {
            // Some file systems have no permissions to keep.
            if let Some(old) = old {
                _ = fs::set_permissions(&draft, old.permissions());
            }
            fs::rename(&draft, &target)?;
            Ok(value)
        });
        if written.is_err() {
            _ = fs::remove_file(&draft);
        }
        written
    };
    attempt().map_err(about(path))
}

/// Refuses an output that would replace one of the inputs, by whatever link or spelling.
pub(super) fn spare_inputs<'a>(
    out: &Path,
    inputs: impl IntoIterator<Item = &'a PathBuf>,
) -> Result<()> {
    let Some(target) = identity(out) else { return Ok(()) };
    match inputs.into_iter().any(|input| identity(input).as_ref() == Some(&target)) {
        true => Err(about(out)("this is also an input, and would be lost")),
        false => Ok(()),
    }
}

#[cfg(unix)]
fn identity(path: &Path) -> Option<[u64; 2]> {
    use std::os::unix::fs::MetadataExt;
    path.metadata().ok().map(|metadata| [metadata.dev(), metadata.ino()])
}

#[cfg(not(unix))]
fn identity(path: &Path) -> Option<PathBuf> {
    path.canonicalize().ok()
}
