//! Random playing from a seed.

use fastrand::Rng;

use super::clap::Message;

/// Parameters with their highest values. Those that change the latency are left to the callers.
const PARAMETERS: [(&str, f64); 12] = [
    ("gain", 1.0),
    ("release", 2.0),
    ("crossfade", 1.0),
    ("detune", 1.0),
    ("window", 2.0),
    ("band3", 1.0),
    ("temperament", 8.0),
    ("pitch", 1.0),
    ("transpose", 48.0),
    ("noises", 1.0),
    ("swell_1", 1.0),
    ("combination", 30.0),
];

/// A parameter's id and a value for it.
pub fn automation(random: &mut Rng) -> (String, f64) {
    if random.bool() {
        return (format!("switch_{}", random.usize(1..=32)), random.u8(0..=2).into());
    }
    let (id, highest) = random.choice(PARAMETERS).unwrap();
    (id.to_owned(), highest * random.f64())
}

/// A MIDI message. Four in five key messages are key-ups, so that chords stay of human size.
pub fn midi(random: &mut Rng) -> [u8; 3] {
    let (channel, note) = (random.u8(0..3), 36 + 5 * random.u8(0..10) + random.u8(0..2) * 4);
    match random.u8(0..100) {
        0..2 => [0xB0 | channel, 11, random.u8(0..128)],
        2 => [0xB0 | channel, 64, random.u8(0..72)],
        3 => [random.u8(0x80..0xF0), random.u8(0..128), random.u8(0..128)],
        4..24 => [0x90 | channel, note, random.u8(1..128)],
        _ => [0x80 | channel, note, 0],
    }
}

/// Up to `count` messages of any kind within `frames`, in order, some of them senseless.
pub fn messages(random: &mut Rng, frames: usize, count: usize) -> Vec<(usize, Message)> {
    let mut one = || {
        let note = (
            random.i16(-1..4),
            [-1, 60, 61, random.i16(0..200)][random.usize(..4)],
            random.i32(-1..3),
        );
        let message = match random.u8(0..20) {
            0..4 => Message::NoteOn(note),
            4 => Message::NoteOff(note),
            5 => Message::Choke(note),
            6 => Message::Midi([random.u8(0x80..), random.u8(..), random.u8(..)]),
            7 => {
                let wild = [f64::NAN, f64::INFINITY, -3.0, 1e30][random.usize(..4)];
                Message::Set(automation(random).0, wild)
            }
            8 => Message::Set(
                ["resynthesis", "frame"][random.usize(..2)].into(),
                random.u8(0..7).into(),
            ),
            9..13 => {
                let (id, value) = automation(random);
                Message::Set(id, value)
            }
            _ => Message::Midi(midi(random)),
        };
        (random.usize(..frames), message)
    };
    let mut messages: Vec<_> = (0..count).map(|_| one()).collect();
    messages.sort_by_key(|(frame, _)| *frame);
    messages
}
