//! Tuning, the channel map and per-stop voicing.

use egui::vec2;
use plenum::engine::Temperament;
use plenum::organ::ControlId;

use super::rig::{DOWN, Rig, db, eventually};

#[test]
fn a_knob_is_dragged_or_takes_a_typed_value() {
    let mut rig = Rig::chapel();
    rig.click("Settings");
    rig.drag("Transpose", vec2(0.0, -55.0));
    assert_eq!(rig.session.parameters().transpose.value(), 12, "a quarter of the travel");
    rig.right_click("Pitch");
    rig.enter("Value", "NaN");
    assert_eq!(rig.session.parameters().pitch.value(), 440.0);
    rig.enter("Value", "415,3");
    assert!((rig.session.parameters().pitch.value() - 415.3).abs() < 1e-3);
}

#[test]
fn each_temperament_in_the_menu_is_the_one_that_it_names() {
    let mut rig = Rig::chapel();
    rig.click("Settings");
    for (name, temperament) in [
        ("Equal", Temperament::Equal),
        ("Quarter-comma meantone", Temperament::Meantone),
        ("Werckmeister III", Temperament::Werckmeister3),
        ("Kirnberger III", Temperament::Kirnberger3),
        ("Vallotti", Temperament::Vallotti),
        ("Young", Temperament::Young),
        ("Pythagorean", Temperament::Pythagorean),
        ("Original", Temperament::Original),
    ] {
        rig.pick("Temperament", name);
        assert_eq!(rig.session.parameters().temperament.value(), temperament);
    }
}

#[test]
fn a_scala_file_becomes_the_temperament_only_if_it_can_be_read() {
    let mut rig = Rig::chapel();
    let steps: String = (1..12).map(|step| format!("{}.0\n", 100 * step + step % 2)).collect();
    std::fs::write(rig.home.path().join("good.scl"), format!("Odd\n12\n{steps}2/1\n")).unwrap();
    std::fs::write(rig.home.path().join("bad.scl"), "Short\n1\n2/1\n").unwrap();
    rig.click("Settings");
    rig.click("Scala file…");
    rig.await_label("Browser: bad.scl");
    rig.click("Browser: bad.scl");
    rig.await_label("Dismiss");
    assert_eq!(rig.session.parameters().temperament.value(), Temperament::Original);
    rig.enter("Path", "good.scl");
    rig.await_label("Temperament chart");
    eventually("the scale", || rig.session.scale().is_some_and(|scale| scale.name == "good.scl"));
    assert!(matches!(rig.session.parameters().temperament.value(), Temperament::Custom(_)));
}

#[test]
fn a_channel_is_given_to_another_manual() {
    let mut rig = Rig::chapel();
    rig.click("Settings");
    rig.pick("Channel 1", "Swell");
    rig.click("Console");
    rig.play(&[DOWN], 0.1);
    assert!(rig.is_lit("Swell C4") && !rig.is_lit("Great C4"));
}

#[test]
fn a_stop_is_revoiced_while_it_sounds() {
    let mut rig = Rig::chapel();
    rig.click("Voicing");
    let before = rig.play(&[DOWN], 0.3);
    rig.drag("Level of Great/Principal 8'", vec2(-25.0, 0.0));
    let gain_db = rig.console().voicing(ControlId(1)).gain_db;
    assert!(gain_db < -3.0, "{gain_db} dB");
    assert!((db(rig.play(&[], 0.5) / before) - gain_db).abs() < 0.1);
    rig.click("Reset all");
    assert_eq!(rig.console().voicing(ControlId(1)).gain_db, 0.0);
}
