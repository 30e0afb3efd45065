//! Every integration test, in one binary so that the library is linked once.

mod cli;
mod control;
mod editor;
mod engine;
mod hosts;
mod midi;
mod organ;
mod panics;
mod remote;
mod sample;
#[cfg(all(feature = "standalone", target_os = "linux"))]
mod standalone;
mod structure;
