//! Each kind of element shows its state, and works the console.

use egui::{Event, Modifiers, MouseWheelUnit, TouchPhase, vec2};
use plenum::organ::EnclosureId;

use super::{FLUTE, MENU, PRINCIPAL, Rig, element};
use crate::editor::rig::{DOWN, UP};
use crate::hosts::obliging;

const PEDAL: &str = "Swell pedal Box";

/// Pistons of these types, in rows below the flute.
fn setter(types: &[&str]) -> Rig {
    let piston = |(name, place): (&&str, u32)| {
        element(place % 4 * 100, 60 + place / 4 * 35, &format!("{name} DisplayAsPiston=Y"))
    };
    Rig::on_panel(&Vec::from_iter(types.iter().zip(0..).map(piston)))
}

#[test]
fn a_click_draws_a_stop_within_its_mouse_area_and_can_be_undone() {
    let mut rig = Rig::on_panel(&[]);
    rig.click_spot(12.0, 12.0);
    assert!(!rig.is_lit(FLUTE), "the corner is outside its radius");
    rig.click_spot(30.0, 30.0);
    assert!(rig.is_lit(FLUTE));
    assert_eq!(rig.saved()["console"]["registration"][FLUTE], true);
    rig.pick(MENU, "Plenum's view");
    rig.click("Undo");
    assert!(!rig.is_lit(FLUTE));
}

#[test]
fn of_two_that_overlap_the_first_takes_the_click() {
    let mut rig = Rig::on_panel(&[element(10, 10, "Stop Manual=1 Stop=2")]);
    rig.click_spot(35.0, 35.0);
    assert!(rig.is_lit(FLUTE) && rig.is_lit(PRINCIPAL));
    rig.click_spot(60.0, 45.0);
    assert!(rig.is_lit(FLUTE) && !rig.is_lit(PRINCIPAL));
}

#[test]
fn a_stop_is_learned_and_then_follows_midi() {
    let mut rig = Rig::on_panel(&[]);
    rig.learn(FLUTE, [0xC0, 5, 0]);
    let before = rig.is_lit(FLUTE);
    rig.play(&[[0xC0, 5, 0]], 0.1);
    assert_ne!(rig.is_lit(FLUTE), before);
}

#[test]
fn an_indicator_follows_its_switch_and_takes_no_click() {
    let mut rig =
        Rig::on_panel(&[element(100, 10, "Switch Switch=1"), element(200, 10, "Switch Switch=2")]);
    assert!(rig.is_lit("Calm"));
    rig.click_spot(230.0, 40.0);
    assert!(rig.is_lit("Calm"));
    rig.click_spot(130.0, 40.0);
    assert!(!rig.is_lit("Calm"));
}

#[test]
fn a_swell_pedal_is_dragged_wheeled_clicked_and_automated() {
    let mut rig = Rig::on_panel(&[element(100, 50, "Enclosure Enclosure=1")]);
    let assert_at = |rig: &Rig, opening: f32| {
        let swell = rig.console().swell(EnclosureId(0));
        assert!((swell - opening).abs() < 0.011, "{swell} is not {opening}");
        assert_eq!(rig.session.error(), None);
    };
    rig.drag(PEDAL, vec2(0.0, 0.25 * rig.rect(PEDAL).height()));
    assert_at(&rig, 0.75);
    rig.ui.hover_at(rig.rect(PEDAL).center());
    rig.step();
    rig.ui.event(Event::MouseWheel {
        unit: MouseWheelUnit::Line,
        delta: vec2(0.0, 2.0),
        source: egui::MouseWheelSource::Unknown,
        phase: TouchPhase::Move,
        modifiers: Modifiers::NONE,
    });
    rig.step();
    assert_at(&rig, 0.85);
    rig.click(PEDAL);
    assert_at(&rig, 0.5);
    // No gesture still holds it.
    obliging::set(&rig.session, "swell_1", 0.2);
    rig.play(&[], 0.1);
    assert_at(&rig, 0.2);
}

#[test]
fn keys_light_and_sound_while_the_pointer_is_on_them() {
    let mut rig = Rig::on_panel(&[element(0, 100, "Manual Manual=1")]);
    rig.play(&[DOWN], 0.2);
    assert!(rig.is_lit("Great C4") && !rig.is_lit("Great D4"));
    rig.play(&[UP], 0.8);
    let front = |rig: &Rig, key| rig.rect(key).center_bottom() - vec2(0.0, 3.0);
    rig.press_at(front(&rig, "Great C4"));
    assert!(rig.play(&[], 0.2) > 0.01);
    rig.ui.hover_at(front(&rig, "Great C♯4"));
    rig.step();
    assert!(rig.play(&[], 0.8) < 1e-6);
    assert!(rig.is_lit("Great C♯4") && !rig.is_lit("Great C4"));
    rig.ui.drop_at(front(&rig, "Great C♯4"));
    rig.step();
    rig.play(&[], 0.2);
    assert!(!rig.is_lit("Great C♯4"));
}

#[test]
fn set_stores_on_a_general_which_brings_back_what_cancel_retired() {
    let mut rig = setter(&["Set", "General20", "GC"]);
    rig.click(FLUTE);
    rig.click("Set");
    assert!(rig.is_lit("Set"));
    rig.click("Combination 20");
    assert!(!rig.is_lit("Set") && rig.is_lit("Combination 20"));
    rig.click("General cancel");
    assert!(!rig.is_lit(FLUTE) && !rig.is_lit("Combination 20"));
    rig.click("Combination 20");
    assert!(rig.is_lit(FLUTE));
}

#[test]
fn the_setters_buttons_move_what_its_labels_show() {
    let mut rig = setter(&[
        "PitchP100",
        "PitchLabel",
        "TransposeDown",
        "Prev",
        "Next",
        "SequencerLabel",
        "Swell",
        "CrescendoLabel",
    ]);
    rig.click("Pitch +100 ct");
    assert!((rig.session.parameters().pitch.value() - 466.16).abs() < 0.01);
    assert!(rig.texts().iter().any(|(_, it)| it.galley.text().ends_with(" Hz")));
    rig.click("Transpose −1");
    assert_eq!(rig.session.parameters().transpose.value(), -1);
    rig.click("Crescendo pedal");
    assert_eq!(rig.label("Crescendo step: ").unwrap(), "Crescendo step: 16");

    rig.click("Setter");
    rig.click("Insert step");
    rig.click("Insert step");
    rig.click("Console");
    for (button, step) in [("Previous step", "Step: 1"), ("Next step", "Step: 2")] {
        rig.click(button);
        assert_eq!(rig.label("Step: ").unwrap(), step);
    }
}

#[test]
fn an_element_that_works_nothing_says_so() {
    let mut rig = setter(&["Save"]);
    rig.ui.hover_at(rig.spot(16.0, 76.0));
    rig.await_label("It does nothing in Plenum: ");
}
