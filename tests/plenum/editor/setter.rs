//! Preparing a recital: sequencer, divisionals, couplers, crescendo, voicing, and their files.

use std::path::Path;

use egui::vec2;
use plenum::control::{Session, State};

use super::rig::{Rig, eventually};
use crate::cli::console::CMB;
use crate::hosts::bundles;
use crate::hosts::chapel::{self, level, listen_to, tones};

const DOWN: [u8; 3] = [0x90, 60, 100];

/// The chapel with more lines, and a key down.
pub fn rig(more: &str) -> Rig {
    let mut rig = Rig::on(|home| {
        let path = chapel::write(home);
        std::fs::write(&path, std::fs::read_to_string(&path).unwrap() + &more.replace('|', "\n"))
            .unwrap();
        Some(path)
    });
    listen_to(&mut rig.player, &[DOWN]);
    rig
}

pub fn after(rig: &mut Rig, clicks: &[&str]) -> Vec<u32> {
    clicks.iter().for_each(|label| rig.click(label));
    tones(&listen_to(&mut rig.player, &[]))
}

pub fn after_midi(rig: &mut Rig, message: [u8; 3]) -> Vec<u32> {
    tones(&listen_to(&mut rig.player, &[message]))
}

/// Another instance, with what this one would save.
pub fn reopened(rig: &Rig) -> Rig {
    let state =
        State::read(&serde_json::to_string(&rig.session.save()).unwrap(), &Default::default())
            .unwrap();
    let mut again = Rig::on(|_| None);
    again.session.restore(&state);
    again.session.wait(None);
    again.step();
    assert_eq!(again.session.save(), rig.session.save());
    listen_to(&mut again.player, &[DOWN]);
    again
}

#[test]
fn a_sequence_is_built_edited_learned_saved_and_automated() {
    let mut rig = rig("");
    after(
        &mut rig,
        &["Insert step", "Great/Octave", "Insert step", "Great/Principal", "Insert step"],
    );
    assert_eq!(after(&mut rig, &["Previous step"]), [400, 800]);
    assert_eq!(after(&mut rig, &["Setter", "Great/+ Swell 8'", "Insert step", "Step 1"]), [400]);
    rig.enter("Name of the step", "Choral");
    assert_eq!(after(&mut rig, &["Step 2", "Delete step", "Next step"]), [400, 800, 1200]);
    rig.learn("Next step", [0xC0, 5, 0]);

    let mut rig = reopened(&rig);
    assert_eq!(after_midi(&mut rig, [0xC0, 5, 0]), [800]);
    assert_eq!(after_midi(&mut rig, [0xC0, 5, 0]), [800]);
    rig.click("Setter");
    assert!(rig.label("Choral").is_some() && rig.label("Sequencer at 3 / 3").is_some());

    let mut host = chapel::host();
    let mut project = crate::hosts::project::Project::of(&mut host);
    project.own = serde_json::to_value(rig.session.save()).unwrap();
    project.load_into(&mut host);
    for (step, expected) in
        [(2.0, &[400, 800, 1200][..]), (1.0, &[400]), (3.0, &[800]), (9.0, &[800])]
    {
        let messages = [chapel::set("step", step)]
            .into_iter()
            .chain((step == 2.0).then(|| chapel::down(0, 60)));
        assert_eq!(tones(&chapel::listen(&mut host, messages)), expected, "step {step}");
    }
}

#[test]
fn changes_of_registration_are_undone_one_by_one() {
    let mut rig = rig("");
    assert_eq!(after(&mut rig, &["Great/Octave", "General cancel"]), [0; 0]);
    assert_eq!(after(&mut rig, &["Undo"]), [400, 800]);
    assert_eq!(after(&mut rig, &["Undo"]), [400]);
    assert_eq!(after(&mut rig, &["Undo"]), [400]);
}

#[test]
fn own_divisionals_reversibles_and_divisional_couplers_work() {
    let mut rig = rig("[Organ]|NumberOfReversiblePistons=1|NumberOfDivisionalCouplers=1|\
        [ReversiblePiston001]|Name=Oct.|ObjectType=STOP|ManualNumber=1|ObjectNumber=2|\
        [DivisionalCoupler001]|Name=Pistons|NumberOfManuals=2|Manual001=1|Manual002=2|BiDirectionalCoupling=N|");
    assert_eq!(after(&mut rig, &["Reversible Oct."]), [400, 800]);
    after(&mut rig, &["Set", "Own divisional Great/i", "Set", "Own divisional Swell/i"]);
    assert_eq!(after(&mut rig, &["Reversible Oct."]), [400]);

    let mut rig = reopened(&rig);
    after(&mut rig, &["General cancel", "Own divisional Great/i"]);
    assert!(rig.is_lit("Great/Octave") && !rig.is_lit("Swell/Oboe"));
    after(
        &mut rig,
        &["Setter", "Accessories/Pistons", "Console", "General cancel", "Own divisional Swell/i"],
    );
    assert!(!rig.is_lit("Great/Octave") && rig.is_lit("Swell/Oboe"));
    after(&mut rig, &["General cancel", "Own divisional Great/i"]);
    assert!(rig.is_lit("Great/Octave") && rig.is_lit("Swell/Oboe"));
}

#[test]
fn the_crescendo_follows_a_learned_pedal_and_its_steps_are_edited() {
    let mut rig = rig("");
    after(&mut rig, &["General cancel"]);
    rig.learn("Crescendo", [0xB0, 4, 0]);
    assert_eq!(after_midi(&mut rig, [0xB0, 4, 1]), [400]);
    assert_eq!(after_midi(&mut rig, [0xB0, 4, 127]), [400, 800]);
    assert!(!rig.is_lit("Great/Principal"));
    after(
        &mut rig,
        &[
            "Setter",
            "Crescendo step 2",
            "In the crescendo: Great/Octave",
            "In the crescendo: Great/Principal",
        ],
    );

    let mut rig = reopened(&rig);
    assert_eq!(after_midi(&mut rig, [0xB0, 4, 7]), [800]);
    assert_eq!(after_midi(&mut rig, [0xB0, 4, 11]), [400, 800]);
    assert_eq!(after_midi(&mut rig, [0xB0, 4, 0]), [0; 0]);
}

#[test]
fn a_pipe_is_picked_by_playing_it_and_voiced_on_the_graph_while_it_sounds() {
    let mut rig = rig("");
    let before = level(&listen_to(&mut rig.player, &[]), 400);
    after(&mut rig, &["Voicing", "Voice: Pipes"]);
    rig.play(&[[0x90, 61, 100]], 0.2);
    assert!(rig.is_lit("Rank Great/Principal") && rig.label("Level: Pipe C♯4").is_some());
    // The second of the two pipes, to the foot of the scale.
    let graph = rig.rect("Voicing graph");
    let place = graph.center() + vec2(graph.width() / 4.0, 0.0);
    rig.press_at(place);
    rig.ui.hover_at(place + vec2(0.0, graph.height()));
    rig.step();
    rig.ui.drop_at(place + vec2(0.0, graph.height()));
    let heard = listen_to(&mut rig.player, &[]);
    let gains = [400, 500].map(|hertz| 20.0 * (level(&heard, hertz) / before).log10());
    assert!(gains[0].abs() < 0.1 && (gains[1] + 18.0).abs() < 0.1, "{gains:?}");
    reopened(&rig);
}

#[test]
fn settings_are_exported_imported_and_kept_for_new_projects_over_those_of_the_set() {
    let settings = tempfile::tempdir().unwrap();
    bundles::alone(&[("PLENUM_SETTINGS", settings.path())], || {
        let fresh = |organ: &Path| {
            let (session, mut player) = Session::new(Some(organ.into()));
            session.wait(None);
            tones(&listen_to(&mut player, &[DOWN]))
        };
        let mut rig = rig("");
        let (organ, file) =
            (rig.home.path().join("chapel.organ"), rig.home.path().join("Chapel settings.json"));
        after(&mut rig, &["Great/Octave", "Setter", "Export…"]);
        rig.await_label("Write them here");
        rig.click("Write them here");
        rig.await_label("Written to");
        std::fs::write(rig.home.path().join("chapel.cmb"), CMB).unwrap();
        assert_eq!(fresh(&organ), [600]);
        rig.click("Keep as default");
        rig.await_label("New projects on this organ start like this");
        assert_eq!(fresh(&organ), [400, 800]);
        rig.click("Forget default");
        rig.await_label("New projects on this organ start as the set does");
        assert_eq!(fresh(&organ), [600]);

        after(&mut rig, &["Console", "General cancel", "Setter", "Import…"]);
        rig.enter("Path", file.to_str().unwrap());
        rig.await_label(&format!("All of {}", file.display()));
        assert_eq!(after(&mut rig, &[]), [400, 800]);
    });
}

#[test]
fn a_project_from_another_system_finds_its_organ_by_name() {
    let organs = tempfile::tempdir().unwrap();
    let path = chapel::write(&organs.path().join("Sets/Église"));
    chapel::write(&organs.path().join("Other"));
    bundles::alone(&[("PLENUM_ORGANS", organs.path())], || {
        let mut rig = rig("");
        rig.click("Great/Octave");
        let mut state = serde_json::to_value(rig.session.save()).unwrap();
        for (saved, is_found) in [
            (r"D:\Orgeln\église\Chapel.organ", true),
            ("/Volumes/Sets/E\u{301}glise/chapel.organ", true),
            ("/Users/a/chapel.organ", false),
        ] {
            state["organ"]["path"] = saved.into();
            let (session, mut player) = Session::new(None);
            session.restore(&serde_json::from_value(state.clone()).unwrap());
            eventually("the load", || session.wait(None));
            let found = session.console().unwrap().source().path.clone();
            assert_eq!(
                found.is_some_and(|it| it.ends_with(path.strip_prefix(organs.path()).unwrap())),
                is_found
            );
            assert_eq!(session.missing().is_none(), is_found);
            assert!(!is_found || tones(&listen_to(&mut player, &[DOWN])) == [400, 800]);
        }
    });
}
