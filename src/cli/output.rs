//! Writes a file so that a failure leaves the one that was there.

use std::fs::{self, File};
use std::path::Path;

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
            _ = old.map(|old| fs::set_permissions(&draft, old.permissions()));
            fs::rename(&draft, &target)?;
            Ok(value)
        });
        written.inspect_err(|_| _ = fs::remove_file(&draft))
    };
    attempt().map_err(about(path))
}
