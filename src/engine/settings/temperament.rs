//! Tunings of the twelve notes.

/// How the octave is divided.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Temperament {
    /// As the set was recorded and tuned.
    Original,
    /// Twelve equal semitones.
    Equal,
    /// Quarter-comma meantone, with the wolf between G♯ and E♭.
    Meantone,
    /// Werckmeister III.
    Werckmeister3,
    /// Kirnberger III.
    Kirnberger3,
    /// Vallotti.
    Vallotti,
    /// Young's second temperament.
    Young,
    /// Pure fifths from E♭ to G♯.
    Pythagorean,
    /// Cents from equal temperament, C first, as from a Scala file.
    Custom([f32; 12]),
}

/// A pure fifth less an equal one.
const PURE_FIFTH_CENTS: f64 = 1.955_000_865;
const PYTHAGOREAN_COMMA_CENTS: f64 = 12.0 * PURE_FIFTH_CENTS;
const SYNTONIC_COMMA_CENTS: f64 = 21.506_289_597;

impl Temperament {
    /// Cents from equal temperament, C first, with A at 0. `None` for the original temperament.
    pub fn offsets(self) -> Option<[f32; 12]> {
        let (p, s) = (PYTHAGOREAN_COMMA_CENTS, SYNTONIC_COMMA_CENTS);
        // By how much each fifth is narrowed, from E♭-B♭ up to C♯-G♯; C-G is the fourth.
        let narrowed = |by: f64, fifths: &[usize]| {
            std::array::from_fn(|fifth| if fifths.contains(&fifth) { by } else { 0.0 })
        };
        let fifths: [f64; 11] = match self {
            Self::Original => return None,
            Self::Custom(offsets) => return Some(offsets),
            Self::Equal => return Some([0.0; 12]),
            Self::Meantone => [s / 4.0; 11],
            Self::Werckmeister3 => narrowed(p / 4.0, &[3, 4, 5, 8]),
            Self::Kirnberger3 => {
                let mut fifths = narrowed(s / 4.0, &[3, 4, 5, 6]);
                fifths[9] = p - s;
                fifths
            }
            Self::Vallotti => narrowed(p / 6.0, &[2, 3, 4, 5, 6, 7]),
            Self::Young => narrowed(p / 6.0, &[3, 4, 5, 6, 7, 8]),
            Self::Pythagorean => [0.0; 11],
        };
        let mut offsets = [0.0; 12];
        let mut note = 3;
        for narrowing in fifths {
            offsets[(note + 7) % 12] = offsets[note] + PURE_FIFTH_CENTS - narrowing;
            note = (note + 7) % 12;
        }
        Some(offsets.map(|cents| (cents - offsets[9]) as f32))
    }
}
