//! The kinds of MIDI message that can be learned.

use serde::{Deserialize, Serialize};

use super::parts::ConsolePart;
use crate::control::binding::{Address, MessageKind, MidiMessage, Pattern, Rule};

/// A kind of MIDI message: its channel, from 0, and its number.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Trigger {
    /// A key going down.
    Note(u8, u8),
    /// A controller.
    Controller(u8, u8),
    /// A program change.
    Program(u8, u8),
}

impl Trigger {
    /// Key-ups and the channel mode messages are never taken, so that no note can hang.
    pub(super) fn of([status, number]: [u8; 2]) -> Option<Self> {
        match (status >> 4, number) {
            (0x9, 0..128) => Some(Self::Note(status & 15, number)),
            (0xB, 0..120) => Some(Self::Controller(status & 15, number)),
            (0xC, 0..128) => Some(Self::Program(status & 15, number)),
            _ => None,
        }
    }

    pub(super) fn heard(message: &MidiMessage) -> Option<Self> {
        let MidiMessage::Channel(message) = message else { return None };
        let mut last = None;
        message.each_on_the_wire(|bytes| last = Self::of([bytes[0], bytes[1]]));
        last.filter(|it| !matches!(it, Self::Note(..)) || message.value > 0)
    }

    /// What it means for a part.
    pub(crate) fn rule(self, part: ConsolePart) -> Rule {
        let address = |kind, channel, number: Option<u8>| Address {
            kind,
            channel: Some(channel),
            number: number.map(u16::from),
        };
        match self {
            Self::Note(channel, note) => Rule::Toggle(Pattern::Values(
                address(MessageKind::Note, channel, Some(note)),
                [1, 127],
            )),
            Self::Program(channel, program) => Rule::Toggle(Pattern::exactly(
                address(MessageKind::Program, channel, None),
                program,
            )),
            Self::Controller(channel, number) => {
                let address = address(MessageKind::Controller, channel, Some(number));
                let [on, off] = [[64, 127], [0, 63]].map(|it| Pattern::Values(address, it));
                if part.is_continuous() {
                    Rule::Range { address, shut: 0, open: 127 }
                } else {
                    Rule::State { on, off }
                }
            }
        }
    }

    /// The first two bytes of its messages, which are never 0.
    pub(super) fn code(self) -> u16 {
        let (Self::Note(channel, number)
        | Self::Controller(channel, number)
        | Self::Program(channel, number)) = self;
        let status = match self {
            Self::Note(..) => 0x90,
            Self::Controller(..) => 0xB0,
            Self::Program(..) => 0xC0,
        };
        u16::from_be_bytes([status | channel & 15, number])
    }

    pub(in crate::control) fn is_valid(self) -> bool {
        Self::of(self.code().to_be_bytes()) == Some(self)
    }

    pub(super) fn suits(self, part: ConsolePart) -> bool {
        match (self, part.is_continuous()) {
            (Self::Controller(..), true) => true,
            // Keyboards send bank select ahead of the program change that is meant.
            (Self::Controller(_, 0 | 32), _) | (_, true) => false,
            _ => true,
        }
    }
}

impl std::fmt::Display for Trigger {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let (kind, channel, number) = match *self {
            Self::Note(channel, note) => ("note", channel, u16::from(note)),
            Self::Controller(channel, number) => ("controller", channel, number.into()),
            Self::Program(channel, program) => ("program", channel, u16::from(program) + 1),
        };
        write!(formatter, "{kind} {number} on channel {}", u16::from(channel) + 1)
    }
}
