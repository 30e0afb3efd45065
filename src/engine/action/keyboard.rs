//! Which keys are down, on each MIDI channel and on the console itself.
//!
//! Keys are kept as they arrive and mapped to manuals on every change, so a note cannot hang when
//! the organ, the channel map or the transposition changes under it.

use crate::engine::{CHANNELS, Settings, each_note};
use crate::organ::{Definition, Id, Manual, ManualId, Table};

/// The velocity of each logical key of a manual; 0 is up.
pub type Velocities = [u8; Manual::MAX_KEYS];
pub(super) const ALL_UP: Velocities = [0; Manual::MAX_KEYS];

/// A key that is down.
#[derive(Clone, Copy)]
pub(in crate::engine) struct KeyPress {
    pub manual: ManualId,
    /// The logical key.
    pub key: usize,
    pub velocity: u8,
}

/// Where a note comes from.
#[derive(Clone, Copy)]
pub(in crate::engine) enum NoteOrigin {
    Channel(usize),
    Console(ManualId),
}

impl NoteOrigin {
    /// The key that a note presses, if the organ has it.
    pub(in crate::engine) fn press(
        self,
        note: u8,
        velocity: u8,
        manuals: &Table<ManualId, Manual>,
        settings: &Settings,
    ) -> Option<KeyPress> {
        let (id, key) = match self {
            Self::Channel(channel) => {
                let id = settings.channels.routed(channel, manuals.len());
                (id, manuals.get(id)?.key_for(settings.transpose.saturating_add(note.into()))?)
            }
            Self::Console(id) => (id, manuals.get(id)?.logical_key(note.into())?),
        };
        Some(KeyPress { manual: id, key, velocity: velocity.min(127) })
    }
}

/// The keys of one source, a bit for each note.
#[derive(Clone, Copy)]
struct HeldKeys {
    down: u128,
    /// Let go, but held by the sustain pedal.
    sustained: u128,
    pedal: bool,
    velocities: [u8; 128],
}

impl HeldKeys {
    const UP: Self = Self { down: 0, sustained: 0, pedal: false, velocities: [0; 128] };

    fn press(&mut self, note: u8, velocity: u8) {
        let Some(stored) = self.velocities.get_mut(usize::from(note)) else { return };
        if velocity == 0 {
            return self.lift(1 << note);
        }
        *stored = velocity.min(127);
        self.down |= 1 << note;
    }

    fn lift(&mut self, notes: u128) {
        if self.pedal {
            self.sustained |= self.down & notes;
        }
        self.down &= !notes;
    }
}

pub(in crate::engine) struct Keyboard {
    channels: [HeldKeys; CHANNELS],
    manuals: [HeldKeys; Definition::MAX_MANUALS],
}

impl Keyboard {
    pub(in crate::engine) const UP: Self = Self {
        channels: [HeldKeys::UP; CHANNELS],
        manuals: [HeldKeys::UP; Definition::MAX_MANUALS],
    };

    pub(in crate::engine) fn note(&mut self, channel: usize, note: u8, velocity: u8) {
        self.channels[channel].press(note, velocity);
    }

    pub(in crate::engine) fn key(&mut self, manual: ManualId, note: u8, velocity: u8) {
        if let Some(keys) = self.manuals.get_mut(manual.index()) {
            keys.press(note, velocity);
        }
    }

    pub(in crate::engine) fn sustain(&mut self, channel: usize, pedal: bool) {
        let keys = &mut self.channels[channel];
        keys.pedal = pedal;
        if !pedal {
            keys.sustained = 0;
        }
    }

    /// Lets go of some notes, a bit each; the sustain pedal goes on holding them.
    pub(in crate::engine) fn lift(&mut self, channel: usize, notes: u128) {
        self.channels[channel].lift(notes);
    }

    /// Lets go of some notes, a bit each, whatever the sustain pedal does.
    pub(in crate::engine) fn drop_notes(&mut self, channel: usize, notes: u128) {
        self.channels[channel].down &= !notes;
        self.channels[channel].sustained &= !notes;
    }

    pub(in crate::engine) fn is_idle(&self) -> bool {
        self.channels.iter().chain(&self.manuals).all(|keys| keys.down | keys.sustained == 0)
    }

    /// Everything that is held, by a finger or by the sustain pedal.
    pub(in crate::engine) fn held(
        &self,
        manuals: &Table<ManualId, Manual>,
        settings: &Settings,
    ) -> impl Iterator<Item = KeyPress> {
        self.presses(manuals, settings, |keys| keys.down | keys.sustained)
    }

    /// What is held without the sustain pedal.
    pub(in crate::engine) fn fingered(
        &self,
        manuals: &Table<ManualId, Manual>,
        settings: &Settings,
    ) -> impl Iterator<Item = KeyPress> {
        self.presses(manuals, settings, |keys| keys.down)
    }

    fn presses(
        &self,
        manuals: &Table<ManualId, Manual>,
        settings: &Settings,
        chosen: fn(&HeldKeys) -> u128,
    ) -> impl Iterator<Item = KeyPress> {
        let channels = (0..).map(NoteOrigin::Channel).zip(&self.channels);
        let console = manuals.ids().map(NoteOrigin::Console).zip(&self.manuals);
        channels.chain(console).flat_map(move |(origin, keys)| {
            each_note(chosen(keys)).filter_map(move |note| {
                origin.press(note as u8, keys.velocities[note], manuals, settings)
            })
        })
    }
}
