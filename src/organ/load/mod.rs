//! From a path to an organ. It runs on the caller's thread and on a pool of its own.
//!
//! The source gives a plan. Its files are found and their memory is reckoned; only then is each
//! pipe's audio decoded, cut and aligned.

mod cut;
mod library;
mod memory;
mod options;
mod pool;
mod shared;
mod source;
mod survey;

use std::collections::HashSet;
use std::path::Path;

use rayon::prelude::*;

use self::library::Library;
pub use self::options::LoadOptions;
use super::error::{Cause, LoadError};
use super::files::plain_path;
use super::ini::{Ini, Line};
use super::plan::{Plan, Recipe};
use super::{ControlId, Definition, Organ, PipeId, Progress, Table};

/// Something wrong with one pipe's files.
struct Fault {
    line: Option<Line>,
    /// Faults of one kind are grouped.
    kind: &'static str,
    cause: String,
}

/// Loads a definition, a package, a folder of samples or one sample.
///
/// It uses every core and leaves no thread behind. Audio that another organ in this process holds
/// already is shared with it.
pub fn load(path: &Path, options: &LoadOptions, progress: &Progress) -> Result<Organ, LoadError> {
    let organ = pool::run(|| build(source::plan(path, options, progress)?, options, progress));
    progress.check().and(organ).inspect(|_| progress.finish()).map_err(|cause| cause.at(path))
}

fn build(plan: Plan, options: &LoadOptions, progress: &Progress) -> Result<Organ, Cause> {
    let Plan { definition, recipes, store, ini, members, held: _held } = plan;
    let sample_files =
        recipes.iter().flat_map(Recipe::files).map(plain_path).collect::<HashSet<_>>().len();
    let mut sounds = recipes.map(|_| None);
    if options.samples {
        let wanted = wanted_pipes(&definition, &options.unloaded);
        let jobs: Vec<_> = recipes.entries().filter(|&(pipe, _)| wanted[pipe]).collect();
        let files = || jobs.iter().flat_map(|(_, recipe)| recipe.files());
        let library = Library::find(files(), &store, options, progress);
        memory::check(library.bytes_to_load(), options.memory_limit)?;
        progress.start(library.work(files()));
        let voice = |&(_, recipe): &(PipeId, &Recipe)| {
            progress.check()?;
            let voiced = library.sound(recipe);
            progress.advance(library.work(recipe.files()));
            Ok(voiced)
        };
        let (voiced, faults): (Vec<_>, Vec<_>) =
            jobs.par_iter().with_max_len(8).map(voice).collect::<Result<_, Cause>>()?;
        jobs.iter().zip(voiced).for_each(|((pipe, _), sound)| sounds[*pipe] = sound);
        report(faults.into_iter().flatten(), &ini);
    }
    let warnings = ini.warnings.into_inner().into_messages();
    Ok(Organ { definition, sounds, warnings, sample_files, members })
}

/// A file's fault is reported once, however many pipes it costs.
fn report(faults: impl IntoIterator<Item = Fault>, ini: &Ini) {
    let mut reported = HashSet::new();
    for Fault { line, kind, cause } in faults {
        if reported.insert(cause.clone()) {
            ini.warn(line, kind, cause);
        }
    }
}

/// A pipe stays unloaded if an unloaded stop has it and no other stop borrows it.
fn wanted_pipes(definition: &Definition, unloaded: &[ControlId]) -> Table<PipeId, bool> {
    let controls = unloaded.iter().filter_map(|&control| definition.controls.get(control));
    let unloaded: HashSet<_> = controls.flat_map(|control| &control.stops).collect();
    let mut wanted = definition.pipes.map(|_| true);
    for loaded in [false, true] {
        let stops = definition.stops.entries().filter(|(id, _)| unloaded.contains(id) != loaded);
        stops.flat_map(|(_, stop)| stop.pipes()).for_each(|pipe| wanted[pipe] = loaded);
    }
    wanted
}
