//! What each control is taken for, in the ways that sets wire their consoles.

use plenum::organ::ControlKind::{self, Coupler, Stop, Switch, Tremulant};
use plenum::organ::{Definition, EnclosureId};

use crate::organ::kit::define;

/// Switches with their keys, and stops with their number of pipes and their keys.
fn wired(switches: &[&str], stops: &[(usize, &str)]) -> Definition {
    let mut more = format!(
        "[Organ]|NumberOfSwitches={}|[Manual001]|NumberOfStops={}",
        switches.len(),
        stops.len()
    );
    (1..=stops.len()).for_each(|number| more += &format!("|Stop{number:03}={}", 100 + number));
    for (keys, number) in switches.iter().zip(1..) {
        more += &format!("|[Switch{number:03}]|Name={keys}");
    }
    for ((pipes, keys), number) in stops.iter().zip(101..) {
        more += &format!(
            "|[Stop{number}]|NumberOfLogicalPipes={pipes}|Pipe001=a.wav|Pipe002=b.wav|{keys}"
        );
    }
    define(&more)
}

fn and(first: u32, second: u32) -> String {
    format!("Function=And|SwitchCount=2|Switch001={first}|Switch002={second}")
}

/// The name and kind of each control that is shown.
fn shown(organ: &Definition) -> Vec<(&str, ControlKind)> {
    let controls = organ.controls.iter().filter(|control| !control.hidden);
    controls.map(|control| (control.name.as_str(), control.kind)).collect()
}

#[test]
fn a_blower_that_every_stop_needs_is_a_switch_and_is_started_for_the_default() {
    let organ = wired(&["Calcant", "Flute", "Oboe"], &[(2, &and(1, 2)), (2, &and(1, 3))]);
    assert_eq!(shown(&organ), [("Flute", Stop), ("Oboe", Stop), ("Calcant", Switch)]);
    assert_eq!(*organ.default_registration(), [true, false, true]);
    assert_eq!(*organ.registration("all,calcant").unwrap(), [true; 3]);
}

#[test]
fn a_tutti_that_draws_every_stop_is_a_switch() {
    let or = |first, second| and(first, second).replace("And", "Or");
    let organ = wired(&["Tutti", "Flute", "Oboe"], &[(2, &or(1, 2)), (2, &or(1, 3))]);
    assert_eq!(shown(&organ), [("Flute", Stop), ("Oboe", Stop), ("Tutti", Switch)]);
}

#[test]
fn a_switch_that_swaps_stops_for_their_shaken_twins_is_a_tremulant() {
    let organ = wired(
        &["Flute", "Tremolo", "Steady|Function=Not|Switch001=2"],
        &[(2, &and(1, 2)), (2, &and(1, 3))],
    );
    assert_eq!(shown(&organ), [("Flute", Stop), ("Tremolo", Tremulant)]);
    assert_eq!(organ.controls.first().unwrap().stops.len(), 2);
}

#[test]
fn a_coupler_made_of_logic_is_known_by_its_name() {
    let own = |switch| format!("Function=And|SwitchCount=1|Switch001={switch}");
    let stops = [(2, &*own(1)), (2, &own(2)), (2, &and(1, 3)), (2, &and(2, 3))];
    let organ = wired(&["Flute", "Oboe", "Manualkoppel"], &stops);
    assert_eq!(shown(&organ), [("Flute", Stop), ("Oboe", Stop), ("Manualkoppel", Coupler)]);
}

#[test]
fn a_stop_stays_a_stop_whatever_its_name_brings_to_mind() {
    let names =
        ["Name=Koppelflöte 4'", "Name=Flute 8' (ambient)", "Name=Vox humana trem", "Name=Cymbel"];
    let organ = wired(&[], &names.map(|name| (2, name)));
    assert_eq!(*organ.controls.map(|control| (control.kind, control.hidden)), [(Stop, false); 4]);
}

#[test]
fn blower_stop_and_key_noises_are_noises_and_bells_are_not() {
    let organ = wired(
        &["Flute", "Extras|DefaultToEngaged=Y", "Star"],
        &[
            (2, "Function=And|SwitchCount=1|Switch001=1"),
            (1, &and(1, 2)),
            (1, "Name=Vent|DefaultToEngaged=Y"),
            (1, "Name=Gebläse"),
            (2, "Name=Key action|DefaultToEngaged=Y"),
            (2, "Name=Tasten|DefaultToEngaged=Y|GCState=-1|Percussive=Y"),
            (1, "Name=Zimbelstern"),
            (1, &and(3, 2)),
            (2, "Name=Chimes|Percussive=Y"),
            (2, "Name=Ruispijp|DefaultToEngaged=Y|Displayed=N"),
        ],
    );
    assert_eq!(
        *organ.stops.map(|stop| stop.is_noise),
        [false, true, true, true, true, true, false, false, false, false]
    );
    let expected = [
        ("Flute", Stop),
        ("Chimes", Stop),
        ("Ruispijp", Stop),
        ("Star", Switch),
        ("Zimbelstern", Switch),
        ("Extras", Switch),
    ];
    assert_eq!(shown(&organ), expected);
}

#[test]
fn a_word_of_a_noise_does_not_silence_a_speaking_stop() {
    for name in [
        "Tracker Flute 8'",
        "Attraction",
        "Trompette (action directe)",
        "Motorette",
        "Rumorosa 4'",
        "Principal 8' (no noise)",
        "Szumflet 2",
        "Harpsichord 8' with action noise|Percussive=Y|DefaultToEngaged=N",
    ] {
        let organ = wired(&[], &[(2, &format!("DefaultToEngaged=Y|Name={name}"))]);
        assert_eq!(*organ.stops.map(|stop| stop.is_noise), [false], "{name}");
    }
    for name in ["HW Traktur", "Key noise Chaire", "Flute 8' key noise|AcceptsRetuning=N"] {
        let organ = wired(&[], &[(2, &format!("DefaultToEngaged=Y|Name={name}"))]);
        assert_eq!(*organ.stops.map(|stop| stop.is_noise), [true], "{name}");
    }
}

#[test]
fn a_stop_that_was_once_taken_for_a_noise_keeps_its_number_after_the_others() {
    let organ = wired(&[], &[(2, "Name=Tracker Flute 8'"), (2, "Name=Oboe 8'")]);
    assert_eq!(shown(&organ), [("Oboe 8'", Stop), ("Tracker Flute 8'", Stop)]);
}

#[test]
fn a_volume_slider_over_the_whole_organ_is_no_swell_box() {
    let organ = define(
        "[Organ]|NumberOfManuals=2|NumberOfEnclosures=2|NumberOfWindchestGroups=2|[Enclosure001]|\
         [Enclosure002]|MIDIInputNumber=1|[WindchestGroup001]|NumberOfEnclosures=1|Enclosure001=1|\
         [WindchestGroup002]|NumberOfEnclosures=2|Enclosure001=1|Enclosure002=2|[Manual002]|\
         NumberOfAccessibleKeys=2|FirstAccessibleKeyMIDINoteNumber=60|NumberOfStops=1|Stop001=2|\
         [Stop002]|WindchestGroup=2|NumberOfLogicalPipes=2|Pipe001=a.wav|Pipe002=b.wav",
    );
    assert_eq!(
        *organ.manuals.map(|manual| manual.enclosures.clone()),
        [vec![], vec![EnclosureId(1)]]
    );
}

#[test]
fn a_name_with_a_comma_can_be_listed() {
    let organ = wired(&[], &[(2, "Name=Flute, open"), (2, "Name=Flute"), (2, "Name=Oboe")]);
    assert_eq!(*organ.registration("flute, open,oboe").unwrap(), [true, false, true]);
}
