//! Finding a set and its packages, and refusing what is damaged or protected.

use super::kit::{Set, assert_warns, gzip, pipes, sounding};
use super::{FILE, FLUTE, PACKAGE, load, set, xml};

#[test]
fn a_set_opens_by_its_file_or_either_folder_in_any_letter_case() {
    let set = Set::empty();
    set.write("organinstallationPACKAGES/000007/Flute/A.WAV", &pipes()[0].1);
    let name = "ORGANDEFINITIONS/x.organ_hauptwerk_XML";
    set.write(name, xml(&format!("{FLUTE}Sample a=1 b=7 c=flute\\a.wav")));
    for path in [name, "ORGANDEFINITIONS", ""] {
        let organ = set.open(path).unwrap();
        assert_eq!((sounding(&organ), organ.warnings.len()), (vec![true], 1), "{path}");
    }
}

#[test]
fn long_names_and_other_encodings_mean_the_same() {
    let long = xml(
        "Sample SampleID=1 InstallationPackageID=7 SampleFilename=a.wav Unknown=1|\
         Keyboard KeyboardID=1 DefaultInputOutputKeyboardAsgnCode=2 KeyGen_NumberOfKeys=1.3e+1 \
         KeyGen_MIDINoteNumberOfFirstKey=60|Division DivisionID=1 Name=Gr&#101;at|\
         KeyAction SourceKeyboardID=1 DestDivisionID=1 ConditionSwitchID=0 NumberOfKeys=|\
         Switch SwitchID=1 Disp_ImageSetInstanceID=1|StopRank StopID=1 RankID=1|\
         Stop StopID=1 Name=<![CDATA[Flute]]> DivisionID=1 ControllingSwitchID=1|\
         Rank RankID=1 Name=Flute|Pipe PipeID=1 RankID=1|Layer LayerID=1 PipeID=1 Main_Sustaining=Y|\
         Attack LayerID=1 SampleID=1",
    )
    .replace("o>", "Row>");
    let (set, expected) = (set(""), load("").definition);
    let wide = "\u{feff}".encode_utf16().chain(long.encode_utf16()).flat_map(u16::to_le_bytes);
    for bytes in [wide.collect(), gzip(long.as_bytes()), long.into_bytes()] {
        set.write(FILE, bytes);
        assert_eq!(set.open(FILE).unwrap().definition, expected);
    }
}

#[test]
fn a_missing_package_is_named_only_if_a_pipe_needs_it() {
    load("RequiredInstallationPackage a=1 b=Pictures");
    let set = set("RequiredInstallationPackage a=812 b=Reeds~&amp;~more|Sample a=1 b=812 c=a.wav");
    assert_warns(&set.open(FILE).unwrap(), &["package 000812 \"Reeds & more\" is missing"]);
}

#[test]
fn what_is_left_out_is_one_warning_and_a_licence_another() {
    let organ = load("DisplayPage a=1|WindCompartment a=1|WindCompartment a=2");
    assert_warns(&organ, &["its bellows and wind trunks"]);
    assert!(!organ.warnings[0].contains("panels"));
    let organ = set("Sample a=1 b=7 c=a.wav h=1").open(FILE).unwrap();
    assert_warns(&organ, &["Its own licence governs its use"]);
    assert_eq!(sounding(&organ), [true]);
}

#[test]
fn a_bad_value_or_reference_is_cited_by_its_line() {
    let organ = set("Pipe a=1 b=1 f=eight|Attack b=1 c=99").open(FILE).unwrap();
    assert_warns(&organ, &["xml:17: [Pipe_SoundEngine01]", "eight is not a number"]);
    assert_warns(&organ, &["xml:18: ", "SampleID: 99 is not defined"]);
}

#[test]
fn what_is_encrypted_is_refused_as_such() {
    let secret = [0x9C, 0x01, 0xF3, 0x77].repeat(50);
    for name in ["a.Organ_Hauptwerk_hbx", "a.hbw", "a.Organ_Hauptwerk_xml"] {
        let message = Set::empty().refusal(name, &secret);
        assert!(message.contains("encrypted, ") && message.contains("only Hauptwerk can play"));
    }
    for named in ["x.hbw", "x.wav"] {
        let all = set(&format!("Sample a=1 b=7 c={named}"));
        let some = set(&format!("Sample a=2 b=7 c={named}|Attack b=1 c=2"));
        for set in [&all, &some] {
            set.write(&format!("{PACKAGE}/x.hbw"), &secret);
        }
        assert!(all.open(FILE).unwrap_err().to_string().contains("x.hbw is encrypted, and only"));
        assert_warns(&some.open(FILE).unwrap(), &["x.hbw is encrypted, and only Hauptwerk"]);
    }
}

#[test]
fn damaged_or_excessive_xml_is_refused_with_its_cause() {
    let whole = xml(FLUTE);
    for (text, cause) in [
        (whole.replacen("</b>", "</c>", 1), "line 3: the XML is damaged"),
        (whole.replacen("a.wav", "&a;", 1), "line 4: the XML is damaged: &a; is unknown"),
        (whole.replace("</Hauptwerk>\n", ""), "line 17: the XML is damaged: it ends before"),
        (whole.replacen('\n', "<!DOCTYPE x [<!ENTITY a \"b\">]>", 1), "declares XML entities"),
        (whole.replacen("<o>", &"<o>".repeat(100_000), 1), "more than 32 levels"),
        (whole.replace("\"Organ\"", "\"CustomOrgan\""), "custom organ"),
        (xml(""), "no keyboard"),
    ] {
        let message = Set::empty().refusal("a.Organ_Hauptwerk_xml", text);
        assert!(message.contains(cause), "{message}");
    }
}
