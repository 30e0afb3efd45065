//! The octaves and the languages that folders name their files in.

use plenum::organ::Organ;

use super::samples_alone::{assert_plays, bare, folder, period};
use crate::organ::kit::{Player, Wav, assert_warns, clean};

/// A short pipe that sounds a note and states it.
pub fn stated(note: u8) -> Wav {
    let tone = Wav::tone(period(note.into()), 12_000);
    Wav { note: note.into(), loops: vec![[4800, 9599]], cues: vec![12_000], ..tone }
}

fn open(files: &[(&str, u8)]) -> Organ {
    let files = files.iter().map(|&(name, note)| (name, stated(note)));
    folder(&Vec::from_iter(files)).open("Organ").unwrap()
}

/// The key on which each file plays as it was recorded.
fn keys(organ: &Organ, files: &[(&str, u8)]) -> Vec<i32> {
    let key = |&(name, _): &(&str, u8)| {
        let mut own = organ.definition.pipes.entries().filter(|(_, pipe)| pipe.tuning_cents == 0.0);
        let found = own.find(|&(id, _)| organ.sounds[id].as_ref().unwrap().file == name);
        found.expect(name).1.key
    };
    files.iter().map(key).collect()
}

#[track_caller]
fn assert_keys(files: &[(&str, u8)], expected: &[i32]) {
    assert_eq!(keys(&clean(open(files)), files), expected);
}

#[test]
fn a_rank_that_calls_middle_c_c3_or_c5_plays_at_pitch_and_the_guess_is_told() {
    for octave in [3, 5] {
        let names = ["C", "G"].map(|letter| format!("{letter}{octave}.wav"));
        let files = [(&names[0], 60.0), (&names[1], 67.0)]
            .map(|(name, note)| (name.as_str(), Wav { note, ..bare(note) }));
        let organ = folder(&files).open("Organ").unwrap();
        assert_warns(&organ, &[&format!("in Organ, middle C is taken to be C{octave}")]);
        assert_plays(Player::new(organ), &[(60, 60.0), (67, 67.0), (48, 48.0)]);
    }
}

#[test]
fn a_footage_tells_the_octave_of_the_names_from_that_of_the_rank() {
    for (rank, octave, above) in [
        ("Flute 8/", 3, 0),
        ("Flute 8'/", 5, 0),
        ("Flute 4/", 4, 12),
        ("Flute 4'/", 3, 12),
        ("Flute 2/", 4, 24),
        ("Flute4ft_", 4, 12),
        ("Flute 16/", 4, -12),
        ("Flute 16/", 3, -12),
        ("Subbass/", 4, -12),
        ("Octave/", 4, 12),
        ("Rank 2/", 4, 0),
        ("Quint/", 4, 19),
    ] {
        let [c, g] = ["C", "G"].map(|letter| format!("{rank}{letter}{octave}.wav"));
        assert_keys(&[(&c, (60 + above) as u8), (&g, (67 + above) as u8)], &[60, 67]);
    }
}

#[test]
fn ranks_without_a_footage_follow_the_others_or_their_compass() {
    assert_keys(&[("Gamba 8/C3.wav", 60), ("Flute/C3.wav", 72), ("Quint/C3.wav", 79)], &[60; 3]);
    assert_keys(&[("Gamba/C4.wav", 60), ("Flute/C4.wav", 72), ("Reed/C4.wav", 48)], &[60; 3]);
    assert_keys(&[("C2.wav", 48), ("G6.wav", 103)], &[36, 91]);
    assert_keys(&[("C1.wav", 36), ("G5.wav", 91)], &[36, 91]);
}

#[test]
fn a_stated_pitch_that_is_only_the_key_or_an_editors_default_moves_no_octave() {
    let files = [("Flute 4'/C4.wav", 60, 72), ("Flute 4'/G4.wav", 67, 79), ("Oboe/C3.wav", 60, 48)];
    let wavs =
        files.map(|(name, note, heard)| (name, Wav { note: note.into(), ..bare(heard.into()) }));
    let organ = clean(folder(&wavs).open("Organ").unwrap());
    assert_eq!(keys(&organ, &files.map(|(name, note, _)| (name, note))), [60, 67, 48]);
}

#[test]
fn releases_move_with_the_octave_of_their_rank() {
    let organ = clean(open(&[("Oboe 8/C3.wav", 60), ("Oboe 8/rel/C3_rel.wav", 60)]));
    assert_eq!(organ.sample_files, 2);
}

#[test]
fn german_dutch_scandinavian_and_english_names_are_read_without_listening() {
    for scale in [
        "C Cis D Es E F Fis G As A B H",
        "c des d dis e f ges g gis a b h",
        "C Cis D Ees E F Fis G Aes A Bes B",
        "C Ciss D Ess E F Fiss G Ass A B H",
        "C Dess D Diss E Eiss Gess G Giss A Aiss H",
        "C Cs D Ds E F Fs G Gs A As B",
        "C Db D Eb E F Gb G Ab A Bb B",
        "C C# D D# Fes F F# G G# A Hes H",
        "C Csharp D Eflat E F F♯ G A♭ A Asharp B",
    ] {
        let names = Vec::from_iter(scale.split(' ').map(|note| format!("Pipe_{note}4.wav")));
        // The pitch is the same in all, and tells nothing.
        let files = Vec::from_iter(names.iter().map(|name| (name.as_str(), 66)));
        assert_keys(&files, &Vec::from_iter(60..72));
    }
    assert_keys(&[("Ces4.wav", 59), ("His4.wav", 72), ("FluteD4.wav", 62)], &[59, 72, 62]);
}

#[test]
fn b_and_as_are_settled_by_pitch_or_by_the_other_ranks_or_else_with_a_warning() {
    assert_keys(&[("C4.wav", 60), ("B4.wav", 70), ("As4.wav", 68)], &[60, 70, 68]);
    assert_keys(&[("C4.wav", 59), ("B4.wav", 70), ("As4.wav", 69)], &[60, 71, 70]);
    assert_keys(&[("One/B4.wav", 70), ("Two/H4.wav", 71)], &[70, 71]);
    assert_keys(&[("One/B4.wav", 71), ("One/Bb4.wav", 70), ("Two/H4.wav", 71)], &[71, 70, 71]);
    let organ = open(&[("Cis4.wav", 66), ("B4.wav", 66)]);
    assert_warns(&organ, &["in Organ, B is taken for B natural"]);
}
