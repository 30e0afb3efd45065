//! The audio thread: key action, voices, the release crossfade and the spectral path.
//!
//! It knows no host and no file. Apart from the constructors, nothing here allocates, frees,
//! locks or reads a clock.
//!
//! Sound flows through its folders in this order: `action`, `pipes`, `voices` with `spectral` beside
//! them, `chests`, `output` and `monitor`. Each imports only those before it in this order:
//! `settings`, `key_up`, `action`, `chests`, `voices`, `spectral`, `pipes`, `output`, `monitor`,
//! `instrument`, `processor` and `check`.
//!
//! Time is cut into spans of [`SPAN`] frames, counted from the start and not from the host's
//! blocks. Events land on any frame, and all other decisions fall between spans, so the same input
//! gives the same output at any block size.

mod action;
pub(crate) mod check;
mod chests;
mod denormals;
mod event;
mod instrument;
mod key_up;
pub mod monitor;
mod output;
mod pipes;
mod processor;
pub(crate) mod resident;
mod settings;
mod spectral;
mod voices;

pub use action::keyboard::Velocities;
pub(crate) use action::overlap::each_note;
pub(crate) use chests::tremulant::TremulantVoicing;
pub use event::{Event, Voicing};
pub use instrument::Instrument;
pub(crate) use instrument::InstrumentDetails;
pub use key_up::Corrections;
pub use key_up::splice::Splice;
pub use output::{BAND_HZ, voicing_db};
pub(crate) use output::{MOST_PREDELAY_MS, Room};
pub(crate) use pipes::trim::Trim;
pub use processor::Engine;
pub use settings::config::Config;
pub(crate) use settings::routing::Routing;
pub use settings::temperament::Temperament;
pub(crate) use settings::{CHANNELS, manual_channel};
pub use settings::{ChannelMap, POLYPHONY, ReleaseMode, Reverb, Settings, WindMode};
pub use spectral::SplicePicture;
pub(crate) use voices::{MOST_THREADS, Workers};

/// The frames from one round of decisions to the next.
pub const SPAN: usize = crate::dsp::resample::Mixer::MAX_FRAMES;

/// The left and right channel of up to a span.
type Block = [[f32; SPAN]; 2];
