//! The formats that a set comes in. Each reads its files into a [`plan`]: a definition, and which
//! recordings make each pipe. None of them imports another. The loader runs this.

pub mod builtin;
pub mod folder;
pub mod grandorgue;
pub mod hauptwerk;
pub mod plan;
pub mod scala;
