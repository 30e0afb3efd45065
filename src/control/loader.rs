//! The thread that loads a session's organs. It owns a second for the [chores](super::chores), which
//! must not wait for a load.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::library::{Job, OrganSlot, Prepared};
use super::link::AudioLink;
use super::{Console, Machine, Source, whereabouts};
use crate::organ::{self, ControlId, Organ, SampleAccess, SampleSet, StageListener, Table};

pub(super) type AfterLoading = Box<dyn Fn() + Send>;

pub(super) struct LoaderState {
    pub(super) link: Arc<AudioLink>,
    library: Mutex<OrganSlot>,
    pub(super) changed: Condvar,
    /// It is set and read under the library's lock.
    pub(super) is_doing_chores: AtomicBool,
    after_loading: Mutex<Option<AfterLoading>>,
}

impl LoaderState {
    pub(super) fn library(&self) -> MutexGuard<'_, OrganSlot> {
        self.library.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn change(&self, change: impl FnOnce(&mut OrganSlot)) {
        let mut library = self.library();
        change(&mut library);
        library.publish();
        self.changed.notify_all();
    }

    pub(super) fn call_after_loading(&self) {
        if let Some(call) = &*self.after_loading.lock().unwrap_or_else(PoisonError::into_inner) {
            call();
        }
    }

    fn load_organs(&self) {
        let is_idle = |library: &mut OrganSlot| !library.closed && library.job.is_none();
        loop {
            let waited = self.changed.wait_while(self.library(), is_idle);
            let library = waited.unwrap_or_else(PoisonError::into_inner);
            let Some(job) = library.job.clone().filter(|_| !library.closed) else { return };
            drop(library);
            // An organ that is done with must not count against the memory of the next.
            self.link.sweep();
            self.carry_out(&job);
            self.call_after_loading();
        }
    }

    fn carry_out(&self, job: &Job) {
        let lost =
            job.source.path.as_deref().filter(|it| !it.exists() && self.library().is_project(job));
        if let Some(found) = lost.and_then(whereabouts::find) {
            return self.change(|library| {
                if library.is_project(job) {
                    library.relocate(found);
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
        self.change(|library| {
            let is_wanted = |now: &Job| Arc::ptr_eq(&now.progress, &job.progress);
            match outcome.take_if(|_| library.job.as_ref().is_some_and(is_wanted)) {
                Some(Ok(prepared)) => {
                    replaced = library.console.clone();
                    library.install(prepared);
                }
                Some(Err(error)) => {
                    library.error = Some(error);
                    library.give_up();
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
        let instrument = console.instrument(self.link.is_by_perspective.load(Relaxed));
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
        self.loader.library().console.as_ref().map(|it| Arc::clone(it.organ()))
    }

    fn drawn(&self, set: &SampleSet) -> Table<ControlId, bool> {
        let Some(setup) = self.loader.library().setup_to_come() else {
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
pub(super) struct Loader {
    shared: Arc<LoaderState>,
    threads: [Option<JoinHandle<()>>; 2],
}

impl Loader {
    pub(super) fn new(link: Arc<AudioLink>, first: Source) -> Self {
        let library = Mutex::new(OrganSlot::new(Arc::clone(&link), first));
        let shared = Arc::new(LoaderState {
            link,
            library,
            changed: Condvar::new(),
            is_doing_chores: AtomicBool::new(false),
            after_loading: Mutex::new(None),
        });
        let spawn = |name: &str, run: fn(&LoaderState)| {
            let own = Arc::clone(&shared);
            let thread = thread::Builder::new().name(name.to_owned()).spawn(move || run(&own));
            if let Err(error) = &thread {
                shared.library().error = Some(format!("No thread to read files on: {error}"));
            }
            thread.ok()
        };
        let threads = [
            spawn("plenum-loader", LoaderState::load_organs),
            spawn("plenum-chores", LoaderState::do_chores),
        ];
        Self { shared, threads }
    }

    pub(super) fn library(&self) -> MutexGuard<'_, OrganSlot> {
        self.shared.library()
    }

    pub(super) fn change(&self, change: impl FnOnce(&mut OrganSlot)) {
        self.shared.change(change);
    }

    pub(super) fn after_loading(&self, call: Option<AfterLoading>) {
        *self.shared.after_loading.lock().unwrap_or_else(PoisonError::into_inner) = call;
    }

    /// Waits until nothing is loading, or for the time given, and says whether nothing is.
    pub(super) fn wait(&self, limit: Option<Duration>) -> bool {
        let is_busy = |library: &mut OrganSlot| {
            let [loads, does_chores] = self.threads.each_ref().map(Option::is_some);
            loads && library.job.is_some() || does_chores && self.shared.has_chores(library)
        };
        let library = self.library();
        self.shared.changed.notify_all();
        let limit = limit.unwrap_or(Duration::MAX);
        let waited = self.shared.changed.wait_timeout_while(library, limit, is_busy);
        waited.unwrap_or_else(PoisonError::into_inner).0.job.is_none()
    }
}

impl Drop for Loader {
    fn drop(&mut self) {
        self.change(|library| {
            library.closed = true;
            library.abandon();
        });
        for thread in self.threads.iter_mut().filter_map(Option::take) {
            drop(thread.join());
        }
    }
}
