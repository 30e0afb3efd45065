//! Rooms whose echoes come from known directions, recorded in every layout.

use std::f32::consts::{FRAC_1_SQRT_2, FRAC_PI_4, SQRT_2, TAU};

use super::*;
use crate::sample::decode::{Channels, Speakers};

const RATE: u32 = 16_000;

/// A sound on each frame, and the way to where it comes from: ahead, left and up.
struct Field(Vec<(f32, [f32; 3])>);

impl Field {
    /// It falls by 60 dB in a second.
    fn new(azimuth_degrees: f32, elevation_degrees: f32, seed: u64) -> Self {
        let towards = |azimuth: f32, z: f32| {
            let flat = (1.0 - z * z).sqrt();
            [flat * azimuth.cos(), flat * azimuth.sin(), z]
        };
        let mut random = fastrand::Rng::with_seed(seed);
        let echo = |frame: u32| {
            let level = 0.1 * (random.f32() - 0.5) * 1e-3f32.powf(frame as f32 / RATE as f32);
            (level, towards(TAU * random.f32(), 2.0 * random.f32() - 1.0))
        };
        let mut all = Vec::from_iter((0..RATE).map(echo));
        all[0] = (0.5, towards(azimuth_degrees.to_radians(), elevation_degrees.to_radians().sin()));
        Self(all)
    }

    fn through(&self, pattern: impl Fn([f32; 3]) -> f32) -> Vec<f32> {
        self.0.iter().map(|&(level, way)| level * pattern(way)).collect()
    }

    fn omni(&self) -> Vec<f32> {
        self.through(|_| 1.0)
    }

    fn cardioid(&self, azimuth: f32) -> Vec<f32> {
        self.through(|[x, y, _]| 0.5 + 0.5 * (x * azimuth.cos() + y * azimuth.sin()))
    }

    fn ambisonic(&self, layout: ChannelLayout) -> Vec<Vec<f32>> {
        let (omni, dipoles, order) = match layout {
            ChannelLayout::Fuma => (FRAC_1_SQRT_2, 1.0, [0, 1, 2]),
            ChannelLayout::Ambix => (1.0, 1.0, [1, 2, 0]),
            _ => (1.0, 3f32.sqrt(), [1, 2, 0]),
        };
        let dipoles = order.map(|axis| self.through(|way| dipoles * way[axis]));
        [self.through(|_| omni)].into_iter().chain(dipoles).collect()
    }
}

fn audio(channels: Vec<Vec<f32>>) -> Channels {
    Channels { rate: RATE, channels, speakers: Speakers::default() }
}

fn guessed(name: &str, channels: Vec<Vec<f32>>) -> Option<ChannelLayout> {
    guess::layout(name.as_ref(), &audio(channels))
}

#[test]
fn each_ambisonic_convention_is_told_at_any_order_and_gives_the_same_two_cardioids() {
    let places = [(0, 0), (30, 0), (-45, 10), (90, 0), (-120, -10), (180, 0), (0, 25), (180, 20)];
    for (seed, (azimuth, elevation)) in (0..).zip(places) {
        let field = Field::new(azimuth as f32, elevation as f32, seed);
        for layout in [ChannelLayout::Fuma, ChannelLayout::Ambix, ChannelLayout::N3d] {
            for count in [4, 9, 16] {
                let mut channels = field.ambisonic(layout);
                channels.resize(count, field.through(|[x, y, _]| x * y));
                let paths = layout.paths(&audio(channels.clone()));
                for (path, side) in paths.iter().zip([FRAC_PI_4, -FRAC_PI_4]) {
                    let mut pairs = path.taps.iter().zip(field.cardioid(side));
                    assert!(pairs.all(|(tap, exact)| (tap - SQRT_2 * exact).abs() < 1e-6));
                }
                let guess = guessed("a.wav", channels);
                // N3D from the very side is FuMa from ahead with a weak W, which is far more common.
                let layout = if (layout, azimuth) == (ChannelLayout::N3d, 90) {
                    ChannelLayout::Fuma
                } else {
                    layout
                };
                assert_eq!(guess, Some(layout), "{count} channels from {azimuth}, {elevation}");
            }
        }
    }
}

#[test]
fn true_stereo_and_quad_are_told_from_each_other_and_from_b_format() {
    let spaced = |directs: [f32; 4]| {
        let microphone =
            |(seed, direct)| [&[direct], &Field::new(0.0, 0.0, seed).omni()[1..]].concat();
        Vec::from_iter((0..).zip(directs).map(microphone))
    };
    let [left, right, ahead] = [30, -30, 0].map(|it| Field::new(it as f32, 0.0, (it + 30) as u64));
    let pairs = [&left, &right].map(|it| [it.cardioid(FRAC_PI_4), it.cardioid(-FRAC_PI_4)]);
    let corners = [1.0, -1.0, 3.0, -3.0].map(|it| ahead.cardioid(it * FRAC_PI_4));
    for (channels, layout) in [
        (spaced([0.5, 0.0, 0.0, 0.5]), ChannelLayout::TrueStereo),
        (spaced([0.5, 0.4, 0.4, 0.5]), ChannelLayout::TrueStereo),
        (pairs.concat(), ChannelLayout::TrueStereo),
        (spaced([0.9, 0.9, 0.1, 0.1]), ChannelLayout::Quad),
        (corners.into(), ChannelLayout::Quad),
    ] {
        assert_eq!(guessed("a.wav", channels), Some(layout));
    }
}

#[test]
fn a_name_goes_over_the_sound_and_an_odd_count_is_not_guessed_at() {
    let same = |count| vec![Field::new(0.0, 0.0, 0).omni(); count];
    for (name, count, layout) in [
        ("Nave_ACN-SN3D.wav", 4, Some(ChannelLayout::Ambix)),
        ("Nave ambiX N3D.wav", 16, Some(ChannelLayout::N3d)),
        ("nave.AMB", 6, Some(ChannelLayout::Fuma)),
        ("Nave B-format.wav", 3, Some(ChannelLayout::Fuma)),
        ("Nave Quad.wav", 4, Some(ChannelLayout::Quad)),
        ("Quadrangle.wav", 6, Some(ChannelLayout::Surround)),
        ("Nave.wav", 3, None),
    ] {
        assert_eq!(guessed(name, same(count)), layout, "{name}");
    }
}

#[test]
fn film_order_is_told_by_the_place_of_the_lfe() {
    let wide = Field::new(0.0, 0.0, 0).omni();
    let rumble = Vec::from_iter((0..RATE).map(|at| (at as f32 * TAU * 60.0 / RATE as f32).sin()));
    for (count, lfe, layout) in
        [(6, 3, ChannelLayout::Surround), (6, 5, ChannelLayout::Film), (8, 7, ChannelLayout::Film)]
    {
        let mut channels = vec![wide.clone(); count];
        channels[lfe] = rumble.clone();
        assert_eq!(guessed("a.wav", channels), Some(layout));
    }
}

/// So many seconds of waiting, of a decay by 60 dB in `decay`, and in all, over noise at some level.
fn recording(wait: f32, decay: f32, seconds: f32, noise: f32) -> Impulse {
    let mut random = fastrand::Rng::with_seed(1);
    let tap = |frame: usize| {
        let time = frame as f32 / RATE as f32 - wait;
        let level = if time < 0.0 { 0.0 } else { 1e-3f32.powf(time / decay) };
        level * (random.f32() - 0.5) + noise * (random.f32() - 0.5)
    };
    let taps = (0..(seconds * RATE as f32) as usize).map(tap).collect();
    Impulse { paths: vec![Path::new(0, 0, taps)], rate: RATE }
}

#[test]
fn an_untrimmed_recording_is_cut_at_its_direct_sound_and_where_its_decay_meets_the_noise() {
    for (wait, decay, noise_db) in [(1.5, 2.0, -60.0), (25.0, 6.0, -45.0), (0.3, 1.0, -80.0)] {
        let mut impulse = recording(wait, decay, 40.0, crate::dsp::gain_of(noise_db));
        let whole = impulse.paths[0].taps.clone();
        let cuts = impulse.trim(None);
        assert_eq!((cuts.trimming, cuts.was_too_long), (Trimming::Both, false));
        assert!((wait - cuts.start_seconds - 0.002).abs() < 5e-4, "{cuts:?}");
        let meeting = decay * noise_db / -60.0;
        assert!((1.05..1.25).contains(&(impulse.seconds() / meeting)), "{}", impulse.seconds());
        let (taps, start) = (&impulse.paths[0].taps, (cuts.start_seconds * 16e3).round() as usize);
        let kept = (0.9 * meeting * 16e3) as usize;
        assert!(
            taps[32..kept] == whole[start + 32..start + kept] && taps[taps.len() - 1].abs() < 1e-8
        );
    }
}

#[test]
fn a_trimmed_recording_and_a_decay_that_only_goes_on_are_left_whole() {
    for (wait, decay, seconds, noise) in [
        (0.05, 1.0, 2.0, 1e-3),
        (0.0, 10.0, 12.0, 0.0),
        (0.0, 30.0, 19.0, 0.0),
        (0.0, 2.0, 8.0, 0.0),
    ] {
        let mut impulse = recording(wait, decay, seconds, noise);
        let whole = impulse.paths.clone();
        assert_eq!(impulse.trim(None).trimming, Trimming::Off);
        assert!(impulse.paths == whole);
    }
}

#[test]
fn what_still_rings_after_twenty_seconds_is_faded_out_there() {
    let mut impulse = recording(0.0, 40.0, 30.0, 0.0);
    assert!(impulse.trim(None).was_too_long && impulse.seconds() == 20.0);
    assert!(impulse.paths[0].taps.iter().rev().take(100).all(|tap| tap.abs() < 1e-6));
}
