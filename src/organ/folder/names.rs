//! What the names of files and folders say: keys, and which folders hold releases.

use std::collections::HashSet;

/// A bare number below this, the lowest key of a piano, is a count or a footage.
const LOWEST_BARE_KEY: u8 = 21;
/// `rel99999` is how sets write "any hold".
const UNLIMITED_HOLD_MS: u32 = 99_999;
/// `rel2` is the second set of releases, and not those for notes of 2 ms.
const SHORTEST_HOLD_MS: u32 = 10;

/// One way to find a key in a name.
type Reading = fn(&str) -> Option<u8>;

/// What a folder inside a rank's folder is for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Part {
    Attacks,
    Releases { max_hold_ms: Option<u32> },
}

pub(super) fn part(folder: &str) -> Option<Part> {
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
            Some(Part::Releases { max_hold_ms })
        }
        ("att" | "atk" | "attack" | "attacks", _) | ("a", Some(_)) => Some(Part::Attacks),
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

/// `036-C`, `36`, `36c`, but not `24bit`.
fn leading_number(stem: &str) -> Option<u8> {
    let rest = stem.trim_start_matches(|c: char| c.is_ascii_digit());
    let digits = &stem[..stem.len() - rest.len()];
    let letters = rest.chars().take_while(|c| c.is_alphabetic()).count();
    bare_key(digits).filter(|_| letters < 2 || digits.len() == 3)
}

/// `Trompete-036`.
fn padded_number(stem: &str) -> Option<u8> {
    stem.rsplit(|c: char| !c.is_ascii_digit()).filter(|digits| digits.len() == 3).find_map(bare_key)
}

/// `Trompete36`.
fn last_number(stem: &str) -> Option<u8> {
    stem.rsplit(|c: char| !c.is_ascii_digit()).find_map(bare_key)
}

/// `C#3`, `Flute_Bb2`, `fis4`. Middle C is C4.
fn note_name(stem: &str) -> Option<u8> {
    let lower = stem.to_lowercase();
    let at = |(index, letter): (usize, char)| {
        let step = [9, 11, 0, 2, 4, 5, 7, 11].get((letter as usize).checked_sub('a' as usize)?)?;
        if lower[..index].ends_with(char::is_alphabetic) {
            return None;
        }
        let signs =
            [("#", 1), ("♯", 1), ("is", 1), ("es", -1), ("s", 1), ("b", -1), ("♭", -1), ("", 0)];
        let (rest, shift) = signs
            .iter()
            .find_map(|(sign, shift)| Some((lower[index + 1..].strip_prefix(sign)?, shift)))?;
        let octave =
            rest.split(|c: char| !c.is_ascii_digit()).next().filter(|digits| digits.len() == 1)?;
        u8::try_from(12 * (octave.parse::<i32>().ok()? + 1) + step + shift)
            .ok()
            .filter(|&key| key < 128)
    };
    lower.char_indices().rev().find_map(at)
}

/// The key of each file of one rank. The names are read together, since a number that they all
/// share is no key, and nor are numbers that count the files from 1.
pub(super) fn keys(files: &[&str]) -> Vec<Option<u8>> {
    let stems: Vec<_> = files.iter().map(|file| stem(file)).collect();
    let counts_from_one = stems.iter().any(|stem| {
        let mut numbers =
            stem.split(|c: char| !c.is_ascii_digit()).filter(|digits| !digits.is_empty());
        numbers.next_back().is_some_and(|digits| digits.parse() == Ok(1))
            && numbers.all(|digits| bare_key(digits).is_none())
            && note_name(stem).is_none()
    });
    let distinct = |reading: Reading| {
        stems.iter().filter_map(|stem| reading(stem)).collect::<HashSet<_>>().len()
    };
    let mut readings: Vec<Reading> = match (counts_from_one, distinct(last_number)) {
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
        let releases = |max_hold_ms| Some(Part::Releases { max_hold_ms });
        assert_eq!(["rel", "R0", "Releases", "rel99999"].map(part), [releases(None); 4]);
        assert_eq!(["rel00150", "Release 150ms"].map(part), [releases(Some(150)); 2]);
        assert_eq!(["Regal 8", "Rohrflöte", "R", "Aeoline"].map(part), [None; 4]);
    }
}
