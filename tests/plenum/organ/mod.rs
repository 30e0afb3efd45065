//! Loading sample sets.

mod files;
pub mod fixtures;
mod folder;
mod grandorgue;
mod hauptwerk;
pub mod kit;
mod load;
mod model;
mod scala;
