//! Hints that have the processor fetch memory into its cache.

use std::ops::Range;

pub(crate) const LINE_BYTES: usize = 64;

/// Sends for some addresses. Any will do, since nothing is read from them.
#[inline]
pub(crate) fn addresses(Range { start, end }: Range<usize>) {
    let mut at = start / LINE_BYTES * LINE_BYTES;
    while at < end {
        line(std::ptr::without_provenance(at));
        at += LINE_BYTES;
    }
}

/// The same for some values.
#[inline]
pub(crate) fn values<T>(values: &[T]) {
    let all = values.as_ptr_range();
    addresses(all.start.addr()..all.end.addr());
}

/// The same for one.
#[inline]
pub(crate) fn value<T>(value: &T) {
    values(std::slice::from_ref(value));
}

#[inline(always)]
#[cfg_attr(any(target_arch = "x86_64", target_arch = "aarch64"), expect(unsafe_code))]
fn line(_address: *const i8) {
    // SAFETY: every x86-64 processor has SSE, and a hint never faults.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(_address);
    }
    // SAFETY: a hint never faults.
    #[cfg(target_arch = "aarch64")]
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) _address.addr(), options(nostack, readonly));
    }
}
