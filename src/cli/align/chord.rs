//! Key-ups as the engine plays them inside a chord, with its allowance of work.
//!
//! Each pipe that is judged stands in a division of its own, whose output holds nothing else.

use std::sync::Arc;

use super::trials::{GOLDEN, KEY_UPS};
use crate::cli::bench::add_stop_of_all;
use crate::engine::{Config, Engine, Event, Instrument, Settings, Splice, monitor};
use crate::organ::{Definition, Id, Manual, ManualId, Organ, Pipe, Sound, Windchest};

/// The pipes that one chord can judge: a division for each, and one for all the rest.
pub(super) const MOST_JUDGED: usize = Definition::MAX_MANUALS - 1;
const NOTE: u8 = 60;
/// The chord is held from this long to twice as long.
const HOLD_SECONDS: f64 = 1.0;

/// A pipe, with its level in its organ.
pub(super) type Member<'a> = (&'a Arc<Sound>, f32);

/// One pipe's key-up, with what was heard before and after it at the level of its recording.
pub(super) struct HeardKeyUp {
    pub splice: Splice,
    pub audio: [Vec<f32>; 2],
    pub key_up: usize,
}

/// Plays a chord's key-ups, and returns those of its first `judged` pipes. They have the same rate.
pub(super) fn play(
    chord: &[Member],
    judged: usize,
    rate: u32,
    settings: &Settings,
) -> Vec<Vec<HeardKeyUp>> {
    let settings = Settings { gain_db: 0.0, detune_cents: 0.0, ..*settings };
    let mut engine =
        Engine::new(Config { rate: rate as f32, outputs: judged + 1, seed: 0 }, &settings);
    let (tap, mut view) = monitor::pair();
    engine.attach(tap);
    let mut heard: Vec<Vec<HeardKeyUp>> = (0..judged).map(|_| Vec::new()).collect();
    for trial in 1..=KEY_UPS {
        let key_up =
            (HOLD_SECONDS * (1.0 + (trial as f64 * GOLDEN).fract()) * f64::from(rate)) as usize;
        let frames = key_up + (HOLD_SECONDS * f64::from(rate)) as usize;
        let mut outputs = vec![[vec![0.0; frames], vec![0.0; frames]]; judged + 1];
        // Copies of one pipe would tie for the allowance, and the judged ones come first.
        let mut random = fastrand::Rng::with_seed(trial as u64);
        let chord: Vec<_> =
            chord.iter().map(|&(it, gain)| (it, gain * (1.0 + 0.01 * random.f32()))).collect();
        let instrument =
            Instrument::new(Arc::new(organ(&chord, judged)), &[true].into_iter().collect());
        drop(engine.install(instrument));
        engine.reset();
        for (velocity, part) in [(127, 0..key_up), (0, key_up..frames)] {
            view.watch(velocity == 0);
            engine.handle(Event::Note { channel: 0, note: NOTE, velocity });
            let parts =
                outputs.iter_mut().map(|both| both.each_mut().map(|it| &mut it[part.clone()]));
            engine.process(&mut parts.collect::<Vec<_>>());
        }
        while let Some(reported) = view.next_key_up() {
            let pipe = reported.pipe.index();
            if let Some(heard) = heard.get_mut(pipe) {
                let mut audio = std::mem::take(&mut outputs[pipe]);
                for sample in audio.iter_mut().flatten() {
                    *sample /= chord[pipe].1;
                }
                heard.push(HeardKeyUp { splice: reported.splice, audio, key_up });
            }
        }
    }
    heard
}

/// One key that plays all the pipes.
fn organ(chord: &[Member], judged: usize) -> Organ {
    let mut organ = Organ::default();
    let definition = &mut organ.definition;
    definition.manuals = (0..=judged).map(|_| Manual::new("Manual", false, NOTE..=NOTE)).collect();
    let chest = definition.windchests.push(Windchest::default());
    for (index, &(sound, gain)) in chord.iter().enumerate() {
        let pipe = Pipe::new("Rank", NOTE.into(), chest, ManualId::new(index.min(judged)));
        definition.pipes.push(Pipe { gain, ..pipe });
        organ.sounds.push(Some(Arc::clone(sound)));
    }
    add_stop_of_all(definition);
    organ
}
