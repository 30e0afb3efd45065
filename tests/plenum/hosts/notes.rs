//! CLAP's own note events, with their wildcards.

use super::chapel::{self, listen, tones};
use super::clap::Message::{Choke, Midi, NoteOff, NoteOn};
use super::clap::{Host, Note};
use crate::engine::player::peak;

/// Holds 400 and 500 Hz on the first channel and 1200 and 1300 Hz on the second, as notes 1 to 4.
fn hold_four_notes(host: &mut Host) {
    host.reset();
    let notes = [(0, 60, 1), (0, 61, 2), (1, 60, 3), (1, 61, 4)];
    assert_eq!(tones(&listen(host, notes.map(NoteOn))), [400, 500, 1200, 1300]);
}

const LEFT_SOUNDING: [(Note, &[u32]); 8] = [
    ((0, 60, 1), &[500, 1200, 1300]),
    ((0, 60, -1), &[500, 1200, 1300]),
    ((-1, 60, -1), &[500, 1300]),
    ((1, -1, -1), &[400, 500]),
    ((-1, -1, 3), &[400, 500, 1300]),
    ((-1, 61, 2), &[400, 1200, 1300]),
    ((0, -1, 3), &[400, 500, 1200, 1300]),
    ((-1, -1, -1), &[]),
];

#[test]
fn a_key_up_or_choke_ends_the_notes_that_match_it() {
    let mut host = chapel::host();
    for (note, left) in LEFT_SOUNDING {
        for message in [NoteOff(note), Choke(note)] {
            hold_four_notes(&mut host);
            assert_eq!(tones(&listen(&mut host, [message.clone()])), left, "{message:?}");
        }
    }
}

#[test]
fn a_choke_has_no_release_and_overrules_the_sustain_pedal() {
    let mut host = chapel::host();
    let mut after_30_ms = |pedal, message| {
        host.reset();
        host.play(48_000, &[(0, NoteOn((0, 60, 1))), (0, Midi([0xB0, 64, pedal]))]);
        peak(&host.play(2400, &[(0, message)])[0][0][1440..])
    };
    assert!(after_30_ms(0, NoteOff((0, 60, 1))) > 1e-3);
    for note in [(0, 60, 1), (-1, 60, -1), (-1, -1, 1), (-1, -1, -1)] {
        assert_eq!([0, 127].map(|pedal| after_30_ms(pedal, Choke(note))), [0.0; 2], "{note:?}");
    }
}

#[test]
fn the_key_up_of_an_earlier_note_spares_the_note_that_has_taken_its_key_over() {
    let mut host = chapel::host();
    listen(&mut host, [NoteOn((0, 60, 1))]);
    assert_eq!(tones(&listen(&mut host, [NoteOn((0, 60, 2)), NoteOff((0, 60, 1))])), [400]);
    assert!(tones(&listen(&mut host, [NoteOff((0, 60, 2))])).is_empty());
    // An id that was never given is a slip of the host's, and must not hang the key.
    listen(&mut host, [NoteOn((0, 60, 3)), NoteOn((0, 60, 4))]);
    assert!(tones(&listen(&mut host, [NoteOff((0, 60, 9))])).is_empty());
}
