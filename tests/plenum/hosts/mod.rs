//! The session and the built bundles, as hosts drive them.

mod announcements;
mod automation;
mod budget;
pub mod bundles;
pub mod chapel;
mod clap;
mod export;
mod faults;
mod files;
mod learn;
mod notes;
pub mod obliging;
mod playing;
pub mod project;
mod random;
mod responses;
mod room;
mod session;
mod soak;
mod stages;
mod state;
pub mod trap;
mod typing;
mod vst3;
mod vst3_calls;
