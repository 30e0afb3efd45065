//! Organs from samples alone.

use std::f64::consts::TAU;

use plenum::dsp::energy;
use plenum::engine::Temperament;
use plenum::organ::{LoadOptions, Organ};
use plenum::sample::{Attack, Markers, Recording, Sustain};

use crate::organ::fixtures::demo;
use crate::organ::kit::{Player, RATE, Set, Wav, assert_warns, clean, odf, sound, strength};

pub fn period(note: f64) -> f64 {
    f64::from(RATE) / 440.0 / 2f64.powf((note - 69.0) / 12.0)
}

/// A second of a note and its decay, with no loop, cue or pitch in the file.
pub fn bare(note: f64) -> Wav {
    Wav::tone(period(note), RATE)
}

pub fn folder(files: &[(&str, Wav)]) -> Set {
    let set = Set::empty();
    for (name, wav) in files {
        set.write(&format!("Organ/{name}"), wav.bytes());
    }
    set
}

fn load(files: &[(&str, Wav)]) -> Organ {
    clean(folder(files).open("Organ").unwrap())
}

/// Checks the note that each key holds.
#[track_caller]
pub fn assert_plays(mut player: Player, notes: &[(u8, f64)]) {
    for &(key, note) in notes {
        let strength = strength(&player.sustain(key), period(note));
        assert!(strength > 0.48, "key {key} has {strength} of note {note}");
    }
}

#[test]
fn each_subfolder_is_a_stop_and_a_folder_of_samples_is_one() {
    let names =
        |organ: Organ| organ.definition.controls.map(|control| control.name.clone()).to_vec();
    let stops = [
        "Flute 4/60.wav",
        "Principal 8/A0/60.wav",
        "Swell/Oboe/60.wav",
        ".hidden/60.wav",
        "Flute 4/._61.wav",
    ];
    assert_eq!(
        names(load(&stops.map(|name| (name, Wav::pipe(100.0))))),
        ["Flute 4", "Principal 8", "Swell Oboe"]
    );
    assert_eq!(names(load(&[("60.wav", Wav::pipe(100.0))])), ["Organ"]);
}

#[test]
fn the_key_comes_from_the_name_then_the_stated_pitch_then_the_measured_one() {
    let organ = load(&[
        ("036-C.wav", Wav { note: 50.0, ..bare(57.0) }),
        ("C#3.wav", bare(58.0)),
        ("stated.wav", Wav { note: 64.0, ..bare(59.0) }),
        ("measured.wav", bare(81.2)),
    ]);
    assert_plays(Player::new(organ), &[(36, 57.0), (49, 58.0), (64, 59.0), (81, 81.2)]);
}

#[test]
fn a_four_foot_rank_stays_one_in_every_temperament_and_its_gaps_are_filled() {
    let files = [("048-C.wav", Wav { note: 60.2, ..bare(60.2) }), ("060-C.wav", bare(71.9))];
    assert_plays(
        Player::new(load(&files)),
        &[(48, 60.2), (50, 62.2), (58, 69.9), (36, 48.2), (72, 83.9)],
    );
    assert_plays(
        Player::tuned(load(&files), Temperament::Equal),
        &[(48, 60.0), (50, 62.0), (58, 70.0)],
    );
}

#[test]
fn a_footage_in_the_name_of_a_folder_places_the_files_that_name_no_key() {
    assert_plays(Player::new(load(&[("Octave 4'/pipe.wav", bare(72.0))])), &[(60, 72.0)]);
    assert_plays(Player::new(load(&[("Rank 4/pipe.wav", bare(72.0))])), &[(72, 72.0)]);
}

#[test]
fn a_pitch_that_every_file_states_alike_is_not_believed() {
    let files = [("low.wav", 50.0), ("high.wav", 70.0)]
        .map(|(name, note)| (name, Wav { note: 60.0, ..bare(note) }));
    assert_plays(Player::new(load(&files)), &[(50, 50.0), (70, 70.0)]);
}

#[test]
fn a_single_sample_is_a_rank() {
    let organ = clean(folder(&[("pipe.wav", bare(62.0))]).open("Organ/pipe.wav").unwrap());
    assert_eq!((organ.definition.name.as_str(), organ.sample_files), ("pipe", 1));
    assert_plays(Player::new(organ), &[(62, 62.0), (36, 36.0), (84, 84.0)]);
}

#[test]
fn release_folders_are_chosen_by_the_hold_in_their_name_or_else_by_length() {
    let holds = |folders: &[(&str, u32)]| {
        let names: Vec<_> =
            folders.iter().map(|(folder, _)| format!("{folder}/036-c.wav")).collect();
        let releases = names
            .iter()
            .zip(folders)
            .map(|(name, (_, extra))| (name.as_str(), Wav::tone(100.0, *extra)));
        let organ = load(&Vec::from_iter(releases.chain([("036-C.wav", Wav::pipe(100.0))])));
        assert_eq!(organ.definition.stops.len(), 1);
        Vec::from_iter(
            sound(&organ, 0)
                .releases()
                .iter()
                .map(|choice| (choice.max_hold_ms, choice.release.frames())),
        )
    };
    assert_eq!(holds(&[("rel", 1)]), [(None, 12_001)]);
    assert_eq!(holds(&[("rel00150", 1)]), [(None, 12_000), (Some(150), 12_001)]);
    assert_eq!(holds(&[("rel00150", 1), ("rel99999", 2)]), [(Some(150), 12_001), (None, 12_002)]);
    assert_eq!(
        holds(&[("R0", 900), ("R1", 1), ("R2", 500)]),
        [(None, 12_900), (Some(200), 12_001), (Some(400), 12_500)]
    );
}

#[test]
fn a_bad_file_is_a_gap_with_a_warning() {
    let set = folder(&[("60.wav", bare(60.0))]);
    set.write("Organ/61.wav", &bare(61.0).bytes()[..9000]);
    let organ = set.open("Organ").unwrap();
    assert_warns(&organ, &["61.wav is cut short"]);
    assert_plays(Player::new(organ), &[(61, 61.0)]);
}

#[test]
fn a_folder_with_a_definition_opens_it() {
    let set = Set::new();
    set.write("Set.ORGAN", odf(""));
    assert_eq!(set.open("").unwrap().definition.name, "Test");
}

#[test]
fn without_samples_a_folder_has_the_same_controls_and_reads_no_audio() {
    let set = folder(&[("Flute/60.wav", bare(60.0)), ("Oboe/any.wav", bare(60.0))]);
    let loaded = set.open("Organ").unwrap();
    set.write("Organ/Flute/60.wav", "no audio");
    let organ = clean(
        set.open_with("Organ", &LoadOptions { samples: false, ..LoadOptions::default() }).unwrap(),
    );
    assert_eq!((organ.definition.controls, organ.sample_files), (loaded.definition.controls, 2));
}

#[test]
fn the_release_point_is_found_and_a_sound_that_dies_away_gets_no_loop() {
    let bell =
        Wav::new(RATE, |frame| 0.5 * (-frame / 20_000.0).exp() * (TAU * frame / 100.0).sin());
    let organ = load(&[
        ("36.wav", bare(36.0)),
        ("37.wav", bare(90.0)),
        ("38.wav", bell),
        ("39.wav", Wav::new(RATE, |_| 0.0)),
    ]);
    for pipe in [0, 1] {
        assert!(sound(&organ, pipe).releases()[0].release.start.abs_diff(RATE) < RATE / 40);
    }
    assert!([2, 3].iter().all(|&pipe| sound(&organ, pipe).attacks()[0].attack.loops().is_empty()));
}

/// The energy of the difference between what a loop's crossfade blends, as a part of theirs.
fn seam_mismatch(attack: &Attack) -> f32 {
    let (round, frames) = (attack.loops()[0], attack.recording.rate as usize / 50);
    let before = |frame: u32| {
        attack
            .course(usize::MAX)
            .excerpt(&attack.recording.pcm, i64::from(frame) - frames as i64, frames)
            .concat()
    };
    let (start, end) = (before(round.start), before(round.end + 1));
    energy(&Vec::from_iter(start.iter().zip(&end).map(|(a, b)| a - b)))
        / (energy(&start) + energy(&end))
}

#[test]
fn real_pipes_stripped_of_their_markers_get_loops_and_cues_like_their_makers() {
    let organ = demo();
    let pipes = organ.distinct_sounds().filter(|(_, sound)| !sound.file.starts_with("Sounds"));
    let (mut cue_errors_ms, mut mismatches) = (Vec::new(), Vec::new());
    for (_, sound) in pipes {
        let made = &sound.attacks()[0].attack;
        let Recording { pcm, rate, markers, .. } = &*made.recording;
        let Sustain { round, cue } =
            Sustain::find(&Recording::new(pcm.clone(), *rate, Markers::default()));
        let (round, cue) = round.zip(cue).expect(&sound.file);
        assert!(round.end < cue && round.frames() > rate / 5, "{}", sound.file);
        cue_errors_ms.push(1000.0 * cue.abs_diff(markers.cue.unwrap()) as f32 / *rate as f32);
        mismatches.push(
            [&Attack::new(made.recording.clone(), 0, vec![round], 0), made].map(seam_mismatch),
        );
    }
    let rank = |mut values: Vec<f32>, part: usize| {
        values.sort_by(f32::total_cmp);
        values[values.len() * part / 10]
    };
    for (tenths, most_ms) in [(5, 25.0), (9, 80.0)] {
        let cue_ms = rank(cue_errors_ms.clone(), tenths);
        let seam_db = |side: usize| {
            10.0 * rank(mismatches.iter().map(|pair| pair[side]).collect(), tenths).log10()
        };
        let (found, made) = (seam_db(0), seam_db(1));
        println!("{tenths}0%: cue within {cue_ms:.0} ms, seam {found:.1} dB, makers' {made:.1} dB");
        assert!(cue_ms < most_ms && found < made + 2.0);
    }
}
