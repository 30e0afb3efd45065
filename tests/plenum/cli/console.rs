//! Couplers, the crescendo, the microphones' mix and settings files on the command line.

use serde_json::json;

use super::room::{RENDER, desk, render};
use super::{assert_refused, plenum};
use crate::engine::player::peak;
use crate::hosts::chapel::{level, tones};
use crate::organ::fixtures::demo_path;
use crate::organ::kit::{Set, gzip};

fn held(desk: &Set, flags: &[&str]) -> Vec<f32> {
    render(&desk.path(""), flags)[0][4800..9600].to_vec()
}

pub fn append(desk: &Set, more: &str) {
    let text = std::fs::read_to_string(desk.path("chapel.organ")).unwrap();
    desk.write("chapel.organ", text + &more.replace('|', "\n"));
}

#[test]
fn any_manual_can_be_coupled_to_any_other_or_to_itself() {
    let desk = desk();
    for (couplers, expected) in [
        (&["Great:Swell"][..], &[400, 1200][..]),
        (&["1:pedal:1", "1:1:1"], &[300, 400, 500]),
        (&["1:2:melody", "Great:Great:off"], &[1200]),
        (&["1:3:bass"], &[200, 400]),
        (&["2:1"], &[400]),
    ] {
        let flags: Vec<_> = couplers.iter().flat_map(|&it| ["--couple", it]).collect();
        assert_eq!(tones(&held(&desk, &flags)), expected, "{couplers:?}");
    }
    for (coupler, word) in
        [("1:Echo", "no manual `Echo`"), ("1", "FROM:TO"), ("1:2:99", "-48 to 48")]
    {
        assert_refused(
            &desk.path(""),
            &[&RENDER[..], &["--couple", coupler]].concat(),
            &["--couple", word],
        );
    }
}

#[test]
fn the_crescendo_sounds_every_keyboard_from_its_first_step_and_never_gets_softer() {
    let (desk, demo) = (desk(), demo_path());
    // A note on each keyboard in turn, a second apart.
    let track: Vec<u8> =
        (0..3).flat_map(|it| [96, 0x90 + it, 55, 100, 96, 55, 0]).chain(*b"\0\xFF\x2F\0").collect();
    desk.write(
        "in.mid",
        [b"MThd\0\0\0\x06\0\0\0\x01\0\x60MTrk\0\0\0", &[track.len() as u8][..], &track].concat(),
    );
    let (mut first, mut before) = (None, [0.0; 3]);
    for percent in [1, 25, 50, 75, 100] {
        let flags =
            ["--stops", "none", "--set", "noises=off", "--set", &format!("crescendo={percent}")];
        let output = plenum(
            &desk.path(""),
            &[&["render", demo.to_str().unwrap()], &RENDER[2..], &flags].concat(),
        );
        assert!(!String::from_utf8_lossy(&output.stderr).contains("warning"), "{output:?}");
        let heard: Vec<f32> = hound::WavReader::open(desk.path("out.wav"))
            .unwrap()
            .samples()
            .map(Result::unwrap)
            .collect();
        let powers = [0, 1, 2].map(|it| {
            heard[96_000 * it + 67_200..][..28_000].iter().map(|it| it * it).sum::<f32>()
        });
        assert!(
            powers.iter().zip(before).all(|(&now, before)| now > 0.01 && now > 0.9 * before),
            "{powers:?}"
        );
        let first = *first.get_or_insert(powers);
        assert!(percent < 100 || powers.iter().zip(first).all(|(&now, first)| now > 30.0 * first));
        before = powers;
    }
}

#[test]
fn the_crescendo_adds_to_the_drawn_stops_and_leaves_out_a_celeste() {
    let desk = desk();
    let heard = |stops, percent| tones(&held(&desk, &["--stops", stops, "--set", percent]));
    assert_eq!(heard("Octave", "crescendo=0"), [800]);
    assert_eq!(heard("none", "crescendo=1"), [400]);
    assert_eq!(heard("Octave", "crescendo=1"), [400, 800]);
    assert_eq!(heard("none", "crescendo=100"), [400, 800]);
    append(&desk, "[Stop002]|Name=Voix céleste 8'|");
    assert_eq!(heard("none", "crescendo=100"), [400]);
}

#[test]
fn the_crescendo_brings_in_both_halves_of_a_divided_stop_together() {
    let desk = desk();
    // Taken singly, the softest bass is the first stop's and the softest treble the second's.
    let halves =
        [(0, 200, 30), (1, 300, 90), (0, 400, 70), (1, 500, 60), (0, 800, 200), (1, 900, 200)];
    let both_keys = b"MThd\0\0\0\x06\0\0\0\x01\0\x60MTrk\0\0\0\x11\0\x90\x3C\x64\0\x3D\x64\x60\x3C\0\0\x3D\0\0\xFF\x2F\0";
    desk.write("in.mid", both_keys);
    for names in [
        ["Gedakt 8' B", "Gedackt 8' D", "Viola 8'", "Viola 8'", "Basson 8'", "Hautbois 8'"],
        [
            "Bass Flute 8'",
            "Treble Flute 8'",
            "Regal 8' Bass",
            "Regal 8' Diskant",
            "Tuba 8' B",
            "Tuba 8' D",
        ],
    ] {
        let mut more = "[Manual001]|NumberOfStops=6|NumberOfLogicalKeys=4|\
            NumberOfAccessibleKeys=4|FirstAccessibleKeyMIDINoteNumber=59|"
            .to_owned();
        for (number, (name, (key, hertz, level))) in (1..).zip(names.iter().zip(halves)) {
            more += &format!(
                "[Manual001]|Stop00{number}=10{number}|[Stop10{number}]|Name={name}|WindchestGroup=1|\
                Displayed=Y|FirstAccessiblePipeLogicalKeyNumber={}|FirstAccessiblePipeLogicalPipeNumber=1|\
                NumberOfAccessiblePipes=2|NumberOfLogicalPipes=2|Percussive=N|AmplitudeLevel={level}|\
                Pipe001={hertz}.wav|Pipe001LoopCount=1|Pipe001Loop001Start=2400|Pipe001Loop001End=7199|\
                Pipe002={hertz}.wav|Pipe002LoopCount=1|Pipe002Loop001Start=2400|Pipe002Loop001End=7199|",
                2 * key + 1
            );
        }
        append(&desk, &more);
        let heard = |percent| tones(&held(&desk, &["--stops", "none", "--set", percent]));
        assert_eq!(heard("crescendo=1"), [200, 300], "{names:?}");
        assert_eq!(heard("crescendo=50"), [200, 300], "{names:?}");
        assert_eq!(heard("crescendo=55"), [200, 300, 400, 500], "{names:?}");
        assert_eq!(heard("crescendo=95"), [200, 300, 400, 500], "{names:?}");
        assert_eq!(heard("crescendo=100"), [200, 300, 400, 500, 800, 900], "{names:?}");
    }
}

#[test]
fn a_piston_in_the_score_is_pressed_on_the_memory_level_that_is_asked_for() {
    let desk = desk();
    let score = b"MThd\0\0\0\x06\0\0\0\x01\0\x60MTrk\0\0\0\x0E\0\xC0\x05\0\x90\x3C\x64\x60\x3C\0\0\xFF\x2F\0";
    desk.write("in.mid", score);
    let console = json!({
        "registration": {}, "swell": {}, "voicing": {}, "channels": {},
        "learned": {"combination 1": {"program": [0, 5]}},
        "combinations": {"1": ["Great/Octave"]},
        "levels": {"7": {"pistons": {"combination 1": ["Great/Octave", "Great/Principal"]}}},
    });
    desk.write(
        "my.json",
        json!({"plenum_settings": 1, "organ": "Chapel", "console": console}).to_string(),
    );
    assert_eq!(tones(&held(&desk, &["--settings", "my.json"])), [800]);
    assert_eq!(tones(&held(&desk, &["--settings", "my.json", "--level", "7"])), [400, 800]);
    assert_refused(
        &desk.path(""),
        &[&RENDER[..], &["--level", "101"]].concat(),
        &["--level", "100"],
    );
}

/// The Principal's pipes again, under another fader.
pub const TWO_PERSPECTIVES: &str = "[Organ]|NumberOfEnclosures=3|NumberOfWindchestGroups=3|NumberOfRanks=2|\
    [Enclosure002]|Name=Direct|AmpMinimumLevel=1|[Enclosure003]|Name=Rear|AmpMinimumLevel=1|\
    [WindchestGroup001]|NumberOfEnclosures=1|Enclosure001=2|[WindchestGroup003]|NumberOfEnclosures=1|Enclosure001=3|\
    [Rank001]|Name=P|FirstMidiNoteNumber=60|WindchestGroup=1|NumberOfLogicalPipes=2|Pipe001=400.wav|Pipe002=500.wav|\
    Pipe001LoopCount=1|Pipe001Loop001Start=2400|Pipe001Loop001End=7199|\
    [Rank002]|Name=P|FirstMidiNoteNumber=60|WindchestGroup=3|NumberOfLogicalPipes=2|Pipe001=400.wav|Pipe002=500.wav|\
    Pipe001LoopCount=1|Pipe001Loop001Start=2400|Pipe001Loop001End=7199|\
    [Stop001]|NumberOfRanks=2|Rank001=1|Rank002=2|";

#[test]
fn perspectives_are_mixed_share_their_detuning_and_take_no_voices_when_muted() {
    let desk = desk();
    append(&desk, TWO_PERSPECTIVES);
    let heard = |mix: &[&str]| held(&desk, &[&["--set", "detune=30"], mix].concat());
    let direct = heard(&["--mix", "rear=off"]);
    for (mix, factor) in
        [("Rear=0", 2.0), ("Rear=-6.0206", 1.5), ("Direct=6.0206dB", 3.0), ("Direct=off", 1.0)]
    {
        let errors: Vec<_> =
            heard(&["--mix", mix]).iter().zip(&direct).map(|(it, one)| it - factor * one).collect();
        assert!(peak(&errors) < 1e-4 * peak(&direct), "{mix}");
    }
    let said = plenum(&desk.path(""), &[&RENDER[..], &["--mix", "Rear=off"]].concat()).stderr;
    assert!(String::from_utf8_lossy(&said).contains("at most 1 voices"));
    assert_refused(
        &desk.path(""),
        &[&RENDER[..], &["--mix", "Side=0"]].concat(),
        &["Side", "Direct, Rear"],
    );
}

#[test]
fn a_settings_file_voices_ranks_and_pipes() {
    let desk = desk();
    let voiced = |whole: [f32; 5], pipe: [f32; 5]| {
        let ranks = json!({"Great/Principal": {"whole": whole, "pipes": {"60": pipe, "61": [-99, 0, 0, 0, 0]}}});
        let console = json!({"registration": {}, "swell": {}, "combinations": {}, "voicing": {}, "channels": {}, "learned": {}, "ranks": ranks});
        desk.write(
            "my.json",
            json!({"plenum_settings": 1, "organ": "Chapel", "console": console}).to_string(),
        );
        render(&desk.path(""), &["--settings", "my.json"])
    };
    let [plain, _] = render(&desk.path(""), &[]);
    let gain =
        |heard: &[f32], hertz| level(&heard[4800..9600], hertz) / level(&plain[4800..9600], 400);
    let [left, right] = voiced([-2.0, 600.0, 0.0, 20.0, 0.0], [-4.0206, 600.0, 0.0, 30.0, 0.0]);
    assert!((gain(&left, 800) - 0.25).abs() < 0.002 && (gain(&right, 800) - 0.5).abs() < 0.002);
    // A shelf at 2 kHz takes little of 400 Hz, and more of 1,600 Hz.
    let dulled = [0.0, 1200.0].map(|cents| voiced([0.0, 1.5 * cents, -12.0, 0.0, 0.0], [0.0; 5]));
    assert!(
        gain(&dulled[0][0], 400) > 0.95
            && gain(&dulled[1][0], 1131) < 0.9
            && gain(&dulled[1][0], 1131) > 0.7
    );
    let [short, _] = voiced([0.0; 5], [0.0, 0.0, 0.0, 0.0, -80.0]);
    assert!(short[..12_000] == plain[..12_000] && short.len() + 5000 < plain.len());
    desk.write("my.json", "{\"plenum_settings\": 1, \"organ\": 7}");
    assert_refused(
        &desk.path(""),
        &[&RENDER[..], &["--settings", "my.json"]].concat(),
        &["my.json", "damaged"],
    );
}

pub const CMB: &str = "[Organ]\nChurchName=Chapel\nTemperament=Bach (Lehman)\n\
    [Stop001]\nDefaultToEngaged=N\n[Stop002]\nDefaultToEngaged=Y\nAmplitude=50\nPipe001ManualTuning=-498.045\n\
    [FrameGeneral002]\nNumberOfStops=2\nStopManual001=1\nStopNumber001=1\nStopManual002=1\nStopNumber002=-2\n\
    NumberOfCouplers=1\nCouplerManual001=1\nCouplerNumber001=99\n\
    [SetterCrescendo1_001]\nNumberOfStops=1\nStopManual001=1\nStopNumber001=2\n";

#[test]
fn grandorgues_settings_are_taken_over_and_what_is_not_is_named() {
    let desk = desk();
    let plain = level(&held(&desk, &[]), 400);
    desk.write("my.cmb", gzip(CMB.as_bytes()));
    let with = |flags: &[&str]| held(&desk, &[&["--settings", "my.cmb"], flags].concat());
    assert_eq!(tones(&with(&[])), [600]);
    assert!((level(&with(&[]), 600) / plain - 0.5).abs() < 0.005);
    assert_eq!(tones(&with(&["--step", "2"])), [400]);
    assert_eq!(tones(&with(&["--stops", "none", "--set", "crescendo=2"])), [600]);
    let said = plenum(&desk.path(""), &[&RENDER[..], &["--settings", "my.cmb"]].concat()).stderr;
    let said = String::from_utf8_lossy(&said);
    assert!(
        ["not taken over", "Bach (Lehman)", "coupler 99 of manual 1"]
            .iter()
            .all(|it| said.contains(it)),
        "{said}"
    );
}
