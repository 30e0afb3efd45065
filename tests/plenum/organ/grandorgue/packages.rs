//! `.orgue` packages.

use plenum::organ::LoadOptions;
use zip::CompressionMethod::{Deflated, Stored};
use zip::write::SimpleFileOptions;

use crate::organ::kit::{
    Player, Set, archive, assert_warns, clean, define, odf, pipes, sounding, strength,
};

const INDEX: &str =
    "[General]\nTitle=Main\nOrganCount=1\n[Organ001]\nFilename=test.organ\nChurchName=Test\n";
const NEEDS: &str =
    "[General]\nDependencyCount=1\n[Dependency001]\nPackageID=00AB12\nTitle=Samples\n";

fn stored() -> SimpleFileOptions {
    SimpleFileOptions::default().compression_method(Stored)
}

fn index(text: &str) -> (&'static str, Vec<u8>) {
    ("organindex.ini", text.into())
}

fn whole() -> Vec<(&'static str, Vec<u8>)> {
    [pipes(), vec![index(INDEX), ("test.organ", odf("").into())]].concat()
}

#[test]
fn a_package_plays_stored_deflated_or_as_zip64() {
    for options in [stored(), stored().compression_method(Deflated), stored().large_file(true)] {
        let set = Set::empty();
        set.write("test.orgue", archive(&whole(), options));
        let organ = clean(set.open("test.orgue").unwrap());
        assert_eq!(organ.definition, define(""));
        assert!(strength(&Player::new(organ).sustain(61), 80.0) > 0.49);
    }
}

#[test]
fn a_package_renamed_to_organ_still_opens_and_so_does_the_reverse() {
    let set = Set::empty();
    set.write("renamed.organ", archive(&whole(), stored()));
    assert_eq!(sounding(&clean(set.open("renamed.organ").unwrap())), [true; 3]);
    let set = Set::new();
    set.write("renamed.orgue", odf(""));
    assert_eq!(sounding(&clean(set.open("renamed.orgue").unwrap())), [true; 3]);
}

#[test]
fn one_of_several_organs_is_chosen_by_number_or_name() {
    let two = format!(
        "{INDEX}[General]\nOrganCount=2\n[Organ002]\nFilename=Wet\\B.organ\nChurchName=Wet"
    );
    let more = [
        index(&two),
        ("test.organ", odf("").into()),
        ("wet/b.organ", odf("Name=Oboe|Pipe001=..\\a.wav").into()),
    ];
    let set = Set::empty();
    set.write("two.orgue", archive(&[pipes(), more.to_vec()].concat(), stored()));
    let open = |member: Option<&str>| {
        set.open_with(
            "two.orgue",
            &LoadOptions { member: member.map(str::to_owned), ..LoadOptions::default() },
        )
    };
    for (member, stop) in [(None, "Flute"), (Some("2"), "Oboe"), (Some("WET"), "Oboe")] {
        let organ = clean(open(member).unwrap());
        assert_eq!(organ.definition.stops.first().unwrap().name, stop);
        assert_eq!(organ.members, ["Test", "Wet"]);
    }
    assert!(open(Some("3")).unwrap_err().to_string().contains("only Test (1), Wet (2)"));
}

#[test]
fn samples_come_from_a_package_beside_it_that_is_known_by_id_or_title() {
    for (name, title, known) in
        [("x-00ab12.orgue", "X", true), ("x.orgue", "Samples", true), ("x.orgue", "X", false)]
    {
        let set = Set::empty();
        set.write(
            "main.orgue",
            archive(&[index(&[INDEX, NEEDS].concat()), ("test.organ", odf("").into())], stored()),
        );
        let alone = set.open("main.orgue").unwrap();
        assert_warns(&alone, &["main.orgue", "needs the package \"Samples\" (00AB12)"]);
        set.write(
            name,
            archive(
                &[pipes(), vec![index(&format!("[General]\nTitle={title}\n{NEEDS}"))]].concat(),
                stored(),
            ),
        );
        let organ = set.open("main.orgue").unwrap();
        assert_eq!((sounding(&organ), organ.warnings.is_empty()), (vec![true; 3], known));
    }
}

#[test]
fn a_plain_archive_of_a_set_opens_without_an_index() {
    let files = [
        ("Set/test.organ", odf("Pipe002=DUMMY|Pipe003=DUMMY").into()),
        ("Set/A.wav", pipes().remove(0).1),
    ];
    let set = Set::empty();
    set.write("set.zip", archive(&files, stored()));
    assert_eq!(sounding(&clean(set.open("set.zip").unwrap())), [true]);
}

#[test]
fn a_damaged_entry_costs_only_its_pipe() {
    let mut bytes = archive(&whole(), stored());
    bytes[1000] ^= 0x55;
    let set = Set::empty();
    set.write("test.orgue", bytes);
    let organ = set.open("test.orgue").unwrap();
    assert_eq!(sounding(&organ), [false, true, true]);
    assert_warns(&organ, &["test.organ:21: [Stop001] Pipe001: a.wav", "checksum"]);
}

#[test]
fn a_package_that_is_cut_or_has_no_organ_says_so() {
    let (set, bytes) = (Set::empty(), archive(&whole(), stored()));
    assert!(set.refusal("cut.orgue", &bytes[..bytes.len() / 2]).contains("cut short"));
    assert!(
        set.refusal("samples.orgue", archive(&pipes(), stored())).contains("no organ definition")
    );
    assert!(
        set.refusal("index.orgue", archive(&[index(INDEX)], stored()))
            .contains("test.organ, which it lacks")
    );
}
