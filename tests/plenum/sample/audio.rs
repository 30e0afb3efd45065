//! Sample formats: each gives the audio and the markers that were written.

use std::process::Command;

use plenum::sample::decode::{Depth, decode, decoded_bytes};
use plenum::sample::{Loop, Markers, Recording};

use crate::organ::kit::{Set, Wav, chunk, riff};

/// An odd number of frames, which at 8 and 24 bits in mono needs padding.
const FRAMES: u32 = 40_001;

pub fn noise(bits: u32, float: bool, channels: u32) -> Wav {
    let mut random = fastrand::Rng::with_seed(1);
    let markers = Wav {
        loops: vec![[10, 99], [20, 500]],
        cues: vec![700, 900, 800],
        note: 61.25,
        ..Wav::new(0, |_| 0.0)
    };
    Wav {
        samples: Wav::new(FRAMES * channels, |_| 1.9 * random.f64() - 0.95).samples,
        bits,
        float,
        channels,
        ..markers
    }
}

pub fn read(bytes: &[u8]) -> Recording {
    let decoded = decode(&mut &bytes[..], bytes.len() as u64, Depth::Original).unwrap();
    assert_eq!(decoded.flaws, [""; 0]);
    decoded.recording
}

pub fn failure(bytes: &[u8]) -> String {
    decode(&mut &bytes[..], bytes.len() as u64, Depth::Original)
        .map(|_| ())
        .unwrap_err()
        .to_string()
}

#[track_caller]
pub fn assert_audio(recording: &Recording, wav: &Wav, bits: u32) {
    let channels = wav.channels as usize;
    assert_eq!(
        (recording.pcm.frames(), recording.pcm.channels()),
        (wav.samples.len() / channels, channels)
    );
    assert_eq!(recording.rate, wav.rate);
    let mut heard = vec![0.0; recording.pcm.frames()];
    for channel in 0..channels {
        recording.pcm.read(channel, 0, &mut heard);
        for (&heard, written) in heard.iter().zip(wav.samples[channel..].iter().step_by(channels)) {
            assert!((f64::from(heard) - written).abs() <= 1.01 * 0.5f64.powi(bits.min(24) as i32));
        }
    }
}

#[track_caller]
pub fn assert_is(bytes: &[u8], wav: &Wav) {
    let recording = read(bytes);
    assert_audio(&recording, wav, wav.bits);
    let loops = vec![Loop { start: 10, end: 99 }, Loop { start: 20, end: 500 }];
    assert_eq!(recording.markers, Markers { loops, cue: Some(900), note: Some(61.25) });
    let expected = wav.samples.len() * (wav.bits as usize / 8).clamp(2, 4);
    assert_eq!(recording.pcm.bytes(), expected);
    assert_eq!(
        decoded_bytes(&mut &bytes[..], bytes.len() as u64, Depth::Original).unwrap(),
        expected as u64
    );
}

/// Runs a reference encoder, which takes its output's name after `-o`.
pub fn encode(program: &str, options: &[&str], wav: &[u8]) -> Vec<u8> {
    let set = Set::empty();
    let output = set.path("out.wv");
    let mut command = Command::new(program);
    command.args(options).arg(set.write("in.wav", wav)).arg("-o").arg(&output);
    let done = command
        .output()
        .unwrap_or_else(|_| panic!("{program} is missing; `cargo xtask test` installs it"));
    assert!(done.status.success(), "{}", String::from_utf8_lossy(&done.stderr));
    std::fs::read(output).unwrap()
}

#[test]
fn wav_is_read_at_every_depth_plain_or_extensible_in_mono_and_stereo() {
    for (bits, float) in [(8, false), (16, false), (24, false), (32, false), (32, true), (64, true)]
    {
        for (channels, extensible) in [(1, false), (2, false), (1, true), (2, true)] {
            let wav = Wav { extensible, ..noise(bits, float, channels) };
            assert_is(&wav.bytes(), &wav);
        }
    }
}

#[test]
fn chunks_come_in_any_order_with_or_without_their_padding() {
    let wav = noise(24, false, 1);
    let chunks = [
        wav.format_chunk(),
        wav.data_chunk(),
        wav.sampler_chunk(),
        wav.cue_chunk(),
        chunk(b"note", b"odd"),
    ];
    let mut random = fastrand::Rng::with_seed(2);
    for padding in [Some(0), Some(0xCD), None].repeat(20) {
        let mut chunks = chunks.clone();
        for odd in [1, 4] {
            chunks[odd].pop();
            chunks[odd].extend(padding);
        }
        random.shuffle(&mut chunks);
        assert_is(&riff(&chunks), &wav);
    }
}

#[test]
fn a_wav_written_to_a_pipe_plays_to_its_end() {
    let wav = noise(16, false, 2);
    for size in [0, u32::MAX] {
        let mut bytes = riff(&[wav.format_chunk(), wav.data_chunk()]);
        for at in [4, 40] {
            bytes[at..at + 4].copy_from_slice(&size.to_le_bytes());
        }
        assert_audio(&read(&bytes), &wav, 16);
    }
}

#[test]
#[cfg_attr(windows, ignore = "needs the reference encoders")]
fn wavpack_gives_the_audio_and_markers_of_the_wav_that_was_packed() {
    for (bits, float) in [(8, false), (16, false), (24, false), (32, false), (32, true)] {
        for (channels, rate, mode) in [(1, 44_100, "-f"), (2, 47_123, "-hh")] {
            let wav = Wav { rate, ..noise(bits, float, channels) };
            assert_is(&encode("wavpack", &[mode, "-m", "-w", "Title=Tagged"], &wav.bytes()), &wav);
        }
    }
}

#[test]
#[cfg_attr(windows, ignore = "needs the reference encoders")]
fn flac_gives_the_audio_and_markers_of_the_wav_that_was_packed() {
    for (bits, channels) in [(8, 1), (16, 1), (16, 2), (24, 1), (24, 2)] {
        let wav = noise(bits, false, channels);
        assert_is(&encode("flac", &["--keep-foreign-metadata"], &wav.bytes()), &wav);
    }
}

#[test]
#[cfg_attr(windows, ignore = "needs the reference encoders")]
fn audio_that_packs_far_better_than_usual_comes_out_whole() {
    let mut wav = Wav { channels: 2, bits: 24, ..Wav::new(600_000, |_| 0.0) };
    (wav.samples[1], wav.samples[599_998]) = (0.25, -0.5);
    for (program, options) in [("wavpack", &[][..]), ("flac", &["--no-padding"])] {
        assert_audio(&read(&encode(program, options, &wav.bytes())), &wav, 24);
    }
}

#[test]
fn sixteen_bit_loading_rounds_deeper_audio() {
    for (bits, float) in [(24, false), (32, true)] {
        let wav = noise(bits, float, 2);
        let bytes = wav.bytes();
        let recording =
            decode(&mut &bytes[..], bytes.len() as u64, Depth::Sixteen).unwrap().recording;
        assert_audio(&recording, &wav, 16);
        assert_eq!(recording.pcm.bytes(), 2 * wav.samples.len());
    }
}

#[test]
fn floats_that_are_no_numbers_become_silence() {
    let samples = vec![f64::NAN, f64::INFINITY, 0.5];
    let mut heard = [1.0; 3];
    read(&Wav { samples, bits: 32, float: true, ..Wav::new(0, |_| 0.0) }.bytes())
        .pcm
        .read(0, 0, &mut heard);
    assert_eq!(heard, [0.0, 0.0, 0.5]);
}

#[test]
#[cfg_attr(windows, ignore = "needs the reference encoders")]
fn a_file_of_any_format_that_is_cut_in_half_says_so() {
    let wav = noise(16, false, 2).bytes();
    for bytes in [encode("wavpack", &[], &wav), encode("flac", &[], &wav), wav] {
        assert_eq!(failure(&bytes[..bytes.len() / 2]), "is cut short");
    }
}

#[test]
#[cfg_attr(windows, ignore = "needs the reference encoders")]
fn audio_that_cannot_be_played_is_named_for_what_it_is() {
    let wav = noise(16, false, 2);
    assert!(failure(&encode("wavpack", &["-b4"], &wav.bytes())).contains("lossy"));
    assert!(failure(&noise(16, false, 6).bytes()).contains("6 channels"));
    assert!(failure(&Wav { rate: 0, ..wav }.bytes()).contains("0 Hz"));
    assert!(failure(b"FORM\0\0\0\0AIFF").contains("AIFF"));
    assert!(failure(b"<html>").contains("not WAV"));
    assert!(failure(&Wav::new(0, |_| 0.0).bytes()).contains("no audio"));
}
