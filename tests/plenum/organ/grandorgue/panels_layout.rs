//! Where a panel's elements stand when they state no position, and how keys follow each other.

use serde_json::{Value, json};

use super::panels::{NEW, info, listed, run, with_elements};
use crate::organ::fixtures::demo_path;

const RECT: [&str; 4] = ["x", "y", "width", "height"];
/// The notes 60 to 65: four naturals, and one gap on a pedalboard.
const KEYBOARD: &str = "Type=Manual|Manual=1|DisplayKeys=6";

/// On a panel of 800 by 500.
fn placed(panel: &str, elements: &[&str], keys: &[&str]) -> Value {
    let info = info(&format!("{NEW}|{panel}{}", with_elements(elements)));
    assert_eq!(info["warnings"], json!([]));
    listed(&info["panels"][0], keys)
}

#[test]
fn the_demo_organ_stands_as_in_grandorgue() {
    let info = run(&["info", "--no-samples"], &demo_path());
    let all = listed(&info["panels"][0], &["text", "note", "x", "y"]);
    for expected in [
        json!(["Montre 8'", null, 47, 104]),
        json!(["G1", null, 289, 588]),
        json!(["R", null, 454, 508]),
        json!([null, 36, 374, 623]),
        json!([null, 36, 288, 424]),
        json!([null, 36, 288, 352]),
    ] {
        assert!(all.as_array().unwrap().contains(&expected), "{expected} is not in {all}");
    }
    assert_eq!(info["panels"][1]["name"], "Noises");
}

#[test]
fn drawstops_fill_two_jambs_with_every_other_column_lower() {
    let stops = [(1, 1), (2, 2), (1, 3), (1, 4)]
        .map(|(row, column)| format!("Type=Set|DispDrawstopRow={row}|DispDrawstopCol={column}"));
    let stops = stops.each_ref().map(String::as_str);
    let panel = "DispDrawstopCols=4|DispDrawstopRows=3|DispButtonCols=5|DispDrawstopColsOffset=Y";
    // J = 156, M = 220 + 268 / 3 = 309, X = 245, L = 44, and Y = (500 - 276 - 34) / 2 = 95.
    assert_eq!(
        placed(panel, &stops, &["x", "y"]),
        json!([[50, 161], [128, 196], [604, 127], [682, 161]])
    );
    let raised = format!("{panel}|DispDrawstopOuterColOffsetUp=Y");
    assert_eq!(placed(&raised, &stops, &["y"]), json!([[127], [230], [161], [127]]));
}

#[test]
fn paired_columns_have_a_gap_after_every_second() {
    let stops = [2, 3].map(|column| format!("Type=Set|DispDrawstopCol={column}"));
    let panel = "DispDrawstopCols=8|DispDrawstopWidth=60|DispPairDrawstopCols=Y|DispButtonCols=1";
    // J = 240 + 30 - 8 = 262, M = 44 + 232 / 3 = 121, X = 339, and L = 38 + 5.
    assert_eq!(placed(panel, &stops.each_ref().map(String::as_str), &["x"]), json!([[109], [184]]));
}

#[test]
fn the_centre_is_stacked_from_the_pedalboard_up() {
    let elements = [
        "Type=Manual|Manual=1|DisplayKeys=1",
        "Type=Manual|Manual=1|DisplayKeys=1",
        "Type=Swell",
        "Type=PanicButton|DispButtonRow=0",
        "Type=PanicButton|DispButtonRow=99",
        "Type=PanicButton|DispButtonRow=1|DispButtonCol=2|DispKeyLabelOnLeft=N",
        "Type=PanicButton|DispButtonRow=2",
        "Type=PanicButton|DispButtonRow=100",
        "Type=Set|DispDrawstopRow=100",
    ];
    let panel = "HasPedals=Y|DispButtonCols=2|DispExtraButtonRows=1|DispExtraDrawstopCols=1|DispExtraDrawstopRows=1\
        |DispExtraPedalButtonRow=Y|DispExtraPedalButtonRowOffset=Y|DispTrimBelowManuals=Y";
    // The pedal's pistons are at 380 and the manual's at 253. T = 213, and E = 104.
    assert_eq!(
        placed(panel, &elements, &["x", "y"]),
        json!([
            [397, 460],
            [394, 213],
            [377, 305],
            [362, 425],
            [338, 385],
            [393, 258],
            [362, 178],
            [362, 109],
            [367, 146]
        ])
    );
    let turned = format!(
        "{panel}|DispButtonsAboveManuals=Y|DispTrimAboveManuals=Y|DispExtraDrawstopRowsAboveExtraButtonRows=Y"
    );
    // T = 205, and E = 96.
    assert_eq!(
        placed(&turned, &elements, &["y"]),
        json!([[460], [253], [305], [425], [385], [210], [170], [170], [98]])
    );
}

#[test]
fn a_manuals_sharps_straddle_its_naturals_and_a_pedalboard_has_gaps() {
    let keys = format!("{KEYBOARD}|PositionX=0|PositionY=0");
    assert_eq!(
        placed("HasPedals=N", &[&keys], &RECT),
        json!([
            [0, 0, 12, 32],
            [9, 0, 6, 19],
            [12, 0, 12, 32],
            [21, 0, 6, 19],
            [24, 0, 12, 32],
            [36, 0, 12, 32]
        ])
    );
    assert_eq!(
        placed("HasPedals=Y", &[&keys], &RECT),
        json!([
            [0, 0, 7, 40],
            [7, 0, 7, 18],
            [14, 0, 7, 40],
            [21, 0, 7, 18],
            [28, 0, 7, 40],
            [42, 0, 7, 40]
        ])
    );
}

#[test]
fn a_keys_own_measures_beat_its_shapes_and_the_end_keys_have_shapes_of_their_own() {
    let keys = format!(
        "{KEYBOARD}|PositionX=0|PositionY=0|Width_C=99|Offset_Cis=-1|YOffset_Cis=2|Width_D=50|Key003Width=20\
         |Offset_F=99|Offset_LastF=4|DisplayKey004=60|DisplayKey004Note=64"
    );
    assert_eq!(
        placed("HasPedals=N", &[&keys], &["x", "y", "note"]),
        json!([[0, 0, 60], [11, 2, 61], [12, 0, 62], [32, 0, 60], [44, 0, null], [60, 0, null]])
    );
}

#[test]
fn a_panel_without_a_size_fits_its_elements() {
    let element = with_elements(&["Type=Set|PositionX=10|PositionY=20"]);
    let info = info(&format!("{NEW}|DispScreenSizeHoriz=0|DispScreenSizeVert=0{element}"));
    assert_eq!(
        [&info["panels"][0]["width"], &info["panels"][0]["height"]],
        [10 + 65 + 10, 20 + 65 + 20]
    );
}
