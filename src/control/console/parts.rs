//! The parts of a console that a MIDI message can work.

use super::combinations::{Button, Piston};

use crate::organ::{ControlId, EnclosureId, ManualId};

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
    /// The setter's button. While it is down, a piston stores the registration.
    Set,
    Keyboard(ManualId),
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
    /// Whether it follows a value.
    pub(crate) fn is_continuous(self) -> bool {
        matches!(self, Self::Target(Target::Swell(_)) | Self::Crescendo | Self::Step)
    }

    pub(super) fn target(self) -> Option<Target> {
        if let Self::Target(target) = self { Some(target) } else { None }
    }
}
