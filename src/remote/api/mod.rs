//! The JSON interface, for requests that have shown the key. It runs on the server's thread, and
//! leaves all that reads a file to one other.

mod moves;
mod panels;
mod pistons;
mod reply;
mod report;

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use hyper::{Method, StatusCode, Uri};
use nice_plug::context::gui::GuiContext;
use serde_json::{Value, json};
use tokio::sync::Semaphore;
use tokio::task::{JoinHandle, spawn_blocking};
use tokio::time::sleep;

use self::moves::PedalGesture;
pub(super) use self::reply::{Content, Refusal};
use super::page::serif_font;
use crate::control::{Console, Session};
use crate::organ::panel::Panels;

/// A wait for a change ends after this anyway, so that a page soon knows when it has lost Plenum.
const LONGEST_WAIT: Duration = Duration::from_secs(2);
/// The audio thread wakes nobody, so whoever waits looks this often.
const LOOK: Duration = Duration::from_millis(10);
/// A pedal that is held and no longer moved is given back to the host's automation.
const LONGEST_HOLD: Duration = Duration::from_secs(2);
/// How long a request waits for the first organ.
const FIRST_ORGAN_WAIT: Duration = Duration::from_secs(10);

/// The host, as the server's thread may call it.
#[derive(Clone)]
pub(super) struct RemoteHost {
    pub context: GuiContext,
    /// Called once for all that one move has told it.
    pub after_move: Arc<dyn Fn() + Send + Sync>,
}

/// The console at one moment. All browsers share it.
struct ConsoleSnapshot {
    /// The session's count of changes, and whether the panels were laid out.
    stamp: (u64, bool),
    description: Value,
    state: Value,
}

pub(super) struct Api {
    session: Arc<Session>,
    host: RemoteHost,
    /// Tells this run's organs from another's.
    run: u32,
    snapshot: RefCell<Option<Rc<ConsoleSnapshot>>>,
    pedal_moved: Cell<Option<Instant>>,
    laying_out: RefCell<Option<JoinHandle<()>>>,
    /// So that work is begun only for a request that is still there.
    disk: Arc<Semaphore>,
    is_closed: Arc<AtomicBool>,
}

impl Api {
    /// It is dropped on the same thread.
    pub(super) fn new(session: Arc<Session>, host: RemoteHost) -> Self {
        session.connect_remote_thread(host.context.clone());
        let (snapshot, pedal_moved, laying_out, is_closed) = Default::default();
        let (run, disk) = (fastrand::u32(..), Arc::new(Semaphore::new(1)));
        Self { session, host, run, snapshot, pedal_moved, laying_out, disk, is_closed }
    }

    pub(super) async fn answer(
        &self,
        method: &Method,
        uri: &Uri,
        body: &[u8],
    ) -> Result<Option<Content>, Refusal> {
        let route = uri.path().strip_prefix("/api/").ok_or_else(|| Refusal::no_such("route"))?;
        let route = Vec::from_iter(route.split('/'));
        self.session.start();
        Ok(Some(match (method.as_str(), &route[..]) {
            ("GET", ["font"]) => Content { kind: "font/otf", bytes: serif_font().into() },
            ("GET", ["state"]) => {
                let mut pairs = uri.query().unwrap_or_default().split('&');
                self.state_after(pairs.find_map(|it| it.strip_prefix("after="))).await
            }
            ("GET", ["console"]) => {
                let console = self.console().await?;
                let ConsoleSnapshot { description, state, .. } = &*self.snapshot();
                let mut all = description.clone();
                [all["controls"], all["added_couplers"]] = report::controls(&console);
                all["state"] = state.clone();
                Content::json(&all)
            }
            ("GET", ["panels", number]) => {
                let (console, number) = (self.console().await?, (*number).to_owned());
                let panels = console.set().panels.clone();
                self.on_disk(panels, move |_| panels::panel(&console, &number)).await?
            }
            ("GET", ["pictures", number]) => {
                let (panels, number) =
                    (self.console().await?.set().panels.clone(), (*number).to_owned());
                self.on_disk(panels, move |panels| panels::picture(panels, &number)).await?
            }
            _ => {
                // A move that waited for an organ would come when nobody expects it.
                let console = self.session.console().ok_or_else(no_organ)?;
                match moves::make(&self.session, &console, method, &route, body)? {
                    PedalGesture::None => {}
                    PedalGesture::Held => self.pedal_moved.set(Some(Instant::now())),
                    PedalGesture::LetGo => {
                        self.pedal_moved.set(None);
                        self.session.release_swell();
                    }
                }
                (self.host.after_move)();
                return Ok(None);
            }
        }))
    }

    /// Sends the host what earlier moves have left for later. It is to be called every few blocks.
    pub(super) fn finish_gestures(&self) {
        let is_abandoned = self.pedal_moved.get().is_some_and(|it| it.elapsed() > LONGEST_HOLD);
        if is_abandoned {
            self.let_pedals_go();
        }
        if is_abandoned || self.session.is_repeat_due() {
            self.session.send_repeats();
            (self.host.after_move)();
        }
    }

    fn let_pedals_go(&self) {
        if self.pedal_moved.take().is_some() {
            self.session.release_swell();
        }
    }

    async fn console(&self) -> Result<Arc<Console>, Refusal> {
        let began = Instant::now();
        loop {
            let is_coming = self.session.is_loading() && began.elapsed() < FIRST_ORGAN_WAIT;
            match self.session.console() {
                None if is_coming => sleep(LOOK).await,
                console => return console.ok_or_else(no_organ),
            }
        }
    }

    async fn state_after(&self, revision: Option<&str>) -> Content {
        let began = Instant::now();
        loop {
            let snapshot = self.snapshot();
            if snapshot.state["revision"].as_str() != revision || began.elapsed() >= LONGEST_WAIT {
                return Content::json(&snapshot.state);
            }
            sleep(LOOK).await;
        }
    }

    fn snapshot(&self) -> Rc<ConsoleSnapshot> {
        // In this order, a change that comes meanwhile is seen the next time.
        let (changes, console) = (self.session.changes(), self.session.console());
        let stamp =
            (changes, console.as_ref().is_some_and(|it| self.has_laid_out(&it.set().panels)));
        if let Some(last) = self.snapshot.borrow().as_ref().filter(|it| it.stamp == stamp) {
            return Rc::clone(last);
        }
        let (mut description, mut state) = (json!({}), json!({}));
        if let Some(console) = &console {
            let organ = format!("{:x}-{}", self.run, console.load);
            description = report::description(&self.session, console, &organ);
            state = report::state(&self.session, console);
        }
        state["edition"] = console.map(|_| report::digest(&description)).into();
        state["loading"] = self.session.is_loading().into();
        state["revision"] = report::digest(&state).into();
        let snapshot = Rc::new(ConsoleSnapshot { stamp, description, state });
        self.snapshot.replace(Some(Rc::clone(&snapshot)));
        snapshot
    }

    /// If not, it sees to it.
    fn has_laid_out(&self, panels: &Panels) -> bool {
        let (is_ready, mut task) = (panels.ready().is_some(), self.laying_out.borrow_mut());
        if !is_ready && task.as_ref().is_none_or(JoinHandle::is_finished) {
            let (panels, is_closed) = (panels.clone(), Arc::clone(&self.is_closed));
            *task =
                Some(spawn_blocking(move || panels.lay_out_unless(&|| is_closed.load(Relaxed))));
        }
        is_ready
    }

    /// Does some work on panels that are laid out.
    async fn on_disk(
        &self,
        panels: Panels,
        work: impl FnOnce(&Panels) -> Result<Content, Refusal> + Send + 'static,
    ) -> Result<Content, Refusal> {
        while !self.has_laid_out(&panels) {
            sleep(LOOK).await;
        }
        let turn = Arc::clone(&self.disk).acquire_owned().await;
        let done = spawn_blocking(move || {
            let _turn = turn;
            work(&panels)
        });
        done.await.unwrap_or_else(|_| {
            Err(Refusal::new(StatusCode::INTERNAL_SERVER_ERROR, "A fault in Plenum stopped it."))
        })
    }
}

fn no_organ() -> Refusal {
    Refusal::new(StatusCode::SERVICE_UNAVAILABLE, "No organ is open yet.")
}

impl Drop for Api {
    fn drop(&mut self) {
        self.is_closed.store(true, Relaxed);
        self.let_pedals_go();
        self.session.disconnect_remote_thread();
    }
}
