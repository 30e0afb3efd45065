//! Address space from the system, and the pages behind it. It is not for the audio thread.
#![expect(unsafe_code)]

use std::ops::Range;

use crate::sample::headroom::page_bytes;

/// A reserved range of addresses, which takes memory only where it is used.
pub(super) struct Reservation(Range<usize>);

impl Reservation {
    pub(super) fn reserve(bytes: usize) -> Option<Self> {
        system::reserve(bytes).map(|start| Self(start..start + bytes))
    }

    pub(super) fn start(&self) -> usize {
        self.0.start
    }

    /// Makes some of its addresses usable, and says whether the system had the memory.
    pub(super) fn commit(&self, part: Range<usize>) -> bool {
        assert!(self.0.start <= part.start && part.end <= self.0.end);
        system::commit(part)
    }

    /// Gives back the pages that lie wholly within some of its addresses.
    ///
    /// # Safety
    /// Nothing may use those addresses until they are committed again.
    pub(super) unsafe fn discard(&self, part: Range<usize>) {
        let page = page_bytes();
        let whole = part.start.next_multiple_of(page)..part.end / page * page;
        if !whole.is_empty() {
            // SAFETY: the caller's promise is passed on.
            unsafe { system::discard(whole) };
        }
    }

    /// Asks Linux for huge pages or for small ones. It is only advice.
    #[cfg_attr(not(target_os = "linux"), expect(unused_variables))]
    pub(super) fn prefer_huge(&self, is_huge: bool) {
        #[cfg(target_os = "linux")]
        {
            let advice = if is_huge { libc::MADV_HUGEPAGE } else { libc::MADV_NOHUGEPAGE };
            // SAFETY: the memory is ours, and its contents stay.
            unsafe { libc::madvise(pointer(self.0.start), self.0.len(), advice) };
        }
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        // SAFETY: it is the whole of one reservation, which goes with its last block.
        unsafe { system::release(self.0.clone()) };
    }
}

fn pointer(address: usize) -> *mut std::ffi::c_void {
    std::ptr::with_exposed_provenance_mut(address)
}

/// Gives back to the system what the C library keeps of memory that has been freed. Those of
/// Windows and macOS do so unasked.
pub(super) fn trim_heap() {
    // SAFETY: it touches only memory that is free.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    unsafe {
        libc::malloc_trim(0);
    }
}

/// A page is mapped when it is first written to, so a reservation stays one mapping.
#[cfg(unix)]
mod system {
    use std::ops::Range;

    use super::pointer;

    const ACCESS: i32 = libc::PROT_READ | libc::PROT_WRITE;
    const PRIVATE: i32 = libc::MAP_PRIVATE | libc::MAP_ANON;

    pub(super) fn reserve(bytes: usize) -> Option<usize> {
        // SAFETY: the system chooses addresses that nothing else has.
        let start = unsafe { libc::mmap(std::ptr::null_mut(), bytes, ACCESS, PRIVATE, -1, 0) };
        (start != libc::MAP_FAILED).then(|| start.expose_provenance())
    }

    pub(super) fn commit(_: Range<usize>) -> bool {
        true
    }

    pub(super) unsafe fn discard(part: Range<usize>) {
        let (start, bytes) = (pointer(part.start), part.len());
        // SAFETY: the caller promises that the pages are ours and unused.
        #[cfg(target_os = "linux")]
        unsafe {
            // This splits a huge page, part of which would else be freed only when memory is short.
            libc::madvise(start, bytes, libc::MADV_COLD);
            libc::madvise(start, bytes, libc::MADV_DONTNEED);
        }
        // SAFETY: the same. Advice alone would leave the pages resident there.
        #[cfg(not(target_os = "linux"))]
        unsafe {
            libc::mmap(start, bytes, ACCESS, PRIVATE | libc::MAP_FIXED, -1, 0);
        }
    }

    pub(super) unsafe fn release(all: Range<usize>) {
        // SAFETY: the caller promises that the pages are ours and unused.
        unsafe { libc::munmap(pointer(all.start), all.len()) };
    }
}

/// Only what is committed counts against the system's limit.
#[cfg(windows)]
mod system {
    use std::ops::Range;

    use windows_sys::Win32::System::Memory::{
        MEM_COMMIT, MEM_DECOMMIT, MEM_RELEASE, MEM_RESERVE, PAGE_READWRITE, VirtualAlloc,
        VirtualFree,
    };

    use super::pointer;
    use crate::sample::headroom;

    pub(super) fn reserve(bytes: usize) -> Option<usize> {
        // SAFETY: the system chooses addresses that nothing else has.
        let start = unsafe { VirtualAlloc(std::ptr::null(), bytes, MEM_RESERVE, PAGE_READWRITE) };
        (!start.is_null()).then(|| start.expose_provenance())
    }

    pub(super) fn commit(part: Range<usize>) -> bool {
        let (start, bytes) = (pointer(part.start), part.len());
        // SAFETY: the addresses are ours, and pages that are committed already stay as they are.
        headroom::ensure(bytes as u64).is_ok()
            && !unsafe { VirtualAlloc(start, bytes, MEM_COMMIT, PAGE_READWRITE) }.is_null()
    }

    pub(super) unsafe fn discard(part: Range<usize>) {
        // SAFETY: the caller promises that the pages are ours and unused.
        unsafe { VirtualFree(pointer(part.start), part.len(), MEM_DECOMMIT) };
    }

    pub(super) unsafe fn release(all: Range<usize>) {
        // SAFETY: the same.
        unsafe { VirtualFree(pointer(all.start), 0, MEM_RELEASE) };
    }
}
