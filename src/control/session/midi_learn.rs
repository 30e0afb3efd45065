//! Learning from a console, the last messages that it sent, and changes to bindings. It runs on the editor's thread.

use std::collections::VecDeque;
use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{MutexGuard, PoisonError};

use super::Session;
use crate::control::binding::{Address, Binding, Bindings, MessageKind, Pattern, Rule};
use crate::control::console::{Console, ConsolePart, Target};
use crate::control::midi::{Gesture, HeardMessage, Lesson, LessonState, MidiHub, Role};

const KEPT_MESSAGES: usize = 32;

/// What a binding works.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum MidiTarget {
    /// On this organ alone.
    Part(ConsolePart),
    /// On every organ.
    Role(Role),
}

impl MidiTarget {
    /// A part's role, if it has one.
    pub(crate) fn usual(part: ConsolePart, console: &Console) -> Self {
        Role::of(part, console).map_or(Self::Part(part), Self::Role)
    }

    /// What it is on an organ, if that has it.
    pub(crate) fn part(self, console: &Console) -> Option<ConsolePart> {
        match self {
            Self::Part(part) => Some(part),
            Self::Role(role) => role.part(console),
        }
    }

    pub(crate) fn gesture(self) -> Gesture {
        match self {
            Self::Part(part) => Gesture::of(part),
            Self::Role(Role::Keyboard(_)) => Gesture::Keyboard,
            Self::Role(Role::Swell(_) | Role::Crescendo) => Gesture::Pedal,
            Self::Role(Role::Step) => Gesture::Dial,
            Self::Role(Role::Set) => Gesture::HeldPiston,
            Self::Role(_) => Gesture::Piston,
        }
    }
}

/// What is being learned, and what the user is to do next.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Learner {
    pub target: MidiTarget,
    pub prompt: &'static str,
}

#[derive(Default)]
pub(super) struct MidiLearn {
    /// With the load of the organ that it was begun on.
    lesson: Option<(MidiTarget, Lesson, Option<u64>)>,
    /// The newest first.
    messages: VecDeque<HeardMessage>,
    lessons_learned: u64,
    /// The prompt that the editor was last given.
    prompt: &'static str,
    are_messages_shown: bool,
    has_unseen_messages: bool,
    /// The button that was learned last, until it is heard again. Letting it go is no part of the next lesson.
    pressed: Option<Address>,
}

/// The address of a button that may send 0 when it is let go.
fn button(rule: &Rule) -> Option<Address> {
    let (Rule::On(pattern) | Rule::Toggle(pattern)) = rule else { return None };
    let &Pattern::Values(address, [1..=127, _]) = pattern else { return None };
    (address.kind != MessageKind::Program).then_some(address)
}

impl Session {
    pub(crate) fn midi(&self) -> &MidiHub {
        &self.link.midi
    }

    fn midi_learn(&self) -> MutexGuard<'_, MidiLearn> {
        self.midi_learn.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Keeps this computer's console beside another of its files.
    pub(crate) fn keep_console_beside(&self, file: Option<&Path>) {
        self.link.console_file.keep_beside(file);
    }

    /// Says whether anyone looks at the messages. Learning ends with that: unseen, it would swallow every note.
    pub(crate) fn watch_midi(&self, is_watched: bool) {
        self.midi().is_watched.store(is_watched, Relaxed);
        self.learn(None);
    }

    /// Begins to learn, or with `None` gives it up.
    pub(crate) fn learn(&self, target: Option<MidiTarget>) {
        self.read_messages(&mut self.midi_learn());
        let load = self.console().map(|it| it.load);
        self.midi_learn().lesson = target.map(|it| (it, Lesson::new(it.gesture()), load));
        self.midi().is_learning.store(target.is_some(), Relaxed);
        self.link.changes.note();
    }

    fn read_messages(&self, learn: &mut MidiLearn) {
        for heard in self.midi().take_heard() {
            let value = learn.pressed.and_then(|it| it.value(&heard.message));
            learn.pressed.take_if(|_| value.is_some());
            if let Some((_, lesson, _)) = learn.lesson.as_mut().filter(|_| value != Some(0)) {
                lesson.hear(heard);
            }
            // Some consoles repeat a message for as long as they are on.
            let is_repeat =
                |last: &HeardMessage| HeardMessage { seconds: heard.seconds, ..*last } == heard;
            if !heard.is_used && learn.messages.front().is_some_and(is_repeat) {
                continue;
            }
            learn.has_unseen_messages = true;
            learn.messages.truncate(KEPT_MESSAGES - 1);
            learn.messages.push_front(heard);
        }
    }

    /// Says whether the last messages are on show, so that a new one is news.
    pub(crate) fn show_messages(&self, are_shown: bool) {
        self.midi_learn().are_messages_shown = are_shown;
    }

    /// Whether a lesson has come on, or a message that is to be shown has come in. It is for the editor's watcher.
    pub(crate) fn has_midi_news(&self) -> bool {
        let (now, learn) = (self.midi().seconds(), &mut *self.midi_learn());
        self.read_messages(learn);
        let has_come_on =
            |it: &Lesson| it.has_begun() && it.state(now) != LessonState::Asks(learn.prompt);
        learn.lesson.as_ref().is_some_and(|it| has_come_on(&it.1))
            || std::mem::take(&mut learn.has_unseen_messages) && learn.are_messages_shown
    }

    /// Reads what has come in, and binds what has been learned. Returns the lesson that is still under way.
    pub(crate) fn follow_midi(&self) -> Option<Learner> {
        let (now, load) = (self.midi().seconds(), self.console().map(|it| it.load));
        let (target, state, is_stale) = {
            let mut learn = self.midi_learn();
            self.read_messages(&mut learn);
            let (target, lesson, begun_on) = learn.lesson.as_ref()?;
            (*target, lesson.state(now), *begun_on != load && matches!(target, MidiTarget::Part(_)))
        };
        match state {
            _ if is_stale => {}
            LessonState::Asks(prompt) => {
                self.midi_learn().prompt = prompt;
                return Some(Learner { target, prompt });
            }
            LessonState::Learned(port, rule) => {
                self.midi_learn().pressed = button(&rule);
                self.teach(
                    target,
                    Binding { device: self.midi().devices.name(port), ..rule.into() },
                );
                self.midi_learn().lessons_learned += 1;
            }
        }
        self.learn(None);
        None
    }

    /// How many lessons have ended in a binding.
    pub(crate) fn lessons_learned(&self) -> u64 {
        self.midi_learn().lessons_learned
    }

    /// The newest first.
    pub(crate) fn last_messages(&self) -> Vec<HeardMessage> {
        self.midi_learn().messages.iter().copied().collect()
    }

    /// Gives a target a binding in place of those that it had from that device, and takes it from any other. One
    /// pedal may work several boxes.
    pub(crate) fn teach(&self, target: MidiTarget, binding: Binding) {
        let is_box = |part| matches!(part, ConsolePart::Target(Target::Swell(_)));
        self.revise("learning", |console| match target {
            MidiTarget::Part(part) => {
                console.change_bindings(|all| {
                    all.teach(part, binding, |it| is_box(it) && is_box(part))
                });
            }
            MidiTarget::Role(role) => {
                let is_swell = |role| matches!(role, Role::Swell(_));
                // The organ's own would go over it.
                console.change_bindings(|all| {
                    all.remove(|part, old| {
                        let is_its =
                            Some(part) == role.part(console) && old.shares_device(&binding);
                        is_its && !matches!(old.rule, Rule::Lamp { .. }) || old.clashes(&binding)
                    });
                });
                self.midi().change_map(|map| {
                    map.roles.teach(role, binding, |it| is_swell(it) && is_swell(role))
                });
            }
        });
    }

    /// Those of this computer, and then the organ's.
    pub(crate) fn bindings(&self) -> Vec<(MidiTarget, Binding)> {
        let (map, own) =
            (self.midi().map(), self.console().map(|it| it.bindings()).unwrap_or_default());
        let roles = map.roles.iter().map(|it| (MidiTarget::Role(it.part), it.binding.clone()));
        roles.chain(own.iter().map(|it| (MidiTarget::Part(it.part), it.binding.clone()))).collect()
    }

    /// Adds a binding, which may be `moved` from another target. Says whether it could; if not, nothing changes.
    pub(crate) fn add_binding(
        &self,
        target: MidiTarget,
        binding: Binding,
        moved: Option<&(MidiTarget, Binding)>,
    ) -> bool {
        let mut is_added = false;
        self.revise(if moved.is_some() { "move" } else { "edit" }, |console| {
            is_added = match target {
                MidiTarget::Part(part) => console.change_bindings(|all| all.add(part, binding)),
                MidiTarget::Role(role) => {
                    self.midi().change_map(|map| map.roles.add(role, binding))
                }
            };
            match moved.filter(|_| is_added) {
                Some((MidiTarget::Part(part), old)) => {
                    console
                        .change_bindings(|all| all.remove(|each, it| each == *part && it == old));
                }
                Some((MidiTarget::Role(role), old)) => {
                    self.midi()
                        .change_map(|map| map.roles.remove(|each, it| each == *role && it == old));
                }
                None => {}
            }
        });
        is_added
    }

    /// Replaces a binding, or with `None` removes it. Says whether the new one is valid; if not, nothing changes.
    pub(crate) fn edit_binding(
        &self,
        target: MidiTarget,
        old: &Binding,
        new: Option<Binding>,
    ) -> bool {
        fn edit<P: Copy + PartialEq>(
            all: &mut Bindings<P>,
            part: P,
            old: &Binding,
            new: Option<Binding>,
        ) -> bool {
            let Some(new) = new else {
                all.remove(|each, it| each == part && it == old);
                return true;
            };
            all.replace(part, old, new)
        }
        let mut is_done = false;
        self.revise(if new.is_some() { "edit" } else { "forget" }, |console| {
            is_done = match target {
                MidiTarget::Part(part) => console.change_bindings(|all| edit(all, part, old, new)),
                MidiTarget::Role(role) => {
                    self.midi().change_map(|map| edit(&mut map.roles, role, old, new))
                }
            };
        });
        is_done
    }
}
