//! The engine on a disk that is slow, stalls or breaks.

use std::f64::consts::TAU;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::thread::sleep;
use std::time::Duration;

use super::super::choir::{NOTE, with_sounds};
use super::*;
use crate::engine::{Config, Engine, Event, Instrument, Settings};
use crate::organ::{AttackChoice, ReleaseChoice, Sound};
use crate::sample::stream::BLOCK_BYTES;
use crate::sample::{Attack, Loop, Markers, Release, Samples};

const RATE: u32 = 48_000;
const PERIOD: f64 = 120.0;
const CUE: u32 = 200_000;
const FRAMES: u32 = 260_000;
/// So many pipes have their tails summed.
const CROWD: usize = 300;

/// A tone with a second partial that wanders in phase, and so needs the spectral crossfade.
fn tone(width: u8, channels: usize, wander: f64) -> Recording {
    let samples = (0..channels * FRAMES as usize).map(|at| {
        let frame = (at % FRAMES as usize) as f64;
        let (angle, level) =
            (TAU * frame / PERIOD, (-(frame - f64::from(CUE)).max(0.0) / 6000.0).exp());
        level * (0.4 * angle.sin() + wander * (2.0 * angle + at as f64 / 9000.0).sin())
    });
    let whole = samples.clone().map(|it| (it * 8_388_608.0) as i32);
    let samples = match width {
        2 => Samples::Int16(whole.map(|it| (it >> 8) as i16).collect()),
        3 => {
            let (high, low) = whole.map(|it| ((it >> 8) as i16, it as u8)).unzip();
            Samples::Int24 { high, low }
        }
        _ => Samples::Float(samples.map(|it| it as f32).collect()),
    };
    Recording::new(Pcm::new(samples, channels == 2), RATE, Markers::default())
}

fn engine(recording: Recording, cents: f32) -> (Engine, Arc<Recording>) {
    engine_of(1, recording, cents)
}

/// With so many pipes that play the recording.
fn engine_of(pipes: usize, recording: Recording, cents: f32) -> (Engine, Arc<Recording>) {
    let recording = Arc::new(recording);
    let loops = vec![Loop { start: 24_000, end: 191_999 }, Loop { start: 36_000, end: 59_999 }];
    let attack = AttackChoice::always(Attack::new(Arc::clone(&recording), 0, loops, 2000));
    let release = Release { recording: Arc::clone(&recording), start: CUE, end: FRAMES };
    let sound = Sound::new(String::new(), vec![attack], vec![ReleaseChoice::always(release)]);
    let organ = Arc::new(with_sounds(std::iter::repeat_n(Arc::new(sound), pipes), cents));
    let settings =
        Settings { gain_db: 0.0, detune_cents: 0.0, crossfade_ms: 100.0, ..Settings::default() };
    let mut engine = Engine::new(Config { rate: RATE as f32, outputs: 1, seed: 0 }, &settings);
    drop(engine.install(Instrument::new(organ, &[true].into_iter().collect())));
    (engine, recording)
}

fn pool(blocks: usize) -> Arc<ChunkPool> {
    let pool = Arc::<ChunkPool>::default();
    pool.set_budget((blocks * BLOCK_BYTES) as u64);
    pool
}

fn play(engine: &mut Engine, velocity: Option<u8>, frames: usize) -> Vec<f32> {
    if let Some(velocity) = velocity {
        engine.handle(Event::Note { channel: 0, note: NOTE, velocity });
    }
    let [mut left, mut right] = [vec![0.0; frames], vec![0.0; frames]];
    engine.process(&mut [[&mut left, &mut right]]);
    right
}

fn peak(audio: &[f32]) -> f32 {
    audio.iter().fold(0.0, |peak, it| peak.max(it.abs()))
}

/// A step of a thousandth of the tone would be more.
fn assert_no_click(audio: &[f32]) {
    let twice_cos = 2.0 * (TAU / PERIOD).cos() as f32;
    let rest: Vec<_> = audio.windows(3).map(|it| it[0] + it[2] - twice_cos * it[1]).collect();
    assert!(peak(&rest) < 4e-4, "{}", peak(&rest));
}

/// A live engine whose heads are in, on a disk that does `trouble` before each read while the flag is set.
fn live(
    pipes: usize,
    trouble: fn(&AtomicBool) -> Result<(), String>,
) -> (Engine, Arc<AtomicBool>, Arc<ChunkPool>) {
    let (flag, pool) = (Arc::new(AtomicBool::new(false)), pool(0));
    let own = Arc::clone(&flag);
    let gate = move || if own.load(Relaxed) { trouble(&own) } else { Ok(()) };
    let (mut engine, recording) =
        engine_of(pipes, streamed(tone(3, 2, 0.0), &pool, gate).unwrap(), 0.0);
    // A crowd's tails get as far as their sum.
    let release_head = if pipes == 1 { 6000 } else { 20_000 };
    for head in [-240..6000, i64::from(CUE) - 240..i64::from(CUE) + release_head] {
        recording.pcm.streamed().unwrap().keep(head.clone(), 0.0);
        recording.pcm.streamed().unwrap().hold(head);
    }
    engine.set_live(true);
    flag.store(true, Relaxed);
    (engine, flag, pool)
}

fn stall(is_stalled: &AtomicBool) -> Result<(), String> {
    while is_stalled.load(Relaxed) {
        sleep(Duration::from_millis(1));
    }
    Ok(())
}

fn late_voices(engine: &Engine) -> u64 {
    engine.instrument().unwrap().late_voices()
}

#[test]
fn offline_it_is_the_same_as_in_memory_at_any_depth_and_pitch_within_a_tiny_budget() {
    for (width, channels, cents) in [(2, 2, 0.0), (3, 2, 3.0), (3, 1, 1900.0), (4, 2, -700.0)] {
        let (pool, recording) = (pool(16), || tone(width, channels, 0.1));
        let [whole, chunked] =
            [recording(), streamed(recording(), &pool, || Ok(())).unwrap()].map(|it| {
                let (mut engine, _) = engine(it, cents);
                let notes = [(127, 3001), (0, 9000), (127, 500_017), (0, 100_000)];
                let heard = notes
                    .map(|(velocity, frames)| play(&mut engine, Some(velocity), frames))
                    .concat();
                assert!(engine.instrument().unwrap().corrections().turned > 0);
                assert!(pool.usage().used <= 20 * BLOCK_BYTES as u64, "{:?}", pool.usage());
                heard
            });
        assert!(whole == chunked && peak(&whole) > 0.4, "{width} bytes, {cents} cents");
        assert_eq!(pool.usage().used, 0);
    }
}

#[test]
fn through_a_stall_of_two_seconds_a_voice_fades_out_is_counted_and_fades_in_again() {
    let (mut engine, is_stalled, _) = live(1, stall);
    let mut heard = play(&mut engine, Some(127), 2 * RATE as usize);
    let late = late_voices(&engine);
    is_stalled.store(false, Relaxed);
    assert!(peak(&heard[7000..7500]) > 0.39 && peak(&heard[8192..20_000]) < 1e-6 && late > 0);
    for _ in 0..2000 {
        heard.extend(play(&mut engine, None, 128));
        if peak(&heard[heard.len() - 128..]) > 0.399 {
            return assert_no_click(&heard[2..]);
        }
        sleep(Duration::from_millis(2));
    }
    panic!("it never came back");
}

#[test]
fn a_slow_disk_gives_no_click_and_no_stuck_note() {
    let (mut engine, ..) = live(1, |_| {
        sleep(Duration::from_millis(15));
        Ok(())
    });
    let mut heard = Vec::new();
    for block in 0..500 {
        heard.extend(play(
            &mut engine,
            [(0, 127), (300, 0)].iter().find(|it| it.0 == block).map(|it| it.1),
            1000,
        ));
        sleep(Duration::from_micros(300));
    }
    assert_no_click(&heard[2..]);
    assert!(late_voices(&engine) > 0 && engine.voices() == 0);
}

#[test]
fn a_file_that_cannot_be_read_fades_out_and_is_named_even_offline() {
    let (mut engine, _, pool) = live(1, |_| Err("a.wav is gone".to_owned()));
    engine.set_live(false);
    let heard = [play(&mut engine, Some(127), 20_000), play(&mut engine, Some(0), 70_000)].concat();
    assert_no_click(&heard[2..]);
    assert!(peak(&heard[8192..20_000]) < 1e-6 && late_voices(&engine) > 0 && engine.voices() == 0);
    assert_eq!(pool.troubles_since(0), (vec!["a.wav is gone".to_owned()], 1));
}

#[test]
fn summed_tails_are_the_same_offline_as_in_memory_within_a_tiny_budget() {
    for (width, channels, cents) in [(2, 2, 0.7), (3, 2, -30.0), (3, 1, 1200.0), (4, 2, 3.0)] {
        let (pool, recording) = (pool(16), || tone(width, channels, 0.1));
        let [whole, chunked] =
            [recording(), streamed(recording(), &pool, || Ok(())).unwrap()].map(|it| {
                let (mut engine, _) = engine_of(CROWD, it, cents);
                let notes = [(127, 6001), (0, 3000), (127, 5000), (0, 17_000)];
                let mut heard = notes.map(|it| play(&mut engine, Some(it.0), it.1)).concat();
                engine.set(&Settings { polyphony: 200, gain_db: 0.0, ..Settings::default() });
                heard.extend(play(&mut engine, None, 60_000));
                assert_eq!(engine.voices(), 0);
                heard
            });
        assert!(whole == chunked && peak(&whole) > 1.0, "{width} bytes, {cents} cents");
    }
}

#[test]
fn summed_tails_fade_out_when_the_disk_stalls_and_come_back_with_it() {
    let (mut engine, is_stalled, _) = live(CROWD, stall);
    play(&mut engine, Some(127), 5000);
    let mut heard = play(&mut engine, Some(0), 28_000);
    is_stalled.store(false, Relaxed);
    let level = peak(&heard[16_000..16_200]);
    assert!(level > 1.0 && peak(&heard[25_000..]) < 1e-6 && late_voices(&engine) >= CROWD as u64);
    while peak(&heard[heard.len() - 128..]) < 1e-3 {
        assert!(engine.voices() > 0, "they never came back");
        sleep(Duration::from_millis(20));
        heard.extend(play(&mut engine, None, 128));
    }
    heard.extend(play(&mut engine, None, 2000));
    assert_no_click(&Vec::from_iter(heard[16_000..].iter().map(|it| 0.4 * it / level)));
}
