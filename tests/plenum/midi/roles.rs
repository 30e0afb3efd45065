//! Keyboards, pedals and pistons that this computer knows for every organ.

use serde_json::{Value, json};

use super::{address, hear, keys, reopen, settings_folder, state, with_console};
use crate::hosts::chapel::{self, RATE};
use crate::hosts::project::Project;

/// Channel 6 is split between the pedalboard and the Swell, and channel 1 has the Swell an octave down.
pub(super) fn console() -> Vec<(Value, Value)> {
    let program =
        |number: u8| json!({"on": {"values": [address("program", 15, None), [number, number]]}});
    vec![
        (json!({"keyboard": 0}), keys(5, [21, 40], 30)),
        (json!({"keyboard": 2}), keys(5, [41, 108], 0)),
        (json!({"keyboard": 2}), keys(0, [36, 96], -12)),
        (json!({"keyboard": 3}), keys(7, [36, 96], 0)),
        (
            json!({"swell": 1}),
            json!({"range": {"address": address("controller", 9, Some(7)), "shut": 127, "open": 55}}),
        ),
        (
            json!("crescendo"),
            json!({"range": {"address": address("program", 15, None), "shut": 100, "open": 127}}),
        ),
        (json!({"general": 3}), program(3)),
        (json!("cancel"), program(32)),
        (json!("set"), state(&address("controller", 15, Some(71)))),
    ]
}

#[test]
fn keyboards_play_their_manuals_with_split_and_transposition() {
    with_console(&console(), |mut host| {
        assert_eq!(hear(&mut host, "95 1E 64, 95 3D 64"), [200, 1300]);
        assert_eq!(hear(&mut host, "85 1E 00, B5 40 7F, 85 3D 00"), [1300]);
        assert_eq!(hear(&mut host, "B5 40 00, 90 48 64"), [1200]);
        // The organ has no third keyboard, and channel 2 has no role.
        assert_eq!(hear(&mut host, "B0 7B 00, 97 3C 64, 91 3D 64"), [400, 1300]);
        assert_eq!(hear(&mut host, "B7 78 00, 81 3D 00"), [0; 0]);
        reopen(&mut host, json!({"channels": {"1": "Great"}}));
        assert_eq!(hear(&mut host, "90 3D 64"), [500]);
    });
}

#[test]
fn a_shoe_that_runs_backwards_over_part_of_the_range_shuts_and_opens_fully() {
    with_console(&console(), |mut host| {
        for (value, opening) in [("7F", 0.0), ("5B", 0.5), ("37", 1.0), ("00", 1.0)] {
            hear(&mut host, &format!("B9 07 {value}"));
            assert_eq!(Project::of(&mut host).own["console"]["swell"]["Box"], opening);
        }
    });
}

#[test]
fn set_stores_on_a_general_and_programs_below_the_crescendo_are_pistons() {
    with_console(&console(), |mut host| {
        assert_eq!(hear(&mut host, "97 3C 64, BF 47 7F, CF 03, BF 47 00, CF 20"), [0; 0]);
        assert_eq!(hear(&mut host, "CF 03"), [400]);
        assert_eq!(hear(&mut host, "CF 7F"), [400, 800]);
        assert_eq!(hear(&mut host, "CF 64"), [400]);
        // The project's own goes over the role.
        reopen(&mut host, json!({"learned": {"control Great/Octave": {"program": [15, 32]}}}));
        assert_eq!(hear(&mut host, "97 3C 64, CF 20"), [400, 800]);
    });
}

#[test]
fn a_key_rises_even_if_its_keyboard_was_forgotten_while_it_was_down() {
    with_console(&console(), |mut host| {
        assert_eq!(hear(&mut host, "90 48 64, 90 49 64, B0 40 7F, 80 49 00"), [1200, 1300]);
        std::fs::remove_file(settings_folder().join("console.json")).unwrap();
        crate::editor::rig::eventually("the file to be missed", || {
            hear(&mut host, "80 3C 00, 90 3C 64").contains(&400)
        });
        assert_eq!(hear(&mut host, "80 48 00, 80 3C 00, B0 40 00"), [0; 0]);
    });
}

#[test]
fn a_damaged_file_is_named_and_left_alone() {
    with_console(&[(json!({"keyboard": 1}), keys(16, [0, 1], 0))], |_| {
        let (session, mut player) =
            plenum::control::Session::new(Some(chapel::write(&settings_folder())));
        session.wait(None);
        player.activate(plenum::engine::Config { rate: RATE as f32, outputs: 1, seed: 0 });
        assert_eq!(chapel::tones(&chapel::listen_to(&mut player, &[[0x90, 60, 100]])), [400]);
        let error = session.error().unwrap();
        assert!(error.contains("console.json: the binding of Keyboard 1 is impossible"), "{error}");
        drop(session);
        assert!(
            std::fs::read_to_string(settings_folder().join("console.json")).unwrap().contains("16")
        );
    });
}
