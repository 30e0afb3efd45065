//! Tells the host what nice-plug does not: that the project has changed, that the parameters have
//! other texts, how long the tail is, what the remote has moved, and what has gone wrong.
//!
//! Any thread may ask whether there is news. Only the host's main thread delivers it.

use std::cell::Cell;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64};
use std::sync::{Arc, Mutex, OnceLock, PoisonError, Weak};
use std::thread::{self, ThreadId};

use crossbeam::atomic::AtomicCell;
use nice_plug::context::gui::GuiContext;
use nice_plug::prelude::PluginApi;

use super::outbox::Outbox;
use super::render_mode::RenderMode;
use crate::control::Session;
use crate::remote::Remote;

/// The tail until there is an organ to measure: ten seconds at 48 kHz.
pub(super) const GUESSED_TAIL: u32 = 480_000;

thread_local! {
    /// nice-plug makes the plugin inside its wrapper, and offers no other way to it.
    static NEWEST: Cell<Weak<HostNotifier>> = const { Cell::new(Weak::new()) };
}

/// What a format can tell its host, on the main thread.
pub(super) trait Host: Send + Sync {
    fn api(&self) -> PluginApi;
    fn mark_dirty(&self);
    fn rescan_texts(&self);
    /// Not every format has a log.
    fn log(&self, _message: &str) {}
    /// On any thread but the audio thread: asks the host to fetch the remote's gestures. Says whether
    /// the format has such a call.
    fn request_edits(&self) -> bool {
        false
    }
    /// For a format that takes gestures on the main thread.
    fn perform_edits(&self, _outbox: &Outbox) {}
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
    pub(super) outbox: Arc<Outbox>,
    /// Whether the main thread cannot be reached, so that the outbox is left to the audio thread.
    pub(super) is_main_thread_away: AtomicBool,
    call_main_thread: OnceLock<Box<dyn Fn() + Send + Sync>>,
    remote: OnceLock<Weak<Remote>>,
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
            outbox: Arc::new(Outbox::new(Arc::clone(session.all_parameters()))),
            is_main_thread_away: AtomicBool::new(false),
            call_main_thread: OnceLock::new(),
            remote: OnceLock::new(),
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
        self.outbox.api.get_or_init(|| host.api());
        self.host.get_or_init(|| host);
    }

    /// The instance's remote, whose moves it passes on.
    pub(super) fn make_remote(self: &Arc<Self>) -> Arc<Remote> {
        let (this, host) = (Arc::clone(self), GuiContext::new(self.outbox.clone()));
        let remote = Remote::of_user(Arc::clone(&self.session), host, move || this.announce_move());
        let remote = Arc::new(remote);
        self.remote.get_or_init(|| Arc::downgrade(&remote));
        remote
    }

    /// For when the host may no longer be called.
    pub(super) fn stop_remote(&self) {
        if let Some(remote) = self.remote.get().and_then(Weak::upgrade) {
            remote.stop();
        }
    }

    /// `call` has [`deliver`](Self::deliver) run, on the main thread if it can.
    pub(super) fn reach_main_thread_by(&self, call: impl Fn() + Send + Sync + 'static) {
        self.call_main_thread.get_or_init(|| Box::new(call));
    }

    /// On the remote's thread.
    fn announce_move(&self) {
        if self.host.get().is_none_or(|host| host.request_edits()) {
            return;
        }
        // On Linux the only way to the main thread is the run loop that comes with a window.
        let is_in_reach = cfg!(any(windows, target_os = "macos")) || self.session.has_editor();
        self.is_main_thread_away.store(!is_in_reach, Relaxed);
        if let Some(call) = self.call_main_thread.get().filter(|_| is_in_reach) {
            call();
        }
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
            return self.is_main_thread_away.store(true, Relaxed);
        }
        if let Some(host) = self.host.get() {
            host.perform_edits(&self.outbox);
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
