//! A wet set beyond its budget: `PLENUM_SET_MB=800,8300 cargo bench --bench plenum streaming/sets`.
//! With `PLENUM_TOCCATA` set, `plenum bench` plays it too.
//! `streaming/heads` plays one of 11,500 files, whose heads nearly fill the budget; with
//! `PLENUM_SET_PERCENT`, both are that much smaller.
//!
//! The set and its cache are written to the system's temporary folder, and removed.

use std::path::Path;
use std::process::Command;
use std::sync::Arc;

use plenum::engine::{Config, Engine, Event, Instrument, Settings};
use plenum::organ::{self, LoadOptions, Progress};

use crate::sets::{Shape, run, write_set};

/// With releases of so many frames, 8.3 GB are 6,720 files.
const TAIL: usize = 157_800;
/// With these they are 11,500.
const SHORT_TAIL: usize = 72_000;
const BUDGET_MB: usize = 1000;
/// Eight fingers and two feet. Each chord lies elsewhere, so that it finds nothing in memory.
const CHORD: [u8; 10] = [36, 43, 48, 55, 60, 64, 67, 72, 76, 79];
const CHORDS: usize = 12;
/// In ticks of 250 frames.
const HELD: usize = 120;
const REST: usize = 8;

pub fn benchmarks() {
    if std::env::args().any(|argument| argument == "streaming/sets") {
        let sizes = std::env::var("PLENUM_SET_MB").unwrap_or("800,8300".to_owned());
        for megabytes in sizes.split(',') {
            for is_packed in [false, true] {
                measure(
                    Shape { bits: 24, releases: 3, tail: TAIL, is_packed },
                    megabytes.parse().unwrap(),
                    BUDGET_MB,
                );
            }
        }
    }
    if std::env::args().any(|argument| argument == "streaming/heads") {
        let percent = std::env::var("PLENUM_SET_PERCENT").map_or(100, |it| it.parse().unwrap());
        let shape = Shape { bits: 24, releases: 3, tail: SHORT_TAIL, is_packed: false };
        measure(shape, 8280 * percent / 100, BUDGET_MB * percent / 100);
    }
}

/// Each message with the ticks before it.
fn chords() -> impl Iterator<Item = (usize, [u8; 3])> {
    let keys = |shift: usize, wait, velocity| {
        let key = move |(index, note): (usize, u8)| {
            (if index == 0 { wait } else { 0 }, [0x90, note + shift as u8, velocity])
        };
        CHORD.into_iter().enumerate().map(key)
    };
    (0..CHORDS)
        .flat_map(move |chord| keys(chord * 5 % 17, REST, 127).chain(keys(chord * 5 % 17, HELD, 0)))
}

fn write_midi(path: &Path) {
    let track: Vec<u8> = chords()
        .flat_map(|(wait, [a, b, c])| [wait as u8, a, b, c])
        .chain(*b"\0\xFF\x2F\0")
        .collect();
    let length = (track.len() as u32).to_be_bytes();
    std::fs::write(path, [b"MThd\0\0\0\x06\0\0\0\x01\0\x60MTrk", &length[..], &track].concat())
        .unwrap();
}

/// The first frames of the chords, on the set wholly in memory.
fn in_memory(path: &Path, frames: usize) -> Option<Vec<f32>> {
    let organ = Arc::new(organ::load(path, &LoadOptions::default(), &Progress::default()).ok()?);
    let mut engine =
        Engine::new(Config { rate: 48_000.0, outputs: 1, seed: 0 }, &Settings::default());
    let all = organ.definition.controls.map(|_| true);
    drop(engine.install(Instrument::new(organ, &all)));
    let ([mut left, mut right], mut frame) = ([vec![0.0; frames], vec![0.0; frames]], 0);
    for (wait, message) in chords() {
        frame += 250 * wait;
        engine.advance(&mut [[&mut left, &mut right]], frame);
        engine.handle(Event::from_midi(message).unwrap());
    }
    engine.process(&mut [[&mut left, &mut right]]);
    Some(left.into_iter().zip(right).flat_map(<[f32; 2]>::from).collect())
}

/// Drops the files under a folder from the system's cache.
fn forget(folder: &Path) {
    let script = "sync; find \"$0\" -type f -exec sh -c 'for f; do dd if=\"$f\" iflag=nocache count=0 status=none; done' sh {} +";
    assert!(Command::new("sh").args(["-c", script]).arg(folder).status().unwrap().success());
}

fn measure(shape: Shape, megabytes: usize, budget_mb: usize) {
    let folder = tempfile::tempdir().unwrap();
    let (set, file) = (folder.path().join("set"), |name| folder.path().join(name));
    let (path, bytes) = write_set(&set, shape, megabytes);
    write_midi(&file("chords.mid"));
    let plenum = |verb: &str| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_plenum"));
        command.current_dir(folder.path()).env("PLENUM_CACHE", file("cache"));
        command.arg(verb).arg(&path).args(["--memory", &budget_mb.to_string()]);
        if verb == "render" {
            command.args(["--midi", "chords.mid", "--stops", "all", "--out", "out.wav"]);
        }
        command
    };
    println!(
        "\n{} MB of {} in {} files, with --memory {budget_mb}",
        bytes / 1_000_000,
        if shape.is_packed { "WavPack" } else { "WAV" },
        set.read_dir().unwrap().count() - 1 - usize::from(shape.is_packed)
    );
    let [first, second, offline] = ["info", "info", "render"].map(|verb| run(&mut plenum(verb)));
    println!(
        "Opens in {:.1} s, and again in {:.2} s, which is {:.3} of that",
        first.wall,
        second.wall,
        second.wall / first.wall
    );
    let streamed: Vec<f32> =
        hound::WavReader::open(file("out.wav")).unwrap().samples().map(Result::unwrap).collect();
    let whole = in_memory(&path, streamed.len() / 2 - 4800);
    let verdict = whole.map_or("unknown: it does not fit", |it| {
        if streamed.starts_with(&it) { "identical" } else { "DIFFERENT" }
    });
    println!("Offline, against the set in memory: {verdict}");
    forget(folder.path());
    let live = run(plenum("render").arg("--realtime"));
    print!(
        "Live, from a cold disk: {}",
        live.said.lines().take(3).map(|it| format!("{it}\n")).collect::<String>()
    );
    let peak =
        [first, second, offline, live].iter().map(|it| it.peak_megabytes).fold(0.0, f64::max);
    println!("Peak memory: {peak:.0} MB");
    if !shape.is_packed && std::env::var_os("PLENUM_TOCCATA").is_some() {
        let report = plenum("bench").arg("--seconds=10").output().unwrap().stdout;
        let is_of_set = |line: &&str| line.contains("99.9th") || line.starts_with("Full organ");
        String::from_utf8_lossy(&report).lines().filter(is_of_set).for_each(|it| println!("{it}"));
    }
}
