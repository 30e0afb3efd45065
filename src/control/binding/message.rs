//! MIDI messages, each with the bank or parameter number that earlier ones chose. Nothing here allocates.

use serde::{Deserialize, Serialize};

const BANK: [u8; 2] = [0, 32];
const DATA_ENTRY: u8 = 6;
const FINE_DATA_ENTRY: u8 = 38;
/// The controllers for the high and the low half of a parameter's number.
const NRPN_NUMBER: [u8; 2] = [99, 98];
const RPN_NUMBER: [u8; 2] = [101, 100];
const NO_PARAMETER: [u8; 2] = [127, 127];

/// A whole system-exclusive message, from `F0` to `F7`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct SysEx {
    length: u8,
    bytes: [u8; Self::LONGEST],
}

impl SysEx {
    /// The most bytes. The longest that a known console sends has 44.
    pub const LONGEST: usize = 128;

    /// `None` if it is damaged, has no end, or is too long. Real-time bytes within it are passed over.
    pub fn new(bytes: &[u8]) -> Option<Self> {
        let mut message = Self { length: 0, bytes: [0; _] };
        for &byte in bytes.iter().filter(|&&byte| byte < 0xF8) {
            *message.bytes.get_mut(usize::from(message.length))? = byte;
            message.length += 1;
        }
        let [0xF0, data @ .., 0xF7] = message.bytes() else { return None };
        (!data.is_empty() && data.is_ascii()).then_some(message)
    }

    /// With the first and the last.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes[..self.length.into()]
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum MessageKind {
    /// Its value is the velocity, and 0 for a key-up.
    Note,
    Controller,
    /// Its number is the bank, and its value the program.
    Program,
    Nrpn,
    Rpn,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct ChannelMessage {
    pub kind: MessageKind,
    /// From 0.
    pub channel: u8,
    pub number: u16,
    pub value: u8,
}

impl ChannelMessage {
    /// Whether it may be no more than a part of a program change or of a parameter's message.
    pub(crate) fn is_preamble(self) -> bool {
        let mut numbers =
            [BANK, NRPN_NUMBER, RPN_NUMBER, [FINE_DATA_ENTRY; 2]].into_iter().flatten();
        self.kind == MessageKind::Controller && numbers.any(|it| u16::from(it) == self.number)
    }

    /// The bytes of each message that a cable carries for it, without a bank.
    pub(crate) fn each_on_the_wire(self, mut send: impl FnMut(&[u8])) {
        let Self { kind, channel, number, value } = self;
        let halves = [(number >> 7) as u8, number as u8 & 127];
        match kind {
            MessageKind::Note => send(&[0x90 | channel, halves[1], value]),
            MessageKind::Controller => send(&[0xB0 | channel, halves[1], value]),
            MessageKind::Program => send(&[0xC0 | channel, value]),
            MessageKind::Nrpn | MessageKind::Rpn => {
                let numbers = if kind == MessageKind::Nrpn { NRPN_NUMBER } else { RPN_NUMBER };
                for (number, half) in numbers.into_iter().zip(halves) {
                    send(&[0xB0 | channel, number, half]);
                }
                send(&[0xB0 | channel, DATA_ENTRY, value]);
            }
        }
    }

    /// Those that choose its bank.
    pub(crate) fn bank_select(self) -> [[u8; 3]; 2] {
        let halves = [(self.number >> 7) as u8, self.number as u8 & 127];
        [0, 1].map(|half| [0xB0 | self.channel, BANK[half], halves[half]])
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum MidiMessage {
    Channel(ChannelMessage),
    Exclusive(SysEx),
}

impl MidiMessage {
    /// A parameter's value is also a plain controller's, for consoles that use every number as it is.
    pub(super) fn readings(&self) -> impl Iterator<Item = ChannelMessage> + use<> {
        let message = if let Self::Channel(message) = *self { Some(message) } else { None };
        let plain = message.filter(|it| matches!(it.kind, MessageKind::Nrpn | MessageKind::Rpn));
        let (kind, number) = (MessageKind::Controller, DATA_ENTRY.into());
        message.into_iter().chain(plain.map(move |it| ChannelMessage { kind, number, ..it }))
    }
}

#[derive(Clone, Copy)]
struct ChannelChoices {
    bank: [u8; 2],
    /// The number of the NRPN and of the RPN, and which was chosen last.
    parameters: [[u8; 2]; 2],
    chosen: Option<MessageKind>,
}

/// What one device has chosen on each channel.
#[derive(Clone, Copy)]
pub(crate) struct MessageDecoder([ChannelChoices; 16]);

impl MessageDecoder {
    pub(crate) const NEW: Self =
        Self([ChannelChoices { bank: [0; 2], parameters: [[0; 2]; 2], chosen: None }; 16]);

    /// `None` for a message that an organ has no use for.
    pub(crate) fn decode(&mut self, [status, first, second]: [u8; 3]) -> Option<ChannelMessage> {
        let (channel, first, second) = (status & 15, first & 127, second & 127);
        let choices = &mut self.0[usize::from(channel)];
        let whole = |[high, low]: [u8; 2]| u16::from(high) << 7 | u16::from(low);
        let (kind, number, value) = match status >> 4 {
            0x8 => (MessageKind::Note, first.into(), 0),
            0x9 => (MessageKind::Note, first.into(), second),
            0xC => (MessageKind::Program, whole(choices.bank), first),
            0xB => {
                choices.note(first, second);
                let number = |kind| choices.parameters[usize::from(kind == MessageKind::Rpn)];
                match choices.chosen.filter(|&it| first == DATA_ENTRY && number(it) != NO_PARAMETER)
                {
                    Some(kind) => (kind, whole(number(kind)), second),
                    None => (MessageKind::Controller, first.into(), second),
                }
            }
            _ => return None,
        };
        Some(ChannelMessage { kind, channel, number, value })
    }
}

impl ChannelChoices {
    fn note(&mut self, controller: u8, value: u8) {
        let half = |numbers: [u8; 2]| numbers.iter().position(|&it| it == controller);
        if let Some(half) = half(BANK) {
            self.bank[half] = value;
        } else if let Some(half) = half(NRPN_NUMBER) {
            (self.parameters[0][half], self.chosen) = (value, Some(MessageKind::Nrpn));
        } else if let Some(half) = half(RPN_NUMBER) {
            (self.parameters[1][half], self.chosen) = (value, Some(MessageKind::Rpn));
        }
    }
}
