//! The thread for all that must not wait behind an organ's load: the room, a Scala file, the user's
//! settings files, hiring workers, freeing what the audio thread hands back, and streaming's troubles.

use std::sync::PoisonError;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use super::Scale;
use super::library::OrganSlot;
use super::loader::Shared;
use crate::sample::stream::Pool;

/// The audio thread cannot wake anyone, so this one looks this often for a room to build, organs to
/// free and workers to hire.
const SWEEP: Duration = Duration::from_millis(250);

impl Shared {
    /// Whether any is asked for or under way. An errand waits for an organ to be done on.
    pub(super) fn has_chores(&self, library: &OrganSlot) -> bool {
        library.scale_to_read.is_some()
            || library.errand.is_some() && library.console.is_some()
            || self.link.is_room_stale()
            || self.is_doing_chores.load(Relaxed)
    }

    pub(super) fn do_chores(&self) {
        let is_idle = |library: &mut OrganSlot| !library.closed && !self.has_chores(library);
        let mut troubles = Pool::shared().troubles_since(u64::MAX).1;
        loop {
            self.pass_on_troubles(&mut troubles);
            self.link.sweep();
            self.link.hire();
            let waited = self.changed.wait_timeout_while(self.library(), SWEEP, is_idle);
            let (library, _) = waited.unwrap_or_else(PoisonError::into_inner);
            if library.closed {
                return;
            }
            if !self.has_chores(&library) {
                continue;
            }
            self.is_doing_chores.store(true, Relaxed);
            drop(library);
            self.run_errand();
            self.read_scale();
            self.build_room();
            self.change(|_| self.is_doing_chores.store(false, Relaxed));
            self.call_after_loading();
        }
    }

    fn run_errand(&self) {
        let _turn = self.console_turn();
        let mut library = self.library();
        let Some(console) = library.console.clone() else { return };
        let Some(errand) = library.errand.take() else { return };
        drop(library);
        let outcome = errand.run(&console);
        self.change(|library| {
            (library.news, library.error) = (outcome.clone().ok(), outcome.err())
        });
    }

    fn read_scale(&self) {
        let Some(path) = self.library().scale_to_read.take() else { return };
        let read = Scale::read(&path);
        self.change(|library| match read {
            Ok(scale) => library.set_scale(Some(scale)),
            Err(error) => library.error = Some(error),
        });
    }

    fn build_room(&self) {
        if let Some(error) = self.link.rooms.build(self.link.parameters.later.reverb.value()) {
            // A project that has moved lacks its organ too, which must not go unsaid.
            self.change(|library| match &mut library.error {
                Some(shown) if shown.contains(&error) => {}
                Some(shown) => *shown = format!("{}. {error}", shown.trim_end_matches('.')),
                None => library.error = Some(error),
            });
        }
    }

    /// Tells the user what has gone wrong in streaming since so many things had.
    fn pass_on_troubles(&self, seen: &mut u64) {
        let (troubles, count) = Pool::shared().troubles_since(*seen);
        *seen = count;
        let Some(trouble) = troubles.into_iter().next() else { return };
        let console = self.library().console.clone();
        if console.is_some_and(|it| it.organ().is_streamed()) {
            self.change(|library| library.error = Some(trouble));
        }
    }
}
