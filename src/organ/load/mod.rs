//! From a path to an organ. It runs on the caller's thread and on a pool of its own.
//!
//! The source gives a plan. Its files are found and their memory is reckoned; only then is each
//! pipe's audio decoded, cut and aligned, or looked up in the cache.

mod cgroup;
mod contents;
mod cut;
mod fingerprint;
mod heads;
mod library;
mod memory;
mod options;
mod origin;
mod pool;
mod reuse;
mod sample_file;
mod shared;
mod source;
mod stages;
mod survey;

use std::collections::HashSet;
use std::path::Path;

use rayon::prelude::*;

pub(crate) use self::fingerprint::Fingerprint;
use self::library::SampleFiles;
pub(crate) use self::memory::{lowered_budget, set_budget};
pub use self::options::LoadOptions;
use self::stages::Pace;
pub(crate) use self::stages::StageListener;
use super::cache::Cache;
use super::error::{Cause, LoadError};
use super::files::plain_path;
use super::ini::{Ini, Line};
use super::plan::{Plan, Recipe};
use super::{ControlId, Definition, Details, Organ, PipeId, Progress, Table};
use crate::sample::stream::ChunkPool;

/// Something wrong with one pipe's files.
struct SampleFault {
    line: Option<Line>,
    /// Faults of one kind are grouped.
    kind: &'static str,
    cause: String,
}

/// Loads a definition, a package, a folder of samples or one sample, wholly into memory.
///
/// It uses every core and leaves no thread behind. Audio that another organ in this process holds
/// already is shared with it.
pub fn load(path: &Path, options: &LoadOptions, progress: &Progress) -> Result<Organ, LoadError> {
    open(path, options, SampleAccess::Whole, progress).map(|(organ, _)| organ)
}

/// How much of each sample is read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum SampleAccess {
    /// All of it, into memory.
    Whole,
    /// What the budget has room for, with the help of the cache.
    Streamed,
    /// Enough to tell which files are missing or unreadable. The organ has no sounds.
    Headers,
}

/// What all parts of one load go by.
#[derive(Clone, Copy)]
struct Load<'a> {
    options: &'a LoadOptions,
    reading: SampleAccess,
    progress: &'a Progress,
    cache: &'a Cache,
    audience: Option<&'a dyn StageListener>,
}

/// [`load`], with all else that the source says.
pub(crate) fn open(
    path: &Path,
    options: &LoadOptions,
    reading: SampleAccess,
    progress: &Progress,
) -> Result<(Organ, Details), LoadError> {
    open_for(None, path, options, reading, progress)
}

/// The same. If it takes long, an audience gets the organ in stages first.
pub(crate) fn open_for(
    audience: Option<&dyn StageListener>,
    path: &Path,
    options: &LoadOptions,
    reading: SampleAccess,
    progress: &Progress,
) -> Result<(Organ, Details), LoadError> {
    let cache = match reading {
        SampleAccess::Streamed if options.samples => {
            Cache::open(path, (options.sixteen_bit, &options.member))
        }
        _ => Cache::default(),
    };
    let load = Load { options, reading, progress, cache: &cache, audience };
    let set = pool::run(|| {
        let mut plan = source::plan(path, &load)?;
        if audience.is_some() {
            plan.details.fingerprint = Fingerprint::of(&plan, path, options.member.as_deref());
        }
        build(plan, &load)
    });
    let mut set = progress.check().and(set).map_err(|cause| cause.at(path));
    let notes = cache.close(set.is_ok() && options.unloaded.is_empty());
    if let Ok((organ, _)) = &mut set {
        organ.warnings.extend(notes);
        if reading == SampleAccess::Streamed {
            organ.warnings.extend(memory::budget_warning());
        }
        progress.finish();
    }
    ChunkPool::shared().note_gone();
    ChunkPool::shared().fit();
    set
}

fn build(plan: Plan, load: &Load) -> Result<(Organ, Details), Cause> {
    let Plan { definition, mut details, recipes, store, ini, members, held: _held } = plan;
    let sample_files =
        recipes.iter().flat_map(Recipe::files).map(plain_path).collect::<HashSet<_>>().len();
    let sounds = recipes.map(|_| None);
    let mut organ = Organ { definition, sounds, warnings: Vec::new(), sample_files, members };
    if load.options.samples {
        let wanted = wanted_pipes(&organ.definition, &details, &load.options.unloaded);
        let jobs = || recipes.entries().filter(|&(pipe, _)| wanted[pipe]).map(|(_, recipe)| recipe);
        let files = || jobs().flat_map(Recipe::files);
        let mut library = SampleFiles::find(files(), &store, load);
        if load.reading != SampleAccess::Headers {
            let attacks = jobs().flat_map(|recipe| &recipe.attacks).filter(|it| it.has_release);
            library.reckon(attacks.map(|attack| attack.take.file.value.as_str()))?;
        }
        load.progress.start(library.work(files()));
        let mut seen = HashSet::new();
        let missing = files().filter(|name| !library.has(name) && seen.insert(plain_path(name)));
        details.missing = missing.map(str::to_owned).collect();
        report(
            voice((&mut organ, &mut details), (&recipes, wanted.clone()), &library, load)?,
            &ini,
        );
    }
    details.files.extend(store.into_found());
    organ.warnings = ini.warnings.into_inner().into_messages();
    Ok((organ, details))
}

/// Gives the pipes that are `to_come` their sounds, and returns their faults in the order of the pipes.
fn voice(
    (organ, details): (&mut Organ, &mut Details),
    (recipes, mut to_come): (&Table<PipeId, Recipe>, Table<PipeId, bool>),
    library: &SampleFiles,
    load: &Load,
) -> Result<impl Iterator<Item = SampleFault> + use<>, Cause> {
    let voice = |&pipe: &PipeId| {
        load.progress.check()?;
        let (sound, (can_sound, faults)) = match load.reading {
            SampleAccess::Headers => (None, library.inspect(&recipes[pipe])),
            _ => {
                let (sound, faults) = library.sound(&recipes[pipe]);
                (sound.clone(), (sound.is_some(), faults))
            }
        };
        library.check_memory()?;
        load.progress.advance(library.work(recipes[pipe].files()));
        Ok((pipe, sound, can_sound, faults))
    };
    let deliver = |audience: &dyn StageListener,
                   organ: &Organ,
                   details: &Details,
                   to_come: &Table<PipeId, bool>| {
        let (definition, sounds, members) =
            (organ.definition.clone(), organ.sounds.clone(), organ.members.clone());
        let waiting = Some(stages::waiting(&definition, to_come));
        let part = Organ {
            definition,
            sounds,
            warnings: Vec::new(),
            sample_files: organ.sample_files,
            members,
        };
        audience.deliver(part, Details { waiting, ..details.clone() });
    };
    let staged = load.audience.filter(|_| library.bytes_to_decode >= stages::LONG_BYTES);
    let batches = match staged.map(|audience| audience.drawn(&organ.definition, details)) {
        Some(drawn) => stages::batches(&organ.definition, &drawn, to_come.clone()),
        None => vec![recipes.ids().filter(|&pipe| to_come[pipe]).collect()],
    };
    let (mut pace, mut all_faults) = (Pace::default(), Vec::new());
    for batch in batches {
        let voiced: Vec<_> =
            batch.par_iter().with_max_len(8).map(voice).collect::<Result<_, Cause>>()?;
        for (pipe, sound, can_sound, faults) in voiced {
            (organ.sounds[pipe], details.lost[pipe], to_come[pipe]) = (sound, !can_sound, false);
            all_faults.push((pipe, faults));
        }
        if let Some(audience) = staged.filter(|_| pace.is_due() && to_come.contains(&true)) {
            deliver(audience, organ, details, &to_come);
            pace.note_stage();
        }
    }
    // It plays from its heads already, but has loaded only once it needs the disk no more.
    if let Some(audience) = load.audience.filter(|_| library.keeps_all_chunks()) {
        if library.bytes_to_decode == 0 {
            deliver(audience, organ, details, &to_come);
        }
        organ
            .recordings()
            .try_for_each(|it| load.progress.check().map(|()| drop(it.pcm.hold())))?;
    }
    library.check_memory()?;
    all_faults.sort_by_key(|(pipe, _)| *pipe);
    Ok(all_faults.into_iter().flat_map(|(_, faults)| faults))
}

/// A file's fault is reported once, however many pipes it costs.
fn report(faults: impl IntoIterator<Item = SampleFault>, ini: &Ini) {
    let mut reported = HashSet::new();
    for SampleFault { line, kind, cause } in faults {
        if reported.insert(cause.clone()) {
            ini.warn(line, kind, cause);
        }
    }
}

/// A pipe stays unloaded if an unloaded stop has it and no other stop borrows it, or if its
/// perspective is unloaded.
fn wanted_pipes(
    definition: &Definition,
    details: &Details,
    unloaded: &[ControlId],
) -> Table<PipeId, bool> {
    let perspectives = details.perspectives.iter().enumerate();
    let unheard: Vec<_> = perspectives
        .filter(|&(index, _)| unloaded.contains(&LoadOptions::perspective(index)))
        .map(|it| it.1)
        .collect();
    let controls = unloaded.iter().filter_map(|&control| definition.controls.get(control));
    let unloaded: HashSet<_> = controls.flat_map(|control| &control.stops).collect();
    let mut wanted = definition.pipes.map(|_| true);
    for loaded in [false, true] {
        let stops = definition.stops.entries().filter(|(id, _)| unloaded.contains(id) != loaded);
        stops.flat_map(|(_, stop)| stop.pipes()).for_each(|pipe| wanted[pipe] = loaded);
    }
    for (id, pipe) in definition.pipes.entries() {
        wanted[id] &= !definition.windchests[pipe.windchest]
            .enclosures
            .iter()
            .any(|it| unheard.contains(&it));
    }
    wanted
}
