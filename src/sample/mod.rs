//! One recording: its audio, loops, cue and pitch, and how its release joins its sustain.
//!
//! Everything here is built by the loader and only read by the audio thread.

mod alignment;
pub mod decode;
mod pcm;
mod recording;
mod section;

pub use alignment::Alignment;
pub use pcm::{Pcm, Samples};
pub use recording::{Loop, Markers, Recording};
pub use section::{Attack, Release};
