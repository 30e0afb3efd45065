//! On JACK's dummy driver, with two consoles of one name on one channel.

use serde_json::json;

use super::jack_rig::{BLOCK, FRAME, JackRig, start_program, with_own_server_name};
use super::program::{Home, Running};
use crate::editor::rig::eventually;
use crate::hosts::project::Project;

const FIRST: &str = "USB MIDI:USB MIDI MIDI 1";
const SECOND: &str = "USB MIDI:USB MIDI MIDI 1 #2";

/// Turns the lamps on, and gives a stop to note 100 on a device's last channel.
fn bind_trombone(home: &Home, device: &str) {
    let saved = || home.json("standalone.json")["fields"]["plenum"].as_str().map(str::to_owned);
    let mut first_run = Running::spawn(home.command(&["-b", "dummy"]).env_remove("DISPLAY"));
    eventually("a saved organ", || saved().is_some_and(|it| it.contains("Pedal/Trombone 16'")));
    assert!(first_run.end());

    let address = json!({"kind": "note", "channel": 15, "number": 100});
    let [on, off] = [[1, 127], [0, 0]].map(|values| json!({"values": [address, values]}));
    let binding = json!({"rule": {"state": {"on": on, "off": off}}, "device": device});
    let mut project = Project::parse(home.read("standalone.json").as_bytes());
    project.own["console"]["bindings"] = json!({"control Pedal/Trombone 16'": [binding]});
    home.write("standalone.json", str::from_utf8(&project.bytes()[8..]).unwrap());
    home.write("console.json", r#"{"plenum_console": 1, "lamps": true}"#);
}

#[test]
fn twins_are_told_apart_and_the_keys_of_one_that_is_pulled_out_rise() {
    with_own_server_name("twins", || {
        let (jack, home) = (JackRig::start(), Home::new());
        bind_trombone(&home, SECOND);
        jack.plug(20);
        let mut program = start_program(&home, &[]);
        jack.record("plenum:output_1");
        jack.await_organ(20);
        jack.plug(24);
        jack.await_open(24);
        home.open_devices();
        home.shot().save("standalone-jack");

        // Only the second works the stop, and only it gets the lamp.
        let is_lit = || jack.lamps(24).last().map(|it| it[..2] == [0x9F, 100] && it[2] > 0);
        eventually("the lamp's first state", || is_lit() == Some(false));
        jack.send(20, &[&[0x9F, 100, 127], &[0x8F, 100, 0], &[0x9F, 100, 127]]);
        jack.await_blocks(10);
        assert!(jack.lamps(24).iter().all(|it| it[2] == 0));
        jack.send(24, &[&[0x9F, 100, 127]]);
        eventually("the lamp", || is_lit() == Some(true));
        assert_eq!(jack.lamps(20), [[0; 3]; 0]);

        jack.send(20, &[&[0x90, 60, 100], &[0x90, 63, 100], &[0xB0, 64, 127]]);
        jack.send(24, &[&[0x90, 63, 100], &[0x90, 66, 100]]);
        jack.await_keys(&[60, 63, 66]);
        jack.pull_out(20);
        jack.await_keys(&[63, 66]);

        // The one that stayed keeps its name, and the other comes back under a new number.
        jack.send(24, &[&[0x9F, 100, 0]]);
        eventually("the lamp to go out", || is_lit() == Some(false));
        jack.plug(28);
        jack.await_open(28);
        jack.send(28, &[&[0x90, 60, 100]]);
        jack.await_keys(&[60, 63, 66]);

        // Switched off in the window, its keys rise too, and it stays off.
        home.click([50, 264]);
        jack.await_keys(&[63, 66]);
        assert!(program.end());
        assert_eq!(home.json("devices.json")["ignored_inputs"], json!([FIRST]));
        let _program = start_program(&home, &[]);
        jack.await_open(24);
        assert_eq!(jack.listeners(28), [""; 0]);
    });
}

#[test]
fn a_key_lands_on_its_frame_and_floods_and_damaged_sysex_leave_none_stuck() {
    with_own_server_name("floods", || {
        let (jack, home) = (JackRig::start(), Home::without_screen());
        jack.plug(20);
        let mut program = start_program(&home, &["--backend", "jack", "--midi-capacity", "64"]);
        jack.record("plenum:output_1");
        jack.await_organ(20);

        eventually("silence", || {
            jack.recording().iter().rev().take(BLOCK).all(|it| it.abs() < 1e-7)
        });
        jack.recording().clear();
        jack.send(20, &[&[0x90, 60, 100]]);
        jack.await_keys(&[60]);
        let onset = jack.recording().iter().position(|it| it.abs() > 1e-6).unwrap() % BLOCK;
        assert!((FRAME..FRAME + 64).contains(&onset), "it began on frame {onset}");

        let endless = [&[0xF0][..], &[0x41; 3000]].concat();
        jack.send(
            20,
            &[
                &endless,
                &[0xF0, 0x90, 0xF7],
                &[0xF7],
                &[0x90, 66],
                &[0x80, 60, 0],
                &[0x90, 63, 100],
            ],
        );
        jack.await_keys(&[63]);

        // The key-ups at the end find no room.
        let mut flood: Vec<&[u8]> = vec![&[0x90, 66, 100]; 500];
        flood.extend([&[0x80, 66, 0][..], &[0x80, 63, 0]]);
        jack.send(20, &flood);
        home.await_log("More MIDI messages came at once");
        jack.await_keys(&[]);
        jack.send(20, &[&[0x90, 60, 100]]);
        jack.await_keys(&[60]);
        assert!(program.end());
    });
}

#[test]
fn the_flags_connect_jack_and_a_server_that_is_lost_is_waited_for() {
    with_own_server_name("flags", || {
        let home = Home::without_screen();
        let [keys, lamps] =
            ["capture", "playback"].map(|way| format!("a2j:{}", JackRig::port_name(24, way)));
        let flags =
            ["-l", "2", "--connect-jack-midi-input", &keys, "--connect-jack-midi-output", &lamps];
        let mut program = None;
        for _ in 0..2 {
            let jack = JackRig::start();
            jack.plug(20);
            jack.plug(24);
            program.get_or_insert_with(|| start_program(&home, &flags));
            for number in 1..=8 {
                jack.record(&format!("plenum:division_{number}_1"));
            }
            jack.await_organ(24);
            assert_eq!(
                (jack.listeners(20).len(), jack.listeners(24)),
                (0, vec!["plenum:midi_input".to_owned()])
            );
            let connections = |port| jack.client().port_by_name(port).unwrap().get_connections();
            assert_eq!(connections("plenum:midi_output"), [lamps.as_str()]);
            assert_eq!(connections("plenum:division_1_2"), ["system:playback_2"]);
            jack.send(24, &[&[0x90, 60, 100]]);
            jack.await_keys(&[60]);
            jack.pull_out(24);
            jack.await_keys(&[]);
            drop(jack);
            home.await_log("JACK was lost");
        }
        assert!(program.unwrap().end());
    });
}
