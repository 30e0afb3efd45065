//! The built bundles, as hosts drive them.

mod announcements;
mod ardour;
mod automation;
pub mod bundles;
pub mod chapel;
pub mod clap;
mod export;
mod faults;
mod imported;
mod notes;
pub mod obliging;
pub mod outputs;
mod playing;
pub mod project;
mod random;
mod soak;
pub mod state;
pub mod trap;
mod typing;
mod vst3;
mod vst3_buses;
pub mod vst3_calls;
