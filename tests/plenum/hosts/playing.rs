//! The CLAP bundle as an instrument: its sound, outputs, latency and tail.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use plenum::cli::piece;

use super::bundles;
use super::chapel::{self, RATE, down, listen, set, tones};
use super::clap::{Host, Message, on_frames};
use super::project::Project;
use crate::cli::console::{TWO_PERSPECTIVES, append};
use crate::engine::player::peak;
use crate::organ::fixtures::demo_path;
use crate::organ::kit::Set;

/// Plays the built-in piece in the host and with `plenum render`, and compares every sample up to
/// the last key-up and a second beyond.
fn assert_same_as_render(mut host: Host, arguments: &[&str]) {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("out.wav");
    let mut render = Command::new(env!("CARGO_BIN_EXE_plenum"));
    bundles::run(render.arg("render").args(arguments).arg("--out").arg(&out));
    let rendered: Vec<f32> = hound::WavReader::open(out).unwrap().samples().flatten().collect();

    host.set_offline(true);
    host.activate(RATE, 128);
    let (messages, latency) = (on_frames(piece::messages(), RATE), host.latency());
    let frames = messages.last().unwrap().0 + RATE as usize;
    let [left, right] = &host.play(latency + frames, &messages)[0];
    let played = left.iter().zip(right).skip(latency).flat_map(|(&left, &right)| [left, right]);
    assert!(peak(left) > 0.01 && rendered.len() >= 2 * frames);
    assert_eq!(played.zip(rendered).position(|(played, rendered)| played != rendered), None);
}

#[test]
fn the_clap_bundle_gives_the_samples_of_plenum_render() {
    assert_same_as_render(Host::new(&bundles::clap()), &[]);
}

#[test]
fn plenum_organ_opens_the_demo_organ_and_parameters_act_as_on_the_command_line() {
    bundles::alone(&[("PLENUM_ORGAN", &demo_path())], || {
        let mut host = Host::new(&bundles::clap());
        for (id, value) in [("temperament", 3.0), ("transpose", 22.0), ("resynthesis", 1.0)] {
            host.set(id, value);
        }
        let path = demo_path();
        let settings = "--set temperament=werckmeister3 --set transpose=-2 --set resynthesis=on";
        let arguments: Vec<_> = settings.split(' ').chain(path.to_str()).collect();
        assert_same_as_render(host, &arguments);
    });
}

#[test]
fn a_project_reopens_streamed_from_a_path_with_spaces_and_accents() {
    let desk = Set::empty();
    desk.write("Mes réglages/machine.json", r#"{"memory_mb": 20}"#);
    let (settings, cache) = (desk.path("Mes réglages"), desk.path("Mémoire cache"));
    bundles::alone(&[("PLENUM_SETTINGS", &settings), ("PLENUM_CACHE", &cache)], || {
        let organ = desk.write("Orgues d'été/Démo de Łódź.orgue", fs::read(demo_path()).unwrap());
        let mut first = Host::new(&bundles::clap());
        Project::of(&mut first).with_organ(&organ).load_into(&mut first);
        first.set("transpose", 22.0);
        let saved = first.save();
        drop(first);
        let mut second = Host::new(&bundles::clap());
        assert!(second.load(&saved));
        assert_same_as_render(second, &[organ.to_str().unwrap(), "--set", "transpose=-2"]);
        // Only a streamed set has its audio there.
        let cache = PathBuf::from(std::env::var_os("PLENUM_CACHE").unwrap());
        let set = cache.read_dir().unwrap().next().unwrap().unwrap().path();
        assert!(set.read_dir().unwrap().count() > 80);
    });
}

#[test]
fn a_host_without_window_callbacks_is_refused_a_window_and_plays_on() {
    let mut host = chapel::host();
    assert!(!host.create_window());
    assert_eq!(tones(&listen(&mut host, [down(0, 60)])), [400]);
}

#[test]
fn saved_state_overrides_plenum_organ() {
    bundles::alone(&[("PLENUM_ORGAN", Path::new("elsewhere.organ"))], || {
        let first = Project::of(&mut Host::new(&bundles::clap())).own["organ"]["path"].take();
        assert_eq!(first.as_str(), std::path::absolute("elsewhere.organ").unwrap().to_str());
        assert_eq!(tones(&listen(&mut chapel::host(), [down(0, 60)])), [400]);
    });
}

#[test]
fn a_bounce_waits_for_an_organ_that_is_loaded_after_activation() {
    let mut host = chapel::host();
    let mut project = Project::of(&mut host).with_organ(&demo_path());
    project.whole["params"]["noises"]["bool"] = false.into();
    project.load_into(&mut host);
    let [left, _] = &host.play(4800, &[(0, down(0, 72))])[0];
    assert!(peak(left) > 1e-3, "the chapel has no such key, so this is the demo organ");
}

#[test]
fn notes_and_automation_land_on_their_exact_frame() {
    let mut host = chapel::host();
    let mut start_of = |messages: &[(usize, Message)]| {
        host.reset();
        host.play(2048, messages)[0][0].iter().position(|&sample| sample != 0.0).unwrap()
    };
    let at_once = start_of(&[(0, down(0, 60))]);
    assert_eq!(start_of(&[(701, down(0, 60))]), at_once + 701);
    let late_stop = [(0, set("switch_1", 0.0)), (5, down(0, 60)), (1111, set("switch_1", 2.0))];
    assert_eq!(start_of(&late_stop), at_once + 1111);
}

#[test]
fn a_reset_silences_everything() {
    let mut host = chapel::host();
    assert_eq!(tones(&listen(&mut host, [down(0, 60), down(2, 61)])), [300, 400]);
    host.reset();
    assert_eq!(peak(&host.play(4800, &[])[0][0]), 0.0);
}

#[test]
fn each_division_has_an_output_of_its_own_in_the_second_layout() {
    let mut host = chapel::host();
    host.select_layout(1);
    host.activate(RATE, 512);
    let outputs = host.play(9600, &[0, 1, 2].map(|channel| (0, down(channel, 60))));
    for side in 0..2 {
        let heard: Vec<_> = outputs.iter().map(|output| tones(&output[side][4800..])).collect();
        assert_eq!(heard[..3], [[400], [1200], [200]]);
        assert_eq!(outputs.len(), 8);
        assert!(outputs[3..].iter().flat_map(|output| &output[side]).all(|&sample| sample == 0.0));
    }
}

#[test]
fn each_perspective_has_an_output_and_a_mute_of_its_own_in_the_third_layout() {
    let (set_folder, mut host) = (Set::empty(), Host::new(&bundles::clap()));
    let organ = chapel::write(&set_folder.path(""));
    append(&set_folder, TWO_PERSPECTIVES);
    Project::of(&mut host).with_organ(&organ).load_into(&mut host);
    host.select_layout(2);
    host.set_offline(true);
    host.activate(RATE, 512);
    let mut sounding = |message| {
        let outputs = host.play(19_200, &[(0, message)]);
        Vec::from_iter((0..8).filter(|&it| peak(&outputs[it][0][14_400..]) > 1e-3))
    };
    assert_eq!(sounding(down(0, 60)), [0, 1]);
    assert_eq!(sounding(set("mute_1", 1.0)), [1]);
    assert_eq!(sounding(set("mute_1", 0.0)), [0, 1]);
}

#[test]
fn the_reported_latency_is_the_delay_of_the_sound() {
    let mut host = chapel::host();
    assert_eq!(host.latency(), 0);
    let direct = host.play(9600, &[(0, down(0, 60))]).remove(0);
    assert!(!host.wants_restart());
    host.play(1, &[(0, set("resynthesis", 1.0)), (0, set("frame", 2.0))]);
    assert!(host.wants_restart());
    host.activate(RATE, 512);
    let latency = host.latency();
    let delayed = host.play(9600 + latency, &[(0, down(0, 60))]).remove(0);
    let error: Vec<_> = direct[0].iter().zip(&delayed[0][latency..]).map(|(a, b)| a - b).collect();
    assert!(latency >= 256 && peak(&error) < 1e-5, "{latency} {}", peak(&error));
}

#[test]
fn the_sound_ends_within_the_reported_tail() {
    let mut host = Host::new(&bundles::clap());
    host.set_offline(true);
    host.activate(RATE, 512);
    host.play(48_000, &[(0, down(0, 36)), (0, down(2, 36))]);
    let tail = host.tail();
    let off = [0, 2].map(|channel| (0, Message::Midi([0x80 | channel, 36, 0])));
    let end = host.play(tail + 4800, &off)[0][0].iter().rposition(|&sample| sample != 0.0).unwrap();
    assert!(end < tail && tail < 2 * end, "it ends at {end}, with a tail of {tail}");
}
