//! `plenum align`: how well the releases of a sample, a folder or an organ join their sustains.

mod chord;
mod click;
mod partials;
mod plot;
mod report;
mod survey;
mod trials;

use std::path::PathBuf;
use std::sync::Arc;

use indicatif::ProgressBar;
use rayon::prelude::*;

use self::report::{AlignReport, describe};
use self::survey::{PipeSurvey, ReleaseQuality};
use super::{Result, about, open, output, print};
use crate::control::apply_setting;
use crate::engine::Settings;
use crate::organ::{LoadOptions, Organ, SampleAccess, Sound};

#[derive(clap::Args)]
pub(super) struct AlignArguments {
    /// One sample file; or a folder, a .organ or a .orgue, whose pipes are listed worst first
    sample: PathBuf,
    /// Draw the waveform, the correlation and a key-up in each mode, of the worst pipe
    #[arg(long, value_name = "FILE.png")]
    plot: Option<PathBuf>,
    /// The fade of the trial key-ups; 0 takes the set's, or else one chosen per pipe
    #[arg(long, value_name = "MS", default_value = "0")]
    crossfade: String,
    /// Lift this many pipes together, through the engine with its allowance of work
    #[arg(long, value_name = "PIPES", value_parser = clap::value_parser!(u16).range(1..=1000))]
    chord: Option<u16>,
    /// The allowance in a chord, as the parameter of that name
    #[arg(long, value_name = "PERCENT", default_value = "100", requires = "chord")]
    allowance: String,
    /// The wind in a chord, as the parameter of that name; a bass chord shakes it just before each key-up
    #[arg(long, value_name = "KIND", default_value = "off", requires = "chord")]
    wind: String,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(arguments: &AlignArguments) -> Result<()> {
    let mut settings = Settings::default();
    apply_setting(&mut settings, "crossfade", &arguments.crossfade)?;
    apply_setting(&mut settings, "allowance", &arguments.allowance)?;
    apply_setting(&mut settings, "wind", &arguments.wind)?;
    let set = open::load(&arguments.sample, &LoadOptions::default(), SampleAccess::Whole)?;
    if let Some(plot) = &arguments.plot {
        output::spare_inputs(plot, &set.report.files)?;
    }
    let mut surveys = survey_all(&set.organ, arguments.chord.map(usize::from), &settings);
    surveys.sort_by(|(a, _), (b, _)| {
        badness(b).partial_cmp(&badness(a)).unwrap_or(std::cmp::Ordering::Equal)
    });
    let (worst, sound) = surveys
        .first()
        .ok_or_else(|| about(&arguments.sample)("it has no sample that can be read"))?;
    if let Some(path) = &arguments.plot {
        output::replace(path, |file| plot::write(file, worst, sound))?;
    }
    let pipes: Vec<_> = surveys.iter().map(|(survey, _)| survey).collect();
    let is_one_sample = pipes.len() == 1 && arguments.sample.is_file();
    print(&match (is_one_sample, arguments.json) {
        (true, true) => serde_json::to_string_pretty(worst)?,
        (true, false) => describe(worst)?,
        (false, true) => serde_json::to_string_pretty(&AlignReport::of(&pipes))?,
        (false, false) => AlignReport::of(&pipes).text()?,
    })
}

/// Each distinct sound, alone or in a chord of so many: itself and the others in turn.
fn survey_all<'a>(
    organ: &'a Organ,
    chord: Option<usize>,
    settings: &Settings,
) -> Vec<(PipeSurvey, &'a Sound)> {
    let rate = |sound: &Sound| {
        let pairs = (0..sound.attacks().len())
            .flat_map(|it| (0..sound.releases().len()).map(move |to| (it, to)));
        let mut aligned =
            pairs.filter(|&(from, to)| sound.alignment(from, to).correlation().is_some());
        aligned.next().map(|(from, to)| sound.pair(from, to).1.recording.rate)
    };
    let level = |pipe| organ.definition.pipes[pipe].gain.max(1e-3);
    let mut pipes: Vec<_> = organ.distinct_sounds().map(|(pipe, it)| (it, level(pipe))).collect();
    pipes.sort_by_key(|(sound, _)| rate(sound));
    let tones = &pipes[pipes.partition_point(|(sound, _)| rate(sound).is_none())..];
    let batch = chord.map_or(1, |pipes| pipes.min(chord::MOST_JUDGED));
    let batches: Vec<_> =
        pipes.chunk_by(|a, b| rate(a.0) == rate(b.0)).flat_map(|it| it.chunks(batch)).collect();
    let bar = ProgressBar::new(pipes.len() as u64);
    let survey = |judged: &&[chord::Member<'a>]| {
        let heard = chord.zip(rate(judged[0].0)).map(|(count, rate)| {
            let first =
                tones.iter().position(|(sound, _)| Arc::ptr_eq(sound, judged[0].0)).unwrap_or(0);
            let members: Vec<_> = tones.iter().cycle().skip(first).take(count).copied().collect();
            chord::play(&members, judged.len(), rate, settings)
        });
        bar.inc(judged.len() as u64);
        let heard = |index: usize| heard.as_ref().map_or(&[][..], |heard| &heard[index]);
        let surveys = judged.iter().enumerate();
        surveys
            .filter_map(|(index, &(it, _))| {
                Some((PipeSurvey::of(it, heard(index), settings)?, &**it))
            })
            .collect::<Vec<_>>()
    };
    let surveys = batches.par_iter().flat_map(survey).collect();
    bar.finish_and_clear();
    surveys
}

/// Those with nothing to align come last.
fn badness(survey: &PipeSurvey) -> Option<f32> {
    survey.fit.as_ref().map(ReleaseQuality::badness)
}
