//! The standalone program's devices, as plain data between it and the editor. A plugin has none.

use std::collections::BTreeSet;
use std::sync::{MutexGuard, PoisonError};

use serde::{Deserialize, Serialize};

use super::Session;

/// A way for the sound to go out.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct SoundDevice {
    pub id: String,
    pub name: String,
}

/// What the user has chosen. `None` is automatic.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct DeviceChoice {
    pub output: Option<SoundDevice>,
    pub rate: Option<u32>,
    pub block: Option<u32>,
    pub ignored_inputs: BTreeSet<String>,
    /// Set by a flag, for one run: these are heard and no others.
    #[serde(skip)]
    pub only_inputs: Option<BTreeSet<String>>,
    /// They get the lamps that have no device of their own to go to.
    pub lamp_outputs: BTreeSet<String>,
}

impl DeviceChoice {
    pub(crate) fn hears(&self, input: &str) -> bool {
        match &self.only_inputs {
            Some(only) => only.contains(input),
            None => !self.ignored_inputs.contains(input),
        }
    }

    pub(crate) fn set_heard(&mut self, input: &str, is_heard: bool) {
        match &mut self.only_inputs {
            Some(only) => include(only, input, is_heard),
            None => include(&mut self.ignored_inputs, input, !is_heard),
        }
    }

    pub(crate) fn set_lamp_output(&mut self, output: &str, is_chosen: bool) {
        include(&mut self.lamp_outputs, output, is_chosen);
    }
}

fn include(names: &mut BTreeSet<String>, name: &str, is_included: bool) {
    if is_included {
        names.insert(name.to_owned());
    } else {
        names.remove(name);
    }
}

/// The sound device that plays, as it was really opened.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct SoundFormat {
    pub device: String,
    pub rate: u32,
    pub block: u32,
    /// Whether a server sets the rate and the block.
    pub is_fixed: bool,
}

/// A MIDI input or output that is plugged in.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct PortReport {
    pub name: String,
    /// What it is used for, or why it cannot be.
    pub state: Result<&'static str, String>,
}

/// What the program has found.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct DeviceReport {
    pub outputs: Vec<SoundDevice>,
    pub playing: Option<SoundFormat>,
    /// Why nothing can be heard.
    pub silence: Option<String>,
    pub midi_inputs: Vec<PortReport>,
    pub midi_outputs: Vec<PortReport>,
    /// Why the system's MIDI ports cannot be listed.
    pub midi_fault: Option<String>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Devices {
    pub choice: DeviceChoice,
    pub report: DeviceReport,
    /// Whether they are on show, and so worth searching for.
    pub is_watched: bool,
}

impl Session {
    fn lock_devices(&self) -> MutexGuard<'_, Option<Devices>> {
        self.devices.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// `None` in a host.
    pub(crate) fn devices(&self) -> Option<Devices> {
        self.lock_devices().clone()
    }

    /// From the first call on, the session has devices.
    pub(crate) fn change_devices(&self, change: impl FnOnce(&mut Devices)) {
        let mut guard = self.lock_devices();
        let before = guard.clone();
        change(guard.get_or_insert_default());
        if *guard != before {
            self.link.changes.note();
        }
    }

    pub(crate) fn watch_devices(&self, is_watched: bool) {
        if let Some(devices) = &mut *self.lock_devices() {
            devices.is_watched = is_watched;
        }
    }
}
