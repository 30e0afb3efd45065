//! Short notes keep their room: a pipe recorded with a long note, against the room itself.

use std::f64::consts::TAU;

use plenum::organ::{AttackChoice, ReleaseChoice};
use plenum::sample::{Attack, Loop, Release};
use realfft::RealFftPlanner;

use super::workshop::{RATE, Workshop, recording, sound};

const SECOND: usize = RATE as usize;
const LENGTH: usize = 1 << 19;
const LONG_NOTE: usize = 5 * SECOND;

/// A pipe of twelve partials, heard directly and through noise that dies away.
#[derive(Debug, Clone, Copy)]
struct Scene {
    hertz: f64,
    /// The time that the pipe takes to speak, and the room to fall by 60 dB.
    speech_seconds: f64,
    room_seconds: f64,
    /// The amplitude of the direct sound, where that of the room is about 2.
    direct: f64,
}

fn in_a_room(scene: Scene, frames: usize) -> [Vec<f32>; 2] {
    let Scene { hertz, speech_seconds, room_seconds: seconds, direct } = scene;
    let mut planner = RealFftPlanner::<f32>::new();
    let (forward, inverse) = (planner.plan_fft_forward(LENGTH), planner.plan_fft_inverse(LENGTH));
    let spectrum = |sample: &mut dyn FnMut(f64) -> f64, frames: usize| {
        let mut signal: Vec<_> =
            (0..frames).map(|at| sample(at as f64 / SECOND as f64) as f32).collect();
        signal.resize(LENGTH, 0.0);
        let mut spectrum = forward.make_output_vec();
        forward.process(&mut signal, &mut spectrum).unwrap();
        spectrum
    };
    let edge = |seconds: f64| (seconds / 0.005).clamp(0.0, 1.0);
    let mut tone = |time: f64| {
        let partials =
            (1..=12).map(f64::from).map(|it| (TAU * hertz * it * time + it * it).sin() / it.sqrt());
        0.02 * (time / speech_seconds).min(1.0)
            * edge(frames as f64 / SECOND as f64 + 0.005 - time)
            * partials.sum::<f64>()
    };
    let tone = spectrum(&mut tone, frames + SECOND / 200);
    [1, 2].map(|seed| {
        let (mut random, scale) = (fastrand::Rng::with_seed(seed), (0.015 / seconds).sqrt());
        let mut echo = |time: f64| match time {
            0.0 => direct,
            _ => scale * (random.f64() - 0.5) * 1e-3f64.powf(time / seconds),
        };
        let room = spectrum(&mut echo, 4 * SECOND);
        let mut product: Vec<_> =
            tone.iter().zip(room).map(|(a, b)| a * b / LENGTH as f32).collect();
        let mut heard = inverse.make_output_vec();
        inverse.process(&mut product, &mut heard).unwrap();
        heard
    })
}

fn decibels(audio: &[Vec<f32>; 2], centre: usize) -> f32 {
    let samples =
        audio.iter().flat_map(|channel| &channel[centre - SECOND / 10..centre + SECOND / 10]);
    10.0 * samples.map(|it| it * it).sum::<f32>().log10()
}

/// By how much the tails of notes of 60, 120 and 250 ms are too loud, at five times up to a second on.
fn errors_db(scene: Scene) -> [[f32; 5]; 3] {
    let long = in_a_room(scene, LONG_NOTE);
    let take = recording(RATE, 9.0, |side, time| {
        long[side][(time * SECOND as f64).round() as usize].into()
    });
    let attack =
        Attack::new(take.clone(), 0, vec![Loop { start: 4 * RATE, end: 9 * RATE / 2 - 1 }], 0);
    let release = Release { start: LONG_NOTE as u32 - RATE / 50, end: 9 * RATE, recording: take };
    let pipe = sound(vec![AttackChoice::always(attack)], vec![ReleaseChoice::always(release)]);
    [60, 120, 250].map(|ms| ms * SECOND / 1000).map(|held| {
        let mut player = Workshop::of(&pipe).play();
        player.down(0, 60).stereo(held);
        let played = player.up(0, 60).stereo(2 * SECOND);
        let real = in_a_room(scene, held);
        let errors = [150, 300, 550, 750, 1000]
            .map(|ms| ms * SECOND / 1000)
            .map(|after| decibels(&played, after) - decibels(&real, held + after));
        println!("{scene:?}, {held} frames: {errors:.1?}");
        errors
    })
}

#[test]
fn the_tail_of_a_short_note_is_within_4_db_of_that_note_in_the_room() {
    for (hertz, room_seconds) in [(220.0, 2.0), (220.0, 4.0), (440.0, 2.0), (110.0, 4.0)] {
        let errors = errors_db(Scene { hertz, speech_seconds: 0.005, room_seconds, direct: 1.0 });
        assert!(errors.as_flattened().iter().all(|db| db.abs() < 4.0));
    }
}

#[test]
fn a_pipe_that_is_slow_to_speak_leaves_less_in_a_room_whose_direct_sound_is_strong() {
    // Each pitch meets the room by chance, so it is their mean that can be right.
    let errors = [110.0, 220.0, 330.0, 440.0].map(|hertz| {
        errors_db(Scene { hertz, speech_seconds: 0.05, room_seconds: 2.0, direct: 4.0 })[0][2]
    });
    let mean = errors.iter().sum::<f32>() / 4.0;
    assert!(mean.abs() < 1.5, "{errors:?}");
}
