//! The MIDI bindings as the window shows them, gathered once for each change of the session.

use std::ptr;

use super::words;
use crate::control::binding::Binding;
use crate::control::midi::Role;
use crate::control::{Console, ConsolePart, MidiTarget, Session, Target};
use crate::organ::Id;

/// Those of this computer and of the organ, and the parts that they work.
#[derive(Default)]
pub struct ShownBindings {
    /// The session's count of changes when they were gathered.
    changes: Option<u64>,
    all: Vec<(MidiTarget, Binding)>,
    /// Whether each control has any. There may be hundreds, where the other parts are few.
    controls: Vec<bool>,
    other_parts: Vec<ConsolePart>,
}

impl ShownBindings {
    /// Gathers them again if anything has changed.
    pub fn catch_up(&mut self, session: &Session, console: Option<&Console>) {
        let changes = Some(session.changes());
        if self.changes != changes {
            *self = Self { changes, all: session.bindings(), ..Self::default() };
            self.mark(console);
        }
        // Another organ may have come since this frame began, and its parts are not this one's.
        if !session.console().zip(console).is_some_and(|(newest, shown)| ptr::eq(&*newest, shown)) {
            self.all.retain(|(target, _)| matches!(target, MidiTarget::Role(_)));
            self.changes = None;
        }
    }

    fn mark(&mut self, console: Option<&Console>) {
        for part in self.all.iter().filter_map(|(target, _)| target.part(console?)) {
            if let ConsolePart::Target(Target::Control(id)) = part {
                self.controls.resize(self.controls.len().max(id.index() + 1), false);
                self.controls[id.index()] = true;
            } else {
                self.other_parts.push(part);
            }
        }
    }

    /// This computer's, and then the organ's.
    pub(crate) fn all(&self) -> &[(MidiTarget, Binding)] {
        &self.all
    }

    /// Whether a part has any, of its own or by its role.
    pub(crate) fn works(&self, part: ConsolePart) -> bool {
        match part {
            ConsolePart::Target(Target::Control(id)) => {
                self.controls.get(id.index()) == Some(&true)
            }
            _ => self.other_parts.contains(&part),
        }
    }
}

/// What a binding works. A keyboard or a swell pedal is followed by its name on this organ.
pub(crate) fn target_name(console: Option<&Console>, target: MidiTarget) -> String {
    let role = match target {
        MidiTarget::Role(role) => role,
        MidiTarget::Part(part) => {
            return console.map(|it| words::part(it, part)).unwrap_or_default();
        }
    };
    let own = console.and_then(|console| match role.part(console)? {
        ConsolePart::Keyboard(id) if role != Role::PEDALBOARD => {
            Some(&console.definition().manuals[id].name)
        }
        ConsolePart::Target(Target::Swell(id)) => Some(&console.layout().enclosure_labels[id]),
        _ => None,
    });
    own.map_or_else(|| role.to_string(), |own| format!("{role} ({own})"))
}

/// The organs that a binding serves.
pub(crate) fn reach(target: MidiTarget) -> &'static str {
    match target {
        MidiTarget::Part(_) => "this organ",
        MidiTarget::Role(_) => "every organ",
    }
}
