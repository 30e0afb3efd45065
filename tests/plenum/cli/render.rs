//! `plenum render`.

use std::path::Path;

use tempfile::tempdir;

use super::{assert_refused, printed};

/// A MIDI file of 96 ticks a beat, from the bytes of each track's events.
fn write_midi(folder: &Path, format: u8, tracks: &[&[u8]]) {
    let mut bytes = [b"MThd\0\0\0\x06\0", &[format, 0, tracks.len() as u8, 0, 96][..]].concat();
    for track in tracks {
        let length = (track.len() as u32 + 4).to_be_bytes();
        bytes.extend([b"MTrk", &length[..], track, b"\0\xFF\x2F\0"].concat());
    }
    std::fs::write(folder.join("in.mid"), bytes).unwrap();
}

/// The left channel of `in.mid` on the built-in organ.
fn render(folder: &Path, flags: &[&str]) -> Vec<f32> {
    printed(folder, &[&["render", "--midi", "in.mid", "--out", "out.wav"], flags].concat());
    let mut reader = hound::WavReader::open(folder.join("out.wav")).unwrap();
    let spec = reader.spec();
    assert_eq!(
        (spec.channels, spec.bits_per_sample, spec.sample_format),
        (2, 32, hound::SampleFormat::Float)
    );
    reader.samples().step_by(2).map(Result::unwrap).collect()
}

const NOTE: &[u8] = &[0, 0x90, 60, 100, 48, 0x80, 60, 0];

#[test]
fn both_types_of_midi_file_follow_their_tempo_changes() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    // A beat of half a second, then one of a quarter: the note starts after 0.75 s.
    let faster = [96, 0xFF, 0x51, 3, 0x03, 0xD0, 0x90];
    write_midi(folder, 0, &[&[&faster[..], &[96, 0x90, 60, 100, 96, 60, 0]].concat()]);
    let single = render(folder, &[]);
    write_midi(folder, 1, &[&faster, &[0x81, 64, 0x90, 60, 100, 96, 0x80, 60, 0]]);
    assert!(single == render(folder, &[]));
    let onset = single.iter().position(|&sample| sample != 0.0).unwrap();
    assert!((36_000..36_100).contains(&onset), "{onset}");
    assert!(
        single.len() > 60_000
            && single[single.len() - 100..].iter().all(|sample| sample.abs() < 1e-4)
    );
}

#[test]
fn running_status_carries_on_across_a_meta_event() {
    let folder = tempdir().unwrap();
    write_midi(folder.path(), 0, &[NOTE]);
    let clean = render(folder.path(), &[]);
    write_midi(folder.path(), 0, &[&[0, 0x90, 60, 100, 0, 0xFF, 1, 0, 48, 60, 0]]);
    assert!(clean == render(folder.path(), &[]));
}

#[test]
fn the_latency_of_resynthesis_is_removed() {
    let folder = tempdir().unwrap();
    write_midi(folder.path(), 0, &[NOTE]);
    let direct = render(folder.path(), &[]);
    let delayed =
        render(folder.path(), &["--set", "resynthesis=on", "--set", "frame=2048", "--block", "37"]);
    assert_eq!(direct.len(), delayed.len());
    assert!(direct.iter().zip(&delayed).all(|(a, b)| (a - b).abs() < 1e-6));
    assert!(direct.iter().any(|sample| sample.abs() > 1e-3));
}

#[test]
fn channels_can_be_mapped_to_manuals_and_a_key_left_down_is_let_go() {
    let folder = tempdir().unwrap();
    write_midi(folder.path(), 0, &[&[0, 0x91, 60, 100, 48, 0xFF, 1, 0]]);
    let swell = render(folder.path(), &[]);
    write_midi(folder.path(), 0, &[&[0, 0x96, 60, 100, 48, 0x86, 60, 0]]);
    assert!(swell == render(folder.path(), &["--channels", "5-7=swell"]));
    assert!(swell != render(folder.path(), &[]));
}

#[test]
fn mistakes_are_named_and_leave_every_file_as_it_was() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    write_midi(folder, 0, &[NOTE]);
    std::fs::write(folder.join("out.wav"), "precious").unwrap();
    let cases: [(&[&str], &[&str]); 7] = [
        (&["--midi", "nowhere.mid"], &["nowhere.mid"]),
        (&["--midi", "out.wav"], &["out.wav", "not a MIDI file"]),
        (&["--stops", "Kazoo"], &["--stops", "Kazoo"]),
        (&["--set", "release=soft"], &["soft", "spectral"]),
        (&["--set", "gain"], &["ID=VALUE"]),
        (&["--channels", "17=1"], &["17", "1 to 16"]),
        (&["--rate", "0"], &["--rate"]),
    ];
    for (flags, words) in cases {
        assert_refused(folder, &[&["render", "--out", "out.wav"], flags].concat(), words);
    }
    assert_refused(
        folder,
        &["render", "--midi", "in.mid", "--out", "./in.mid"],
        &["in.mid", "also an input"],
    );
    assert_refused(folder, &["render", "--out", "no/such.wav"], &["no/such.wav"]);
    assert_eq!(std::fs::read(folder.join("out.wav")).unwrap(), b"precious");
}

#[test]
fn a_repeated_note_sounds_even_if_its_track_comes_before_that_of_the_last_key_up() {
    let folder = tempdir().unwrap();
    let repeat = [48, 0x90, 60, 100, 96, 0x80, 60, 0];
    let [in_order, reversed] = [[NOTE, &repeat], [&repeat, NOTE]].map(|tracks| {
        write_midi(folder.path(), 1, &tracks);
        render(folder.path(), &[])
    });
    assert!(in_order == reversed);
}

#[test]
#[cfg(unix)]
fn a_render_that_runs_out_of_room_leaves_the_old_file_and_nothing_else() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    std::fs::write(folder.join("out.wav"), "precious").unwrap();
    let script = "trap '' XFSZ; ulimit -f 64; exec \"$0\" render --out out.wav";
    let mut shell = std::process::Command::new("sh");
    let output = shell
        .current_dir(folder)
        .args(["-c", script, env!("CARGO_BIN_EXE_plenum")])
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(output.stderr.starts_with(b"error: out.wav: "));
    assert_eq!(std::fs::read(folder.join("out.wav")).unwrap(), b"precious");
    assert_eq!(folder.read_dir().unwrap().count(), 1);
}

#[test]
#[cfg(unix)]
fn an_output_that_is_a_link_is_written_through() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    write_midi(folder, 0, &[NOTE]);
    std::fs::write(folder.join("real.wav"), "old").unwrap();
    std::os::unix::fs::symlink("real.wav", folder.join("out.wav")).unwrap();
    assert!(!render(folder, &[]).is_empty() && folder.join("out.wav").is_symlink());
}
