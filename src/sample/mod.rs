//! One recording: its audio, loops, cue and pitch, and how its release joins its sustain.
//!
//! Everything here is built by the loader and only read by the audio thread.

pub mod alignment;
mod course;
pub mod decode;
pub(crate) mod headroom;
pub(crate) mod impulse;
mod level;
mod pcm;
mod period;
mod pitch;
mod reader;
mod recording;
mod section;
mod spectrum;
pub(crate) mod stream;
mod sustain;
mod tape;

pub use alignment::{Alignment, Fit, Place};
pub use course::Course;
pub use level::Decay;
pub use pcm::{Pcm, Samples};
pub use pitch::measure_pitch;
pub use reader::{Reader, Scratch};
pub use recording::{Loop, Markers, Recording};
pub(crate) use section::Measures;
pub use section::{Attack, Release};
pub use sustain::Sustain;
pub(crate) use tape::PcmAccess;
