//! Blank pistons, and what storing a combination takes in.

use plenum::control::{Button, Session};
use plenum::organ::{CombinationId, ControlId};

use crate::organ::kit::{Set, define, manual, odf, stop};

const RETIRES: &str = "NumberOfStops=1|StopManual001=1|StopNumber001=-1";

#[test]
fn a_piston_that_retires_everything_is_blank_unless_it_is_a_cancel() {
    let acting = |pistons: &[&str]| {
        let each = pistons
            .iter()
            .zip(1..)
            .map(|(keys, nth)| format!("|[General00{nth}]|{keys}|{RETIRES}"));
        let more =
            format!("[Organ]|NumberOfGenerals={}{}", pistons.len(), each.collect::<String>());
        define(&more).combinations.map(|piston| !piston.states.is_empty()).to_vec()
    };
    assert_eq!(acting(&["Name=1", "Name=Cancel", "Name=0"]), [false, true, true]);
    assert_eq!(acting(&["Name=Silence|Protected=Y"]), [true]);
    assert_eq!(acting(&["Name=1|Protected=Y", "Name=2|Protected=Y"]), [false, false]);
}

#[test]
fn a_piston_that_retires_only_some_stops_acts() {
    let more = manual(1, "Great", 4, &[1, 2]) + &stop(2, "Oboe", 1, 4);
    let organ = define(&format!("{more}|[Organ]|NumberOfGenerals=1|[General001]|Name=1|{RETIRES}"));
    assert_eq!(organ.combinations[CombinationId(0)].states, [(ControlId(0), false)]);
}

#[test]
fn a_switch_manual_of_minus_one_counts_among_all_switches() {
    let organ = define(
        "Function=And|SwitchCount=1|Switch001=1|[Organ]|NumberOfSwitches=1|NumberOfGenerals=1|\
         [Switch001]|Name=Flute|[General001]|NumberOfSwitches=1|SwitchNumber001=1|SwitchManual001=-1",
    );
    assert_eq!(organ.combinations[CombinationId(0)].states, [(ControlId(0), true)]);
}

#[test]
fn the_users_combinations_and_cancel_leave_alone_what_the_set_says() {
    let more = "[Organ]|CombinationsStoreNonDisplayedDrawstops=N".to_owned()
        + &manual(1, "Great", 4, &[1, 2, 3, 4])
        + &stop(1, "Stored", 1, 4)
        + &stop(2, "Left", 1, 4)
        + "|StoreInGeneral=N"
        + &stop(3, "Unseen", 1, 4)
        + "|Displayed=N|DefaultToEngaged=Y"
        + &stop(4, "On a panel", 1, 4)
        + "|Displayed=N|[Panel000]|NumberOfGUIElements=1|[Panel000Element001]|Type=Stop|Manual=1|Stop=4";
    let set = Set::new();
    let (session, _player) = Session::new(Some(set.write("test.organ", odf(&more))));
    session.wait(None);
    let console = session.console().unwrap();
    console.set_combination(0, Some(&[false; 4].into_iter().collect()));
    (0..4).for_each(|id| session.draw(ControlId(id), true));
    session.press(Button::User(0));
    assert_eq!(*console.registration(), [false, true, true, false]);
    session.press(Button::Cancel);
    assert_eq!(*console.registration(), [false, false, true, false]);
}
