//! The MIDI assignments of a `.cmb`: stops, keyboards, pedals and lamps.

use super::{Scene, assert_says, events, messages, piston, schemes};
use crate::hosts::chapel::level;

#[test]
fn every_type_of_event_works_a_stop() {
    let scene = Scene::new("");
    scene.settings("my.cmb", &schemes::cmb());
    let printed = scene.assert_moves("my.cmb", &schemes::moves());
    assert!(!printed.contains("my.cmb"), "{printed}");
}

#[test]
fn keyboards_keep_their_channel_split_shift_and_velocities_unless_channels_are_given() {
    let scene = Scene::new("");
    let keyboards = [
        ("Manual002", "Note,Channel=1,Device=alsa: Keys 20:0,LowerKey=60,UpperLimit=127"),
        ("Manual000", "NoteNoVelocity,Channel=1,UpperKey=59,KeyShift=13,Device=alsa: Keys 20:0"),
        ("Manual001", "NoteShortOctave,Channel=5,LowerKey=60,LowerVelocity=50"),
    ];
    scene.cmb(&keyboards.map(|(section, event)| events(section, "MIDI", &[event])).concat());
    scene.assert_moves(
        "my.cmb",
        &[
            ("90 30 40", &[300, 1200]),
            ("94 3C 40,94 40 20", &[300, 1200]),
            ("94 40 40", &[300, 400, 1200]),
        ],
    );
    assert_eq!(scene.moves("my.cmb", &[""], &["--channels", "1=Great"]).0, [[400]]);
}

#[test]
fn a_swell_shoe_shuts_at_its_own_end() {
    let scene = Scene::new("[Stop001]|WindchestGroup=2|");
    for (limits, moves) in [
        ("55,UpperLimit=127", ["B3 07 7F", "B3 07 37"]),
        ("100,UpperLimit=9", ["B3 07 02", "B3 07 64"]),
    ] {
        scene.cmb(&events(
            "Enclosure001",
            "MIDI",
            &[&format!("ControlChange,Channel=4,Key=7,LowerLimit={limits}")],
        ));
        let (_, heard) = scene.moves("my.cmb", &moves, &[]);
        let shut = level(heard.from(1200), 400) / level(heard.from(400), 400);
        assert!((0.19..=0.201).contains(&shut), "{shut}");
    }
}

#[test]
fn senders_light_the_lamps() {
    let scene = Scene::new("");
    let senders = [
        "Note,Channel=2,Key=5,HighValue=60",
        "NRPN,Channel=3,Key=132",
        "ControlOn,Channel=1,Key=16,HighValue=15",
        "ControlOff,Channel=1,Key=17,LowValue=15",
        "RodgersStopChange,Key=16,LowValue=60",
    ];
    scene.cmb(
        &(piston("Stop002", 0)
            + &events("Stop002", "MIDISend", &senders[..4])
            + &events("Stop003", "MIDISend", &senders[4..])),
    );
    let (_, heard) = scene.moves("my.cmb", &["", "CF 00"], &["--midi-out", "lamps.mid"]);
    assert_says(&heard.printed, &["only while lamps are turned on"]);
    let bytes = std::fs::read(scene.0.path().join("lamps.mid")).unwrap();
    let wire = |event: &midly::TrackEvent| {
        let mut bytes = Vec::new();
        event.kind.as_live_event()?.write_std(&mut bytes).ok().map(|()| bytes)
    };
    let sent =
        Vec::from_iter(midly::Smf::parse(&bytes).unwrap().tracks.iter().flatten().filter_map(wire));
    let expected = "81 05 00,B2 63 01,B2 62 04,B2 06 00,B0 11 0F,F0 41 10 30 12 01 08 10 67 F7,\
        91 05 3C,B2 63 01,B2 62 04,B2 06 7F,B0 10 0F";
    assert_eq!(sent, messages(expected));
}

#[test]
fn each_assignment_that_is_left_out_is_named() {
    let scene = Scene::new("");
    let sections = [
        piston("SetterTransposeUp", 0),
        events("Stop001", "MIDI", &["Telepathy", "Note,Channel=17", "Note,Key=x", "None"]),
        events("Stop002", "MIDISend", &["HWLCD"]),
        events("Manual001", "MIDISend", &["Note,Channel=1"]),
    ];
    scene.cmb(&sections.concat());
    let printed = scene.assert_moves("my.cmb", &[("", &[400])]);
    let words = [
        "(SetterTransposeUp)",
        "(Telepathy of Stop001, Note of Stop001)",
        "\"x\" of Stop001",
        "displays (Stop002)",
        "send (Manual001)",
    ];
    assert_says(&printed, &words);
}
