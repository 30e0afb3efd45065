//! The MIDI page, and learning from a right click.

mod bindings;
mod guide;
mod messages;

use plenum::control::{ConsoleInput, MidiPort};

use super::rig::{RATE, Rig};
use crate::hosts::chapel;

const OCTAVE_ON: &[u8] = &[0xF0, 0x31, 0x2F, 0x70, 0x01, 0xF7];
const OCTAVE_OFF: &[u8] = &[0xF0, 0x31, 0x2F, 0x70, 0x11, 0xF7];

/// Pedal, Great and Swell, each with middle C and the C♯ above.
fn chapel() -> Rig {
    Rig::on(|home| Some(chapel::write(home)))
}

fn click(rig: &mut Rig, labels: &str) {
    labels.split(',').for_each(|label| rig.click(label));
}

/// Plays a tenth of a second without drawing, and returns what went back to the console.
fn exchange(rig: &mut Rig, message: &[u8]) -> Vec<Vec<u8>> {
    let ([mut left, mut right], mut sent) = ([[0.0; RATE as usize / 10]; 2], Vec::new());
    let inputs = ConsoleInput::parse(MidiPort::HOST, message).map(|it| (0, it));
    rig.player.exchange(&mut [[&mut left, &mut right]], inputs, |it| sent.push(it.bytes.to_vec()));
    sent
}

/// Sends each message, with a second of rest after it.
fn send(rig: &mut Rig, messages: &[&[u8]]) {
    for message in messages {
        exchange(rig, message);
        rig.play(&[], 0.9);
    }
}

fn assert_learning(rig: &Rig, target: &str) {
    let notice = rig.label("Learning ").unwrap();
    assert!(notice.starts_with(&format!("Learning {target}. ")), "{notice}");
}

fn learn(rig: &mut Rig, part: &str, item: &str, messages: &[&[u8]]) {
    rig.right_click(part);
    rig.click(item);
    send(rig, messages);
    assert_eq!(rig.label("Learning "), None, "{part}");
}
