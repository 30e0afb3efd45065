//! The editor's work on the user's settings: their files, the question before an import, and the
//! undo after any change. It runs on the editor's thread.

use nice_plug::prelude::Param;

use super::Session;
use crate::control::console::{Console, ImportedSound, Reversal};
use crate::control::loading::{SettingsAction, SettingsTask};
use crate::control::project::{Former, Revision};
use crate::control::user_files::Import;

impl Session {
    /// Leaves it to the chores' thread.
    pub(crate) fn request(&self, action: SettingsAction) {
        self.loader.change(|slot| {
            if let Some(console) = slot.current().cloned() {
                slot.tasks.push_back(SettingsTask::Action(action, console));
            }
            (slot.news, slot.error) = (None, None);
        });
    }

    /// What came of the last action, or of the settings that the organ started with.
    pub(crate) fn news(&self) -> Option<String> {
        self.loader.slot().news.clone()
    }

    /// Changes the user's settings so that it can be undone. `name` is the word that follows "Undo".
    pub(crate) fn revise(&self, name: &'static str, change: impl FnOnce(&Console)) {
        self.register(|console| {
            let (before, map) = (console.setup(), self.link.midi.map());
            change(console);
            let former = match Reversal::between(before, console.setup()) {
                reversal if map.roles != self.link.midi.map().roles => {
                    Former::Roles(map.roles.clone(), reversal)
                }
                Some(reversal) => Former::Settings(reversal),
                None => return,
            };
            self.loader.change(|slot| slot.revisions.push(Revision { name, former }));
        });
    }

    /// The name of the change that would be undone.
    pub(crate) fn last_revision(&self) -> Option<&'static str> {
        self.loader.slot().revisions.done.back().map(|revision| revision.name)
    }

    pub(crate) fn undo_revision(&self) {
        let Some(Revision { name, former }) = self.loader.slot().revisions.done.pop_back() else {
            return;
        };
        match former {
            Former::Settings(reversal) => {
                self.register(|console| reversal.apply(console));
                self.loader.change(|slot| slot.news = Some(format!("The {name} is undone.")));
            }
            Former::Roles(roles, reversal) => {
                self.link.midi.change_map(|map| map.roles = roles);
                if let Some(reversal) = reversal {
                    self.register(|console| reversal.apply(console));
                }
                self.loader.change(|slot| slot.news = Some(format!("The {name} is undone.")));
            }
            Former::Sound(sound, reversal) => {
                self.exchange_sound(sound);
                if let Some(reversal) = reversal {
                    self.register(|console| reversal.apply(console));
                }
                self.loader.change(|slot| slot.news = Some(format!("The {name} is undone.")));
            }
            Former::Defaults(former) => self.loader.change(|slot| {
                slot.news = None;
                slot.tasks.push_back(SettingsTask::PutBack(former));
            }),
        }
    }

    /// Takes over a file that has been read, unless it is another organ's. Then it returns the
    /// question to put to the user.
    pub(crate) fn import_or_ask(&self) -> Option<String> {
        let question = self.loader.slot().revisions.import.as_ref()?.question.clone();
        if question.is_none() {
            self.answer_import(true);
        }
        question
    }

    pub(crate) fn answer_import(&self, is_wanted: bool) {
        let Some(import) = self.loader.slot().revisions.import.take() else { return };
        let mut news = "Nothing was imported.".to_owned();
        if is_wanted {
            self.register(|console| {
                if import.was_read_for(console) {
                    news = self.take_in(&import, console);
                }
            });
        }
        self.loader.change(|slot| slot.news = Some(news));
    }

    /// Returns what came of it.
    fn take_in(&self, import: &Import, console: &Console) -> String {
        let temperament = import.sound.temperament.unwrap_or(self.parameters().temperament.value());
        let (before, sound) = (console.setup(), self.exchange_sound(import.sound));
        let news = console.take_in(import, temperament);
        let reversal = Reversal::between(before, console.setup());
        if reversal.is_some() || sound != ImportedSound::default() {
            let revision = Revision { name: "import", former: Former::Sound(sound, reversal) };
            self.loader.change(|slot| slot.revisions.push(revision));
        }
        news.unwrap_or_else(|| format!("All of {} was taken over.", import.path.display()))
    }

    /// Has the host set some parameters, and returns what those that change were before.
    fn exchange_sound(&self, sound: ImportedSound) -> ImportedSound {
        let parameters = self.parameters();
        ImportedSound {
            gain_db: self.exchange(&parameters.gain, sound.gain_db),
            temperament: self.exchange(&parameters.temperament, sound.temperament),
        }
    }

    fn exchange<P: Param>(&self, parameter: &P, value: Option<P::Plain>) -> Option<P::Plain> {
        let before = parameter.unmodulated_plain_value();
        self.set(parameter, value.filter(|it| *it != before)?);
        Some(before)
    }
}
