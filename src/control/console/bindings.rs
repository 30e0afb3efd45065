//! This organ's own MIDI bindings, and what a message does to each part.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use super::Console;
use super::combinations::Piston;
use super::names::SavedNames;
use super::parts::{ConsolePart, Target};
use crate::control::binding::{Binding, Bindings, Motion};

/// By the names of their parts.
pub(super) type SavedBindings = BTreeMap<String, Vec<Binding>>;

impl Console {
    /// Every part that can have a binding.
    pub(crate) fn parts(&self) -> impl Iterator<Item = ConsolePart> {
        (self.definition().manuals.ids().map(ConsolePart::Keyboard))
            .chain(self.learned().parts().map(|(part, _)| part))
            .chain([ConsolePart::Set, Piston::LevelDown.into(), Piston::LevelUp.into()])
            .chain(self.further_pistons().map(ConsolePart::from))
    }

    /// All that it has, its triggers among them. Like the next, it is not for the audio thread.
    pub(crate) fn bindings(&self) -> Bindings<ConsolePart> {
        let mut all = Bindings::clone(&self.bindings.get());
        for (part, trigger) in self.learned().parts() {
            if let Some(trigger) = trigger {
                all.add(part, trigger.rule(part).into());
            }
        }
        all
    }

    /// A trigger that comes through the change as it was stays a trigger.
    pub(crate) fn change_bindings<R>(
        &self,
        change: impl FnOnce(&mut Bindings<ConsolePart>) -> R,
    ) -> R {
        let mut all = self.bindings();
        let result = change(&mut all);
        for (part, trigger) in self.learned().parts() {
            let Some(binding) = trigger.map(|it| Binding::from(it.rule(part))) else { continue };
            if all.of(part).any(|it| *it == binding) {
                all.remove(|each, it| each == part && *it == binding);
            } else {
                self.learned().bind_part(part, None);
            }
        }
        self.bindings.change(|own| *own = all);
        self.changes.note();
        result
    }

    /// Whether a part has any. It does not allocate.
    pub(crate) fn is_bound(&self, part: ConsolePart) -> bool {
        self.learned().trigger_of(part).is_some() || self.bindings.get().of(part).next().is_some()
    }

    pub(in crate::control) fn bindings_for_audio(&self) -> Option<Arc<Bindings<ConsolePart>>> {
        self.bindings.for_audio()
    }

    pub(super) fn saved_bindings(&self, names: &SavedNames) -> SavedBindings {
        let mut saved = SavedBindings::new();
        for bound in self.bindings.get().iter() {
            saved.entry(names.part(bound.part)).or_default().push(bound.binding.clone());
        }
        saved
    }

    pub(super) fn restore_bindings(&self, saved: &SavedBindings, names: &SavedNames) {
        let own = |part| {
            saved.get(&names.part(part)).into_iter().flatten().map(move |it| (part, it.clone()))
        };
        let all = self.parts().flat_map(own).collect();
        self.bindings.change(|own| *own = all);
        self.changes.note();
    }

    /// Whether Set is down.
    pub(crate) fn is_setting(&self) -> bool {
        self.is_setting.load(Relaxed)
    }

    pub(crate) fn set_setting(&self, is_down: bool) {
        self.is_setting.store(is_down, Relaxed);
        self.is_setting_once.store(false, Relaxed);
        self.changes.note();
    }

    /// The state of a part that has a lamp.
    pub(crate) fn is_lit(&self, part: ConsolePart) -> Option<bool> {
        match part {
            ConsolePart::Target(Target::Control(id)) => Some(self.is_drawn(id)),
            ConsolePart::Mute(id) => Some(self.is_muted(id)),
            ConsolePart::Set => Some(self.is_setting()),
            _ => None,
        }
    }

    /// Moves a part as a message asks. It is safe on the audio thread.
    pub(crate) fn work(&self, part: ConsolePart, motion: Motion) {
        let is_on = motion.applied_to(self.is_lit(part).unwrap_or(false));
        let press = |piston| match self.is_setting() && self.can_store(piston) {
            _ if !is_on => {}
            true => self.store_present(piston),
            false => self.press(piston),
        };
        match part {
            ConsolePart::Target(Target::Control(id)) => self.draw([(id, is_on)]),
            ConsolePart::Mute(id) => self.set_muted(id, is_on),
            ConsolePart::Set => self.set_setting(is_on),
            ConsolePart::Target(Target::Swell(id)) => {
                self.set_swell(id, motion.position(self.swell(id)))
            }
            ConsolePart::Crescendo => self.set_crescendo(motion.position(self.crescendo())),
            ConsolePart::Step => self.go_to((127.0 * motion.position(0.0)).round() as usize),
            ConsolePart::Target(Target::Button(button)) => press(button.into()),
            ConsolePart::Piston(piston) => press(piston),
            ConsolePart::Keyboard(_) => {}
        }
    }
}
