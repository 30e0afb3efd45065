//! A set of messages as it is typed. Programs count from 1, as on a console.

use std::ops::RangeInclusive;

use crate::control::SysEx;
use crate::control::binding::{Address, HexBytes, MessageKind, Pattern};

/// What a pattern is made of.
#[derive(Clone, Copy, PartialEq)]
pub enum PatternKind {
    Channel(MessageKind),
    Exclusive,
    /// A lamp need not be sent anything.
    Nothing,
}

impl PatternKind {
    /// Each with its name. Only the first five have an address, and only a lamp may have the last.
    pub const ALL: [(Self, &str); 7] = [
        (Self::Channel(MessageKind::Note), "Note"),
        (Self::Channel(MessageKind::Controller), "Controller"),
        (Self::PROGRAM, "Program"),
        (Self::Channel(MessageKind::Nrpn), "NRPN"),
        (Self::Channel(MessageKind::Rpn), "RPN"),
        (Self::Exclusive, "SysEx"),
        (Self::Nothing, "Nothing"),
    ];
    pub const PROGRAM: Self = Self::Channel(MessageKind::Program);
}

/// A whole number within bounds, or why it is none.
pub fn number<T: TryFrom<i32>>(
    what: &str,
    text: &str,
    bounds: RangeInclusive<i32>,
) -> Result<T, String> {
    let number = text.trim().replace('−', "-").parse().ok().filter(|it| bounds.contains(it));
    number.and_then(|it| T::try_from(it).ok()).ok_or_else(|| {
        format!("{what} must be a whole number from {} to {}.", bounds.start(), bounds.end())
    })
}

/// One 7-bit value or a run of them, which the user counts from `first`.
pub fn run(what: &str, text: &str, first: u8) -> Result<[u8; 2], String> {
    let (low, high) = text.split_once("to").or(text.split_once('-')).unwrap_or((text, text));
    let value = |text| number::<u8>(what, text, first.into()..=127 + i32::from(first));
    let [low, high] = [value(low)? - first, value(high)? - first];
    if low <= high {
        Ok([low, high])
    } else {
        Err("A run of values starts with its lowest.".into())
    }
}

/// The text that [`run`] reads.
pub fn run_text(values: [u8; 2], first: u8) -> String {
    let [low, high] = values.map(|it| it + first);
    if low == high { low.to_string() } else { format!("{low} to {high}") }
}

/// The fields of a pattern, or of an address alone.
#[derive(Clone)]
pub struct PatternDraft {
    pub kind: PatternKind,
    pub channel: Option<u8>,
    pub number: String,
    pub values: String,
    pub bytes: String,
}

impl PatternDraft {
    /// With its values left to be typed.
    pub fn at(address: Address) -> Self {
        Self {
            kind: PatternKind::Channel(address.kind),
            channel: address.channel,
            number: address.number.map(|it| it.to_string()).unwrap_or_default(),
            ..Self::of(None)
        }
    }

    pub fn of(pattern: Option<&Pattern>) -> Self {
        let (number, values, bytes) = Default::default();
        let blank = Self { kind: PatternKind::Nothing, channel: None, number, values, bytes };
        match pattern {
            None => blank,
            Some(&Pattern::Values(address, values)) => {
                let draft = Self::at(address);
                Self { values: run_text(values, draft.first_value()), ..draft }
            }
            Some(it) => Self { kind: PatternKind::Exclusive, bytes: it.to_string(), ..blank },
        }
    }

    /// What the user calls the value 0.
    pub fn first_value(&self) -> u8 {
        (self.kind == PatternKind::PROGRAM).into()
    }

    pub fn address(&self) -> Result<Address, String> {
        let PatternKind::Channel(kind) = self.kind else {
            return Err("Choose a note, a controller, a program or a parameter.".into());
        };
        let (what, highest) = match kind {
            MessageKind::Note => ("The note", 127),
            // The channel mode messages are never taken.
            MessageKind::Controller => ("The controller", 119),
            MessageKind::Program => ("The bank", 16_383),
            MessageKind::Nrpn | MessageKind::Rpn => ("The parameter", 16_383),
        };
        let is_any = kind == MessageKind::Program && self.number.trim().is_empty();
        let number = (!is_any).then(|| number(what, &self.number, 0..=highest)).transpose()?;
        Ok(Address { kind, channel: self.channel, number })
    }

    pub fn pattern(&self) -> Result<Pattern, String> {
        match self.kind {
            PatternKind::Exclusive => self.exclusive(),
            PatternKind::Nothing => Err("Choose a kind of message.".into()),
            PatternKind::Channel(kind) => {
                let what = if kind == MessageKind::Program { "A program" } else { "A value" };
                Ok(Pattern::Values(self.address()?, run(what, &self.values, self.first_value())?))
            }
        }
    }

    /// That of a lamp.
    pub fn pattern_if_any(&self) -> Result<Option<Pattern>, String> {
        (self.kind != PatternKind::Nothing).then(|| self.pattern()).transpose()
    }

    fn exclusive(&self) -> Result<Pattern, String> {
        let whole = |text: &str| {
            let bytes = HexBytes::try_from(text.trim().to_owned()).map_err(|it| it + ".")?;
            Pattern::exclusive(&bytes.0).is_valid().then_some(bytes).ok_or_else(|| {
                let most = SysEx::LONGEST - 2;
                format!("SysEx is F0, then 1 to {most} bytes from 00 to 7F, then F7.")
            })
        };
        let Some((low, high)) = self.bytes.split_once("to") else {
            return whole(&self.bytes).map(Pattern::Exclusive);
        };
        Some(Pattern::ExclusiveBetween([whole(low)?, whole(high)?]))
            .filter(Pattern::is_valid)
            .ok_or(
                "The two messages must be of one length, with the lower bytes in the first.".into(),
            )
    }
}
