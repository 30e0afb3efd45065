//! System-exclusive messages as nice-plug carries them, and the lamps' messages as its events.

use nice_plug::midi::{Channel, Key, VoiceID};
use nice_plug::prelude::{NoteEvent, SysExMessage};

use crate::control::{LampMessage, SysEx};

/// The most events of a block that are passed to nice-plug, which would allocate for more. Hosts that stop send a
/// key-up for every note of every channel, which is an eighth of it.
pub(super) const MOST_EVENTS: usize = 16_384;

impl SysExMessage for SysEx {
    type Buffer = [u8; Self::LONGEST];

    fn from_buffer(buffer: &[u8]) -> Option<Self> {
        Self::new(buffer)
    }

    fn as_buffer(&self) -> (Self::Buffer, usize) {
        let (mut buffer, bytes) = ([0; Self::LONGEST], self.bytes());
        buffer[..bytes.len()].copy_from_slice(bytes);
        (buffer, bytes.len())
    }
}

pub(super) fn lamp_event(
    LampMessage { frame, bytes, .. }: LampMessage,
) -> Option<NoteEvent<SysEx>> {
    let timing = frame as u32;
    match *bytes {
        // nice-plug would make it a key-up, which some lamps do not heed.
        [status @ 0x90..0xA0, key, 0] => {
            let (voice_id, channel, key) =
                (VoiceID::Wildcard, Channel::Number(status & 15), Key::Number(key));
            Some(NoteEvent::NoteOn { timing, voice_id, channel, key, velocity: 0.0 })
        }
        _ => NoteEvent::from_midi(timing, bytes).ok(),
    }
}
