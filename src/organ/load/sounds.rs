//! Gives the pipes of a plan their sounds, in stages if that takes long.

use std::collections::HashSet;
use std::sync::Arc;

use rayon::prelude::*;

use super::samples::SampleFiles;
use super::stages::{self, Pace, StageListener};
use super::{
    Fingerprint, Load, LoadOptions, LoadReport, SampleAccess, SampleFault, SampleSet, report,
};
use crate::organ::files::error::Cause;
use crate::organ::files::plain_path;
use crate::organ::formats::plan::{Plan, Recipe};
use crate::organ::{ControlId, Organ, PipeId, Table};

pub(super) fn load(plan: Plan, fingerprint: Fingerprint, load: &Load) -> Result<SampleSet, Cause> {
    let Plan {
        definition,
        layout,
        cmb,
        panels,
        wind,
        files,
        recipes,
        store,
        mut warnings,
        members,
        held: _held,
    } = plan;
    let sample_files =
        recipes.iter().flat_map(Recipe::files).map(plain_path).collect::<HashSet<_>>().len();
    let found = LoadReport { files, fingerprint, ..LoadReport::new(&definition) };
    let sounds = recipes.map(|_| None);
    let organ = Organ { definition, sounds, warnings: Vec::new(), sample_files, members };
    let (organ, wind) = (Arc::new(organ), Arc::new(wind));
    let mut set = SampleSet { organ, layout, cmb, panels, wind, report: found };
    if load.options.samples {
        let wanted = wanted_pipes(&set, &load.options.unloaded);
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
        set.report.missing = missing.map(str::to_owned).collect();
        report(voice(&mut set, &recipes, wanted.clone(), &library, load)?, &mut *warnings);
    }
    set.report.files.extend(store.into_found());
    Arc::make_mut(&mut set.organ).warnings = warnings.take_messages();
    Ok(set)
}

/// Gives the pipes that are `to_come` their sounds, and returns their faults in the order of the pipes.
fn voice(
    set: &mut SampleSet,
    recipes: &Table<PipeId, Recipe>,
    mut to_come: Table<PipeId, bool>,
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
    let deliver = |listener: &dyn StageListener, set: &SampleSet, to_come: &Table<PipeId, bool>| {
        let mut part = set.clone();
        part.report.waiting = Some(stages::waiting(set.definition(), to_come));
        listener.deliver(part);
    };
    let staged = load.listener.filter(|_| library.bytes_to_decode >= stages::LONG_BYTES);
    let batches = match staged.map(|listener| listener.drawn(set)) {
        Some(drawn) => stages::batches(set.definition(), &drawn, to_come.clone()),
        None => vec![recipes.ids().filter(|&pipe| to_come[pipe]).collect()],
    };
    let (mut pace, mut all_faults) = (Pace::default(), Vec::new());
    for batch in batches {
        let voiced: Vec<_> =
            batch.par_iter().with_max_len(8).map(voice).collect::<Result<_, Cause>>()?;
        for (pipe, sound, can_sound, faults) in voiced {
            Arc::make_mut(&mut set.organ).sounds[pipe] = sound;
            (set.report.lost[pipe], to_come[pipe]) = (!can_sound, false);
            all_faults.push((pipe, faults));
        }
        if let Some(listener) = staged.filter(|_| pace.is_due() && to_come.contains(&true)) {
            deliver(listener, set, &to_come);
            pace.note_stage();
        }
    }
    // It plays from its heads already, but has loaded only once it needs the disk no more.
    if let Some(listener) = load.listener.filter(|_| library.keeps_all_chunks()) {
        if library.bytes_to_decode == 0 {
            deliver(listener, set, &to_come);
        }
        set.organ
            .recordings()
            .try_for_each(|it| load.progress.check().map(|()| drop(it.pcm.hold())))?;
    }
    library.check_memory()?;
    all_faults.sort_by_key(|(pipe, _)| *pipe);
    Ok(all_faults.into_iter().flat_map(|(_, faults)| faults))
}

/// A pipe stays unloaded if an unloaded stop has it and no other stop borrows it, or if its
/// perspective is unloaded.
fn wanted_pipes(set: &SampleSet, unloaded: &[ControlId]) -> Table<PipeId, bool> {
    let definition = set.definition();
    let perspectives = set.layout.perspectives.iter().enumerate();
    let unheard: Vec<_> = perspectives
        .filter(|&(index, _)| unloaded.contains(&LoadOptions::perspective(index)))
        .map(|it| it.1)
        .collect();
    let controls = unloaded.iter().filter_map(|&control| definition.controls.get(control));
    let unloaded: HashSet<_> = controls.flat_map(|control| &control.stops).collect();
    let mut wanted = definition.pipes.map(|_| true);
    for loaded in [false, true] {
        let stops = definition.stops.entries().filter(|(id, _)| unloaded.contains(id) != loaded);
        for pipe in stops.flat_map(|(_, stop)| stop.pipes()) {
            wanted[pipe] = loaded;
        }
    }
    for (id, pipe) in definition.pipes.entries() {
        wanted[id] &= !definition.windchests[pipe.windchest]
            .enclosures
            .iter()
            .any(|it| unheard.contains(&it));
    }
    wanted
}
