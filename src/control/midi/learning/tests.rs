use super::*;
use crate::control::binding::{MessageDecoder, MessageKind};

/// What a lesson makes of messages, each after a pause in milliseconds, three seconds later.
fn learn(gesture: Gesture, messages: impl IntoIterator<Item = (u32, [u8; 3])>) -> String {
    let (mut lesson, mut decoder, mut seconds) = (Lesson::new(gesture), MessageDecoder::NEW, 0.0);
    for (pause, bytes) in messages {
        seconds += f64::from(pause) / 1000.0;
        if let LessonState::Learned(_, rule) = lesson.state(seconds) {
            return rule.to_string();
        }
        let message = MidiMessage::Channel(decoder.decode(bytes).unwrap());
        let is_pedal = matches!(message, MidiMessage::Channel(it) if (it.kind, it.number) == (MessageKind::Controller, 4));
        lesson.hear(HeardMessage {
            port: MidiPort::HOST,
            seconds,
            message,
            is_used: true,
            is_pedal,
        });
    }
    match lesson.state(seconds + 3.0) {
        LessonState::Learned(_, rule) => rule.to_string(),
        LessonState::Asks(prompt) => prompt.to_owned(),
    }
}

#[test]
fn a_keyboard_starts_on_the_bottom_c_unless_it_is_a_piano() {
    for (keys, expected) in [
        ([36, 96], "notes 36 to 96 on channel 3"),
        ([84, 24], "notes 24 to 84 on channel 3, moved by +12"),
        ([1, 61], "notes 1 to 61 on channel 3, moved by +35"),
        ([48, 79], "notes 48 to 79 on channel 3, moved by -12"),
        ([48, 108], "notes 48 to 108 on channel 3, moved by -12"),
        ([21, 108], "notes 21 to 108 on channel 3"),
        ([24, 96], "notes 24 to 96 on channel 3"),
        ([53, 108], "notes 53 to 108 on channel 3"),
        ([40, 84], "notes 36 to 84 on channel 3"),
    ] {
        let messages = [[0x92, keys[0], 9], [0x92, keys[0], 9], [0x93, 70, 9], [0x92, keys[1], 9]];
        assert_eq!(learn(Gesture::Keyboard, messages.map(|it| (300, it))), expected);
    }
}

type Sender = fn(u8) -> Vec<[u8; 3]>;

/// A pedal's way from one value to another, after a pause.
fn travel(pause: u32, from: u8, to: u8, send: Sender) -> Vec<(u32, [u8; 3])> {
    let values: Vec<_> =
        if from < to { (from..=to).collect() } else { (to..=from).rev().collect() };
    let messages = values.into_iter().flat_map(send).enumerate();
    messages.map(|(place, it)| (if place == 0 { pause } else { 5 }, it)).collect()
}

#[test]
fn a_pedal_keeps_both_its_ends_either_way_round() {
    let senders: [(Sender, &str); 3] = [
        (|it| vec![[0xB1, 11, it], [0xB1, 43, it.wrapping_mul(53) & 127]], "controller 11"),
        (|it| vec![[0xB1, 99, 1], [0xB1, 98, 2], [0xB1, 6, it], [0xB1, 38, 127 - it]], "NRPN 130"),
        (|it| vec![[0xB1, 4, it]], "controller 4"),
    ];
    for (send, name) in senders {
        for (shut, open) in [(55, 127), (120, 3)] {
            let trembling = (0..40)
                .flat_map(|it| send(if shut < open { shut + it % 2 } else { shut - it % 2 }))
                .map(|it| (50, it))
                .collect();
            // It hesitates on the way down.
            let moves = [
                travel(0, 90, open, send),
                travel(1500, open, 80, send),
                travel(600, 80, shut, send),
                trembling,
            ];
            let expected = format!("{name} on channel 2, from {shut} to {open}");
            assert_eq!(learn(Gesture::Pedal, moves.concat()), expected);
        }
    }
    let programs = |it| vec![[0xCF, it, 0]];
    let moves = [travel(0, 101, 127, programs), travel(1000, 126, 100, programs)].concat();
    assert_eq!(learn(Gesture::Pedal, moves), "program 101 to 128 on channel 16");
    assert_eq!(learn(Gesture::Pedal, travel(0, 0, 127, programs)), "Now shut it fully.");
}

#[test]
fn a_tab_that_is_flicked_is_a_state_and_a_trembling_shoe_is_passed_over() {
    let flick = [(0, [0x80, 9, 0]), (10, [0xB0, 4, 9]), (90, [0x90, 1, 80]), (200, [0x80, 1, 0])];
    assert_eq!(learn(Gesture::Stop, flick), "note 1 on channel 1, on and off");
    assert_eq!(learn(Gesture::Stop, [(0, [0xB0, 123, 0])]), "Draw it, or press its button.");
}

#[test]
fn a_piston_is_its_first_whole_message() {
    let banked = [[0xB0, 0, 0], [0xB0, 32, 2], [0xC0, 7, 0]].map(|it| (1, it));
    assert_eq!(learn(Gesture::Piston, banked), "program 8 of bank 2 on channel 1");
    let set = [(0, [0xBF, 0x47, 0x46]), (300, [0xBF, 0x47, 0x06])];
    assert_eq!(
        learn(Gesture::HeldPiston, set),
        "controller 71 on channel 16 at 70; off by controller 71 on channel 16 at 6"
    );
}
