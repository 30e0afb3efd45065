//! What `plenum render` says when notes are lost, and the files that it will not overwrite.

use super::{assert_refused, plenum, printed};
use crate::organ::kit::{Set, Wav, odf};

/// A set with `in.mid`, which sends these messages and then plays a note for a quarter of a second.
fn set(more: &str, before: &[u8], note: u8) -> Set {
    let set = Set::new();
    set.write("test.organ", odf(more));
    let track = [before, &[0, 0x90, note, 100, 48, 0x80, note, 0, 0, 0xFF, 0x2F, 0]].concat();
    set.write(
        "in.mid",
        [b"MThd\0\0\0\x06\0\0\0\x01\0\x60MTrk\0\0\0", &[track.len() as u8][..], &track].concat(),
    );
    set
}

const RENDER: [&str; 6] = ["render", "test.organ", "--midi", "in.mid", "--out", "out.wav"];

fn said(set: &Set, flags: &[&str]) -> String {
    let output = plenum(&set.path(""), &[&RENDER, flags].concat());
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn a_silent_render_names_its_likely_cause() {
    let ventil = "Function=And|SwitchCount=2|Switch001=1|Switch002=3|[Organ]|NumberOfSwitches=3|\
        [Switch001]|Name=Flute|[Switch002]|Name=Ventil|DefaultToEngaged=Y|[Switch003]|Function=Not|Switch001=2";
    let blower = ventil.replace("Switch002=3", "Switch002=2").replace("Ventil", "Calcant");
    let boxed = "[Organ]|NumberOfEnclosures=1|[Enclosure001]|Name=Swell|AmpMinimumLevel=0|\
        [WindchestGroup001]|NumberOfEnclosures=1|Enclosure001=1";
    for (set, flags, cause) in [
        (set("", &[], 60), &["--stops", "none"][..], "none of its stops is drawn"),
        (set("", &[], 70), &[], "its keys are notes 60-62"),
        (set("", &[], 60), &["--set", "transpose=12"], "its keys are notes 60-62"),
        (set("Pipe001=gone.wav", &[], 60), &[], "samples of the drawn stops are missing"),
        (set("Pipe001=DUMMY", &[], 60), &[], "no drawn stop has pipes there"),
        (
            set(ventil, &[], 60),
            &["--stops", "Flute,Ventil"],
            "Ventil (2) is engaged; retire it with -2",
        ),
        (set(&blower, &[], 60), &["--stops", "-Calcant,Flute"], "Calcant (2) is not engaged"),
        (set(boxed, &[0, 0xB0, 11, 0], 60), &[], "Swell did not sound: it stood shut"),
        (set("AmplitudeLevel=0", &[], 60), &[], "nothing sounded"),
    ] {
        let said = said(&set, flags);
        assert!(said.contains("warning: ") && said.contains(cause), "{cause}: {said}");
    }
    assert!(!said(&set(ventil, &[], 60), &[]).contains("warning"));
}

#[test]
fn no_file_that_a_run_reads_is_overwritten() {
    let set = set("", &[], 60);
    let scale: String = (1..=12).map(|step| format!("{step}00.0\n")).collect();
    set.write("equal.scl", format!("Equal\n12\n{scale}"));
    set.write("Rank/060.wav", Wav::pipe(100.0).bytes());
    let refuses = |arguments: &[&str], file: &str| {
        let before = std::fs::read(set.path(file)).unwrap();
        assert_refused(&set.path(""), &[arguments, &[file]].concat(), &[file, "also an input"]);
        assert!(std::fs::read(set.path(file)).unwrap() == before);
    };
    let render =
        ["render", "test.organ", "--midi", "in.mid", "--set", "temperament=equal.scl", "--out"];
    ["b.wav", "Rank/../c.wav", "equal.scl", "test.organ", "in.mid"]
        .iter()
        .for_each(|it| refuses(&render, it));
    refuses(&["render", ".", "--out"], "test.organ");
    refuses(&["render", "Rank", "--out"], "Rank/060.wav");
    refuses(&["align", "test.organ", "--plot"], "a.wav");
    refuses(&["align", "Rank", "--plot"], "Rank/060.wav");
    (0..2).for_each(|_| _ = printed(&set.path(""), &RENDER));
}

#[test]
fn true_pitch_gives_the_hertz_asked_for_and_plain_pitch_stays_a_ratio() {
    // The key of a′ has a period of 120 frames: 400 Hz.
    let set = set("[Manual001]|FirstAccessibleKeyMIDINoteNumber=69", &[], 69);
    set.write("a.wav", Wav::pipe(120.0).bytes());
    assert_eq!(super::json(&set.path(""), &["info", "test.organ"])["pitch_hz"], 400.0);
    let heard = |flags: &[&str]| {
        let said = said(&set, &[&["--set", "detune=0", "--set", "pitch=415"], flags].concat());
        let mut reader = hound::WavReader::open(set.path("out.wav")).unwrap();
        let left: Vec<f32> = reader.samples().step_by(2).take(11_000).map(Result::unwrap).collect();
        let rises = (100..left.len())
            .filter(|&at| left[at - 1] < 0.0 && left[at] >= 0.0)
            .collect::<Vec<_>>();
        (48_000.0 * (rises.len() - 1) as f64 / (rises[rises.len() - 1] - rises[0]) as f64, said)
    };
    let (hertz, said) = heard(&[]);
    assert!(
        (hertz - 400.0 * 415.0 / 440.0).abs() < 0.1 && said.contains("true_pitch=on"),
        "{hertz} {said}"
    );
    let (hertz, said) = heard(&["--set", "true_pitch=on"]);
    assert!((hertz - 415.0).abs() < 0.1 && !said.contains("warning"), "{hertz} {said}");
}
