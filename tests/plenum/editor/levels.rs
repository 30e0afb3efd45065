//! Memory levels, scopes and the Set button, as the window, MIDI, a host and `render` work them.

use plenum::control::{Button, State};
use serde_json::{Value, json};

use super::rig::Rig;
use super::setter::{after, after_midi, reopened, rig};
use crate::hosts::chapel::{self, listen_to, tones};
use crate::hosts::project::Project;

fn saved(rig: &Rig) -> Value {
    serde_json::to_value(rig.session.save()).unwrap()
}

/// Gives a part a note on channel 16.
fn learn(rig: &mut Rig, label: &str, note: u8) {
    rig.right_click(label);
    rig.click("Learn MIDI");
    rig.play(&[[0x9F, note, 100]], 0.2);
    rig.play(&[[0x8F, note, 0]], 2.0);
}

fn tap(rig: &mut Rig, note: u8) -> Vec<u32> {
    after_midi(rig, [0x9F, note, 100]);
    after_midi(rig, [0x8F, note, 0])
}

#[test]
fn each_level_has_its_own_pistons_and_name_and_is_saved_and_automated() {
    let mut rig = rig("");
    after(&mut rig, &["Set", "Combination 1"]);
    assert_eq!(saved(&rig)["console"].get("levels"), None);
    assert_eq!(after(&mut rig, &["Memory level up", "Great/Octave", "Combination 1"]), [400, 800]);
    assert!(!rig.console().has_combination(0));
    after(&mut rig, &["Set", "Combination 1", "Great/Principal", "Set", "Own divisional Great/i"]);
    rig.click("Setter");
    rig.enter("Name of the level", "Widor");
    assert_eq!(saved(&rig)["console"]["levels"]["2"]["name"], "Widor");

    let mut rig = reopened(&rig);
    assert_eq!(after(&mut rig, &["Combination 1"]), [400, 800]);
    let down =
        ["Memory level down", "Memory level down", "Combination 1", "Own divisional Great/i"];
    assert_eq!(after(&mut rig, &down), [400]);
    rig.pick("Memory level", "2: Widor");
    assert_eq!(after(&mut rig, &["Own divisional Great/i"]), [800]);

    let mut host = chapel::host();
    let mut project = Project::of(&mut host);
    project.own = saved(&rig);
    project.load_into(&mut host);
    chapel::listen(&mut host, [chapel::down(0, 60)]);
    for (level, heard) in [(1.0, &[400][..]), (100.0, &[400]), (2.0, &[400, 800])] {
        chapel::listen(&mut host, [chapel::set("combination", 0.0)]);
        let both = [chapel::set("combination", 1.0), chapel::set("level", level)];
        assert_eq!(tones(&chapel::listen(&mut host, both)), heard, "level {level}");
    }
}

#[test]
fn a_store_and_a_name_are_undone_on_their_own_level() {
    let mut rig = rig("");
    after(&mut rig, &["Memory level up", "Set", "Combination 1", "Setter"]);
    rig.enter("Name of the level", "Widor");
    after(&mut rig, &["Memory level up", "Undo renaming"]);
    assert_eq!(saved(&rig)["console"]["levels"]["2"].get("name"), None);
    assert!(saved(&rig)["console"]["levels"]["2"]["pistons"]["combination 1"].is_array());
    rig.click("Undo store");
    assert_eq!(saved(&rig)["console"].get("levels"), None);
    assert_eq!(saved(&rig)["console"]["level"], 3);
}

#[test]
fn a_console_changes_level_and_stores_without_allocating_and_shares_set_with_the_window() {
    let mut rig = rig("");
    for (label, note) in [("Set", 1), ("Memory level up", 2), ("Combination 1", 3)] {
        learn(&mut rig, label, note);
    }
    tap(&mut rig, 2);
    after_midi(&mut rig, [0x9F, 1, 100]);
    tap(&mut rig, 3);
    after(&mut rig, &["Great/Octave", "Combination 2"]);
    assert!(rig.is_lit("Set"), "it is still held");
    after_midi(&mut rig, [0x8F, 1, 0]);
    assert_eq!(tap(&mut rig, 3), [400]);
    assert_eq!(after(&mut rig, &["Combination 2", "Set"]), [400, 800]);
    tap(&mut rig, 3);
    assert_eq!(after(&mut rig, &["General cancel", "Combination 1"]), [400, 800]);
    assert_eq!(saved(&rig)["console"]["combinations"], json!({}));
    rig.click("Set");
    rig.open_editor();
    assert!(!rig.is_lit("Set"));
}

#[test]
fn a_scoped_piston_leaves_the_other_stops_alone_and_keeps_its_scope_when_it_is_stored_on() {
    let mut rig = rig("");
    rig.right_click("Combination 1");
    after(
        &mut rig,
        &["Scope…", "Scope: nothing", "In the scope: Great/Octave", "Done with the scope"],
    );
    assert_eq!(after(&mut rig, &["Great/Octave", "Great/Principal", "Combination 1"]), [0; 0]);
    after(&mut rig, &["Great/Octave", "Set", "Combination 1"]);

    let mut rig = reopened(&rig);
    assert_eq!(after(&mut rig, &["Great/Octave", "Great/Principal", "Combination 1"]), [400, 800]);
    rig.right_click("Combination 1");
    assert_eq!(after(&mut rig, &["Scope…", "Scope: everything", "Combination 1"]), [800]);
    assert_eq!(saved(&rig)["console"].get("levels"), None);
    rig.click("Undo scope");
    assert!(
        rig.is_lit("In the scope: Great/Octave") && !rig.is_lit("In the scope: Great/Principal")
    );
}

#[test]
fn a_steps_scope_stays_with_it_and_is_not_left_to_a_new_step() {
    let mut rig = rig("");
    after(&mut rig, &["Insert step", "Great/Octave", "Insert step", "Setter", "Scope of the step"]);
    after(&mut rig, &["In the scope: Great/Principal", "Store step", "Step 1", "Insert step"]);

    let mut rig = reopened(&rig);
    assert_eq!(after(&mut rig, &["General cancel", "Next step"]), [800]);
    after(&mut rig, &["Great/Principal", "Setter", "Delete step", "Insert step", "Console"]);
    assert_eq!(after(&mut rig, &["General cancel", "Setter", "Step 3"]), [400, 800]);
}

#[test]
fn the_last_pistons_of_the_last_level_work_and_are_shown_once_they_hold_something() {
    let mut rig = rig("");
    assert_eq!(rig.label("Combination 50"), None);
    let mut state = saved(&rig);
    let pistons =
        json!({"combination 50": ["Great/Octave"], "divisional Great/10": ["Great/Principal"]});
    state["console"]["levels"] = json!({"100": {"pistons": pistons}});
    state["console"]["level"] = json!(100);
    let read = |state: &Value| State::read(&state.to_string(), &Default::default());
    rig.session.restore(&read(&state).unwrap());
    rig.session.wait(None);
    rig.step();
    assert_eq!(after(&mut rig, &["Memory level up", "Own divisional Great/x"]), [400]);
    rig.session.press(Button::User(49));
    assert_eq!(tones(&listen_to(&mut rig.player, &[])), [800]);
    rig.step();
    assert!(rig.is_lit("Combination 50") && !rig.console().has_combination(49));
    assert_eq!(saved(&rig)["console"]["levels"], state["console"]["levels"]);
    for (field, value) in
        [("level", json!(0)), ("level", json!(101)), ("levels", json!({"101": {}}))]
    {
        let mut state = state.clone();
        state["console"][field] = value;
        assert!(read(&state).unwrap_err().to_string().contains(&format!("`{field}`")));
    }
}
