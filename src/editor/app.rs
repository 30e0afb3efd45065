//! One open editor: what it holds, and how a frame is put together.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, PoisonError};

use egui::{Align2, Context, Rect, Ui, Vec2, vec2};
use nice_plug::context::gui::GuiContext;

use super::bindings::ShownBindings;
use super::feed::Feed;
use super::layout::{self, Cut};
use super::pages::Pages;
use super::pictures::PanelPictures;
use super::scene::Scene;
use super::theme::{self, CASE, GAP, ROW, TEXT};
use super::threads::Watcher;
use super::widgets::{self, Look, PushButton};
use super::{Places, bars, paint};
use crate::control::Session;
use crate::organ::ManualId;

const VELOCITY: u8 = 100;

/// The contents of the window. The engine does its display work for as long as this lives.
pub struct Editor {
    session: Arc<Session>,
    host: GuiContext,
    feed: Arc<Mutex<Feed>>,
    watcher: Option<Watcher>,
    pages: Pages,
    bindings: ShownBindings,
    pictures: PanelPictures,
    /// The key that the pointer holds down.
    held: Option<(ManualId, u8)>,
    /// What a panic in drawing said.
    fault: Option<String>,
}

impl Editor {
    /// The smallest size that everything fits in, in points.
    pub const SMALLEST: Vec2 = layout::SMALLEST_WINDOW;

    /// Dresses the context, whose next frame can then [`show`](Self::show) the editor. It fails
    /// only if the system has no thread to spare.
    pub fn new(
        session: Arc<Session>,
        host: GuiContext,
        places: Places,
        context: &Context,
    ) -> io::Result<Self> {
        theme::install(context);
        session.keep_console_beside(places.recent_file.as_deref());
        let pages = Pages::new(places, context)?;
        let pictures = PanelPictures::new(context.clone())?;
        let feed = Arc::new(Mutex::new(Feed::default()));
        let (its_feed, its_session) = (Arc::clone(&feed), Arc::clone(&session));
        let watcher = Some(Watcher::new(context.clone(), move || {
            its_feed.lock().unwrap_or_else(PoisonError::into_inner).has_news(&its_session)
                || its_session.is_repeat_due()
                || its_session.has_midi_news()
        })?);
        session.connect(Some(host.clone()));
        session.watch_midi(true);
        session.view().want_audio(true);
        session.view().watch(true);
        let bindings = ShownBindings::default();
        Ok(Self {
            session,
            host,
            feed,
            watcher,
            pages,
            bindings,
            pictures,
            held: None,
            fault: None,
        })
    }

    /// Builds one frame. A panic on the way goes no further, and is shown in place of the editor.
    pub fn show(&mut self, ui: &mut Ui) {
        ui.painter().rect_filled(ui.max_rect(), 0.0, CASE);
        if self.fault.is_some() {
            return self.apologise(ui);
        }
        let held = catch_unwind(AssertUnwindSafe(|| self.draw(ui))).unwrap_or_else(|panic| {
            let text = panic.downcast_ref::<&str>().map(ToString::to_string);
            self.fault = Some(text.or(panic.downcast_ref().cloned()).unwrap_or_default());
            ui.request_repaint();
            None
        });
        self.hold(held);
    }

    /// Returns the key that the pointer holds down.
    fn draw(&mut self, ui: &mut Ui) -> Option<(ManualId, u8)> {
        self.session.send_repeats();
        let mut feed = self.feed.lock().unwrap_or_else(PoisonError::into_inner);
        let console = feed.catch_up(&self.session);
        let learner = self.session.follow_midi();
        self.bindings.catch_up(&self.session, console.as_deref());
        self.pictures.catch_up(console.as_deref().map(|it| &it.set().panels));
        let mut scene = Scene {
            session: &self.session,
            host: self.host.param_setter(),
            console: console.as_deref(),
            feed: &mut feed,
            held: None,
            learner,
            bindings: &self.bindings,
            pictures: &mut self.pictures,
        };
        self.pages.catch_up(&mut scene);
        // A host may make the window smaller than it was told it can be.
        let mut rect =
            Rect::from_min_size(ui.max_rect().min, ui.max_rect().size().max(Self::SMALLEST));
        bars::header(ui, rect.cut_top(46.0, GAP), &scene, &mut self.pages);
        bars::status(ui, rect.cut_bottom(36.0, GAP), &mut scene, &mut self.pages);
        let mut rect = rect.shrink2(vec2(GAP, 0.0));
        bars::no_sound(ui, &mut rect, &scene, &mut self.pages);
        bars::unconnected(ui, &mut rect, &scene);
        bars::notice(ui, &mut rect, &scene, &mut self.pages);
        self.pages.show(ui, rect, &mut scene);
        scene.held
    }

    fn hold(&mut self, key: Option<(ManualId, u8)>) {
        let before = std::mem::replace(&mut self.held, key);
        if before != key {
            if let Some((manual, note)) = before {
                self.session.key(manual, note, 0);
            }
            if let Some((manual, note)) = key {
                self.session.key(manual, note, VELOCITY);
            }
        }
    }

    fn apologise(&mut self, ui: &Ui) {
        let cause = self.fault.as_deref().unwrap_or_default();
        let text = format!("The editor has met a fault, but the organ plays on.\n{cause}");
        let mut rect = Rect::from_center_size(ui.max_rect().center(), vec2(520.0, 140.0));
        let button = Rect::from_center_size(rect.cut_bottom(ROW, 16.0).center(), vec2(120.0, ROW));
        widgets::announce(
            ui,
            paint::paragraph(ui.painter(), rect, Align2::CENTER_BOTTOM, &text, TEXT),
            &text,
        );
        if PushButton::new("Try again").look(Look::Primary).show(ui, button).clicked() {
            self.fault = None;
            self.pages.go_home();
        }
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        self.watcher = None;
        self.hold(None);
        if let Some(console) = self.session.console() {
            // Unseen, it would swallow the next note played.
            console.learned().listen(None);
        }
        self.session.watch_midi(false);
        self.session.view().follow(None);
        self.session.view().watch(false);
        self.session.view().want_audio(false);
        self.session.connect(None);
    }
}
