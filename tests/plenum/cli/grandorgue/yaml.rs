//! GrandOrgue's exports of combinations and of MIDI settings.

use super::super::assert_refused;
use super::{Scene, assert_says};

const INFO: &str = "\u{feff}info:|  content-type: GrandOrgue Combinations|  organ-name: Chapel|";

pub const COMBINATIONS: &str =
    "\u{feff}info: {content-type: GrandOrgue Combinations, organ-name: Chapel}
sequencer:
  000: &octave
    manuals:
      001:
        name: Great
        stops:
          002: Octave
  001:
    manuals: {001: {stops: {002: Octave}}}
    scope: {manuals: {001: {stops: {002: Octave}}}}
  002:
    manuals: {001: {stops: {001: Octave, 007: Tuba}}}
  003:
    manuals: {001: {stops: {002: Flute}}}
  004:
    scope: {manuals: {001: {stops: {001: Principal}}}}
  010: *octave
crescendos:
  A:
    override-mode: false
    steps: {2: *octave}
banked-generals:
  B01: *octave
banked-divisionals:
  Manual001:
    name: Great
    combinations:
      B02: {stops: {001: Principal}, couplers: {002: '8'}}
";

#[test]
fn exported_steps_retire_what_they_do_not_list_unless_they_have_a_scope() {
    let scene = Scene::new("");
    scene.settings("my.yaml", COMBINATIONS);
    // By number and name, with a scope, by name alone, by number alone, and 010 is ten.
    let steps = [
        (1, &[800][..]),
        (2, &[400, 800]),
        (3, &[800]),
        (4, &[800]),
        (5, &[]),
        (9, &[400]),
        (11, &[800]),
    ];
    for (step, expected) in steps {
        let (tones, heard) = scene.moves("my.yaml", &[""], &["--step", &step.to_string()]);
        assert_eq!(tones, [expected], "step {step}");
        assert_says(
            &heard.printed,
            &["not taken over: stored controls that this organ lacks (Tuba)\n"],
        );
    }
    assert_eq!(scene.moves("my.yaml", &[""], &["--set", "crescendo=100"]).0, [[400, 800]]);
}

#[test]
fn exported_midi_settings_are_obeyed() {
    let scene = Scene::new(
        "[Organ]|NumberOfSwitches=1|[Switch001]|Name=Knob|[Stop002]|Function=And|SwitchCount=1|Switch001=1|\
        [Manual001]|NumberOfCouplers=1|Coupler001=1|[Coupler001]|Name=II/I|DestinationManual=2|",
    );
    let paths = [
        "manuals/001/stops/001",
        "001",
        "manuals/001/couplers/II/I",
        "Setter/Set",
        "banked-generals/General01",
        "metronome/ON",
    ];
    let object = |(path, key)| {
        format!(
            "  - path: {path}|    receive:|      - {{event_type: ProgramChange, channel: 16, key: 0{key}}}|"
        )
    };
    let objects: String = paths.into_iter().zip(10..).map(object).collect();
    let pedal = "  - {path: manuals/000, receive: [{event_type: Note, channel: 9, low_key: 36, transpose: 24}]}";
    scene.settings(
        "my.yml",
        &format!("info: {{content-type: GrandOrgue MIDI Settings}}|objects:|{objects}{pedal}"),
    );
    let printed = scene.assert_moves(
        "my.yml",
        &[
            ("CF 09", &[]),
            ("CF 0A", &[800]),
            ("CF 0C,CF 0D,CF 0C,CF 0B", &[800, 1200]),
            ("CF 0D", &[800]),
            ("98 25 40", &[300, 800]),
        ],
    );
    assert_says(&printed, &["lacks (metronome/ON)\n"]);
}

#[test]
fn yaml_that_is_damaged_foreign_or_beyond_the_limits_is_refused() {
    let scene = Scene::new("");
    let doubling = |it: usize| format!("a{}: &a{0} [*a{it}, *a{it}, *a{it}, *a{it}]|", it + 1);
    let aliases = format!("{INFO}a0: &a0 x|{}", String::from_iter((0..20).map(doubling)));
    for (text, word) in [
        (format!("{INFO}sequencer: {{000: [}}"), "line 4"),
        (format!("{INFO}a: {}{}", "[".repeat(40), "]".repeat(40)), "nesting"),
        (format!("{INFO}a:|{}", "- ".repeat(100_000)), "nesting"),
        (aliases, "aliases"),
        (format!("{INFO}a: &a [*a]"), "alias"),
        (format!("{INFO}#{}", "x".repeat(32_000_000)), "bytes of YAML"),
        ("services: {}".to_owned(), "content-type"),
    ] {
        scene.settings("my.yaml", &text);
        let render = ["render", "chapel.organ", "--out", "out.wav", "--settings", "my.yaml"];
        assert_refused(scene.0.path(), &render, &["my.yaml", word]);
    }
}
