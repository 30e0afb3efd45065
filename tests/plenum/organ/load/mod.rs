//! Loading: memory, sharing and faults.

mod faults;
mod memory;
