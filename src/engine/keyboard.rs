//! Which keys are down, on each MIDI channel and on the console itself.
//!
//! Keys are kept as they arrive and mapped to manuals on every change, so a note cannot hang when
//! the organ, the channel map or the transposition changes under it.

use super::Settings;
use crate::organ::{Definition, Id, Manual, ManualId, Table};

/// The keys of one source, a bit for each note.
#[derive(Clone, Copy)]
struct Keys {
    down: u128,
    /// Let go, but held by the sustain pedal.
    sustained: u128,
    pedal: bool,
    velocities: [u8; 128],
}

impl Keys {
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

    fn held(&self) -> impl Iterator<Item = (i32, u8)> {
        let mut notes = self.down | self.sustained;
        std::iter::from_fn(move || {
            let note = notes.trailing_zeros();
            notes &= notes.wrapping_sub(1);
            Some((note as i32, *self.velocities.get(note as usize)?))
        })
    }
}

pub(super) struct Keyboard {
    channels: [Keys; 16],
    manuals: [Keys; Definition::MAX_MANUALS],
}

impl Keyboard {
    pub(super) const UP: Self =
        Self { channels: [Keys::UP; 16], manuals: [Keys::UP; Definition::MAX_MANUALS] };

    pub(super) fn note(&mut self, channel: usize, note: u8, velocity: u8) {
        self.channels[channel].press(note, velocity);
    }

    pub(super) fn key(&mut self, manual: ManualId, note: u8, velocity: u8) {
        if let Some(keys) = self.manuals.get_mut(manual.index()) {
            keys.press(note, velocity);
        }
    }

    pub(super) fn sustain(&mut self, channel: usize, pedal: bool) {
        let keys = &mut self.channels[channel];
        keys.pedal = pedal;
        if !pedal {
            keys.sustained = 0;
        }
    }

    /// Lets go of a channel's keys; the sustain pedal goes on holding them.
    pub(super) fn lift_all(&mut self, channel: usize) {
        self.channels[channel].lift(u128::MAX);
    }

    /// Lets go of some notes, a bit each, whatever the sustain pedal does.
    pub(super) fn drop_notes(&mut self, channel: usize, notes: u128) {
        self.channels[channel].down &= !notes;
        self.channels[channel].sustained &= !notes;
    }

    pub(super) fn is_idle(&self) -> bool {
        self.channels.iter().chain(&self.manuals).all(|keys| keys.down | keys.sustained == 0)
    }

    /// Calls `press` with the manual, logical key and velocity of everything that is held.
    pub(super) fn each_key(
        &self,
        manuals: &Table<ManualId, Manual>,
        settings: &Settings,
        mut press: impl FnMut(ManualId, usize, u8),
    ) {
        for (channel, keys) in self.channels.iter().enumerate() {
            let id = settings.channels.manual(channel, manuals.len());
            for (note, velocity) in keys.held() {
                if let Some(key) = manuals
                    .get(id)
                    .and_then(|manual| manual.key_for(note.saturating_add(settings.transpose)))
                {
                    press(id, key, velocity);
                }
            }
        }
        for ((id, manual), keys) in manuals.entries().zip(&self.manuals) {
            for (note, velocity) in keys.held() {
                if let Some(key) = manual.logical_key(note) {
                    press(id, key, velocity);
                }
            }
        }
    }
}
