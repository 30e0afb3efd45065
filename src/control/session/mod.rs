//! One instance of Plenum, as the editor and the host's main thread see it.
//!
//! No method touches a file, and only [`Session::wait`] blocks. Apart from
//! [`Session::is_loading`], [`Session::changes`], [`Session::offer_outputs`] and the noting of a fault,
//! none is for the audio thread.

pub(crate) mod devices;
mod gestures;
mod lanes;
mod midi_learn;
mod outputs;
pub(crate) mod remote_link;
mod saving;
mod user_settings;

use std::path::PathBuf;
use std::sync::atomic::Ordering::{Acquire, Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crossbeam::atomic::AtomicCell;
use nice_plug::context::gui::GuiContext;
use nice_plug::params::Params;

use self::lanes::LaneRecorder;
use self::midi_learn::MidiLearn;
pub(crate) use self::midi_learn::{Learner, MidiTarget};
pub(crate) use self::outputs::UsedOutput;
use crate::control::audio::{AudioLink, Fault, Player};
use crate::control::console::{Console, Source};
use crate::control::loading::{AfterLoading, Loader, Loading};
use crate::control::parameters::{AllParameters, Automation, Parameters, Scale};
use crate::control::project::RoomSource;
use crate::engine::Event;
use crate::engine::monitor::{self, View};
use crate::organ::ManualId;
use crate::sample::impulse::{ImpulseFile, ImpulseOptions};

/// The parameters, the organ and its loading, and the way to the audio thread.
pub struct Session {
    link: Arc<AudioLink>,
    loader: Loader,
    view: Mutex<View>,
    window_size: AtomicCell<Option<[u32; 2]>>,
    host: Mutex<Option<GuiContext>>,
    lanes: Mutex<LaneRecorder>,
    midi_learn: Mutex<MidiLearn>,
    devices: Mutex<Option<devices::Devices>>,
    remote: Mutex<remote_link::RemoteLink>,
}

impl Session {
    /// Makes a session and its end for the audio thread. It will open the organ at `path`, or the
    /// built-in one, on the first [`start`](Self::start) or [`wait`](Self::wait): hosts make
    /// instances only to list them, or to fill them with a project at once.
    pub fn new(path: Option<PathBuf>) -> (Arc<Self>, Player) {
        let ((link, ends, router), (tap, view)) = (AudioLink::new(), monitor::pair());
        let link = Arc::new(link);
        let session = Self {
            loader: Loader::new(Arc::clone(&link), Source { path, ..Source::default() }),
            link: Arc::clone(&link),
            view: Mutex::new(view),
            window_size: AtomicCell::new(None),
            host: Mutex::new(None),
            lanes: Mutex::default(),
            midi_learn: Mutex::default(),
            devices: Mutex::default(),
            remote: Mutex::default(),
        };
        (Arc::new(session), Player::new(link, ends, router, tap))
    }

    /// The parameters of sound and tuning.
    pub fn parameters(&self) -> &Arc<Parameters> {
        &self.link.parameters.sound
    }

    /// The parameters that work the console.
    pub fn automation(&self) -> &Arc<Automation> {
        &self.link.parameters.automation
    }

    /// The parameters that hosts list after those of the console, such as `reverb` and `crescendo`.
    pub fn later_parameters(&self) -> &dyn Params {
        &self.link.parameters.after_switches
    }

    /// The parameters of the room that hosts list after the extra switches: `predelay`.
    pub fn room_parameters(&self) -> &dyn Params {
        &*self.parameters().room.predelay
    }

    pub(crate) fn all_parameters(&self) -> &Arc<AllParameters> {
        &self.link.parameters
    }

    /// A number that changes whenever anything here does, except the progress of a load, the audio
    /// load and the view.
    pub fn changes(&self) -> u64 {
        self.link.changes.count()
    }

    /// Begins to load the first organ, if nothing has been opened yet.
    pub fn start(&self) {
        if self.loader.slot().start() {
            self.loader.change(|_| ());
        }
    }

    /// Starts, and waits until nothing is loading or the limit is up. Says whether nothing is.
    pub fn wait(&self, limit: Option<Duration>) -> bool {
        self.start();
        self.loader.wait(limit)
    }

    /// Begins to load an organ, in place of any other load. The old one plays until it is there.
    /// The organ that is open, loaded with other options, keeps its settings.
    pub fn open(&self, source: Source) {
        self.loader.change(|slot| slot.open(source));
    }

    /// Stops the load that is under way.
    pub fn cancel_load(&self) {
        self.loader.change(|slot| slot.give_up());
    }

    /// Whether a load is under way. It takes no lock.
    pub fn is_loading(&self) -> bool {
        self.link.loading.load(Acquire)
    }

    /// The load that is under way.
    pub fn loading(&self) -> Option<Loading> {
        self.loader.slot().loading()
    }

    /// The organ that is open.
    pub fn console(&self) -> Option<Arc<Console>> {
        self.loader.slot().current().cloned()
    }

    /// How many organs have been opened so far.
    pub(crate) fn organs_opened(&self) -> u64 {
        self.loader.slot().organs_opened
    }

    /// Has the loader's threads call a function whenever it has read something. Once this returns,
    /// the function before it is no longer called.
    pub(crate) fn after_loading(&self, call: Option<AfterLoading>) {
        self.loader.after_loading(call);
    }

    /// The project's organ, if it could not be opened. Its settings are kept, and saved, until it
    /// is found or the user opens another.
    pub fn missing(&self) -> Option<Source> {
        self.loader.slot().missing()
    }

    /// Opens the missing organ from a new place, with the settings kept for it.
    pub fn relocate(&self, path: PathBuf) {
        self.loader.change(|slot| slot.relocate(path));
    }

    /// What last went wrong, in words. An organ's lesser faults are in its own `warnings`.
    pub fn error(&self) -> Option<String> {
        let error = self.loader.slot().error.clone();
        error.or_else(|| self.link.faults.words().map(str::to_owned))
    }

    /// Has a fault shown as an error. It is safe on the audio thread.
    pub(crate) fn note_fault(&self, fault: Fault) {
        self.link.faults.note(fault, &self.link.changes);
    }

    /// Shows the user an error, or with `None` takes it away.
    pub fn set_error(&self, error: Option<String>) {
        self.loader.change(|slot| {
            // A fault stays until it has been the error on show.
            if std::mem::replace(&mut slot.error, error).is_none() && slot.error.is_none() {
                self.link.faults.dismiss();
            }
        });
    }

    /// Begins to read a Scala file, for the temperament `scala` to use.
    pub fn open_scale(&self, path: PathBuf) {
        self.loader.change(|slot| (slot.scale_to_read, slot.error) = (Some(path), None));
    }

    /// The last Scala file that was read.
    pub fn scale(&self) -> Option<Scale> {
        self.loader.slot().scale().cloned()
    }

    /// Begins to read an impulse response, for the reverb `impulse` to use.
    pub fn open_impulse(&self, path: PathBuf) {
        self.open_impulse_as(path, ImpulseOptions::default());
    }

    /// The same, with no more guessed than the options leave open.
    pub(crate) fn open_impulse_as(&self, path: PathBuf, options: ImpulseOptions) {
        self.loader.change(|slot| {
            slot.error = None;
            self.link.rooms.choose(RoomSource { path, options });
        });
    }

    /// The project's impulse response, with what it holds unless it could not be read.
    pub(crate) fn impulse(&self) -> Option<(PathBuf, Option<Arc<ImpulseFile>>)> {
        Some((self.link.rooms.source()?.path, self.link.rooms.impulse()))
    }

    /// Whether the room that is asked for has yet to be built. It takes no lock.
    pub(crate) fn is_room_stale(&self) -> bool {
        self.link.is_room_stale()
    }

    /// Presses a key of the console, or with a velocity of 0 lets it go.
    pub fn key(&self, manual: ManualId, note: u8, velocity: u8) {
        self.link.send(Event::Key { manual, note, velocity });
    }

    /// Lets go of every key and silences the organ. The registration stays.
    pub fn panic(&self) {
        self.link.send(Event::Panic);
    }

    /// Whether the system refuses the workers the audio thread's priority, so that they stand aside.
    pub(crate) fn are_workers_refused(&self) -> bool {
        self.link.workers.is_refused()
    }

    /// What the engine shows.
    pub fn view(&self) -> MutexGuard<'_, View> {
        self.view.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The share of real time that processing has lately taken; above 1 it cannot keep up.
    pub fn audio_load(&self) -> f32 {
        self.link.audio_load.load(Relaxed)
    }

    /// The width and height of the editor in points, once it has had them.
    pub fn window_size(&self) -> Option<[u32; 2]> {
        self.window_size.load()
    }

    /// Notes the size of the editor, to be saved.
    pub fn set_window_size(&self, size: [u32; 2]) {
        self.window_size.store(Some(size));
    }
}
