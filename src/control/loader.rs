//! The thread that reads files for a session, and frees the organs that the audio thread is done
//! with.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::library::{Job, OrganSlot, Prepared};
use super::link::Link;
use super::{Console, Machine, Scale, Source, whereabouts};
use crate::organ::{self, Audience, ControlId, Definition, Details, Organ, Reading, Table};
use crate::sample::stream::{Pool, TroubleWatch};

/// The audio thread cannot wake anyone, so the loader looks this often for organs to free and
/// workers to hire.
const SWEEP: Duration = Duration::from_millis(250);

pub(super) type AfterLoading = Box<dyn Fn() + Send>;

struct Shared {
    link: Arc<Link>,
    library: Mutex<OrganSlot>,
    changed: Condvar,
    after_loading: Mutex<Option<AfterLoading>>,
}

impl Shared {
    fn library(&self) -> MutexGuard<'_, OrganSlot> {
        self.library.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn change(&self, change: impl FnOnce(&mut OrganSlot)) {
        let mut library = self.library();
        change(&mut library);
        library.publish();
        self.changed.notify_all();
    }

    fn run(&self) {
        let is_idle = |library: &mut OrganSlot| {
            !library.closed
                && library.job.is_none()
                && library.scale_to_read.is_none()
                && library.tasks.is_empty()
                && !self.link.is_room_stale()
        };
        let mut troubles = TroubleWatch::new(Pool::shared());
        loop {
            self.pass_on_troubles(&mut troubles);
            self.link.sweep();
            Pool::shared().fit();
            self.link.hire();
            let waited = self.changed.wait_timeout_while(self.library(), SWEEP, is_idle);
            let (mut library, _) = waited.unwrap_or_else(PoisonError::into_inner);
            if library.closed {
                return;
            }
            let (scale, job) = (library.scale_to_read.take(), library.job.clone());
            let errand = library.tasks.pop_front();
            drop(library);
            let has_work =
                errand.is_some() || scale.is_some() || job.is_some() || self.link.is_room_stale();
            if let Some(outcome) = errand.map(|task| task.run()) {
                self.change(|library| library.conclude_task(outcome));
            }
            if self.link.is_room_stale() {
                let error = self.link.rooms.build(self.link.parameters.later.reverb.value());
                self.change(|library| library.error = error.or(library.error.take()));
            }
            if let Some(read) = scale.map(|path| Scale::read(&path)) {
                self.change(|library| match read {
                    Ok(scale) => library.set_scale(Some(scale)),
                    Err(error) => library.error = Some(error),
                });
            }
            job.inspect(|job| self.carry_out(job));
            if has_work {
                let call = self.after_loading.lock().unwrap_or_else(PoisonError::into_inner);
                call.iter().for_each(|call| call());
            }
        }
    }

    /// Tells the user what has gone wrong in streaming, and takes back what has come right.
    fn pass_on_troubles(&self, troubles: &mut TroubleWatch) {
        let Some(news) = troubles.news() else { return };
        let console = self.library().console.clone();
        if console.is_some_and(|it| it.organ().is_streamed()) {
            self.change(|library| news.apply(&mut library.error));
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
        let (organ, details) = match &job.source.path {
            None => organ::builtin::open()?,
            Some(path) => {
                Machine::apply_saved();
                organ::open_for(
                    Some(&(self, job)),
                    path,
                    &job.source.options,
                    Reading::Streamed,
                    &job.progress,
                )
                .map_err(|error| error.to_string())?
            }
        };
        Ok(self.prepare(job, organ, details))
    }

    fn prepare(&self, job: &Job, organ: Organ, details: Details) -> Prepared {
        let (organ, source) = (Arc::new(organ), (job.source.clone(), job.number));
        let console = Arc::new(Console::new(organ, (details, &[]), source, &self.link.changes));
        // Now, so that the editor need not wait for them.
        console.findings();
        let afresh = console.start_afresh();
        let instrument = console.instrument(self.link.is_by_perspective.load(Relaxed));
        Prepared { console, instrument, afresh }
    }
}

impl Audience for (&Shared, &Job) {
    fn playing(&self) -> Option<Arc<Organ>> {
        self.0.library().console.as_ref().map(|it| Arc::clone(it.organ()))
    }

    fn drawn(&self, organ: &Definition, details: &Details) -> Table<ControlId, bool> {
        let Some(setup) = self.0.library().setup_to_come() else {
            return organ.default_registration();
        };
        let sounds = organ.pipes.map(|_| None);
        let organ = Arc::new(Organ { definition: organ.clone(), sounds, ..Organ::default() });
        let console = Console::alone(organ, details.clone(), &[]);
        console.set_up(&setup);
        console.registration()
    }

    fn deliver(&self, organ: Organ, details: Details) {
        let (shared, job) = self;
        shared.conclude(job, Ok(shared.prepare(job, organ, details)));
        shared.link.sweep();
    }
}

/// Owns the thread. Dropping it cancels any load and waits for the thread to end.
pub(super) struct Loader {
    shared: Arc<Shared>,
    thread: Option<JoinHandle<()>>,
}

impl Loader {
    pub(super) fn new(link: Arc<Link>, first: Source) -> Self {
        let library = Mutex::new(OrganSlot::new(Arc::clone(&link), first));
        let shared = Arc::new(Shared {
            link,
            library,
            changed: Condvar::new(),
            after_loading: Mutex::new(None),
        });
        let own = Arc::clone(&shared);
        let thread =
            thread::Builder::new().name("plenum-loader".to_owned()).spawn(move || own.run());
        if let Err(error) = &thread {
            shared.library().error = Some(format!("No thread to load organs on: {error}"));
        }
        Self { shared, thread: thread.ok() }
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
            (library.job.is_some() || self.shared.link.is_room_stale()) && self.thread.is_some()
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
        self.thread.take().map(JoinHandle::join);
    }
}
