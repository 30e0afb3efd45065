//! Loading sample sets.

mod demo;
pub mod fixtures;
