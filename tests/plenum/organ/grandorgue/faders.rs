//! Which enclosures are swell boxes and which are faders, and what each does to the sound.

use plenum::engine::Event;
use plenum::organ::EnclosureId;

use crate::organ::kit::{Player, Set, Wav, define, manual, stop, strength};

/// An enclosure with these keys, round the only windchest.
fn enclosed(keys: &str) -> String {
    format!(
        "[Organ]|NumberOfEnclosures=1|[Enclosure001]|{keys}|[WindchestGroup001]|NumberOfEnclosures=1|Enclosure001=1"
    )
}

#[test]
fn a_fader_is_told_from_a_swell_box_with_or_without_a_midi_input() {
    let second = manual(2, "Positive", 4, &[2]) + &stop(2, "Oboe", 1, 4);
    for (keys, more, is_fader) in [
        ("Name=Volume Rear:|AmpMinimumLevel=0", "", true),
        ("Name=Close|AmpMinimumLevel=1", "", true),
        ("Name=Swell volume|AmpMinimumLevel=0", "", true),
        ("Name=Key noise|AmpMinimumLevel=0", "", true),
        ("Name=Empore|AmpMinimumLevel=0", &second, true),
        ("Name=Microphones|AmpMinimumLevel=0|MIDIInputNumber=1", &second, true),
        ("Name=SWELL|AmpMinimumLevel=0|MIDIInputNumber=0", &second, false),
        ("Name=Whole organ|AmpMinimumLevel=20", &second, false),
        ("Name=Oberwerk|AmpMinimumLevel=0", "", false),
        ("Name=Rear|AmpMinimumLevel=15|MIDIInputNumber=2", "", false),
    ] {
        assert_eq!(define(&(enclosed(keys) + more)).is_fader(EnclosureId(0)), is_fader, "{keys}");
    }
}

#[test]
fn an_enclosure_round_one_of_a_stops_two_recordings_is_a_fader() {
    let rank = |number| {
        format!(
            "|[Rank00{number}]|WindchestGroup={number}|NumberOfLogicalPipes=2|Pipe001=a.wav|Pipe002=b.wav"
        )
    };
    let more = "|[Stop001]|NumberOfRanks=2|Rank001=1|Rank002=2|[Organ]|NumberOfRanks=2|\
        NumberOfWindchestGroups=2|[WindchestGroup002]";
    let organ = define(&(enclosed("Name=A|AmpMinimumLevel=0") + more + &rank(1) + &rank(2)));
    assert!(organ.is_fader(EnclosureId(0)));
}

#[test]
fn a_fader_follows_no_pedal_and_changes_only_the_level() {
    let treble = |name: &str, event| {
        let set = Set::new();
        set.write("a.wav", Wav::pipe(6.0).bytes());
        let mut player =
            Player::new(set.load_clean(&enclosed(&format!("Name={name}|AmpMinimumLevel=0"))));
        player.engine.handle(event);
        strength(&player.sustain(60), 6.0) / 0.5
    };
    let (shut, half) =
        (Event::Controller { channel: 0, number: 11, value: 0 }, Event::Swell(EnclosureId(0), 0.5));
    assert!((treble("Volume", shut) - 1.0).abs() < 1e-3);
    assert!((treble("Volume", half) - 0.5).abs() < 1e-3);
    assert_eq!(treble("Swell", shut), 0.0);
    assert!(treble("Swell", half) < 0.4);
}
