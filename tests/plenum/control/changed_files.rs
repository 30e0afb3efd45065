//! What backup and sync programs, and users, do to the files of a streamed set while it plays.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use plenum::control::{Input, Player, Session, Source};
use zip::write::SimpleFileOptions;

use crate::cli::cache::{change_permissions, modified, set_modified};
use crate::editor::rig::eventually;
use crate::engine::player::peak;
use crate::hosts::trap::forbid_allocation;
use crate::hosts::{bundles, obliging};
use crate::organ::kit::{Set, Wav, archive, odf};

/// 16 s, which is longer than the budget of 1 MB, so that every note reads the disk.
const FRAMES: usize = 768_000;

fn pipe(period: f64) -> Vec<u8> {
    Wav { loops: vec![[4800, FRAMES as u32 - 1]], ..Wav::tone(period, FRAMES as u32 + 100) }.bytes()
}

fn package(first_period: f64) -> Vec<u8> {
    let members = [
        ("a.wav", pipe(first_period)),
        ("b.wav", pipe(80.0)),
        ("c.wav", pipe(60.0)),
        ("it.organ", odf("").into_bytes()),
    ];
    archive(
        &members,
        SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored),
    )
}

struct Rig {
    desk: Set,
    session: Arc<Session>,
    player: Player,
    /// The file that the pipe of key 60 is read from, and how to make it with a period.
    file: PathBuf,
    contents: fn(f64) -> Vec<u8>,
}

impl Rig {
    fn new(is_packed: bool) -> Self {
        let desk = Set::empty();
        let contents = if is_packed { package } else { pipe };
        let file =
            desk.write(if is_packed { "set/it.orgue" } else { "set/a.wav" }, contents(100.0));
        desk.write("set/b.wav", pipe(80.0));
        desk.write("set/c.wav", pipe(60.0));
        let organ = if is_packed { file.clone() } else { desk.write("set/it.organ", odf("")) };
        let (session, mut player) = Session::new(Some(organ));
        obliging::set(&session, "detune", 0.0);
        session.wait(None);
        player.set_offline(true);
        assert_eq!(session.error(), None);
        Self { desk, session, player, file, contents }
    }

    /// Whether a key sounds all through its pipe's recording.
    fn plays(&mut self, key: u8) -> bool {
        // A package is only read when the cache fails.
        let cache = PathBuf::from(std::env::var_os("PLENUM_CACHE").unwrap());
        eventually("a file in the cache's place", || {
            cache.is_file()
                || fs::remove_dir_all(&cache).and_then(|()| fs::write(&cache, "no folder")).is_ok()
        });
        let [mut left, mut right] = [(); 2].map(|()| vec![0.0; FRAMES]);
        self.player.reset();
        let down = [(0, Input::Midi([0x90, key, 127]))];
        forbid_allocation(|| self.player.process(&mut [[&mut left, &mut right]], down));
        self.player.reset();
        left[4800..].chunks(480).all(|piece| peak(piece) > 0.02)
    }

    fn await_message(&self, name: &str) {
        let has = |error: String| error.contains(&format!("{name} cannot be read"));
        eventually(name, || self.session.error().is_some_and(has));
    }

    fn await_no_message(&self) {
        eventually("the message to go", || self.session.error().is_none());
    }

    fn name(&self) -> &str {
        self.file.file_name().unwrap().to_str().unwrap()
    }
}

/// In a process whose budget is 1 MB.
fn streamed(test: impl FnOnce()) {
    let home = Set::empty();
    home.write("settings/machine.json", r#"{"memory_mb": 1}"#);
    let (settings, cache) = (home.path("settings"), home.path("cache"));
    bundles::alone_without_bundles(
        &[("PLENUM_SETTINGS", &settings), ("PLENUM_CACHE", &cache)],
        test,
    );
}

fn replace_with_copy(file: &Path, time: SystemTime) {
    let copy = file.with_extension("tmp");
    fs::copy(file, &copy).unwrap();
    set_modified(&copy, time);
    fs::rename(copy, file).unwrap();
}

/// With as many bytes. Readers may still be fetching ahead for the last note, and would rightly report a
/// file that was emptied first.
fn overwrite(file: &Path, bytes: &[u8]) {
    fs::File::options().write(true).open(file).unwrap().write_all(bytes).unwrap();
}

fn rename_and_back(file: &Path) {
    let away = file.with_extension("away");
    fs::rename(file, &away).and_then(|()| fs::rename(&away, file)).unwrap();
}

fn outlives_all_but_new_contents(is_packed: bool) {
    let mut rig = Rig::new(is_packed);
    let (file, later) = (rig.file.clone(), SystemTime::now() + Duration::from_secs(3600));
    let deeds: [(&str, &dyn Fn()); 7] = [
        ("permissions", &|| change_permissions(&file)),
        ("a hard link", &|| fs::hard_link(&file, file.with_extension("link")).unwrap()),
        ("a rename", &|| rename_and_back(&file)),
        ("a copy with its time", &|| replace_with_copy(&file, modified(&file))),
        ("a copy without", &|| replace_with_copy(&file, later)),
        ("a touch", &|| set_modified(&file, SystemTime::now())),
        ("the same bytes", &|| overwrite(&file, &fs::read(&file).unwrap())),
    ];
    for (what, deed) in deeds {
        deed();
        assert!(rig.plays(60), "{what}");
    }
    // A reader may have looked while it had its other name.
    eventually("no message", || rig.session.error().is_none_or(|it| it.starts_with("The cache")));

    let time = modified(&file);
    // Twice, since the second message reads like the first.
    for _ in 0..2 {
        overwrite(&file, &(rig.contents)(50.0));
        set_modified(&file, time);
        assert!(rig.plays(61) && !rig.plays(60));
        rig.await_message(rig.name());
        assert!(rig.session.error().unwrap().contains("it has changed"));
        overwrite(&file, &(rig.contents)(100.0));
        // A read of the wrong contents may still be under way, and fail for the first note.
        assert!(rig.plays(60) || rig.plays(60));
        rig.await_no_message();
    }
}

#[test]
fn only_new_contents_stop_a_sample_and_the_old_ones_play_again() {
    streamed(|| outlives_all_but_new_contents(false));
}

#[test]
fn only_new_contents_stop_a_package_and_the_old_ones_play_again() {
    streamed(|| outlives_all_but_new_contents(true));
}

#[test]
fn the_message_lasts_until_the_last_file_is_back_though_nobody_plays() {
    streamed(|| {
        let mut rig = Rig::new(false);
        fs::rename(rig.desk.path("set"), rig.desk.path("away")).unwrap();
        for (key, name) in [(60, "a.wav"), (61, "b.wav")] {
            assert!(!rig.plays(key));
            rig.await_message(name);
        }
        // With new inodes and times, as a drive may have when it returns.
        rig.desk.write("set/b.wav", pipe(80.0));
        rig.await_message("a.wav");
        rig.desk.write("set/a.wav", pipe(100.0));
        rig.await_no_message();
        assert!(rig.plays(60) && rig.plays(61));
    });
}

#[test]
fn a_set_that_is_moved_while_it_plays_can_be_opened_at_its_new_place() {
    streamed(|| {
        let mut rig = Rig::new(false);
        fs::rename(rig.desk.path("set"), rig.desk.path("moved")).unwrap();
        rig.session.open(Source::file(rig.desk.path("moved/it.organ")));
        rig.session.wait(None);
        assert!(rig.plays(60));
        assert_eq!(rig.session.error(), None);
    });
}
