//! How large the cache's disk is, and how much of it is free.

use std::path::Path;

/// In bytes.
#[derive(Debug, Clone, Copy)]
pub(super) struct Space {
    pub total: u64,
    /// For this user.
    pub free: u64,
}

impl Space {
    /// Of the disk that holds a folder. `None` if the system does not say.
    pub(super) fn of(folder: &Path) -> Option<Self> {
        ask(folder).filter(|space| space.total > 0)
    }
}

#[cfg(unix)]
#[expect(unsafe_code)]
fn ask(folder: &Path) -> Option<Space> {
    let path = std::ffi::CString::new(folder.as_os_str().as_encoded_bytes()).ok()?;
    // SAFETY: the path ends in a zero, and the call only writes to a structure of plain integers.
    let (status, disk) = unsafe {
        let mut disk: libc::statvfs = std::mem::zeroed();
        (libc::statvfs(path.as_ptr(), &mut disk), disk)
    };
    let [total, free] =
        [disk.f_blocks, disk.f_bavail].map(|it| (it as u128 * disk.f_frsize as u128) as u64);
    (status == 0).then_some(Space { total, free })
}

#[cfg(windows)]
#[expect(unsafe_code)]
fn ask(folder: &Path) -> Option<Space> {
    use std::os::windows::ffi::OsStrExt;
    use std::ptr::null_mut;

    use windows_sys::Win32::Storage::FileSystem::GetDiskFreeSpaceExW;

    // A folder on a network is only known by a name that ends in a backslash.
    let path: Vec<u16> = folder.join("").as_os_str().encode_wide().chain([0]).collect();
    let (mut free, mut total) = (0, 0);
    // SAFETY: the path ends in a zero, and the call only writes the two figures that have a place.
    let status = unsafe { GetDiskFreeSpaceExW(path.as_ptr(), &mut free, &mut total, null_mut()) };
    (status != 0).then_some(Space { total, free })
}

#[cfg(not(any(unix, windows)))]
fn ask(_: &Path) -> Option<Space> {
    None
}
