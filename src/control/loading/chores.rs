//! The thread for all that must not wait behind an organ's load: the room, a Scala file, the user's
//! settings files, hiring workers, freeing what the audio thread hands back, and streaming's troubles.

use std::sync::PoisonError;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use super::loader::LoaderState;
use super::settings_tasks::TaskOutcome;
use super::slot::OrganSlot;
use crate::control::parameters::Scale;
use crate::control::project::{Former, Revision};
use crate::sample::stream::{ChunkPool, TroubleWatch};

/// The audio thread cannot wake anyone, so this one looks this often for a room to build, organs to
/// free and workers to hire.
const SWEEP: Duration = Duration::from_millis(250);

impl LoaderState {
    /// Whether any is asked for or under way.
    pub(super) fn has_chores(&self, slot: &OrganSlot) -> bool {
        slot.scale_to_read.is_some()
            || !slot.tasks.is_empty()
            || self.link.is_room_stale()
            || self.is_doing_chores.load(Relaxed)
    }

    pub(super) fn do_chores(&self) {
        let is_idle = |slot: &mut OrganSlot| !slot.closed && !self.has_chores(slot);
        let mut troubles = TroubleWatch::new(ChunkPool::shared());
        loop {
            self.pass_on_troubles(&mut troubles);
            self.synchronise_console();
            self.link.sweep();
            ChunkPool::shared().fit();
            self.link.hire();
            let waited = self.changed.wait_timeout_while(self.slot(), SWEEP, is_idle);
            let (slot, _) = waited.unwrap_or_else(PoisonError::into_inner);
            if slot.closed {
                drop(slot);
                return self.synchronise_console();
            }
            if !self.has_chores(&slot) {
                continue;
            }
            self.is_doing_chores.store(true, Relaxed);
            drop(slot);
            self.run_task();
            self.read_scale();
            self.build_room();
            self.change(|_| self.is_doing_chores.store(false, Relaxed));
            self.call_after_loading();
        }
    }

    /// Keeps this computer's console and its file in step.
    pub(super) fn synchronise_console(&self) {
        if let Err(error) = self.link.console_file.synchronise(&self.link.midi) {
            self.change(|slot| slot.error = Some(error));
        }
    }

    fn run_task(&self) {
        let Some(task) = self.slot().tasks.pop_front() else { return };
        let outcome = task.run();
        self.change(|slot| slot.conclude_task(outcome));
    }

    fn read_scale(&self) {
        let Some(path) = self.slot().scale_to_read.take() else { return };
        let read = Scale::read(&path);
        self.change(|slot| match read {
            Ok(scale) => slot.set_scale(Some(scale)),
            Err(error) => slot.error = Some(error),
        });
    }

    fn build_room(&self) {
        if let Some(error) = self.link.rooms.build(self.link.parameters.sound.room.reverb.value()) {
            // A project that has moved lacks its organ too, which must not go unsaid.
            self.change(|slot| match &mut slot.error {
                Some(shown) if shown.contains(&error) => {}
                Some(shown) => *shown = format!("{}. {error}", shown.trim_end_matches('.')),
                None => slot.error = Some(error),
            });
        }
    }

    /// Tells the user what has gone wrong in streaming, and takes back what has come right.
    fn pass_on_troubles(&self, troubles: &mut TroubleWatch) {
        let Some(news) = troubles.news() else { return };
        let console = self.slot().console.clone();
        if console.is_some_and(|it| it.organ().is_streamed()) {
            self.change(|slot| news.apply(&mut slot.error));
        }
    }
}

impl OrganSlot {
    fn conclude_task(&mut self, outcome: Result<TaskOutcome, String>) {
        match outcome {
            Ok(TaskOutcome::News(news)) => self.news = Some(news),
            Ok(TaskOutcome::Read(import)) => self.revisions.import = Some(import),
            Ok(TaskOutcome::Revised(news, revision)) => {
                self.news = Some(news.to_owned());
                self.revisions.push(revision);
            }
            Ok(TaskOutcome::NotPutBack(error, former)) => {
                self.error = Some(error);
                self.revisions.push(Revision { name: "default", former: Former::Defaults(former) });
            }
            Err(error) => self.error = Some(error),
        }
    }
}
