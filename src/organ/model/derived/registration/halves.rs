//! Which stops are the bass and the treble of one that is divided.

use std::ops::RangeInclusive;

use crate::organ::model::spelling;
use crate::organ::{ControlId, Definition, Id, ManualId};

/// What a name may say of its half.
#[rustfmt::skip]
const HALF_WORDS: &[&str] = &[
    "b", "bas", "bass", "basse", "bassi", "bajo", "bajos", "left", "izquierda",
    "d", "t", "s", "disc", "disk", "discant", "diskant", "dessus", "treble", "tiple", "tiples", "sup",
    "soprani", "right", "derecha",
];

/// A stop, with the keys on which it has pipes.
pub(super) struct StopCompass {
    pub id: ControlId,
    pub manual: ManualId,
    pub keys: RangeInclusive<usize>,
}

/// Why two stops are thought to be one, the best reason first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Kinship {
    SameName,
    /// "Gedakt 8' B" and "Gedackt 8' D".
    LikeName,
    /// "Basson 8'", and "Hautbois 8'" next to it.
    Neighbours,
}

/// The letters of a name without its half, and its figures.
fn stem(name: &str) -> (String, String) {
    let name = spelling::fold(name);
    let words = name.split(|it: char| !it.is_alphabetic());
    (
        words.filter(|it| !HALF_WORDS.contains(it)).collect(),
        name.matches(char::is_numeric).collect(),
    )
}

impl Definition {
    /// The bass and the treble of each divided stop. No stop is in two pairs.
    pub(super) fn halves(&self, stops: &[StopCompass]) -> Vec<[ControlId; 2]> {
        let stems: Vec<_> = stops.iter().map(|it| stem(&self.controls[it.id].name)).collect();
        let mut candidates = Vec::new();
        for (bass, (bass_name, bass_size)) in stops.iter().zip(&stems) {
            for (treble, (name, size)) in stops.iter().zip(&stems) {
                let (end, start) = (*bass.keys.end(), *treble.keys.start());
                let is_above = end <= start && bass.keys.start() < treble.keys.start();
                if bass.manual != treble.manual || !is_above || bass_size != size {
                    continue;
                }
                let distance = bass.id.index().abs_diff(treble.id.index());
                let kinship = match start - end {
                    _ if bass_name == name => Kinship::SameName,
                    0 | 1 if bass_name.chars().take(3).eq(name.chars().take(3)) => {
                        Kinship::LikeName
                    }
                    0 | 1 if distance == 1 => Kinship::Neighbours,
                    _ => continue,
                };
                candidates.push((kinship, distance, [bass.id, treble.id]));
            }
        }
        candidates.sort();
        let mut is_paired = self.controls.map(|_| false);
        let pairs = candidates.into_iter().map(|(.., pair)| pair).filter(|&[bass, treble]| {
            let is_free = !is_paired[bass] && !is_paired[treble];
            if is_free {
                (is_paired[bass], is_paired[treble]) = (true, true);
            }
            is_free
        });
        pairs.collect()
    }
}
