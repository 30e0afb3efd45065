//! The files of a set, on disk or in packages, found however their names are spelled.

mod disk;
mod package;

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

pub(super) use self::disk::{Disk, entries, file_name};
pub(super) use self::package::Package;
use super::error::Cause;
use super::text;

/// What tells a file from any other, and from its own earlier contents.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) struct Identity {
    #[cfg(unix)]
    node: [u64; 2],
    /// Unlike the time of modification, this cannot be set back.
    #[cfg(unix)]
    changed: [i64; 2],
    #[cfg(not(unix))]
    path: PathBuf,
    bytes: u64,
    modified: Option<SystemTime>,
    /// Its place in a package.
    entry: Option<usize>,
}

/// A file that exists.
#[derive(Clone)]
pub(super) struct File {
    path: PathBuf,
    package: Option<Arc<Package>>,
    pub identity: Identity,
    pub bytes: u64,
}

impl File {
    /// Only plain files count: reading a device or a pipe might never end.
    pub(super) fn on_disk(path: &Path) -> io::Result<Self> {
        #[cfg(unix)]
        use std::os::unix::fs::MetadataExt;

        let metadata = path.metadata()?;
        if !metadata.is_file() {
            return Err(io::Error::other("it is not a file"));
        }
        let identity = Identity {
            #[cfg(unix)]
            node: [metadata.dev(), metadata.ino()],
            #[cfg(unix)]
            changed: [metadata.ctime(), metadata.ctime_nsec()],
            #[cfg(not(unix))]
            path: path.canonicalize()?,
            bytes: metadata.len(),
            modified: metadata.modified().ok(),
            entry: None,
        };
        Ok(Self { path: path.to_owned(), package: None, identity, bytes: metadata.len() })
    }

    /// Lends the contents to `read`.
    pub(super) fn read<T>(&self, read: impl FnOnce(&mut dyn Read) -> T) -> io::Result<T> {
        let mut file = std::fs::File::open(&self.path)?;
        match self.package.as_ref().zip(self.identity.entry) {
            Some((package, entry)) => Ok(read(&mut package.open_entry(entry, &mut file)?)),
            None => Ok(read(&mut file)),
        }
    }

    pub(super) fn text(&self) -> Result<String, Cause> {
        self.read(|input| text::read(input, self.bytes))?
    }
}

/// Where the names in a set lead.
pub(super) enum Store {
    Disk(Disk),
    /// Names are relative to `folder` in one of the packages, or else to its top.
    Packages {
        packages: Vec<Arc<Package>>,
        folder: String,
    },
}

impl Store {
    pub(super) fn find(&self, name: &str) -> Option<File> {
        match self {
            Self::Disk(disk) => disk.find(name),
            Self::Packages { packages, folder } => packages.iter().find_map(|package| {
                package.find(&format!("{folder}/{name}")).or_else(|| package.find(name))
            }),
        }
    }
}

/// The steps of a path with either slash, without those that `.` and `..` undo.
fn steps(name: &str) -> Vec<&str> {
    let mut steps = Vec::new();
    for step in name.split(['/', '\\']).filter(|step| !matches!(*step, "" | ".")) {
        if step != ".." || steps.pop_if(|last| *last != "..").is_none() {
            steps.push(step);
        }
    }
    steps
}

/// A form that is the same for all spellings of one path.
pub(super) fn plain_path(name: &str) -> String {
    text::fold(&steps(name).join("/"))
}
