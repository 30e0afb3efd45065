//! What the cache outlives, and what it must not believe.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use zip::write::SimpleFileOptions;

use super::streaming::{SMALL, command, desk, files, finish, pipe, render};
use crate::organ::kit::{Set, archive};

const NAMES: [&str; 4] = ["a.wav", "b.wav", "c.wav", "it.organ"];

pub fn set_modified(file: &Path, time: SystemTime) {
    fs::File::options().write(true).open(file).unwrap().set_modified(time).unwrap();
}

pub fn modified(file: &Path) -> SystemTime {
    file.metadata().unwrap().modified().unwrap()
}

/// Makes a file read-only, and then as it was.
pub fn change_permissions(file: &Path) {
    let before = file.metadata().unwrap().permissions();
    let mut read_only = before.clone();
    read_only.set_readonly(true);
    fs::set_permissions(file, read_only).and_then(|()| fs::set_permissions(file, before)).unwrap();
}

fn copy_with_times(desk: &Set, from: &str, to: &str) {
    for file in files(&desk.path(from)) {
        let name = file.file_name().unwrap().to_str().unwrap();
        let copy = desk.write(&format!("{to}/{name}"), fs::read(&file).unwrap());
        set_modified(&copy, modified(&file));
    }
}

fn render_from(desk: &Set, organ: &str) -> Vec<f32> {
    let child = command(desk, organ.as_ref(), "out.wav", SMALL).spawn().unwrap();
    let (heard, said) = finish(desk, "out.wav", child);
    assert!(!said.contains("warning"), "{said}");
    heard
}

/// The cache's files of audio, each with the time at which it was decoded.
fn decoded(desk: &Set) -> Vec<(SystemTime, PathBuf)> {
    let audio = files(&desk.path("cache")).into_iter().filter(|it| !it.ends_with("tables"));
    audio.map(|file| (modified(&file), file)).collect()
}

#[test]
#[cfg_attr(windows, ignore = "needs the reference encoders")]
fn nothing_is_decoded_again_after_new_permissions_links_times_a_copy_or_a_move() {
    let desk = desk(true);
    let (sound, before) = (render_from(&desk, "set/it.organ"), decoded(&desk));
    assert_eq!(before.len(), 3);
    let check = |organ: &str| {
        assert!(render_from(&desk, organ) == sound);
        assert_eq!(decoded(&desk), before, "{organ}");
    };
    change_permissions(&desk.path("set/a.wav"));
    fs::hard_link(desk.path("set/b.wav"), desk.path("link")).unwrap();
    set_modified(&desk.path("set/c.wav"), SystemTime::now() + Duration::from_secs(3600));
    check("set/it.organ");
    copy_with_times(&desk, "set", "copy");
    check("copy/it.organ");
    fs::rename(desk.path("set"), desk.path("moved")).unwrap();
    check("moved/it.organ");
}

#[test]
fn a_copy_of_a_package_finds_the_audio_of_the_original() {
    let desk = desk(false);
    let members = NAMES.map(|name| (name, fs::read(desk.path("set").join(name)).unwrap()));
    desk.write("one/it.orgue", archive(&members, SimpleFileOptions::default()));
    let (sound, before) = (render_from(&desk, "one/it.orgue"), decoded(&desk));
    copy_with_times(&desk, "one", "two");
    assert!(render_from(&desk, "two/it.orgue") == sound);
    assert!(before.len() == 3 && decoded(&desk) == before);
}

#[test]
fn a_copy_that_differs_deep_in_one_file_shares_the_cache_and_sounds_as_itself() {
    let desk = desk(false);
    let original = render(&desk, SMALL).0;
    copy_with_times(&desk, "set", "copy");
    let (mut bytes, time) = (pipe(100.0), modified(&desk.path("set/a.wav")));
    bytes[200_000..200_600].fill(0);
    set_modified(&desk.write("copy/a.wav", bytes), time);
    let edited = render_from(&desk, "copy/it.organ");
    assert_eq!(files(&desk.path("cache")).len(), 1);
    assert!(edited != original && render_from(&desk, "set/it.organ") == original);
    fs::remove_dir_all(desk.path("cache")).unwrap();
    assert!(edited == render_from(&desk, "copy/it.organ"));
}

#[test]
fn a_package_that_is_rewritten_with_its_size_and_time_is_decoded_anew() {
    let desk = desk(false);
    let stored = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    let mut members = NAMES.map(|name| (name, fs::read(desk.path("set").join(name)).unwrap()));
    let package = desk.write("it.orgue", archive(&members, stored));
    let (old, time) = (render_from(&desk, "it.orgue"), modified(&package));
    members[0].1[200_000..200_600].fill(0);
    set_modified(&desk.write("it.orgue", archive(&members, stored)), time);
    let new = render_from(&desk, "it.orgue");
    assert_eq!(decoded(&desk).len(), 4, "only the sample that has changed is decoded");
    fs::remove_dir_all(desk.path("cache")).unwrap();
    assert!(new != old && new == render_from(&desk, "it.orgue"));
}
