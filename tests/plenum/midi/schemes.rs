//! Each maker's way with stops: learned in the editor, saved, and then played through the bundle.

use plenum::control::{ConsoleInput, MidiPort};

use super::{bytes, hear, messages, with_console};
use crate::editor::rig::Rig;
use crate::hosts::chapel::{self, RATE, listen, set};
use crate::hosts::clap::Host;
use crate::hosts::project::Project;
use crate::hosts::trap::forbid_allocation;

struct Scheme {
    name: &'static str,
    /// The Octave's messages. A semicolon is the moment until a button is let go.
    on: &'static str,
    off: &'static str,
    /// Another stop's, which must do nothing.
    other: &'static str,
    /// What its lamp is sent, unless that is the same.
    lamp: Option<[&'static str; 2]>,
}

const fn scheme(
    name: &'static str,
    on: &'static str,
    off: &'static str,
    other: &'static str,
) -> Scheme {
    Scheme { name, on, off, other, lamp: None }
}

/// A full map in which stops 7, 60, 67, 154 and 158 are on, and the same without stop 60.
const RODGERS: [&str; 2] = [
    "F0 41 10 30 12 01 00 00 01 00 00 00 00 00 00 10 10 00 00 00 00 00 00 00 00 00 00 00 00 11 00 00 00 00 00 00 00 00 00 00 00 00 4D F7",
    "F0 41 10 30 12 01 00 00 01 00 00 00 00 00 00 00 10 00 00 00 00 00 00 00 00 00 00 00 00 11 00 00 00 00 00 00 00 00 00 00 00 00 5D F7",
];

const SCHEMES: [Scheme; 18] = [
    Scheme {
        lamp: Some(["94 24 7F", "94 24 00"]),
        ..scheme("a latching tab", "94 24 40", "84 24 40", "94 25 40")
    },
    Scheme {
        lamp: Some(["94 24 7F", "94 24 00"]),
        ..scheme("a lit button", "94 24 64; 94 24 00", "94 24 50; 94 24 00", "95 24 64")
    },
    scheme("a controller", "B4 14 7F", "B4 14 00", "B4 15 7F"),
    scheme("a controller the other way round", "B4 14 00", "B4 14 7F", "B4 15 00"),
    Scheme {
        lamp: Some(["B4 14 7F", "B4 14 00"]),
        ..scheme("a controller's button", "B4 14 7F; B4 14 00", "B4 14 7F; B4 14 00", "B4 15 7F")
    },
    scheme("two controllers", "B0 10 0F", "B0 11 0F", "B0 10 0E"),
    scheme("Ahlborn", "BF 49 46", "BF 49 06", "BF 49 47"),
    scheme("Content", "B3 21 15", "B3 21 11", "B3 21 11"),
    scheme("Johannus", "CB 07", "CB 07", "CB 08"),
    scheme("Viscount's pair of programs", "CF 61", "CF 60", "CF 62"),
    scheme(
        "a banked program",
        "B2 00 01, B2 20 02, C2 05",
        "B2 00 01, B2 20 02, C2 05",
        "B2 00 01, B2 20 03, C2 05",
    ),
    scheme(
        "Allen",
        "B2 63 01, B2 62 04, B2 06 7F",
        "B2 63 01, B2 62 04, B2 06 00",
        "B2 63 01, B2 62 05, B2 06 7F",
    ),
    Scheme {
        lamp: Some(["B2 65 01, B2 64 04, B2 06 7F", "B2 65 01, B2 64 04, B2 06 00"]),
        ..scheme(
            "an RPN, closed",
            "B2 65 01, B2 64 04, B2 06 7F, B2 26 00, B2 65 7F, B2 64 7F",
            "B2 65 01, B2 64 04, B2 06 00, B2 26 00, B2 65 7F, B2 64 7F",
            "B2 63 01, B2 62 04, B2 06 7F",
        )
    },
    scheme(
        "Johannus, 9 bytes",
        "F0 00 4A 4F 48 41 53 01 F7",
        "F0 00 4A 4F 48 41 53 01 F7",
        "F0 00 4A 4F 48 41 53 02 F7",
    ),
    scheme(
        "Johannus, 11 bytes",
        "F0 00 4A 4F 48 41 53 02 10 09 F7",
        "F0 00 4A 4F 48 41 53 02 10 09 F7",
        "F0 00 4A 4F 48 41 53 03 10 09 F7",
    ),
    scheme("Viscount", "F0 31 2F 70 03 F7", "F0 31 2F 70 13 F7", "F0 31 2F 70 04 F7"),
    scheme("Ahlborn-Galanti", "F0 35 02 11 F7", "F0 35 08 11 F7", "F0 35 02 12 F7"),
    Scheme {
        lamp: Some(["F0 41 10 30 12 01 08 10 67 F7", "F0 41 10 30 12 01 08 00 77 F7"]),
        // Its checksum is wrong.
        ..scheme("Rodgers", RODGERS[0], RODGERS[1], "F0 41 10 30 12 01 08 10 68 F7")
    },
];

/// Sends messages with active sensing between them, and plays on for some tenths of a second.
fn send(rig: &mut Rig, text: &str, tenths: usize) {
    for (moment, text) in text.split(';').chain(vec![""; tenths]).enumerate() {
        let all = bytes(&text.replace(',', ", FE,"));
        let inputs = all.iter().filter_map(|it| ConsoleInput::parse(MidiPort::HOST, it));
        let [mut left, mut right] = [[0.0; 4800]; 2];
        let inputs = inputs.enumerate().map(|(index, it)| (48 * index + moment % 2, it));
        forbid_allocation(|| rig.player.exchange(&mut [[&mut left, &mut right]], inputs, |_| {}));
        rig.ui.step();
    }
}

fn learn(rig: &mut Rig, stop: &str, on: &str, off: &str) {
    rig.right_click(stop);
    rig.click("Learn MIDI");
    send(rig, on, 8);
    send(rig, off, 3);
}

fn open_in(host: &mut Host, rig: &Rig) {
    let mut project = Project::of(host);
    project.own = serde_json::to_value(rig.session.save()).unwrap();
    project.load_into(host);
    host.activate(RATE, 512);
}

#[test]
fn every_scheme_is_learned_by_on_and_off_and_answered_in_its_own_form() {
    with_console(&[], |mut host| {
        let mut rig = Rig::on(|home| Some(chapel::write(home)));
        for Scheme { name, on, off, other, lamp } in SCHEMES {
            learn(&mut rig, "Great/Octave", on, off);
            open_in(&mut host, &rig);
            // Until no echo is awaited.
            host.play(60_000, &[]);
            let [on, off] = [on, off].map(|it| it.replace(';', ","));
            let mut heard = vec![hear(&mut host, &format!("90 3C 64, {other}"))];
            heard.extend([&on, &off, &on, &off].map(|text| hear(&mut host, text)));
            assert_eq!(heard, [&[400][..], &[400, 800], &[400], &[400, 800], &[400]], "{name}");
            for (position, expected) in [2.0, 0.0].into_iter().zip(lamp.unwrap_or([&on, &off])) {
                listen(&mut host, [set("switch_2", position)]);
                let sent = Vec::from_iter(host.sent.iter().map(|it| it.1.clone()));
                assert_eq!(sent, bytes(expected), "{name}");
            }
            host.set("switch_2", 1.0);
        }
    });
}

#[test]
fn a_second_stop_tells_a_field_of_bits_from_ahlborns_values() {
    let (mut rig, mut host) = (Rig::on(|home| Some(chapel::write(home))), chapel::host());
    // Bit 6 of a high controller looks like Ahlborn's, until bit 0 is learned.
    learn(&mut rig, "Great/Octave", "B0 50 40", "B0 50 00");
    learn(&mut rig, "Great/Principal", "B0 50 01", "B0 50 00");
    open_in(&mut host, &rig);
    let heard = ["90 3C 64, B0 50 41", "B0 50 42", "B0 50 03"].map(|it| hear(&mut host, it));
    assert_eq!(heard, [&[400, 800][..], &[800], &[400]]);
    // Ahlborn's stop 0 on a low controller looks like bit 6, until stop 1 is learned.
    learn(&mut rig, "Great/Octave", "B0 10 40", "B0 10 00");
    learn(&mut rig, "Great/Principal", "B0 10 41", "B0 10 01");
    open_in(&mut host, &rig);
    let heard =
        ["90 3C 64, B0 10 40", "B0 10 01", "B0 10 41, B0 10 00"].map(|it| hear(&mut host, it));
    assert_eq!(heard, [&[400, 800][..], &[800], &[400]]);
}

#[test]
fn a_bit_that_has_not_changed_leaves_its_stop_where_the_host_put_it() {
    let (mut rig, mut host) = (Rig::on(|home| Some(chapel::write(home))), chapel::host());
    learn(&mut rig, "Great/Octave", "B0 21 02", "B0 21 00");
    learn(&mut rig, "Great/Principal", "B0 21 01", "B0 21 00");
    open_in(&mut host, &rig);
    listen(&mut host, messages("90 3C 64, B0 21 01"));
    listen(&mut host, [set("switch_2", 2.0)]);
    assert_eq!(hear(&mut host, "B0 21 00"), [800]);
}
