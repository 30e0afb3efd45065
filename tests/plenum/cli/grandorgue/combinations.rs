//! The pistons, banks, sequencer and crescendo of a `.cmb`.

use super::{Scene, assert_says, events, piston};

/// A general that lists stops of the Great: the Principal is 1 and the Octave 2.
fn general(section: &str, stops: &[i32]) -> String {
    let entry = |(stop, nth)| format!("StopManual00{nth}=1|StopNumber00{nth}={stop}|");
    let entries: String = stops.iter().zip(1..).map(entry).collect();
    format!("[{section}]|NumberOfStops={}|{entries}", stops.len())
}

#[test]
fn empty_crescendo_steps_hold_the_last_that_is_stored() {
    let scene = Scene::new(
        "[Manual001]|NumberOfStops=3|Stop003=5|[Stop005]|Name=Quint|NumberOfLogicalPipes=2|\
        Pipe001=REF:2:1:1|Pipe002=REF:2:1:2|",
    );
    let steps = [("1_002", &[2][..]), ("1_005", &[]), ("1_008", &[1]), ("3_001", &[3])];
    let steps = steps.map(|(step, stops)| general(&format!("SetterCrescendo{step}"), stops));
    scene.cmb(&steps.concat());
    for (step, expected) in
        [(1, &[][..]), (2, &[800]), (7, &[800]), (10, &[400, 800]), (32, &[400, 800])]
    {
        let pedal = format!("crescendo={}", (step as f32 - 0.5) / 0.32);
        let (tones, heard) = scene.moves("my.cmb", &[""], &["--stops", "none", "--set", &pedal]);
        assert_eq!(tones, [expected], "step {step}");
        assert_says(&heard.printed, &["further crescendos (C)", "Override"]);
    }
}

#[test]
fn a_sequencer_step_leaves_the_stops_that_it_does_not_list() {
    let scene = Scene::new("");
    let steps = [general("FrameGeneral001", &[2]), general("FrameGeneral003", &[-1])];
    scene.cmb(&[steps.concat(), piston("SetterNext", 0), piston("SetterPrev", 1)].concat());
    let printed = scene.assert_moves(
        "my.cmb",
        &[("CF 00", &[400, 800]), ("CF 00", &[400, 800]), ("CF 00", &[800]), ("CF 01", &[800])],
    );
    assert!(!printed.contains("my.cmb"), "{printed}");
}

#[test]
fn banks_of_generals_and_divisionals_become_memory_levels() {
    let scene = Scene::new("");
    let stored = [
        general("SetterGeneral001", &[-1, 2]),
        general("SetterGeneral050", &[-1, -2]),
        general("SetterGeneral051", &[1]),
        "[Setter001Divisional009]|NumberOfStops=1|Stop001=1|".to_owned(),
        "[Setter001Divisional019]|NumberOfStops=2|Stop001=-1|Stop002=2|".to_owned(),
    ];
    let buttons = [
        "SetterGeneral0",
        "SetterGeneral49",
        "Setter001Divisional009",
        "SetterGeneralNext",
        "SetterGeneralPrev",
    ];
    let buttons: String =
        buttons.into_iter().zip(0..).map(|(it, program)| piston(it, program)).collect();
    scene.cmb(&(stored.concat() + &buttons));
    scene.assert_moves(
        "my.cmb",
        &[
            ("CF 00", &[800]),
            ("CF 02", &[400, 800]),
            ("CF 01", &[]),
            ("CF 03,CF 00", &[400]),
            ("CF 02", &[800]),
            ("CF 04,CF 01", &[]),
        ],
    );
}

#[test]
fn the_ten_divisionals_of_an_old_file_are_on_the_first_level() {
    let scene = Scene::new("");
    scene.cmb(&(piston("Setter001Divisional101", 0) + "NumberOfStops=1|Stop001=2|"));
    scene.assert_moves("my.cmb", &[("CF 00", &[400, 800])]);
}

#[test]
fn the_couplers_that_grandorgue_adds_are_drawn_stored_and_bound() {
    let scene =
        Scene::new("[Manual001]|NumberOfCouplers=1|Coupler001=1|[Coupler001]|DestinationManual=2|");
    // After the manual's own one come five to the pedal, of which the second is at unison.
    let stored = "[SetterGeneral001]|NumberOfCouplers=1|CouplerManual001=1|CouplerNumber001=3|";
    let unison_off = piston("SetterManual001Coupler001T8", 1);
    let drawn = "[SetterManual001Coupler002T8]|DefaultToEngaged=Y|";
    scene.cmb(&[stored, &piston("SetterGeneral0", 0), &unison_off, drawn].concat());
    scene.assert_moves(
        "my.cmb",
        &[("", &[400, 1200]), ("CF 00", &[200, 400, 1200]), ("CF 01", &[200, 1200])],
    );
}

#[test]
fn a_section_replaces_the_sets_piston_even_if_it_is_empty() {
    let own =
        [general("General001", &[2]), general("General002", &[2]), general("General003", &[2])];
    let scene =
        Scene::new(&format!("[Organ]|NumberOfGenerals=3|{}Name=Tutti|Protected=Y|", own.concat()));
    let stored =
        [general("General001", &[]), general("General002", &[-1]), general("General003", &[1])];
    let buttons = [piston("General001", 0), piston("General002", 1), piston("General003", 2)];
    scene.cmb(&[stored.concat(), buttons.concat(), general("General004", &[1])].concat());
    let printed =
        scene.assert_moves("my.cmb", &[("CF 00", &[400]), ("CF 01", &[]), ("CF 02", &[800])]);
    assert_says(
        &printed,
        &["the set protects (Tutti)", "pistons that this organ lacks (General004)"],
    );
}

#[test]
fn set_cancel_and_the_crescendo_pedal_follow_their_messages() {
    let scene = Scene::new("");
    let set = events(
        "SetterSet",
        "MIDI",
        &["ControlChangeFixed,Channel=16,Key=71,LowerLimit=6,UpperLimit=70"],
    );
    let pedal =
        events("SetterSwell", "MIDI", &["ProgramRange,Channel=16,LowerLimit=101,UpperLimit=112"]);
    let buttons = [set, pedal, piston("SetterGC", 0x20), piston("SetterGeneral0", 1)];
    scene.cmb(&(buttons.concat() + &general("SetterCrescendo1_020", &[2])));
    scene.assert_moves(
        "my.cmb",
        &[
            ("BF 47 46,CF 01,BF 47 06,CF 20", &[]),
            ("CF 01", &[400]),
            ("CF 6F", &[400, 800]),
            ("CF 66", &[400]),
        ],
    );
}

#[test]
fn the_file_of_an_earlier_edition_is_imported_with_a_warning() {
    let scene = Scene::new("");
    scene.settings(
        "old.cmb",
        "[Organ]|ChurchName=Chapel 1.0|[Stop002]|DefaultToEngaged=Y|[Stop077]|DefaultToEngaged=Y|",
    );
    let printed = scene.assert_moves("old.cmb", &[("", &[400, 800])]);
    assert_says(&printed, &["warning: old.cmb: it was made for \"Chapel 1.0\"", "lacks (Stop077)"]);
}
