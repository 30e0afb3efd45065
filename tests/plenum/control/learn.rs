//! MIDI learn and the channel map.

use plenum::control::{Button, Target, Trigger};
use plenum::organ::{EnclosureId, ManualId};

use super::session::{C, open};
use crate::hosts::chapel::{OCTAVE, PRINCIPAL, listen_to, tones};

#[test]
fn a_learned_note_toggles_its_stop_and_plays_no_more() {
    let (session, mut player, _folder) = open();
    let console = session.console().unwrap();
    console.learned().listen(Some(Target::Control(OCTAVE)));
    let (press, lift) = ([0x91, 61, 100], [0x91, 61, 0]);
    assert_eq!(tones(&listen_to(&mut player, &[press, C])), [400]);
    assert_eq!(console.learned().listener(), None);
    assert_eq!(tones(&listen_to(&mut player, &[lift, press])), [400, 800]);
    assert_eq!(tones(&listen_to(&mut player, &[lift, press])), [400]);
    console.learned().bind(Target::Control(OCTAVE), None);
    assert_eq!(tones(&listen_to(&mut player, &[lift, press])), [400, 1300]);
}

#[test]
fn a_learned_controller_sets_its_stop_and_works_one_target_only() {
    let (session, mut player, _folder) = open();
    let console = session.console().unwrap();
    for id in [PRINCIPAL, OCTAVE] {
        console.learned().listen(Some(Target::Control(id)));
        listen_to(&mut player, &[[0xB3, 20, 127], C]);
    }
    for (value, heard) in [(64, &[400, 800][..]), (127, &[400, 800]), (63, &[400])] {
        assert_eq!(tones(&listen_to(&mut player, &[[0xB3, 20, value]])), heard);
    }
}

#[test]
fn a_button_learns_the_program_change_and_not_the_bank_select_before_it() {
    let (session, mut player, _folder) = open();
    let (console, cancel) = (session.console().unwrap(), Target::Button(Button::Cancel));
    console.learned().listen(Some(cancel));
    let program = [[0xB0, 123, 0], [0xB0, 0, 0], [0xB0, 32, 0], [0xC0, 7, 0], C];
    assert_eq!(tones(&listen_to(&mut player, &program)), [400]);
    assert_eq!(console.learned().trigger(cancel).unwrap().to_string(), "program 8 on channel 1");
    assert!(tones(&listen_to(&mut player, &program)).is_empty());
}

#[test]
fn a_swell_box_waits_for_a_controller() {
    let (session, mut player, _folder) = open();
    let (console, id) = (session.console().unwrap(), EnclosureId(0));
    console.learned().listen(Some(Target::Swell(id)));
    assert_eq!(tones(&listen_to(&mut player, &[C, [0xB5, 7, 10], [0xB5, 7, 32]])), [400]);
    assert_eq!(console.learned().trigger(Target::Swell(id)), Some(Trigger::Controller(5, 7)));
    assert_eq!(console.swell(id), 32.0 / 127.0);
}

#[test]
fn the_channel_map_moves_held_keys_and_the_swell_pedal_to_another_manual() {
    let (session, mut player, _folder) = open();
    let console = session.console().unwrap();
    assert_eq!(tones(&listen_to(&mut player, &[C, [0xB0, 11, 0]])), [400]);
    assert_eq!(console.swell(EnclosureId(0)), 1.0);
    console.set_channel(0, Some(ManualId(1)));
    assert_eq!(tones(&listen_to(&mut player, &[[0xB0, 11, 0]])), [1200]);
    assert_eq!(console.swell(EnclosureId(0)), 0.0);
}

#[test]
fn learning_the_sustain_pedal_while_it_is_down_hangs_no_note() {
    let (session, mut player, _folder) = open();
    assert_eq!(tones(&listen_to(&mut player, &[[0xB0, 64, 127], C, [0x80, 60, 0]])), [400]);
    session.console().unwrap().learned().listen(Some(Target::Control(OCTAVE)));
    assert!(tones(&listen_to(&mut player, &[[0xB0, 64, 0]])).is_empty());
}
