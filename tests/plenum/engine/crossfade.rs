//! The spectral crossfade, on steady tones whose partials no one offset can align.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use plenum::engine::{Event, ReleaseMode, SplicePicture, monitor};
use plenum::organ::{AttackChoice, PipeId, Sound};
use plenum::sample::{Attack, Loop};

use super::player::{Player, amplitude};
use super::workshop::{RATE, Workshop, recording, sound, whole};

const LEVELS: [f64; 5] = [0.2, 0.1, 0.1, 0.05, 0.03];
/// By how much each partial of the release is turned, in each channel.
const TURNED: [[f64; 5]; 2] = [[0.0, 0.3, PI, -2.6, 1.0], [0.0, -0.5, 2.0, 3.0, PI]];

/// The release is a file of its own, and steady too.
fn awkward_pipe(hertz: f64) -> Arc<Sound> {
    let tone = |turned: [[f64; 5]; 2], seconds| {
        recording(RATE, seconds, move |channel, time| {
            let partial = |at: usize| {
                LEVELS[at] * (TAU * hertz * (at + 1) as f64 * time + turned[channel][at]).sin()
            };
            (0..5).map(partial).sum()
        })
    };
    let attack =
        Attack::new(tone([[0.0; 5]; 2], 0.3), 0, vec![Loop { start: 4800, end: 14_399 }], 0);
    sound(vec![AttackChoice::always(attack)], vec![whole(tone(TURNED, 1.0))])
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

#[test]
fn when_a_huge_chord_lifts_the_loudest_get_it_at_any_block_size() {
    let mended = [1, 37, 1024].map(|block| {
        let (mut workshop, sound) = (Workshop::new(), awkward_pipe(880.0));
        let ranks: Vec<_> = (0..200).map(|_| [workshop.pipe(&sound, 36)]).collect();
        for (index, pipe) in workshop.organ.definition.pipes.iter_mut().enumerate() {
            pipe.gain = (index * 77 % 200 + 1) as f32 / 200.0;
        }
        let stop = workshop.stop(0, &ranks.iter().map(|rank| &rank[..]).collect::<Vec<_>>());
        let (mut player, (tap, mut view)) = (workshop.play(), monitor::pair());
        player.engine.attach(tap);
        view.watch(true);
        player.block = block;
        player.send(Event::Control(stop, true)).down(0, 36).wait(0.201).up(0, 36).wait(0.1);
        let key_ups: Vec<_> = std::iter::from_fn(|| view.next_key_up()).collect();
        let loudness = |PipeId(index)| index * 77 % 200;
        assert!(key_ups.iter().map(|key_up| loudness(key_up.pipe)).eq(0..200));
        let is_spectral = key_ups.iter().map(|key_up| key_up.splice.mode == ReleaseMode::Spectral);
        assert!(is_spectral.clone().is_sorted());
        is_spectral.filter(|&spectral| spectral).count()
    });
    assert!((8..150).contains(&mended[0]) && mended == [mended[0]; 3], "{mended:?}");
}
