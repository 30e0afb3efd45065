//! Recordings that no set ought to have, played as no organist would.

use std::sync::Arc;

use fastrand::Rng;
use plenum::engine::{Event, Voicing};
use plenum::organ::{AttackChoice, ControlId, ReleaseChoice, Sound, TremulantKind};
use plenum::sample::{Attack, Loop, Markers, Pcm, Recording, Release, Samples};

use super::player::{Player, peak};
use super::workshop::*;

const RATES: [u32; 6] = [8_000, 22_050, 44_100, 48_000, 96_000, 192_000];

fn pick<T: Copy>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())]
}

/// A tone, or noise if it has no frequency, of any length, rate and number of channels.
fn odd_recording(random: &mut Rng, hertz: f64) -> Arc<Recording> {
    let (rate, stereo) = (pick(random, &RATES), random.bool());
    let frames = (pick(random, &[0.0, 0.006, 0.02, 0.15, 0.6]) * f64::from(rate)) as usize + 3;
    let samples = (0..frames << usize::from(stereo)).map(|at| match hertz {
        0.0 => LEVEL * (2.0 * random.f32() - 1.0),
        _ => sine(hertz, (at % frames) as f64 / f64::from(rate)) as f32,
    });
    let pcm = Pcm::new(Samples::Float(samples.collect()), stereo);
    Arc::new(Recording::new(pcm, rate, Markers::default()))
}

fn odd_sound(random: &mut Rng) -> Arc<Sound> {
    let hertz = pick(random, &[0.0, 8.0, 16.0, 131.0, 1000.0, 3900.0]);
    let (mut attacks, mut releases) = (Vec::new(), Vec::new());
    for &tremulant in pick(random, &[&[None][..], &[Some(false), Some(true)]]) {
        let recording = odd_recording(random, hertz);
        let frames = recording.pcm.frames() as u32;
        let loops = (0..random.usize(..4)).map(|_| {
            let start = random.u32(..frames - 1);
            Loop { start, end: (start + pick(random, &[1, 40, 3000, frames])).min(frames - 1) }
        });
        let attack = Attack::new(recording, 0, loops.collect(), pick(random, &[0, 1, 5000]));
        attacks.push(AttackChoice { tremulant, ..AttackChoice::always(attack) });
        for max_hold_ms in [None, Some(20)] {
            let recording = odd_recording(random, hertz);
            let end = recording.pcm.frames() as u32;
            let release = Release { recording, start: pick(random, &[0, end / 2]), end };
            let crossfade_ms = pick(random, &[None, Some(1), Some(3000)]);
            releases.push(ReleaseChoice { release, tremulant, max_hold_ms, crossfade_ms });
        }
    }
    sound(attacks, releases)
}

/// Many of its events fall on one frame.
fn odd_performance(seed: u64, sound: &Arc<Sound>, block: usize) -> Vec<f32> {
    let random = &mut Rng::with_seed(seed);
    let mut workshop = Workshop::of(sound);
    for pipe in workshop.organ.definition.pipes.iter_mut() {
        pipe.tuning_cents = pick(random, &[0.0, 0.0, -30.0, -2400.0, 1200.0, 7200.0]);
    }
    let shaking =
        TremulantKind::Synthetic { period_ms: 50.0, depth: 0.9, start_ms: 10.0, stop_ms: 10.0 };
    let tremulants = [TremulantKind::Sampled, shaking].map(|kind| workshop.tremulant(kind));
    let mut player = Player::new(Arc::new(workshop.organ), pick(random, &RATES));
    player.block = block;
    player.set(|settings| settings.crossfade_ms = pick(random, &[0.0, 0.0, 2.0, 500.0]));
    let mut heard = Vec::new();
    for _ in 0..40 {
        match random.u8(0..8) {
            0 => player.send(Event::Control(pick(random, &tremulants), random.bool())),
            1..4 => player.down(0, random.u8(60..63)),
            _ => player.up(0, random.u8(60..63)),
        };
        heard.extend(player.listen(pick(random, &[0.0, 0.0, 0.0, 0.001, 0.013, 0.11])));
    }
    player.controller(0, 123, 0).block = 128;
    player.stereo(player.engine.tail() + 256);
    player.assert_ended();
    heard
}

#[test]
fn odd_recordings_at_odd_speeds_stay_bounded_end_and_ignore_the_block_size() {
    for seed in 0..100 {
        let sound = odd_sound(&mut Rng::with_seed(seed));
        let [usual, other] = [128, 37].map(|block| odd_performance(seed, &sound, block));
        assert!(usual.iter().all(|sample| sample.abs() < 40.0 * LEVEL), "seed {seed}");
        let differences: Vec<_> = usual.iter().zip(other).map(|(a, b)| a - b).collect();
        assert!(peak(&differences) < 1e-5, "seed {seed}: {}", peak(&differences));
    }
}

#[test]
fn a_note_of_no_length_on_the_frame_of_a_key_up_leaves_that_release_as_it_was() {
    let sound = sound(vec![steady(65.0)], vec![dying(65.0)]);
    for seconds in [0.502, 0.506, 0.51, 0.514] {
        let [alone, followed] = [false, true].map(|again| {
            let mut player = Workshop::of(&sound).play();
            player.down(0, 60).wait(seconds).up(0, 60);
            if again {
                player.down(0, 60).up(0, 60);
            }
            player.wait(0.003).listen(0.2)
        });
        assert!(alone.iter().zip(followed).all(|(a, b)| (a - b).abs() < 1e-6));
    }
}

#[test]
fn the_tail_covers_a_long_fade_on_a_raised_pipe_and_the_release_of_a_flattened_one() {
    let blunt = whole(recording(RATE, 1.0, |_, time| sine(500.0, time)));
    for (releases, tuning_cents) in [(Vec::new(), 1200.0), (vec![blunt], 0.0)] {
        let mut workshop = Workshop::of(&sound(vec![steady(500.0)], releases));
        let pipes = &mut workshop.organ.definition.pipes;
        pipes.iter_mut().for_each(|pipe| pipe.tuning_cents = tuning_cents);
        let mut player = workshop.play();
        player.set(|settings| (settings.crossfade_ms, settings.detune_cents) = (500.0, 50.0));
        player.send(Event::Voice(ControlId(0), Voicing { gain_db: 0.0, cents: -50.0 }));
        NOTES.for_each(|note| _ = player.down(0, note));
        player.wait(0.6).controller(0, 123, 0);
        player.stereo(player.engine.tail());
        assert_eq!(peak(&player.listen(0.1)), 0.0);
    }
}
