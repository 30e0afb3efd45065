//! Organ definitions and Scala files. `a.wav` is a sample that a definition may use.
#![no_main]

use plenum_fuzz::{goes_deep, load, organ, write};

/// Eight-bit audio at 1 kHz with a loop and a cue, short enough to be aligned thousands of times.
fn sample() -> Vec<u8> {
    let chunk = |id: &[u8], words: &[u32]| {
        let body = [&[4 * words.len() as u32], words].concat().into_iter();
        id.iter().copied().chain(body.flat_map(u32::to_le_bytes)).collect::<Vec<u8>>()
    };
    [
        b"RIFF\0\0\0\0WAVE".to_vec(),
        chunk(b"fmt ", &[0x1_0001, 1000, 1000, 0x8_0001]),
        chunk(b"data", &[0x8020_80E0; 50]),
        chunk(b"smpl", &[0, 0, 0, 60, 0, 0, 0, 1, 0, 0, 0, 40, 119, 0, 0]),
        chunk(b"cue ", &[1, 0, 0, 0, 0, 0, 140]),
    ]
    .concat()
}

libfuzzer_sys::fuzz_target!(init: { write("a.wav", &sample()); }, |bytes: &[u8]| {
    let path = write("input.organ", bytes);
    load(&path, goes_deep(bytes));
    if let Ok(offsets) = organ::read_scala(&path) {
        assert!(offsets.iter().all(|cents| cents.is_finite()));
    }
});
