//! Settles what `B` and `As` mean in each rank: by its other names, its pitches, or the other ranks.

use super::notes::{Naming, Spelling};
use super::octaves::NamedFiles;

/// Two pipes of a rank are out of tune with each other by less than this many semitones.
const IN_TUNE: f64 = 0.4;

/// The two names that have two meanings.
struct Doubt {
    spelling: Spelling,
    /// Semitones from the default meaning to the other.
    step: f64,
    /// The first of these that occurs tells whether the other meaning holds.
    signs: [(Spelling, bool); 2],
    warning: &'static str,
}

const B: Doubt = Doubt {
    spelling: Spelling::B,
    step: -1.0,
    signs: [(Spelling::H, true), (Spelling::BFlat, false)],
    warning: "B is taken for B natural; if it is B flat, write Bes or Ais",
};
const AS: Doubt = Doubt {
    spelling: Spelling::As,
    step: 2.0,
    signs: [(Spelling::SharpS, true), (Spelling::Syllable, false)],
    warning: "As is taken for A flat; if it is A sharp, write A#",
};

fn uses(rank: &NamedFiles, spelling: Spelling) -> bool {
    rank.notes.iter().any(|(note, _)| note.spelling == spelling)
}

impl Doubt {
    fn by_names(&self, ranks: &[NamedFiles]) -> Option<bool> {
        let is_used = |spelling| ranks.iter().any(|rank| uses(rank, spelling));
        self.signs.iter().find_map(|&(spelling, other)| is_used(spelling).then_some(other))
    }

    /// The meaning that puts its pipes in tune with the rank's others, at whatever pitch they stand.
    fn by_pitch(&self, rank: &NamedFiles) -> Option<bool> {
        let offsets = |wanted: &dyn Fn(Spelling) -> bool| -> Vec<f64> {
            let notes = rank.notes.iter().filter(|(note, _)| wanted(note.spelling));
            let offsets =
                notes.filter_map(|(note, heard)| Some((*heard)?.note? - f64::from(note.key)));
            offsets.take(128).collect()
        };
        let own = offsets(&|spelling| spelling == self.spelling);
        let mut others = offsets(&|spelling| ![Spelling::B, Spelling::As].contains(&spelling));
        if others.is_empty() && self.spelling == Spelling::As {
            others.push(0.0);
        }
        let agreeing = |step: f64| {
            let gaps =
                own.iter().flat_map(|own| others.iter().map(move |other| own - step - other));
            gaps.filter(|gap| (gap - 12.0 * (gap / 12.0).round()).abs() < IN_TUNE).count()
        };
        let (default, other) = (agreeing(0.0), agreeing(self.step));
        (default != other).then_some(other > default)
    }
}

/// The naming of each rank, with middle C still at `C4`.
pub(super) fn namings(ranks: &[NamedFiles], warnings: &mut Vec<String>) -> Vec<Naming> {
    let in_set = [&B, &AS].map(|doubt| (doubt, doubt.by_names(ranks)));
    let naming = |rank: &NamedFiles| {
        let [b_is_flat, as_is_sharp] = in_set.map(|(doubt, in_set)| {
            let by_names = doubt.by_names(std::slice::from_ref(rank));
            let found = by_names.or_else(|| doubt.by_pitch(rank)).or(in_set);
            // Among English names, nobody doubts a B.
            let is_open = doubt.spelling == Spelling::As || uses(rank, Spelling::Syllable);
            if found.is_none() && is_open && rank.is_heard() && uses(rank, doubt.spelling) {
                warnings.push(format!("in {}, {}", rank.name, doubt.warning));
            }
            found.unwrap_or(false)
        });
        Naming { b_is_flat, as_is_sharp, octaves: 0 }
    };
    ranks.iter().map(naming).collect()
}
