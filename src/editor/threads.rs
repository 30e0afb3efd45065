//! The threads that an open window keeps. Each is joined when it is dropped, so that none is left
//! when the host unloads the plugin.

use std::io;
use std::thread::{self, JoinHandle};
use std::time::Duration;

use crossbeam::channel::{Receiver, RecvTimeoutError, Sender, TryIter, unbounded};
use egui::Context;

/// The time between a watcher's looks, and so between frames while the organ sounds.
const INTERVAL: Duration = Duration::from_millis(16);

struct Joined(Option<JoinHandle<()>>);

impl Joined {
    fn spawn(name: &str, run: impl FnOnce() + Send + 'static) -> io::Result<Self> {
        thread::Builder::new().name(name.into()).spawn(run).map(|thread| Self(Some(thread)))
    }
}

impl Drop for Joined {
    fn drop(&mut self) {
        self.0.take().map(JoinHandle::join);
    }
}

/// Asks for one frame. A plain `request_repaint` would draw two.
fn wake(context: &Context) {
    // On X11, baseview never draws again if a frame is asked for before the window is mapped. The first frame
    // comes unasked, and egui follows it with a second.
    if context.cumulative_pass_nr() > 0 {
        context.request_repaint_after(Duration::from_nanos(1));
    }
}

/// Wakes the window when there is news, so that an idle one need not repaint to find out.
pub struct Watcher {
    // Fields are dropped in order, and the thread ends when the sender has gone.
    _stop: Sender<()>,
    _thread: Joined,
}

impl Watcher {
    /// Starts to call `has_news` at the frame rate.
    pub fn new(context: Context, has_news: impl Fn() -> bool + Send + 'static) -> io::Result<Self> {
        let (_stop, stopped) = unbounded();
        let _thread = Joined::spawn("plenum-watcher", move || {
            while stopped.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
                if has_news() {
                    wake(&context);
                }
            }
        })?;
        Ok(Self { _stop, _thread })
    }
}

/// Does slow work in order, and wakes the window with each answer.
pub struct Worker<Request, Answer> {
    requests: Sender<Request>,
    answers: Receiver<Answer>,
    _thread: Joined,
}

impl<Request: Send + 'static, Answer: Send + 'static> Worker<Request, Answer> {
    /// Starts the thread. It serves all that it was asked before it ends.
    pub fn new(
        name: &str,
        context: Context,
        mut serve: impl FnMut(Request) -> Answer + Send + 'static,
    ) -> io::Result<Self> {
        let ((requests, inbox), (outbox, answers)) = (unbounded(), unbounded());
        let _thread = Joined::spawn(name, move || {
            for request in inbox {
                if outbox.send(serve(request)).is_ok() {
                    wake(&context);
                }
            }
        })?;
        Ok(Self { requests, answers, _thread })
    }

    /// Hands over some work.
    pub fn ask(&self, request: Request) {
        // This fails only if the thread has panicked, and then no answer comes.
        self.requests.send(request).ok();
    }

    /// The answers that have come since the last call.
    pub fn answers(&self) -> TryIter<'_, Answer> {
        self.answers.try_iter()
    }
}
