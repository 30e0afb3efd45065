//! The remote, as plain data between it and the editor, and its own way to the host.

use std::sync::mpsc::Sender;
use std::sync::{MutexGuard, PoisonError};
use std::thread::{self, ThreadId};

use nice_plug::context::gui::GuiContext;

use super::Session;

/// A change to this computer's settings for the remote.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum RemoteRequest {
    Turn { is_on: bool },
    Reach { local_network: bool },
    RenewKey,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct RemoteStatus {
    pub is_on: bool,
    pub local_network: bool,
    /// Whether `PLENUM_REMOTE` has decided those two.
    pub is_fixed: bool,
    /// One for each address that it can be reached at, the likeliest first.
    pub links: Vec<String>,
    /// Why it is not as it was asked to be.
    pub trouble: Option<String>,
}

#[derive(Default)]
pub(super) struct RemoteLink {
    status: Option<RemoteStatus>,
    requests: Option<Sender<RemoteRequest>>,
    host: Option<(ThreadId, GuiContext)>,
}

impl Session {
    fn remote_link(&self) -> MutexGuard<'_, RemoteLink> {
        self.remote.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// `None` while the session has no remote.
    pub(crate) fn remote_status(&self) -> Option<RemoteStatus> {
        self.remote_link().status.clone()
    }

    pub(crate) fn report_remote(&self, status: Option<RemoteStatus>) {
        if std::mem::replace(&mut self.remote_link().status, status.clone()) != status {
            self.link.changes.note();
        }
    }

    pub(crate) fn ask_remote(&self, request: RemoteRequest) {
        if let Some(requests) = &self.remote_link().requests {
            _ = requests.send(request);
        }
    }

    /// Says where requests go. `None` hangs up on the remote.
    pub(crate) fn connect_remote(&self, requests: Option<Sender<RemoteRequest>>) {
        self.remote_link().requests = requests;
    }

    /// From now on the calling thread's gestures go to this host. The editor's way to the host is
    /// not for other threads, and goes with its window.
    pub(crate) fn connect_remote_thread(&self, host: GuiContext) {
        self.remote_link().host = Some((thread::current().id(), host));
    }

    /// Ends what the calling thread has left under way, and forgets its host.
    pub(crate) fn disconnect_remote_thread(&self) {
        self.end_detours();
        self.remote_link().host = None;
    }

    /// `None` on any thread but the remote's.
    pub(crate) fn host_of_remote(&self) -> Option<GuiContext> {
        let link = self.remote_link();
        link.host.as_ref().filter(|it| it.0 == thread::current().id()).map(|it| it.1.clone())
    }

    pub(crate) fn has_editor(&self) -> bool {
        self.host.lock().unwrap_or_else(PoisonError::into_inner).is_some()
    }
}
