//! The kinds of MIDI message that can be learned.

use serde::{Deserialize, Serialize};

use super::parts::{ConsolePart, Target};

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
        match (
            self,
            matches!(
                part,
                ConsolePart::Target(Target::Swell(_)) | ConsolePart::Crescendo | ConsolePart::Step
            ),
        ) {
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
