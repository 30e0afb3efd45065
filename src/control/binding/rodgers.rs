//! Rodgers' map of stops: `F0 41 device 30 12 01 offset data… checksum F7`, with seven stops in each byte.

use super::message::{MidiMessage, SysEx};

pub(crate) struct RodgersMap<'a> {
    pub device: u8,
    offset: u8,
    data: &'a [u8],
}

impl<'a> RodgersMap<'a> {
    pub(crate) const STOPS: u16 = 7 * 128;

    /// `None` for any other message, and for one whose checksum is wrong.
    pub(crate) fn of(message: &'a MidiMessage) -> Option<Self> {
        let MidiMessage::Exclusive(message) = message else { return None };
        let [0xF0, 0x41, device, 0x30, 0x12, ref summed @ .., 0xF7] = *message.bytes() else {
            return None;
        };
        let [0x01, offset, ref data @ .., _] = *summed else { return None };
        (checksum(summed) == 0).then_some(Self { device, offset, data })
    }

    /// The byte that holds a stop, if the message has it.
    pub(crate) fn byte_of(&self, stop: u16) -> Option<u8> {
        self.data.get(usize::from(stop / 7).checked_sub(self.offset.into())?).copied()
    }

    pub(crate) fn is_on(&self, stop: u16) -> Option<bool> {
        self.byte_of(stop).map(|byte| byte >> (stop % 7) & 1 == 1)
    }

    /// The message that sets the byte of a stop alone.
    pub(crate) fn setting(device: u8, stop: u16, byte: u8) -> Option<MidiMessage> {
        let offset = (stop / 7) as u8;
        let sum = checksum(&[0x01, offset, byte]);
        SysEx::new(&[0xF0, 0x41, device, 0x30, 0x12, 0x01, offset, byte, sum, 0xF7])
            .map(MidiMessage::Exclusive)
    }
}

/// What makes the bytes sum to 0, modulo 128.
fn checksum(bytes: &[u8]) -> u8 {
    bytes.iter().fold(0u8, |sum, &byte| sum.wrapping_sub(byte)) & 127
}
