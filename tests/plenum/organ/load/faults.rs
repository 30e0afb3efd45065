//! A fault costs what it is in and no more, and the message says where and why.

use plenum::organ::{PipeId, StopId};

use crate::organ::kit::{ODF, Set, Wav, assert_warns, gzip, odf, sound, sounding};

#[test]
fn a_missing_file_silences_its_pipe_with_file_line_key_and_cause() {
    let organ = Set::new().load("Pipe002=Montre8\\036-C.wav");
    assert_eq!(sounding(&organ), [true, false, true]);
    assert_eq!(organ.warnings, ["test.organ:24: [Stop001] Pipe002: Montre8\\036-C.wav not found"]);
}

#[test]
fn lines_are_counted_alike_whatever_ends_them() {
    let set = Set::new();
    for end in ["\r\n", "\r"] {
        set.write("test.organ", odf("|Gain=loud").replace('\n', end));
        assert_warns(
            &set.open("test.organ").unwrap(),
            &["test.organ:25: [Stop001] Gain: loud is not a number"],
        );
    }
}

#[test]
fn like_warnings_are_grouped_and_unlike_ones_are_not() {
    let pipes: String = (4..=61).map(|pipe| format!("|Pipe{pipe:03}=gone{pipe}.wav")).collect();
    let set = Set::new();
    set.write("b.wav", "not audio");
    let organ = set.load(&format!("NumberOfLogicalPipes=61{pipes}"));
    assert_eq!(organ.warnings.len(), 2);
    assert_warns(&organ, &["Pipe004: gone4.wav not found", "and 55 more"]);
    assert_warns(&organ, &["Pipe002: b.wav is not WAV"]);
}

#[test]
fn a_pipe_plays_without_a_further_attack_or_release_that_is_lost() {
    let set = Set::new();
    set.write("once.wav", Wav::tone(100.0, 0).bytes());
    let organ = set.load("Pipe001AttackCount=2|Pipe001Attack001=x.wav|Pipe001Attack002=once.wav|Pipe001ReleaseCount=2|Pipe001Release001=y.wav");
    assert_eq!((sound(&organ, 0).attacks().len(), sound(&organ, 0).releases().len()), (1, 1));
    assert_warns(
        &organ,
        &["Pipe001Attack001: x.wav not found", "Pipe001Release001: y.wav not found"],
    );
    assert_warns(&organ, &["Pipe001Release002: missing"]);
    assert_warns(&organ, &["only some attacks of a.wav have loops"]);
}

#[test]
fn a_value_that_makes_no_sense_gets_its_default() {
    for (line, cause) in [
        ("Gain=400", "400 is not from -120 to 40"),
        ("Gain=NaN", "NaN is not a number"),
        ("AmplitudeLevel=100%", "100% is read as 100"),
        ("Percussive=perhaps", "neither Y nor N"),
        ("WindchestGroup=9", "9 is not from 1 to 1"),
        ("Function=Maybe", "is none of Input, And"),
        ("Function=And", "has no switch to follow"),
        ("Pipe001AttackCount=-1", "is not from 0 to"),
    ] {
        let organ = Set::new().load(line);
        assert_warns(&organ, &["test.organ:24: [Stop001]", line.split('=').next().unwrap(), cause]);
        assert_eq!(
            (sounding(&organ), organ.definition.pipes[PipeId(0)].gain),
            (vec![true; 3], 1.0)
        );
    }
}

#[test]
fn an_object_that_is_missing_or_wrongly_wired_costs_only_itself() {
    for (more, cause) in [
        ("[Manual001]|NumberOfStops=2|Stop002=7", "Stop002: there is no [Stop007]"),
        ("[Manual001]|NumberOfStops=2|Stop002=1", "Stop002: 1 is listed twice"),
        ("[Organ]|NumberOfManuals=2|HasPedals=Y", "there is no [Manual000]"),
        (
            "[Manual001]|NumberOfCouplers=1|Coupler001=1|[Coupler001]|DestinationManual=5",
            "not a manual",
        ),
        (
            "[Organ]|NumberOfSwitches=1|[Switch001]|Function=Not|Switch001=1",
            "[Switch001] Switch001: 1 is not",
        ),
        ("some words", "test.organ:24: \"some words\" is no key"),
    ] {
        let organ = Set::new().load(more);
        assert_warns(&organ, &[cause]);
        assert_eq!(organ.definition.stops[StopId(0)].pipes().count(), 3);
    }
}

#[test]
fn a_count_that_is_merely_claimed_costs_no_memory() {
    let huge = ["Ranks", "Switches", "Manuals", "Generals"]
        .map(|what| format!("|NumberOf{what}=4000000000"));
    let organ = Set::new().load(&format!(
        "NumberOfLogicalPipes=99999999999999999999|Pipe001LoopCount=2000000000|[Organ]{}",
        huge.concat()
    ));
    assert_eq!(sounding(&organ), [true; 3]);
    assert_warns(&organ, &["4000000000 is not from 0 to 999"]);
}

#[test]
fn a_set_beyond_the_limits_is_refused() {
    let set = Set::empty();
    let stop = |number| format!("[Stop{number}]\n");
    let manual = |manual: usize| {
        let list: String =
            (1..=999).map(|entry| format!("Stop{entry}={}\n", 1000 * manual + entry)).collect();
        format!("[Manual{manual}]\nNumberOfStops=999\n{list}")
    };
    let text: String = (1..=5).map(manual).chain((1000..6000).map(stop)).collect();
    assert!(
        set.refusal("many.organ", format!("{ODF}{text}[Organ]\nNumberOfManuals=5"))
            .contains("more than 4000 stops")
    );
    let bomb = gzip(&vec![b' '; 1_000_000]).repeat(129);
    assert!(set.refusal("bomb.organ", bomb).contains("more than 128000000 bytes"));
}

#[test]
fn a_file_that_is_no_set_is_named_for_what_it_is() {
    let set = Set::empty();
    for (name, contents, what) in [
        (
            "a.Organ_Hauptwerk_xml",
            "<?xml version=\"1.0\"?>\n<Hauptwerk FileFormat=\"Temperament\">",
            "a Hauptwerk file",
        ),
        ("renamed.organ", "<?xml version=\"1.0\"?><Hauptwerk>", "a Hauptwerk file"),
        ("a.sfz", "// pipes\n<group> lokey=36\n<region> sample=a.wav", "an SFZ instrument"),
        ("a.rar", "Rar!\x1A\x07", "a RAR archive"),
        ("a.mid", "MThd", "a MIDI file"),
        ("empty.organ", "", "empty"),
        ("letter.organ", "Dear organist,", "no [Organ] section"),
        ("bare.organ", "[Organ]\nChurchName=Bare", "no keyboard"),
        ("a.ogg", "OggS", "Ogg audio"),
    ] {
        let message = set.refusal(name, contents);
        assert!(message.contains(what), "{message}");
    }
    assert!(set.refusal("cut.organ", &gzip(ODF.as_bytes())[..40]).contains("cannot be read"));
}

#[test]
fn only_a_path_that_does_not_exist_counts_as_missing() {
    let set = Set::empty();
    let error = set.open("gone/set.organ").unwrap_err();
    assert!(error.is_missing() && !error.is_cancelled() && error.to_string().contains("set.organ"));
    let error = set.open("").unwrap_err();
    assert!(!error.is_missing() && error.to_string().contains("holds no organ definition"));
}

#[test]
fn a_folder_where_a_sample_should_be_is_not_read() {
    let set = Set::new();
    set.write("folder.wav/inside", "");
    assert_eq!(sounding(&set.load("Pipe001=folder.wav")), [false, true, true]);
}

#[test]
fn settings_and_sfz_files_are_refused_as_what_they_are() {
    let settings = "[Organ]\nChurchName=Test\nODFHash=0\n[Stop001]\nDefaultToEngaged=Y\n";
    for (name, bytes, what) in [
        ("test.cmb", crate::organ::kit::gzip(b"[Organ]\nChurchName=Test\n"), "settings"),
        ("renamed.organ", settings.into(), "settings"),
        ("all.sfz", "// Nothing yet\n".into(), "SFZ"),
        ("all.txt", "#include \"great.sfz\"\n".into(), "SFZ"),
    ] {
        let message = Set::empty().refusal(name, bytes);
        assert!(message.contains(what), "{message}");
    }
}
