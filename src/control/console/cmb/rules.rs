//! GrandOrgue's types of MIDI event, as rules. Each function gives `None` for a type that it does not know, and
//! for a number that no message can carry.

use crate::control::binding::{Address, HexBytes, KeyRange, MessageKind, Pattern, Rule};
use crate::organ::CmbEvent;

const JOHANNUS: [u8; 7] = [0xF0, 0x00, 0x4A, 0x4F, 0x48, 0x41, 0x53];
const VISCOUNT: (u8, u32) = (0x31, 3);
const AHLBORN: (u8, u32) = (0x35, 2);

/// The start of a type's name, and its messages.
const FAMILIES: [(&str, MessageKind); 7] = [
    ("Note", MessageKind::Note),
    ("ControlChange", MessageKind::Controller),
    ("Control", MessageKind::Controller),
    ("RPN", MessageKind::Rpn),
    ("NRPN", MessageKind::Nrpn),
    ("ProgramChange", MessageKind::Program),
    ("Program", MessageKind::Program),
];

fn byte(number: i32) -> Option<u8> {
    u8::try_from(number).ok().filter(|&it| it < 128)
}

/// The kind of its messages, and the rest of its type's name.
fn family(event: &CmbEvent) -> Option<(MessageKind, &str)> {
    FAMILIES.iter().find_map(|&(name, kind)| Some((kind, event.kind.strip_prefix(name)?)))
}

fn channel(event: &CmbEvent) -> Option<Option<u8>> {
    if event.channel == -1 { Some(None) } else { Some(Some(byte(event.channel)?.checked_sub(1)?)) }
}

fn address(event: &CmbEvent, kind: MessageKind, number: i32) -> Option<Address> {
    Some(Address { kind, channel: channel(event)?, number: Some(number.try_into().ok()?) })
}

/// The bank and the value of a program, which GrandOrgue counts from 1 through all banks.
fn program(event: &CmbEvent, number: i32) -> Option<(Address, u8)> {
    let place = number.checked_sub(1).filter(|&it| it >= 0)?;
    Some((address(event, MessageKind::Program, place / 128)?, byte(place % 128)?))
}

/// The one message that a limit stands for: a program, or in a range a parameter, and else a value.
fn message(event: &CmbEvent, limit: i32) -> Option<Pattern> {
    let (address, value) = match family(event)? {
        (MessageKind::Program, "Range") => program(event, limit)?,
        (MessageKind::Program, _) => program(event, event.key)?,
        (kind, "Range") => (address(event, kind, limit)?, byte(event.key)?),
        (kind, _) => (address(event, kind, event.key)?, byte(limit)?),
    };
    Some(Pattern::exactly(address, value))
}

/// A maker's message, with a number in so many bytes.
fn exclusive((maker, bytes): (u8, u32), number: i32) -> Option<Pattern> {
    let data = (0..bytes).rev().map(|place| (number >> (7 * place)) as u8 & 127);
    let whole = Vec::from_iter([0xF0, maker].into_iter().chain(data).chain([0xF7]));
    (0..1 << (7 * bytes)).contains(&number).then(|| Pattern::exclusive(&whole))
}

fn rodgers(event: &CmbEvent) -> Option<Rule> {
    Some(Rule::Rodgers { device: byte(event.key)?, stop: event.low.try_into().ok()? })
}

pub(super) fn of_keyboard(event: &CmbEvent) -> Option<Rule> {
    let (MessageKind::Note, kind @ ("" | "NoVelocity" | "Normal" | "ShortOctave")) = family(event)?
    else {
        return None;
    };
    let [low, high] = [byte(event.low)?, byte(event.high)?];
    Some(Rule::Keys(KeyRange {
        channel: channel(event)?,
        keys: [byte(event.keys[0])?, byte(event.keys[1])?],
        transpose: event.shift.try_into().ok()?,
        velocities: (kind != "NoVelocity").then_some([low.min(high), low.max(high)]),
        is_short_octave: kind == "ShortOctave",
    }))
}

pub(super) fn of_pedal(event: &CmbEvent) -> Option<Rule> {
    match family(event)? {
        (MessageKind::Program, "Range") => {
            let ((address, shut), (other, open)) =
                (program(event, event.low)?, program(event, event.high)?);
            (address == other).then_some(Rule::Range { address, shut, open })
        }
        (kind @ (MessageKind::Controller | MessageKind::Rpn | MessageKind::Nrpn), "") => {
            let address = address(event, kind, event.key)?;
            Some(Rule::Range { address, shut: byte(event.low)?, open: byte(event.high)? })
        }
        _ => None,
    }
}

/// For a stop or a piston.
pub(super) fn of_button(event: &CmbEvent) -> Option<Vec<Rule>> {
    let Some((kind, manner)) = family(event) else { return of_exclusive(event) };
    let (on, off) = (|| message(event, event.high), || message(event, event.low));
    Some(match (kind, manner) {
        (MessageKind::Program, "") => vec![Rule::Toggle(on()?)],
        (_, "Range") | (MessageKind::Controller, "Fixed") => {
            vec![Rule::State { on: on()?, off: off()? }]
        }
        (MessageKind::Program, _) => return None,
        (_, "FixedOn") => vec![Rule::On(on()?)],
        (_, "FixedOff") => vec![Rule::Off(off()?)],
        (_, "FixedOnOff") => vec![Rule::Toggle(on()?), Rule::Toggle(off()?)],
        (_, "Bitfield") => {
            vec![Rule::Bit { address: address(event, kind, event.key)?, bit: byte(event.low)? }]
        }
        _ => of_thresholds(
            address(event, kind, event.key)?,
            manner,
            byte(event.low)?,
            byte(event.high)?,
        )?,
    })
}

fn of_thresholds(address: Address, manner: &str, low: u8, high: u8) -> Option<Vec<Rule>> {
    let (from, up_to) =
        (|it| Pattern::Values(address, [it, 127]), |it| Pattern::Values(address, [0, it]));
    Some(match manner {
        "" if low > high => vec![Rule::State { on: up_to(high), off: from(low) }],
        "" if low == 127 => vec![Rule::State { on: from(127), off: up_to(126) }],
        "" => vec![Rule::State { on: from(high.max(low + 1)), off: up_to(low) }],
        "On" => vec![Rule::Toggle(from(high))],
        "Off" => vec![Rule::Toggle(up_to(low))],
        "OnOff" if low + 1 >= high => vec![Rule::Toggle(from(0))],
        "OnOff" => vec![Rule::Toggle(from(high)), Rule::Toggle(up_to(low))],
        _ => return None,
    })
}

fn of_exclusive(event: &CmbEvent) -> Option<Vec<Rule>> {
    let johannus = |data: &[u8]| HexBytes([&JOHANNUS, data, &[0xF7]].concat());
    let (on, off) = (|maker| exclusive(maker, event.high), |maker| exclusive(maker, event.low));
    Some(vec![match event.kind.strip_prefix("SysEx")? {
        "Johannus" => Rule::Toggle(Pattern::Exclusive(johannus(&[byte(event.key)?]))),
        "Johannus11" => {
            let (piston, memories) = (byte(event.key)?, [byte(event.low)?, byte(event.high)?]);
            Rule::Toggle(Pattern::ExclusiveBetween(
                memories.map(|it| johannus(&[it, 0x10, piston])),
            ))
        }
        "Viscount" => Rule::State { on: on(VISCOUNT)?, off: off(VISCOUNT)? },
        "ViscountToggle" => Rule::Toggle(off(VISCOUNT)?),
        "AhlbornGalanti" => Rule::State { on: on(AHLBORN)?, off: off(AHLBORN)? },
        "AhlbornGalantiToggle" => {
            return Some(vec![Rule::Toggle(off(AHLBORN)?), Rule::Toggle(on(AHLBORN)?)]);
        }
        "RodgersStopChange" => rodgers(event)?,
        _ => return None,
    }])
}

/// For what is sent. A Rodgers stop is one bit of a map, which only the rule that hears it can send.
pub(super) fn of_lamp(event: &CmbEvent) -> Option<Rule> {
    if event.kind.ends_with("RodgersStopChange") {
        return rodgers(event);
    }
    let (on, off) = (|| message(event, event.high), || message(event, event.low));
    let (on, off) = match family(event)? {
        (_, "On") => (Some(on()?), None),
        (_, "Off") => (None, Some(off()?)),
        (MessageKind::Note, "NoVelocity") => (Some(message(event, 127)?), Some(message(event, 0)?)),
        (MessageKind::Program, "") => return None,
        (_, "" | "Range") => (Some(on()?), Some(off()?)),
        _ => return None,
    };
    Some(Rule::Lamp { on, off })
}
