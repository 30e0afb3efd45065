//! The page of releases, on the demo organ's recordings.

use egui_kittest::kittest::Queryable;
use plenum::engine::ReleaseMode;

use super::rig::{DOWN, Rig, UP};
use crate::organ::fixtures::demo_path;

fn montre() -> Rig {
    let mut rig = Rig::on(|_| Some(demo_path())).in_plenums_view();
    for label in ["General cancel", "First Manual/Montre 8'", "Releases"] {
        rig.click(label);
    }
    assert!(rig.label("Play a note").is_some());
    rig.play(&[DOWN], 1.5);
    rig.play(&[UP], 0.1);
    rig.await_label("Mode: Spectral");
    rig
}

fn figure(rig: &Rig, name: &str) -> f32 {
    let label = rig.label(&format!("{name}: ")).unwrap();
    label.split(' ').nth(1).unwrap().replace('−', "-").parse().unwrap()
}

fn pipe(rig: &Rig) -> String {
    rig.ui.get_by_label("Pipe").value().unwrap()
}

#[test]
fn the_last_release_is_shown_and_one_click_shows_it_unaligned() {
    let mut rig = montre();
    assert!(pipe(&rig).starts_with("Montre 8'  ·  C4"), "{}", pipe(&rig));
    let aligned = figure(&rig, "Correlation");
    assert!(aligned > 0.95 && figure(&rig, "Offset") > 0.0);
    rig.click("Release: Plain");
    assert_eq!(rig.session.parameters().release.value(), ReleaseMode::Plain);
    rig.await_label("Mode: Plain");
    assert!(figure(&rig, "Correlation") < aligned && figure(&rig, "Offset") == 0.0);
}

#[test]
fn the_playhead_moves_and_a_pinned_pipe_stays() {
    let mut rig = montre();
    rig.play(&[], 0.2);
    let before = rig.rect("Playhead").left();
    rig.play(&[], 0.3);
    assert!(rig.rect("Playhead").left() > before + 10.0);

    let (pinned, other) = (pipe(&rig), [[0x90, 67, 100], [0x80, 67, 0]]);
    rig.click("Pin");
    for message in other {
        rig.play(&[message], 0.3);
    }
    assert_eq!(pipe(&rig), pinned);
    rig.click("Pin");
    assert!(pipe(&rig).contains("G4"));
}
