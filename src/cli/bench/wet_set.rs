//! A wet set for measuring: the pipes under the ten keys of [`Scene::FullOrgan`], in 24 bits with tails of 4 s.
//!
//! Its ranks sound alike, but each has audio of its own, which lies in chunks as that of a large set does.

use std::f64::consts::TAU;
use std::sync::Arc;

use rayon::prelude::*;

use super::choir::{Depth, add_stop_of_all, recording};
use super::disk::streamed_copy;
use super::timing::{FEET, FINGERS, Rig, Scene};
use crate::dsp::hertz_of;
use crate::dsp::resample::Kernel;
use crate::engine::{Event, Trim};
use crate::organ::{
    AttackChoice, Enclosure, EnclosureId, Id, Manual, Organ, Pipe, ReleaseChoice, Sound,
    StopAction, StopId, Windchest,
};
use crate::sample::stream::ChunkPool;
use crate::sample::{Attack, Loop, Markers, Pcm, Recording, Release};

pub(super) const MOST_RANKS: usize = 30;
const LOWEST: u8 = FEET[0];
const HELD_SECONDS: f64 = 0.6;
/// In this time a tail falls by 62 dB.
const TAIL_SECONDS: f64 = 4.0;
/// Its releases are those for notes up to this long.
const SHORT_NOTE_MS: u32 = 200;
const RATES: [u32; 2] = [48_000, 44_100];
const PERSPECTIVES: usize = 4;
/// A voiced set's pipes are retuned by up to this much.
const RETUNING_CENTS: f32 = 15.0;
const SWELL_SECONDS: f64 = 3.0;

/// How far the set is from its recordings.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Finish {
    AsRecorded,
    /// Each pipe is retuned, and every third voiced. It has two rates, and four perspectives on their own
    /// outputs. Half of it stands in a swell box that never rests.
    Voiced,
}

/// A wavering tone with wind noise, and the loop and the cue in it.
fn take(note: u8, rate: u32) -> (Arc<Pcm>, Loop, u32) {
    let (period, cue) = (f64::from(rate) / hertz_of(note.into()), HELD_SECONDS * f64::from(rate));
    let frames = ((HELD_SECONDS + TAIL_SECONDS) * f64::from(rate)) as usize;
    let (mut random, mut audio) = (fastrand::Rng::with_seed(note.into()), vec![0.0; 2 * frames]);
    let (mut turns, mut drift) = (0.0, 0.0);
    for frame in 0..frames {
        drift = 0.9998 * drift + 4e-5 * (random.f64() - 0.5);
        turns += (1.0 + drift) / period;
        let gone = (frame as f64 - cue).max(0.0) / (TAIL_SECONDS * f64::from(rate));
        let level = 0.25 * (-7.2 * gone).exp();
        for (channel, shift) in [0.0, 0.17].into_iter().enumerate() {
            let partial = |number: f64| (TAU * number * (turns + shift)).sin() / (number * number);
            let tone: f64 = [1.0, 2.0, 3.0, 4.0, 5.0].map(partial).iter().sum();
            audio[channel * frames + frame] = (level * (tone + 0.03 * (random.f64() - 0.5))) as f32;
        }
    }
    let start = (0.4 * cue) as u32;
    let round = Loop { start, end: start + (period * (0.5 * cue / period).floor()) as u32 };
    (Arc::new(recording(&audio, rate, Depth::TwentyFour).pcm), round, cue as u32)
}

fn organ(ranks: usize, finish: Finish) -> std::io::Result<Organ> {
    let (notes, is_voiced) = ([&FEET[..], &FINGERS].concat(), finish == Finish::Voiced);
    let rates = &RATES[..1 + usize::from(is_voiced)];
    let takes = |&rate: &u32| notes.par_iter().map(|&note| take(note, rate)).collect::<Vec<_>>();
    let (takes, pool) = (Vec::from_iter(rates.iter().map(takes)), Arc::<ChunkPool>::default());
    pool.set_budget(u64::MAX);
    let sound = |pipe: usize| {
        let kind = pipe / notes.len() / (2 * PERSPECTIVES) % rates.len();
        let (audio, round, cue) = &takes[kind][pipe % notes.len()];
        let pcm = streamed_copy(Arc::clone(audio), &pool, || Ok(()))?;
        drop(pcm.hold());
        let end = pcm.frames() as u32;
        let recording = Arc::new(Recording::new(pcm, rates[kind], Markers::default()));
        let attack = AttackChoice::always(Attack::new(Arc::clone(&recording), 0, vec![*round], 0));
        let release = ReleaseChoice::always(Release { recording, start: *cue, end });
        let release = ReleaseChoice { max_hold_ms: Some(SHORT_NOTE_MS), ..release };
        Ok(Some(Arc::new(Sound::new(String::new(), vec![attack], vec![release]))))
    };
    let sounds = (0..ranks * notes.len()).into_par_iter().map(sound);
    let sounds = sounds.collect::<std::io::Result<Vec<_>>>()?;

    let mut organ = Organ { sounds: sounds.into_iter().collect(), ..Organ::default() };
    let definition = &mut organ.definition;
    let manual = definition.manuals.push(Manual::new("Manual", false, LOWEST..=96));
    let swell =
        definition.enclosures.push(Enclosure { name: "Swell".to_owned(), closed_gain: 0.2 });
    let chests = [Vec::new(), vec![swell]].map(|enclosures| {
        definition.windchests.push(Windchest { enclosures, tremulants: Vec::new() })
    });
    let (mut keys, mut random) = (vec![Vec::new(); 61], fastrand::Rng::with_seed(0));
    for rank in 0..ranks {
        for &note in &notes {
            let chest = chests[usize::from(is_voiced) * (rank / PERSPECTIVES % 2)];
            let tuning_cents = f32::from(is_voiced) * RETUNING_CENTS * (2.0 * random.f32() - 1.0);
            let pipe = Pipe { tuning_cents, ..Pipe::new("Rank", note.into(), chest, manual) };
            keys[usize::from(note - LOWEST)].push(definition.pipes.push(pipe));
        }
    }
    // An organ's limit on voices goes by its pipes, so it has those of the other keys too.
    for _ in 0..ranks * (keys.len() - notes.len()) {
        definition.pipes.push(Pipe::new("Rank", 0, chests[0], manual));
        organ.sounds.push(None);
    }
    add_stop_of_all(definition);
    definition.stops[StopId(0)].action = StopAction::Keys(keys);
    Ok(organ)
}

/// Full organ on such a set, with events for so many seconds.
pub(super) fn rig(
    ranks: usize,
    finish: Finish,
    kernel: Kernel,
    rate: u32,
    block: usize,
    seconds: f64,
) -> std::io::Result<Rig> {
    let organ = Arc::new(organ(ranks, finish)?);
    if finish == Finish::AsRecorded {
        return Ok(Rig::new(organ, Scene::FullOrgan, kernel, rate, block));
    }
    let pipes = organ.definition.pipes.ids();
    let perspective = |pipe: usize| pipe / (FEET.len() + FINGERS.len()) % PERSPECTIVES;
    let outputs = organ.definition.pipes.ids().map(|id| perspective(id.index())).collect();
    let mut rig = Rig::with_outputs(organ, Scene::FullOrgan, kernel, rate, block, Some(&outputs));
    for pipe in pipes.step_by(3) {
        let amount = (pipe.index() % 7) as f32 - 3.5;
        rig.engine.trim(pipe, Trim([amount / 2.0, 0.0, amount, 10.0 * amount, 0.0]));
    }
    let swell = |step: u64| {
        let opening = 0.5 + 0.5 * (TAU * step as f64 / 100.0 / SWELL_SECONDS).sin();
        (step * u64::from(rate) / 100, Event::Swell(EnclosureId(0), opening as f32))
    };
    rig.score = (0..(100.0 * seconds) as u64).map(swell).collect();
    Ok(rig)
}
