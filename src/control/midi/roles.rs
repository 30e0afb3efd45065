//! The parts that every organ has, by which a console is learned once for all of them.

use serde::{Deserialize, Serialize};

use crate::control::console::{
    Button, Console, ConsolePart, MOST_DIVISIONALS, MOST_GENERALS, Piston, Target,
};
use crate::organ::{Definition, EnclosureId, ManualId};

const MOST_KEYBOARDS: usize = 8;

/// All count from 1. Keyboard 0 is the pedalboard.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Role {
    Keyboard(usize),
    Swell(usize),
    Crescendo,
    General(usize),
    /// The keyboard, and the piston.
    Divisional(usize, usize),
    Cancel,
    Set,
    Undo,
    Previous,
    Next,
    Insert,
    Delete,
    Step,
    LevelDown,
    LevelUp,
}

impl Role {
    pub(crate) const PEDALBOARD: Self = Self::Keyboard(0);

    pub(crate) fn all() -> impl Iterator<Item = Self> {
        let keyboards = || (1..=MOST_KEYBOARDS).chain([0]);
        let divisionals =
            |keyboard| (1..=MOST_DIVISIONALS).map(move |it| Self::Divisional(keyboard, it));
        (keyboards().map(Self::Keyboard))
            .chain((1..=MOST_KEYBOARDS).map(Self::Swell))
            .chain([
                Self::Crescendo,
                Self::Previous,
                Self::Next,
                Self::Cancel,
                Self::Set,
                Self::Undo,
            ])
            .chain((1..=MOST_GENERALS).map(Self::General))
            .chain(keyboards().flat_map(divisionals))
            .chain([Self::LevelDown, Self::LevelUp, Self::Insert, Self::Delete, Self::Step])
    }

    /// The role of a part, if it has one.
    pub(crate) fn of(part: ConsolePart, console: &Console) -> Option<Self> {
        Self::all().find(|role| role.part(console) == Some(part))
    }

    /// What it is on an organ, if that has it.
    pub(crate) fn part(self, console: &Console) -> Option<ConsolePart> {
        let organ = console.definition();
        let piston = match self {
            Self::Keyboard(number) => return manual(organ, number).map(ConsolePart::Keyboard),
            Self::Swell(number) => {
                return swell_box(organ, number).map(|it| Target::Swell(it).into());
            }
            Self::Crescendo => return Some(ConsolePart::Crescendo),
            Self::Step => return Some(ConsolePart::Step),
            Self::Set => return Some(ConsolePart::Set),
            Self::General(number) => Button::User(number.checked_sub(1)?).into(),
            Self::Divisional(keyboard, number) => {
                Piston::Divisional(manual(organ, keyboard)?, number.checked_sub(1)?)
            }
            Self::Cancel => Button::Cancel.into(),
            Self::Undo => Piston::Undo,
            Self::Previous => Piston::Previous,
            Self::Next => Piston::Next,
            Self::Insert => Piston::Insert,
            Self::Delete => Piston::Delete,
            Self::LevelDown => Piston::LevelDown,
            Self::LevelUp => Piston::LevelUp,
        };
        Some(piston.into())
    }
}

fn manual(organ: &Definition, number: usize) -> Option<ManualId> {
    let mut keyboards = organ.manuals.entries().filter(|(_, it)| it.is_pedal == (number == 0));
    keyboards.nth(number.saturating_sub(1)).map(|(id, _)| id)
}

fn swell_box(organ: &Definition, number: usize) -> Option<EnclosureId> {
    organ.enclosures.ids().filter(|&id| !organ.is_fader(id)).nth(number.checked_sub(1)?)
}

impl std::fmt::Display for Role {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let name = match *self {
            Self::PEDALBOARD => "Pedalboard",
            Self::Keyboard(number) => &format!("Keyboard {number}"),
            Self::Swell(number) => &format!("Swell pedal {number}"),
            Self::Crescendo => "Crescendo pedal",
            Self::General(number) => &format!("General {number}"),
            Self::Divisional(keyboard, number) => {
                &format!("{}, divisional {number}", Self::Keyboard(keyboard))
            }
            Self::Cancel => "General cancel",
            Self::Set => "Set",
            Self::Undo => "Undo",
            Self::Previous => "Previous step",
            Self::Next => "Next step",
            Self::Insert => "Insert step",
            Self::Delete => "Delete step",
            Self::Step => "Go to step",
            Self::LevelDown => "Memory level down",
            Self::LevelUp => "Memory level up",
        };
        formatter.write_str(name)
    }
}
