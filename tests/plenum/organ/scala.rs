//! Scala files as people and programs write them.

use plenum::organ::read_scala;

use super::kit::Set;

/// Equal temperament after `header`, with `fifth` for its seventh step.
fn scale(header: &str, fifth: &str) -> String {
    let steps =
        (1..=12).map(|step| if step == 7 { fifth.to_owned() } else { format!("{step}00.0") });
    format!("{header}\n{}\n", Vec::from_iter(steps).join("\n"))
}

fn read(scale: &str) -> Result<[f32; 12], String> {
    read_scala(&Set::empty().write("scale.scl", scale)).map_err(|error| error.to_string())
}

#[track_caller]
fn assert_fifth(scale: &str, cents: f32) {
    for (note, offset) in read(scale).expect(scale).into_iter().enumerate() {
        let expected = if note == 7 { cents - 700.0 } else { 0.0 };
        assert!((offset - expected).abs() < 1e-3, "{note} is {offset} in {scale}");
    }
}

#[test]
fn whatever_follows_a_pitch_is_ignored() {
    let pure = 1200.0 * 1.5f32.log2();
    for (lines, cents) in [
        (
            &["3/2G", "3/2,pure", "3/2;G", "3\t/\t2 G", "3/2!G", "3/2(702.0)", "3/2.", "\"3/2\";;"]
                [..],
            pure,
        ),
        (
            &["702.5c", "702.5cents", "702.5,G", "702,5 G", "+702.5", "7.025e2", "702.5 = 3/2"],
            702.5,
        ),
        (&["702.", "702 cents"], 702.0),
        (&["18\\31"], 1200.0 * 18.0 / 31.0),
        (&["-5.0", "−5.0"], -5.0),
    ] {
        lines.iter().for_each(|line| assert_fifth(&scale("Scale\n12", line), cents));
    }
    for line in ["-3/2", "-3/-2", "3/", "3/0", "0", "fifth", "NaN", "1e999"] {
        let refusal = read(&scale("Scale\n12", line)).unwrap_err();
        assert!(refusal.contains(&format!("scale.scl: line 9: {line} ")), "{refusal}");
    }
}

#[test]
fn the_count_is_found_whatever_the_description() {
    for header in [
        "! no description\n12",
        "\n\nAfter blank lines\n\n12",
        "Two lines\nof description\n 12 notes",
        "1722\n12",
        "12\n12",
        "\n! blank\n12notes",
        "12 tones\n12!count",
        "Title\n1/4-comma\n12",
    ] {
        assert_fifth(&scale(header, "702.0"), 702.0);
        assert_fifth(&(scale(header, "702.0") + "1300.0\nThe end\n\u{1a}"), 702.0);
    }
}

#[test]
fn a_scale_that_repeats_within_the_octave_fills_the_twelve_keys() {
    assert_eq!(read("Equal\n1\n100.0"), Ok([0.0; 12]));
    assert_eq!(read("Uneven\n2\n110.0\n200.0").unwrap()[..3], [-10.0, 0.0, -10.0]);
    let long = format!("12 and more\n19\n{}", "100.0\n".repeat(19));
    assert!(read(&long).unwrap_err().contains("19 notes, not 12"));
    assert!(read("Octaves\n1\n2/1").unwrap_err().contains("1 notes, not 12"));
}
