//! The console in a browser, for a tablet or a screen reader, and the JSON interface behind it.
//!
//! A [`Remote`] has a thread that follows this computer's settings. While they say so, a second one
//! serves every connection, and a third reads a panel's pictures. None of them is known to the audio
//! thread: they move the [`Session`] as the editor does.

mod access;
mod api;
mod connections;
mod network;
mod page;
mod server;
mod settings;
mod supervisor;

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::thread::{self, JoinHandle};

use nice_plug::context::gui::GuiContext;

use self::api::RemoteHost;
pub(crate) use self::page::serif_font;
use self::supervisor::RemoteSupervisor;
use crate::control::Session;
use crate::control::user_files::settings_folder;

/// Turns the remote on at an address, whatever the settings say.
const VARIABLE: &str = "PLENUM_REMOTE";

/// The remote of one session. Dropping it frees its port and joins its threads.
pub struct Remote {
    session: Arc<Session>,
    host: RemoteHost,
    folder: Option<PathBuf>,
    /// What [`VARIABLE`] says.
    address: Option<String>,
    thread: Mutex<Option<JoinHandle<()>>>,
}

impl Remote {
    /// One that keeps its settings in `folder`, and does nothing until it is [started](Self::start).
    /// `host` is called on the remote's own thread.
    pub fn new(session: Arc<Session>, host: GuiContext, folder: Option<PathBuf>) -> Self {
        let host = RemoteHost { context: host, after_move: Arc::new(|| ()) };
        Self { session, host, folder, address: None, thread: Mutex::default() }
    }

    /// One with the user's settings. If the environment asks for it, it starts at once.
    pub(crate) fn of_user(
        session: Arc<Session>,
        host: GuiContext,
        after_move: impl Fn() + Send + Sync + 'static,
    ) -> Self {
        let mut remote = Self::new(session, host, settings_folder());
        remote.host.after_move = Arc::new(after_move);
        let address = std::env::var_os(VARIABLE).filter(|it| !it.is_empty());
        remote.address = address.map(|it| it.to_string_lossy().into_owned());
        if remote.address.is_some() {
            remote.start();
        }
        remote
    }

    /// Begins to follow the settings, and so to listen if they say that it is on.
    pub fn start(&self) {
        let mut thread = self.thread.lock().unwrap_or_else(PoisonError::into_inner);
        if thread.is_some() {
            return;
        }
        let (requests, inbox) = mpsc::channel();
        self.session.connect_remote(Some(requests));
        let supervisor = RemoteSupervisor::new(
            Arc::clone(&self.session),
            self.host.clone(),
            self.folder.clone(),
            self.address.clone(),
        );
        let builder = thread::Builder::new().name("plenum-remote".to_owned());
        match builder.spawn(move || supervisor.run(&inbox)) {
            Ok(started) => *thread = Some(started),
            Err(error) => {
                self.session.set_error(Some(format!("The remote has no thread: {error}")))
            }
        }
    }

    /// The link that opens the page, with its key, while it listens.
    pub fn link(&self) -> Option<String> {
        self.session.remote_status()?.links.into_iter().next()
    }

    /// Once this returns, the host is no longer called.
    pub(crate) fn stop(&self) {
        let thread = self.thread.lock().unwrap_or_else(PoisonError::into_inner).take();
        if let Some(thread) = thread {
            self.session.connect_remote(None);
            // A host that lets go in the middle of a call leaves the plugin's end to the caller, which
            // is then the server's own thread.
            if self.session.host_of_remote().is_none() {
                drop(thread.join());
            }
        }
    }
}

impl Drop for Remote {
    fn drop(&mut self) {
        self.stop();
    }
}
