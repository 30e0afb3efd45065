//! `.orgue` packages. The input is also beside itself, as a package to depend on.
#![no_main]

use plenum_fuzz::{goes_deep, load, write};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    write("other-1234.orgue", bytes);
    load(&write("input.orgue", bytes), goes_deep(bytes));
});
