//! MIDI learn: which message works which part of the console.
//!
//! The editor chooses what listens, and the audio thread hears the messages.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU16, AtomicUsize};

use serde::{Deserialize, Serialize};

use crate::control::link::Changes;
use crate::control::{Button, Console, Piston, USER_COMBINATIONS, USER_DIVISIONALS};
use crate::organ::{ConsoleLayout, ControlId, Definition, EnclosureId};

const NOBODY: usize = usize::MAX;

/// A part of the console that a MIDI message can work.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Target {
    /// A note or program toggles it; a controller draws it from 64 up and retires it below.
    Control(ControlId),
    /// It follows a controller.
    Swell(EnclosureId),
    /// A note, a program, or a controller from 64 up presses it.
    Button(Button),
}

/// Any such part, those that [`Target`] has no room for included.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ConsolePart {
    Target(Target),
    /// Never a [`Piston::Button`].
    Piston(Piston),
    /// It follows a controller.
    Crescendo,
    /// The sequencer goes to the step of a controller's value.
    Step,
    /// As a control.
    Mute(EnclosureId),
}

impl From<Target> for ConsolePart {
    fn from(target: Target) -> Self {
        Self::Target(target)
    }
}

impl From<Piston> for ConsolePart {
    fn from(piston: Piston) -> Self {
        if let Piston::Button(button) = piston {
            Target::Button(button).into()
        } else {
            Self::Piston(piston)
        }
    }
}

impl ConsolePart {
    fn target(self) -> Option<Target> {
        if let Self::Target(target) = self { Some(target) } else { None }
    }
}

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
    fn of([status, number]: [u8; 2]) -> Option<Self> {
        match (status >> 4, number) {
            (0x9, 0..128) => Some(Self::Note(status & 15, number)),
            (0xB, 0..120) => Some(Self::Controller(status & 15, number)),
            (0xC, 0..128) => Some(Self::Program(status & 15, number)),
            _ => None,
        }
    }

    /// The first two bytes of its messages, which are never 0.
    fn code(self) -> u16 {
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

    fn suits(self, part: ConsolePart) -> bool {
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

/// The messages that one console has learned. A message works one target, and no longer plays.
pub struct Learned {
    /// Every part, with the code of its trigger or 0.
    bindings: Vec<(ConsolePart, AtomicU16)>,
    /// The controls that are the set's, and not added.
    own_controls: usize,
    listener: AtomicUsize,
    changes: Changes,
}

impl Learned {
    pub(in crate::control) fn new(
        organ: &Definition,
        layout: &ConsoleLayout,
        own_controls: usize,
        changes: &Changes,
    ) -> Self {
        let buttons = (0..USER_COMBINATIONS)
            .map(Button::User)
            .chain([Button::Cancel])
            .chain(organ.combinations.ids().map(Button::Piston));
        let targets = (organ.controls.ids().map(Target::Control))
            .chain(organ.enclosures.ids().map(Target::Swell))
            .chain(buttons.map(Target::Button));
        let divisionals = organ
            .manuals
            .ids()
            .flat_map(|it| (0..USER_DIVISIONALS).map(move |slot| Piston::Divisional(it, slot)));
        let pistons =
            [Piston::Undo, Piston::Previous, Piston::Next, Piston::Insert, Piston::Delete]
                .into_iter();
        let pistons =
            pistons.chain(divisionals).chain((0..layout.reversibles.len()).map(Piston::Reversible));
        let parts = (targets.map(ConsolePart::Target).chain(pistons.map(ConsolePart::Piston)))
            .chain([ConsolePart::Crescendo, ConsolePart::Step])
            .chain(organ.enclosures.ids().map(ConsolePart::Mute));
        Self {
            bindings: parts.map(|part| (part, AtomicU16::new(0))).collect(),
            own_controls,
            listener: AtomicUsize::new(NOBODY),
            changes: changes.clone(),
        }
    }

    /// Gives the next suitable message to a target; `None` stops listening.
    pub fn listen(&self, target: Option<Target>) {
        self.listen_for(target.map(ConsolePart::Target));
    }

    pub(crate) fn listen_for(&self, part: Option<ConsolePart>) {
        let place = self.bindings.iter().position(|&(each, _)| Some(each) == part);
        self.listener.store(place.unwrap_or(NOBODY), Relaxed);
        self.changes.note();
    }

    /// The target that waits for a message.
    pub fn listener(&self) -> Option<Target> {
        self.listening_part()?.target()
    }

    pub(crate) fn listening_part(&self) -> Option<ConsolePart> {
        self.bindings.get(self.listener.load(Relaxed)).map(|&(part, _)| part)
    }

    /// The message that works a target.
    pub fn trigger(&self, target: Target) -> Option<Trigger> {
        self.trigger_of(target.into())
    }

    pub(crate) fn trigger_of(&self, part: ConsolePart) -> Option<Trigger> {
        self.parts().find(|&(each, _)| each == part)?.1
    }

    /// Every target, with the message that works it.
    pub fn each(&self) -> impl Iterator<Item = (Target, Option<Trigger>)> {
        let is_own =
            |it: &Target| !matches!(it, Target::Control(id) if id.0 as usize >= self.own_controls);
        self.parts()
            .filter_map(move |(part, trigger)| Some((part.target().filter(is_own)?, trigger)))
    }

    pub(crate) fn parts(&self) -> impl Iterator<Item = (ConsolePart, Option<Trigger>)> {
        let trigger = |code: &AtomicU16| Trigger::of(code.load(Relaxed).to_be_bytes());
        self.bindings.iter().map(move |(part, code)| (*part, trigger(code)))
    }

    /// Gives a message to a target, taking it from any other; `None` makes the target forget.
    pub fn bind(&self, target: Target, trigger: Option<Trigger>) {
        self.bind_part(target.into(), trigger);
    }

    pub(crate) fn bind_part(&self, part: ConsolePart, trigger: Option<Trigger>) {
        let new = trigger.map_or(0, Trigger::code);
        for (each, code) in &self.bindings {
            if *each == part {
                code.store(new, Relaxed);
            } else if code.load(Relaxed) == new {
                code.store(0, Relaxed);
            }
        }
        self.changes.note();
    }
}

impl Console {
    /// Learns or obeys a MIDI message, and says whether it did.
    pub(in crate::control) fn hear(&self, [status, number, value]: [u8; 3]) -> bool {
        let learned = self.learned();
        let trigger = match Trigger::of([status, number]) {
            Some(Trigger::Note(..)) if value == 0 => return false,
            None => return false,
            Some(trigger) => trigger,
        };
        if let Some(part) = learned.listening_part().filter(|&part| trigger.suits(part)) {
            learned.bind_part(part, Some(trigger));
            learned.listen(None);
            return true;
        }
        let Some((part, _)) = learned.parts().find(|&(_, each)| each == Some(trigger)) else {
            return false;
        };
        let position = matches!(trigger, Trigger::Controller(..)).then_some(value >= 64);
        match part {
            ConsolePart::Target(Target::Control(id)) => {
                self.draw([(id, position.unwrap_or(!self.is_drawn(id)))])
            }
            ConsolePart::Mute(id) => self.set_muted(id, position.unwrap_or(!self.is_muted(id))),
            ConsolePart::Target(Target::Swell(id)) => self.set_swell(id, f32::from(value) / 127.0),
            ConsolePart::Crescendo => self.set_crescendo(f32::from(value) / 127.0),
            ConsolePart::Step => self.go_to(value.into()),
            _ if position == Some(false) => {}
            ConsolePart::Target(Target::Button(button)) => self.press(button),
            ConsolePart::Piston(piston) => self.press(piston),
        }
        true
    }
}
