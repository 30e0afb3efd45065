//! The registration that an organ opens with, and what a list of stops makes of it.

use plenum::organ::{ControlId, Definition, Table};

use crate::organ::kit::{Player, Set, define, manual, stop, strength};

fn names<'a>(organ: &'a Definition, drawn: &Table<ControlId, bool>) -> Vec<&'a str> {
    let drawn = organ.controls.entries().filter(|&(id, _)| drawn[id]);
    drawn.map(|(_, control)| control.name.as_str()).collect()
}

fn first(more: &str) -> Vec<String> {
    let organ = define(more);
    names(&organ, &organ.default_registration()).into_iter().map(str::to_owned).collect()
}

const COUPLED: &str = "|NumberOfCouplers=1|Coupler001=1|[Coupler001]|Name=I/II|DestinationManual=1";
const VENTIL: &str = "|Function=And|SwitchCount=2|Switch001=1|Switch002=3|[Organ]|NumberOfSwitches=3|\
    [Switch001]|Name=Flute|[Switch002]|Name=Ventil|DefaultToEngaged=Y|[Switch003]|Function=Not|Switch001=2";

#[test]
fn both_halves_of_a_divided_stop_are_drawn_and_every_key_sounds() {
    let organ = manual(1, "Great", 8, &[1, 2, 3, 4])
        + &stop(1, "Gedackt 8' Bass", 1, 4)
        + &stop(2, "Flute 4' Bass", 1, 4)
        + &stop(3, "Flute 4' Treble", 5, 4)
        + &stop(4, "Gedackt 8' Treble", 5, 4);
    assert_eq!(first(&organ), ["Gedackt 8' Bass", "Gedackt 8' Treble"]);
    let mut player = Player::new(Set::new().load_clean(&organ));
    assert!((36..44).all(|note| strength(&player.sustain(note), 100.0) > 0.49));
}

#[test]
fn a_default_that_leaves_a_keyboard_silent_is_added_to() {
    let organ =
        manual(2, "Swell", 4, &[2, 3]) + &stop(2, "Octave 4'", 1, 4) + &stop(3, "Oboe 8'", 1, 4);
    assert_eq!(first(&organ), ["Flute", "Oboe 8'"]);
}

#[test]
fn a_keyboard_with_no_stops_is_coupled_and_stays_so_under_a_list() {
    for default in ["Y", "N"] {
        let more =
            manual(1, "Great", 4, &[1]) + &stop(1, "Flute", 1, 4) + &manual(2, "Coupling", 4, &[]);
        let organ = define(&format!("{more}{COUPLED}|DefaultToEngaged={default}"));
        assert_eq!(names(&organ, &organ.default_registration()), ["Flute", "I/II"]);
        assert_eq!(names(&organ, &organ.registration("Flute").unwrap()), ["Flute", "I/II"]);
        assert_eq!(names(&organ, &organ.registration("Flute,-I/II").unwrap()), ["Flute"]);
    }
}

#[test]
fn an_ordinary_coupler_is_retired_by_a_list() {
    let more =
        manual(2, "Swell", 4, &[2]) + COUPLED + "|DefaultToEngaged=Y" + &stop(2, "Oboe", 1, 4);
    let organ = define(&more);
    assert_eq!(names(&organ, &organ.registration("all").unwrap()), ["Flute", "Oboe"]);
}

#[test]
fn a_ventil_that_silences_the_organ_is_retired_unless_it_is_listed() {
    let organ = define(VENTIL);
    let drawn = |list| names(&organ, &organ.registration(list).unwrap());
    assert_eq!(names(&organ, &organ.default_registration()), ["Flute"]);
    assert_eq!([drawn("all"), drawn("all,ventil")], [vec!["Flute"], vec!["Flute", "Ventil"]]);
}

#[test]
fn a_list_turns_things_off_from_left_to_right() {
    let more = "[Organ]|NumberOfSwitches=1|[Switch001]|Name=Blower|DefaultToEngaged=Y".to_owned()
        + &manual(1, "Great", 4, &[1, 2])
        + &stop(1, "Flute", 1, 4)
        + &stop(2, "Oboe", 1, 4);
    let organ = define(&more);
    let drawn = |list| names(&organ, &organ.registration(list).unwrap());
    assert_eq!(drawn("all,-Flute"), ["Oboe", "Blower"]);
    assert_eq!(drawn("default,Blower=off"), ["Flute"]);
    assert_eq!(drawn("-3,-2,2"), ["Oboe"]);
    assert!(organ.registration("-Tuba").unwrap_err().to_string().contains("\"Tuba\""));
}
