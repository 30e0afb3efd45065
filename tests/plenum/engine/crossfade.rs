//! The spectral crossfade, on steady tones whose partials no one offset can align.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use plenum::engine::{Event, ReleaseMode, SplicePicture, monitor};
use plenum::organ::{AttackChoice, PipeId, Sound, TremulantKind};
use plenum::sample::{Attack, Loop, Recording};

use super::player::{Player, amplitude};
use super::workshop::{RATE, Workshop, recording, sound, whole};

const LEVELS: [f64; 5] = [0.2, 0.1, 0.1, 0.05, 0.03];
/// By how much each partial of the release is turned, in each channel.
const TURNED: [[f64; 5]; 2] = [[0.0, 0.3, PI, -2.6, 1.0], [0.0, -0.5, 2.0, 3.0, PI]];

fn tone(hertz: f64, turned: [[f64; 5]; 2], seconds: f64) -> Arc<Recording> {
    recording(RATE, seconds, move |channel, time| {
        let partial = |at: usize| {
            LEVELS[at] * (TAU * hertz * (at + 1) as f64 * time + turned[channel][at]).sin()
        };
        (0..5).map(partial).sum()
    })
}

fn sustain(hertz: f64, turned: [[f64; 5]; 2]) -> AttackChoice {
    let round = Loop { start: 4800, end: 14_399 };
    AttackChoice::always(Attack::new(tone(hertz, turned, 0.3), 0, vec![round], 0))
}

/// The release is a file of its own, and steady too.
fn awkward_pipe(hertz: f64) -> Arc<Sound> {
    sound(vec![sustain(hertz, [[0.0; 5]; 2])], vec![whole(tone(hertz, TURNED, 1.0))])
}

/// The deepest dip that `play` hears in the spectral mode, and in the aligned one.
fn dips_db(hertz: f64, play: impl Fn(ReleaseMode) -> [Vec<f32>; 2]) -> [f32; 2] {
    [ReleaseMode::Spectral, ReleaseMode::Aligned].map(|mode| deepest_dip_db(&play(mode), hertz))
}

/// Both channels from 0.2 s before a key-up to 0.5 s after it.
fn key_up(player: &mut Player) -> [Vec<f32>; 2] {
    let before = player.down(0, 60).wait(0.4321).stereo(player_frames(0.2));
    let after = player.up(0, 60).stereo(player_frames(0.5));
    [0, 1].map(|channel| [&before[channel][..], &after[channel]].concat())
}

fn player_frames(seconds: f64) -> usize {
    (seconds * f64::from(RATE)) as usize
}

/// The furthest that any partial strays from its level, in dB.
fn deepest_dip_db(heard: &[Vec<f32>; 2], hertz: f64) -> f32 {
    let period = f64::from(RATE) / hertz;
    let window = (4.0 * period).round() as usize;
    let pieces =
        heard.iter().flat_map(|channel| channel[8000..24_000].windows(window).step_by(window / 4));
    let errors = pieces.flat_map(|piece| {
        (0..5).map(move |at| {
            20.0 * (amplitude(piece, (at + 1) as f64 / period) / LEVELS[at] as f32).log10()
        })
    });
    errors.fold(0.0, |most, db| most.max(db.abs()))
}

#[test]
fn no_partial_cancels_where_an_aligned_fade_loses_some_even_on_a_transposed_pipe() {
    for (hertz, cents) in [(60.0, 0.0), (220.0, 0.0), (220.0, 700.0), (880.0, -500.0)] {
        let [spectral, aligned] = [ReleaseMode::Spectral, ReleaseMode::Aligned].map(|mode| {
            let mut workshop = Workshop::of(&awkward_pipe(hertz));
            workshop.organ.definition.pipes.iter_mut().for_each(|pipe| pipe.tuning_cents = cents);
            let heard = key_up(workshop.play().set(|settings| settings.release = mode));
            deepest_dip_db(&heard, hertz * (f64::from(cents) / 1200.0).exp2())
        });
        assert!(
            spectral < 1.5 && aligned > 3.0,
            "{hertz} Hz by {cents}: {spectral} and {aligned} dB"
        );
    }
}

#[test]
fn no_partial_cancels_in_a_long_fade_into_a_release_that_is_some_cents_off() {
    for (cents, fade_ms) in [(0.0, 275.0), (8.0, 100.0), (-20.0, 100.0), (12.0, 275.0)] {
        let release = tone(220.0 * (cents / 1200.0_f64).exp2(), TURNED, 1.0);
        let pipe = sound(vec![sustain(220.0, [[0.0; 5]; 2])], vec![whole(release)]);
        let [spectral, aligned] = dips_db(220.0, |mode| {
            key_up(
                Workshop::of(&pipe)
                    .play()
                    .set(|it| (it.release, it.crossfade_ms) = (mode, fade_ms)),
            )
        });
        assert!(spectral < 1.5 && aligned > 4.0, "{cents} cents: {spectral} and {aligned} dB");
    }
}

#[test]
fn no_partial_cancels_when_the_key_lifts_during_the_attack() {
    // Its partials are still settling into their phases, and its loop is far off.
    let settling = recording(RATE, 1.0, |_, time| {
        let partial = |at: usize| {
            let unsettled = 0.6 * at as f64 * (1.0 - time / 0.6).max(0.0).powi(2);
            LEVELS[at] * (TAU * 220.0 * (at + 1) as f64 * time + unsettled).sin()
        };
        (0..5).map(partial).sum()
    });
    let attack = Attack::new(settling, 0, vec![Loop { start: 33_600, end: 47_999 }], 0);
    let pipe = sound(vec![AttackChoice::always(attack)], vec![whole(tone(220.0, TURNED, 1.0))]);
    let [spectral, aligned] = dips_db(220.0, |mode| {
        let mut player = Workshop::of(&pipe).play();
        let before = player.set(|it| it.release = mode).down(0, 60).stereo(player_frames(0.2));
        let after = player.up(0, 60).stereo(player_frames(0.5));
        [0, 1].map(|channel| [&before[channel][..], &after[channel]].concat())
    });
    assert!(spectral < 1.5 && aligned > 3.0, "{spectral} and {aligned} dB");
}

#[test]
fn no_partial_cancels_between_plain_and_tremulant_samples() {
    let attacks = [(false, [[0.0; 5]; 2]), (true, TURNED)]
        .map(|(state, turned)| AttackChoice { tremulant: Some(state), ..sustain(220.0, turned) });
    let pipe = sound(attacks.into(), Vec::new());
    let [spectral, aligned] = dips_db(220.0, |mode| {
        let mut workshop = Workshop::of(&pipe);
        let tremulant = workshop.tremulant(TremulantKind::Sampled);
        let mut player = workshop.play();
        let before = player.set(|it| it.release = mode).down(0, 60).wait(0.4321).stereo(9600);
        let after = player.draw(tremulant).stereo(player_frames(0.5));
        [0, 1].map(|channel| [&before[channel][..], &after[channel]].concat())
    });
    assert!(spectral < 1.5 && aligned > 3.0, "{spectral} and {aligned} dB");
}

#[test]
fn what_the_fade_puts_between_the_partials_stays_60_db_below_the_note() {
    for hertz in [80.0, 220.0, 370.0, 880.0, 2000.0] {
        let sound = awkward_pipe(hertz);
        let fade = player_frames(sound.alignment(0, 0).fade_seconds().unwrap().into());
        let heard = key_up(&mut Workshop::of(&sound).play());
        let window = (32.0 * f64::from(RATE) / hertz) as usize;
        for channel in &heard {
            // Under a window of its own, so that the partials themselves leak nothing that far.
            let piece = &channel[9600 + fade / 2 - window / 2..][..window];
            let tapered: Vec<f32> = piece
                .iter()
                .enumerate()
                .map(|(at, sample)| sample * (PI * at as f64 / window as f64).sin().powi(2) as f32)
                .collect();
            let power = |step: &usize| {
                amplitude(&tapered, *step as f64 / 36.0 * hertz / f64::from(RATE)).powi(2)
            };
            let (between, near): (Vec<_>, Vec<_>) =
                (1..8 * 36).partition(|step| (12..=24).contains(&(step % 36)));
            let db = 10.0
                * (between.iter().map(power).sum::<f32>() / near.iter().map(power).sum::<f32>())
                    .log10();
            assert!(db < -60.0, "{db} dB at {hertz} Hz, in a fade of {fade} frames");
        }
    }
}

#[test]
fn the_picture_of_a_key_up_is_what_the_engine_plays() {
    let sound = awkward_pipe(220.0);
    let (mut player, (tap, mut view)) = (Workshop::of(&sound).play(), monitor::pair());
    player.engine.attach(tap);
    view.watch(true);
    let heard = key_up(&mut player);
    let reported = view.next_key_up().unwrap();
    assert_eq!((reported.at, reported.splice.mode), (20_741 + 9600, ReleaseMode::Spectral));
    let picture = SplicePicture::new(&sound, &reported.splice);
    for (heard, result) in heard.iter().zip(&picture.result) {
        let pictured = &result[picture.key_up..][..picture.fade];
        for partial in (1..=5).map(|number| f64::from(number) * 220.0 / f64::from(RATE)) {
            let played = amplitude(&heard[9600..][..picture.fade], partial);
            assert!((played - amplitude(pictured, partial)).abs() < 2e-4);
        }
    }
}

/// Lifts a chord of pipes of all levels. Returns how many were corrected, and what was heard.
fn lift_chord(pipes: u32, allowance: f32, block: usize) -> (u64, [Vec<f32>; 2]) {
    let (mut workshop, sound) = (Workshop::new(), awkward_pipe(880.0));
    let ranks: Vec<_> = (0..pipes).map(|_| [workshop.pipe(&sound, 36)]).collect();
    let loudness = |PipeId(index)| index * 77 % pipes;
    for [pipe] in &ranks {
        workshop.organ.definition.pipes[*pipe].gain =
            (loudness(*pipe) + 1) as f32 / (20 * pipes) as f32;
    }
    let stop = workshop.stop(0, &ranks.iter().map(|rank| &rank[..]).collect::<Vec<_>>());
    let (mut player, (tap, mut view)) = (workshop.play(), monitor::pair());
    player.engine.attach(tap);
    view.watch(true);
    player.block = block;
    player.set(|settings| (settings.allowance_percent, settings.crossfade_ms) = (allowance, 25.0));
    let heard =
        player.send(Event::Control(stop, true)).down(0, 36).wait(0.201).up(0, 36).stereo(4800);
    let key_ups: Vec<_> = std::iter::from_fn(|| view.next_key_up()).collect();
    assert!(key_ups.iter().map(|key_up| loudness(key_up.pipe)).eq(0..pipes));
    let is_spectral = key_ups.iter().map(|key_up| key_up.splice.mode == ReleaseMode::Spectral);
    assert!(is_spectral.is_sorted(), "the softest go without");
    let corrections = player.engine.instrument().unwrap().corrections();
    assert_eq!(corrections.key_ups(), u64::from(pipes));
    (corrections.turned, heard)
}

#[test]
fn every_pipe_of_a_chord_is_corrected_or_else_the_loudest_as_far_as_the_allowance_goes() {
    let corrected = [(48, 100.0), (240, 100.0), (240, 25.0), (240, 400.0)]
        .map(|(pipes, allowance)| lift_chord(pipes, allowance, 128).0);
    assert_eq!(corrected, [48, 197, 44, 240]);
}

#[test]
fn a_chord_beyond_the_allowance_sounds_the_same_at_any_block_size() {
    let (corrected, heard) = lift_chord(200, 50.0, 128);
    for block in [1, 37, 1024] {
        let other = lift_chord(200, 50.0, block);
        let pairs = other.1.iter().flatten().zip(heard.iter().flatten());
        assert_eq!(other.0, corrected);
        assert!(pairs.into_iter().all(|(a, b)| (a - b).abs() < 1e-6), "{block}");
    }
}
