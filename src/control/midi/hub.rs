//! What the MIDI router shares with other threads. The audio thread waits for none of it.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, Mutex, PoisonError};

use atomic_float::AtomicF64;
use rtrb::{Consumer, Producer};

use super::devices::{MidiDevices, MidiPort};
use super::roles::Role;
use crate::control::binding::{Bindings, MidiMessage, Published};
use crate::control::changes::Changes;
use crate::engine::resident;

/// Far more than a console sends between two frames of the editor.
const UNREAD_MESSAGES: usize = 1024;

/// This computer's console, which serves every organ.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct ConsoleMap {
    pub roles: Bindings<Role>,
    /// Whether the stops' states are sent back.
    pub has_lamps: bool,
}

/// A message that came in.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct HeardMessage {
    pub port: MidiPort,
    /// As [`MidiHub::seconds`] counts.
    pub seconds: f64,
    pub message: MidiMessage,
    /// Whether it worked anything or played a key.
    pub is_used: bool,
    /// Whether it is one that a pedal is bound to.
    pub is_pedal: bool,
}

pub(crate) struct MidiHub {
    pub(super) map: Published<ConsoleMap>,
    pub devices: MidiDevices,
    /// While it is set, messages are reported and work nothing. Keys still rise.
    pub(in crate::control) is_learning: AtomicBool,
    /// Whether messages are reported.
    pub(in crate::control) is_watched: AtomicBool,
    heard: Mutex<Consumer<HeardMessage>>,
    pub(super) seconds: AtomicF64,
    /// How often all lamps have been asked for.
    pub(super) refreshes: AtomicU64,
    pub(super) changes: Changes,
}

impl MidiHub {
    pub(in crate::control) fn new(changes: &Changes) -> (Self, Producer<HeardMessage>) {
        let (reports, heard) = resident::queue(UNREAD_MESSAGES);
        let hub = Self {
            map: Published::default(),
            devices: MidiDevices::default(),
            is_learning: AtomicBool::new(false),
            is_watched: AtomicBool::new(false),
            heard: Mutex::new(heard),
            seconds: AtomicF64::new(0.0),
            refreshes: AtomicU64::new(0),
            changes: changes.clone(),
        };
        (hub, reports)
    }

    pub(crate) fn map(&self) -> Arc<ConsoleMap> {
        self.map.get()
    }

    pub(crate) fn change_map<R>(&self, change: impl FnOnce(&mut ConsoleMap) -> R) -> R {
        let result = self.map.change(change);
        self.changes.note();
        result
    }

    /// Takes note of a device, whose lamps are then all set. `None` if there are too many.
    #[cfg_attr(not(feature = "standalone"), allow(dead_code))]
    pub(crate) fn plug(&self, name: &str) -> Option<MidiPort> {
        let port = self.devices.plug(name);
        self.refresh_lamps();
        port
    }

    /// The player must be told too, by [`ConsoleInput::Lost`](super::ConsoleInput::Lost).
    #[cfg_attr(not(feature = "standalone"), allow(dead_code))]
    pub(crate) fn unplug(&self, port: MidiPort) {
        self.devices.unplug(port);
        self.changes.note();
    }

    /// Has every lamp sent its state again.
    pub(crate) fn refresh_lamps(&self) {
        self.refreshes.fetch_add(1, Relaxed);
        self.changes.note();
    }

    /// The time that has been played.
    pub(crate) fn seconds(&self) -> f64 {
        self.seconds.load(Relaxed)
    }

    pub(in crate::control) fn take_heard(&self) -> Vec<HeardMessage> {
        let mut heard = self.heard.lock().unwrap_or_else(PoisonError::into_inner);
        (0..heard.slots()).filter_map(|_| heard.pop().ok()).collect()
    }
}
