//! Organs: those used lately and those installed, a file browser, and the one that is open.

mod browser;
mod details;
mod memory;
mod recent;
mod row;

use std::io;
use std::path::PathBuf;

use egui::{Context, Rect, Ui};

use super::FilePurpose;
use super::Page;
use crate::control::{SettingsAction, Source};
use crate::editor::layout::Cut;
use crate::editor::library::{Library, Places};
use crate::editor::scene::Scene;
use crate::editor::theme::GAP;
use crate::editor::words;
use crate::engine::{Reverb, Temperament};
use browser::Browser;

/// Holds the library, and follows each choice through.
pub struct OrganPage {
    library: Library,
    browser: Browser,
    purpose: FilePurpose,
    /// The organ that was chosen, until it has opened or failed to.
    awaited: Option<Option<PathBuf>>,
    /// The name of the Scala file that was chosen, likewise.
    awaited_scale: Option<String>,
    /// The impulse response that was chosen, likewise.
    awaited_impulse: Option<PathBuf>,
    /// A choice of this frame, which the next carries out.
    chosen: Option<Option<PathBuf>>,
}

impl OrganPage {
    /// Starts the library's worker, which rests until the page is first shown.
    pub fn new(places: Places, context: Context) -> io::Result<Self> {
        let library = Library::new(places, context)?;
        Ok(Self {
            library,
            browser: Browser::default(),
            purpose: FilePurpose::Open,
            awaited: None,
            awaited_scale: None,
            awaited_impulse: None,
            chosen: None,
        })
    }

    /// Reads the disk afresh, as the page comes on show.
    pub fn begin(&mut self, purpose: FilePurpose, scene: &Scene) {
        self.purpose = purpose;
        let browsed = self.library.listing.as_ref().map(|listing| listing.folder.as_path());
        let beside = scene.console.and_then(|console| console.source().path.as_ref()?.parent());
        let starts = [browsed, beside, self.library.places.home.as_deref()].into_iter().flatten();
        self.library.browse(starts.map(PathBuf::from).collect());
        self.library.survey();
    }

    /// Carries out what was chosen. Returns the page to turn to once that is done.
    pub fn catch_up(&mut self, scene: &Scene) -> Option<Page> {
        let session = scene.session;
        match (self.library.collect().map(Some).or(self.chosen.take()), self.purpose) {
            (None, _) => {}
            (Some(Some(path)), FilePurpose::Scale) => {
                self.awaited_scale = Some(words::file(&path));
                session.open_scale(path);
            }
            (Some(Some(path)), FilePurpose::Impulse) => {
                self.awaited_impulse = Some(path.clone());
                session.open_impulse(path);
            }
            (Some(Some(path)), FilePurpose::RightImpulse) => {
                super::impulse::pair_with(session, path);
                return Some(Page::Room);
            }
            (Some(Some(path)), FilePurpose::Import) => {
                session.request(SettingsAction::Import(path));
                return Some(Page::Setter);
            }
            (Some(Some(path)), FilePurpose::Export) => {
                let name = scene
                    .console?
                    .organ()
                    .definition
                    .name
                    .replace(|it: char| !it.is_alphanumeric() && it != ' ', "");
                let is_folder = self.library.listing.as_ref().is_some_and(|it| it.folder == path);
                session.request(SettingsAction::Export(if is_folder {
                    path.join(format!("{name} settings.json"))
                } else {
                    path
                }));
                return Some(Page::Setter);
            }
            (Some(path), purpose) => {
                match path.clone().filter(|_| purpose == FilePurpose::Relocate) {
                    Some(path) => session.relocate(path),
                    None => session.open(Source { path: path.clone(), ..Source::default() }),
                }
                self.awaited = Some(path);
            }
        }
        self.awaited_impulse.take_if(|_| session.error().is_some());
        if self
            .awaited_impulse
            .take_if(|path| session.impulse().is_some_and(|it| it.0 == *path && it.1.is_some()))
            .is_some()
        {
            session.set(&session.parameters().room.reverb, Reverb::Impulse);
            return Some(Page::Room);
        }
        self.awaited_scale.take_if(|_| session.error().is_some());
        if self
            .awaited_scale
            .take_if(|name| session.scale().is_some_and(|it| it.name == *name))
            .is_some()
        {
            session.set(&session.parameters().temperament, Temperament::Custom([0.0; 12]));
            return Some(Page::Settings);
        }
        let is_playable = |path: &Option<PathBuf>| {
            scene
                .console
                .is_some_and(|it| it.source().path == *path && it.load_report().waiting.is_some())
        };
        let awaited = self.awaited.take_if(|path| !session.is_loading() || is_playable(path))?;
        let console = session
            .console()
            .filter(|it| it.source().path == awaited && session.error().is_none())?;
        if let Some(path) = awaited {
            self.library.remember(&path);
        }
        // A package of several stays on show, so that another can be picked.
        (console.organ().members.len() <= 1).then_some(Page::Console)
    }

    /// Shows the page.
    pub fn show(&mut self, ui: &mut Ui, mut rect: Rect, scene: &Scene) {
        if self.purpose.is_organ() {
            let side = (0.27 * rect.width()).min(360.0);
            let mut left = rect.cut_left(side, GAP);
            memory::show(
                ui,
                left.cut_bottom(memory::HEIGHT, GAP),
                &self.library,
                &scene.feed.gauges,
            );
            self.chosen = recent::show(ui, left, &self.library, scene);
            if let Some(console) = scene.console {
                details::show(ui, rect.cut_right(side + 20.0, GAP), scene, console);
            }
        }
        if let Some(path) = self.browser.show(ui, rect, &self.library, self.purpose) {
            self.chosen = Some(Some(path));
        }
        if self.chosen.is_some() {
            ui.request_repaint();
        }
    }
}
