//! The session and the built bundles, as hosts drive them.

pub mod obliging;
mod session;
pub mod trap;
