//! Loading: a large definition against one ten times its size, and WAV sets of several sizes.
//!
//! The sets are written only when they are asked for by name:
//! `PLENUM_SET_MB=200,2000 cargo bench --bench plenum loading/sets`. Each is loaded by a
//! `plenum info` of its own, whose memory and processor time are read from Linux's `/proc`.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use criterion::{Criterion, SamplingMode, Throughput};
use plenum::organ::{self, LoadOptions, Progress};

const KEYS: usize = 61;
const RATE: usize = 48_000;
/// The stops of a large real set, which has 6,460 pipes.
const LARGE_STOPS: usize = 106;

pub fn benchmarks(criterion: &mut Criterion) {
    definitions(criterion);
    if std::env::args().any(|argument| argument == "loading/sets") {
        let sizes = std::env::var("PLENUM_SET_MB").unwrap_or("200,2000".to_owned());
        println!("bits  releases     MB  load     MB/s   wall s   CPU s  peak MB  allowed MB");
        for shape in [
            Shape { bits: 16, releases: 0 },
            Shape { bits: 16, releases: 3 },
            Shape { bits: 24, releases: 2 },
        ] {
            sizes.split(',').for_each(|size| measure_set(shape, size.parse().unwrap()));
        }
    }
}

fn scratch_folder() -> tempfile::TempDir {
    tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap()
}

/// A definition of whole stops, in which `keys` writes those of one pipe of one stop.
fn definition(stops: usize, mut keys: impl FnMut(usize, usize) -> String) -> String {
    let manuals = stops.div_ceil(100);
    let mut text = format!("[Organ]\nNumberOfManuals={manuals}\n");
    for stop in 0..stops {
        let (manual, place) = (stop / 100 + 1, stop % 100 + 1);
        write!(
            text,
            "[Manual{manual:03}]\nNumberOfAccessibleKeys={KEYS}\nFirstAccessibleKeyMIDINoteNumber=36\n\
             NumberOfStops={place}\nStop{place:03}={stop}\n[Stop{stop:03}]\nNumberOfLogicalPipes={KEYS}\n"
        )
        .unwrap();
        for pipe in 1..=KEYS {
            keys(stop, pipe).lines().for_each(|key| writeln!(text, "Pipe{pipe:03}{key}").unwrap());
        }
    }
    text
}

fn definitions(criterion: &mut Criterion) {
    let keys = |stop, pipe| {
        let file = |part: &str| {
            format!(
                "OrganInstallationPackages\\000712\\Gedacktpommer 16 {stop:04}\\{part}\\{pipe:03}-c.wav"
            )
        };
        let mut keys = format!(
            "={}\nGain=-1.5\nPitchTuning=2.25\nLoadRelease=N\nHarmonicNumber=8\n",
            file("A0")
        );
        keys += "LoopCount=1\nLoop001Start=48000\nLoop001End=143999\nReleaseCount=3\n";
        for release in 1..=3 {
            let (key, file) = (format!("Release{release:03}"), file(&format!("R{release}")));
            writeln!(keys, "{key}={file}\n{key}MaxKeyPressTime={release}00").unwrap();
            writeln!(keys, "{key}CuePoint=0").unwrap();
        }
        keys
    };
    let folder = scratch_folder();
    let mut group = criterion.benchmark_group("loading/definition");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    for stops in [LARGE_STOPS, 10 * LARGE_STOPS] {
        let (path, text) = (folder.path().join("large.organ"), definition(stops, keys));
        fs::write(&path, &text).unwrap();
        let options = LoadOptions { samples: false, ..LoadOptions::default() };
        let read = || {
            let organ = organ::load(&path, &options, &Progress::default()).unwrap();
            assert!(organ.warnings.is_empty() && organ.sample_files == 4 * KEYS * stops);
        };
        group.throughput(Throughput::BytesDecimal(text.len() as u64));
        let name = format!("{:.1} MB", text.len() as f64 / 1e6);
        group.bench_function(name, |bencher| bencher.iter(read));
    }
}

/// How the pipes of a set are recorded. All are stereo.
#[derive(Clone, Copy)]
struct Shape {
    bits: usize,
    /// Files for short notes, beside the release in the attack's own file.
    releases: usize,
}

/// A pipe with wind noise and a wavering pitch that holds for `held` frames and decays for 1.5 s.
fn wav(note: usize, held: usize, bits: usize, random: &mut fastrand::Rng) -> Vec<u8> {
    const STEPS: usize = 4096;
    let partial = |step: usize, number: usize| {
        (std::f32::consts::TAU * (step * number) as f32 / STEPS as f32).sin() / number.pow(2) as f32
    };
    let wave: Vec<f32> =
        (0..STEPS).map(|step| (1..6).map(|number| partial(step, number)).sum()).collect();
    let speed = 440.0 * ((note as f32 - 69.0) / 12.0).exp2() * STEPS as f32 / RATE as f32;
    let (mut phase, mut drift, mut level, mut audio) = (0.0, 0.0, 0.25, Vec::new());
    for frame in 0..held + 3 * RATE / 2 {
        drift = 0.9998 * drift + 4e-5 * (random.f32() - 0.5);
        phase = (phase + speed * (1.0 + drift)) % STEPS as f32;
        level *= if frame < held { 1.0 } else { 0.9999 };
        for shift in [0, 700] {
            let sample =
                level * (wave[(phase as usize + shift) % STEPS] + 0.03 * (random.f32() - 0.5));
            audio.extend(&((sample * i32::MAX as f32) as i32).to_le_bytes()[4 - bits / 8..]);
        }
    }
    let words = |words: &[usize]| {
        Vec::from_iter(words.iter().flat_map(|&word| (word as u32).to_le_bytes()))
    };
    let chunk = |id: &[u8], body: &[u8]| [id, &words(&[body.len()]), body].concat();
    let format = words(&[0x2_0001, RATE, RATE * bits / 4, (bits / 4) | (bits << 16)]);
    let mut body = [b"WAVE".to_vec(), chunk(b"fmt ", &format), chunk(b"data", &audio)].concat();
    if held > 0 {
        body.extend(chunk(
            b"smpl",
            &words(&[0, 0, 0, note, 0, 0, 0, 1, 0, 0, 0, RATE, held - 9000, 0, 0]),
        ));
        body.extend(chunk(b"cue ", &words(&[1, 0, 0, 0, 0, 0, held])));
    }
    chunk(b"RIFF", &body)
}

/// Writes a set of about this size, and returns its definition and its bytes. Its ranks sound
/// alike, but each has files of its own.
fn write_set(folder: &Path, shape: Shape, megabytes: usize) -> (PathBuf, usize) {
    let random = &mut fastrand::Rng::with_seed(0);
    let mut files = |note| {
        let held = std::iter::once(4 * RATE).chain(vec![0; shape.releases]);
        Vec::from_iter(held.map(|held| wav(note, held, shape.bits, random)))
    };
    let rank: Vec<_> = (36..36 + KEYS).map(&mut files).collect();
    let pipe_bytes: usize = rank[0].iter().map(Vec::len).sum();
    let pipes = megabytes * 1_000_000 / pipe_bytes;
    let text = definition(pipes.div_ceil(KEYS), |stop, pipe| {
        if stop * KEYS + pipe > pipes {
            return "=DUMMY".to_owned();
        }
        let mut keys = format!("ReleaseCount={}\n", shape.releases);
        for (take, bytes) in rank[pipe - 1].iter().enumerate() {
            let file = format!("{stop}-{pipe}-{take}.wav");
            fs::write(folder.join(&file), bytes).unwrap();
            keys += &match take {
                0 => format!("={file}\n"),
                _ => format!(
                    "Release{take:03}={file}\nRelease{take:03}MaxKeyPressTime={}\n",
                    200 * take
                ),
            };
        }
        keys
    });
    fs::write(folder.join("set.organ"), text).unwrap();
    (folder.join("set.organ"), pipes * pipe_bytes)
}

/// The processor time of all the children that have ended.
fn children_seconds() -> Option<f64> {
    const TICKS_PER_SECOND: f64 = 100.0;
    let status = fs::read_to_string("/proc/self/stat").ok()?;
    let ticks = status.rsplit_once(')')?.1.split_whitespace().skip(13).take(2);
    Some(ticks.filter_map(|ticks| ticks.parse::<f64>().ok()).sum::<f64>() / TICKS_PER_SECOND)
}

fn peak_megabytes(process: u32) -> Option<f64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kibibytes = status.split_once("VmHWM:")?.1.split_whitespace().next()?;
    Some(kibibytes.parse::<f64>().ok()? * 1024.0 / 1e6)
}

fn measure_set(shape: Shape, megabytes: usize) {
    let folder = scratch_folder();
    let (path, bytes) = write_set(folder.path(), shape, megabytes);
    let megabytes = bytes as f64 / 1e6;
    for load in ["first", "second"] {
        let (start, before, mut peak) = (Instant::now(), children_seconds(), f64::NAN);
        let mut command = Command::new(env!("CARGO_BIN_EXE_plenum"));
        let mut child = command.arg("info").arg(&path).stdout(Stdio::null()).spawn().unwrap();
        while child.try_wait().unwrap().is_none() {
            peak = peak_megabytes(child.id()).unwrap_or(peak);
            std::thread::sleep(Duration::from_millis(2));
        }
        assert!(child.wait().unwrap().success());
        let wall = start.elapsed().as_secs_f64();
        let busy = children_seconds().zip(before).map_or(f64::NAN, |(now, before)| now - before);
        let (Shape { bits, releases }, speed, allowed) =
            (shape, megabytes / wall, 1.1 * megabytes + 64.0);
        println!(
            "{bits:4}  {releases:8}  {megabytes:5.0}  {load:6}  {speed:5.0}  {wall:7.2}  {busy:6.2}  {peak:7.0}  {allowed:10.0}"
        );
    }
}
