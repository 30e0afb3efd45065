//! Writes messages as a standard MIDI file of one track.

use super::track::{END_OF_TRACK, TRACK};

/// At the standard's 120 beats a minute, a tick is then a tenth of a millisecond.
const TICKS_PER_BEAT: u16 = 5000;
const LONGEST_WAIT: u64 = (1 << 28) - 1;

fn push_number(bytes: &mut Vec<u8>, number: u64) {
    let groups = (1..4).rev().map(|group| number >> (7 * group)).skip_while(|&it| it == 0);
    bytes.extend(groups.map(|it| it as u8 | 0x80).chain([number as u8 & 0x7F]));
}

/// Each message is whole, and comes with its second, in order.
pub(in crate::cli) fn file(messages: &[(f64, Vec<u8>)]) -> Vec<u8> {
    let (mut track, mut now) = (Vec::new(), 0);
    for (seconds, message) in messages {
        let wait = ((seconds * 2.0 * f64::from(TICKS_PER_BEAT)).round() as u64)
            .saturating_sub(now)
            .min(LONGEST_WAIT);
        push_number(&mut track, wait);
        now += wait;
        track.push(message[0]);
        if message[0] == 0xF0 {
            push_number(&mut track, message.len() as u64 - 1);
        }
        track.extend(&message[1..]);
    }
    track.extend([&[0], END_OF_TRACK].concat());
    let length = (track.len() as u32).to_be_bytes();
    [b"MThd\0\0\0\x06\0\0\0\x01", &TICKS_PER_BEAT.to_be_bytes()[..], TRACK, &length, &track]
        .concat()
}
