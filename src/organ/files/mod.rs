//! The files of a set, on disk or in packages, found however their names are spelled.

mod archive;
mod digest;
mod disk;
pub(super) mod error;
pub(super) mod limits;
mod pictures;
pub(super) mod progress;
mod stamp;
pub(super) mod text;
pub(super) mod warnings;

use std::collections::BTreeSet;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use encoding_rs::Encoding;
use serde::Serialize;

pub(super) use self::archive::Package;
pub(super) use self::digest::{Digest, Digesting};
use self::disk::Disk;
pub(super) use self::disk::{entries, file_name, open_for_part};
use self::error::Cause;
pub(super) use self::stamp::Stamp;

/// What tells a file from any other, and from its own earlier contents.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) struct Identity {
    address: FileAddress,
    stamp: Stamp,
    /// Its place in a package.
    entry: Option<usize>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
enum FileAddress {
    /// Its disk and inode, which its hard links share.
    #[cfg(unix)]
    Node([u64; 2]),
    Path(PathBuf),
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
    /// Only plain files count.
    pub(super) fn on_disk(path: &Path) -> io::Result<Self> {
        // The host may change its folder while the file is streamed.
        let (metadata, path) = (path.metadata()?, &std::path::absolute(path)?);
        let stamp = Stamp::of(path, &metadata)?;
        #[cfg(unix)]
        let address = {
            use std::os::unix::fs::MetadataExt;
            FileAddress::Node([metadata.dev(), metadata.ino()])
        };
        #[cfg(not(unix))]
        let address = FileAddress::Path(path.canonicalize()?);
        let identity = Identity { address, stamp, entry: None };
        Ok(Self { path: path.to_owned(), package: None, identity, bytes: metadata.len() })
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    pub(super) fn is_packed(&self) -> bool {
        self.package.is_some()
    }

    /// Its identity for one who will read it again by its path, which a move of its folder ends.
    pub(super) fn identity_by_path(&self) -> Identity {
        let path = self.path.canonicalize().unwrap_or_else(|_| self.path.clone());
        Identity { address: FileAddress::Path(path), ..self.identity }
    }

    /// What tells it from its earlier contents even after a restart, which may renumber the disks.
    pub(super) fn lasting_identity(&self) -> impl Serialize {
        (self.path.as_os_str().as_encoded_bytes(), self.identity.stamp, self.identity.entry)
    }

    /// That of whatever has its path now.
    pub(super) fn stamp_now(&self) -> io::Result<Stamp> {
        Stamp::of(&self.path, &self.path.metadata()?)
    }

    /// Whether nothing at all has been done to it since it was found.
    pub(super) fn is_untouched(&self) -> bool {
        self.stamp_now().is_ok_and(|now| now == self.identity.stamp)
    }

    /// Some bytes of whatever file has its path now. It must not be packed.
    pub(super) fn read_part(&self, place: Range<u64>) -> io::Result<Vec<u8>> {
        self.stamp_now()?;
        let (mut file, mut bytes) =
            (open_for_part(&self.path)?, vec![0; (place.end - place.start) as usize]);
        file.seek(SeekFrom::Start(place.start))?;
        file.read_exact(&mut bytes).map(|()| bytes)
    }

    /// Lends the contents to `read`.
    pub(super) fn read<T>(&self, read: impl FnOnce(&mut dyn Read) -> T) -> io::Result<T> {
        let mut file = std::fs::File::open(&self.path)?;
        match self.package.as_ref().zip(self.identity.entry) {
            Some((package, entry)) => Ok(read(&mut package.open_entry(entry, &mut file)?)),
            None => Ok(read(&mut file)),
        }
    }

    /// The contents of a text file, before they are decoded.
    pub(super) fn raw_text(&self) -> Result<Vec<u8>, Cause> {
        self.read(|input| text::read(input, self.bytes))?
    }

    pub(super) fn text(&self) -> Result<String, Cause> {
        Ok(text::decode(&self.raw_text()?).into_owned())
    }

    /// Whether its name is known to be stored as letters, and not as the bytes of some code page.
    pub(super) fn has_unicode_name(&self) -> bool {
        match self.package.as_ref().zip(self.identity.entry) {
            Some((package, entry)) => package.has_unicode_name(entry),
            None => self.path.to_str().is_some(),
        }
    }
}

/// Where the names in a set lead.
pub(super) struct Store {
    place: StoreRoot,
    /// That of the definition, unless it is Unicode or Windows-1252.
    pub code_page: Option<&'static Encoding>,
    /// The files on disk that have been found.
    found: Mutex<BTreeSet<PathBuf>>,
}

enum StoreRoot {
    Disk(Disk),
    /// Names are relative to `folder` in one of the packages, or else to its top.
    Packages {
        packages: Vec<Arc<Package>>,
        folder: String,
    },
}

impl Store {
    pub(super) fn on_disk(folder: &Path) -> Self {
        Self { place: StoreRoot::Disk(Disk::new(folder)), code_page: None, found: Mutex::default() }
    }

    pub(super) fn in_packages(packages: Vec<Arc<Package>>, folder: String) -> Self {
        Self {
            place: StoreRoot::Packages { packages, folder },
            code_page: None,
            found: Mutex::default(),
        }
    }

    /// Another way to the same files, which has found none yet.
    pub(super) fn again(&self) -> Self {
        let place = match &self.place {
            StoreRoot::Disk(disk) => StoreRoot::Disk(disk.again()),
            StoreRoot::Packages { packages, folder } => {
                StoreRoot::Packages { packages: packages.clone(), folder: folder.clone() }
            }
        };
        Self { place, code_page: self.code_page, found: Mutex::default() }
    }

    pub(super) fn find(&self, name: &str) -> Option<File> {
        let find = |name: &str| match &self.place {
            StoreRoot::Disk(disk) => disk.find(name),
            StoreRoot::Packages { packages, folder } => packages.iter().find_map(|package| {
                package.find(&format!("{folder}/{name}")).or_else(|| package.find(name))
            }),
        };
        let misread = || text::misread(name, self.code_page?).find_map(|name| find(&name));
        let file = find(name).or_else(misread)?;
        self.found.lock().unwrap_or_else(PoisonError::into_inner).insert(file.path.clone());
        Some(file)
    }

    /// The files on disk that have been found, or that hold one that has.
    pub(super) fn into_found(self) -> BTreeSet<PathBuf> {
        self.found.into_inner().unwrap_or_else(PoisonError::into_inner)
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
