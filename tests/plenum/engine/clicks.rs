//! Key-ups that put nothing beside a pipe's partials, whatever its recordings do within the fade.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use plenum::engine::{Event, ReleaseMode};
use plenum::organ::{AttackChoice, Sound};
use plenum::sample::{Attack, Loop, Recording};

use super::player::{Player, amplitude};
use super::workshop::{RATE, Workshop, recording, sound, whole};

const NOTE: u8 = 36;
const LEVEL: f64 = 0.25;
/// The frames that are heard before a key-up, and after it.
const BEFORE: usize = 2400;
const AFTER: usize = 12_000;

/// A tone whose level and phase in each channel are a complex function of time.
fn tone(hertz: f64, envelope: impl Fn(usize, f64) -> (f64, f64)) -> Arc<Recording> {
    recording(RATE, 1.0, |channel, time| {
        let ((re, im), (sin, cos)) = (envelope(channel, time), (TAU * hertz * time).sin_cos());
        LEVEL * (re * cos - im * sin)
    })
}

fn even(_: usize, _: f64) -> (f64, f64) {
    (1.0, 0.0)
}

/// Passes close by nothing at a time, and comes out in opposite phase.
fn null_at(seconds: f64, time: f64) -> (f64, f64) {
    (((seconds - time) / 0.015).tanh(), 0.02)
}

fn pipe(sustain: Arc<Recording>, release: Arc<Recording>) -> Arc<Sound> {
    let attack = Attack::new(sustain, 0, vec![Loop { start: 0, end: RATE - 1 }], 0);
    sound(vec![AttackChoice::always(attack)], vec![whole(release)])
}

fn lift(player: &mut Player, held_seconds: f64) -> [Vec<f32>; 2] {
    let frames = (held_seconds * f64::from(RATE)) as usize;
    let silence = vec![0.0; BEFORE];
    let before = player.down(0, NOTE).stereo(frames).map(|it| [&silence[..], &it].concat());
    let after = player.up(0, NOTE).stereo(AFTER);
    [0, 1].map(|channel| [&before[channel][frames..], &after[channel]].concat())
}

fn key_up(pipe: &Arc<Sound>, mode: ReleaseMode, fade_ms: f32) -> [Vec<f32>; 2] {
    let mut player = Workshop::of(pipe).play();
    lift(player.set(|it| (it.release, it.crossfade_ms) = (mode, fade_ms)), 0.6)
}

/// The most that is heard at some frequencies in any window of this length, in dB of the tone.
fn loudest_db(heard: &[Vec<f32>; 2], frequencies: &[f64], window_seconds: f64) -> f32 {
    let frames = (window_seconds * f64::from(RATE)) as usize;
    let mut loudest = 0.0f32;
    for piece in
        heard.iter().flat_map(|it| it[BEFORE - frames / 2..].windows(frames).step_by(frames / 8))
    {
        // A second window, so that the tone itself leaks nothing that far.
        let taper = |at: usize| (4.0 / 3.0 * (PI * at as f64 / frames as f64).sin().powi(2)) as f32;
        let piece: Vec<f32> = piece.iter().enumerate().map(|(at, it)| it * taper(at)).collect();
        for hertz in frequencies {
            loudest = loudest.max(amplitude(&piece, hertz / f64::from(RATE)));
        }
    }
    20.0 * (loudest / LEVEL as f32).log10()
}

/// Of a tone of 1500 Hz: far enough to either side that the tone masks little, and at its harmonics.
fn spill_db(heard: &[Vec<f32>; 2]) -> f32 {
    loudest_db(heard, &[300.0, 750.0, 2250.0, 3000.0, 3750.0, 4500.0], 0.016)
}

/// The lowest level of a tone of 1500 Hz in one channel within some frames of the fade, in dB.
fn least_db(channel: &[f32], frames: std::ops::Range<usize>) -> f32 {
    let pieces = channel[BEFORE..][frames].windows(256).step_by(64);
    let least = pieces.map(|it| amplitude(it, 1500.0 / f64::from(RATE))).fold(1.0, f32::min);
    20.0 * (least / LEVEL as f32).log10()
}

#[test]
fn a_null_in_the_release_makes_no_click_and_leaves_no_hole() {
    let pipe = pipe(tone(1500.0, even), tone(1500.0, |_, time| null_at(0.025, time)));
    let [spectral, aligned] =
        [ReleaseMode::Spectral, ReleaseMode::Aligned].map(|mode| key_up(&pipe, mode, 100.0));
    let spill = spill_db(&spectral);
    let holes = [spectral, aligned].map(|it| least_db(&it[0], 0..4800));
    println!("spill {spill} dB, holes {holes:?} dB");
    assert!(spill < -66.0 && holes[0] > -2.5 && holes[1] < -20.0);
}

#[test]
fn a_null_in_the_sustain_makes_no_click() {
    for seconds in [0.03, 0.05, 0.075] {
        let sustain = tone(1500.0, |_, time| null_at(0.6 + seconds, time));
        let spill =
            spill_db(&key_up(&pipe(sustain, tone(1500.0, even)), ReleaseMode::Spectral, 100.0));
        println!("spill {spill} dB");
        assert!(spill < -66.0, "after {seconds} s");
    }
}

#[test]
fn a_null_in_one_channel_makes_no_click_and_leaves_the_other_alone() {
    let release = tone(1500.0, |channel, time| [null_at(0.03, time), (1.0, 0.0)][channel]);
    let pipe = pipe(tone(1500.0, even), release);
    let [spectral, aligned] =
        [ReleaseMode::Spectral, ReleaseMode::Aligned].map(|mode| key_up(&pipe, mode, 100.0));
    let change: Vec<f32> = spectral[1].iter().zip(&aligned[1]).map(|(a, b)| a - b).collect();
    let (spill, change) = (spill_db(&spectral), super::player::peak(&change) / LEVEL as f32);
    let hole = least_db(&spectral[0], 0..4800);
    println!("spill {spill} dB, hole {hole} dB, change {change}");
    assert!(spill < -66.0 && hole > -3.0 && change < 0.02);
}

#[test]
fn both_channels_turn_the_same_way_round() {
    // Once the part that is aligned is over, they swing to either side of half a cycle.
    let release = tone(750.0, |channel, time| {
        let angle = [2.9, 3.9][channel] * ((time - 0.025) / 0.02).clamp(0.0, 1.0);
        (angle.cos(), angle.sin())
    });
    let [left, right] = key_up(&pipe(tone(750.0, even), release), ReleaseMode::Spectral, 200.0);
    let apart: Vec<f32> = left.iter().zip(&right).map(|(a, b)| a - b).collect();
    // The release's own channels are a radian apart, which makes 0.96.
    let apart = super::player::peak(&apart) / LEVEL as f32;
    assert!(apart < 1.0, "{apart}");
}

#[test]
fn a_release_that_fits_badly_is_entered_slowly_enough_for_the_ear() {
    let release = tone(370.0, |_, time| (((0.012 - time) / 0.008).tanh(), 0.1));
    let pipe = pipe(tone(370.0, even), release);
    let fade_ms = 1000.0 * pipe.alignment(0, 0).fade_seconds().unwrap();
    let [spectral, aligned] = [ReleaseMode::Spectral, ReleaseMode::Aligned]
        .map(|mode| loudest_db(&key_up(&pipe, mode, 0.0), &[170.0, 570.0], 0.05));
    println!("{fade_ms} ms: spill {spectral} dB, aligned {aligned} dB");
    assert!(spectral < -65.0);
}

#[test]
fn a_chord_beyond_the_allowance_has_no_click() {
    let pipe = pipe(tone(1500.0, even), tone(1500.0, |_, time| null_at(0.025, time)));
    let (mut workshop, pipes) = (Workshop::new(), 200);
    let ranks: Vec<_> = (0..pipes).map(|_| [workshop.pipe(&pipe, NOTE)]).collect();
    for [pipe] in &ranks {
        workshop.organ.definition.pipes[*pipe].gain = 1.0 / pipes as f32;
    }
    let stop = workshop.stop(0, &ranks.iter().map(|rank| &rank[..]).collect::<Vec<_>>());
    let mut player = workshop.play();
    player.set(|it| (it.allowance_percent, it.crossfade_ms) = (25.0, 100.0));
    let spill = spill_db(&lift(player.send(Event::Control(stop, true)), 0.6));
    let corrections = player.engine.instrument().unwrap().corrections();
    println!("spill {spill} dB, {corrections:?}");
    assert!(corrections.turned > 20 && corrections.missed > 20 && spill < -75.0);
}

#[test]
fn a_note_that_ends_while_the_pipe_still_overblows_has_no_click() {
    // It starts in its octave, and its fundamental comes in over 80 ms.
    let speech = recording(RATE, 1.0, |_, time| {
        let (share, angle) = ((time / 0.08).min(1.0), TAU * 300.0 * time);
        let octave = (time / 0.03).min(1.0) * (1.0 - share) * (2.0 * angle).sin();
        LEVEL * (share * share * angle.cos() + 0.4 * octave)
    });
    let attack = Attack::new(speech, 0, vec![Loop { start: RATE / 2, end: RATE - 1 }], 0);
    let pipe = sound(vec![AttackChoice::always(attack)], vec![whole(tone(300.0, even))]);
    for mode in [ReleaseMode::Spectral, ReleaseMode::Aligned] {
        let heard = lift(Workshop::of(&pipe).play().set(|it| it.release = mode), 0.035);
        let spill = loudest_db(&heard, &[50.0, 100.0, 900.0], 0.024);
        println!("spill {spill} dB");
        assert!(spill < -72.0, "{mode:?}");
    }
}
