//! The editor as a window of the host's. The host's main thread opens and closes it.
//!
//! nice-plug-egui fixes the size when its editor is made, and does not say when the window has
//! closed. So each opening gets a new one, which goes when the window does.

mod handle;

use std::cell::Cell;
use std::error::Error;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::thread::{self, ThreadId};
use std::time::Duration;

use atomic_float::AtomicF32;
use crossbeam::channel::{Sender, bounded};
use egui::{Context, Ui, ViewportCommand};
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{EditorHandle, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{
    EguiEditorState, EguiNiceSettings, Frame, NiceEguiApp, RepaintNotifier, create_egui_editor,
};

use self::handle::Handle;
use super::{Editor, Places};
use crate::control::Session;

const USUAL_SIZE: [u32; 2] = [1120, 760];
/// A saved size is believed up to this.
const LARGEST_SIDE: f32 = 8192.0;
/// egui-baseview's first poll asks for a frame. On X11 a window that is not mapped by then never draws,
/// and the editor wakes itself anyway.
const NO_POLLING: Duration = Duration::from_secs(24 * 60 * 60);

thread_local! {
    /// Dropped when a window's own thread ends, which is after it has let go of OpenGL.
    static ALIVE: Cell<Option<Sender<()>>> = const { Cell::new(None) };
}

/// Makes the window of a session. It costs nothing until the host opens it.
pub fn create(session: Arc<Session>) -> Window {
    Window { session, scale: Arc::new(AtomicF32::new(1.0)), listener: Arc::new(|_| ()) }
}

/// What happens to the window.
pub(crate) enum WindowEvent {
    /// On the host's main thread.
    Opening,
    /// On the thread that draws. Any change to the session is followed by a frame.
    Drawn,
    /// On the host's main thread, once the editor has gone.
    Closed,
}

type WindowListener = Arc<dyn Fn(WindowEvent) + Send + Sync>;

/// What the plugin gives the host as its editor.
#[derive(Clone)]
pub struct Window {
    session: Arc<Session>,
    /// Pixels per point, as last seen.
    scale: Arc<AtomicF32>,
    listener: WindowListener,
}

impl Window {
    pub(crate) fn with_listener(
        self,
        listener: impl Fn(WindowEvent) + Send + Sync + 'static,
    ) -> Self {
        Self { listener: Arc::new(listener), ..self }
    }

    fn points(&self) -> LogicalSize<f32> {
        let [width, height] =
            self.session.window_size().unwrap_or(USUAL_SIZE).map(|side| side as f32);
        let least = Editor::SMALLEST;
        LogicalSize::new(width.clamp(least.x, LARGEST_SIDE), height.clamp(least.y, LARGEST_SIDE))
    }
}

impl nice_plug::editor::Editor for Window {
    type Handle = Handle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale_factor: Option<f64>,
        gui_context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self::Handle>, Box<dyn Error>> {
        (self.listener)(WindowEvent::Opening);
        let mut settings =
            EguiNiceSettings::new().with_tile("Plenum").with_resize_hint(self.resize_hint());
        if cfg!(not(any(windows, target_os = "macos"))) {
            settings = settings.with_repaint_poll_interval(NO_POLLING);
        }
        let state = EguiEditorState::from_size(self.points(), 1.0);
        let (alive, gone) = bounded(0);
        let open = Open {
            window: self.clone(),
            size: self.points(),
            editor: None,
            opener: thread::current().id(),
            alive,
        };
        let spawned = create_egui_editor(state, RepaintNotifier::new(), settings, open)
            .ok_or("egui has no window on this system")?
            .spawn(parent, wait_for_parent, None, gui_context, host)?;
        let spawned = Handle::wrap(spawned, self, gone);
        // Given this scale at its creation, an X11 window would be drawn at it but not sized for it.
        if let Some(scale) = fallback_scale_factor {
            spawned.handle.set_fallback_scale_factor(scale, &spawned.window)?;
        }
        Ok(spawned)
    }

    fn size(&self) -> NativeSize<u32> {
        NativeSize::from_size(self.points().into(), self.scale.load(Relaxed).into())
    }

    fn resize_hint(&self) -> ResizeHint {
        let least = LogicalSize::new(Editor::SMALLEST.x, Editor::SMALLEST.y);
        ResizeHint::resizable().with_min_logical_size(least)
    }
}

/// The window while it is open.
struct Open {
    window: Window,
    /// The session's size as the window last knew it.
    size: LogicalSize<f32>,
    editor: Option<Editor>,
    opener: ThreadId,
    /// Dropped after the editor, to say that it has gone.
    alive: Sender<()>,
}

impl NiceEguiApp for Open {
    fn build(
        &mut self,
        context: Context,
        host: GuiContext,
        frame: &mut Frame,
    ) -> Result<(), HandlerError> {
        if thread::current().id() != self.opener {
            ALIVE.set(Some(self.alive.clone()));
        }
        self.window.scale.store(frame.baseview_window().size().scale_factor as f32, Relaxed);
        let session = Arc::clone(&self.window.session);
        self.editor = Some(Editor::new(session, host, Places::of_user(), &context)?);
        Ok(())
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut Frame) {
        let saved = self.window.points();
        if std::mem::replace(&mut self.size, saved) != saved {
            // A project was loaded under the open window.
            ui.send_viewport_cmd(ViewportCommand::InnerSize(egui::vec2(saved.width, saved.height)));
        }
        if let Some(editor) = &mut self.editor {
            editor.show(ui);
        }
        (self.window.listener)(WindowEvent::Drawn);
    }

    fn resized(&mut self, size: WindowSize) {
        self.window.scale.store(size.scale_factor as f32, Relaxed);
        let points = [size.logical.width, size.logical.height].map(|side| side.round() as u32);
        self.window.session.set_window_size(points);
        self.size = self.window.points();
    }
}
