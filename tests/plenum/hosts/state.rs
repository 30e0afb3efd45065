//! Projects that are saved and reopened through the CLAP bundle.

use std::collections::BTreeMap;
use std::path::Path;

use plenum::control::{State, StateError};
use serde_json::{Value, json};

use super::bundles;
use super::chapel::{self, RATE, down, level, listen, tones};
use super::clap::{Host, Message};
use super::project::Project;
use crate::organ::fixtures::demo_path;

/// One saved state for each version of the format, with the same contents.
pub const FIXTURES: [&[u8]; 3] = [
    include_bytes!("states/1.json"),
    include_bytes!("states/2.json"),
    include_bytes!("states/3.json"),
];

fn newest(organ: &Path) -> Project {
    Project::parse(FIXTURES[FIXTURES.len() - 1]).with_organ(organ)
}

fn reopen(project: &Project) -> Host {
    let mut host = Host::new(&bundles::clap());
    project.load_into(&mut host);
    host.set_offline(true);
    host.activate(RATE, 512);
    host
}

#[test]
fn a_project_of_every_version_reopens_with_all_its_settings() {
    let folder = tempfile::tempdir().unwrap();
    let organ = chapel::write(folder.path());
    for fixture in FIXTURES {
        let mut host = reopen(&Project::parse(fixture).with_organ(&organ));
        let saved = Project::of(&mut host);
        assert_eq!(saved.own, newest(&organ).own);
        for (id, value) in newest(&organ).whole["params"].as_object().unwrap() {
            assert_eq!(saved.whole["params"][id], *value);
        }

        // The Oboe is drawn but unloaded, and channel 10 plays the pedal.
        let audio = listen(&mut host, [down(0, 60), down(1, 60), down(9, 60)]);
        assert_eq!(tones(&audio), [200, 800]);
        let expected = 0.5 * 10f32.powf((-9.0 - 6.0) / 20.0);
        assert!((level(&audio, 800) / expected - 1.0).abs() < 0.01, "{}", level(&audio, 800));
        assert_eq!(tones(&listen(&mut host, [Message::Midi([0xC0, 3, 0])])), [400]);
    }
}

#[test]
fn an_older_project_puts_newer_parameters_back_to_their_defaults() {
    let mut host = chapel::host();
    listen(&mut host, [chapel::set("true_pitch", 1.0)]);
    assert_eq!(Project::of(&mut host).whole["params"]["true_pitch"], json!({"bool": true}));
    Project::parse(FIXTURES[0]).load_into(&mut host);
    assert_eq!(Project::of(&mut host).whole["params"]["true_pitch"], json!({"bool": false}));
}

#[test]
fn saving_twice_and_saving_what_was_reopened_give_the_same_bytes() {
    let mut host = reopen(&newest(&demo_path()));
    listen(&mut host, [down(0, 60), Message::Midi([0xB1, 11, 77]), chapel::set("switch_5", 2.0)]);
    let saved = host.save();
    assert_eq!(host.save(), saved);

    let mut other = Host::new(&bundles::clap());
    assert!(other.load(&saved));
    assert_eq!(other.save(), saved, "while it loads");
    other.set_offline(true);
    other.activate(44_100.0, 64);
    assert_eq!(other.save(), saved);
}

#[test]
fn a_project_whose_organ_is_missing_keeps_its_settings_until_it_is_there() {
    let folder = tempfile::tempdir().unwrap();
    let project = newest(&folder.path().join("chapel.organ"));
    let mut host = reopen(&project);
    listen(&mut host, [down(0, 60), chapel::set("switch_2", 0.0), Message::Midi([0xB1, 11, 0])]);
    let saved = Project::of(&mut host);
    assert_eq!(saved.own, project.own);
    chapel::write(folder.path());
    saved.load_into(&mut host);
    assert_eq!(tones(&listen(&mut host, [])), [800]);
}

#[test]
fn damaged_or_newer_state_changes_nothing_parameters_included() {
    let mut host = chapel::host();
    let (before, good) = (host.save(), newest(Path::new("elsewhere.organ")));
    let own = [
        ("/version", json!(4)),
        ("/version", json!("one")),
        ("/organ", Value::Null),
        ("/organ/unloaded", json!([0])),
        ("/console/swell/Box", json!(1.5)),
        ("/console/voicing/Great~1Octave/0", json!(1e300)),
        ("/console/channels", json!({"17": "Pedal"})),
        ("/console/combinations", json!({"0": []})),
        ("/console/learned/swell Box", json!({"controller": [16, 7]})),
        ("/scale/cents", json!([1.0])),
        ("", json!("text")),
    ];
    let parameters = [
        ("pitch", json!({"f32": 0.0})),
        ("pitch", json!({"i32": 415})),
        ("predelay", json!({"f32": 501.0})),
        ("wind", json!({"string": "gale"})),
        ("wind_depth", json!({"f32": 201.0})),
        ("transpose", json!({"i32": i32::MAX})),
        ("window", json!({"string": "hann"})),
        ("outputs", json!({"string": "ranks"})),
        ("frame", json!({"i32": 4096})),
        ("switch_9", json!({"i32": -1})),
    ];
    let mut bad: Vec<Vec<u8>> =
        (0..good.bytes().len()).step_by(29).map(|end| good.bytes()[..end].into()).collect();
    for (place, value) in own {
        let mut project = good.clone();
        *project.own.pointer_mut(place).unwrap() = value;
        bad.push(project.bytes());
    }
    for (id, value) in parameters {
        let mut project = good.clone();
        project.whole["params"][id] = value;
        bad.push(project.bytes());
    }
    for bytes in bad {
        host.load(&bytes);
        assert!(host.save() == before, "{}", String::from_utf8_lossy(&bytes));
    }
    assert_eq!(tones(&listen(&mut host, [down(0, 60)])), [400]);
}

#[test]
fn a_refusal_says_why() {
    let read = |json| State::read(json, &BTreeMap::new()).unwrap_err();
    assert_eq!(read(r#"{"version": 7, "novelty": true}"#), StateError::Newer(7));
    assert!(read(r#"{"version": 1}"#).to_string().contains("missing field `organ`"));
}
