//! A set's pages, as `info` lists them and `check` finds them.

use std::process::Command;

use serde_json::{Value, json};

use super::{FILE, PACKAGE, Set, rank, set};

/// A page of 800 by 600, and knobs of 80 by 70 from Hauptwerk's own package. The flute is on it.
const CONSOLE: &str = "\
    _General Display_ConsoleScreenWidthPixels=800 Display_ConsoleScreenHeightPixels=600 \
    SpecialObjects_DefaultDisplayPageID=5 SpecialObjects_MasterCaptureSwitchID=12|\
    DisplayPage a=5 b=Console|DisplayPage a=2 b=Jamb|\
    ImageSet a=1 c=1 g=80 i=70|ImageSetElement a=1 d=Std/Stop01-Off.bmp|\
    ImageSetElement a=1 b=2 d=Std/Stop01-On.bmp|\
    Switch a=1 b=Knob k=1 i=Y l=2 m=1|ImageSetInstance a=1 c=1 e=5 g=10 h=20|";

fn report(set: &Set, command: &[&str]) -> Value {
    let mut plenum = Command::new(env!("CARGO_BIN_EXE_plenum"));
    let output = plenum.args(command).arg("--json").arg(set.path(FILE)).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

fn info(set: &Set) -> Value {
    report(set, &["info", "--no-samples"])
}

fn console(more: &str) -> Set {
    set(&format!("{CONSOLE}{more}"))
}

/// Some fields of each element of a page.
fn listed(info: &Value, page: usize, fields: &[&str]) -> Value {
    let elements = info["panels"][page]["elements"].as_array().unwrap().iter();
    elements.map(|it| Value::from_iter(fields.iter().map(|&field| it[field].clone()))).collect()
}

/// A clickable switch on the jamb, whose instance has its ID.
fn button(id: u32, fields: &str) -> String {
    format!("|Switch a={id} k={id} i=Y g=N {fields}|ImageSetInstance a={id} c=1 e=2 g={id}00|")
}

fn findings(set: &Set, kind: &str) -> String {
    let check = report(set, &["check"]);
    let found = check["findings"].as_array().unwrap().iter().filter(|it| it["kind"] == kind);
    found.map(|it| it["message"].as_str().unwrap()).collect()
}

fn write_png(set: &Set, name: &str, width: u32, height: u32) {
    let mut bytes = Vec::new();
    let mut writer = png::Encoder::new(&mut bytes, width, height).write_header().unwrap();
    writer.write_image_data(&vec![0; (width * height) as usize]).unwrap();
    writer.finish().unwrap();
    set.write(&format!("{PACKAGE}/{name}"), bytes);
}

const RECT: [&str; 4] = ["x", "y", "width", "height"];

#[test]
fn the_default_page_comes_first_and_layers_rise() {
    let set = console(
        "ImageSet a=2 c=7 g=5 i=5|ImageSetElement a=2 d=Art\\WOOD.png|\
         ImageSetInstance a=2 c=2 e=5 f=6 g=300 h=7|\
         ImageSetInstance a=3 c=2 e=5 f=1 g=100 h=50 i=400 j=250|ImageSetInstance a=4 c=2 e=2",
    );
    write_png(&set, "art/wood.png", 30, 40);
    let info = info(&set);
    let pages = info["panels"].as_array().unwrap().iter();
    let pages = Value::from_iter(pages.map(|it| json!([it["name"], it["width"], it["height"]])));
    assert_eq!(pages, json!([["Console", 800, 600], ["Jamb", 800, 600]]));
    let rects = json!([[100, 50, 300, 200], [10, 20, 80, 70], [300, 7, 30, 40]]);
    assert_eq!(listed(&info, 0, &RECT), rects);
    assert_eq!(report(&set, &["check"])["missing_pictures"], json!([]));
}

#[test]
fn long_names_give_the_same_page() {
    let long = "\
        DisplayPage PageID=2 Name=Jamb|ImageSet ImageSetID=2 InstallationPackageID=7 \
        ImageWidthPixels=90 ImageHeightPixels=60|\
        ImageSetElement ImageSetID=2 ImageIndexWithinSet=1 BitmapFilename=k.png|\
        ImageSetInstance ImageSetInstanceID=1 ImageSetID=2 DisplayPageID=2 ScreenLayerNumber=3 \
        LeftXPosPixels=4 TopYPosPixels=5|Switch SwitchID=1 Disp_ImageSetInstanceID=1 Clickable=Y|\
        TextInstance Text=Fluit AttachedToImageSetInstanceID=1 XPosPixels=9 YPosPixels=9 \
        PosRelativeToTopLeftOfImageSetInstance=Y";
    let fields = ["kind", "x", "y", "width", "height", "control", "text"];
    assert_eq!(listed(&info(&set(long)), 0, &fields), json!([["stop", 4, 5, 90, 60, 1, "Fluit"]]));
}

#[test]
fn every_picture_of_a_stop_works_it_and_one_that_works_nothing_is_reported() {
    let set = console(
        &[
            button(2, "|Wire a=1 b=2|Wire a=2 b=1"),
            button(3, "|Wire a=3 b=30|Switch a=30 g=N|Wire a=30 b=1"),
            button(4, "d=N|Wire a=4 b=1 f=3 g=7"),
            button(5, "b=Tuba~(Jamb)"),
            button(6, "b=Lamp i=N|Wire a=1 b=6"),
            button(7, "i=N"),
        ]
        .concat(),
    );
    let expected = json!([
        ["stop", 1, "Flute"],
        ["stop", 1, "Flute"],
        ["piston", 1, "Flute"],
        ["switch", null, "Tuba"],
        ["switch", null, "Lamp"],
        ["image", null, null]
    ]);
    assert_eq!(listed(&info(&set), 1, &["kind", "control", "text"]), expected);
    assert_eq!(
        findings(&set, "dead_element"),
        "on the panel \"Jamb\", 1 element works nothing: Tuba"
    );
}

#[test]
fn pistons_work_the_sets_combinations_or_else_the_setter() {
    let piston =
        |id, code| button(id, &format!("d=N|Switch a={code} c={code} d=N|Wire a={id} b={code}"));
    let set = console(&format!(
        "Combination a=9 b=Soft c=102|CombinationElement b=9 c=1 e=Y|Combination a=8 c=101|\
         Switch a=12|{}{}{}{}{}{}",
        piston(2, 102),
        piston(3, 101),
        piston(4, 100),
        piston(5, 301),
        button(6, "|Wire a=6 b=12|Wire a=12 b=6"),
        piston(7, 701),
    ));
    let setter = json!(["setter", null]);
    let expected = json!([["piston", 1], setter, setter, setter, setter, ["piston", null]]);
    assert_eq!(listed(&info(&set), 1, &["kind", "combination"]), expected);
    assert!(findings(&set, "dead_element").contains("1 element works nothing"));
}

#[test]
fn pedals_reach_their_box_or_fader_and_a_twin_for_output_is_dropped() {
    let set = console(&format!(
        "Enclosure a=1 b=Swell c=10|EnclosurePipe a=1 b=1|Slider a=10|Slider a=11 d=Y f=127|\
         Slider a=12 h=Y j=12|Slider a=13 j=13|Link a=11 b=10|Link a=12 b=11|Link a=11 b=13|\
         Slider a=14 b=Rear d=Y h=Y f=63 j=14|Slider a=15 b=Detune h=Y j=15|\
         {}StopRank a=1 d=2|ImageSet a=2 c=1 g=46 i=87|\
         ImageSetInstance a=12 c=2 e=2|ImageSetInstance a=13 c=2 e=2|\
         ImageSetInstance a=14 c=2 e=2 g=100|ImageSetInstance a=15 c=2 e=2 g=200",
        rank(2, "Rear", "", "d=Y s=14", 2)
    ));
    let expected = json!([["enclosure", 0, 1], ["enclosure", 100, 2], ["enclosure", 200, null]]);
    assert_eq!(listed(&info(&set), 1, &["kind", "x", "enclosure"]), expected);
    assert!(findings(&set, "dead_element").ends_with("1 element works nothing: Detune"));
}

#[test]
fn generated_keys_take_their_spacing_and_their_shapes() {
    // Each shape is as wide as its set's ID.
    let shapes: String = (11..22).map(|id| format!("ImageSet a={id} c=1 g={id} i=50|")).collect();
    let info = info(&console(&format!(
        "{shapes}KeyImageSet a=1 c=11 d=12 e=13 f=14 g=15 h=16 i=17 j=18 k=19 l=20 m=21 \
         q=12 r=8 s=10 t=9 u=4 v=2 w=3|\
         Keyboard a=8 e=N h=11 i=62 j=1 k=2 l=100 m=30|KeyAction a=8 c=1 b=Y|\
         Keyboard a=9 e=N h=11 i=62 j=1 k=2 l=100 m=30|KeyAction a=1 c=9 b=Y"
    )));
    #[rustfmt::skip]
    let expected = json!([
        [62, 100, 18], [64, 112, 13], [65, 124, 11], [67, 136, 14], [69, 148, 15], [71, 160, 13],
        [72, 172, 16], [63, 110, 17], [66, 132, 17], [68, 145, 17], [70, 158, 17]
    ]);
    assert_eq!(listed(&info, 1, &["note", "x", "width"]), expected);
    assert_eq!(listed(&info, 1, &["kind", "manual", "y"])[0], json!(["key", 1, 30]));
}

#[test]
fn switches_are_keys_too() {
    let keys = [button(2, "d=N|KeyboardKey a=1 b=2"), button(3, "d=N|Wire a=3 b=2")].concat();
    let found = listed(&info(&console(&keys)), 1, &["kind", "manual", "note"]);
    assert_eq!(found, json!([["key", 1, 60], ["key", 1, 60]]));
}

#[test]
fn text_goes_with_its_knob_or_stands_alone() {
    let info = info(&console(
        "TextStyle a=1|TextInstance c=1 d=FLUTE~8 e=5 f=5 g=5 h=70 i=60 k=1 l=Y|\
         TextInstance c=1 d=II f=3 g=80 k=1 l=Y|TextInstance c=1 d=GREAT e=5 f=200 g=9 h=50 i=12 k=1",
    ));
    let expected =
        json!([["stop", 10, 20, "FLUTE 8"], ["label", 13, 100, "II"], ["label", 200, 9, "GREAT"]]);
    assert_eq!(listed(&info, 0, &["kind", "x", "y", "text"]), expected);
}

#[test]
fn only_the_sets_own_pictures_are_missed_and_their_names_are_written_out() {
    let set = console(
        "ImageSet a=2 c=7|ImageSetElement a=2 d=back.png|ImageSetInstance a=2 c=2 e=5 f=1|\
         ImageSet a=3 c=7 g=120 i=90 j=mask.png|ImageSetElement a=3 d=flute.png|\
         ImageSetInstance a=1 c=3 e=5",
    );
    let fields = ["width", "height", "text"];
    assert_eq!(listed(&info(&set), 0, &fields), json!([[800, 600, null], [120, 90, "Flute"]]));
    let missing = ["back.png", "mask.png", "flute.png"].map(|name| format!("{PACKAGE}/{name}"));
    assert_eq!(report(&set, &["check"])["missing_pictures"], json!(missing));
    write_png(&set, "flute.png", 100, 50);
    assert_eq!(listed(&info(&set), 0, &fields)[1], json!([100, 50, null]));
}

#[test]
fn pages_change_nothing_of_the_organ_whatever_their_numbers() {
    let plain = set("").open(FILE).unwrap();
    for value in ["1e308", "-1e9", "99999", "-99999", "2147483647", "NaN", "0", "1", "Y"] {
        let all = |tags: &str| String::from_iter(tags.chars().map(|tag| format!(" {tag}={value}")));
        let set = console(&format!(
            "ImageSet a=2 c=1{}|ImageSetElement a=2{}|ImageSetInstance a=2 c=2 e=5{}|\
             ImageSetInstance a=3{}|Slider a=1 j=2 h=Y{}|ContinuousControlImageSetStage a=2{}|\
             TextStyle a=1{}|TextInstance c=1 e=5 k=2 l=Y{}|\
             KeyImageSet a=1 c=2 d=2 e=2 f=2 g=2 h=2 i=2{}|Keyboard a=8 e=N j=1 k=5{}",
            all("defghij"),
            all("bd"),
            all("dfghij"),
            all("ce"),
            all("fi"),
            all("bc"),
            all("cfghjklmn"),
            all("dfghi"),
            all("npqrstuvw"),
            all("lm"),
        ));
        let organ = set.open(FILE).unwrap();
        assert_eq!((&organ.definition, &organ.warnings), (&plain.definition, &plain.warnings));
        let controls = listed(&info(&set), 0, &["control"]);
        assert!(controls.as_array().unwrap().contains(&json!([1])), "{value}");
        assert!(findings(&set, "panel").contains("test.Organ_Hauptwerk_xml:"), "{value}");
    }
}
