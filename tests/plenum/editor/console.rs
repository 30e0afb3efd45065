//! Stops, keys, pistons, swell pedals and the status bar.

use egui::vec2;
use egui_kittest::kittest::Queryable;
use plenum::organ::ControlKind;

use super::rig::{DOWN, Rig, UP, db};
use crate::organ::fixtures::demo_path;

#[test]
fn a_stop_that_is_clicked_is_heard_and_lit() {
    let mut rig = Rig::on(|_| Some(demo_path())).in_plenums_view();
    rig.session.set(&rig.session.parameters().noises, false);
    rig.click("General cancel");
    assert_eq!(rig.play(&[DOWN], 0.3), 0.0);
    rig.click("First Manual/Montre 8'");
    assert!(rig.is_lit("First Manual/Montre 8'"));
    assert!(rig.play(&[], 0.5) > 1e-3);
    rig.click("First Manual/Montre 8'");
    assert!(rig.play(&[], 5.0) < 1e-6);
}

#[test]
fn the_console_has_every_stop_coupler_and_tremulant_and_no_noise() {
    let rig = Rig::on(|_| Some(demo_path())).in_plenums_view();
    let controls = rig.console().organ().definition.controls.clone();
    let musical = controls.iter().filter(|control| control.kind != ControlKind::Switch);
    assert_eq!(rig.ui.query_all_by_role(egui::Role::CheckBox).count(), musical.count());
    assert!(
        !rig.texts().iter().any(|(_, text)| text.galley.text().to_lowercase().contains("noise"))
    );
}

#[test]
fn a_key_sounds_while_the_pointer_holds_it_and_lights_for_midi_too() {
    let mut rig = Rig::chapel();
    let front = rig.rect("Swell C4").center_bottom() - vec2(0.0, 3.0);
    rig.press_at(front);
    assert!(rig.play(&[], 0.2) > 0.01);
    assert!(rig.is_lit("Swell C4") && !rig.is_lit("Great C4"));
    rig.ui.drop_at(front);
    rig.step();
    assert!(rig.play(&[], 0.6) < 1e-6);
    rig.play(&[DOWN], 0.1);
    assert!(rig.is_lit("Great C4") && !rig.is_lit("Swell C4"));
}

#[test]
fn a_combination_is_set_cancelled_and_recalled() {
    let mut rig = Rig::chapel();
    for label in ["Swell/Flûte 4'", "Great/Principal 8'", "Set", "Combination 3"] {
        rig.click(label);
    }
    let stored = rig.console().registration();
    assert_eq!(*stored, [false, false, true, true]);
    rig.click("General cancel");
    assert_eq!(*rig.console().registration(), [false; 4]);
    assert!(!rig.is_lit("Combination 3"));
    rig.click("Combination 3");
    assert_eq!(rig.console().registration(), stored);
    assert!(rig.is_lit("Combination 3"));
}

#[test]
fn the_swell_pedal_shuts_the_box() {
    let mut rig = Rig::chapel();
    let open = rig.play(&[DOWN], 0.3);
    rig.drag("Swell pedal Box", vec2(0.0, 90.0));
    let shut = rig.play(&[], 0.6);
    assert!(db(shut / open) < -19.0, "{shut} of {open}");
}

#[test]
fn a_stop_learns_a_note_and_forgets_it() {
    let (mut rig, button) = (Rig::chapel(), [0x95, 20, 100]);
    rig.learn("Great/Flûte 4'", button);
    rig.play(&[button], 0.1);
    assert!(rig.is_lit("Great/Flûte 4'"));
    rig.click("MIDI");
    assert!(rig.label("note 20 on channel 6 toggles").is_some());
    rig.click("Forget Great/Flûte 4'");
    rig.click("Console");
    rig.play(&[button], 0.1);
    assert!(rig.is_lit("Great/Flûte 4'"));
}

#[test]
fn pistons_and_swell_pedals_learn_too() {
    let mut rig = Rig::chapel();
    for (label, message) in [("General cancel", [0xC0, 5, 0]), ("Swell pedal Box", [0xB0, 4, 0])] {
        rig.learn(label, message);
        rig.play(&[message], 0.1);
    }
    assert_eq!(*rig.console().registration(), [false; 4]);
    assert_eq!(rig.console().swell(plenum::organ::EnclosureId(0)), 0.0);
}

#[test]
fn the_status_bar_counts_voices_marks_clipping_and_panics() {
    let mut rig = Rig::chapel();
    rig.play(&[DOWN, [0x91, 60, 100]], 0.2);
    assert_eq!(rig.label("Voices: ").unwrap(), "Voices: 2");
    assert_eq!(rig.label("Output").unwrap(), "Output");
    rig.drag("Gain", vec2(200.0, 0.0));
    assert!(rig.play(&[UP], 0.3) > 1.0);
    rig.click("Panic");
    assert_eq!(rig.play(&[], 0.3), 0.0);
    assert_eq!(rig.label("Voices: ").unwrap(), "Voices: 0");
    rig.click("Output: clipped");
    assert_eq!(rig.label("Output").unwrap(), "Output");
}
