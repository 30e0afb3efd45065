//! The keys of manuals, stops, couplers, switches, wind and pistons arrive in the definition.

use plenum::organ::*;

use crate::organ::kit::{define, manual, stop};

const PEDAL: &str = "[Organ]|HasPedals=Y|[Manual000]|Name=Pedal|NumberOfLogicalKeys=3|\
    NumberOfAccessibleKeys=3|FirstAccessibleKeyMIDINoteNumber=36";
const RANK: &str = "[Organ]|NumberOfRanks=1|[Rank001]|Name=Rank|NumberOfLogicalPipes=3|\
    Pipe001=a.wav|Pipe002=b.wav|Pipe003=c.wav";

fn key_map(organ: &Definition, stop: u32) -> Vec<Vec<u32>> {
    let StopAction::Keys(keys) = &organ.stops[StopId(stop)].action else { panic!("an effect") };
    keys.iter().map(|pipes| pipes.iter().map(|pipe| pipe.0).collect()).collect()
}

#[test]
fn the_pedal_comes_after_the_manuals() {
    let organ = define(PEDAL);
    let manuals = organ.manuals.iter().map(|manual| (manual.name.as_str(), manual.is_pedal));
    assert_eq!(Vec::from_iter(manuals), [("Great", false), ("Pedal", true)]);
}

#[test]
fn notes_are_mapped_and_only_accessible_keys_can_be_pressed() {
    let organ = define(
        "[Manual001]|NumberOfLogicalKeys=20|FirstAccessibleKeyLogicalKeyNumber=13|MIDIKey040=61|MIDIKey062=0",
    );
    let manual = &organ.manuals[ManualId(0)];
    assert_eq!(
        [59, 60, 61, 62, 63, 40].map(|note| manual.key_for(note)),
        [None, Some(12), Some(13), None, None, Some(13)]
    );
    assert_eq!(
        [47, 48, 67, 68].map(|note| manual.logical_key(note)),
        [None, Some(0), Some(19), None]
    );
}

#[test]
fn a_stop_that_is_its_own_rank_starts_at_its_first_key_and_pipe() {
    let organ = define(
        "FirstAccessiblePipeLogicalKeyNumber=2|FirstAccessiblePipeLogicalPipeNumber=3|NumberOfAccessiblePipes=1",
    );
    assert_eq!(key_map(&organ, 0), [vec![], vec![2], vec![]]);
    assert_eq!(organ.pipes[PipeId(2)].key, 61);
}

#[test]
fn a_stop_takes_the_part_of_each_rank_that_it_lists() {
    let organ = define(&format!(
        "NumberOfRanks=2|Rank001=1|Rank001PipeCount=1|Rank002=1|Rank002FirstAccessibleKeyNumber=2|\
         Rank002FirstPipeNumber=3|Gain=-20|{RANK}"
    ));
    assert_eq!(key_map(&organ, 0), [vec![0], vec![2], vec![]]);
    assert!(organ.pipes.iter().all(|pipe| pipe.gain == 1.0 && pipe.rank == "Rank"));
}

#[test]
fn a_reference_counts_in_the_list_of_its_manual_and_may_point_forward_or_at_another() {
    let organ = define(&format!(
        "Pipe001=REF:000:001:002|Pipe002=ref:1:1:1|Pipe003=DUMMY|{PEDAL}|NumberOfStops=1|Stop001=077|\
         [Stop077]|NumberOfLogicalPipes=2|Pipe001=a.wav|Pipe002=b.wav"
    ));
    assert_eq!(key_map(&organ, 0), [vec![1], vec![1], vec![]]);
    assert_eq!(Vec::from_iter(organ.pipes.iter().map(|pipe| pipe.division)), [ManualId(1); 2]);
}

#[test]
fn only_a_rank_of_one_pipe_makes_an_effect() {
    let action = |more| define(more).stops[StopId(0)].action.clone();
    assert_eq!(action("NumberOfLogicalPipes=1"), StopAction::Effect(PipeId(0)));
    assert!(matches!(action("NumberOfAccessiblePipes=1"), StopAction::Keys(_)));
}

#[test]
fn couplers_have_their_kind_shift_range_and_chaining() {
    let coupler = |keys: &str| {
        let more = format!(
            "{PEDAL}|NumberOfCouplers=1|Coupler001=9|[Coupler009]|DestinationManual=1|{keys}"
        );
        define(&more).couplers[CouplerId(0)].clone()
    };
    let octave = coupler("DestinationKeyshift=-12|FirstMIDINoteNumber=48|NumberOfKeys=13");
    assert_eq!((octave.source, octave.destination, octave.shift), (ManualId(1), ManualId(0), -12));
    assert_eq!(
        (octave.kind, octave.notes, octave.chaining),
        (CouplerKind::Normal, 48..=60, Chaining::default())
    );
    let kinds =
        ["CouplerType=Bass", "CouplerType=melody", "UnisonOff=Y"].map(|keys| coupler(keys).kind);
    assert_eq!(kinds, [CouplerKind::Bass, CouplerKind::Melody, CouplerKind::UnisonOff]);
    let none = Chaining::default();
    for (word, chaining) in [
        ("UnisonInter", Chaining { unison: true, ..none }),
        ("UpwardInter", Chaining { upward_intermanual: true, ..none }),
        ("DownwardInter", Chaining { downward_intermanual: true, ..none }),
        ("UpwardIntra", Chaining { upward_intramanual: true, ..none }),
        ("DownwardIntra", Chaining { downward_intramanual: true, ..none }),
    ] {
        assert_eq!(
            coupler(&format!("CoupleToSubsequent{word}manualCouplers=Y")).chaining,
            chaining
        );
    }
}

#[test]
fn a_couplers_keys_are_counted_from_the_first_of_its_manual() {
    let notes = |keys: &str| {
        let organ = manual(1, "Great", 61, &[1])
            + "|NumberOfCouplers=1|Coupler001=1|[Coupler001]|DestinationManual=1|DestinationKeyshift=12|"
            + keys
            + &stop(1, "Flute", 1, 61);
        define(&organ).couplers[CouplerId(0)].notes.clone()
    };
    assert_eq!(notes("NumberOfKeys=24"), 36..=59);
    assert_eq!(notes("NumberOfKeys=61|FirstMIDINoteNumber=24"), 36..=96);
    assert_eq!(notes("NumberOfKeys=12|FirstMIDINoteNumber=60"), 60..=71);
}

#[test]
fn each_function_follows_its_truth_table() {
    for (function, truth) in [
        ("And", [false, false, false, true]),
        ("Or", [false, true, true, true]),
        ("Nand", [true, true, true, false]),
        ("Nor", [true, false, false, false]),
        ("Xor", [false, true, true, false]),
        ("Not", [true, false, true, false]),
    ] {
        let organ = define(&format!(
            "Function={function}|SwitchCount=2|Switch001=1|Switch002=2|[Organ]|NumberOfSwitches=2|\
             [Switch001]|Name=A|[Switch002]|Name=B"
        ));
        let follow = |state: u8| {
            let (mut controls, mut switches) = (organ.controls.map(|_| false), Table::default());
            controls[organ.find_control("A").unwrap()] = state & 1 > 0;
            controls[organ.find_control("B").unwrap()] = state & 2 > 0;
            for switch in organ.switches.iter() {
                switches.push(switch.evaluate(&controls, &switches));
            }
            switches[organ.stops[StopId(0)].switch]
        };
        assert_eq!(([0, 1, 2, 3].map(follow), organ.controls.len()), (truth, 2), "{function}");
    }
}

#[test]
fn a_control_has_its_default_and_its_state_after_a_general_cancel() {
    let states = |more| {
        define(more).controls.map(|control| (control.engaged, control.after_cancel))[ControlId(0)]
    };
    assert_eq!(states(""), (true, Some(false)));
    assert_eq!(states("DefaultToEngaged=N|GCState=1"), (false, Some(true)));
    assert_eq!(states("GCState=-1"), (true, None));
}

#[test]
fn windchests_have_their_swell_boxes_and_tremulants() {
    let organ = define(
        "[Organ]|NumberOfEnclosures=2|NumberOfTremulants=2|[Enclosure001]|[Enclosure002]|Name=Swell|\
         AmpMinimumLevel=30|[Tremulant001]|Period=160|AmpModDepth=25|StartRate=10|StopRate=4|\
         [Tremulant002]|TremulantType=Wave|[WindchestGroup001]|NumberOfEnclosures=1|Enclosure001=2|\
         NumberOfTremulants=2|Tremulant001=1|Tremulant002=2",
    );
    assert_eq!(
        organ.enclosures[EnclosureId(1)],
        Enclosure { name: "Swell".to_owned(), closed_gain: 0.3 }
    );
    let synthetic =
        TremulantKind::Synthetic { period_ms: 160.0, depth: 0.25, start_ms: 100.0, stop_ms: 250.0 };
    assert_eq!(
        *organ.tremulants.map(|tremulant| tremulant.kind),
        [synthetic, TremulantKind::Sampled]
    );
    let windchest = Windchest {
        enclosures: vec![EnclosureId(1)],
        tremulants: vec![TremulantId(0), TremulantId(1)],
    };
    assert_eq!(organ.windchests[WindchestId(0)], windchest);
    assert_eq!(organ.manuals[ManualId(0)].enclosures, [EnclosureId(1)]);
}

#[test]
fn generals_and_divisionals_set_what_they_list() {
    let organ = define(
        "[Organ]|NumberOfGenerals=1|NumberOfTremulants=1|NumberOfSwitches=2|[Switch001]|Name=A|[Switch002]|Name=B|\
         [Tremulant001]|Name=Tremulant|TremulantType=Wave|[Coupler005]|Name=Octave|DestinationManual=1|\
         [Manual001]|NumberOfCouplers=1|Coupler001=5|NumberOfTremulants=1|Tremulant001=1|\
         NumberOfSwitches=1|Switch001=2|NumberOfDivisionals=1|Divisional001=101|\
         [General001]|Name=Tutti|NumberOfStops=1|StopManual001=1|StopNumber001=1|NumberOfCouplers=1|\
         CouplerManual001=001|CouplerNumber001=-001|NumberOfTremulants=1|TremulantNumber001=1|\
         NumberOfSwitches=1|SwitchNumber001=-001|\
         [Divisional101]|Name=Soft|NumberOfStops=1|Stop001=-1|NumberOfCouplers=1|Coupler001=1|\
         NumberOfTremulants=1|Tremulant001=-1|NumberOfSwitches=1|Switch001=1",
    );
    let piston = |name: &str, manual, states: [(&str, bool); 4]| Combination {
        name: name.to_owned(),
        manual,
        states: states.map(|(control, on)| (organ.find_control(control).unwrap(), on)).to_vec(),
    };
    let general = piston(
        "Tutti",
        None,
        [("Flute", true), ("Octave", false), ("Tremulant", true), ("A", false)],
    );
    let divisional = piston(
        "Soft",
        Some(ManualId(0)),
        [("Flute", false), ("Octave", true), ("Tremulant", false), ("B", true)],
    );
    assert_eq!(*organ.combinations, [general, divisional]);
}

#[test]
fn panels_and_images_are_ignored_without_a_warning() {
    let more = "DispLabelColour=nonsense|[Organ]|NumberOfPanels=7|NumberOfImages=-1|[Panel001Image001]|Image=gone.png";
    assert_eq!(define(more), define(""));
}
