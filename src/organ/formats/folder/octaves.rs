//! Settles which octave a rank calls middle C.
//!
//! A file `C3` that sounds middle C is of an 8' rank that counts from `C3`, or of a 4' rank that
//! counts from `C4`. The rank's footage tells, or its compass, or the other ranks.

use std::collections::BTreeMap;

use super::names::{self, Mark};
use super::notes::{Naming, NoteName};
use super::rank::NOMINAL_TOLERANCE;
use super::words::{self, Footage};
use super::{AttackSurvey, RankFiles, Surveys};

/// Where keyboards start, and the keys that manuals and pedalboards end on.
const LOWEST_KEY: i32 = 36;
const HIGHEST_KEYS: [i32; 8] = [62, 65, 67, 86, 89, 91, 93, 96];

/// The files of a rank that are named for notes.
pub(super) struct NamedFiles<'a> {
    pub name: &'a str,
    pub notes: Vec<(NoteName, Option<&'a AttackSurvey>)>,
    footage: Option<Footage>,
    usual_side: Option<i32>,
}

/// How many octaves a rank sounds above its names.
#[derive(Clone, Copy)]
pub(super) struct Height {
    pub octaves: i32,
    /// Whether the files say so. A measurement may be an octave out.
    pub is_stated: bool,
}

impl<'a> NamedFiles<'a> {
    pub(super) fn new(rank: &'a RankFiles, surveys: &'a Surveys) -> Self {
        let marked = rank.attacks.iter().zip(names::marks(&rank.attacks));
        let notes = marked.filter_map(|(file, mark)| match mark?.0 {
            Mark::Note(note) => Some((note, surveys.get(file.as_str()).and_then(Option::as_ref))),
            Mark::Number(_) => None,
        });
        let (own, labels) = (words::words(&rank.name), names::labels(&rank.attacks));
        let mut footages = labels.iter().map(|label| words::footage(&label.words));
        let of_files =
            footages.next().flatten().filter(|&first| footages.all(|next| next == Some(first)));
        let side_of_files = || words::usual_side(&labels.first()?.words);
        Self {
            name: &rank.name,
            notes: notes.collect(),
            footage: [of_files, words::footage(&own)]
                .into_iter()
                .flatten()
                .max_by_key(|footage| footage.is_certain),
            usual_side: words::usual_side(&own).or_else(side_of_files),
        }
    }

    pub(super) fn is_heard(&self) -> bool {
        self.notes.iter().any(|(_, survey)| survey.is_some())
    }

    /// `None` unless most pitches lie the same number of whole octaves from the names.
    fn octaves_by(&self, naming: Naming, pitch: fn(&AttackSurvey) -> Option<f64>) -> Option<i32> {
        let gaps = self.notes.iter().filter_map(|&(note, survey)| {
            Some((pitch(survey?)? - f64::from(naming.key(note))) / 12.0)
        });
        let whole = gaps.clone().filter(|gap| 12.0 * (gap - gap.round()).abs() < NOMINAL_TOLERANCE);
        let (octaves, count) = commonest(whole.map(|gap| gap.round() as i32))?;
        (2 * count > gaps.count()).then_some(octaves)
    }

    pub(super) fn height(&self, naming: Naming) -> Option<Height> {
        let measured = self.octaves_by(naming, |survey| survey.measured);
        let Some(stated) = self.octaves_by(naming, |survey| survey.stated) else {
            return measured.map(|octaves| Height { octaves, is_stated: false });
        };
        // Some files state their key, and not the pitch that sounds on it.
        let if_key = self.footage.map(|footage| stated + footage.octaves);
        let octaves = measured.filter(|_| measured == if_key).unwrap_or(stated);
        Some(Height { octaves, is_stated: true })
    }

    pub(super) fn by_footage(&self, height: Height) -> Option<i32> {
        let footage = self.footage?;
        let believable = match (footage.is_certain, height.is_stated) {
            (true, true) => -2..=3,
            (true, false) => -1..=1,
            (false, _) => 0..=1,
        };
        Some(height.octaves - footage.octaves).filter(|octaves| believable.contains(octaves))
    }

    /// The shift that makes the names run from end to end of a keyboard.
    pub(super) fn by_compass(&self, naming: Naming, height: Height) -> Option<i32> {
        let keys = || self.notes.iter().map(|&(note, _)| naming.key(note));
        let (lowest, highest) = (keys().min()?, keys().max()?);
        [0, height.octaves]
            .into_iter()
            .chain([1, -1].into_iter().filter(|_| height.octaves != 0))
            .find(|octaves| {
                lowest + 12 * octaves == LOWEST_KEY
                    && HIGHEST_KEYS.contains(&(highest + 12 * octaves))
            })
    }

    /// The shift that makes it an 8' rank, if nothing says that it is another.
    pub(super) fn as_unison(&self, height: Height) -> Option<i32> {
        let is_other = self.usual_side.is_some_and(|side| side * height.octaves >= 0);
        Some(height.octaves).filter(|octaves| octaves.abs() <= 1 && !is_other)
    }
}

/// The most frequent, and of several the nearest to 0.
pub(super) fn commonest(values: impl Iterator<Item = i32>) -> Option<(i32, usize)> {
    let mut counts = BTreeMap::<i32, usize>::new();
    for value in values {
        *counts.entry(value).or_default() += 1;
    }
    counts.into_iter().max_by_key(|&(value, count)| (count, -value.abs()))
}
