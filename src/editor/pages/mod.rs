//! The pages of the window, of which one is on show.

mod console;
mod devices;
mod file_purpose;
mod impulse;
mod keys;
mod midi;
mod organs;
mod outputs;
mod releases;
mod remote;
mod room;
mod setter;
mod settings;
mod spectrum;
mod swell_pedals;
mod voicing;

use std::io;

use egui::{Context, Rect, Ui, UiBuilder};

pub use self::console::views;
pub use self::file_purpose::FilePurpose;

use super::Places;
use super::scene::Scene;

/// From this height on, the settings leave room for a keyboard to try them on.
const ROOMY: f32 = 580.0;

/// One tab.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Page {
    /// Stops, pistons, keys and swell pedals.
    Console,
    /// Sequencer, crescendo and more couplers.
    Setter,
    /// Spectrum, spectrogram and voicing curve.
    Spectrum,
    /// One pipe's way into its release.
    Releases,
    /// The level, tuning and tone of stops and pipes.
    Voicing,
    /// Reverb, limiter and microphones.
    Room,
    /// A real console's set-up, bindings and lamps.
    Midi,
    /// Tuning, sound and MIDI channels.
    Settings,
    /// The organ that is open, and others to open.
    Organ,
    /// The standalone program's sound and MIDI devices. It has a button in place of a tab.
    Devices,
}

impl Page {
    /// Each page with its name, in the order of the tabs.
    pub const ALL: [(Self, &str); 9] = [
        (Self::Console, "Console"),
        (Self::Setter, "Setter"),
        (Self::Spectrum, "Spectrum"),
        (Self::Releases, "Releases"),
        (Self::Voicing, "Voicing"),
        (Self::Room, "Room"),
        (Self::Midi, "MIDI"),
        (Self::Settings, "Settings"),
        (Self::Organ, "Organs"),
    ];
}

/// What the pages remember while the window is open.
pub struct Pages {
    current: Page,
    console: console::ConsolePage,
    setter: setter::SetterPage,
    spectrum: spectrum::SpectrumPage,
    releases: releases::ReleasesPage,
    voicing: voicing::VoicingPage,
    midi: midi::MidiPage,
    organ: organs::OrganPage,
    keys: keys::KeyboardStrip,
}

impl Pages {
    /// Starts on the console.
    pub fn new(places: Places, context: &Context) -> io::Result<Self> {
        let (console, setter, spectrum, voicing, midi, keys) = Default::default();
        let releases = releases::ReleasesPage::new(context.clone())?;
        let organ = organs::OrganPage::new(places, context.clone())?;
        Ok(Self {
            current: Page::Console,
            console,
            setter,
            spectrum,
            releases,
            voicing,
            midi,
            organ,
            keys,
        })
    }

    /// The page on show.
    pub fn current(&self) -> Page {
        self.current
    }

    /// Shows the console.
    pub fn go_home(&mut self) {
        self.current = Page::Console;
    }

    /// Shows a page.
    pub fn turn_to(&mut self, page: Page, scene: &Scene) {
        self.current = page;
        if page == Page::Organ {
            self.organ.begin(FilePurpose::Open, scene);
        }
    }

    /// Shows the file browser.
    pub fn browse(&mut self, purpose: FilePurpose, scene: &Scene) {
        self.current = Page::Organ;
        self.organ.begin(purpose, scene);
    }

    /// Follows what the browser or a lesson has brought about.
    pub fn catch_up(&mut self, scene: &mut Scene) {
        self.midi.catch_up(scene);
        views::settle(scene);
        if let Some(next) = self.organ.catch_up(scene).filter(|_| self.current == Page::Organ) {
            self.current = next;
        }
    }

    /// Shows the current page.
    pub fn show(&mut self, ui: &mut Ui, mut rect: Rect, scene: &mut Scene) {
        let scope = UiBuilder::new().scope_id(ui.make_persistent_id(self.current)).max_rect(rect);
        let ui = &mut ui.new_child(scope);
        // Only its own page can thaw the spectrum.
        scene.feed.frozen &= self.current == Page::Spectrum;
        scene.session.show_messages(self.current == Page::Midi);
        scene.session.watch_devices(self.current == Page::Devices);
        let has_keys = match self.current {
            Page::Console | Page::Organ => false,
            Page::Settings | Page::Setter | Page::Midi => rect.height() >= ROOMY,
            Page::Spectrum | Page::Releases | Page::Voicing | Page::Room => true,
            Page::Devices => true,
        };
        if has_keys {
            self.keys.show_one(ui, &mut rect, scene);
        }
        match self.current {
            Page::Console => self.console.show(ui, rect, scene, &mut self.keys),
            Page::Spectrum => self.spectrum.show(ui, rect, scene),
            Page::Releases => self.releases.show(ui, rect, scene),
            Page::Voicing => self.voicing.show(ui, rect, scene),
            Page::Midi => self.midi.show(ui, rect, scene),
            Page::Organ => self.organ.show(ui, rect, scene),
            Page::Devices => devices::show(ui, rect, scene.session),
            Page::Setter => {
                if let Some(purpose) = self.setter.show(ui, rect, scene) {
                    self.browse(purpose, scene);
                }
            }
            Page::Room => {
                if let Some(purpose) = room::show(ui, rect, scene) {
                    self.browse(purpose, scene);
                }
            }
            Page::Settings => {
                if settings::show(ui, rect, scene) {
                    self.browse(FilePurpose::Scale, scene);
                }
            }
        }
    }
}
