//! The pitch that an organ stands at, from the sound of its pipes.

use crate::dsp::{hertz_of, note_of};
use crate::organ::{Organ, PipeId};

/// The pipes that are heard for it lie between these notes. Higher ones may have been measured over
/// several periods.
const NOTES: std::ops::Range<f64> = 30.0..84.0;

/// The frequency of an organ's a′ with the `pitch` parameter at 440 Hz.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Pitch {
    /// In its original temperament.
    pub original_hz: f32,
    /// In any other, which brings each pipe to its key where the set says how.
    pub retuned_hz: f32,
}

impl Pitch {
    /// For an organ with no pipe to tell by.
    pub(crate) const STANDARD: Self = Self { original_hz: 440.0, retuned_hz: 440.0 };

    pub(crate) fn hertz(self, is_retuned: bool) -> f32 {
        if is_retuned { self.retuned_hz } else { self.original_hz }
    }
}

impl Organ {
    /// The median over the pipes of its A keys, in any octave, or of all keys if it has no A.
    /// Mutations and celestes are outvoted.
    pub(crate) fn pitch(&self) -> Option<Pitch> {
        let organ = &self.definition;
        let mut offsets = Vec::new();
        for stop in organ.stops.iter().filter(|stop| !stop.is_noise) {
            let manual = &organ.manuals[stop.manual];
            for key in 0..manual.keys {
                let note = manual.first_note + key as i32;
                let each = stop.pipes_of(key).iter().filter_map(|&pipe| self.offsets(pipe, note));
                offsets.extend(each.map(|offsets| (note.rem_euclid(12) == 9, offsets)));
            }
        }
        if offsets.iter().any(|&(is_a, _)| is_a) {
            offsets.retain(|&(is_a, _)| is_a);
        }
        let [original_hz, retuned_hz] = [0, 1].map(|tuning| {
            offsets.sort_by(|a, b| a.1[tuning].total_cmp(&b.1[tuning]));
            offsets.get(offsets.len() / 2).map(|(_, it)| hertz_of(69.0 + it[tuning]) as f32)
        });
        Some(Pitch { original_hz: original_hz?, retuned_hz: retuned_hz? })
    }

    /// The semitones by which a pipe misses the nearest octave of a note: as recorded, and retuned.
    fn offsets(&self, id: PipeId, note: i32) -> Option<[f64; 2]> {
        let (pipe, sound) = (&self.definition.pipes[id], self.sounds.get(id)?.as_ref()?);
        let attack = &sound.attacks().first()?.attack;
        let stated = pipe.recorded_note.map(f64::from).or(sound.file_note()).map(|stated| {
            pipe.recorded_cents.map_or(stated, |cents| stated.floor() + f64::from(cents) / 100.0)
        });
        let heard =
            attack.period().map(|period| note_of(f64::from(attack.recording.rate) / period));
        let recorded = heard.or(stated).filter(|recorded| NOTES.contains(recorded))?;
        let is_octave = (pipe.harmonic / 8.0).log2().fract() == 0.0;
        is_octave.then(|| {
            [None, Some(&[0.0; 12])].map(|temperament| {
                let sounding = recorded + pipe.cents(sound.file_note(), temperament) / 100.0;
                (sounding - f64::from(note) + 6.0).rem_euclid(12.0) - 6.0
            })
        })
    }
}
