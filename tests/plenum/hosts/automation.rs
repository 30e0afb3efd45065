//! The parameters of the CLAP bundle, and the one registration that they share with MIDI.

use serde_json::json;

use super::bundles;
use super::chapel::{self, RATE, down, level, listen, set, tones};
use super::clap::{Host, Message, number_of};
use super::project::Project;

#[test]
fn a_new_instance_has_the_documented_defaults() {
    let mut host = Host::new(&bundles::clap());
    let defaults = "gain=-15.0 dB,release=spectral,crossfade=0.0 ms,detune=1.0 cents,\
        resynthesis=off,frame=1024,window=sine,band1=0.0 dB,band8=0.0 dB,temperament=original,\
        pitch=440.0 Hz,transpose=0 semitones,noises=on,combination=0: none";
    for (id, shown) in defaults.split(',').filter_map(|pair| pair.split_once('=')) {
        assert_eq!(host.shown(id), shown);
    }
}

#[test]
fn displayed_values_name_what_they_control() {
    let mut host = chapel::host();
    assert_eq!(host.shown("switch_1"), "Great/Principal: as drawn");
    assert_eq!(host.text_of(number_of("switch_3"), 2.0), "Swell/Oboe: on");
    assert_eq!(host.text_of(number_of("switch_256"), 0.0), "unused: off");
    assert_eq!(host.text_of(number_of("swell_1"), 0.25), "Box: 25%");
    assert_eq!(host.text_of(number_of("combination"), 13.0), "13: General cancel");
}

#[test]
fn every_displayed_value_can_be_typed_back_in() {
    let mut host = chapel::host();
    for (number, highest) in host.parameters() {
        for share in [0.0, 0.37, 0.5, 1.0] {
            let text = host.text_of(number, share * highest);
            let value = host.value_of(number, &text).unwrap_or_else(|| panic!("{text}"));
            assert_eq!(host.text_of(number, value), text);
        }
    }
}

#[test]
fn switches_draw_and_retire_stops_under_a_held_key() {
    let mut host = chapel::host();
    assert_eq!(tones(&listen(&mut host, [down(0, 60), set("switch_2", 2.0)])), [400, 800]);
    assert_eq!(tones(&listen(&mut host, [set("switch_1", 0.0)])), [800]);
    assert_eq!(tones(&listen(&mut host, [set("switch_1", 1.0), set("switch_2", 1.0)])), [800]);
}

#[test]
fn the_swell_box_follows_whichever_of_parameter_and_pedal_moved_last() {
    let mut host = chapel::host();
    let mut oboe = |message| level(&listen(&mut host, [message]), 1200);
    let open = oboe(down(1, 60));
    let shut = oboe(set("swell_1", 0.0));
    assert!(shut < 0.25 * open);
    assert!((oboe(Message::Midi([0xB1, 11, 127])) / open - 1.0).abs() < 0.01);
    assert!((oboe(set("swell_1", 0.0)) / open - 1.0).abs() < 0.01, "a repeated value is no move");
}

#[test]
fn automation_midi_and_pistons_never_fight_and_what_sounds_is_what_is_saved() {
    let mut host = chapel::host();
    let mut project = Project::of(&mut host);
    project.own["console"]["learned"] = json!({"control Great/Octave": {"program": [0, 5]}});
    project.own["console"]["combinations"] = json!({"2": ["Great/Octave"]});
    project.load_into(&mut host);
    let steps = [
        (vec![down(0, 60), set("switch_2", 2.0)], vec![400, 800]),
        (vec![Message::Midi([0xC0, 5, 0])], vec![400]),
        // Hosts repeat the value of a flat lane.
        (vec![set("switch_2", 2.0)], vec![400]),
        (vec![set("combination", 2.0)], vec![800]),
        (vec![set("combination", 3.0)], vec![800]),
        (vec![set("switch_1", 2.0), set("combination", 13.0)], vec![400]),
    ];
    for (messages, heard) in steps {
        assert_eq!(tones(&listen(&mut host, messages)), heard);
        let drawn = &Project::of(&mut host).own["console"]["registration"];
        assert_eq!(drawn["Great/Principal"], heard.contains(&400));
        assert_eq!(drawn["Great/Octave"], heard.contains(&800));
    }

    // The parameters that are saved have been overtaken, and must not act again on loading.
    let saved = host.save();
    listen(&mut host, [set("switch_2", 0.0), set("switch_1", 0.0), set("combination", 0.0)]);
    assert!(host.load(&saved));
    assert_eq!(tones(&listen(&mut host, [])), [400]);
    assert_eq!(host.shown("switch_2"), "Great/Octave: on");
}

#[test]
fn a_switch_that_is_set_before_the_organ_is_there_acts_on_it() {
    let folder = tempfile::tempdir().unwrap();
    let mut host = Host::new(&bundles::clap());
    Project::of(&mut host).with_organ(&chapel::write(folder.path())).load_into(&mut host);
    host.set("switch_2", 2.0);
    host.set_offline(true);
    host.activate(RATE, 512);
    assert_eq!(tones(&listen(&mut host, [down(0, 60)])), [400, 800]);
}
