//! The engine as its drivers see it.
#![allow(unused_variables)]

use std::sync::Arc;

use super::{Event, Settings};
use crate::organ::{ControlId, EnclosureId, Organ, Table};

/// What an [`Engine`] is built for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Config {
    /// Frames per second.
    pub rate: f32,
    /// The number of stereo outputs. With one, everything sounds from it. With more, each division
    /// has its own, in the order of the manuals, and those left over share the last.
    pub outputs: usize,
    /// Starts the random choices of detuning, loops and recordings.
    pub seed: u64,
}

/// An organ with all the state that playing it needs. It is built and dropped off the audio
/// thread, and serves at any rate.
pub struct Instrument {
    organ: Arc<Organ>,
    registration: Table<ControlId, bool>,
    swell: Table<EnclosureId, f32>,
}

impl Instrument {
    /// Prepares an organ with these controls engaged and its swell boxes open.
    pub fn new(organ: Arc<Organ>, registration: &Table<ControlId, bool>) -> Box<Self> {
        let swell = organ.definition.enclosures.map(|_| 1.0);
        Box::new(Self { organ, registration: registration.clone(), swell })
    }

    /// The organ.
    pub fn organ(&self) -> &Arc<Organ> {
        &self.organ
    }

    /// Which controls are engaged.
    pub fn registration(&self) -> &Table<ControlId, bool> {
        &self.registration
    }

    /// Where each swell pedal stands, from 0 (shut) to 1.
    pub fn swell(&self) -> &Table<EnclosureId, f32> {
        &self.swell
    }
}

/// Turns events into sound.
pub struct Engine {
    current: Option<Box<Instrument>>,
}

impl Engine {
    /// An engine that is silent until it is given an instrument.
    pub fn new(config: Config, settings: &Settings) -> Self {
        Self { current: None }
    }

    /// Starts to play an instrument, with the keys that are held. The one before it fades out and
    /// then comes back from [`take_retired`](Self::take_retired). If a still earlier one has not been
    /// taken yet, it is returned here.
    #[must_use = "an instrument must be dropped off the audio thread"]
    pub fn install(&mut self, instrument: Box<Instrument>) -> Option<Box<Instrument>> {
        self.current.replace(instrument)
    }

    /// The instrument that was replaced, once it has faded out.
    #[must_use = "an instrument must be dropped off the audio thread"]
    pub fn take_retired(&mut self) -> Option<Box<Instrument>> {
        None
    }

    /// The instrument that is playing.
    pub fn instrument(&self) -> Option<&Instrument> {
        self.current.as_deref()
    }

    /// Gives up the instrument, with its registration, for an engine at another rate.
    pub fn into_instrument(self) -> Option<Box<Instrument>> {
        self.current
    }

    /// Changes the settings. It is cheap when they are the same.
    pub fn set(&mut self, settings: &Settings) {}

    /// Applies an event before the next frame. To place it inside a block, process the block in
    /// two parts.
    pub fn handle(&mut self, event: Event) {}

    /// Overwrites the left and right channel of each output, which all have one length.
    pub fn process(&mut self, outputs: &mut [[&mut [f32]; 2]]) {}

    /// Silences everything at once, lets go of all keys, and starts time and the random choices
    /// anew. Registration, swell and settings stay, and the settings apply without a glide.
    pub fn reset(&mut self) {}

    /// How many recordings are sounding.
    pub fn voices(&self) -> usize {
        0
    }

    /// Frames from an event to its sound.
    pub fn latency(&self) -> usize {
        0
    }

    /// The most frames that sound goes on after the last key is up, endless noises aside.
    pub fn tail(&self) -> usize {
        0
    }
}
