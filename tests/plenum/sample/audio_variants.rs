//! Audio as other programs write it, rightly or nearly so.

use std::process::Command;

use plenum::sample::decode::{Depth, decode};
use plenum::sample::{Loop, Markers};

use super::audio::{assert_audio, assert_is, encode, failure, noise, read};
use crate::organ::kit::{Set, Wav, assert_warns, chunk, riff};

fn patched(mut bytes: Vec<u8>, at: usize, value: u32) -> Vec<u8> {
    bytes[at..at + 4].copy_from_slice(&value.to_le_bytes());
    bytes
}

/// As EBU Tech 3306 lays it out, with `short_size` in the audio's own chunk.
fn rf64(id: &[u8; 4], wav: &Wav, short_size: u32) -> Vec<u8> {
    let data = patched(wav.data_chunk(), 4, short_size);
    let chunks = [wav.format_chunk(), data, wav.sampler_chunk(), wav.cue_chunk()].concat();
    let samples = wav.samples.len() as u64;
    let sizes = [
        40 + chunks.len() as u64,
        samples * u64::from(wav.bits / 8),
        samples / u64::from(wav.channels),
    ];
    let long = chunk(b"ds64", &[&sizes.map(u64::to_le_bytes).concat()[..], &[0; 4]].concat());
    [id, &[0xFF; 4], b"WAVE", &long[..], &chunks].concat()
}

#[test]
#[cfg_attr(windows, ignore = "needs the reference encoders")]
fn rf64_and_bw64_keep_the_markers_that_follow_their_audio() {
    for wav in [noise(16, false, 2), noise(24, false, 1), noise(32, true, 2)] {
        for (id, size) in [(b"RF64", u32::MAX), (b"BW64", u32::MAX), (b"RF64", 0)] {
            assert_is(&rf64(id, &wav, size), &wav);
        }
        let bytes = rf64(b"RF64", &wav, u32::MAX);
        assert_is(&encode("wavpack", &[], &bytes), &wav);
        if !wav.float {
            assert_is(&encode("flac", &["--keep-foreign-metadata"], &bytes), &wav);
        }
        assert_eq!(failure(&bytes[..bytes.len() / 2]), "is cut short");
    }
}

#[test]
#[cfg_attr(windows, ignore = "needs the reference encoders")]
fn wavpack_plays_with_any_channel_mask() {
    for (bits, float, channels) in [(16, false, 2), (24, false, 2), (32, true, 2), (16, false, 1)] {
        let wav = Wav { extensible: true, ..noise(bits, float, channels) };
        for mask in [0, 1, 0b1100, 0b101].into_iter().filter(|&mask| channels == 2 || mask < 2) {
            assert_is(&encode("wavpack", &[], &patched(wav.bytes(), 40, mask)), &wav);
        }
    }
    let surround = encode("wavpack", &[], &noise(16, false, 3).bytes());
    assert!(failure(&surround).contains("3 channels"));
}

#[test]
#[cfg_attr(windows, ignore = "needs the reference encoders")]
fn hybrid_wavpack_is_refused_with_a_command_that_converts_it() {
    let wav = noise(16, false, 2);
    for options in ["-b4", "-cb4"] {
        let set = Set::new();
        let run = |program: &str, arguments: &[&str]| {
            let done = Command::new(program).args(arguments).current_dir(set.path("")).output();
            assert!(done.unwrap().status.success());
        };
        set.write("pipe.wav", wav.bytes());
        run("wavpack", &[options, "pipe.wav"]);
        let organ = set.load("Pipe001=pipe.wv");
        assert_warns(&organ, &["pipe.wv is hybrid", "`wvunpack FILE -o NEW.wav`"]);
        run("wvunpack", &["pipe.wv", "-o", "NEW.wav"]);
        let converted = std::fs::read(set.path("NEW.wav")).unwrap();
        assert_eq!(read(&converted).markers, read(&wav.bytes()).markers);
        assert_eq!(converted == wav.bytes(), options == "-cb4");
    }
}

#[test]
#[cfg_attr(windows, ignore = "needs the reference encoders")]
fn id3_tags_before_any_format_are_passed_over() {
    let wav = noise(16, false, 2);
    let tags = [
        &b"ID3\x03\0\0\0\0\x01\0"[..],
        &[0; 128],
        b"ID3\x04\0\x10\0\0\0\x033333DI\x04\0\x10\0\0\0\x03",
    ];
    let flac = encode("flac", &["--keep-foreign-metadata"], &wav.bytes());
    for bytes in [wav.bytes(), encode("wavpack", &[], &wav.bytes()), flac] {
        assert_is(&[tags.concat(), bytes].concat(), &wav);
    }
    assert!(failure(&[&tags.concat()[..], &[0xFF; 40]].concat()).contains("MP3"));
}

#[test]
fn a_wav_whose_sizes_are_wrong_or_that_lacks_its_last_bytes_plays_what_it_has() {
    let mut wav = noise(16, false, 2);
    let whole = riff(&[wav.format_chunk(), wav.data_chunk()]);
    assert_audio(&read(&patched(whole.clone(), 40, 0)), &wav, 16);
    let flawed = |bytes: &[u8], wav: &Wav, flaw: &str| {
        let decoded = decode(&mut &bytes[..], bytes.len() as u64, Depth::Original).unwrap();
        assert_audio(&decoded.recording, wav, 16);
        assert!(decoded.flaws[0].contains(flaw), "{:?}", decoded.flaws);
    };
    flawed(&patched(whole.clone(), 40, 1_000_000), &wav, "cut short");
    wav.samples.truncate(wav.samples.len() - 50);
    flawed(&whole[..whole.len() - 100], &wav, "cut short by 100 bytes");
}

#[test]
fn a_law_and_mu_law_give_the_values_of_g711() {
    for (tag, codes, values) in [
        (6, [0xD5, 0x55, 0xAA, 0x2A], [8.0, -8.0, 32_256.0, -32_256.0]),
        (7, [0xFF, 0x7E, 0x80, 0x00], [0.0, -8.0, 32_124.0, -32_124.0]),
    ] {
        let wav = Wav { bits: 8, ..Wav::new(4, |frame| values[frame as usize] / 32_768.0) };
        let format = patched(wav.format_chunk(), 8, 1 << 16 | tag);
        assert_audio(&read(&riff(&[format, chunk(b"data", &codes)])), &wav, 16);
    }
}

/// At 48 kHz, a quarter of a semitone above note 61, with a loop of frames 10 to 99 and a mark at 900.
fn aiff(wav: &Wav, coding: &[u8], order: [usize; 4]) -> Vec<u8> {
    let chunk = |id: &[u8], body: &[u8]| {
        [id, &(body.len() as u32).to_be_bytes(), body, &[0][..body.len() % 2]].concat()
    };
    let width = wav.bits as usize / 8;
    let mut audio = wav.data_chunk()[8..][..width * wav.samples.len()].to_vec();
    for sample in audio.chunks_mut(width).filter(|_| !coding.starts_with(b"sowt")) {
        sample.reverse();
        sample[0] ^= if width == 1 { 128 } else { 0 };
    }
    let frames = (wav.samples.len() as u32 / wav.channels).to_be_bytes();
    let rate = b"\x40\x0E\xBB\x80\0\0\0\0\0\0";
    let common = [&[0, wav.channels as u8][..], &frames, &[0, wav.bits as u8], rate, coding];
    let chunks = [
        chunk(b"COMM", &common.concat()),
        chunk(b"SSND", &[&[0; 8], &audio[..]].concat()),
        chunk(
            b"MARK",
            b"\0\x03\0\x01\0\0\0\x0A\x02on\0\0\x02\0\0\0\x64\x03off\0\x03\0\0\x03\x84\0\0",
        ),
        chunk(b"INST", b"\x3D\xE7\0\x7F\x01\x7F\0\0\0\x01\0\x01\0\x02\0\0\0\0\0\0"),
    ];
    let form = if coding.is_empty() { b"AIFF" } else { b"AIFC" };
    chunk(b"FORM", &[form, &order.map(|index| &chunks[index][..]).concat()[..]].concat())
}

#[test]
#[cfg_attr(windows, ignore = "needs the reference encoders")]
fn aiff_gives_its_audio_loop_cue_and_pitch_also_when_packed() {
    let markers =
        Markers { loops: vec![Loop { start: 10, end: 99 }], cue: Some(900), note: Some(61.25) };
    for (bits, channels, coding) in
        [(8, 1, ""), (16, 2, ""), (24, 1, ""), (16, 2, "sowt\0\0"), (32, 2, "fl32\0\0")]
    {
        let wav = noise(bits, bits == 32, channels);
        let orders = [[0, 1, 2, 3], [3, 2, 0, 1], [1, 3, 0, 2]];
        let mut files = orders.map(|order| aiff(&wav, coding.as_bytes(), order)).to_vec();
        assert_eq!(failure(&files[0][..9000]), "is cut short");
        if coding.is_empty() {
            files.push(encode("wavpack", &[], &files[0]));
            files.push(encode("flac", &["--keep-foreign-metadata"], &files[0]));
        }
        for bytes in files {
            let recording = read(&bytes);
            assert_audio(&recording, &wav, bits);
            assert_eq!(recording.markers, markers);
        }
    }
}
