//! Damaged messages and floods. The host fails a test if the plugin uses the heap meanwhile.

use serde_json::json;

use super::{address, hear, reopen, roles, state, with_console};
use crate::hosts::chapel::{self, listen, tones};
use crate::hosts::clap::Message;

#[test]
fn damaged_and_endless_exclusive_messages_do_nothing() {
    let mut host = chapel::host();
    let rule = json!({"toggle": {"exclusive": "F0 31 2F 70 03 F7"}});
    reopen(&mut host, json!({"bindings": {"control Great/Octave": [{"rule": rule}]}}));
    let damaged = [
        vec![],
        vec![0xF0],
        vec![0xF0, 0xF7],
        vec![0xF0, 0x31, 0x2F, 0x70, 0x03],
        vec![0x31, 0x2F, 0x70, 0x03, 0xF7],
        vec![0xF0, 0x31, 0x2F, 0x90, 0x03, 0xF7],
        vec![0x90, 61, 100],
        vec![0xF0, 0x41, 0x10, 0x30, 0x12, 0xF7],
        [vec![0xF0], vec![0x31; 1 << 20]].concat(),
        [vec![0xF0], vec![0x31; 1 << 20], vec![0xF7]].concat(),
    ];
    assert_eq!(hear(&mut host, "90 3C 64"), [400]);
    assert_eq!(tones(&listen(&mut host, damaged.map(Message::Exclusive))), [400]);
    assert_eq!(hear(&mut host, "F0 31 2F F8 70 03 F7"), [400, 800]);
}

#[test]
fn a_flood_of_random_messages_leaves_no_note_once_its_keys_are_up() {
    with_console(&roles::console(), |mut host| {
        let stop = |rule| json!([{"rule": rule}]);
        let bindings = json!({
            "control Great/Octave": stop(state(&address("note", 0, Some(60)))),
            "control Swell/Oboe": stop(json!({"bit": {"address": address("controller", 1, Some(64)), "bit": 1}})),
        });
        reopen(&mut host, json!({"bindings": bindings}));
        let (mut random, mut flood, mut ups) =
            (fastrand::Rng::with_seed(0), Vec::new(), Vec::new());
        for frame in 0..40_000 {
            let (channel, number) =
                (random.u8(..8), [30, 60, 61, 64, 72, 6, 98, 99][random.usize(..8)]);
            let message = [
                [0x90, 0x80, 0xB0, 0xC0, 0xE0][random.usize(..5)] | channel,
                number,
                random.u8(..128),
            ];
            ups.extend(matches!(message, [0x90..0xA0, _, 1..=127]).then_some([
                0x80 | channel,
                number,
                0,
            ]));
            flood.push((frame / 20, Message::Midi(message)));
        }
        host.play(2048, &flood);
        ups.extend((0..8).map(|channel| [0xB0 | channel, 64, 0]));
        listen(&mut host, ups.into_iter().map(Message::Midi));
        hear(&mut host, "CF 7F");
        assert_eq!(hear(&mut host, ""), [0; 0]);
        assert_eq!(hear(&mut host, "97 3C 64"), [400, 800]);
    });
}

#[test]
fn more_events_than_a_block_has_room_for_lift_all_keys_and_say_so() {
    let mut host = chapel::host();
    let mut flood = vec![Message::Midi([0x90, 60, 100]), Message::Midi([0xB0, 64, 127])];
    flood.extend(vec![Message::Midi([0xB0, 1, 5]); 100_000]);
    flood.push(Message::Midi([0x80, 60, 0]));
    assert_eq!(tones(&listen(&mut host, flood)), [0; 0]);
    assert_eq!(hear(&mut host, "90 3D 64"), [500]);
    assert!(host.logged().iter().any(|it| it.contains("More MIDI messages")));
}
