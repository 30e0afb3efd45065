//! What a definition's panels show and work, as `plenum info` and `plenum check` tell it.

use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

use crate::organ::kit::{Set, odf};

/// A main panel of 800 by 500 in the new format.
pub const NEW: &str =
    "|[Panel000]|DispScreenSizeHoriz=Small|DispScreenSizeVert=small|NumberOfGUIElements=0";
const OLD: &str = "|[Organ]|DispScreenSizeHoriz=Medium Large|DispScreenSizeVert=300";
/// A second stop, a box and a switch that the first switch drives.
const MORE: &str = "|[Organ]|NumberOfEnclosures=1|NumberOfSwitches=2|[Enclosure001]|Name=Box\
    |[Switch001]|Name=Wind|[Switch002]|Name=Lamp|Function=Not|Switch001=1\
    |[Manual001]|NumberOfStops=2|Stop002=7|[Stop007]|Name=Reed|NumberOfLogicalPipes=3\
    |Pipe001=a.wav|Pipe002=b.wav|Pipe003=c.wav";

pub fn run(command: &[&str], file: &Path) -> Value {
    let mut plenum = Command::new(env!("CARGO_BIN_EXE_plenum"));
    let output = plenum.args(command).arg(file).arg("--json").output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

pub fn info(more: &str) -> Value {
    run(&["info", "--no-samples"], &Set::new().write("test.organ", odf(more)))
}

/// The main panel's elements in the new format, each given by its keys.
pub fn with_elements(elements: &[&str]) -> String {
    let sections =
        elements.iter().zip(1..).map(|(keys, nth)| format!("|[Panel000Element{nth:03}]|{keys}"));
    format!("|[Panel000]|NumberOfGUIElements={}{}", elements.len(), String::from_iter(sections))
}

/// Some keys of each element that is no image.
pub fn listed(panel: &Value, keys: &[&str]) -> Value {
    let elements = panel["elements"].as_array().unwrap().iter().filter(|it| it["kind"] != "image");
    elements.map(|it| Value::from_iter(keys.iter().map(|key| it[key].clone()))).collect()
}

pub fn messages(check: &Value, kind: &str) -> Vec<String> {
    let findings = check["findings"].as_array().unwrap().iter().filter(|it| it["kind"] == kind);
    findings.map(|it| it["message"].as_str().unwrap().to_owned()).collect()
}

fn control(info: &Value, name: &str) -> Value {
    info["controls"].as_array().unwrap().iter().find(|it| it["name"] == name).unwrap()["number"]
        .clone()
}

#[test]
fn a_set_that_displays_nothing_has_no_panel() {
    for more in ["", NEW, OLD, MORE] {
        assert_eq!(info(more)["panels"], json!([]), "{more}");
    }
}

#[test]
fn the_old_main_panel_shows_displayed_objects_then_labels_then_the_setter() {
    let info = info(&format!(
        "{MORE}{OLD}|NumberOfLabels=1|NumberOfSetterElements=1|[Label001]|Name=Great|DispXpos=5|DispYpos=6\
         |[SetterElement001]|Type=GC|[Stop007]|Displayed=Y|[Switch002]|Displayed=Y"
    ));
    let panel = &info["panels"][0];
    assert_eq!([&panel["width"], &panel["height"]], [1263, 300]);
    assert_eq!(
        listed(panel, &["kind", "text", "control", "enclosure"]),
        json!([
            ["enclosure", "Box", null, 1],
            ["switch", "Lamp", null, null],
            ["stop", "Reed", control(&info, "Reed"), null],
            ["label", "Great", null, null],
            ["setter", "G.C.", null, null],
        ])
    );
    assert_eq!(listed(panel, &["mouse"])[1], json!([null]));
    assert_eq!(listed(panel, &["x", "y", "width", "height"])[3], json!([5, 6, 80, 25]));
    assert_eq!(info["warnings"], json!([]));
}

#[test]
fn an_old_further_panel_draws_a_switch_by_its_number_and_a_stop_by_its_entry() {
    let info = info(&format!(
        "{MORE}{OLD}|NumberOfPanels=1|[Panel001]|Name=Jamb|Group=Sides|DispScreenSizeHoriz=200\
         |DispScreenSizeVert=100|NumberOfSwitches=1|Switch001=2|NumberOfStops=1|Stop001=2|Stop001Manual=1\
         |NumberOfManuals=1|Manual001=1|[Panel001Switch002]|PositionX=11|[Panel001Stop001]|PositionX=22\
         |[Panel001Stop002]|PositionX=99|[Panel001Manual001]|PositionX=33|DisplayKeys=1"
    ));
    let panel = &info["panels"][1];
    assert_eq!([&panel["name"], &panel["group"]], ["Jamb", "Sides"]);
    assert_eq!(
        listed(panel, &["x", "name", "note"]),
        json!([[11, "Lamp", null], [33, null, 60], [22, "Reed", null]])
    );
}

#[test]
fn new_elements_follow_the_displayed_objects_and_inherit_no_keys_from_them() {
    let elements = with_elements(&[
        "Type=Stop|Manual=1|Stop=2|PositionX=1",
        "Type=general|General=1|PositionX=2",
        "Type=Divisional|Manual=1|Divisional=1|PositionX=3",
    ]);
    let info = info(&format!(
        "{MORE}|[Stop007]|Displayed=Y|PositionX=9|Width=20|DispLabelText=Own|[Organ]|NumberOfGenerals=1\
         |[General001]|Name=Tutti|[Manual001]|NumberOfDivisionals=1|Divisional001=5|[Divisional005]|Name=Solo\
         {NEW}{elements}"
    ));
    let reed = control(&info, "Reed");
    assert_eq!(
        listed(&info["panels"][0], &["x", "width", "text", "control", "combination"]),
        json!([
            [9, 20, "Own", reed, null],
            [1, 65, "Reed", reed, null],
            [2, 32, "Tutti", null, 1],
            [3, 32, "Solo", null, 2],
        ])
    );
}

#[test]
fn text_and_mouse_areas_take_the_rest_of_their_element_unless_they_say_otherwise() {
    let elements = with_elements(&[
        "Type=Set|PositionX=100|PositionY=200",
        "Type=Set|PositionX=0|PositionY=0|MouseRectLeft=5|MouseRectTop=6|MouseRectWidth=500|MouseRadius=0\
         |TextRectLeft=3|TextRectWidth=40|DispLabelColour=#FF1000|DispLabelFontSize=9|DispLabelFontName=Verdana",
        "Type=Label|Name=Pedal|DispImageNum=4|DispLabelColour=dark green|DispLabelFontSize=SMALL",
        "Type=Set|DispLabelText=",
        "Type=Set|TextBreakWidth=0",
    ]);
    let info =
        info(&format!("{NEW}|DispControlLabelFont=Arial|DispGroupLabelFont=Times{elements}"));
    let all = listed(&info["panels"][0], &["mouse", "lettering"]);
    assert_eq!(all[0][0], json!({"x": 100, "y": 200, "width": 65, "height": 65, "radius": 32}));
    assert_eq!(all[1][0], json!({"x": 5, "y": 6, "width": 60, "height": 59, "radius": 0}));
    let lettering = |nth: usize| {
        Value::from_iter(
            ["x", "y", "width", "height", "wrap", "font", "colour"]
                .map(|it| all[nth][1][it].clone()),
        )
    };
    assert_eq!(lettering(0), json!([101, 201, 64, 64, 50, "Arial", [128, 0, 0]]));
    assert_eq!(lettering(1), json!([3, 1, 40, 64, 36, "Verdana", [165, 10, 0]]));
    assert_eq!(lettering(2), json!([1, 1, 159, 24, 159, "Times", [0, 128, 0]]));
    assert_eq!([&all[1][1]["pixels"], &all[2][1]["pixels"]], [12.0, 8.0]);
    assert!(all[3][1].is_null() && all[4][1].is_null());
}

#[test]
fn check_names_the_elements_that_work_nothing_and_no_others() {
    let elements = with_elements(&[
        "Type=Switch|Switch=9",
        "Type=Scoped",
        "Type=General51",
        "Type=General50",
        "Type=Setter001Divisional009",
        "Type=PitchM10",
        "Type=Swell",
        "Type=SequencerLabel",
        "Type=ReversiblePiston|ReversiblePiston=1",
        "Type=ReversiblePiston|ReversiblePiston=2",
    ]);
    let more = format!(
        "|[Organ]|NumberOfReversiblePistons=2|[ReversiblePiston001]|Name=Broken|[ReversiblePiston002]\
         |Name=Whole|ObjectType=Stop|ManualNumber=1|ObjectNumber=1{NEW}{elements}"
    );
    let check = run(&["check"], &Set::new().write("test.organ", odf(&more)));
    assert_eq!(
        messages(&check, "dead_element"),
        ["on the panel \"Console\", 4 elements work nothing: Switch 9, Scoped, General51, Broken"]
    );
}

#[test]
fn a_fault_costs_one_element_and_its_warning_gives_the_line() {
    let more =
        NEW.to_owned() + &with_elements(&["Name=Untyped", "Type=Set|PositionX=left|PositionY=7"]);
    let line = odf(&more).lines().position(|it| it == "PositionX=left").unwrap() + 1;
    let info = info(&more);
    assert_eq!(listed(&info["panels"][0], &["name", "y"]), json!([["Set", 7]]));
    let warnings = info["warnings"].as_array().unwrap();
    assert_eq!(warnings.len(), 2, "{warnings:?}");
    assert_eq!(
        warnings[1],
        format!("test.organ:{line}: [Panel000Element002] PositionX: left is not a number")
    );
}

#[test]
fn extreme_numbers_leave_the_panel_whole() {
    const PANEL: &str = "DrawstopCols DrawstopRows DrawstopWidth DrawstopHeight ExtraDrawstopCols \
        ExtraDrawstopRows ButtonCols ExtraButtonRows PistonWidth PistonHeight EnclosureWidth PedalHeight \
        ManualHeight ManualKeyWidth PedalKeyWidth ScreenSizeHoriz ScreenSizeVert ConsoleBackgroundImageNum";
    const ELEMENT: &str = "PositionY Width Height MouseRectLeft MouseRectWidth MouseRadius TextRectTop \
        TextBreakWidth DispDrawstopRow DispDrawstopCol DispButtonRow DispButtonCol DispImageNum BitmapCount \
        DisplayFirstNote DisplayKeys Width_C Offset_Cis Key001Width DispLabelFontSize";
    for number in ["0", "1", "-1", "127", "999", "32768", "-32768", "2147483647", "1e300"] {
        let keys = |names: &str, prefix| {
            String::from_iter(names.split_whitespace().map(|it| format!("|{prefix}{it}={number}")))
        };
        let types = ["Set", "PanicButton", "Swell", "Label", "Manual|Manual=1", "Manual|Manual=1"];
        let elements = types.map(|it| format!("Type={it}{}", keys(ELEMENT, "")));
        let elements = with_elements(&elements.each_ref().map(String::as_str));
        let info = info(&format!(
            "{NEW}|HasPedals=Y|DispPairDrawstopCols=Y{}{elements}",
            keys(PANEL, "Disp")
        ));
        let kinds = listed(&info["panels"][0], &["kind"]);
        let expected = ["setter", "setter", "enclosure", "label"].map(|it| json!([it]));
        assert_eq!(kinds.as_array().unwrap()[..4], expected, "{number}");
    }
}
