//! The words for the values of each parameter that is a choice.

use nice_plug::prelude::Enum;

use crate::dsp::Window;
use crate::engine::monitor::Analysis;
use crate::engine::{ReleaseMode, Reverb, Routing, Temperament, WindMode};

/// A number of MDCT coefficients: one of [`Analysis::SIZES`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct FrameSize(pub usize);

impl From<FrameSize> for usize {
    fn from(size: FrameSize) -> Self {
        size.0
    }
}

/// Gives each value the word that hosts show, projects save and `--set` takes. A value that is not
/// listed counts as the last.
macro_rules! choices {
    ($type:ty: $values:expr, $words:expr) => {
        impl Enum for $type {
            fn variants() -> &'static [&'static str] {
                &$words
            }

            fn ids() -> Option<&'static [&'static str]> {
                Some(Self::variants())
            }

            fn to_index(self) -> usize {
                $values.iter().position(|&value| value == self).unwrap_or($values.len() - 1)
            }

            fn from_index(index: usize) -> Self {
                $values[index.min($values.len() - 1)]
            }
        }
    };
}

choices!(ReleaseMode: [Self::Spectral, Self::Aligned, Self::Plain], ["spectral", "aligned", "plain"]);
choices!(
    Reverb: [Self::Off, Self::Chapel, Self::Church, Self::Cathedral, Self::Impulse],
    ["off", "chapel", "church", "cathedral", "impulse"]
);
choices!(Routing: [Self::First, Self::Divisions, Self::Perspectives], ["first", "divisions", "perspectives"]);
choices!(WindMode: [Self::Off, Self::Steady, Self::Flexible], ["off", "steady", "flexible"]);
choices!(Window: Self::ALL, ["sine", "kbd", "vorbis"]);
choices!(FrameSize: Analysis::SIZES.map(Self), ["64", "128", "256", "512", "1024", "2048", "4096"]);
choices!(
    Temperament: [
        Self::Original, Self::Equal, Self::Meantone, Self::Werckmeister3, Self::Kirnberger3,
        Self::Vallotti, Self::Young, Self::Pythagorean, Self::Custom([0.0; 12]),
    ],
    [
        "original", "equal", "meantone", "werckmeister3", "kirnberger3",
        "vallotti", "young", "pythagorean", "scala",
    ]
);
