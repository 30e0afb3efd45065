//! Plenum, a sampled pipe organ for the DAW.
//!
//! Each module uses only those listed above it:
//!
//! - [`dsp`]: transforms, windows, correlation, least squares and resampling.
//! - [`sample`]: one recording, with its loops, pitch and release alignment.
//! - [`organ`]: the instrument as immutable data, and the sources it is read from.
//! - [`engine`]: the audio thread.
//! - [`control`]: what the other threads share.
//! - [`remote`]: the console in a browser, and its JSON interface.
//! - [`editor`]: the window.
//! - [`plugin`]: CLAP and VST3.
//! - `standalone`: the program that plays without a host, with the feature of that name.
//! - [`cli`]: the `plenum` command.

pub mod cli;
pub mod control;
pub mod dsp;
pub mod editor;
pub mod engine;
pub mod organ;
pub mod plugin;
pub mod remote;
pub mod sample;
#[cfg(feature = "standalone")]
pub mod standalone;
