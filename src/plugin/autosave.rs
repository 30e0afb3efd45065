//! Lets the standalone program reopen as it was closed, as a host's project would.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, OnceLock};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use nice_plug::context::gui::GuiContext;
use nice_plug::prelude::PluginState;
use serde_json::Value;

use crate::control::Session;
use crate::control::user_files::{refuse, settings_folder, write_json};

/// A program that is killed loses the changes of this long at most.
const INTERVAL: Duration = Duration::from_secs(2);

static FILE: OnceLock<PathBuf> = OnceLock::new();

/// For a program that has no host: from now on the state of its window is kept among the user's
/// settings, and it starts with the limiter on.
pub fn keep_state() {
    if let Some(folder) = settings_folder() {
        FILE.get_or_init(|| folder.join("standalone.json"));
    }
}

/// Restores the state, and saves it as it changes and when this is dropped.
pub(super) struct Autosave(Option<(Sender<()>, JoinHandle<()>)>);

impl Autosave {
    /// Restores on its own thread, since a host may keep the caller waiting for the audio thread.
    pub(super) fn start(session: &Arc<Session>) -> Option<Self> {
        Self::spawn(FILE.get()?, session, session.host()?, restore)
    }

    /// Restores at once, so that no other organ is loaded first.
    #[cfg(feature = "standalone")]
    pub(super) fn resume(session: &Arc<Session>, host: &GuiContext) -> Option<Self> {
        let file = FILE.get()?;
        let saved = restore(file, session, host);
        Self::spawn(file, session, host.clone(), |_, _, _| saved)
    }

    fn spawn(
        file: &'static Path,
        session: &Arc<Session>,
        host: GuiContext,
        begin: impl FnOnce(&Path, &Session, &GuiContext) -> Option<Value> + Send + 'static,
    ) -> Option<Self> {
        let ((stop, stopped), session) = (mpsc::channel(), Arc::clone(session));
        let keep = move || {
            let (mut saved, mut is_open) = (begin(file, &session, &host), true);
            while is_open {
                is_open = stopped.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout);
                let state = serde_json::to_value(host.get_state()).ok();
                if let Some(new) = state.as_ref().filter(|_| state != saved) {
                    write_json(file, new).unwrap_or_else(|error| session.set_error(Some(error)));
                }
                saved = state;
            }
        };
        Some(Self(Some((
            stop,
            thread::Builder::new().name("plenum-autosave".to_owned()).spawn(keep).ok()?,
        ))))
    }
}

/// Returns the state that needs no saving.
fn restore(file: &Path, session: &Session, host: &GuiContext) -> Option<Value> {
    let Ok(bytes) = std::fs::read(file) else {
        turn_limiter_on(session, host);
        return None;
    };
    let state = serde_json::from_slice::<PluginState>(&bytes).map_err(|error| error.to_string());
    match state
        .and_then(|state| super::saved::read(&state).map(|_| state).map_err(|it| it.to_string()))
    {
        Ok(state) => host.set_state(state),
        Err(error) => {
            turn_limiter_on(session, host);
            session.set_error(Some(refuse(file, error)));
        }
    }
    serde_json::to_value(host.get_state()).ok()
}

fn turn_limiter_on(session: &Session, host: &GuiContext) {
    let (setter, limiter) = (host.param_setter(), &session.parameters().output.limiter);
    setter.begin_set_parameter(limiter);
    setter.set_parameter(limiter, true);
    setter.end_set_parameter(limiter);
}

impl Drop for Autosave {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.0.take() {
            drop(stop);
            drop(thread.join());
        }
    }
}
