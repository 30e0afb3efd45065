//! Bindings are seen, edited, moved and removed, and each change is undone.

use egui::{Color32, Shape};
use plenum::control::Target;
use plenum::organ::EnclosureId;

use super::{OCTAVE_OFF, OCTAVE_ON, chapel, click, exchange, learn, send};
use crate::editor::rig::{Rig, eventually};
use crate::hosts::chapel::{OCTAVE, listen_to, tones};

const SKY: Color32 = Color32::from_rgb(0x8D, 0xB4, 0xF0);

fn with_octave() -> Rig {
    let mut rig = chapel();
    learn(&mut rig, "Great/Octave", "Learn MIDI", &[OCTAVE_ON, OCTAVE_OFF]);
    rig
}

fn draws(rig: &mut Rig, message: &[u8]) -> bool {
    rig.session.draw(OCTAVE, false);
    exchange(rig, message);
    rig.console().is_drawn(OCTAVE)
}

/// The blue dots, and the blue frames.
fn marks(rig: &Rig) -> [usize; 2] {
    let count =
        |is_mark: fn(&Shape) -> bool| rig.shapes().iter().filter(|it| is_mark(it.1)).count();
    [
        count(|it| matches!(it, Shape::Circle(it) if it.fill == SKY)),
        count(
            |it| matches!(it, Shape::Rect(it) if it.stroke.color == SKY && it.stroke.width == 2.0),
        ),
    ]
}

#[test]
fn what_listens_and_what_is_bound_is_marked_until_it_is_forgotten() {
    let mut rig = with_octave();
    assert_eq!(marks(&rig), [1, 0]);
    rig.right_click("General cancel");
    rig.click("Learn MIDI");
    assert_eq!(marks(&rig), [1, 1]);
    send(&mut rig, &[&[0xC0, 5]]);
    assert_eq!(marks(&rig), [2, 0]);
    rig.right_click("General cancel");
    rig.click("Forget program 6 on channel 1 (every organ)");
    assert_eq!(marks(&rig), [1, 0]);
    rig.click("Undo forget");
    assert_eq!(marks(&rig), [2, 0]);
}

#[test]
fn a_target_that_the_library_has_listen_is_shown_and_cancelled() {
    let mut rig = chapel();
    rig.console().learned().listen(Some(Target::Control(OCTAVE)));
    rig.step();
    assert!(rig.label("Send the note").unwrap().contains("Great/Octave"));
    assert_eq!(marks(&rig), [0, 1]);
    rig.click("Cancel learning");
    assert_eq!(rig.console().learned().listener(), None);
}

#[test]
fn sysex_is_edited_in_hex_and_a_bad_edit_is_refused_with_its_reason() {
    let mut rig = with_octave();
    click(&mut rig, "MIDI,Edit Great/Octave");
    let before = rig.session.save();
    for (bytes, reason) in [
        ("F0 3G F7", "`F0 3G F7` is not bytes in hexadecimal."),
        ("F0 31 2F", "SysEx is F0, then"),
        ("F0 31 80 F7", "SysEx is F0, then"),
        ("F0 31 2F 70 11 F7", "On and off are the same"),
        ("F0 02 F7 to F0 01 F7", "The two messages must"),
    ] {
        rig.enter("On: Bytes", bytes);
        rig.click("Apply");
        assert!(rig.label(reason).is_some(), "{bytes}");
        assert_eq!(rig.session.save(), before);
    }
    rig.enter("On: Bytes", "f0 35 01 02 f7");
    rig.click("Apply");
    assert!(rig.label("F0 35 01 02 F7; off by F0 31 2F 70 11 F7").is_some());
    assert!(draws(&mut rig, &[0xF0, 0x35, 1, 2, 0xF7]) && !draws(&mut rig, OCTAVE_ON));
    rig.click("Undo edit");
    assert_eq!(rig.session.save(), before);

    rig.click("Forget Great/Octave");
    assert!(!draws(&mut rig, OCTAVE_ON));
    rig.click("Undo forget");
    assert!(draws(&mut rig, OCTAVE_ON));
}

#[test]
fn a_second_binding_of_another_kind_is_typed_in() {
    let mut rig = with_octave();
    click(&mut rig, "MIDI,Edit Great/Octave,Add as another");
    assert!(rig.label("It has this binding already.").is_some());
    rig.pick("Rule", "Toggle");
    rig.pick("Message", "Controller");
    rig.enter("Number", "123");
    assert!(rig.label("The controller must be a whole number from 0 to 119.").is_some());
    rig.pick("Message", "Program");
    rig.pick("Channel", "3");
    for (field, text) in [("Bank", " "), ("Program", "8"), ("Debounce, ms", "150")] {
        rig.enter(field, text);
    }
    rig.click("Add as another");
    assert!(draws(&mut rig, OCTAVE_ON) && !draws(&mut rig, &[0xC1, 7]));
    assert!(draws(&mut rig, &[0xC2, 7]));
    assert!(!draws(&mut rig, &[0xC2, 7]), "a bounce, 100 ms later");
    assert!(draws(&mut rig, &[0xC2, 7]));

    rig.enter("Find a binding", "PROGRAM 8");
    assert!(
        rig.label("program 8 on channel 3 toggles").is_some()
            && rig.label("F0 31 2F 70 01 F7;").is_none()
    );
}

#[test]
fn a_keyboard_and_a_pedal_are_edited() {
    let mut rig = chapel();
    learn(&mut rig, "Great C4", "Learn MIDI", &[&[0x95, 36, 90], &[0x95, 96, 90]]);
    learn(&mut rig, "Swell pedal Box", "Learn MIDI", &[&[0xB0, 7, 127], &[0xB0, 7, 0]]);
    click(&mut rig, "MIDI,Edit Keyboard 1 (Great)");
    rig.enter("Lowest key", "100");
    assert!(rig.label("The lowest key lies above the highest.").is_some());
    rig.enter("Lowest key", "48");
    rig.enter("Transposition", "+12");
    click(&mut rig, "Short octave,Apply,Edit Swell pedal 1 (Box)");
    assert_eq!(tones(&listen_to(&mut rig.player, &[[0x95, 52, 90]])), [400], "its E sounds C");

    rig.enter("Shut at", "127");
    assert!(rig.label("A pedal's two ends must differ.").is_some());
    rig.enter("Open at", "27");
    rig.click("Apply");
    rig.play(&[[0xB0, 7, 102]], 0.1);
    assert_eq!(rig.console().swell(EnclosureId(0)), 0.25);
}

#[test]
fn a_binding_is_moved_between_every_organ_and_this_one_and_freed_of_its_device() {
    let mut rig = chapel();
    let file = rig.home.path().join(".config/console.json");
    let text = r#"{"plenum_console":1,"bindings":[["cancel",{"rule":{"on":{"exclusive":"F0 31 2F 6C 00 F7"}},"device":"Physis"}]]}"#;
    std::fs::create_dir_all(file.parent().unwrap()).unwrap();
    std::fs::write(&file, text).unwrap();
    rig.click("MIDI");
    rig.await_label("F0 31 2F 6C 00 F7, Physis");
    let await_places = |rig: &Rig, places: [bool; 2]| {
        eventually("the binding's places", || {
            let project = serde_json::to_string(&rig.session.save()).unwrap();
            [std::fs::read_to_string(&file).unwrap(), project].map(|it| it.contains("2F 6C"))
                == places
        });
    };
    rig.click("Edit General cancel");
    rig.pick("Serves", "This organ");
    rig.pick("Device", "Any device");
    rig.click("Apply");
    assert_eq!(rig.label("F0 31").unwrap(), "F0 31 2F 6C 00 F7");
    await_places(&rig, [false, true]);
    rig.click("Edit General cancel");
    rig.pick("Serves", "Every organ");
    rig.click("Apply");
    await_places(&rig, [true, false]);

    click(&mut rig, "Edit General cancel,Undo move");
    assert_eq!(rig.label("Apply"), None, "its binding has gone");
    await_places(&rig, [false, true]);
    rig.click("Undo move");
    await_places(&rig, [true, false]);
    assert!(rig.label("F0 31 2F 6C 00 F7, Physis").is_some());
}

#[test]
fn lamps_are_off_until_they_are_turned_on_and_are_all_sent_again() {
    let mut rig = chapel();
    learn(&mut rig, "Great/Octave", "Learn MIDI", &[&[0x9E, 1, 127], &[0x8E, 1, 0]]);
    click(&mut rig, "Great/Octave,MIDI");
    assert!(!rig.is_lit("Lamps") && exchange(&mut rig, &[]).is_empty());
    for button in ["Lamps", "Send all again"] {
        rig.click(button);
        assert_eq!(exchange(&mut rig, &[]), [[0x9E, 1, 127]], "{button}");
        assert!(exchange(&mut rig, &[]).is_empty());
    }
    click(&mut rig, "Edit Great/Octave,Send key-up,Apply");
    exchange(&mut rig, &[]);
    rig.session.draw(OCTAVE, false);
    assert_eq!(exchange(&mut rig, &[]), [[0x8E, 1, 0]]);
}
