//! Works out a binding from what the user does on the console. It is not for the audio thread.

mod keyboard;
mod pedal;
mod switches;
#[cfg(test)]
mod tests;

use super::devices::MidiPort;
use super::hub::HeardMessage;
use crate::control::binding::{Address, MidiMessage, Rule};
use crate::control::console::{ConsolePart, Target};

/// More than any gesture takes. Beyond it the lesson starts anew.
const MOST_MESSAGES: usize = 20_000;

/// What the user is asked to do.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Gesture {
    /// On, then off.
    Stop,
    Piston,
    /// Pressed, and let go.
    HeldPiston,
    /// The lowest key, then the highest.
    Keyboard,
    /// Open, then shut.
    Pedal,
    /// One move of a controller, whose values are taken as they are.
    Dial,
}

impl Gesture {
    pub(crate) fn of(part: ConsolePart) -> Self {
        match part {
            ConsolePart::Target(Target::Control(_)) | ConsolePart::Mute(_) => Self::Stop,
            ConsolePart::Target(Target::Swell(_)) | ConsolePart::Crescendo => Self::Pedal,
            ConsolePart::Target(Target::Button(_)) | ConsolePart::Piston(_) => Self::Piston,
            ConsolePart::Step => Self::Dial,
            ConsolePart::Set => Self::HeldPiston,
            ConsolePart::Keyboard(_) => Self::Keyboard,
        }
    }
}

/// How far a lesson is.
#[derive(Debug, PartialEq)]
pub(crate) enum LessonState {
    /// What the user is to do next.
    Asks(&'static str),
    Learned(MidiPort, Rule),
}

pub(crate) struct Lesson {
    gesture: Gesture,
    heard: Vec<HeardMessage>,
}

impl Lesson {
    pub(crate) fn new(gesture: Gesture) -> Self {
        Self { gesture, heard: Vec::new() }
    }

    pub(crate) fn hear(&mut self, heard: HeardMessage) {
        if self.heard.len() == MOST_MESSAGES {
            self.heard.clear();
        }
        let can_be_bound = match heard.message {
            MidiMessage::Channel(it) => Address::of(it).is_valid(),
            MidiMessage::Exclusive(_) => true,
        };
        // A swell shoe that trembles is not the stop that is meant.
        if can_be_bound
            && (!heard.is_pedal || matches!(self.gesture, Gesture::Pedal | Gesture::Dial))
        {
            self.heard.push(heard);
        }
    }

    /// Whether time alone may bring it on.
    pub(crate) fn has_begun(&self) -> bool {
        !self.heard.is_empty()
    }

    pub(crate) fn state(&self, now: f64) -> LessonState {
        match self.gesture {
            Gesture::Stop => switches::stop(&self.heard, now),
            Gesture::Piston => switches::piston(&self.heard, now),
            Gesture::HeldPiston => switches::held_piston(&self.heard, now),
            Gesture::Keyboard => keyboard::keyboard(&self.heard),
            Gesture::Pedal => pedal::pedal(&self.heard, now),
            Gesture::Dial => pedal::dial(&self.heard),
        }
    }
}
