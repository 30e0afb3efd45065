//! Files as people really save them give the same organ as a clean file.

use plenum::organ::{Definition, read_scala};

use crate::organ::kit::{Set, Wav, clean, gzip, odf, sounding};

/// Accents, a character that Latin-1 lacks, a folder, a fraction, a flag and a negative number.
fn text() -> String {
    odf(
        "Name=Flûte d’amour|Pipe002=Flûte\\é.wav|Gain=-1.5|HarmonicNumber=8|PitchTuning=-3|AcceptsRetuning=Y",
    )
}

fn load(bytes: impl AsRef<[u8]>) -> Definition {
    let set = Set::new();
    set.write("Flûte/é.wav", Wav::pipe(80.0).bytes());
    set.write("test.organ", bytes);
    let organ = clean(set.open("test.organ").unwrap());
    assert_eq!(sounding(&organ), [true; 3]);
    organ.definition
}

#[track_caller]
fn assert_same(bytes: impl AsRef<[u8]>) {
    assert_ne!(bytes.as_ref(), text().as_bytes());
    assert_eq!(load(bytes), load(text()));
}

fn each_line(change: impl Fn(&str) -> String) -> String {
    text().lines().map(|line| change(line) + "\n").collect()
}

#[test]
fn every_usual_encoding_is_read_with_or_without_a_mark() {
    let marked = format!("\u{feff}{}", text());
    assert_same(&marked);
    assert_same(encoding_rs::WINDOWS_1252.encode(&text()).0);
    for text in [marked, text()] {
        assert_same(Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes)));
        assert_same(Vec::from_iter(text.encode_utf16().flat_map(u16::to_be_bytes)));
    }
}

#[test]
fn a_legacy_byte_in_utf8_spoils_no_other_accent() {
    assert_same([text().as_bytes(), b"; caf\xE9\n"].concat());
}

#[test]
fn values_may_be_quoted() {
    assert_same(each_line(|line| {
        line.replace('=', "=\"") + if line.contains('=') { "\"" } else { "" }
    }));
}

#[test]
fn a_gzipped_definition_is_inflated() {
    assert_same(gzip(text().as_bytes()));
}

#[test]
fn lines_may_end_in_any_way() {
    for end in ["\r\n", "\r", "\r\r\n", "\n\n", " ; a comment = [x]\n"] {
        assert_same(text().replace('\n', end));
    }
    assert_same(text().trim_end());
    assert_same(text() + "\x1A");
}

#[test]
fn keys_sections_and_file_names_may_be_in_another_case() {
    for change in [str::to_lowercase, str::to_uppercase] {
        assert_same(each_line(|line| match line.split_once('=') {
            Some((key, name)) if key.ends_with("Name") => format!("{}={name}", change(key)),
            _ => change(line),
        }));
    }
}

#[test]
fn spaces_may_stand_round_keys_values_and_sections() {
    assert_same(each_line(|line| {
        format!("\t {}\u{a0} ", line.replace('=', " = ").replace('[', "[ "))
    }));
}

#[test]
fn numbers_and_flags_may_be_written_in_any_usual_way() {
    for (clean, other) in [
        ("-1.5", "-1,5"),
        ("=8", "=008"),
        ("=8", "=+8.0"),
        ("=-3", "=-003"),
        ("=Y", "=y"),
        ("=Y", "=Yes"),
        ("001", "1"),
    ] {
        assert_same(text().replace(clean, other));
    }
}

#[test]
fn paths_may_have_either_slash_and_accents_composed_or_not() {
    for path in [
        "Flûte/é.wav",
        "Flu\u{302}te\\e\u{301}.wav",
        ".\\other\\..\\Flûte\\\\é.wav",
        "\"Flûte\\é.wav\"",
    ] {
        assert_same(text().replace("Flûte\\é.wav", path));
    }
    let set = Set::new();
    set.write("Flu\u{302}te/E\u{301}.WAV", Wav::pipe(80.0).bytes());
    set.write(
        "definitions/test.organ",
        odf(&format!(
            "Pipe001=..\\A.wav|Pipe002=../Flûte/é.wav|Pipe003={}",
            set.path("c.wav").display()
        )),
    );
    assert_eq!(sounding(&clean(set.open("definitions/test.organ").unwrap())), [true; 3]);
}

#[test]
fn the_last_of_repeated_keys_wins_and_the_exact_spelling_before_others() {
    assert_same(text().replace("Gain=-1.5", "Gain=6\n[Organ]\n[Stop001]\nGain=-1.5\nGAIN=12"));
}

#[test]
fn a_scala_file_gives_cents_from_equal_temperament_with_a_at_zero() {
    let scale = "! just.scl\r\n!\r\n\r\n 12\r\n16/15\r\n9/8 a whole tone\r\n6/5\r\n5/4\r\n4/3\r\n600.\r\n\
        3 / 2\r\n800,0\r\n5/3\r\n! a comment\r\n9/5\r\n15/8\r\n2\r\n";
    let offsets = read_scala(&Set::empty().write("just.scl", scale)).unwrap();
    let cents = |ratio: f32| 1200.0 * ratio.log2();
    for (note, above_c) in
        [(0, 0.0), (4, cents(1.25)), (6, 600.0), (7, cents(1.5)), (8, 800.0), (9, cents(5.0 / 3.0))]
    {
        let expected = above_c - 100.0 * note as f32 - (cents(5.0 / 3.0) - 900.0);
        assert!((offsets[note] - expected).abs() < 1e-3, "{note}");
    }
}

#[test]
fn a_scala_file_that_is_no_scale_of_twelve_notes_is_refused_with_the_cause() {
    let eleven = "100.0\n".repeat(11);
    for (scale, cause) in [
        ("Slendro\n5\n".to_owned(), "5 notes"),
        (format!("Short\n12\n{eleven}"), "after 11 of 12"),
        (format!("Bad\n12\n{eleven}1/0"), "line 14: 1/0"),
        (format!("Stretched\n12\n{eleven}3/1"), "1902.0 cents"),
        (String::new(), "not a Scala scale"),
    ] {
        let message = read_scala(&Set::empty().write("odd.scl", scale)).unwrap_err().to_string();
        assert!(message.contains("odd.scl") && message.contains(cause), "{message}");
    }
}
