//! Loading sample sets.

mod audio;
mod console_keys;
mod demo;
mod faults;
pub mod fixtures;
mod folders;
mod kit;
mod memory;
mod packages;
mod pipe_keys;
mod pitfalls;
mod roles;
mod spelling;
