//! Sets beyond the budget, and the cache, through the command line.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use crate::editor::rig::eventually;
use crate::organ::fixtures::demo_path;
use crate::organ::kit::Wav;
use crate::organ::kit::{Set, odf};

pub const SMALL: &[&str] = &["--memory", "1"];
/// A chord from 0.5 s to 2 s.
const CHORD: &[u8] = b"MThd\0\0\0\x06\0\0\0\x01\0\x60MTrk\0\0\0\x18\
    \x60\x90\x3C\x64\0\x3D\x64\0\x3E\x64\x82\x20\x3C\0\0\x3D\0\0\x3E\0\0\xFF\x2F\0";

/// 2.5 s of 24-bit stereo, which is 0.8 MB.
pub fn pipe(period: f64) -> Vec<u8> {
    let mono = Wav::tone(period, 120_000);
    let samples = mono.samples.iter().flat_map(|&it| [it, -0.5 * it]).collect();
    let (loops, cues) = (vec![[4800, 110_399]], vec![118_000]);
    Wav { samples, channels: 2, bits: 24, loops, cues, ..mono }.bytes()
}

/// A set in `set/`, with the music and the cache beside that.
pub fn desk(is_packed: bool) -> Set {
    let desk = Set::empty();
    for (name, period) in [("a", 100.0), ("b", 80.0), ("c", 60.0)] {
        let file = desk.write(&format!("set/{name}.wav"), pipe(period));
        if is_packed {
            assert!(
                Command::new("wavpack").args(["-q", "-d"]).arg(&file).status().unwrap().success()
            );
            fs::rename(file.with_extension("wv"), file).unwrap();
        }
    }
    desk.write("set/it.organ", odf(""));
    desk.write("in.mid", CHORD);
    desk
}

pub fn command(desk: &Set, organ: &Path, out: &str, flags: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_plenum"));
    command
        .current_dir(desk.path(""))
        .env("PLENUM_CACHE", desk.path("cache"))
        .stderr(Stdio::piped());
    command.arg("render").arg(organ).args(["--midi", "in.mid", "--out", out]).args(flags);
    command
}

fn start(desk: &Set, out: &str, flags: &[&str]) -> Child {
    command(desk, "set/it.organ".as_ref(), out, flags).spawn().unwrap()
}

/// The sound and what was said.
pub fn finish(desk: &Set, out: &str, child: Child) -> (Vec<f32>, String) {
    let output = child.wait_with_output().unwrap();
    let said = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{said}");
    let heard: Vec<f32> =
        hound::WavReader::open(desk.path(out)).unwrap().samples().map(Result::unwrap).collect();
    assert!(heard.iter().any(|it| it.abs() > 0.01), "{said}");
    (heard, said)
}

pub fn render(desk: &Set, flags: &[&str]) -> (Vec<f32>, String) {
    finish(desk, "out.wav", start(desk, "out.wav", flags))
}

pub fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    let mut all: Vec<_> =
        entries.flat_map(|it| if it.is_dir() { files(&it) } else { vec![it] }).collect();
    all.sort();
    all
}

#[test]
#[cfg_attr(windows, ignore = "needs the reference encoders")]
fn a_streamed_render_is_identical_with_or_without_the_cache_and_leaves_the_set_alone() {
    for is_packed in [false, true] {
        let desk = desk(is_packed);
        let (before, first, again) =
            (files(&desk.path("set")), render(&desk, SMALL), render(&desk, SMALL));
        // The tables, and the audio of files that cannot be read in parts.
        assert_eq!(files(&desk.path("cache")).len(), if is_packed { 4 } else { 1 });
        let cached = render(&desk, &[]);
        fs::remove_dir_all(desk.path("cache")).unwrap();
        let whole = render(&desk, &[]).0;
        assert!(
            [first, again, cached]
                .iter()
                .all(|(heard, said)| *heard == whole && !said.contains("warning"))
        );
        assert_eq!(files(&desk.path("set")), before);
    }
}

#[test]
#[cfg_attr(windows, ignore = "needs ulimit")]
fn a_package_and_a_folder_are_streamed_too_with_few_file_handles() {
    let desk = desk(false);
    fs::remove_file(desk.path("set/it.organ")).unwrap();
    for (name, note) in [("a", 60), ("b", 61), ("c", 62)] {
        fs::rename(desk.path(&format!("set/{name}.wav")), desk.path(&format!("set/{note}.wav")))
            .unwrap();
    }
    for (organ, budget) in [(desk.path("set"), "1"), (demo_path(), "16")] {
        let heard = [&["--memory", budget][..], &["--memory", budget], &[]].map(|flags| {
            let inner = command(&desk, &organ, "out.wav", &[flags, &["--stops", "all"]].concat());
            let mut shell = Command::new("sh");
            // Each reader and loading thread has at most a file of the set and one of the cache open.
            shell
                .args(["-c", "ulimit -n 48 && exec \"$@\"", "sh"])
                .arg(inner.get_program())
                .args(inner.get_args());
            shell
                .current_dir(desk.path(""))
                .env("PLENUM_CACHE", desk.path("cache"))
                .env("RAYON_NUM_THREADS", "2");
            finish(&desk, "out.wav", shell.stderr(Stdio::piped()).spawn().unwrap()).0
        });
        assert!(heard[0] == heard[2] && heard[1] == heard[2], "{organ:?}");
    }
}

#[test]
fn if_even_the_heads_do_not_fit_it_gives_both_figures_and_what_to_do() {
    let desk = desk(false);
    let output = command(&desk, &demo_path(), "out.wav", &["--memory", "2"]).output().unwrap();
    let said = String::from_utf8(output.stderr).unwrap();
    let words = ["MB of memory", "leaves 2 MB", "--memory", "16 bits"];
    assert!(!output.status.success() && words.iter().all(|it| said.contains(it)), "{said}");
}

#[test]
fn a_file_that_is_replaced_with_its_size_and_time_unchanged_is_analysed_anew() {
    let (desk, file) = (desk(false), "set/a.wav");
    let (old, time) =
        (render(&desk, SMALL).0, desk.path(file).metadata().unwrap().modified().unwrap());
    fs::File::options()
        .write(true)
        .open(desk.write(file, pipe(150.0)))
        .unwrap()
        .set_modified(time)
        .unwrap();
    let new = render(&desk, SMALL).0;
    fs::remove_dir_all(desk.path("cache")).unwrap();
    assert!(new != old && new == render(&desk, &[]).0);
}

#[test]
#[cfg_attr(windows, ignore = "needs the reference encoders")]
fn a_damaged_cache_is_reported_and_mended_and_changes_no_sample() {
    let desk = desk(true);
    let sound = render(&desk, SMALL).0;
    for (is_tables, is_cut) in [(true, false), (true, true), (false, false), (false, true)] {
        for file in
            files(&desk.path("cache")).iter().filter(|it| it.ends_with("tables") == is_tables)
        {
            let mut bytes = fs::read(file).unwrap();
            let third = bytes.len() / 3;
            if is_cut {
                bytes.truncate(third)
            } else {
                bytes[third] ^= 64
            }
            fs::write(file, bytes).unwrap();
        }
        let (heard, said) = render(&desk, SMALL);
        assert!(heard == sound && said.contains("was damaged"), "{said}");
        assert!(!render(&desk, SMALL).1.contains("warning"));
    }
}

#[test]
#[cfg_attr(windows, ignore = "needs the reference encoders")]
fn a_cache_that_is_full_or_cannot_be_written_only_slows_the_load() {
    let desk = desk(true);
    let sound = render(&desk, &[]).0;
    for (variable, value) in [("PLENUM_CACHE_MB", "1"), ("PLENUM_CACHE", "in.mid/cache")] {
        fs::remove_dir_all(desk.path("cache")).unwrap();
        let child =
            command(&desk, "set/it.organ".as_ref(), "out.wav", SMALL).env(variable, value).spawn();
        let (heard, said) = finish(&desk, "out.wav", child.unwrap());
        assert!(
            heard == sound && said.contains("cannot be written") && said.contains("PLENUM_CACHE"),
            "{said}"
        );
        assert!(
            files(&desk.path("cache")).iter().map(|it| it.metadata().unwrap().len()).sum::<u64>()
                <= 1_000_000
        );
    }
}

#[test]
#[cfg_attr(windows, ignore = "needs the reference encoders")]
fn the_set_that_was_used_longest_ago_leaves_a_full_cache() {
    let (old, new) = (desk(true), desk(true));
    // The same samples under other names make another set.
    for (from, to) in [("a", "d"), ("b", "a"), ("c", "b"), ("d", "c")] {
        fs::rename(new.path(&format!("set/{from}.wav")), new.path(&format!("set/{to}.wav")))
            .unwrap();
    }
    old.write("cache/notes.txt", "the user's");
    for desk in [&old, &new] {
        let mut command = command(desk, "set/it.organ".as_ref(), "out.wav", SMALL);
        let child =
            command.env("PLENUM_CACHE", old.path("cache")).env("PLENUM_CACHE_MB", "4").spawn();
        assert!(!finish(desk, "out.wav", child.unwrap()).1.contains("warning"));
        assert_eq!(files(&old.path("cache")).len(), 5);
    }
}

#[test]
#[cfg_attr(windows, ignore = "needs the reference encoders")]
fn processes_share_the_cache_and_one_that_is_killed_while_writing_does_no_harm() {
    let desk = desk(true);
    let sound = render(&desk, &[]).0;
    fs::remove_dir_all(desk.path("cache")).unwrap();
    let mut killed = start(&desk, "killed.wav", SMALL);
    while files(&desk.path("cache")).is_empty() {
        assert!(killed.try_wait().unwrap().is_none() || desk.path("cache").exists());
    }
    killed.kill().and_then(|()| killed.wait()).unwrap();
    for (out, child) in ["one.wav", "two.wav"].map(|out| (out, start(&desk, out, SMALL))) {
        let (heard, said) = finish(&desk, out, child);
        assert!(heard == sound && !said.contains("warning"), "{said}");
    }
}

#[test]
fn files_that_are_removed_cut_short_or_replaced_while_playing_fade_out_and_are_named() {
    let desk = desk(false);
    let child = start(&desk, "out.wav", &["--memory", "1", "--realtime"]);
    eventually("the load", || files(&desk.path("cache")).iter().any(|it| it.ends_with("tables")));
    fs::remove_file(desk.path("set/a.wav")).unwrap();
    fs::File::options().write(true).open(desk.path("set/b.wav")).unwrap().set_len(5000).unwrap();
    desk.write("set/c.wav", pipe(7.0));
    let (heard, said) = finish(&desk, "out.wav", child);
    let words = [
        "a.wav cannot be read",
        "b.wav cannot be read: it has changed",
        "c.wav",
        "late voices",
        "blocks missed their time",
    ];
    assert!(words.iter().all(|it| said.contains(it)) && !said.contains("\n0 late"), "{said}");
    // After the attack, the three tones together change by 0.022 from one frame to the next.
    let left: Vec<_> = heard.iter().step_by(2).collect();
    assert!(left.windows(2).all(|pair| (pair[1] - pair[0]).abs() < 0.024));
}
