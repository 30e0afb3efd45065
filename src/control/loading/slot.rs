//! Which organ is open, which is wanted, and what becomes of the user's settings between them.
//!
//! The editor, the host's main thread and the loader share it behind one lock, which nobody holds
//! for long. The audio thread never takes it.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering::{Relaxed, Release};
use std::time::Instant;

use super::job::{Job, LoadPurpose, Loading, Prepared};
use super::settings_tasks::SettingsTask;
use crate::control::audio::{AudioLink, OrganHandover};
use crate::control::console::{Console, Setup, Source};
use crate::control::parameters::Scale;
use crate::control::project::{ConsoleView, Project, Revisions, State};

pub(in crate::control) struct OrganSlot {
    pub(in crate::control) link: Arc<AudioLink>,
    pub(in crate::control) console: Option<Arc<Console>>,
    pub(super) job: Option<Job>,
    /// The project's organ while it is not open. This is what gets saved meanwhile.
    kept: Option<Project>,
    pub(in crate::control) error: Option<String>,
    pub(in crate::control) scale_to_read: Option<PathBuf>,
    pub(in crate::control) tasks: VecDeque<SettingsTask>,
    pub(in crate::control) revisions: Revisions,
    pub(in crate::control) news: Option<String>,
    pub(in crate::control) console_view: ConsoleView,
    scale: Option<Scale>,
    pub(super) closed: bool,
    pub(in crate::control) organs_opened: u64,
    loads: u64,
    /// The project as the host has it; `None` once the host knows that it has changed.
    pub(in crate::control) saved: Option<State>,
}

impl OrganSlot {
    pub(in crate::control) fn new(link: Arc<AudioLink>, source: Source) -> Self {
        let kept = Some(Project { source, setup: Setup::default() });
        let (console, job, error, scale_to_read, scale, closed, organs_opened, saved) =
            Default::default();
        let mut slot = Self {
            link,
            console,
            job,
            kept,
            error,
            scale_to_read,
            scale,
            closed,
            organs_opened,
            loads: 0,
            tasks: VecDeque::new(),
            revisions: Revisions::default(),
            news: None,
            console_view: ConsoleView::default(),
            saved,
        };
        slot.count_as_saved();
        slot
    }

    /// Tells the other threads how things stand; call it after any change.
    pub(super) fn publish(&self) {
        let is_project = |job: &Job| job.purpose == LoadPurpose::Project;
        self.link.awaited.store(self.job.as_ref().is_some_and(is_project), Release);
        self.link.loading.store(self.job.is_some(), Release);
        self.link.changes.note();
    }

    fn is_idle(&self) -> bool {
        self.console.is_none() && self.job.is_none()
    }

    /// Begins to load the first organ, unless that has happened, and says whether it did.
    pub(in crate::control) fn start(&mut self) -> bool {
        let Some(kept) = self.kept.as_ref().filter(|_| self.is_idle()) else { return false };
        self.begin(kept.source.clone(), LoadPurpose::Project);
        true
    }

    fn begin(&mut self, source: Source, purpose: LoadPurpose) {
        self.abandon();
        self.loads += 1;
        let (progress, number, started) = (Arc::default(), self.loads, Instant::now());
        self.job = Some(Job { source, progress, number, purpose, started });
    }

    pub(super) fn abandon(&mut self) {
        if let Some(job) = self.job.take() {
            job.progress.cancel();
        }
    }

    pub(in crate::control) fn open(&mut self, source: Source) {
        let is_kept = self.kept.as_ref().is_some_and(|kept| kept.source.resembles(&source));
        self.error = None;
        self.begin(source, if is_kept { LoadPurpose::Project } else { LoadPurpose::Choice });
    }

    /// Whether a job is the present one, and for the project's own organ.
    pub(super) fn is_project(&self, job: &Job) -> bool {
        self.job
            .as_ref()
            .is_some_and(|it| it.number == job.number && it.purpose == LoadPurpose::Project)
    }

    pub(in crate::control) fn relocate(&mut self, path: PathBuf) {
        let options = self.kept.as_ref().map(|kept| kept.source.options.clone());
        let purpose = if options.is_some() { LoadPurpose::Project } else { LoadPurpose::Choice };
        self.error = None;
        self.begin(Source { path: Some(path), options: options.unwrap_or_default() }, purpose);
    }

    /// QueueEnds a load that brought no organ. The one that was playing plays on, or else the built-in.
    pub(in crate::control) fn give_up(&mut self) {
        let was_builtin = self.job.as_ref().is_some_and(|job| job.source.path.is_none());
        if was_builtin && self.console.is_none() && self.error.is_none() {
            return;
        }
        self.abandon();
        if self.console.is_none() && !was_builtin {
            let is_wanted = self.kept.as_ref().is_some_and(|kept| kept.source.path.is_none());
            self.begin(
                Source::default(),
                if is_wanted { LoadPurpose::Project } else { LoadPurpose::StandIn },
            );
        }
    }

    /// Puts the organ of the present job on stage. If some of it is still to come, the job goes on.
    pub(super) fn install(&mut self, Prepared { console, instrument, afresh }: Prepared) {
        // The project's own organ fills in what the project left unsaid, which is no change.
        let stays_as_saved = !self.is_changing_organ() && self.is_as_saved();
        let Some(job) = self.job.take() else { return };
        let kept = self.kept.take_if(|_| job.purpose != LoadPurpose::StandIn);
        let is_reloaded = |old: &&Arc<Console>| {
            let old = old.source();
            old.path == job.source.path && old.options.member == job.source.options.member
        };
        if self.console.as_ref().filter(is_reloaded).is_none() {
            (self.revisions, self.news) = Default::default();
            if job.purpose == LoadPurpose::Choice {
                self.console_view = ConsoleView::Unchosen;
            }
        }
        let setup = match kept.filter(|_| job.purpose == LoadPurpose::Project) {
            Some(kept) => Some(kept.setup).filter(|setup| *setup != Setup::default()),
            None => self.console.as_ref().filter(is_reloaded).map(|old| old.setup()),
        };
        match (setup, afresh) {
            (Some(setup), _) => console.set_up(&setup),
            (None, Ok(news)) => self.news = news,
            (None, Err(error)) => self.error = Some(error),
        }
        self.link.parameters.automation.name_after(&console);
        let handover =
            OrganHandover { instrument: Some(instrument), console: Some(Arc::clone(&console)) };
        self.link.arrival.store(Some(Box::new(handover)));
        self.organs_opened +=
            u64::from(self.console.as_ref().is_none_or(|old| old.load != job.number));
        self.job = console
            .load_report()
            .waiting
            .as_ref()
            .map(|_| Job { purpose: LoadPurpose::Choice, ..job });
        self.console = Some(console);
        if stays_as_saved {
            self.count_as_saved();
        }
    }

    /// The settings that the organ of the present job will get, if any.
    pub(super) fn setup_to_come(&self) -> Option<Setup> {
        let job = self.job.as_ref()?;
        let kept = self.kept.as_ref().filter(|_| job.purpose == LoadPurpose::Project);
        let reloaded = self.console.as_ref().filter(|old| old.source().path == job.source.path);
        kept.map(|kept| kept.setup.clone()).or_else(|| reloaded.map(|old| old.setup()))
    }

    pub(in crate::control) fn is_changing_organ(&self) -> bool {
        let is_new =
            |job: &Job| job.purpose != LoadPurpose::StandIn && job.source != self.project().source;
        self.job.as_ref().is_some_and(is_new)
    }

    pub(in crate::control) fn loading(&self) -> Option<Loading> {
        self.job.as_ref().map(Job::loading)
    }

    pub(in crate::control) fn missing(&self) -> Option<Source> {
        let is_sought = self.job.as_ref().is_some_and(|job| job.purpose == LoadPurpose::Project);
        let kept = self.kept.as_ref().filter(|_| !is_sought && !self.is_idle());
        kept.map(|kept| kept.source.clone())
    }

    /// The console, with all automation so far carried out.
    pub(in crate::control) fn current(&self) -> Option<&Arc<Console>> {
        let console = self.console.as_ref()?;
        if !self.link.awaited.load(Relaxed) {
            self.link.parameters.automate(console);
        }
        Some(console)
    }

    pub(in crate::control) fn project(&self) -> Project {
        let open = || {
            let console = self.console.as_ref()?;
            Some(Project { source: console.source().clone(), setup: console.setup() })
        };
        self.kept.clone().or_else(open).unwrap_or_default()
    }

    /// Takes a saved project. Its organ is read only if it is neither open nor on its way.
    pub(in crate::control) fn restore(&mut self, project: Project) {
        self.link.parameters.forget_moves();
        (self.error, self.kept, self.revisions) = Default::default();
        if let Some(console) = self.console.as_ref().filter(|old| *old.source() == project.source) {
            console.set_up(&project.setup);
            let is_coming = self.job.as_ref().is_some_and(|job| job.number == console.load);
            return match console.load_report().waiting {
                None => self.abandon(),
                Some(_) if is_coming => (),
                Some(_) => self.begin(project.source, LoadPurpose::Choice),
            };
        }
        match &mut self.job {
            Some(job) if job.source == project.source => job.purpose = LoadPurpose::Project,
            _ => self.begin(project.source.clone(), LoadPurpose::Project),
        }
        self.kept = Some(project);
    }

    pub(in crate::control) fn scale(&self) -> Option<&Scale> {
        self.scale.as_ref()
    }

    pub(in crate::control) fn set_scale(&mut self, scale: Option<Scale>) {
        let cents = scale.as_ref().map_or([0.0; 12], |scale| scale.cents);
        for (note, cents) in self.link.scale.iter().zip(cents) {
            note.store(cents, Relaxed);
        }
        self.scale = scale;
    }
}
