//! From a console that Plenum has never met to playing, on this organ and on others.

use plenum::control::Source;
use plenum::organ::EnclosureId;

use super::{OCTAVE_OFF, OCTAVE_ON, assert_learning, chapel, click, learn, send};
use crate::editor::organs;
use crate::editor::rig::{Rig, eventually};
use crate::hosts::chapel::{OCTAVE, listen_to, tones};

/// A manual of 61 keys on channel 6, which sends an octave too high.
const MANUAL: [&[u8]; 4] = [&[0x95, 48, 90], &[0x85, 48, 0], &[0x95, 108, 90], &[0x85, 108, 0]];
const MIDDLE_C: [u8; 3] = [0x95, 72, 90];
const CANCEL: &[u8] = &[0xCF, 0x20];

fn answer(rig: &mut Rig, target: &str, messages: &[&[u8]]) {
    assert_learning(rig, target);
    send(rig, messages);
}

#[test]
fn the_guide_takes_a_new_console_from_nothing_to_sound() {
    let mut rig = chapel();
    click(&mut rig, "MIDI,Set up a console");
    answer(&mut rig, "Keyboard 1 (Great)", &MANUAL);
    assert_learning(&rig, "Keyboard 2 (Swell)");
    rig.click("Skip keyboards");
    answer(&mut rig, "Pedalboard", &[&[0x90, 36, 90], &[0x90, 65, 90]]);
    let shoe: [&[u8]; 2] = [&[0xB5, 7, 55], &[0xB5, 7, 127]];
    answer(&mut rig, "Swell pedal 1 (Box)", &shoe);
    rig.click("Skip");
    answer(&mut rig, "Crescendo pedal", &[&[0xB5, 4, 127], &[0xB5, 4, 0]]);
    // Letting these go must not be taken for the next.
    answer(&mut rig, "Previous step", &[&[0xBF, 20, 127], &[0xBF, 20, 0]]);
    answer(&mut rig, "Next step", &[&[0x9F, 21, 127], &[0x8F, 21, 0]]);
    answer(&mut rig, "General 1", &[&[0xCF, 1]]);
    rig.click("Skip generals");
    answer(&mut rig, "General cancel", &[CANCEL]);
    answer(&mut rig, "Set", &[&[0xBF, 0x47, 0x46], &[0xBF, 0x47, 0x06]]);
    answer(&mut rig, "Swell/Oboe", &[&[0xCB, 3], &[0xCB, 3]]);
    rig.click("Skip");
    answer(&mut rig, "Great/Octave", &[OCTAVE_ON, OCTAVE_OFF]);
    answer(&mut rig, "Pedal/Subbass", &[&[0x9E, 1, 127], &[0x8E, 1, 0]]);
    assert!(rig.label("That is all").is_some() && rig.label("Learning ").is_none());

    send(&mut rig, &[CANCEL, OCTAVE_ON]);
    assert_eq!(tones(&listen_to(&mut rig.player, &[MIDDLE_C])), [800]);
    send(&mut rig, &[&[0xBF, 0x47, 0x46], &[0xCF, 1], &[0xBF, 0x47, 0x06], CANCEL]);
    assert!(!rig.console().is_drawn(OCTAVE));
    send(&mut rig, &[&[0xCF, 1], &[0x9E, 1, 127]]);
    assert_eq!(tones(&listen_to(&mut rig.player, &[[0x90, 60, 90]])), [200, 800]);
    for (value, opening) in [(127, 0.0), (91, 0.5), (55, 1.0)] {
        rig.play(&[[0xB5, 7, value]], 0.1);
        assert_eq!(rig.console().swell(EnclosureId(0)), opening);
    }
}

#[test]
fn the_guide_goes_back_and_ends_by_done_by_cancel_or_with_the_window() {
    let mut rig = chapel();
    click(&mut rig, "MIDI,Set up a console");
    send(&mut rig, &MANUAL);
    rig.click("Back");
    assert_learning(&rig, "Keyboard 1 (Great)");
    assert!(rig.label("Skip keeps notes 48 to 108 on channel 6, moved by -12").is_some());
    rig.click("Done");
    assert_eq!(rig.label("Learning "), None);

    rig.click("Learn the stops");
    assert_learning(&rig, "Swell/Oboe");
    click(&mut rig, "Cancel learning,Learn the stops");
    rig.open_editor();
    assert_eq!(tones(&listen_to(&mut rig.player, &[MIDDLE_C])), [400]);
}

#[test]
fn one_role_is_learned_from_the_menu() {
    let mut rig = chapel();
    rig.click("MIDI");
    rig.pick("Learn one thing", "Keyboard 2 (Swell)");
    answer(&mut rig, "Keyboard 2 (Swell)", &MANUAL);
    assert_eq!(rig.label("Learning "), None);
    assert_eq!(tones(&listen_to(&mut rig.player, &[MIDDLE_C])), [1200]);
}

#[test]
fn roles_serve_a_second_organ_and_a_second_session_and_the_organs_own_do_not() {
    let mut rig = chapel();
    learn(&mut rig, "Swell C4", "Learn MIDI", &MANUAL);
    learn(&mut rig, "General cancel", "Learn MIDI", &[CANCEL]);
    learn(
        &mut rig,
        "Swell pedal Box",
        "Learn MIDI for this organ only",
        &[&[0xB5, 7, 127], &[0xB5, 7, 0]],
    );
    let abbey = organs::write(rig.home.path(), "Abbey", &["Hauptwerk", "Oberwerk"], &["Gedackt"]);
    let file = rig.home.path().join(".config/console.json");
    eventually("the file", || std::fs::read_to_string(&file).is_ok_and(|it| it.contains("cancel")));
    let mut second = Rig::on(|home| {
        std::fs::create_dir(home.join(".config")).unwrap();
        std::fs::copy(&file, home.join(".config/console.json")).unwrap();
        Some(abbey.clone())
    });
    rig.session.open(Source::file(abbey));
    rig.session.wait(None);
    for rig in [&mut rig, &mut second] {
        rig.click("MIDI");
        rig.await_label("Edit Keyboard 2 (Oberwerk)");
        rig.click("Console");
        rig.play(&[], 0.5);
        assert!(rig.play(&[MIDDLE_C, [0xB5, 7, 0]], 0.3) > 0.01);
        assert!(rig.is_lit("Oberwerk C4") && !rig.is_lit("Hauptwerk C4"));
        assert_eq!(rig.console().swell(EnclosureId(0)), 1.0);
        send(rig, &[CANCEL]);
        assert_eq!(*rig.console().registration(), [false; 2]);
    }
}
