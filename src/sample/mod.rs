//! One recording: its audio, loops, cue and pitch, and how its release joins its sustain.
//!
//! Everything here is built by the loader and only read by the audio thread.

pub mod alignment;
mod attack;
mod course;
mod cursor;
pub mod decode;
pub(crate) mod headroom;
pub(crate) mod impulse;
mod level;
mod lock;
mod loop_search;
mod pcm;
mod period;
mod pitch;
mod reader;
mod recording;
mod release;
mod spectrum;

pub use self::loop_search::Sustain;
pub use alignment::{Alignment, Fit};
pub(crate) use attack::Measures;
pub use attack::{Attack, Place};
pub use course::{Course, Loop};
pub(crate) use cursor::Cursor;
pub use level::Decay;
pub(crate) use pcm::access::PcmAccess;
pub(crate) use pcm::stream;
pub use pcm::{Pcm, Samples};
pub use pitch::measure_pitch;
pub use reader::{Reader, Scratch};
pub use recording::{Markers, Recording};
pub use release::Release;
