//! The MIDI devices that are plugged in, and the port that each has.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::control::binding::fingerprint;

pub(super) const PORTS: usize = 32;

/// The way by which one device's messages come and go.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct MidiPort(u8);

impl MidiPort {
    /// That of a host or a file, in which all devices are merged.
    pub const HOST: Self = Self(0);

    #[cfg(feature = "standalone")]
    pub(crate) const COUNT: usize = PORTS;

    #[cfg(feature = "standalone")]
    pub(crate) fn all() -> [Self; PORTS] {
        std::array::from_fn(|index| Self(index as u8))
    }

    pub(crate) fn index(self) -> usize {
        self.0.into()
    }
}

#[derive(Default)]
pub(crate) struct MidiDevices {
    /// The last device on each port.
    names: Mutex<[Option<String>; PORTS]>,
    /// The fingerprints of those that are still there, or 0.
    present: [AtomicU64; PORTS],
}

impl MidiDevices {
    fn names(&self) -> MutexGuard<'_, [Option<String>; PORTS]> {
        self.names.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Gives a device its old port or a free one, if any is left.
    pub(super) fn plug(&self, name: &str) -> Option<MidiPort> {
        let mut names = self.names();
        let index = (names.iter().position(|it| it.as_deref() == Some(name)))
            .or_else(|| (1..PORTS).find(|&index| names[index].is_none()))
            .or_else(|| (1..PORTS).find(|&index| self.present[index].load(Relaxed) == 0))?;
        names[index] = Some(name.to_owned());
        self.present[index].store(fingerprint(name), Relaxed);
        Some(MidiPort(index as u8))
    }

    pub(super) fn unplug(&self, port: MidiPort) {
        self.present[port.index()].store(0, Relaxed);
    }

    /// `None` for the host's.
    pub(crate) fn name(&self, port: MidiPort) -> Option<String> {
        self.names()[port.index()].clone()
    }

    /// The names of those that are there.
    pub(crate) fn plugged_in(&self) -> Vec<String> {
        let names = self.names().clone().into_iter().zip(&self.present);
        names.filter_map(|(name, it)| name.filter(|_| it.load(Relaxed) != 0)).collect()
    }

    /// Like the next, it is safe on the audio thread.
    pub(super) fn fingerprint(&self, port: MidiPort) -> u64 {
        self.present[port.index()].load(Relaxed)
    }

    pub(super) fn port_of(&self, device: u64) -> Option<MidiPort> {
        self.present.iter().position(|it| it.load(Relaxed) == device).map(|it| MidiPort(it as u8))
    }
}
