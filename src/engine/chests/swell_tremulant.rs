//! Swell boxes and tremulants, and what they add up to on each windchest.
//!
//! They move once a span. Gains are then interpolated through it, so nothing steps.

use super::tremulant::{Oscillator, TremulantVoicing};
use crate::engine::SPAN;
use crate::organ::{Definition, EnclosureId, SwitchId, Table, TremulantId, WindchestId};

/// The time constant of each of the two smoothing stages between a pedal and its shutters.
const SHUTTER_SECONDS: f32 = 0.012;
/// What shut boxes leave of the treble, beyond their loss of level: -12 dB.
pub(in crate::engine) const CLOSED_TREBLE: f32 = 0.25;
/// Pitch follows wind pressure as level does: a tremulant of depth 0.15 swings it by 9 cents.
const PITCH_PER_DEPTH: f32 = 0.035;

/// How a windchest sounds at one moment.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::engine) struct ChestGains {
    /// The gain of its swell boxes.
    pub boxes: f32,
    /// Their further gain on the treble.
    pub treble: f32,
    /// The gain of its tremulants.
    pub shake: f32,
    /// Their factor on the pitch.
    pub pitch: f32,
}

impl ChestGains {
    pub(in crate::engine) const OPEN: Self =
        Self { boxes: 1.0, treble: 1.0, shake: 1.0, pitch: 1.0 };
}

pub(in crate::engine) struct Windchests {
    /// From 0, shut, to 1.
    pub(in crate::engine) pedals: Table<EnclosureId, f32>,
    shutters: Table<EnclosureId, [f32; 2]>,
    /// The treble that each loses when it is shut. A fader loses none.
    treble_losses: Table<EnclosureId, f32>,
    oscillators: Table<TremulantId, Oscillator>,
    /// At the start and the end of this span.
    gains: Table<WindchestId, [ChestGains; 2]>,
}

impl Windchests {
    pub(in crate::engine) fn new(organ: &Definition) -> Self {
        // A box that takes little of the level takes little of the treble.
        let treble_loss = |id| match organ.is_fader(id) {
            true => 0.0,
            false => (2.0 * (1.0 - organ.enclosures[id].closed_gain)).min(1.0),
        };
        Self {
            treble_losses: organ.enclosures.ids().map(treble_loss).collect(),
            pedals: organ.enclosures.map(|_| 1.0),
            shutters: organ.enclosures.map(|_| [1.0; 2]),
            oscillators: organ.tremulants.map(|_| Oscillator::new(TremulantVoicing::default(), 0)),
            gains: organ.windchests.map(|_| [ChestGains::OPEN; 2]),
        }
    }

    /// At the start and the end of this span.
    pub(in crate::engine) fn gains(&self, id: WindchestId) -> &[ChestGains; 2] {
        &self.gains[id]
    }

    /// Puts the shutters where the pedals are, and the tremulants at rest.
    pub(in crate::engine) fn reset(&mut self, organ: &Definition) {
        for (stages, &pedal) in self.shutters.iter_mut().zip(self.pedals.iter()) {
            *stages = [pedal; 2];
        }
        for (oscillator, seed) in self.oscillators.iter_mut().zip(0..) {
            *oscillator = Oscillator::new(oscillator.voicing, seed);
        }
        self.shade(organ);
        self.shade(organ);
    }

    pub(in crate::engine) fn voice_tremulant(
        &mut self,
        id: TremulantId,
        voicing: TremulantVoicing,
    ) {
        if let Some(oscillator) = self.oscillators.get_mut(id) {
            oscillator.voicing = voicing;
        }
    }

    /// Moves on by a span.
    pub(in crate::engine) fn advance(
        &mut self,
        organ: &Definition,
        switches: &Table<SwitchId, bool>,
        rate: f32,
    ) {
        let seconds = SPAN as f32 / rate;
        let approach = 1.0 - (-seconds / SHUTTER_SECONDS).exp();
        for (stages, &pedal) in self.shutters.iter_mut().zip(self.pedals.iter()) {
            stages[0] += approach * (pedal - stages[0]);
            stages[1] += approach * (stages[0] - stages[1]);
            if stages.iter().all(|stage| (stage - pedal).abs() < 1e-5) {
                *stages = [pedal; 2];
            }
        }
        for (oscillator, tremulant) in self.oscillators.iter_mut().zip(organ.tremulants.iter()) {
            oscillator.advance(tremulant.kind, switches[tremulant.switch], seconds);
        }
        self.shade(organ);
    }

    fn shade(&mut self, organ: &Definition) {
        for (ends, chest) in self.gains.iter_mut().zip(organ.windchests.iter()) {
            let mut next = ChestGains::OPEN;
            for &id in &chest.enclosures {
                let loss = 1.0 - organ.enclosures[id].closed_gain;
                let closed = 1.0 - self.shutters[id][1];
                next.boxes *= 1.0 - loss * closed;
                next.treble *= 1.0 - (1.0 - CLOSED_TREBLE) * closed * self.treble_losses[id];
            }
            next.treble = next.treble.max(CLOSED_TREBLE);
            for &id in &chest.tremulants {
                next.shake *= 1.0 + self.oscillators[id].swing;
                next.pitch *= 1.0 + PITCH_PER_DEPTH * self.oscillators[id].swing.clamp(-0.4, 0.4);
            }
            *ends = [ends[1], next];
        }
    }
}
