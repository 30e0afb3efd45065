//! The thread that loads a session's organs. It owns a second for the [chores](super::chores), which
//! must not wait for a load.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::job::{Job, Prepared};
use super::slot::OrganSlot;
use crate::control::audio::AudioLink;
use crate::control::console::{Console, Source};
use crate::control::user_files::{Machine, find_moved_organ};
use crate::organ::{self, ControlId, Organ, SampleAccess, SampleSet, StageListener, Table};

pub(in crate::control) type AfterLoading = Box<dyn Fn() + Send>;

pub(super) struct LoaderState {
    pub(in crate::control) link: Arc<AudioLink>,
    slot: Mutex<OrganSlot>,
    pub(super) changed: Condvar,
    /// It is set and read under the slot's lock.
    pub(super) is_doing_chores: AtomicBool,
    after_loading: Mutex<Option<AfterLoading>>,
}

impl LoaderState {
    pub(in crate::control) fn slot(&self) -> MutexGuard<'_, OrganSlot> {
        self.slot.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(in crate::control) fn change(&self, change: impl FnOnce(&mut OrganSlot)) {
        let mut slot = self.slot();
        change(&mut slot);
        slot.publish();
        self.changed.notify_all();
    }

    pub(super) fn call_after_loading(&self) {
        if let Some(call) = &*self.after_loading.lock().unwrap_or_else(PoisonError::into_inner) {
            call();
        }
    }

    fn load_organs(&self) {
        let is_idle = |slot: &mut OrganSlot| !slot.closed && slot.job.is_none();
        loop {
            let waited = self.changed.wait_while(self.slot(), is_idle);
            let slot = waited.unwrap_or_else(PoisonError::into_inner);
            let Some(job) = slot.job.clone().filter(|_| !slot.closed) else { return };
            drop(slot);
            // An organ that is done with must not count against the memory of the next.
            self.link.sweep();
            self.synchronise_console();
            self.carry_out(&job);
            self.call_after_loading();
        }
    }

    fn carry_out(&self, job: &Job) {
        let lost =
            job.source.path.as_deref().filter(|it| !it.exists() && self.slot().is_project(job));
        if let Some(found) = lost.and_then(find_moved_organ) {
            return self.change(|slot| {
                if slot.is_project(job) {
                    slot.relocate(found);
                }
            });
        }
        let outcome = catch_unwind(AssertUnwindSafe(|| self.load(job))).unwrap_or_else(|_| {
            let path = job.source.path.as_deref().unwrap_or("The built-in organ".as_ref());
            Err(format!("{}: a fault in Plenum stopped the load", path.display()))
        });
        self.conclude(job, outcome);
    }

    fn conclude(&self, job: &Job, outcome: Result<Prepared, String>) {
        // Freeing an organ takes a while, so one that is not wanted outlives the lock.
        let (mut outcome, mut replaced) = (Some(outcome), None);
        self.change(|slot| {
            let is_wanted = |now: &Job| Arc::ptr_eq(&now.progress, &job.progress);
            match outcome.take_if(|_| slot.job.as_ref().is_some_and(is_wanted)) {
                Some(Ok(prepared)) => {
                    replaced = slot.console.clone();
                    slot.install(prepared);
                }
                Some(Err(error)) => {
                    slot.error = Some(error);
                    slot.give_up();
                }
                None => {}
            }
        });
    }

    fn load(&self, job: &Job) -> Result<Prepared, String> {
        let set = match &job.source.path {
            None => organ::open_builtin()?,
            Some(path) => {
                Machine::apply_saved();
                organ::open_for(
                    Some(&JobStages { loader: self, job }),
                    path,
                    &job.source.options,
                    SampleAccess::Streamed,
                    &job.progress,
                )
                .map_err(|error| error.to_string())?
            }
        };
        Ok(self.prepare(job, set))
    }

    fn prepare(&self, job: &Job, set: SampleSet) -> Prepared {
        let source = job.source.clone();
        let console = Arc::new(Console::new(set, &[], source, job.number, &self.link.changes));
        // Now, so that the editor need not wait for them.
        console.findings();
        let afresh = console.start_afresh();
        let instrument = console.instrument();
        Prepared { console, instrument, afresh }
    }
}

/// Puts each stage of a job's organ on as it comes.
struct JobStages<'a> {
    loader: &'a LoaderState,
    job: &'a Job,
}

impl StageListener for JobStages<'_> {
    fn playing(&self) -> Option<Arc<Organ>> {
        self.loader.slot().console.as_ref().map(|it| Arc::clone(it.organ()))
    }

    fn drawn(&self, set: &SampleSet) -> Table<ControlId, bool> {
        let Some(setup) = self.loader.slot().setup_to_come() else {
            return set.definition().default_registration();
        };
        let console = Console::alone(set.clone(), &[]);
        console.set_up(&setup);
        console.registration()
    }

    fn deliver(&self, set: SampleSet) {
        let Self { loader, job } = self;
        loader.conclude(job, Ok(loader.prepare(job, set)));
        loader.link.sweep();
    }
}

/// Owns the threads. Dropping it cancels any load and waits for them to end.
pub(in crate::control) struct Loader {
    shared: Arc<LoaderState>,
    threads: [Option<JoinHandle<()>>; 2],
}

impl Loader {
    pub(in crate::control) fn new(link: Arc<AudioLink>, first: Source) -> Self {
        let slot = Mutex::new(OrganSlot::new(Arc::clone(&link), first));
        let shared = Arc::new(LoaderState {
            link,
            slot,
            changed: Condvar::new(),
            is_doing_chores: AtomicBool::new(false),
            after_loading: Mutex::new(None),
        });
        let spawn = |name: &str, run: fn(&LoaderState)| {
            let own = Arc::clone(&shared);
            let thread = thread::Builder::new().name(name.to_owned()).spawn(move || run(&own));
            if let Err(error) = &thread {
                shared.slot().error = Some(format!("No thread to read files on: {error}"));
            }
            thread.ok()
        };
        let threads = [
            spawn("plenum-loader", LoaderState::load_organs),
            spawn("plenum-chores", LoaderState::do_chores),
        ];
        Self { shared, threads }
    }

    pub(in crate::control) fn slot(&self) -> MutexGuard<'_, OrganSlot> {
        self.shared.slot()
    }

    pub(in crate::control) fn change(&self, change: impl FnOnce(&mut OrganSlot)) {
        self.shared.change(change);
    }

    pub(in crate::control) fn after_loading(&self, call: Option<AfterLoading>) {
        *self.shared.after_loading.lock().unwrap_or_else(PoisonError::into_inner) = call;
    }

    /// Waits until nothing is loading, or for the time given, and says whether nothing is.
    pub(in crate::control) fn wait(&self, limit: Option<Duration>) -> bool {
        let is_busy = |slot: &mut OrganSlot| {
            let [loads, does_chores] = self.threads.each_ref().map(Option::is_some);
            loads && slot.job.is_some() || does_chores && self.shared.has_chores(slot)
        };
        let slot = self.slot();
        self.shared.changed.notify_all();
        let limit = limit.unwrap_or(Duration::MAX);
        let waited = self.shared.changed.wait_timeout_while(slot, limit, is_busy);
        waited.unwrap_or_else(PoisonError::into_inner).0.job.is_none()
    }
}

impl Drop for Loader {
    fn drop(&mut self) {
        self.change(|slot| {
            slot.closed = true;
            slot.abandon();
        });
        for thread in self.threads.iter_mut().filter_map(Option::take) {
            drop(thread.join());
        }
    }
}
