//! Where the stops, swell pedals and combinations of one organ stand.
//!
//! It is all atomics, so any thread reads and moves it, the audio thread too. A move that names
//! something the organ lacks is ignored.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32};

use atomic_float::AtomicF32;

use super::link::Changes;
use super::{Learned, Source};
use crate::engine::{ChannelMap, Voicing};
use crate::organ::{
    CombinationId, Control, ControlId, ControlKind, EnclosureId, ManualId, Organ, Table,
};

/// How many combinations the user can set.
pub const USER_COMBINATIONS: usize = 12;

/// Stands for a channel without an entry in the map.
const UNMAPPED: u32 = u32::MAX;

/// Something that changes the registration when it is pressed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Button {
    /// One of the user's combinations, counted from 0. It does nothing until it is set.
    User(usize),
    /// General cancel.
    Cancel,
    /// One of the set's own generals and divisionals.
    Piston(CombinationId),
}

struct UserCombination {
    is_set: AtomicBool,
    drawn: Table<ControlId, AtomicBool>,
}

/// An organ that is open, with everything that the user has done to it.
pub struct Console {
    organ: Arc<Organ>,
    source: Source,
    drawn: Table<ControlId, AtomicBool>,
    swell: Table<EnclosureId, AtomicF32>,
    voicings: Table<ControlId, [AtomicF32; 2]>,
    combinations: [UserCombination; USER_COMBINATIONS],
    channels: [AtomicU32; 16],
    learned: Learned,
    /// The controls that are not hidden, in order: one for each switch parameter.
    pub(super) shown: Vec<ControlId>,
    changes: Changes,
}

impl Console {
    pub(super) fn new(organ: Arc<Organ>, source: Source, changes: &Changes) -> Self {
        let definition = &organ.definition;
        let controls = &definition.controls;
        Self {
            drawn: definition.default_registration().map(|&on| AtomicBool::new(on)),
            swell: definition.enclosures.map(|_| AtomicF32::new(1.0)),
            voicings: controls.map(|_| Default::default()),
            combinations: std::array::from_fn(|_| UserCombination {
                is_set: AtomicBool::new(false),
                drawn: controls.map(|_| AtomicBool::new(false)),
            }),
            channels: [const { AtomicU32::new(UNMAPPED) }; 16],
            learned: Learned::new(definition, changes),
            shown: controls.ids().filter(|&id| !controls[id].hidden).collect(),
            changes: changes.clone(),
            source,
            organ,
        }
    }

    /// The organ.
    pub fn organ(&self) -> &Arc<Organ> {
        &self.organ
    }

    /// Where it was read from, and how.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// Its MIDI learn.
    pub fn learned(&self) -> &Learned {
        &self.learned
    }

    /// Whether a control is engaged.
    pub fn is_drawn(&self, id: ControlId) -> bool {
        self.drawn.get(id).is_some_and(|drawn| drawn.load(Relaxed))
    }

    /// Which controls are engaged. It allocates.
    pub fn registration(&self) -> Table<ControlId, bool> {
        self.drawn.map(|drawn| drawn.load(Relaxed))
    }

    /// Moves controls as one change.
    pub(super) fn draw(&self, states: impl IntoIterator<Item = (ControlId, bool)>) {
        for (id, on) in states {
            self.drawn.get(id).inspect(|drawn| drawn.store(on, Relaxed));
        }
        self.changes.note();
    }

    /// Where a swell pedal stands, from 0 (shut) to 1.
    pub fn swell(&self, id: EnclosureId) -> f32 {
        self.swell.get(id).map_or(1.0, |pedal| pedal.load(Relaxed))
    }

    pub(super) fn set_swell(&self, id: EnclosureId, opening: f32) {
        if let Some(pedal) = self.swell.get(id).filter(|_| opening.is_finite()) {
            pedal.store(opening.clamp(0.0, 1.0), Relaxed);
            self.changes.note();
        }
    }

    pub(super) fn press(&self, button: Button) {
        let definition = &self.organ.definition;
        let controls = definition.controls.entries();
        match button {
            Button::User(slot) if self.has_combination(slot) => self.draw(
                controls
                    .filter(|(_, control)| is_combined(control))
                    .map(|(id, _)| (id, self.in_combination(slot, id))),
            ),
            Button::User(_) => {}
            Button::Cancel => self.draw(definition.cancel()),
            Button::Piston(id) => self.draw(definition.piston(id)),
        }
    }

    /// Whether one of the user's combinations has been set.
    pub fn has_combination(&self, slot: usize) -> bool {
        self.combinations.get(slot).is_some_and(|combination| combination.is_set.load(Relaxed))
    }

    /// Whether one of the user's combinations is set, and is the registration now.
    pub fn is_at_combination(&self, slot: usize) -> bool {
        let mut controls = self.organ.definition.controls.entries();
        self.has_combination(slot)
            && controls.all(|(id, control)| {
                !is_combined(control) || self.in_combination(slot, id) == self.is_drawn(id)
            })
    }

    pub(super) fn in_combination(&self, slot: usize, id: ControlId) -> bool {
        self.combinations[slot].drawn[id].load(Relaxed)
    }

    /// Sets one of the user's combinations to the registration.
    pub fn store_combination(&self, slot: usize) {
        self.set_combination(slot, Some(&self.registration()));
    }

    /// Sets one of the user's combinations, or with `None` empties it.
    pub fn set_combination(&self, slot: usize, registration: Option<&Table<ControlId, bool>>) {
        let Some(combination) = self.combinations.get(slot) else { return };
        for (id, drawn) in combination.drawn.entries() {
            drawn.store(registration.and_then(|table| table.get(id)) == Some(&true), Relaxed);
        }
        combination.is_set.store(registration.is_some(), Relaxed);
        self.changes.note();
    }

    /// The user's adjustment of a stop.
    pub fn voicing(&self, id: ControlId) -> Voicing {
        self.voicings.get(id).map_or(Voicing::default(), |[gain_db, cents]| Voicing {
            gain_db: gain_db.load(Relaxed),
            cents: cents.load(Relaxed),
        })
    }

    /// Revoices a stop.
    pub fn set_voicing(&self, id: ControlId, voicing: Voicing) {
        let is_finite = (voicing.gain_db + voicing.cents).is_finite();
        if let Some([gain_db, cents]) = self.voicings.get(id).filter(|_| is_finite) {
            gain_db.store(voicing.gain_db, Relaxed);
            cents.store(voicing.cents, Relaxed);
            self.changes.note();
        }
    }

    /// Which manual each MIDI channel plays.
    pub fn channels(&self) -> ChannelMap {
        ChannelMap(self.channels.each_ref().map(|manual| {
            Some(ManualId(manual.load(Relaxed))).filter(|manual| manual.0 != UNMAPPED)
        }))
    }

    /// Gives a channel, counted from 0, to a manual; `None` gives it back to its usual one.
    pub fn set_channel(&self, channel: usize, manual: Option<ManualId>) {
        if let Some(entry) = self.channels.get(channel) {
            entry.store(manual.map_or(UNMAPPED, |manual| manual.0), Relaxed);
            self.changes.note();
        }
    }
}

/// Whether the user's combinations move a control. They leave the blower and the like alone.
fn is_combined(control: &Control) -> bool {
    !control.hidden && (control.kind != ControlKind::Switch || control.after_cancel.is_some())
}
