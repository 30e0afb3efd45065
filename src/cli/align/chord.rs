//! Key-ups as the engine plays them inside a chord, with its allowance of work.
//!
//! Each pipe that is judged stands in a division of its own, whose output holds nothing else.

use std::sync::Arc;

use super::trials::{GOLDEN, KEY_UPS};
use crate::cli::bench::add_stop_of_all;
use crate::dsp::gain_of;
use crate::dsp::resample::{Kernel, Mixer};
use crate::engine::{
    Config, Engine, Event, Instrument, InstrumentDetails, Settings, Splice, WindMode, monitor,
};
use crate::organ::{
    Definition, Id, Manual, ManualId, Organ, Pipe, PipeId, Sound, StatedWind, StopAction, StopId,
    Table, WindSystem, Windchest,
};
use crate::sample::{Course, Pcm, Reader, Samples, Scratch};

/// The pipes that one chord can judge: a division for each, and one for all the rest.
pub(super) const MOST_JUDGED: usize = Definition::MAX_MANUALS - 1;
const NOTE: u8 = 60;
/// The key of a pipe that is not heard, and draws as much wind as a full chord. It goes down up to this long
/// before the key-up.
const BASS_NOTE: u8 = NOTE + 1;
const SHAKING_SECONDS: f64 = 0.2;
/// Every pipe answers 1% of pressure as a principal does.
const WIND_CENTS: f32 = 0.5;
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

impl HeardKeyUp {
    /// Takes out the pitch that the release has kept of the wind, and the level that goes with that, since it
    /// is judged against its recordings. All else that the wind has done stays in.
    fn without_wind(mut self, pitch_ratio: f64) -> Self {
        if pitch_ratio == 1.0 {
            return self;
        }
        let percent = 1200.0 * pitch_ratio.log2() as f32 / WIND_CENTS;
        let (pcm, step) =
            (Pcm::new(Samples::Float(self.audio.concat()), true), pitch_ratio.recip());
        let key_up = (self.key_up as f64 * pitch_ratio) as usize;
        let (course, start) =
            (Course::Once { end: pcm.frames() as u32 }, self.key_up as f64 - key_up as f64 * step);
        Reader::new(course, start, step, 1.0, 0.5).read(
            &pcm,
            gain_of(-WindSystem::LEVEL_DB * percent),
            self.audio.each_mut().map(Vec::as_mut_slice),
            &mut Mixer::new(Kernel::fastest()),
            &mut Scratch::default(),
        );
        Self { key_up, ..self }
    }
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
        drop(engine.install(instrument(&chord, judged, settings.wind != WindMode::Off)));
        engine.reset();
        let shaking = SHAKING_SECONDS * trial as f64 / KEY_UPS as f64;
        let bass = key_up - (shaking * f64::from(rate)) as usize;
        for (note, velocity, part) in
            [(NOTE, 127, 0..bass), (BASS_NOTE, 127, bass..key_up), (NOTE, 0, key_up..frames)]
        {
            view.watch(velocity == 0);
            engine.handle(Event::Note { channel: 0, note, velocity });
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
                let played = HeardKeyUp { splice: reported.splice, audio, key_up };
                heard.push(played.without_wind(reported.pitch_ratio));
            }
        }
    }
    heard
}

/// One key plays all the pipes. With wind, they all draw on that of the bass.
fn instrument(chord: &[Member], judged: usize, has_wind: bool) -> Box<Instrument> {
    let (mut organ, mut stated) = (organ(chord, judged), Table::default());
    if let Some(&(sound, _)) = chord.first().filter(|_| has_wind) {
        let (definition, stop) = (&mut organ.definition, StopId(0));
        let (judged_pipes, last) = (definition.pipes.ids().collect(), ManualId::new(judged));
        let first = definition.pipes[PipeId(0)].clone();
        let bass = definition.pipes.push(Pipe { gain: 0.0, division: last, ..first });
        organ.sounds.push(Some(Arc::clone(sound)));
        definition.manuals[ManualId(0)] = Manual::new("Manual", false, NOTE..=BASS_NOTE);
        definition.stops[stop].action = StopAction::Keys(vec![judged_pipes, vec![bass]]);
        let wind = |pipe| StatedWind {
            pipe,
            chest: Some(0),
            flow: Some(if pipe == bass { 2.0 * chord.len() as f64 } else { 1.0 }),
            cents: Some(WIND_CENTS),
            treble_db: None,
            depths: [1.0; 3],
        };
        stated = definition.pipes.ids().map(wind).collect();
    }
    let drawn = [true].into_iter().collect();
    let details = InstrumentDetails { wind: Some(&stated), ..InstrumentDetails::default() };
    Instrument::with_details(Arc::new(organ), &drawn, Kernel::fastest(), details)
}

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
