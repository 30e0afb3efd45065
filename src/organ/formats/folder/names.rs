//! What the names of files and folders say: keys, and which folders hold releases.

use std::collections::HashSet;
use std::ops::Range;

use super::notes::{self, Naming, NoteName};
use super::words::{self, Word};

/// A bare number below this, the lowest key of a piano, is a count or a footage.
const LOWEST_BARE_KEY: u8 = 21;
/// `rel99999` is how sets write "any hold".
const UNLIMITED_HOLD_MS: u32 = 99_999;
/// `rel2` is the second set of releases, and not those for notes of 2 ms.
const SHORTEST_HOLD_MS: u32 = 10;

/// A key as a name gives it.
#[derive(Debug, Clone, Copy)]
pub(super) enum Mark {
    Number(u8),
    Note(NoteName),
}

impl Mark {
    fn key(self, naming: Naming) -> Option<u8> {
        match self {
            Self::Number(key) => Some(key),
            Self::Note(note) => u8::try_from(naming.key(note)).ok().filter(|&key| key < 128),
        }
    }
}

/// A key, and its place in the name.
type Found = Option<(Mark, Range<usize>)>;
/// One way to find it.
type NameParser = fn(&str) -> Found;

/// What a folder inside a rank's folder is for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum SubfolderRole {
    Attacks,
    Releases { max_hold_ms: Option<u32> },
}

pub(super) fn part(folder: &str) -> Option<SubfolderRole> {
    let name: String = folder.to_lowercase().chars().filter(|c| c.is_alphanumeric()).collect();
    let (word, number) =
        name.split_at(name.find(|c: char| c.is_ascii_digit()).unwrap_or(name.len()));
    let number = number.trim_end_matches("ms").parse::<u32>().ok();
    let bare = ["short", "medium", "long"]
        .iter()
        .fold(word, |word, length| word.trim_start_matches(length).trim_end_matches(length));
    let max_hold_ms = number.filter(|ms| (SHORTEST_HOLD_MS..UNLIMITED_HOLD_MS).contains(ms));
    match (bare, number) {
        ("rel" | "release" | "releases", _) | ("r", Some(_)) => {
            Some(SubfolderRole::Releases { max_hold_ms })
        }
        ("att" | "atk" | "attack" | "attacks", _) | ("a", Some(_)) => Some(SubfolderRole::Attacks),
        _ => None,
    }
}

/// A file's name without its folders and extension.
pub(super) fn stem(file: &str) -> &str {
    let name = file.rsplit('/').next().unwrap_or(file);
    name.rsplit_once('.').map_or(name, |(stem, _)| stem)
}

fn bare_key(digits: &str) -> Option<u8> {
    digits.parse().ok().filter(|&key| key < 128 && (key >= LOWEST_BARE_KEY || digits.len() == 3))
}

/// The places of the runs of digits, from the last to the first.
fn numbers(stem: &str) -> impl Iterator<Item = Range<usize>> {
    let before = |end: usize| {
        let end = stem[..end].rfind(|c: char| c.is_ascii_digit())? + 1;
        Some(stem[..end].trim_end_matches(|c: char| c.is_ascii_digit()).len()..end)
    };
    std::iter::successors(before(stem.len()), move |place| before(place.start))
}

fn number_at(stem: &str, place: Range<usize>) -> Found {
    Some((Mark::Number(bare_key(&stem[place.clone()])?), place))
}

/// `036-C`, `36`, `36c`, but not `24bit`.
fn leading_number(stem: &str) -> Found {
    let rest = stem.trim_start_matches(|c: char| c.is_ascii_digit());
    let digits = stem.len() - rest.len();
    let letters = rest.chars().take_while(|c| c.is_alphabetic()).count();
    number_at(stem, 0..digits).filter(|_| letters < 2 || digits == 3)
}

/// `Trompete-036`.
fn padded_number(stem: &str) -> Found {
    numbers(stem).filter(|place| place.len() == 3).find_map(|place| number_at(stem, place))
}

/// `Trompete36`.
fn last_number(stem: &str) -> Found {
    numbers(stem).find_map(|place| number_at(stem, place))
}

fn note_name(stem: &str) -> Found {
    notes::find(stem).map(|(note, place)| (Mark::Note(note), place))
}

/// The key of each file of one rank.
pub(super) fn keys(files: &[impl AsRef<str>], naming: Naming) -> Vec<Option<u8>> {
    marks(files).into_iter().map(|found| found?.0.key(naming)).collect()
}

/// What a file's name says besides its key and its take.
pub(super) struct Label {
    pub words: Vec<Word>,
    /// Its key, or its number in a folder whose files are only counted.
    pub key: Option<i64>,
}

pub(super) fn labels(files: &[String]) -> Vec<Label> {
    let marks = marks(files);
    let are_counted = marks.iter().all(Option::is_none);
    let label = |(file, found): (&String, Found)| {
        let mut rest = stem(file).to_owned();
        let is_numbered = matches!(found, Some((Mark::Number(_), _)));
        let (key, place) = match found {
            Some((mark, place)) => (mark.key(Naming::default()).map(i64::from), place),
            None => {
                let place = numbers(&rest).next().filter(|_| are_counted).unwrap_or(0..0);
                (rest[place.clone()].parse().ok(), place)
            }
        };
        rest.replace_range(place, " ");
        // `036-C2` gives its key twice, while in `F8_C2` the first is a stop.
        let is_key = |note: NoteName| {
            is_numbered
                && key.is_some_and(|key| {
                    [0, 1, 10].contains(&(i64::from(note.key) - key).rem_euclid(12))
                })
        };
        if let Some((_, place)) = notes::find(&rest).filter(|&(note, _)| is_key(note)) {
            rest.replace_range(place, " ");
        }
        Label { words: words::without_marks(&words::words(&rest)), key }
    };
    files.iter().zip(marks).map(label).collect()
}

/// Where the names of one rank give their keys. They are read together, since a number that they
/// all share is no key, and nor are numbers that count the files from 1.
pub(super) fn marks(files: &[impl AsRef<str>]) -> Vec<Found> {
    let stems: Vec<_> = files.iter().map(|file| stem(file.as_ref())).collect();
    let counts_from_one = stems.iter().any(|stem| {
        let mut numbers =
            stem.split(|c: char| !c.is_ascii_digit()).filter(|digits| !digits.is_empty());
        numbers.next_back().is_some_and(|digits| digits.parse() == Ok(1))
            && numbers.all(|digits| bare_key(digits).is_none())
            && note_name(stem).is_none()
    });
    let distinct = |reading: NameParser| {
        let keys = stems.iter().filter_map(|stem| reading(stem)?.0.key(Naming::default()));
        keys.collect::<HashSet<_>>().len()
    };
    let mut readings: Vec<NameParser> = match (counts_from_one, distinct(last_number)) {
        (true, _) => vec![note_name],
        (false, 0 | 1) => vec![leading_number, note_name, padded_number],
        (false, _) => vec![leading_number, note_name, padded_number, last_number],
    };
    readings.sort_by_cached_key(|&reading| std::cmp::Reverse(distinct(reading)));
    stems.iter().map(|stem| readings.iter().find_map(|reading| reading(stem))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn keys(files: &[&str]) -> Vec<Option<u8>> {
        super::keys(files, Naming::default())
    }

    #[test]
    fn keys_are_read_from_numbers_and_note_names() {
        for (file, key) in [
            ("036-C.wav", Some(36)),
            ("36.wav", Some(36)),
            ("012-C.wav", Some(12)),
            ("C#3.wav", Some(49)),
            ("Flute 8/Flute8_Bb2.flac", Some(46)),
            ("b3.wav", Some(59)),
            ("fis4.wav", Some(66)),
            ("Bourdon16-048.wv", Some(48)),
            ("Bourdon 16.wav", None),
            ("Gamba8.wav", None),
            ("take 7.wav", None),
            ("float32.wav", None),
            ("24bit.wav", None),
            ("20240131.wav", None),
        ] {
            assert_eq!(keys(&[file]), [key], "{file}");
        }
    }

    #[test]
    fn numbers_that_all_files_share_or_that_count_them_are_no_keys() {
        assert_eq!(keys(&["32 Bombarde C2.wav", "32 Bombarde D2.wav"]), [Some(36), Some(38)]);
        assert_eq!(keys(&["Subbass32 low.wav", "Subbass32 high.wav"]), [None, None]);
        assert_eq!(keys(&["pipe36.wav", "pipe38.wav"]), [Some(36), Some(38)]);
        assert_eq!(keys(&["pipe001.wav", "pipe040.wav"]), [None, None]);
        assert_eq!(keys(&["036-C_1.wav", "036-C_2.wav"]), [Some(36), Some(36)]);
    }

    #[test]
    fn release_folders_are_told_from_stops() {
        let releases = |max_hold_ms| Some(SubfolderRole::Releases { max_hold_ms });
        assert_eq!(["rel", "R0", "Releases", "rel99999"].map(part), [releases(None); 4]);
        assert_eq!(["rel00150", "Release 150ms"].map(part), [releases(Some(150)); 2]);
        assert_eq!(["Regal 8", "Rohrflöte", "R", "Aeoline"].map(part), [None; 4]);
    }
}
