//! What goes back to a console, how fast, and what comes of an echo.

use serde_json::json;

use super::{address, bytes, hear, messages, reopen, state, with_console};
use crate::hosts::chapel::{self, down, listen, set, tones};
use crate::hosts::clap::{Host, Message};

const STOPS: [&str; 4] = ["Great/Principal", "Great/Octave", "Swell/Oboe", "Pedal/Subbass"];

/// Gives the stops NRPNs 0 to 3, and cancel a program.
fn allen(host: &mut Host) {
    let stop = |(number, name)| {
        (format!("control {name}"), json!([{"rule": state(&address("nrpn", 0, Some(number)))}]))
    };
    let mut bindings: serde_json::Map<_, _> = (0..).zip(STOPS).map(stop).collect();
    let cancel = json!({"on": {"values": [address("program", 0, None), [20, 20]]}});
    bindings.insert("cancel".to_owned(), json!([{"rule": cancel}]));
    reopen(host, json!({"bindings": bindings}));
}

/// The NRPNs that were last sent, with their values.
fn sent(host: &Host) -> Vec<[u8; 2]> {
    host.sent.chunks(3).map(|it| [it[1].1[2], it[2].1[2]]).collect()
}

#[test]
fn lamps_are_off_until_they_are_turned_on() {
    let mut host = chapel::host();
    allen(&mut host);
    assert_eq!(tones(&listen(&mut host, [set("switch_2", 2.0), down(0, 60)])), [400, 800]);
    assert_eq!(host.sent, []);
}

#[test]
fn all_go_out_after_a_load_at_a_cables_pace_and_then_only_changes() {
    with_console(&[], |mut host| {
        allen(&mut host);
        host.play(4800, &[]);
        assert_eq!(sent(&host), [[0, 127], [1, 0], [2, 127], [3, 127]]);
        // Nine bytes take 138.24 frames.
        let frames = Vec::from_iter(host.sent.iter().map(|it| it.0));
        assert_eq!(frames, [0, 138, 276, 415].map(|it| [it; 3]).concat());
        host.play(60_000, &[]);
        assert_eq!(host.sent, []);
        host.play(4800, &[(700, Message::Midi([0xC0, 20, 0]))]);
        assert_eq!((sent(&host), host.sent[0].0), (vec![[0, 0], [2, 0], [3, 0]], 700));
        hear(&mut host, "B0 63 00, B0 62 01, B0 06 7F");
        assert_eq!(sent(&host), [[1, 127]]);
    });
}

/// Plays two seconds with a console that echoes all after some blocks, and returns the messages that it was sent.
fn with_echo(host: &mut Host, delay: usize, moves: &[(usize, Message)]) -> usize {
    let (mut waiting, mut count) = (moves.to_vec(), 0);
    for block in 0..200 {
        let due = Vec::from_iter(waiting.extract_if(.., |it| it.0 == block).map(|it| (0, it.1)));
        host.play(480, &due);
        count += host.sent.len();
        waiting.extend(host.sent.iter().map(|it| (block + delay, Message::of(&it.1))));
    }
    count
}

#[test]
fn a_console_that_echoes_starts_no_loop_and_moves_no_stop() {
    with_console(&[], |mut host| {
        let toggle = |address, values: [u8; 2]| json!({"toggle": {"values": [address, values]}});
        for rule in [
            state(&address("controller", 3, Some(20))),
            toggle(address("note", 0, Some(61)), [1, 127]),
            toggle(address("program", 3, None), [5, 5]),
            json!({"toggle": {"exclusive": "F0 31 01 02 03 F7"}}),
            json!({"bit": {"address": address("controller", 3, Some(21)), "bit": 2}}),
            json!({"rodgers": {"device": 16, "stop": 60}}),
            // Its echo would be a key.
            json!({"lamp": {"on": {"values": [address("note", 0, Some(61)), [1, 127]]}, "off": {"values": [address("note", 0, Some(61)), [0, 0]]}}}),
        ] {
            for delay in [1, 15] {
                host.set("switch_2", 0.0);
                reopen(&mut host, json!({"bindings": {"control Great/Octave": [{"rule": rule}]}}));
                with_echo(&mut host, delay, &[]);
                let moves = [2.0, 0.0, 2.0]
                    .into_iter()
                    .enumerate()
                    .map(|(at, it)| (at, set("switch_2", it)));
                assert_eq!(with_echo(&mut host, delay, &Vec::from_iter(moves)), 3, "{rule}");
                assert_eq!(hear(&mut host, "90 3C 64"), [400, 800], "{rule}");
            }
        }
    });
}

#[test]
fn a_console_that_does_not_echo_is_obeyed_however_fast_it_is_worked() {
    with_console(&[], |mut host| {
        let rule = state(&address("controller", 3, Some(20)));
        reopen(&mut host, json!({"bindings": {"control Great/Octave": [{"rule": rule}]}}));
        let flips = messages("B3 14 7F, B3 14 00, B3 14 7F, B3 14 00, B3 14 7F");
        host.play(4800, &Vec::from_iter((0..).step_by(600).zip(flips)));
        assert_eq!(hear(&mut host, "90 3C 64"), [400, 800]);
    });
}

#[test]
fn a_toggle_that_the_console_sent_is_not_sent_back_and_old_triggers_have_lamps() {
    with_console(&[], |mut host| {
        let learned = json!({"control Great/Octave": {"program": [11, 7]}, "control Swell/Oboe": {"note": [5, 9]}});
        reopen(&mut host, json!({"learned": learned}));
        let mut answer = |message: Message| {
            host.play(48_000, &[(100, message)]);
            Vec::from_iter(host.sent.iter().map(|it| it.1.clone()))
        };
        assert_eq!(answer(Message::Midi([0xCB, 7, 0])), bytes("95 09 7F"));
        assert_eq!(answer(set("switch_2", 0.0)), bytes("CB 07"));
        assert_eq!(answer(Message::Midi([0x95, 9, 1])), bytes("95 09 00"));
    });
}
