//! What the system says of a file without reading it.
//!
//! Equal stamps mean equal contents. Unequal ones mean nothing: a change of permissions, a link, a
//! rename or a copy gives a new stamp too, and only a [`Digest`](super::Digest) tells those from an edit.

use std::fs::Metadata;
use std::io;
use std::path::Path;
use std::time::{SystemTime, UNIX_EPOCH};

use serde::Serialize;

/// It outlives a restart, and holds no number of a disk or an inode.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
pub(in crate::organ) struct Stamp {
    bytes: u64,
    modified_ns: Option<i128>,
    /// Unlike the time of modification, this cannot be set back.
    changed_ns: Option<i128>,
    /// FAT and exFAT keep no time of change. There, only this tells a file from one that took its place.
    created_ns: Option<i128>,
}

impl Stamp {
    /// Only plain files have one: reading a device or a pipe might never end.
    pub(super) fn of(path: &Path, metadata: &Metadata) -> io::Result<Self> {
        if !metadata.is_file() {
            return Err(io::Error::other("it is not a file"));
        }
        Ok(Self {
            bytes: metadata.len(),
            modified_ns: metadata.modified().ok().map(nanoseconds),
            changed_ns: changed_ns(path, metadata),
            created_ns: metadata.created().ok().map(nanoseconds),
        })
    }
}

fn nanoseconds(time: SystemTime) -> i128 {
    match time.duration_since(UNIX_EPOCH) {
        Ok(since) => since.as_nanos() as i128,
        Err(before) => -(before.duration().as_nanos() as i128),
    }
}

#[cfg(unix)]
fn changed_ns(_: &Path, metadata: &Metadata) -> Option<i128> {
    use std::os::unix::fs::MetadataExt;

    Some(i128::from(metadata.ctime()) * 1_000_000_000 + i128::from(metadata.ctime_nsec()))
}

#[cfg(windows)]
#[expect(unsafe_code)]
fn changed_ns(path: &Path, _: &Metadata) -> Option<i128> {
    use std::os::windows::fs::OpenOptionsExt;
    use std::os::windows::io::AsRawHandle;

    use windows_sys::Win32::Storage::FileSystem::{
        FILE_BASIC_INFO, FILE_READ_ATTRIBUTES, FileBasicInfo, GetFileInformationByHandleEx,
    };

    let file = std::fs::File::options().access_mode(FILE_READ_ATTRIBUTES).open(path).ok()?;
    let (mut times, size) = (FILE_BASIC_INFO::default(), size_of::<FILE_BASIC_INFO>() as u32);
    // SAFETY: the file is open, and the call only writes to a structure of the size that it is given.
    let status = unsafe {
        GetFileInformationByHandleEx(
            file.as_raw_handle(),
            FileBasicInfo,
            (&raw mut times).cast(),
            size,
        )
    };
    (status != 0).then_some(i128::from(times.ChangeTime) * 100)
}

#[cfg(not(any(unix, windows)))]
fn changed_ns(_: &Path, _: &Metadata) -> Option<i128> {
    None
}
