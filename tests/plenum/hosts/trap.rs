//! An allocator that counts, so that tests can forbid its use.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local! {
    static CALLS: Cell<u64> = const { Cell::new(0) };
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every call goes to the system's allocator unchanged, and counting does not allocate.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        CALLS.set(CALLS.get() + 1);
        // SAFETY: the caller's promises are passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        CALLS.set(CALLS.get() + 1);
        // SAFETY: the caller's promises are passed on.
        unsafe { System.realloc(block, layout, size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        CALLS.set(CALLS.get() + 1);
        // SAFETY: the caller's promises are passed on.
        unsafe { System.dealloc(block, layout) }
    }
}

/// Runs `work`, and fails the test if it allocates or frees on this thread.
#[track_caller]
pub fn forbid_allocation<T>(work: impl FnOnce() -> T) -> T {
    let before = CALLS.get();
    let result = work();
    let calls = CALLS.get() - before;
    assert!(calls == 0, "the allocator was called {calls} times where that is forbidden");
    result
}

#[test]
#[should_panic(expected = "called 1 times")]
fn the_trap_catches_an_allocation() {
    forbid_allocation(|| std::hint::black_box(Box::new(1)));
}

#[test]
#[should_panic(expected = "called 1 times")]
fn the_trap_catches_a_free() {
    let block = std::hint::black_box(Box::new(1));
    forbid_allocation(|| drop(block));
}
