//! MIDI learn by one message: which [`Trigger`] works which part of the console.
//!
//! Any thread chooses what listens, and the audio thread hears the messages. What takes more than a trigger
//! to say is among the console's [bindings](super::bindings).

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU16, AtomicUsize};

use super::Console;
use super::combinations::{Button, Piston, USER_COMBINATIONS, USER_DIVISIONALS};
use super::parts::{ConsolePart, Target};
use super::trigger::Trigger;
use crate::control::binding::MidiMessage;
use crate::control::changes::Changes;
use crate::organ::{ConsoleLayout, Definition};

const NOBODY: usize = usize::MAX;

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
        let part = target.map(ConsolePart::Target);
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
    /// Gives a message to the target that listens, and says whether it did.
    pub(in crate::control) fn learn_trigger(&self, message: &MidiMessage) -> bool {
        let learned = self.learned();
        let lesson = learned.listening_part().zip(Trigger::heard(message));
        let Some((part, trigger)) = lesson.filter(|&(part, trigger)| trigger.suits(part)) else {
            return false;
        };
        learned.bind_part(part, Some(trigger));
        learned.listen(None);
        true
    }
}
