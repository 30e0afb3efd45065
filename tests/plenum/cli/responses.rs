//! Impulse responses as people have them, at any rate, and the pre-delay.

use std::f64::consts::FRAC_1_SQRT_2;

use super::room::{RENDER, assert_echoes, desk, render, response};
use super::{assert_refused, plenum};
use crate::engine::rates::{assert_alike, level_db};
use crate::organ::kit::{Set, Wav};

/// Renders with flags, and holds each side to its echoes.
#[track_caller]
fn assert_sides(desk: &Set, flags: &[&str], sides: [&[(usize, f64)]; 2]) {
    let [dry, _] = render(&desk.path(""), &[]);
    let heard = render(&desk.path(""), &[flags, &["--set", "wet=0"]].concat());
    for (heard, echoes) in heard.iter().zip(sides) {
        assert_echoes(heard, &dry, echoes, 1e-5);
    }
}

fn said(desk: &Set, flags: &[&str]) -> String {
    let output = plenum(&desk.path(""), &[&RENDER, flags].concat());
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stderr).unwrap()
}

/// Channel `n`, from 1, has one echo of 0.25 on frame `100 n`.
fn numbered(channels: usize) -> Wav {
    let echoes = Vec::from_iter((1..=channels).map(|it| [(100 * it, 0.25)]));
    response(&Vec::from_iter(echoes.iter().map(|it| &it[..])), 48_000)
}

/// The echoes of those channels at full level, and of those that are 3 dB down.
fn mix(full: &[usize], down: &[usize]) -> Vec<(usize, f64)> {
    let down = down.iter().map(|it| (100 * it, 0.25 * FRAC_1_SQRT_2));
    full.iter().map(|it| (100 * it, 0.25)).chain(down).collect()
}

#[test]
fn surround_comes_down_to_two_sides_without_its_lfe() {
    let desk = desk();
    let film = ["--impulse-layout", "film"];
    for (channels, flags, left, right) in [
        (4, &["--impulse-layout", "quad"][..], mix(&[1], &[3]), mix(&[2], &[4])),
        (5, &[], mix(&[1], &[3, 4]), mix(&[2], &[3, 5])),
        (6, &[], mix(&[1], &[3, 5]), mix(&[2], &[3, 6])),
        (6, &film, mix(&[1], &[2, 4]), mix(&[3], &[2, 5])),
        (8, &[], mix(&[1], &[3, 5, 7]), mix(&[2], &[3, 6, 8])),
        (8, &film, mix(&[1], &[2, 4, 6]), mix(&[3], &[2, 5, 7])),
    ] {
        desk.write("room.wav", numbered(channels).bytes());
        assert_sides(&desk, &[&["--impulse", "room.wav"], flags].concat(), [&left, &right]);
    }
    let flags = ["--impulse", "room.wav"];
    assert!(said(&desk, &flags).contains("room.wav: 8 channels as surround (a guess)"));
    let unfit = [&RENDER[..], &flags, &["--impulse-layout", "quad"]].concat();
    assert_refused(&desk.path(""), &unfit, &["room.wav", "8 channels", "quad"]);
}

#[test]
fn a_header_says_which_speakers_there_are_or_that_it_is_b_format() {
    let (desk, plain) = (desk(), Wav { extensible: true, ..numbered(6) }.bytes());
    let with =
        |at: usize, word: u32| [&plain[..at], &word.to_le_bytes(), &plain[at + 4..]].concat();
    // Front, back and side pairs.
    desk.write("room.wav", with(40, 0x633));
    assert_sides(&desk, &["--impulse", "room.wav"], [&mix(&[1], &[3, 5]), &mix(&[2], &[4, 6])]);
    desk.write("room.wav", with(48, 0x11D3_0721));
    assert!(said(&desk, &["--impulse", "room.wav"]).contains("FuMa"));
}

#[test]
fn either_file_of_a_pair_brings_the_other() {
    let (desk, [a, b, c, d]) = (desk(), [10, 300, 2000, 5000].map(|frame| [(frame, 0.25)]));
    desk.write("Nave L.wav", response(&[&a], 48_000).bytes());
    desk.write("Nave R.wav", response(&[&d], 48_000).bytes());
    desk.write("apse_left.wav", response(&[&a, &b], 48_000).bytes());
    desk.write("apse_right.wav", response(&[&c, &d], 48_000).bytes());
    assert_sides(&desk, &["--impulse", "Nave R.wav"], [&a, &d]);
    assert_sides(&desk, &["--impulse", "Nave R.wav", "--impulse-alone"], [&d, &d]);
    assert_sides(&desk, &["--impulse", "Nave R.wav", "--impulse", "Nave L.wav"], [&d, &a]);
    assert_sides(&desk, &["--impulse", "apse_left.wav"], [&[a, c].concat(), &[b, d].concat()]);

    let onto = ["render", "chapel.organ", "--impulse", "Nave L.wav", "--out", "Nave R.wav"];
    assert_refused(&desk.path(""), &onto, &["Nave R.wav", "error"]);
    let odd = [&RENDER[..], &["--impulse", "Nave L.wav", "--impulse", "apse_right.wav"]].concat();
    assert_refused(&desk.path(""), &odd, &["apse_right.wav", "both mono or both stereo"]);
    desk.write("Nave R.wav", "damaged");
    assert!(said(&desk, &["--impulse", "Nave L.wav"]).contains("alone, because Nave R.wav is not"));
}

/// Noise that falls by 60 dB in 0.2 s, and is far louder than a room may be.
pub fn loud_room(rate: u32) -> Wav {
    let mut random = fastrand::Rng::with_seed(0);
    let level = |frame: f64| 1e-3f64.powf(5.0 * frame / f64::from(rate));
    Wav { rate, bits: 24, ..Wav::new(rate / 5, |frame| level(frame) * (random.f64() - 0.5)) }
}

#[test]
fn a_long_untrimmed_recording_sounds_as_the_trimmed_one() {
    let (desk, room) = (desk(), loud_room(8000));
    let mut random = fastrand::Rng::with_seed(1);
    // The 2 ms that are kept before the direct sound.
    let trimmed = [vec![0.0; 16], room.samples.clone()].concat();
    let sample = |frame: usize| frame.checked_sub(24_000).and_then(|it| trimmed.get(it));
    let raw = (0..1_040_000).map(|it| sample(it).unwrap_or(&0.0) + 1e-4 * (random.f64() - 0.5));
    desk.write("raw.wav", Wav { samples: raw.collect(), ..room.clone() }.bytes());
    desk.write("cut.wav", Wav { samples: trimmed, ..room }.bytes());
    let [raw, cut] = ["raw.wav", "cut.wav"].map(|it| render(&desk.path(""), &["--impulse", it]));
    let errors = raw[0].iter().zip(&cut[0]).map(|(a, b)| (a - b).powi(2));
    assert!(errors.sum::<f32>() < 1e-5 * cut[0].iter().map(|it| it * it).sum::<f32>());
    assert!(raw[0].len() < cut[0].len() + 9600);
    assert!(said(&desk, &["--impulse", "raw.wav"]).contains("3.00 s cut before"));
    let whole = said(&desk, &["--impulse", "raw.wav", "--impulse-trim", "off", "--rate", "8000"]);
    assert!(whole.contains("20.0 s; faded out"), "{whole}");
}

#[test]
fn a_response_is_as_loud_at_every_rate() {
    let desk = desk();
    let first_frame = Wav { bits: 24, ..Wav::new(1, |_| 0.5) };
    for room in [loud_room(44_100), loud_room(96_000), first_frame] {
        desk.write("room.wav", room.bytes());
        assert_alike(0.03, |rate| {
            let flags = ["--impulse", "room.wav", "--set", "wet=12", "--rate", &rate.to_string()];
            let [heard, _] = render(&desk.path(""), &flags);
            vec![level_db(&heard[rate as usize / 10..rate as usize / 5], 400.0, rate)]
        });
    }
}

#[test]
fn the_predelay_moves_the_room_alone_and_its_whole_tail_is_written() {
    let desk = desk();
    desk.write("room.wav", response(&[&[(7, 0.5)]], 48_000).bytes());
    for (setting, block, frame) in [("predelay=12.5", "37", 607), ("predelay=0.5 s", "128", 24_007)]
    {
        let flags = ["--impulse", "room.wav", "--set", setting, "--block", block];
        assert_sides(&desk, &flags, [&[(frame, 0.5)]; 2]);
    }
    assert_alike(1e-4, |rate| {
        let rate_flag = ["--rate", &rate.to_string()];
        let [dry, _] = render(&desk.path(""), &rate_flag);
        let flags = [&rate_flag[..], &["--impulse", "room.wav", "--set", "predelay=100"]].concat();
        let [heard, _] = render(&desk.path(""), &flags);
        let first = heard.iter().zip(&dry).position(|(a, b)| (a - b).abs() > 5e-3);
        vec![first.unwrap() as f32 / rate as f32]
    });
}
