//! What events, threads, bit depth, wind and releases cost, each beside its baseline.
//!
//! The two sides of a ratio take turns many times and the median counts, so that a machine whose speed
//! wanders gives the same figure.

use std::fmt;
use std::sync::Arc;

use serde::Serialize;

use super::choir::{Depth, NOTE, choir, choir_of, one_key_of};
use super::clock::{median, time};
use super::disk::streamed;
use super::timing::{FINGERS, Rig, Scene};
use super::wet_set::{self, Finish};
use crate::dsp::resample::Kernel;
use crate::engine::{Event, ReleaseMode, Settings, WindMode};
use crate::organ::{ControlId, Organ};
use crate::sample::stream::ChunkPool;

const VOICES: usize = 2400;
const MESSAGES_PER_SECOND: usize = 6000;
const TURNS: usize = 21;
/// The blocks of one turn.
const BLOCKS: usize = 200;
const PIPES: [usize; 2] = [1000, 10_000];
const CHORD: usize = 12;
const FADE_MS: f32 = 25.0;

#[derive(Serialize)]
pub(super) struct Scaling {
    /// The time with a flood of controller messages, against that with none.
    flood: f64,
    /// The speed of two threads against one, and of 24 bits against 16.
    two_threads: f64,
    twenty_four_bits: f64,
    /// That of streamed voices whose chunks are in, against those in memory.
    streamed: f64,
    /// The time with flexible wind against that with none, on full organ: in chords, in chords on the wet
    /// set, and in a held chord.
    wind: [f64; 3],
    /// For each of [`PIPES`]: a key down and up, a stop drawn, and a general cancel.
    microseconds_a_pipe: [[f64; 4]; 2],
    /// What the spectral crossfade adds to one key-up.
    release_microseconds: f64,
}

impl Scaling {
    pub(super) fn measure(
        organ: &Arc<Organ>,
        rate: u32,
        block: usize,
    ) -> Result<Self, &'static str> {
        let rig = |organ: &Arc<Organ>| Rig::playing(Arc::clone(organ), Vec::new(), rate, block);
        let held = |organ: &Arc<Organ>| {
            let mut rig = rig(organ);
            rig.engine.handle(key(127));
            rig
        };
        let voices = Arc::new(choir(organ, VOICES, Depth::Sixteen)?);
        let (mut plain, mut flooded, mut shared) = (held(&voices), held(&voices), held(&voices));
        let message = |index: usize| {
            let event = Event::Controller { channel: 0, number: 11, value: (index % 128) as u8 };
            ((index * rate as usize / MESSAGES_PER_SECOND) as u64, event)
        };
        let count = TURNS * BLOCKS * block * MESSAGES_PER_SECOND / rate as usize;
        flooded.score = (0..count).map(message).collect();
        shared.engine.set_threads(2);
        let (flood, two_threads) =
            (ratio(&mut flooded, &mut plain), 1.0 / ratio(&mut shared, &mut plain));
        let [mut narrow, mut wide] = [
            held(&Arc::new(choir(organ, 300, Depth::Sixteen)?)),
            held(&Arc::new(choir(organ, 300, Depth::TwentyFour)?)),
        ];
        let pool = Arc::<ChunkPool>::default();
        pool.set_budget(u64::MAX);
        let in_chunks = |recording| {
            let recording =
                streamed(recording, &pool, || Ok(())).map_err(|_| "no thread could be started")?;
            drop(recording.pcm.hold());
            Ok(recording)
        };
        let mut chunked = held(&Arc::new(choir_of(organ, 300, Depth::TwentyFour, in_chunks)?));
        let chords =
            || Ok(Rig::new(Arc::clone(organ), Scene::FullOrgan, Kernel::fastest(), rate, block));
        let wet_chords = || {
            wet_set::rig(
                wet_set::MOST_RANKS,
                Finish::AsRecorded,
                Kernel::fastest(),
                rate,
                block,
                0.0,
            )
            .map_err(|_| "no thread could be started")
        };
        let held_chord = || {
            let keys = FINGERS.map(|note| (0.0, Event::Note { channel: 0, note, velocity: 127 }));
            Ok(Rig::playing(Arc::clone(organ), keys.into(), rate, block))
        };
        Ok(Self {
            wind: [wind(chords)?, wind(wet_chords)?, wind(held_chord)?],
            streamed: ratio(&mut wide, &mut chunked),
            flood,
            two_threads,
            twenty_four_bits: ratio(&mut narrow, &mut wide),
            microseconds_a_pipe: PIPES
                .map(|pipes| moves(rig(&Arc::new(one_key_of(organ, pipes))), pipes)),
            release_microseconds: release(
                rig(&Arc::new(one_key_of(organ, CHORD))),
                rate as usize / block,
            ),
        })
    }
}

fn key(velocity: u8) -> Event {
    Event::Note { channel: 0, note: NOTE, velocity }
}

fn play(rig: &mut Rig, blocks: usize) -> [f64; 2] {
    time(|| {
        for _ in 0..blocks {
            rig.play();
        }
    })
}

/// The wall time of one against that of the other.
fn ratio(one: &mut Rig, other: &mut Rig) -> f64 {
    median((0..TURNS).map(|_| play(one, BLOCKS)[0] / play(other, BLOCKS)[0]))
}

fn wind(rig: impl Fn() -> Result<Rig, &'static str>) -> Result<f64, &'static str> {
    let (mut with, mut without) = (rig()?, rig()?);
    with.engine.set(&Settings { wind: WindMode::Flexible, ..Settings::default() });
    Ok(ratio(&mut with, &mut without))
}

fn moves(mut rig: Rig, pipes: usize) -> [f64; 4] {
    // A change of stops reaches the pipes with the next key, which here is one that has none.
    let idle_key = Event::Note { channel: 0, note: NOTE + 1, velocity: 0 };
    let events = [key(127), key(0), Event::Control(ControlId(0), true), Event::Cancel];
    let turn = |_| {
        std::array::from_fn::<_, 4, _>(|index| {
            if index % 2 == 0 {
                rig.engine.reset();
                rig.engine.handle(Event::Control(ControlId(0), index == 0));
                rig.engine.handle(key(if index == 0 { 0 } else { 127 }));
            }
            play(&mut rig, 8);
            time(|| {
                for event in [events[index], idle_key] {
                    rig.engine.handle(event);
                }
            })[1]
        })
    };
    let turns: Vec<_> = (0..9).map(turn).collect();
    std::array::from_fn(|index| 1e6 * median(turns.iter().map(|turn| turn[index])) / pipes as f64)
}

fn release(mut rig: Rig, blocks_a_second: usize) -> f64 {
    let mut lift = |release, turn: usize| {
        rig.engine.set(&Settings { release, crossfade_ms: FADE_MS, ..Settings::default() });
        rig.engine.reset();
        rig.engine.handle(key(127));
        play(&mut rig, blocks_a_second + turn);
        rig.engine.handle(key(0));
        play(&mut rig, blocks_a_second / 25 + 1)[1]
    };
    let added =
        (0..TURNS).map(|turn| lift(ReleaseMode::Spectral, turn) - lift(ReleaseMode::Aligned, turn));
    1e6 * median(added) / CHORD as f64
}

impl fmt::Display for Scaling {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { flood, two_threads, twenty_four_bits, streamed, release_microseconds, .. } =
            self;
        writeln!(
            out,
            "{MESSAGES_PER_SECOND} controller messages a second: {flood:.2} times the time of {VOICES} voices"
        )?;
        writeln!(out, "Two threads: {two_threads:.2} times the speed of one")?;
        writeln!(out, "24 bits: {twenty_four_bits:.2} times the speed of 16")?;
        writeln!(out, "Streamed: {streamed:.2} times the speed in memory")?;
        let [chords, wet, held] = self.wind;
        writeln!(
            out,
            "Wind: {chords:.3} times the time of full organ, {wet:.3} on the wet set, {held:.3} held"
        )?;
        writeln!(out, "A spectral fade of {FADE_MS} ms: {release_microseconds:.0} µs a pipe\n")?;
        write!(out, "µs a pipe    Key down  Key up    Stop  Cancel")?;
        for (pipes, [down, up, stop, cancel]) in PIPES.iter().zip(self.microseconds_a_pipe) {
            write!(out, "\n{pipes:>5} pipes{down:>10.2}{up:>8.2}{stop:>8.2}{cancel:>8.2}")?;
        }
        Ok(())
    }
}
