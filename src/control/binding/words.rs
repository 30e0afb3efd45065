//! Messages and rules in words. Channels and programs count from 1, as on a console.

use std::fmt::{Display, Formatter, Result};

use super::message::{MessageKind, MidiMessage};
use super::pattern::{Address, HexBytes, Pattern};
use super::rule::{Binding, Rule};

fn channel(channel: Option<u8>) -> String {
    channel.map_or("any channel".to_owned(), |it| format!("channel {}", it + 1))
}

fn span([low, high]: [u16; 2]) -> String {
    if low == high { low.to_string() } else { format!("{low} to {high}") }
}

/// With some of its values.
fn address(address: Address, values: Option<[u8; 2]>) -> String {
    let (number, on) = (address.number.unwrap_or(0), channel(address.channel));
    let name = match address.kind {
        MessageKind::Program => {
            let programs = values.map_or(String::new(), |it| span(it.map(|it| u16::from(it) + 1)));
            let bank = if number > 0 { format!(" of bank {number}") } else { String::new() };
            return format!("program {programs}{bank} on {on}");
        }
        MessageKind::Note if values == Some([0, 0]) => return format!("key-up {number} on {on}"),
        MessageKind::Note if values == Some([1, 127]) => return format!("note {number} on {on}"),
        MessageKind::Note => "note",
        MessageKind::Controller => "controller",
        MessageKind::Nrpn => "NRPN",
        MessageKind::Rpn => "RPN",
    };
    let values = values.map_or(String::new(), |it| format!(" at {}", span(it.map(u16::from))));
    format!("{name} {number} on {on}{values}")
}

impl Display for MidiMessage {
    fn fmt(&self, formatter: &mut Formatter) -> Result {
        formatter.write_str(&match self {
            Self::Channel(it) => address(Address::of(*it), Some([it.value; 2])),
            Self::Exclusive(it) => HexBytes(it.bytes().to_vec()).into(),
        })
    }
}

impl Display for Pattern {
    fn fmt(&self, formatter: &mut Formatter) -> Result {
        formatter.write_str(&match self.clone() {
            Self::Values(it, values) => address(it, Some(values)),
            Self::Exclusive(bytes) => bytes.into(),
            Self::ExclusiveBetween(bounds) => bounds.map(String::from).join(" to "),
        })
    }
}

impl Display for Rule {
    fn fmt(&self, formatter: &mut Formatter) -> Result {
        let or_nothing =
            |it: &Option<Pattern>| it.as_ref().map_or("nothing".to_owned(), Pattern::to_string);
        formatter.write_str(&match *self {
            Self::State {
                on: Pattern::Values(on, [1 | 64, 127]),
                off: Pattern::Values(off, [0, _]),
            } if on == off && on.kind != MessageKind::Program => {
                format!("{}, on and off", address(on, None))
            }
            Self::State { ref on, ref off } => format!("{on}; off by {off}"),
            Self::Toggle(ref it) => format!("{it} toggles"),
            Self::On(ref it) => it.to_string(),
            Self::Off(ref it) => format!("off by {it}"),
            Self::Bit { address: it, bit } => format!("bit {bit} of {}", address(it, None)),
            Self::Rodgers { stop, .. } => format!("Rodgers stop {stop}"),
            Self::Range { address: it, shut, open } if it.kind == MessageKind::Program => {
                address(it, Some([shut, open]))
            }
            Self::Range { address: it, shut, open } => {
                format!("{}, from {shut} to {open}", address(it, None))
            }
            Self::Keys(it) => {
                let keys =
                    format!("notes {} on {}", span(it.keys.map(u16::from)), channel(it.channel));
                match it.transpose {
                    0 => keys,
                    semitones => format!("{keys}, moved by {semitones:+}"),
                }
            }
            Self::Lamp { ref on, ref off } => {
                format!("lamp: {}; off by {}", or_nothing(on), or_nothing(off))
            }
        })
    }
}

impl Display for Binding {
    fn fmt(&self, formatter: &mut Formatter) -> Result {
        self.rule.fmt(formatter)?;
        self.device.as_ref().map_or(Ok(()), |device| write!(formatter, ", {device}"))
    }
}
