//! What a console's MIDI messages mean, as plain data. It knows no organ and no thread.
//!
//! A [`MidiMessage`] is what came in. A [`Rule`] says which messages work a thing and how, and a [`Binding`]
//! ties a rule to a device.

mod message;
mod pattern;
mod published;
mod rodgers;
mod rule;
mod table;
mod words;

pub use self::message::SysEx;
pub(crate) use self::message::{ChannelMessage, MessageDecoder, MessageKind, MidiMessage};
pub(crate) use self::pattern::{Address, HexBytes, Pattern};
pub(crate) use self::published::Published;
pub(crate) use self::rodgers::RodgersMap;
pub(crate) use self::rule::{Binding, KeyRange, Motion, Rule};
pub(crate) use self::table::{Bindings, Bound, MOST_BINDINGS, fingerprint};
