//! What comes from a console or a host, and what goes back.

use super::devices::MidiPort;
use crate::control::binding::SysEx;

/// What a host sends.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Input {
    /// A MIDI channel message, which MIDI learn hears first.
    Midi([u8; 3]),
    /// A key that stops without its release: the channel from 0, and the note.
    Choke(u8, u8),
}

/// The same from any device, system-exclusive messages included.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum ConsoleInput {
    /// A channel message, padded to three bytes.
    Midi(MidiPort, [u8; 3]),
    /// A system-exclusive one.
    Exclusive(MidiPort, SysEx),
    /// As in [`Input`].
    Choke(u8, u8),
    /// The device is gone, or some of its messages were lost, so its keys and its sustain pedal rise.
    Lost(MidiPort),
}

impl ConsoleInput {
    /// From the bytes of one whole message. `None` for a damaged one, and for the clock, active sensing and the like.
    pub fn parse(port: MidiPort, bytes: &[u8]) -> Option<Self> {
        match *bytes {
            [0xF0, ..] => SysEx::new(bytes).map(|it| Self::Exclusive(port, it)),
            [status @ 0xC0..0xE0, first @ 0..128, ..] => Some(Self::Midi(port, [status, first, 0])),
            [status @ 0x80..0xF0, first @ 0..128, second @ 0..128] => {
                Some(Self::Midi(port, [status, first, second]))
            }
            _ => None,
        }
    }
}

impl From<Input> for ConsoleInput {
    fn from(input: Input) -> Self {
        match input {
            Input::Midi(bytes) => Self::Midi(MidiPort::HOST, bytes),
            Input::Choke(channel, note) => Self::Choke(channel, note),
        }
    }
}

/// One MIDI message for a console's lamps or moving knobs.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct LampMessage<'a> {
    /// Its frame in the block.
    pub frame: usize,
    /// The device that it is for, if its binding names one that is there.
    pub port: Option<MidiPort>,
    /// The whole message.
    pub bytes: &'a [u8],
}
