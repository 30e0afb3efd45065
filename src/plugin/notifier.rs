//! Tells the host what nice-plug does not: that the project has changed, that the parameters have
//! other texts, how long the tail is, and what has gone wrong.
//!
//! Any thread may ask whether there is news. Only the host's main thread delivers it.

use std::cell::Cell;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64};
use std::sync::{Arc, Mutex, OnceLock, PoisonError, Weak};
use std::thread::{self, ThreadId};

use crossbeam::atomic::AtomicCell;

use super::render_mode::RenderMode;
use crate::control::Session;

/// The tail until there is an organ to measure: ten seconds at 48 kHz.
pub(super) const GUESSED_TAIL: u32 = 480_000;

thread_local! {
    /// nice-plug makes the plugin inside its wrapper, and offers no other way to it.
    static NEWEST: Cell<Weak<HostNotifier>> = const { Cell::new(Weak::new()) };
}

/// What a format can tell its host, on the main thread.
pub(super) trait Host: Send + Sync {
    fn mark_dirty(&self);
    fn rescan_texts(&self);
    /// Not every format has a log.
    fn log(&self, _message: &str) {}
}

/// What one instance has to say, and has said.
pub(super) struct HostNotifier {
    pub(super) session: Arc<Session>,
    /// In frames, as of the last activation or block.
    pub(super) latency: AtomicU32,
    /// In frames, as of the last activation or block.
    pub(super) tail: AtomicU32,
    pub(super) render_mode: RenderMode,
    /// Whether the last block had more events than were passed on.
    pub(super) is_flood_over: AtomicBool,
    host: OnceLock<Arc<dyn Host>>,
    main_thread: AtomicCell<ThreadId>,
    told_changes: AtomicU64,
    told_organs: AtomicU64,
    told_error: Mutex<Option<String>>,
}

impl HostNotifier {
    pub(super) fn new(session: Arc<Session>) -> Arc<Self> {
        let notifier = Arc::new(Self {
            told_changes: AtomicU64::new(session.changes()),
            session,
            latency: AtomicU32::new(0),
            tail: AtomicU32::new(GUESSED_TAIL),
            render_mode: RenderMode::default(),
            is_flood_over: AtomicBool::new(false),
            host: OnceLock::new(),
            main_thread: AtomicCell::new(thread::current().id()),
            told_organs: AtomicU64::new(0),
            told_error: Mutex::new(None),
        });
        NEWEST.set(Arc::downgrade(&notifier));
        notifier
    }

    /// That of the plugin which this thread has just made.
    pub(super) fn newest() -> Option<Arc<Self>> {
        NEWEST.take().upgrade()
    }

    /// Gives it its host, once.
    pub(super) fn serve(&self, host: Arc<dyn Host>) {
        self.host.get_or_init(|| host);
    }

    /// Notes that the calling thread is the host's main one.
    pub(super) fn adopt_thread(&self) {
        self.main_thread.store(thread::current().id());
    }

    pub(super) fn is_main_thread(&self) -> bool {
        self.main_thread.load() == thread::current().id()
    }

    /// Whether there may be something to deliver. It is safe on the audio thread.
    pub(super) fn has_news(&self) -> bool {
        self.told_changes.load(Relaxed) != self.session.changes()
    }

    /// On any thread but the main one, the news waits.
    pub(super) fn deliver(&self) {
        if !self.is_main_thread() {
            return;
        }
        let changes = self.session.changes();
        if self.told_changes.swap(changes, Relaxed) == changes {
            return;
        }
        self.log_error();
        // The host may call back, so no lock is held meanwhile.
        let Some(host) = self.host.get() else { return };
        let organs = self.session.organs_opened();
        if self.told_organs.swap(organs, Relaxed) != organs {
            host.rescan_texts();
        }
        if self.session.take_unsaved_change() {
            host.mark_dirty();
        }
    }

    /// For when there may be no later chance: an organ that is still loading counts already.
    pub(super) fn deliver_early(&self) {
        let is_changing = self.is_main_thread() && self.session.is_changing_organ();
        if is_changing && let Some(host) = self.host.get() {
            host.mark_dirty();
        }
        self.deliver();
    }

    /// Puts a new error in the host's log and on standard error, for whoever has no editor open.
    pub(super) fn log_error(&self) {
        let error = self.session.error();
        let mut told = self.told_error.lock().unwrap_or_else(PoisonError::into_inner);
        let is_new = std::mem::replace(&mut *told, error.clone()) != error;
        drop(told);
        if let Some(error) = error.filter(|_| is_new) {
            nice_plug::nice_error!("{error}");
            if let Some(host) = self.host.get() {
                host.log(&error);
            }
        }
    }
}
