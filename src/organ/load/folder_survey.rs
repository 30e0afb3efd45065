//! Plans an organ from samples alone, which takes listening to them for pitch, loop and release.

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

use rayon::prelude::*;

use super::cache::CacheKey;
use super::samples::SampleFiles;
use super::{Load, report};
use crate::organ::ConsoleLayout;
use crate::organ::files::Store;
use crate::organ::files::error::Cause;
use crate::organ::files::warnings::Warnings;
use crate::organ::formats::folder;
use crate::organ::formats::folder::{AttackSurvey, RankFiles, RankLayout, Surveys};
use crate::organ::formats::plan::Plan;
use crate::sample::{Recording, Sustain, measure_pitch};

/// Of the files of a rank that state their pitch, about this many are measured too.
const MEASURED_FILES: usize = 3;
/// The pitch that editors write unless they are told otherwise.
const MIDDLE_C: f64 = 60.0;

pub(super) fn plan(
    name: String,
    folder: &Path,
    ranks: &[RankFiles],
    load: &Load,
) -> Result<Plan, Cause> {
    let Load { options, progress, cache, .. } = load;
    let (store, mut warnings) = (Store::on_disk(folder), Warnings::default());
    let layout = RankLayout::new(&name, ranks, &options.unloaded);
    let loaded = layout.ranks.iter().filter(|rank| options.samples && !rank.is_unloaded);
    let loaded: Vec<_> = loaded.map(|rank| &rank.files).collect();
    let attacks = || loaded.iter().flat_map(|rank| &rank.attacks).map(String::as_str);
    let releases = loaded.iter().flat_map(|rank| &rank.releases).flat_map(|set| &set.files);
    let mut library =
        SampleFiles::find(attacks().chain(releases.map(String::as_str)), &store, load);
    library.reckon(attacks())?;
    // Aligning the releases afterwards takes about as long again.
    progress.start(2 * library.work(attacks()));
    let (mut surveys, mut held, mut faults) = (Surveys::new(), Vec::new(), Vec::new());
    for rank in &loaded {
        let decode = |file: &String| {
            let mut faults = Vec::new();
            (library.recording(file, None, &mut faults).map(|found| found.1), faults)
        };
        let (recordings, failures): (Vec<_>, Vec<_>) = rank.attacks.par_iter().map(decode).unzip();
        library.check_memory()?;
        let lost = recordings.iter().zip(failures).filter(|(recording, _)| recording.is_none());
        faults.extend(lost.flat_map(|(_, faults)| faults));
        let trusted = states_its_pitches(&recordings);
        let stride = recordings.len().div_ceil(MEASURED_FILES);
        let survey =
            |(index, (file, recording)): (usize, (&'_ String, &Option<Arc<Recording>>))| {
                progress.check()?;
                progress.advance(library.work([file.as_str()].into_iter()));
                let is_checked = index % stride == 0;
                let key = CacheKey::of((library.cache_key(file), trusted, is_checked));
                Ok(recording.as_ref().map(|recording| {
                    cache.get(key).unwrap_or_else(|| {
                        let (pins, survey) =
                            (recording.pcm.hold(), listen(recording, trusted, is_checked));
                        if pins.is_some() {
                            cache.put(key, &survey);
                        }
                        survey
                    })
                }))
            };
        let found: Vec<_> = rank
            .attacks
            .par_iter()
            .zip(&recordings)
            .enumerate()
            .map(survey)
            .collect::<Result<_, Cause>>()?;
        surveys.extend(rank.attacks.iter().map(String::as_str).zip(found));
        held.extend(recordings.into_iter().flatten());
    }
    if let Some(fault) = faults.first().filter(|_| held.is_empty()) {
        return Err(Cause::unusable(&fault.cause));
    }
    report(faults, &mut warnings);
    let mut guesses = Vec::new();
    let (definition, recipes) = folder::build(name, &layout, &surveys, &mut guesses)?;
    for guess in guesses {
        warnings.add("guessed naming", || guess);
    }
    let console = ConsoleLayout::of(&definition);
    Ok(Plan { held, ..Plan::new(definition, console, recipes, store, Box::new(warnings)) })
}

/// Editors write middle C into every file unless they are told otherwise.
fn states_its_pitches(recordings: &[Option<Arc<Recording>>]) -> bool {
    let notes: Vec<_> =
        recordings.iter().flatten().filter_map(|recording| recording.markers.note).collect();
    notes.len() < 2 || notes.iter().map(|note| note.to_bits()).collect::<HashSet<_>>().len() > 1
}

fn listen(recording: &Recording, trusted: bool, is_checked: bool) -> AttackSurvey {
    let (stated_note, sustain) = (recording.markers.note, Sustain::find(recording));
    let stated = stated_note.filter(|_| trusted);
    let is_measured = is_checked || stated.is_none_or(|note| note == MIDDLE_C);
    let measured = is_measured.then(|| measure_pitch(recording)).flatten();
    let is_default =
        |&note: &f64| note == MIDDLE_C && measured.is_some_and(|it| (it - note).abs() > 6.0);
    AttackSurvey {
        note: stated.or(measured).or(stated_note),
        stated: stated.filter(|note| !is_default(note)),
        measured,
        has_cue: recording.markers.cue.or(sustain.cue).is_some(),
        sustain,
    }
}
