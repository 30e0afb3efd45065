//! The memory that the system will still grant this process. It is not for the audio thread.
//!
//! A small allocation that fails ends the process, host and all. So a large one is refused while
//! there is still room for the small.

use std::io;
use std::sync::Mutex;

use super::lock::lock;

/// Left for the host, for the small allocations of a load, and for the voices of its organ.
const HEADROOM_BYTES: u64 = 48_000_000;
/// Less than this comes out of the headroom, as the reading of chunks does.
const LARGE_BYTES: usize = 256_000;

/// The error of every allocation that is refused.
pub(crate) fn out_of_memory() -> io::Error {
    io::ErrorKind::OutOfMemory.into()
}

/// What large allocations may still take; `None` if the process has no cap.
pub(crate) fn spare_bytes() -> Option<u64> {
    grantable_bytes().map(|bytes| bytes.saturating_sub(HEADROOM_BYTES))
}

/// Fails unless so many bytes can be had beside the headroom.
pub(crate) fn ensure(bytes: u64) -> io::Result<()> {
    if spare_bytes().is_some_and(|spare| spare <= bytes) { Err(out_of_memory()) } else { Ok(()) }
}

/// Lengthens a vector with zeros, if there is memory for that.
pub(crate) fn grow<T: Copy + Default>(all: &mut Vec<T>, length: usize) -> io::Result<()> {
    /// So that two threads do not count on the same room.
    static TURN: Mutex<()> = Mutex::new(());
    let more = length.saturating_sub(all.len());
    let bytes = more.saturating_mul(size_of::<T>());
    let turn = (bytes >= LARGE_BYTES).then(|| lock(&TURN));
    if turn.is_some() {
        ensure(bytes as u64)?;
    }
    all.try_reserve_exact(more).map_err(|_| out_of_memory())?;
    drop(turn);
    all.resize(all.len() + more, T::default());
    Ok(())
}

/// Call it before starting threads. The GNU C library reserves 64 MB of addresses for each thread's
/// heap, unasked, which under `ulimit -v` would take the headroom. There, threads are to share a heap.
pub(crate) fn prepare_for_threads() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if cap(libc::RLIMIT_AS).is_some() {
        // SAFETY: it only sets a limit, under the allocator's own lock.
        #[expect(unsafe_code)]
        unsafe {
            libc::mallopt(libc::M_ARENA_MAX, 1);
        }
    }
}

#[cfg(unix)]
#[expect(unsafe_code)]
pub(super) fn page_bytes() -> usize {
    // SAFETY: it only reads a constant.
    unsafe { libc::sysconf(libc::_SC_PAGESIZE) as usize }
}

#[cfg(windows)]
pub(super) fn page_bytes() -> usize {
    4096
}

#[cfg(target_os = "linux")]
#[expect(unsafe_code)]
fn cap(resource: impl TryInto<i32>) -> Option<u64> {
    let mut limit = libc::rlimit64 { rlim_cur: 0, rlim_max: 0 };
    // The C libraries differ in the type of a resource.
    let resource = resource.try_into().ok()? as _;
    // SAFETY: it only fills in the struct.
    let is_known = unsafe { libc::getrlimit64(resource, &mut limit) } == 0;
    Some(limit.rlim_cur).filter(|&cap| is_known && cap != u64::MAX)
}

/// What is left under `ulimit -v` and `ulimit -d`.
#[cfg(target_os = "linux")]
fn grantable_bytes() -> Option<u64> {
    let left = |(resource, field)| {
        let cap = cap(resource)?;
        let sizes = std::fs::read_to_string("/proc/self/statm").ok()?;
        let pages: u64 = sizes.split(' ').nth(field)?.parse().ok()?;
        Some(cap.saturating_sub(pages * page_bytes() as u64))
    };
    [(libc::RLIMIT_AS, 0), (libc::RLIMIT_DATA, 5)].into_iter().filter_map(left).min()
}

/// What the process can still commit.
#[cfg(windows)]
#[expect(unsafe_code)]
fn grantable_bytes() -> Option<u64> {
    use windows_sys::Win32::System::SystemInformation::{GlobalMemoryStatusEx, MEMORYSTATUSEX};

    // SAFETY: the struct holds only integers, and states its own length.
    unsafe {
        let mut status: MEMORYSTATUSEX = std::mem::zeroed();
        status.dwLength = size_of::<MEMORYSTATUSEX>() as u32;
        (GlobalMemoryStatusEx(&mut status) != 0).then_some(status.ullAvailPageFile)
    }
}

/// macOS swaps, and refuses nothing.
#[cfg(not(any(target_os = "linux", windows)))]
fn grantable_bytes() -> Option<u64> {
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_vector_that_no_machine_could_hold_is_an_error_and_stays_as_it_was() {
        let mut all = vec![7i16];
        let error = grow(&mut all, usize::MAX / 8).unwrap_err();
        assert_eq!(error.kind(), io::ErrorKind::OutOfMemory);
        grow(&mut all, 3).unwrap();
        assert_eq!(all, [7, 0, 0]);
    }
}
