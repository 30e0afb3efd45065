//! Sets of MIDI messages.

use serde::{Deserialize, Serialize};

use super::message::{ChannelMessage, MessageKind, MidiMessage, SysEx};

/// Controllers from here on are the channel mode messages. They are never taken, so that no note can hang.
const FIRST_MODE_MESSAGE: u16 = 120;

/// The messages that differ only in their value.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Address {
    pub kind: MessageKind,
    /// From 0; `None` is any.
    pub channel: Option<u8>,
    /// That of the note, controller or parameter. For programs it is the bank, or `None` for any.
    pub number: Option<u16>,
}

/// Whether two choices, of which `None` is any, have something in common.
pub(super) fn meet<T: PartialEq>(one: Option<T>, other: Option<T>) -> bool {
    one.is_none() || other.is_none() || one == other
}

impl Address {
    pub(crate) fn of(message: ChannelMessage) -> Self {
        Self { kind: message.kind, channel: Some(message.channel), number: Some(message.number) }
    }

    /// The value of a message that is one of these.
    pub(crate) fn value(self, message: &MidiMessage) -> Option<u8> {
        message.readings().find(|&it| self.meets(Self::of(it))).map(|it| it.value)
    }

    pub(crate) fn meets(self, other: Self) -> bool {
        self.kind == other.kind
            && meet(self.channel, other.channel)
            && meet(self.number, other.number)
    }

    /// One of them, to be sent.
    pub(crate) fn with(self, value: u8) -> ChannelMessage {
        let (channel, number) = (self.channel.unwrap_or(0), self.number.unwrap_or(0));
        ChannelMessage { kind: self.kind, channel, number, value }
    }

    pub(crate) fn is_valid(self) -> bool {
        let numbers = match self.kind {
            MessageKind::Note => 128,
            MessageKind::Controller => FIRST_MODE_MESSAGE,
            _ => 1 << 14,
        };
        self.channel.is_none_or(|it| it < 16)
            && self.number.map_or(self.kind == MessageKind::Program, |it| it < numbers)
    }
}

/// Bytes that are saved and shown as in a maker's manual: `F0 31 2F 70 01 F7`.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub(crate) struct HexBytes(pub Vec<u8>);

impl From<HexBytes> for String {
    fn from(bytes: HexBytes) -> Self {
        Vec::from_iter(bytes.0.iter().map(|byte| format!("{byte:02X}"))).join(" ")
    }
}

impl TryFrom<String> for HexBytes {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let bytes = text.split_whitespace().map(|it| u8::from_str_radix(it, 16));
        let bytes = bytes.collect::<Result<_, _>>();
        bytes.map(Self).map_err(|_| format!("`{text}` is not bytes in hexadecimal"))
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(crate) enum Pattern {
    /// With the lowest and the highest value.
    Values(Address, [u8; 2]),
    Exclusive(HexBytes),
    /// Each byte lies between those of the two.
    ExclusiveBetween([HexBytes; 2]),
}

impl Pattern {
    pub(crate) fn exactly(address: Address, value: u8) -> Self {
        Self::Values(address, [value; 2])
    }

    pub(crate) fn exclusive(bytes: &[u8]) -> Self {
        Self::Exclusive(HexBytes(bytes.to_vec()))
    }

    fn bounds(&self) -> Option<[&[u8]; 2]> {
        match self {
            Self::Values(..) => None,
            Self::Exclusive(bytes) => Some([&bytes.0; 2]),
            Self::ExclusiveBetween([low, high]) => Some([&low.0, &high.0]),
        }
    }

    pub(crate) fn matches(&self, message: &MidiMessage) -> bool {
        match (self, message) {
            (Self::Values(address, [low, high]), _) => {
                address.value(message).is_some_and(|value| (*low..=*high).contains(&value))
            }
            (_, MidiMessage::Exclusive(message)) => {
                self.bounds().is_some_and(|own| overlap(own, [message.bytes(); 2]))
            }
            _ => false,
        }
    }

    /// Whether some message is in both.
    pub(crate) fn meets(&self, other: &Self) -> bool {
        if let (Self::Values(one, own), Self::Values(other, others)) = (self, other) {
            return one.meets(*other) && own[0] <= others[1] && others[0] <= own[1];
        }
        self.bounds().zip(other.bounds()).is_some_and(|(own, others)| overlap(own, others))
    }

    /// The one of them that is sent: the lowest if they start at 0 and leave the top out, and else the highest.
    pub(crate) fn message(&self) -> Option<MidiMessage> {
        match *self {
            Self::Values(address, [0, 0..127]) => Some(MidiMessage::Channel(address.with(0))),
            Self::Values(address, [_, high]) => Some(MidiMessage::Channel(address.with(high))),
            _ => SysEx::new(self.bounds()?[0]).map(MidiMessage::Exclusive),
        }
    }

    pub(crate) fn is_valid(&self) -> bool {
        match self {
            Self::Values(address, [low, high]) => address.is_valid() && low <= high && *high < 128,
            _ => self.bounds().is_some_and(|bounds| {
                let is_whole =
                    |bytes: &&[u8]| SysEx::new(bytes).is_some_and(|it| it.bytes() == *bytes);
                bounds.iter().all(is_whole) && overlap(bounds, bounds)
            }),
        }
    }
}

fn overlap([low, high]: [&[u8]; 2], [other_low, other_high]: [&[u8]; 2]) -> bool {
    let is_below = |low: &[u8], high: &[u8]| {
        low.len() == high.len() && low.iter().zip(high).all(|(a, b)| a <= b)
    };
    is_below(low, other_high) && is_below(other_low, high)
}
