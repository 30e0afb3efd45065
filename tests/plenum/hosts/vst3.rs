//! The VST3 bundle in DawDreamer, which `vst3.py` drives.

use std::path::Path;
use std::process::Command;

use super::bundles;
use super::chapel::{self, RATE};
use super::clap::{Host, Message};
use super::project::Project;
use crate::engine::player::peak;
use crate::organ::fixtures::demo_path;

/// Runs one scene of the script on an organ, with a folder for its files.
fn scene(name: &str, organ: &Path, folder: &Path) {
    let python = Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name("venv/bin/python");
    assert!(python.exists(), "{} is missing; `cargo xtask test` installs it", python.display());
    let mut script = Command::new("xvfb-run");
    // A server that resets when its last client leaves would turn the window manager away.
    script.args(["--auto-servernum", "--server-args=-noreset -screen 0 1280x1024x24"]).arg(python);
    script.envs(["HOME", "XDG_CONFIG_HOME", "XDG_CACHE_HOME"].map(|variable| (variable, folder)));
    script.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/plenum/hosts/vst3.py"));
    bundles::run(script.arg(name).arg(bundles::vst3()).arg(folder).env("PLENUM_ORGAN", organ));
}

fn chapel_scene(name: &str) {
    let folder = tempfile::tempdir().unwrap();
    scene(name, &chapel::write(folder.path()), folder.path());
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Xvfb")]
fn the_vst3_bundle_plays_the_demo_organ_as_the_clap_bundle_does() {
    let folder = tempfile::tempdir().unwrap();
    scene("chord", &demo_path(), folder.path());
    let bytes = std::fs::read(folder.path().join("left.f32")).unwrap();
    let heard: Vec<_> =
        bytes.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes)).collect();

    let mut host = Host::new(&bundles::clap());
    Project::of(&mut host).with_organ(&demo_path()).load_into(&mut host);
    host.set_offline(true);
    host.activate(RATE, 512);
    let chord =
        |frame, status| [60, 64, 67].map(|note| (frame, Message::Midi([status, note, 100])));
    let [expected, _] = &host.play(96_000, &[chord(12_000, 0x90), chord(60_000, 0x80)].concat())[0];
    let error: Vec<_> = heard.iter().zip(expected).map(|(a, b)| a - b).collect();
    assert!(heard.len() == 96_000 && peak(&heard[24_000..]) > 0.01);
    assert!(peak(&error) < 1e-6, "{}", peak(&error));
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Xvfb")]
fn vst3_automation_draws_a_stop_and_a_saved_project_keeps_it() {
    chapel_scene("automation");
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Xvfb")]
fn dawdreamer_has_all_on_the_first_of_eight_outputs_until_it_asks_for_divisions_or_perspectives() {
    let set = super::outputs::chapel_with_perspectives();
    set.write("keys.mid", super::outputs::KEYS);
    scene("outputs", &set.path("chapel.organ"), &set.path(""));
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Xvfb")]
fn eight_vst3_instances_stay_finite_at_random_rates_block_sizes_and_parameters() {
    chapel_scene("faults");
}
