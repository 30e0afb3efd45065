//! Gives each file of a rank its key, its releases and its nominal pitch.

use std::collections::{BTreeMap, HashMap};

use super::notes::Naming;
use super::{AttackSurvey, RankFiles, Surveys, names};
use crate::organ::files::limits::TAKES;
use crate::organ::files::text;
use crate::organ::formats::plan::{Action, AttackRecipe, Cited, Recipe, Take};
use crate::organ::model::derived::registration::footage;
use crate::organ::{ManualId, Pipe, WindchestId};
use crate::sample::Sustain;

const MIDDLE_C: u8 = 60;
/// The pitches that ranks are built at, from 64' to 1/2', with the quints and tierces.
const HARMONICS: [f64; 15] =
    [1., 2., 4., 6., 8., 12., 16., 20., 24., 32., 40., 48., 64., 96., 128.];
/// A pipe within this many semitones of one of those is at that pitch, in an organ tuned to 415 Hz
/// or to 466 Hz too.
pub(super) const NOMINAL_TOLERANCE: f64 = 1.3;

/// A key that has a recording of its own.
pub(super) struct RecordedKey {
    pub recipe: Recipe,
    key: u8,
    harmonic: f64,
    /// The MIDI note that it sounds.
    note: f64,
}

impl RecordedKey {
    /// The pipe that plays it on any key. On its own key it sounds as it was recorded.
    pub(super) fn pipe(
        &self,
        rank: &str,
        key: u8,
        windchest: WindchestId,
        manual: ManualId,
    ) -> Pipe {
        let note = self.note.clamp(1.0, 255.0);
        Pipe {
            harmonic: self.harmonic as f32,
            tuning_cents: 100.0 * (f32::from(key) - f32::from(self.key)),
            recorded_note: Some(note as u8),
            recorded_cents: Some(100.0 * note.fract() as f32),
            ..Pipe::new(rank, key.into(), windchest, manual)
        }
    }
}

fn semitones(harmonic: f64) -> f64 {
    12.0 * (harmonic / 8.0).log2()
}

fn uncited<T>(value: T) -> Cited<T> {
    Cited { value, line: None }
}

fn take(file: &str, max_hold_ms: Option<u32>, cue: Option<u32>) -> Take {
    let (file, cue) = (uncited(file.to_owned()), cue.map(uncited));
    Take { file, tremulant: None, max_hold_ms, cue, end: None, crossfade_ms: None }
}

fn attack(file: &str, survey: Option<&AttackSurvey>) -> AttackRecipe {
    let round = survey.and_then(|survey| survey.sustain.round);
    AttackRecipe {
        take: take(file, None, survey.and_then(|survey| survey.sustain.cue)),
        has_release: survey.is_some_and(|survey| survey.has_cue),
        min_velocity: 0,
        max_rest_ms: None,
        start: None,
        loops: Vec::from_iter(round.map(uncited)),
        loop_crossfade_ms: round.map_or(0, |_| Sustain::CROSSFADE_MS),
    }
}

pub(super) fn recorded_pipes(
    rank: &RankFiles,
    naming: Naming,
    surveys: &Surveys,
) -> BTreeMap<u8, RecordedKey> {
    let files: Vec<_> = rank.attacks.iter().map(String::as_str).collect();
    // Without its foot mark, the number in "Rank 2" is no length.
    let feet = footage(&rank.name).filter(|_| !rank.name.ends_with(|c: char| c.is_ascii_digit()));
    let named_harmonic = feet.map_or(8.0, |feet| 64.0 / f64::from(feet));
    let mut files: Vec<_> = files.iter().zip(names::keys(&files, naming)).collect();
    files.retain(|(file, _)| !matches!(surveys.get(**file), Some(None)));
    files.sort_by_key(|(_, named)| named.is_none());
    let mut pipes = BTreeMap::<u8, RecordedKey>::new();
    for (file, named) in files {
        let survey = surveys.get(file).and_then(Option::as_ref);
        let note = survey.and_then(|survey| survey.note);
        let by_pitch =
            note.map(|note| (note - semitones(named_harmonic)).round().clamp(0.0, 127.0) as u8);
        let next_free = || (MIDDLE_C..128).find(|key| !pipes.contains_key(key));
        let Some(key) = named.or(by_pitch).or_else(next_free) else { continue };
        let (harmonic, note) = nominal_pitch(key, note, named_harmonic);
        let recipe = Recipe { action: Action::Sustained, ..Recipe::default() };
        let attacks = &mut pipes
            .entry(key)
            .or_insert(RecordedKey { recipe, key, harmonic, note })
            .recipe
            .attacks;
        // Files that are named for one key are takes of one pipe.
        if attacks.is_empty() || named.is_some() && attacks.len() < TAKES {
            attacks.push(attack(file, survey));
        }
    }
    add_releases(rank, naming, &mut pipes);
    pipes
}

/// The harmonic number of a pipe and the note that it sounds. One whose pitch is unknown, or is
/// none that ranks have, is taken to be in tune.
fn nominal_pitch(key: u8, note: Option<f64>, named_harmonic: f64) -> (f64, f64) {
    let fitting = note.and_then(|note| {
        let fits = |&harmonic: &f64| {
            (note - f64::from(key) - semitones(harmonic)).abs() < NOMINAL_TOLERANCE
        };
        Some((HARMONICS.into_iter().find(fits)?, note))
    });
    fitting.unwrap_or((named_harmonic, f64::from(key) + semitones(named_harmonic)))
}

/// A release belongs to the attack of the same name, or else to the key in its own.
fn add_releases(rank: &RankFiles, naming: Naming, pipes: &mut BTreeMap<u8, RecordedKey>) {
    let plain = |file: &str| text::fold(names::stem(file));
    let mut by_name = HashMap::new();
    for (&key, pipe) in pipes.iter() {
        by_name.extend(pipe.recipe.files().map(|file| (plain(file), key)));
    }
    for set in &rank.releases {
        let files: Vec<_> = set.files.iter().map(String::as_str).collect();
        for (file, named) in files.iter().zip(names::keys(&files, naming)) {
            let key = by_name.get(&plain(file)).copied().or(named);
            let pipe = key.and_then(|key| pipes.get_mut(&key));
            if let Some(pipe) = pipe.filter(|pipe| pipe.recipe.releases.len() < TAKES) {
                pipe.recipe.releases.push(take(file, set.max_hold_ms, None));
            }
        }
    }
    for Recipe { attacks, releases, .. } in pipes.values_mut().map(|pipe| &mut pipe.recipe) {
        // Long notes take a release file that is meant for them, or the attack's own tail, or else
        // the longest release that there is.
        let has_tail = attacks.iter().any(|attack| attack.has_release);
        match releases.iter_mut().max_by_key(|take| take.max_hold_ms.unwrap_or(u32::MAX)) {
            Some(longest) if longest.max_hold_ms.is_none() || !has_tail => {
                longest.max_hold_ms = None;
                for attack in attacks.iter_mut() {
                    attack.has_release = false;
                }
            }
            _ => {}
        }
    }
}
