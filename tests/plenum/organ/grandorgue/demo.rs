//! The demo organ, against what its definition file says.

use plenum::organ::{ControlId, ControlKind, Definition, EnclosureId, StopAction, Table};

use crate::organ::fixtures::demo;

fn names(organ: &Definition, drawn: &Table<ControlId, bool>) -> Vec<String> {
    let shown = organ.controls.entries().filter(|(id, control)| drawn[*id] && !control.hidden);
    shown.map(|(_, control)| control.name.clone()).collect()
}

#[test]
fn the_demo_loads_whole_and_without_a_warning() {
    let organ = demo();
    assert_eq!(organ.warnings, [""; 0]);
    assert_eq!(organ.members, ["GrandOrgue demo V1"]);
    assert!(organ.sounds.iter().all(Option::is_some));
    assert_eq!((organ.sample_files, organ.recordings().count()), (91, 91));
    let speaking = organ.distinct_sounds().filter(|(_, sound)| !sound.file.starts_with("Sounds"));
    assert_eq!(speaking.count(), 84);
}

#[test]
fn the_switches_of_the_demo_take_the_kind_of_what_they_drive() {
    let organ = &demo().definition;
    let count = |kind, hidden| {
        organ
            .controls
            .iter()
            .filter(|control| (control.kind, control.hidden) == (kind, hidden))
            .count()
    };
    assert_eq!(count(ControlKind::Stop, false), 20);
    assert_eq!(count(ControlKind::Coupler, false), 5);
    assert_eq!(count(ControlKind::Tremulant, false), 1);
    assert_eq!((count(ControlKind::Switch, true), organ.controls.len()), (3, 29));
    for stop in organ.stops.iter() {
        assert_eq!(stop.is_noise, matches!(stop.action, StopAction::Effect(_)), "{}", stop.name);
    }
    let boxes: Vec<_> = organ.manuals.iter().map(|manual| manual.enclosures.clone()).collect();
    assert_eq!(boxes, [vec![EnclosureId(1)], vec![EnclosureId(0)], vec![]]);
}

#[test]
fn a_silent_default_gets_a_foundation_stop_in_each_division() {
    let organ = &demo().definition;
    assert_eq!(
        names(organ, &organ.default_registration()),
        ["Montre 8'", "Bourdon 8'", "Sousbasse 16'"]
    );
}

#[test]
fn a_list_names_controls_by_name_manual_or_number_and_leaves_switches_alone() {
    let organ = &demo().definition;
    let drawn = |list| names(organ, &organ.registration(list).unwrap());
    assert_eq!(drawn("all").len(), 20);
    assert_eq!(drawn("none").len(), 0);
    assert_eq!(
        drawn("pedal/BOURDON 8', ii/p,2, gamba 8"),
        ["Prestant 4'", "Gamba 8'", "Bourdon 8'", "II/P"]
    );
    let blower = organ.find_control("Motor Noise").unwrap();
    assert!(["all", "none", "1"].iter().all(|list| organ.registration(list).unwrap()[blower]));
}

#[test]
fn an_ambiguous_or_unknown_name_is_answered_with_the_choices() {
    let error = |list| demo().definition.registration(list).unwrap_err().to_string();
    assert!(error("Bourdon 8'").contains("Second Manual/Bourdon 8' (10) or Pedal/Bourdon 8' (20)"));
    assert!(error("Montr").ends_with("there are: First Manual/Montre 8' (1)"));
    assert!(error("30").contains("Tremblant"));
}

#[test]
fn the_first_general_of_the_demo_draws_its_four_stops() {
    let organ = &demo().definition;
    let general = &organ.combinations[plenum::organ::CombinationId(0)];
    let on =
        general.states.iter().filter(|state| state.1).map(|state| &organ.controls[state.0].name);
    assert_eq!(Vec::from_iter(on), ["Sousbasse 16'", "Bourdon 8'", "Montre 8'", "Hautbois 8'"]);
    assert_eq!(general.states.len(), 26);
    assert_eq!(
        *organ.combinations.map(|piston| piston.name.clone()),
        ["1", "2", "3", "4", "5", "6"]
    );
}
