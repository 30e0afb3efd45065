//! The audio thread: console state, voices, the release crossfade and the spectral path.
//!
//! It knows no host and no file. Apart from the constructors, nothing here allocates, frees,
//! locks or reads a clock.

mod event;
pub mod monitor;
mod processor;
mod settings;
mod temperament;

pub use event::{Event, Voicing};
pub use processor::{Config, Engine, Instrument};
pub use settings::{ChannelMap, ReleaseMode, Settings};
pub use temperament::Temperament;
