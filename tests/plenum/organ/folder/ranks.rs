//! Several ranks in one folder.

use plenum::organ::{ControlId, LoadOptions, Organ};

use super::names::stated;
use super::samples_alone::{assert_plays, bare, folder};
use crate::organ::kit::{Player, Set, Wav, clean};

fn controls(organ: &Organ) -> Vec<(&str, bool)> {
    organ.definition.controls.iter().map(|control| (&*control.name, control.hidden)).collect()
}

/// The stops that are shown for files of these names.
fn stops(stems: &str) -> Vec<String> {
    let set = Set::empty();
    stems.split(',').for_each(|stem| drop(set.write(&format!("Organ/{stem}.wav"), "")));
    let options = LoadOptions { samples: false, ..LoadOptions::default() };
    let organ = clean(set.open_with("Organ", &options).unwrap());
    controls(&organ)
        .iter()
        .filter(|(_, hidden)| !hidden)
        .map(|(name, _)| name.to_string())
        .collect()
}

#[test]
fn a_prefix_or_a_suffix_makes_separate_stops() {
    for (stems, expected) in [
        ("Flute_C4,Flute_D4,Oboe_C4,Oboe_D4", ["Flute", "Oboe"]),
        ("FluteC4,OboeC4", ["Flute", "Oboe"]),
        ("036-C Flute,037-C# Flute,036-C Oboe,037-C# Oboe", ["Flute", "Oboe"]),
        ("Flute_C4_rr1,Flute_C4_rr2,Oboe_C4_rr1,Oboe_C4_rr2", ["Flute", "Oboe"]),
        ("Flute_C2,Flute_D2,Oboe_C5,Oboe_D5", ["Flute", "Oboe"]),
        ("Flute_01,Flute_02,Oboe_01,Oboe_02", ["Flute", "Oboe"]),
        ("Principal8-060,Principal4-060", ["Principal 4", "Principal 8"]),
        ("Flöte 1' C4,Flöte 2' C4", ["Flöte 1'", "Flöte 2'"]),
        ("P8_C4,P8_D4,F4_C4,F4_D4", ["F 4", "P 8"]),
        ("Rank1_C4,Rank2_C4", ["Rank 1", "Rank 2"]),
        ("8ft_C4,4ft_C4", ["Organ 4'", "Organ 8'"]),
        ("C4,Oboe_C4", ["Organ (2)", "Oboe"]),
        ("Swell/Flute_C4,Swell/Oboe_C4", ["Swell Flute", "Swell Oboe"]),
    ] {
        assert_eq!(stops(stems), expected, "{stems}");
    }
}

#[test]
fn takes_velocities_and_parts_of_a_compass_stay_one_stop() {
    for stems in [
        "Flute_C4_rr1,Flute_C4_rr2,Flute_D4_RR1,Flute_D4_RR4",
        "Flute_C4_1,Flute_C4_3,Flute_D4_1,Flute_D4_3",
        "take1_C4,take2_C4,take4_C4",
        "C4_1,C4_2,C4_3,C4_4,C4 (2),C4 - Copy",
        "Flute_C4_pp,Flute_C4_f,Flute_C4_mf,Flute_C4_v64,Flute_C4_soft",
        "060_a,060_b,062_a,062_b",
        "036-C,037-Cis,048-C,049-Cis,036-C_2",
        "036-C2,037-C#2,048-C3,049-C#3,036-C2 alt",
        "0007_C4,0008_C4,0012_D4,0013_D4",
        "Bass_C2,Bass_D2,Treble_C4,Treble_D4",
        "Flute_C4,flute_D4,FLUTE-C4,Fltue_E4",
    ] {
        assert_eq!(stops(stems), ["Organ"], "{stems}");
    }
}

fn mixed() -> Set {
    let pipe = |note| Wav { note, ..bare(note) };
    folder(&[
        ("Great/Flute_060.wav", pipe(60.0)),
        ("Great/Octave_060.wav", pipe(72.0)),
        ("Great/Octave_072.wav", pipe(84.0)),
        ("Great Flute/060.wav", pipe(48.0)),
    ])
}

#[test]
fn a_folder_of_several_ranks_keeps_its_number_and_name_and_its_ranks_come_after_all_folders() {
    let open = || clean(mixed().open("Organ").unwrap());
    assert_eq!(
        controls(&open()),
        [
            ("Great", true),
            ("Great Flute", false),
            ("Great Flute (2)", false),
            ("Great Octave", false)
        ]
    );
    for (name, notes) in [
        ("Great", &[(36, 36.0), (60, 60.0), (72, 84.0), (80, 92.0)][..]),
        ("2", &[(60, 48.0)]),
        ("3", &[(60, 60.0), (72, 72.0)]),
        ("Great Octave", &[(60, 72.0), (72, 84.0)]),
    ] {
        let mut player = Player::new(open());
        for number in ["1", "2", "3", "4"] {
            player.draw(number, false);
        }
        player.draw(name, true);
        assert_plays(player, notes);
    }
}

#[test]
fn unloading_a_folder_unloads_its_ranks_and_unloading_a_rank_only_that() {
    let set = mixed();
    for (control, files) in [(0, 1), (1, 3), (2, 3), (3, 2)] {
        let options = LoadOptions { unloaded: vec![ControlId(control)], ..LoadOptions::default() };
        let organ = clean(set.open_with("Organ", &options).unwrap());
        assert_eq!((organ.recordings().count(), organ.sample_files), (files, 4), "{control}");
        assert!(
            organ.distinct_sounds().all(|(_, sound)| !sound.attacks()[0].attack.loops().is_empty())
        );
    }
}

#[test]
fn releases_follow_their_rank() {
    let files =
        [("Flute_C4.wav", 60), ("Oboe_C4.wav", 60)].map(|(name, note)| (name, stated(note)));
    let releases = [("rel/Flute_C4.wav", 1), ("rel/oboe-060-rel.wav", 2)]
        .map(|(name, extra)| (name, Wav::tone(100.0, extra)));
    let organ = clean(folder(&[files, releases].concat()).open("Organ").unwrap());
    let lengths = organ.distinct_sounds().map(|(_, sound)| {
        let frames = sound.releases().iter().map(|choice| choice.release.frames());
        (sound.file.as_str(), Vec::from_iter(frames))
    });
    assert_eq!(
        Vec::from_iter(lengths),
        [("Flute_C4.wav", vec![12_001]), ("Oboe_C4.wav", vec![12_002])]
    );
}
