//! Each set has a default of its own, wherever it goes. They are told by the Octave's level.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use plenum::control::{Session, Source};
use plenum::engine::Voicing;
use plenum::organ::LoadOptions;
use serde_json::Value;

use super::rig::Rig;
use crate::hosts::bundles;
use crate::hosts::chapel::{self, OCTAVE, PRINCIPAL};

const VERSION_1: &str = include_str!("settings_files/1.json");

/// Gives a test a settings folder, and a folder for its sets.
fn with_folders(test: impl FnOnce(&Path, &Path)) {
    let (settings, sets) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    bundles::alone(&[("PLENUM_SETTINGS", settings.path())], || {
        test(std::env::var_os("PLENUM_SETTINGS").unwrap().as_ref(), sets.path());
    });
}

/// The chapel's definition with other releases of the same length.
fn write_dry(folder: &Path) -> PathBuf {
    let path = chapel::write(folder);
    for file in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if file.to_str().unwrap().ends_with("-off.wav") {
            let mut bytes = fs::read(&file).unwrap();
            bytes[8000..].fill(0);
            fs::write(file, bytes).unwrap();
        }
    }
    path
}

fn opened(source: Source) -> Arc<Session> {
    let (session, _) = Session::new(None);
    session.open(source);
    session.wait(None);
    session
}

/// In a new project.
fn level(organ: &Path) -> f32 {
    let session = opened(Source::file(organ));
    assert_eq!(session.error(), None);
    session.console().unwrap().voicing(OCTAVE).gain_db
}

fn setter(organ: &Path, button: &str, news: &str, gain_db: f32) -> Rig {
    let mut rig = Rig::on(|_| Some(organ.into()));
    rig.console().set_voicing(OCTAVE, Voicing { gain_db, cents: 0.0 });
    rig.click("Setter");
    rig.click(button);
    rig.await_label(news);
    rig
}

fn keep(organ: &Path, gain_db: f32) -> Rig {
    setter(organ, "Keep as default", "New projects on this organ start like this", gain_db)
}

fn forget(organ: &Path) -> Rig {
    setter(organ, "Forget default", "New projects on this organ start as the set does", 0.0)
}

fn undo(mut rig: Rig, button: &str) {
    rig.click(button);
    rig.await_label("The default is as it was");
}

fn moved(organ: &Path, to: PathBuf) -> PathBuf {
    fs::create_dir_all(to.parent().unwrap()).unwrap();
    fs::rename(organ.parent().unwrap(), &to).unwrap();
    to.join("chapel.organ")
}

#[test]
fn editions_of_one_name_and_definition_keep_their_own_through_moves_and_a_swap() {
    with_folders(|_, sets| {
        let (wet, dry) = (chapel::write(&sets.join("a")), write_dry(&sets.join("b")));
        keep(&wet, -3.0);
        let wet = moved(&wet, sets.join("c"));
        assert_eq!(level(&dry), 0.0, "the wet one is away");
        keep(&dry, -6.0);
        assert_eq!([level(&wet), level(&dry)], [-3.0, -6.0]);
        assert_eq!(level(&write_dry(&sets.join("a"))), 0.0, "where the wet one was");
        fs::remove_dir_all(sets.join("a")).unwrap();

        let aside = moved(&wet, sets.join("aside"));
        let (dry, wet) = (moved(&dry, sets.join("c")), moved(&aside, sets.join("b")));
        assert_eq!([level(&wet), level(&dry)], [-3.0, -6.0]);
        forget(&dry);
        assert_eq!([level(&wet), level(&dry)], [-3.0, 0.0]);
    });
}

#[test]
fn identical_copies_are_told_apart_by_their_folders() {
    with_folders(|_, sets| {
        let [wet, dry] = ["wet", "dry"].map(|name| chapel::write(&sets.join(name)));
        keep(&wet, -3.0);
        assert_eq!(level(&dry), 0.0);
        let wet = moved(&wet, sets.join("renamed"));
        assert_eq!([level(&dry), level(&wet)], [0.0, -3.0]);
        keep(&dry, -6.0);
        let (dry, wet) = (moved(&dry, sets.join("disk/dry")), moved(&wet, sets.join("disk/wet")));
        assert_eq!([level(&dry), level(&wet)], [-6.0, -3.0]);

        let (one, _) = (moved(&dry, sets.join("one")), moved(&wet, sets.join("other")));
        assert!(opened(Source::file(one)).error().unwrap().contains("cannot be told"));
    });
}

#[test]
fn a_copy_that_stood_in_for_an_absent_set_takes_nothing_from_it() {
    with_folders(|_, sets| {
        let [first, copy] = ["disk", "copy"].map(|name| chapel::write(&sets.join(name)));
        keep(&first, -3.0);
        let away = moved(&first, sets.join("unplugged"));
        assert_eq!(level(&copy), -3.0);
        moved(&away, sets.join("disk"));
        let rig = keep(&copy, -6.0);
        assert_eq!([level(&first), level(&copy)], [-3.0, -6.0]);
        undo(rig, "Undo keep");
        assert_eq!([level(&first), level(&copy)], [-3.0, -3.0]);
    });
}

#[test]
fn a_default_holds_however_the_set_is_opened_and_after_an_update() {
    with_folders(|_, sets| {
        let organ = chapel::write(&sets.join("set"));
        keep(&organ, -3.0);
        assert_eq!(level(&sets.join("set")), -3.0);
        let options =
            LoadOptions { unloaded: vec![PRINCIPAL], sixteen_bit: true, ..Default::default() };
        let in_part = opened(Source { options, path: Some(organ.clone()) });
        assert_eq!(in_part.console().unwrap().voicing(OCTAVE).gain_db, -3.0);

        write_dry(&sets.join("set"));
        assert_eq!(level(&organ), -3.0);
        fs::write(&organ, fs::read_to_string(&organ).unwrap() + "; Corrected\n").unwrap();
        assert_eq!(level(&moved(&organ, sets.join("elsewhere"))), -3.0);
    });
}

#[test]
fn a_default_of_version_1_opens_whole_and_is_never_written_over() {
    with_folders(|settings, sets| {
        let (wet, dry) = (chapel::write(&sets.join("wet")), write_dry(&sets.join("dry")));
        let old = settings.join("organs/Chapel.json");
        fs::create_dir_all(settings.join("organs")).unwrap();
        fs::write(&old, VERSION_1).unwrap();
        let state = serde_json::to_value(opened(Source::file(&wet)).save()).unwrap();
        assert_eq!(state["console"], serde_json::from_str::<Value>(VERSION_1).unwrap()["console"]);

        keep(&dry, -6.0);
        assert_eq!([level(&wet), level(&dry)], [-9.0, -6.0]);
        let rig = forget(&wet);
        assert_eq!([level(&wet), level(&dry)], [0.0, -6.0]);
        undo(rig, "Undo forget");
        assert_eq!(level(&wet), -9.0);
        assert_eq!(fs::read_to_string(old).unwrap(), VERSION_1);
    });
}

#[test]
fn keeping_and_forgetting_are_undone_and_a_damaged_default_is_named_and_left() {
    with_folders(|settings, sets| {
        let organ = chapel::write(sets);
        keep(&organ, -3.0);
        undo(keep(&organ, -6.0), "Undo keep");
        assert_eq!(level(&organ), -3.0);
        undo(forget(&organ), "Undo forget");
        assert_eq!(level(&organ), -3.0);

        let file =
            fs::read_dir(settings.join("organs/sets")).unwrap().next().unwrap().unwrap().path();
        fs::write(&file, "{ \"plenum_settings\": 2,").unwrap();
        let error = opened(Source::file(&organ)).error().unwrap();
        assert!(error.contains(file.to_str().unwrap()) && error.contains("damaged"), "{error}");
        keep(&organ, -6.0);
        assert_eq!(level(&organ), -6.0);
        assert!(file.exists());
    });
}
