//! The host's hold on an open window, on its main thread.
//!
//! It is nice-plug-egui's, but for two things: a hidden window stops the engine's display work, and
//! closing one waits until the editor has gone.

use std::sync::Arc;
use std::time::Duration;

use crossbeam::channel::Receiver;
use nice_plug::editor::dpi::NativeSize;
use nice_plug::editor::{EditorHandle, ParentWindowHandle, SpawnedEditor};
use nice_plug_egui::EguiEditorHandle;
use nice_plug_egui::baseview::{Error, Window};

use super::{WindowEvent, WindowListener};
use crate::control::Session;

/// The longest that closing waits, in case a disk has stalled the library's worker.
const PATIENCE: Duration = Duration::from_secs(5);

/// Waits, when it is dropped, until the channel's sender has been, and then says so.
struct Farewell(Receiver<()>, WindowListener);

impl Drop for Farewell {
    fn drop(&mut self) {
        // An X11 window has a thread of its own, which baseview does not always join. A late editor
        // would outlive the plugin, or disconnect the next window from the session.
        if cfg!(not(any(windows, target_os = "macos"))) {
            self.0.recv_timeout(PATIENCE).ok();
        }
        (self.1)(WindowEvent::Closed);
    }
}

/// The system's window, which closes when this is dropped.
pub struct Pane {
    // Fields are dropped in order.
    window: Window,
    _farewell: Farewell,
}

/// Passes on what the host asks of the window.
pub struct Handle {
    inner: EguiEditorHandle,
    session: Arc<Session>,
}

impl Handle {
    /// `gone` disconnects when the window's editor has been dropped, and its thread has ended.
    pub(super) fn wrap(
        spawned: SpawnedEditor<EguiEditorHandle>,
        owner: &super::Window,
        gone: Receiver<()>,
    ) -> SpawnedEditor<Self> {
        let (session, listener) = (Arc::clone(&owner.session), Arc::clone(&owner.listener));
        let window = Pane { window: spawned.window, _farewell: Farewell(gone, listener) };
        SpawnedEditor { handle: Self { inner: spawned.handle, session }, window }
    }
}

impl EditorHandle for Handle {
    type Window = Pane;
    type Error = Error;

    fn run_until_closed(pane: Pane) -> Result<(), Error> {
        EguiEditorHandle::run_until_closed(pane.window)
    }

    fn set_parent(&self, parent: ParentWindowHandle, pane: &Pane) -> Result<(), Error> {
        self.inner.set_parent(parent, &pane.window)
    }

    fn show(&self, pane: &Pane) -> Result<(), Error> {
        self.session.view().watch(true);
        self.inner.show(&pane.window)
    }

    fn hide(&self, pane: &Pane) -> Result<(), Error> {
        self.session.view().watch(false);
        self.inner.hide(&pane.window)
    }

    fn set_size(&self, size: NativeSize<u32>, pane: &Pane) -> Result<(), Error> {
        self.inner.set_size(size, &pane.window)
    }

    fn host_main_thread_callback(&self, pane: &Pane) {
        self.inner.host_main_thread_callback(&pane.window);
    }

    fn adjust_size(&self, size: NativeSize<u32>, pane: &Pane) -> Option<NativeSize<u32>> {
        self.inner.adjust_size(size, &pane.window)
    }

    fn set_fallback_scale_factor(&self, scale: f64, pane: &Pane) -> Result<(), Error> {
        self.inner.set_fallback_scale_factor(scale, &pane.window)
    }

    // The watcher sees these in the session's count of changes.
    fn param_value_changed(&self, _: &str, _: f32) {}

    fn param_modulation_changed(&self, _: &str, _: f32) {}
}
