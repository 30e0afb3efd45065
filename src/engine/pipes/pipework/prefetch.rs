//! Sends for all that some valves will need, before the first of them moves.
//!
//! A key-up on a large set misses the processor's cache some twenty times, and each miss waits for the one
//! before it. Taken step by step for all the pipes of a key, those misses overlap. Nothing here affects the sound.

use std::hint::black_box;

use super::Pipework;
use crate::dsp::prefetch;
use crate::engine::SPAN;
use crate::engine::action::linkage::Valve;
use crate::engine::pipes::choice;
use crate::engine::pipes::pipe_note::PlayContext;
use crate::organ::{PipeId, Sound};
use crate::sample::Place;

/// What so many pipes need stays in the nearest caches.
pub(in crate::engine) const PREFETCHED_VALVES: usize = 32;

/// What a valve is likely to do.
#[derive(Clone, Copy)]
struct Move<'a> {
    sound: &'a Sound,
    attack: usize,
    /// If it closes.
    release: Option<(usize, Place)>,
}

impl Pipework {
    /// For up to [`PREFETCHED_VALVES`].
    pub(in crate::engine) fn prefetch(&self, valves: &[(PipeId, Valve)], now: &PlayContext) {
        let sound_of = |id| now.organ.sounds.get(id)?.as_deref();
        for &(id, _) in valves {
            prefetch::value(&self.pipes[id]);
            prefetch::value(&now.organ.definition.pipes[id]);
            if let Some(sound) = sound_of(id) {
                prefetch::value(sound);
            }
            if let Some(voice) = self.voices.held_as_it_stands(id) {
                prefetch::value(voice);
            }
        }
        for sound in valves.iter().filter_map(|&(id, _)| sound_of(id)) {
            prefetch::values(sound.attacks());
            prefetch::values(sound.releases());
        }
        let mut moves = [None; PREFETCHED_VALVES];
        for (likely, &(id, valve)) in moves.iter_mut().zip(valves) {
            *likely = sound_of(id).and_then(|sound| self.likely_move(id, valve, sound, now));
        }
        for Move { sound, attack, release } in moves.into_iter().flatten() {
            let (attack, first) = (&sound.attacks()[attack].attack, attack);
            let Some((release, place)) = release else {
                black_box(attack.recording.decay.level_from(attack.start));
                continue;
            };
            let alignment = sound.alignment(first, release);
            let release = &sound.releases()[release].release;
            alignment.prefetch();
            black_box(attack.level_at(place.position, place.lapped));
            black_box(
                [release.start, release.end].map(|it| release.recording.decay.level_from(it)),
            );
        }
        for Move { sound, attack, release } in moves.into_iter().flatten() {
            let (recording, start) = match release {
                Some((release, _)) => {
                    let release = &sound.releases()[release].release;
                    (&release.recording, release.start)
                }
                None => (
                    &sound.attacks()[attack].attack.recording,
                    sound.attacks()[attack].attack.start,
                ),
            };
            recording.pcm.prefetch(start.into()..i64::from(start) + SPAN as i64);
        }
        for voice in valves.iter().filter_map(|&(id, _)| self.voices.held_as_it_stands(id)) {
            voice.prefetch(SPAN);
        }
    }

    /// It also sends for the recordings and the table.
    fn likely_move<'a>(
        &self,
        id: PipeId,
        valve: Valve,
        sound: &'a Sound,
        now: &PlayContext,
    ) -> Option<Move<'a>> {
        let note = self.pipes[id].note.filter(|_| valve == Valve::Closes);
        let attack = note.map_or(0, |note| note.attack);
        prefetch::value(&*sound.attacks().get(attack)?.attack.recording);
        let Some(note) = note else { return Some(Move { sound, attack, release: None }) };
        let held_ms = 1000.0 * now.seconds_since(note.started);
        let release = choice::release(sound, attack, held_ms, &mut fastrand::Rng::with_seed(0))?;
        prefetch::value(sound.alignment(attack, release));
        prefetch::value(&*sound.releases()[release].release.recording);
        Some(Move {
            sound,
            attack,
            release: Some((release, self.voices.held_as_it_stands(id)?.place()?)),
        })
    }
}
