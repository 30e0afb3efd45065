//! The one way in for MIDI, and the way back to a console's lamps.
//!
//! The plugin, the standalone program and `render` all pass their bytes through a [`MidiRouter`]. It tries the
//! organ's bindings, then those that this computer has by [`Role`], and plays what is left as keys. The
//! [`MidiHub`] is what it shares with other threads.

mod devices;
mod hub;
mod input;
mod keys;
mod lamps;
mod learning;
mod recall;
mod roles;
mod router;
mod wiring;

pub use self::devices::MidiPort;
pub(crate) use self::hub::{ConsoleMap, HeardMessage, MidiHub};
pub use self::input::{ConsoleInput, Input, LampMessage};
pub(crate) use self::learning::{Gesture, Lesson, LessonState};
pub(crate) use self::roles::Role;
pub(crate) use self::router::MidiRouter;
pub(crate) use self::wiring::MidiWiring;
