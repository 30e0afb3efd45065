//! `plenum check`.

use serde_json::{Value, json};

use super::{plenum, printed};
use crate::organ::fixtures::demo_path;
use crate::organ::kit::{Set, manual, odf, stop};

/// The exit status, and the kind, control and notes of each finding.
fn check(more: &str) -> (i32, Value) {
    let set = Set::new();
    set.write("test.organ", odf(more));
    let output = plenum(&set.path(""), &["check", "test.organ", "--json"]);
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(report["ok"], output.status.success());
    let findings = report["findings"].as_array().unwrap().iter();
    (
        output.status.code().unwrap(),
        findings.map(|it| json!([it["kind"], it["name"], it["notes"]])).collect(),
    )
}

/// A Great of four keys with a drawn flute, and one coupler with these keys.
fn coupled(keys: &str) -> String {
    manual(1, "Great", 4, &[1])
        + "|NumberOfCouplers=1|Coupler001=1|[Coupler001]|Name=Coupler|"
        + keys
        + &stop(1, "Flute", 1, 4)
        + "|DefaultToEngaged=Y"
}

#[test]
fn a_sound_organ_has_no_finding() {
    assert_eq!(check(""), (0, json!([])));
    assert_eq!(check(&coupled("DestinationManual=1|DestinationKeyshift=2")), (0, json!([])));
    assert_eq!(check(&coupled("UnisonOff=Y")), (0, json!([])));
}

#[test]
fn a_missing_file_fails_and_leaves_a_gap() {
    let expected =
        json!([["missing_files", null, []], ["silent_keys", null, [61]], ["gap", "Flute", [61]]]);
    assert_eq!(check("Pipe002=gone.wav"), (1, expected));
    assert_eq!(check("Pipe002ReleaseCount=1|Pipe002Release001=gone.wav").0, 1);
    assert_eq!(
        check("Pipe002=DUMMY"),
        (0, json!([["silent_keys", null, [61]], ["gap", "Flute", [61]]]))
    );
}

#[test]
fn a_stop_fails_if_it_has_no_pipes_no_keys_or_impossible_logic() {
    let with = |keys: &str| {
        let organ =
            manual(1, "Great", 4, &[1, 2]) + "|NumberOfLogicalKeys=8" + &stop(1, "Flute", 1, 4);
        check(&(organ + "|DefaultToEngaged=Y" + &stop(2, "Dead", 1, 2) + keys))
    };
    let dead = (1, json!([["silent_stop", "Dead", []]]));
    assert_eq!(with("|Pipe001=DUMMY|Pipe002=DUMMY"), dead);
    assert_eq!(with("|FirstAccessiblePipeLogicalKeyNumber=6"), dead);
    let logic = "|Function=And|SwitchCount=2|Switch001=1|Switch002=2|[Organ]|NumberOfSwitches=2|\
        [Switch001]|Name=Dead|[Switch002]|Function=Not|Switch001=1";
    assert_eq!(with(logic), dead);
    assert_eq!(with(""), (0, json!([["short_compass", "Dead", [38, 39]]])));
}

#[test]
fn a_coupler_fails_if_no_key_gets_through_it_to_a_pipe() {
    let dead = (1, json!([["silent_coupler", "Coupler", []]]));
    assert_eq!(check(&coupled("DestinationManual=1|DestinationKeyshift=12")), dead);
    assert_eq!(
        check(&coupled("DestinationManual=1|DestinationKeyshift=1|FirstMIDINoteNumber=90")),
        dead
    );
}

#[test]
fn a_division_without_keys_is_tried_through_its_coupler() {
    let echo = manual(2, "Echo", 4, &[2]) + "|NumberOfAccessibleKeys=0" + &stop(2, "Vox", 1, 4);
    assert_eq!(check(&(coupled("DestinationManual=2") + &echo)), (0, json!([])));
    assert_eq!(check(&echo), (1, json!([["silent_stop", "Vox", []]])));
}

#[test]
fn an_idle_switch_and_a_silent_default_are_reported_without_failing() {
    let expected = json!([["idle_switch", "Spare", []], ["silent_default", null, [60, 61, 62]]]);
    assert_eq!(
        check("DefaultToEngaged=N|[Organ]|NumberOfSwitches=1|[Switch001]|Name=Spare"),
        (0, expected)
    );
}

#[test]
fn the_demo_and_the_built_in_organ_pass() {
    for arguments in [&["check", demo_path().to_str().unwrap()][..], &["check"]] {
        let text = printed(".".as_ref(), arguments);
        assert!(
            text.ends_with("every stop and coupler sounds.\n") && !text.contains("warning"),
            "{text}"
        );
    }
}

#[test]
fn labels_are_tidy_while_names_and_numbers_stay() {
    let more = manual(1, "Great", 4, &[1, 2, 3])
        + "|NumberOfCouplers=1|Coupler001=1|[Coupler001]|Name=Coupler 4 To 2,01|DestinationManual=2"
        + &stop(1, "Stop Gt. Open Diapason", 1, 4)
        + &stop(2, "Flute 4'", 3, 2)
        + &stop(3, "Flute 4'", 1, 2)
        + &manual(2, "Swell", 4, &[]);
    let set = Set::new();
    set.write("test.organ", odf(&more));
    let info = super::json(&set.path(""), &["info", "test.organ"]);
    let controls = info["controls"].as_array().unwrap().iter();
    assert_eq!(
        controls.map(|it| json!([it["name"], it["label"]])).collect::<Value>(),
        json!([
            ["Stop Gt. Open Diapason", "Open Diapason"],
            ["Flute 4'", "Flute 4' (treble)"],
            ["Flute 4'", "Flute 4' (bass)"],
            ["Coupler 4 To 2,01", "Swell to Great"]
        ])
    );
}
