//! Note names in English, German, Dutch and the Scandinavian languages.

use std::ops::Range;

/// What may follow a note's letter, the longer before those that they start with.
const SIGNS: [(&str, i32); 21] = [
    ("isis", 2),
    ("eses", -2),
    ("##", 2),
    ("sharp", 1),
    (" sharp", 1),
    ("-sharp", 1),
    ("_sharp", 1),
    ("flat", -1),
    (" flat", -1),
    ("-flat", -1),
    ("_flat", -1),
    ("iss", 1),
    ("ess", -1),
    ("is", 1),
    ("es", -1),
    ("#", 1),
    ("♯", 1),
    ("♭", -1),
    ("s", 1),
    ("b", -1),
    ("", 0),
];

/// What the way a note is written says about its language, or leaves open.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Spelling {
    Plain,
    /// `B`, which is B flat where there is an `H`.
    B,
    /// `As`, which is A sharp where there is a `Cs`.
    As,
    /// `H`, `His`.
    H,
    /// `Bb`, `Bes`, `A#`, `Ais`: B flat has a name other than `B`.
    BFlat,
    /// `Cs`, `Fs`.
    SharpS,
    /// `Cis`, `Es`, `Gess`.
    Syllable,
}

/// A note with its octave.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct NoteName {
    /// Its key under the default [`Naming`].
    pub key: i32,
    pub spelling: Spelling,
}

/// How one rank means its note names. By default `B` is B natural, `As` A flat and middle C `C4`.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Naming {
    pub b_is_flat: bool,
    pub as_is_sharp: bool,
    /// How far the keys lie above the names: 1 where middle C is `C3`.
    pub octaves: i32,
}

impl Naming {
    pub(super) fn key(self, note: NoteName) -> i32 {
        let shift = match note.spelling {
            Spelling::B if self.b_is_flat => -1,
            Spelling::As if self.as_is_sharp => 2,
            _ => 0,
        };
        note.key + shift + 12 * self.octaves
    }
}

/// The semitones above C of the note that a lower-case text starts with, and the text after it.
fn pitch_class(text: &str) -> Option<(i32, Spelling, &str)> {
    let contracted = [
        ("ases", 7, Spelling::Syllable),
        ("asas", 7, Spelling::Syllable),
        ("eses", 2, Spelling::Syllable),
        ("ass", 8, Spelling::Syllable),
        ("ess", 3, Spelling::Syllable),
        ("as", 8, Spelling::As),
        ("es", 3, Spelling::Syllable),
    ];
    let short = contracted
        .iter()
        .filter(|_| text.get(1..6) != Some("sharp"))
        .find_map(|&(name, step, spelling)| Some((step, spelling, text.strip_prefix(name)?)));
    short.or_else(|| {
        let letter = text.bytes().next()?;
        let step = [9, 11, 0, 2, 4, 5, 7, 11].get(usize::from(letter.checked_sub(b'a')?))?;
        let &(sign, shift) = SIGNS.iter().find(|(sign, _)| text[1..].starts_with(sign))?;
        let spelling = match (letter, sign) {
            (b'h', _) => Spelling::H,
            (b'b', "") => Spelling::B,
            (_, "s") => Spelling::SharpS,
            _ if step + shift == 10 => Spelling::BFlat,
            _ if sign.starts_with(['i', 'e']) => Spelling::Syllable,
            _ => Spelling::Plain,
        };
        Some((step + shift, spelling, &text[1 + sign.len()..]))
    })
}

/// Whether a lower-case word is a note without an octave, as in `037-Cis`.
pub(super) fn is_note(word: &str) -> bool {
    let syllables = ["do", "ut", "re", "ré", "mi", "fa", "sol", "la", "si", "sharp", "flat"];
    pitch_class(word).is_some_and(|(.., rest)| rest.is_empty()) || syllables.contains(&word)
}

/// The last note in a name, and its place: `C#3`, `Flute_Bb2`, `fis4`, or failing those `FluteC4`.
pub(super) fn find(stem: &str) -> Option<(NoteName, Range<usize>)> {
    let lower = stem.to_ascii_lowercase();
    let at = |start: usize| {
        let (step, spelling, rest) = pitch_class(&lower[start..])?;
        let (octave, end) = match rest.as_bytes() {
            [_, b'0'..=b'9', ..] => return None,
            [digit @ b'0'..=b'9', ..] => (i32::from(digit - b'0'), stem.len() - rest.len() + 1),
            _ => return None,
        };
        let key = 12 * (octave + 1) + step;
        (key < 128).then_some((NoteName { key, spelling }, start..end))
    };
    let starts = || stem.char_indices().rev().map(|(start, _)| start);
    let opens_word = |&start: &usize| !stem[..start].ends_with(char::is_alphabetic);
    let is_capital = |&start: &usize| {
        stem[..start].ends_with(char::is_lowercase) && stem[start..].starts_with(char::is_uppercase)
    };
    starts().filter(opens_word).chain(starts().filter(is_capital)).find_map(at)
}
