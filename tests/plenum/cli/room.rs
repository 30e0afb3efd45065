//! The room and the limiter.

use std::path::Path;
use std::process::Command;

use super::{assert_refused, printed};
use crate::engine::player::peak;
use crate::hosts::chapel;
use crate::organ::kit::{Set, Wav};

/// Middle C on the first channel, for a quarter of a second.
pub const NOTE: &[u8] =
    b"MThd\0\0\0\x06\0\0\0\x01\0\x60MTrk\0\0\0\x0B\0\x90\x3C\x64\x30\x3C\0\0\xFF\x2F\0";

pub fn desk() -> Set {
    let desk = Set::empty();
    chapel::write(&desk.path(""));
    desk.write("in.mid", NOTE);
    desk
}

pub const RENDER: [&str; 8] =
    ["render", "chapel.organ", "--midi", "in.mid", "--out", "out.wav", "--set", "detune=0"];

pub fn render(folder: &Path, flags: &[&str]) -> [Vec<f32>; 2] {
    printed(folder, &[&RENDER, flags].concat());
    let all: Vec<f32> = hound::WavReader::open(folder.join("out.wav"))
        .unwrap()
        .samples()
        .map(Result::unwrap)
        .collect();
    [0, 1].map(|side| all.iter().skip(side).step_by(2).copied().collect())
}

/// Each channel has some echoes: their frames and their levels.
pub fn response(channels: &[&[(usize, f64)]], rate: u32) -> Wav {
    let frames = channels.iter().copied().flatten().map(|echo| echo.0 + 100).max().unwrap();
    let mut samples = vec![0.0; frames * channels.len()];
    for (channel, echoes) in channels.iter().enumerate() {
        echoes.iter().for_each(|&(frame, level)| samples[frame * channels.len() + channel] = level);
    }
    Wav { samples, channels: channels.len() as u32, rate, bits: 24, ..Wav::new(0, |_| 0.0) }
}

/// The chapel's two channels are the same.
pub fn assert_echoes(heard: &[f32], dry: &[f32], echoes: &[(usize, f64)], within: f32) {
    let at = |frame: usize, delay| {
        frame.checked_sub(delay).and_then(|it| dry.get(it)).map_or(0.0, |&it| f64::from(it))
    };
    let exact = |frame| {
        at(frame, 0) + echoes.iter().map(|&(delay, level)| level * at(frame, delay)).sum::<f64>()
    };
    let errors: Vec<_> =
        heard.iter().enumerate().map(|(frame, &it)| it - exact(frame) as f32).collect();
    assert!(peak(&errors) < within * peak(dry), "{} of {}", peak(&errors), peak(dry));
    assert!(heard.len() + 256 > dry.len() + echoes.iter().map(|it| it.0).max().unwrap());
}

#[test]
#[cfg_attr(windows, ignore = "needs the reference encoders")]
fn each_layout_of_channels_is_within_100_db_of_direct_convolution_with_no_latency() {
    let (desk, a, b) =
        (desk(), [(0, 0.5), (700, 0.25), (90_000, -0.125)], [(3, -0.5), (20_000, 0.25)]);
    let (folder, c) = (&desk.path(""), [(5000, 0.125)]);
    let [dry, _] = render(folder, &[]);
    let (w, x, y) = ([(10, 0.25)], [(10, 0.25)], [(10, 0.125)]);
    for (channels, left, right) in [
        (vec![&a[..]], a.to_vec(), a.to_vec()),
        (vec![&a, &b], a.to_vec(), b.to_vec()),
        (vec![&a, &c, &c, &b], [&a[..], &c].concat(), [&b[..], &c].concat()),
        (vec![&w, &x, &y, &c], vec![(10, 0.4375)], vec![(10, 0.3125)]),
    ] {
        desk.write("room.wav", response(&channels, 48_000).bytes());
        let flac = ["-sf", "--channel-map=none", "room.wav"];
        assert!(
            Command::new("flac").args(flac).current_dir(folder).output().unwrap().status.success()
        );
        for (file, block) in [("room.wav", "128"), ("room.flac", "37")] {
            let heard = render(folder, &["--impulse", file, "--set", "wet=0", "--block", block]);
            assert_echoes(&heard[0], &dry, &left, 1e-5);
            assert_echoes(&heard[1], &dry, &right, 1e-5);
        }
    }
}

#[test]
fn a_response_at_another_rate_keeps_its_time_and_level() {
    let desk = desk();
    let [dry, _] = render(&desk.path(""), &[]);
    for rate in [24_000, 96_000] {
        desk.write("room.wav", response(&[&[(rate as usize / 2, 0.5)]], rate).bytes());
        let [heard, _] = render(&desk.path(""), &["--impulse", "room.wav", "--set", "wet=0"]);
        assert_echoes(&heard, &dry, &[(24_000, 0.5)], 0.02);
    }
}

#[test]
fn a_bad_response_is_named_with_its_cause() {
    let desk = desk();
    for (bytes, cause) in [
        (b"not audio at all".to_vec(), "is not WAV"),
        (response(&[&[(170_000, 0.5)]], 8000).bytes(), "20 s"),
        (response(&[&[(9, 0.0)]], 8000).bytes(), "is silent"),
        (response(&[&[(9, 0.5)][..]; 3], 8000).bytes(), "3 channels"),
    ] {
        desk.write("room.wav", bytes);
        assert_refused(
            &desk.path(""),
            &[&RENDER[..], &["--impulse", "room.wav"]].concat(),
            &["room.wav", cause],
        );
    }
}

#[test]
fn the_built_in_rooms_ring_as_long_as_they_are_said_to() {
    let desk = desk();
    for (room, seconds) in [("chapel", 1.4), ("church", 2.8), ("cathedral", 6.0)] {
        let heard = render(
            &desk.path(""),
            &["--stops", "all", "--couple", "1:2", "--set", &format!("reverb={room}")],
        );
        let (start, third) = (24_000, (16_000.0 * seconds) as usize);
        let power = |from: usize| {
            heard.iter().flat_map(|it| &it[from..from + third]).map(|it| it * it).sum::<f32>()
        };
        let fall_db = 10.0 * (power(start) / power(start + 2 * third)).log10();
        assert!((33.0..46.0).contains(&fall_db), "{room}: {fall_db} dB");
    }
}

#[test]
fn the_limiter_keeps_loud_sound_below_full_scale_and_leaves_quiet_sound_untouched() {
    let (desk, on) = (desk(), ["--set", "limiter=on"]);
    let render =
        |gain: &str, more: &[&str]| render(&desk.path(""), &[&["--set", gain], more].concat());
    assert!(render("gain=4", &on) == render("gain=4", &[]));
    let ([free, _], [limited, _]) = (render("gain=14", &[]), render("gain=14", &on));
    assert!(peak(&free) > 2.4 && (0.95..1.0).contains(&peak(&limited)));
    // Once it has found the level it is a plain gain, and bends nothing.
    let gain = peak(&limited[500..11_000]) / peak(&free[500..11_000]);
    assert!((500..11_000).all(|at| (limited[at] - gain * free[at]).abs() < 1e-4));
}
