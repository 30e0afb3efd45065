//! Finds files under a folder, whatever the case and composition of their names.

use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use super::text;
use super::{File, steps};

/// The entries of a folder by their folded names. Several may share one.
type FoldedEntries = HashMap<String, Vec<PathBuf>>;

pub(in crate::organ) struct Disk {
    folder: PathBuf,
    listings: Mutex<HashMap<PathBuf, Arc<FoldedEntries>>>,
}

/// The last part of a path. Archives unpacked on Unix often leave names in Windows-1252.
pub(in crate::organ) fn file_name(path: &Path) -> String {
    text::decode(path.file_name().unwrap_or(path.as_os_str()).as_encoded_bytes()).into_owned()
}

/// What a folder holds, in order.
pub(in crate::organ) fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
    let mut paths: Vec<_> = folder.read_dir()?.flatten().map(|entry| entry.path()).collect();
    paths.sort();
    Ok(paths)
}

impl File {
    /// A handle that can skip about in a file that is not in a package.
    pub(in crate::organ) fn seekable(&self) -> io::Result<std::fs::File> {
        std::fs::File::open(&self.path)
    }
}

/// Opens a file to read one part of it. Linux would read on by up to megabytes, which for a thousand
/// voices is several times what they ask for.
pub(in crate::organ) fn open_for_part(path: &Path) -> io::Result<std::fs::File> {
    let file = std::fs::File::open(path)?;
    // SAFETY: it is only advice, about a file that is open.
    #[cfg(target_os = "linux")]
    #[expect(unsafe_code)]
    unsafe {
        libc::posix_fadvise(std::os::fd::AsRawFd::as_raw_fd(&file), 0, 0, libc::POSIX_FADV_RANDOM);
    }
    Ok(file)
}

impl Disk {
    pub fn new(folder: &Path) -> Self {
        Self { folder: folder.to_owned(), listings: Mutex::default() }
    }

    /// The same folder, wherever the host's working folder goes later.
    pub(super) fn again(&self) -> Self {
        let folder = if self.folder.as_os_str().is_empty() { Path::new(".") } else { &self.folder };
        Self::new(&std::path::absolute(folder).unwrap_or_else(|_| folder.to_owned()))
    }

    pub(super) fn find(&self, name: &str) -> Option<File> {
        let exact = |name: &str| File::on_disk(&self.folder.join(name)).ok();
        exact(&name.replace('\\', "/")).or_else(|| {
            let (steps, from_top) = (steps(name), name.starts_with(['/', '\\']));
            let absolute = || self.search(Path::new("/"), &steps).filter(|_| from_top);
            self.search(&self.folder, &steps).or_else(|| from_top.then(absolute)?)
        })
    }

    fn search(&self, from: &Path, steps: &[&str]) -> Option<File> {
        /// Links could otherwise multiply the ways without end.
        const MOST_WAYS: usize = 8;
        let mut ways = vec![from.to_owned()];
        for &step in steps {
            let folded = text::fold(step);
            let onward = |way: &PathBuf| match step {
                ".." => Vec::from_iter(way.join("..").canonicalize()),
                _ => self.listing(way).get(&folded).cloned().unwrap_or_default(),
            };
            ways = ways.iter().flat_map(onward).take(MOST_WAYS).collect();
        }
        ways.iter().find_map(|way| File::on_disk(way).ok())
    }

    fn listing(&self, folder: &Path) -> Arc<FoldedEntries> {
        let mut listings = self.listings.lock().unwrap_or_else(PoisonError::into_inner);
        let list = || {
            let mut listing = FoldedEntries::new();
            for path in entries(folder).unwrap_or_default() {
                listing.entry(text::fold(&file_name(&path))).or_default().push(path);
            }
            Arc::new(listing)
        };
        listings.entry(folder.to_owned()).or_insert_with(list).clone()
    }
}
