//! Releases that join their sustain in phase, whatever the pipe and wherever the key goes up.

use std::f64::consts::TAU;
use std::sync::Arc;

use plenum::engine::ReleaseMode;
use plenum::organ::{AttackChoice, Sound};
use plenum::sample::{Attack, Loop, Place};

use super::player::{Player, peak};
use super::workshop::{RATE, Workshop, dying, recording, sine, sound, steady, whole};

/// Two loops of whole tenths of a second.
const LOOPS: [Loop; 2] = [Loop { start: 9600, end: 33_599 }, Loop { start: 19_200, end: 43_199 }];

/// A pipe whose release, in a file of its own at `release_rate`, is the same tone some time later.
fn pipe(release_rate: u32, wave: impl Fn(usize, f64) -> f64) -> Arc<Sound> {
    let attack = Attack::new(recording(RATE, 0.9, &wave), 0, LOOPS.into(), 0);
    let release = recording(release_rate, 0.7, |channel, time| wave(channel, time + 0.123_456));
    sound(vec![AttackChoice::always(attack)], vec![whole(release)])
}

/// How far a note that is let go after some frames strays from one that is held, in dB of its peak.
fn straying_db(sound: &Arc<Sound>, mode: ReleaseMode, hold: usize) -> f32 {
    let [held, lifted] = [false, true].map(|lift| {
        let mut player = Workshop::of(sound).play();
        player.set(|settings| settings.release = mode).down(0, 60).stereo(hold);
        if lift {
            player.up(0, 60);
        }
        player.stereo(RATE as usize * 35 / 100).concat()
    });
    let error: Vec<f32> = held.iter().zip(&lifted).map(|(a, b)| a - b).collect();
    20.0 * (peak(&error) / peak(&held)).log10()
}

#[track_caller]
fn assert_seamless(sound: &Arc<Sound>) {
    // In the attack, in each loop, just before and after the end of each, and laps later.
    for hold in [7001, 20_011, 33_590, 33_611, 43_100, 43_207, 131_313] {
        for mode in [ReleaseMode::Aligned, ReleaseMode::Spectral] {
            let db = straying_db(sound, mode, hold);
            assert!(db < -35.0, "{db} dB after {hold} frames, {mode:?}");
        }
    }
}

#[test]
fn a_strong_second_harmonic_offers_no_false_peak() {
    let sound = pipe(RATE, |_, time| 0.1 * sine(130.0, time) + sine(260.0, time));
    assert_seamless(&sound);
    assert!(straying_db(&sound, ReleaseMode::Plain, 20_011) > -10.0);
}

#[test]
fn a_10_khz_pipe_is_aligned_to_a_fraction_of_a_frame() {
    assert_seamless(&pipe(RATE, |_, time| sine(10_010.0, time)));
}

#[test]
fn a_16_hz_pipe_is_aligned() {
    assert_seamless(&pipe(RATE, |_, time| sine(16.0, time) + 0.3 * sine(48.0, time)));
}

#[test]
fn a_mixture_without_its_fundamental_is_aligned_in_all_its_ranks() {
    assert_seamless(&pipe(RATE, |_, time| {
        [4.0, 6.0, 8.0, 12.0].iter().map(|rank| sine(rank * 190.0, time)).sum()
    }));
}

#[test]
fn channels_in_opposite_phase_do_not_cancel_in_the_correlation() {
    assert_seamless(&pipe(RATE, |channel, time| [1.0, -1.0][channel] * sine(330.0, time)));
}

#[test]
fn a_release_at_another_rate_is_aligned() {
    assert_seamless(&pipe(44_100, |_, time| sine(330.0, time) + 0.5 * sine(990.0, time)));
}

#[test]
fn the_table_follows_a_drifting_pitch() {
    // 440 Hz, wandering by 8 cents: over a second that is more than a period from any one line.
    let turns = |time: f64| 440.0 * time + 2.0 * (TAU * 0.5 * time).sin() / (TAU * 0.5);
    let attack = recording(RATE, 2.0, |_, time| sine(1.0, turns(time)));
    let attack = Attack::new(attack, 0, vec![Loop { start: 0, end: 2 * RATE - 1 }], 0);
    let sound = sound(vec![AttackChoice::always(attack.clone())], vec![dying(440.0)]);
    for position in (0..400).map(|step| 239.3 * f64::from(step)) {
        let fit =
            sound.alignment(0, 0).fit(&attack, Place { loop_index: 0, position, lapped: true });
        // The two are to agree in the middle of the head that is compared.
        let [sustain, release] =
            [position, fit.offset].map(|frame| frame / f64::from(RATE) + 0.012);
        let apart = turns(sustain) - 440.0 * release;
        assert!((apart - apart.round()).abs() < 0.02, "{apart} turns at {position}");
    }
    assert!((2..100).contains(&sound.alignment(0, 0).segments()));
}

#[test]
fn every_attack_has_its_own_table_into_every_release() {
    let shifted =
        |turns: f64| recording(RATE, 0.9, move |_, time| sine(300.0, time + turns / 300.0));
    let attacks = [0.0, 0.37]
        .map(|turns| AttackChoice::always(Attack::new(shifted(turns), 0, LOOPS.into(), 0)));
    let sound = sound(attacks.into(), [0.11, 0.8].map(|turns| whole(shifted(turns))).into());
    for (attack, attack_turns) in [0.0, 0.37].into_iter().enumerate() {
        for (release, release_turns) in [0.11, 0.8].into_iter().enumerate() {
            let place = Place { loop_index: 1, position: 25_000.5, lapped: false };
            let fit = sound.alignment(attack, release).fit(&sound.attacks()[attack].attack, place);
            let apart = (place.position - fit.offset) / 160.0 + attack_turns - release_turns;
            assert!((apart - apart.round()).abs() < 1e-3 && fit.correlation > 0.999, "{fit:?}");
        }
    }
}

#[test]
fn a_noise_after_a_silent_placeholder_loop_starts_at_its_first_frame() {
    let silent =
        Attack::new(recording(RATE, 0.1, |_, _| 0.0), 0, vec![Loop { start: 100, end: 2000 }], 0);
    let noise = |time: f64| sine(1.0, 3e5 * time * time) * (-40.0 * time).exp();
    let sound = sound(
        vec![AttackChoice::always(silent)],
        vec![whole(recording(RATE, 0.3, |_, time| noise(time)))],
    );
    let heard = Workshop::of(&sound).play().down(0, 60).wait(0.333).up(0, 60).listen(0.1);
    for (frame, &sample) in heard.iter().enumerate().skip(240) {
        assert!(
            (f64::from(sample) - noise(frame as f64 / f64::from(RATE))).abs() < 1e-5,
            "{frame}"
        );
    }
}

#[test]
fn a_staccato_release_starts_at_the_level_that_the_pipe_had_reached() {
    let speaking = recording(RATE, 0.9, |_, time| sine(500.0, time) * (time / 0.2).min(1.0));
    let sound = sound(
        vec![AttackChoice::always(Attack::new(speaking, 0, LOOPS.into(), 0))],
        vec![dying(500.0)],
    );
    for seconds in [0.001, 0.005, 0.02, 0.05, 0.1, 0.15] {
        let mut player: Player = Workshop::of(&sound).play();
        let reached = 0.25 * seconds as f32 / 0.2;
        let after = player.down(0, 60).wait(seconds).up(0, 60).listen(0.6);
        // The sustain goes on growing for the first part of the fade.
        assert!(
            peak(&after[480..]) <= reached && peak(&after) < 1.0 * reached + 0.004,
            "{seconds} s"
        );
        assert!(seconds < 0.02 || peak(&after[240..]) > 0.7 * reached, "{seconds} s");
        player.assert_ended();
    }
}

#[test]
fn a_pipe_that_speaks_ever_faster_gains_under_a_decibel_after_a_staccato_key_up() {
    let growth = |time: f64| (time / 0.2).min(1.0).powi(2);
    let speaking = recording(RATE, 0.9, |_, time| sine(500.0, time) * growth(time));
    let attack = AttackChoice::always(Attack::new(speaking, 0, LOOPS.into(), 0));
    let sound = sound(vec![attack], vec![dying(500.0)]);
    for (seconds, crossfade_ms) in [(0.01, 0.0), (0.02, 0.0), (0.04, 50.0), (0.1, 500.0)] {
        let mut player = Workshop::of(&sound).play();
        player.set(|settings| settings.crossfade_ms = crossfade_ms);
        let after = player.down(0, 60).wait(seconds).up(0, 60).listen(0.2);
        let gained = peak(&after) / (0.25 * growth(seconds) as f32);
        assert!((0.8..1.122).contains(&gained), "{gained} after {seconds} s");
    }
}

#[test]
fn key_down_and_key_up_a_millisecond_apart_leave_no_click_and_no_voice() {
    let mut player = Workshop::of(&sound(vec![steady(250.0)], vec![dying(250.0)])).play();
    let heard = [player.down(0, 60).listen(0.001), player.up(0, 60).listen(0.6)].concat();
    let steepest = heard.windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f32::max);
    assert!(peak(&heard) <= 0.25 && steepest <= 0.25 * 1.05 * (TAU * 250.0) as f32 / RATE as f32);
    player.assert_ended();
}
