//! The ways in which messages work a stop, a piston, a pedal or a keyboard.

use serde::{Deserialize, Serialize};

use super::message::{MessageKind, MidiMessage};
use super::pattern::{Address, Pattern, meet};
use super::rodgers::RodgersMap;

/// The keys of one channel that are one keyboard.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct KeyRange {
    /// From 0; `None` is any.
    pub channel: Option<u8>,
    /// The lowest and the highest, as they are sent.
    pub keys: [u8; 2],
    pub transpose: i8,
    /// Only these sound, and are stretched over 1 to 127. `None` plays every key with 127.
    pub velocities: Option<[u8; 2]>,
    /// The lowest key is the C of a short octave: the E, F♯ and G♯ above it sound C, D and E, and the keys below
    /// that E are dead.
    pub is_short_octave: bool,
}

impl KeyRange {
    pub(crate) fn new(channel: Option<u8>, keys: [u8; 2], transpose: i8) -> Self {
        Self { channel, keys, transpose, velocities: Some([1, 127]), is_short_octave: false }
    }

    pub(crate) fn is_on(&self, channel: u8) -> bool {
        meet(self.channel, Some(channel))
    }

    /// The note and the velocity that a key plays.
    pub(crate) fn play(&self, note: u8, velocity: u8) -> Option<(u8, u8)> {
        let note = match note.checked_sub(self.keys[0]).filter(|_| note <= self.keys[1])? {
            0..4 if self.is_short_octave => return None,
            4 | 6 | 8 if self.is_short_octave => note - 4,
            _ => note,
        };
        let velocity = match self.velocities {
            _ if velocity == 0 => 0,
            Some([low, high]) if !(low..=high).contains(&velocity) => return None,
            Some([low, high]) if low < high => {
                (1 + 126 * u16::from(velocity - low) / u16::from(high - low)) as u8
            }
            _ => 127,
        };
        Some((note.checked_add_signed(self.transpose).filter(|&it| it < 128)?, velocity))
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(crate) enum Rule {
    State {
        on: Pattern,
        off: Pattern,
    },
    Toggle(Pattern),
    /// It draws a stop, or presses a piston.
    On(Pattern),
    Off(Pattern),
    /// One bit of a value, from 0 to 6.
    Bit {
        address: Address,
        bit: u8,
    },
    /// One stop of a Rodgers map, from 0.
    Rodgers {
        device: u8,
        stop: u16,
    },
    /// A pedal, which may run either way.
    Range {
        address: Address,
        shut: u8,
        open: u8,
    },
    Keys(KeyRange),
    /// It hears nothing. It is what a stop's lamp is sent, in place of the stop's own messages.
    Lamp {
        on: Option<Pattern>,
        off: Option<Pattern>,
    },
}

/// What a message asks of a part of the console.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Motion {
    Set(bool),
    Toggle,
    /// From 0 to 1.
    Position(f32),
}

impl Motion {
    /// The state that it leaves a stop in.
    pub(crate) fn applied_to(self, is_on: bool) -> bool {
        self.position(is_on.into()) >= 0.5
    }

    /// Where it leaves a pedal.
    pub(crate) fn position(self, before: f32) -> f32 {
        match self {
            Self::Set(is_on) => is_on.into(),
            Self::Toggle => (before < 0.5).into(),
            Self::Position(position) => position,
        }
    }
}

impl Rule {
    pub(crate) fn hear(&self, message: &MidiMessage) -> Option<Motion> {
        match self {
            Self::State { on, .. } | Self::On(on) if on.matches(message) => Some(Motion::Set(true)),
            Self::State { off, .. } | Self::Off(off) => {
                off.matches(message).then_some(Motion::Set(false))
            }
            Self::Toggle(pattern) => pattern.matches(message).then_some(Motion::Toggle),
            Self::Bit { .. } | Self::Rodgers { .. } => {
                Some(Motion::Set(self.field(message)? & self.mask()? != 0))
            }
            &Self::Range { address, shut, open } => {
                let share = (f32::from(address.value(message)?) - f32::from(shut))
                    / (f32::from(open) - f32::from(shut));
                // The programs beyond its ends are other things, such as pistons.
                (address.kind != MessageKind::Program || (0.0..=1.0).contains(&share))
                    .then_some(Motion::Position(share.clamp(0.0, 1.0).abs()))
            }
            Self::On(_) | Self::Keys(_) | Self::Lamp { .. } => None,
        }
    }

    /// The byte of a message in which it is one bit.
    pub(crate) fn field(&self, message: &MidiMessage) -> Option<u8> {
        match *self {
            Self::Bit { address, .. } => address.value(message),
            Self::Rodgers { device, stop } => {
                RodgersMap::of(message).filter(|it| it.device == device)?.byte_of(stop)
            }
            _ => None,
        }
    }

    /// That bit.
    pub(crate) fn mask(&self) -> Option<u8> {
        match *self {
            Self::Bit { bit, .. } => Some(1 << bit),
            Self::Rodgers { stop, .. } => Some(1 << (stop % 7)),
            _ => None,
        }
    }

    /// The rule of the first bit of its byte, or itself if it is no bit.
    pub(super) fn of_whole_field(&self) -> Self {
        match *self {
            Self::Bit { address, .. } => Self::Bit { address, bit: 0 },
            Self::Rodgers { device, stop } => Self::Rodgers { device, stop: stop - stop % 7 },
            _ => self.clone(),
        }
    }

    /// All that it hears, where a pattern can say so.
    fn patterns(&self) -> Vec<Pattern> {
        match self.clone() {
            Self::State { on, off } => vec![on, off],
            Self::Toggle(it) | Self::On(it) | Self::Off(it) => vec![it],
            Self::Range { address, shut, open } if address.kind == MessageKind::Program => {
                vec![Pattern::Values(address, [shut.min(open), shut.max(open)])]
            }
            Self::Bit { address, .. } | Self::Range { address, .. } => {
                vec![Pattern::Values(address, [0, 127])]
            }
            Self::Rodgers { .. } | Self::Keys(_) | Self::Lamp { .. } => Vec::new(),
        }
    }

    /// Whether one move on the console would work both.
    pub(crate) fn clashes(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Bit { address, bit }, Self::Bit { address: other, bit: others }) => {
                address.meets(*other) && bit == others
            }
            (Self::Rodgers { .. }, _) => self == other,
            (Self::Keys(one), Self::Keys(other)) => {
                meet(one.channel, other.channel)
                    && one.keys[0] <= other.keys[1]
                    && other.keys[0] <= one.keys[1]
            }
            _ => self.patterns().iter().any(|own| other.patterns().iter().any(|it| own.meets(it))),
        }
    }

    pub(crate) fn is_valid(&self) -> bool {
        let is_sound = match *self {
            Self::Bit { bit, .. } => bit < 7,
            Self::Rodgers { device, stop } => device < 128 && stop < RodgersMap::STOPS,
            Self::Range { shut, open, .. } => shut != open && shut.max(open) < 128,
            Self::Keys(KeyRange { channel, keys, velocities, .. }) => {
                channel.is_none_or(|it| it < 16)
                    && [keys]
                        .iter()
                        .chain(&velocities)
                        .all(|[low, high]| low <= high && *high < 128)
            }
            Self::Lamp { ref on, ref off } => on.iter().chain(off).all(Pattern::is_valid),
            _ => true,
        };
        is_sound && self.patterns().iter().all(Pattern::is_valid)
    }
}

/// One way in which a console works a thing.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Binding {
    pub rule: Rule,
    /// The name of the device; `None` is any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub device: Option<String>,
    /// A toggle or a press this soon after the last is a contact's bounce.
    #[serde(default)]
    pub debounce_ms: u16,
    /// Whether a note goes to its lamp as a key-up, `8n`, in place of a velocity of 0.
    #[serde(default)]
    pub sends_key_up: bool,
}

impl From<Rule> for Binding {
    fn from(rule: Rule) -> Self {
        Self { rule, device: None, debounce_ms: 0, sends_key_up: false }
    }
}

impl Binding {
    pub(crate) fn shares_device(&self, other: &Self) -> bool {
        meet(self.device.as_ref(), other.device.as_ref())
    }

    pub(crate) fn clashes(&self, other: &Self) -> bool {
        self.shares_device(other) && self.rule.clashes(&other.rule)
    }
}
