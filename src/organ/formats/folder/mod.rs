//! An organ from samples alone: each rank of them is a stop of one manual. The loader runs this.

mod names;
mod naming;
mod notes;
mod octaves;
mod rank;
mod scan;
mod spelling;
mod split;
mod words;

use std::collections::HashMap;

pub(in crate::organ) use self::scan::{RankFiles, scan};
pub(in crate::organ) use self::split::RankLayout;
use super::plan::Recipe;
use crate::organ::files::error::Cause;
use crate::organ::files::limits::PIPES;
use crate::organ::{
    Control, ControlId, ControlKind, Definition, Function, Manual, ManualId, PipeId, Stop,
    StopAction, Switch, Table, Windchest,
};
use crate::sample::Sustain;

/// The manual has at least these keys.
const COMPASS: [u8; 2] = [36, 96];

/// What listening to one attack's file has shown.
#[derive(serde::Serialize, serde::Deserialize)]
pub(in crate::organ) struct AttackSurvey {
    /// Its pitch as a MIDI note, stated or measured.
    pub note: Option<f64>,
    /// The pitch that it states, if that can be believed.
    pub stated: Option<f64>,
    /// The pitch that it has. Of files that state theirs, only a few are measured.
    pub measured: Option<f64>,
    pub sustain: Sustain,
    /// Whether it has a release point, stated or found.
    pub has_cue: bool,
}

/// By file name. A file that failed is `None`; one that was not listened to is absent.
pub(in crate::organ) type Surveys<'a> = HashMap<&'a str, Option<AttackSurvey>>;

/// One stop for each rank. What had to be guessed is added to `warnings`.
pub(in crate::organ) fn build(
    name: String,
    RankLayout { ranks, folders }: &RankLayout,
    surveys: &Surveys,
    warnings: &mut Vec<String>,
) -> Result<(Definition, Table<PipeId, Recipe>), Cause> {
    let files: Vec<_> = ranks.iter().map(|rank| &rank.files).collect();
    let named = files.iter().zip(naming::namings(&files, surveys, warnings));
    let recorded: Vec<_> =
        named.map(|(files, naming)| rank::recorded_pipes(files, naming, surveys)).collect();
    let keys = || recorded.iter().flat_map(|pipes| pipes.keys().copied()).chain(COMPASS);
    let compass = keys().min().unwrap_or(COMPASS[0])..=keys().max().unwrap_or(COMPASS[1]);
    PIPES.check(ranks.len() * compass.len())?;
    let (mut organ, mut recipes) = (Definition { name, ..Definition::default() }, Table::default());
    let manual = organ.manuals.push(Manual::new("Manual", false, compass.clone()));
    let windchest = organ.windchests.push(Windchest::default());
    // For each rank and key, its pipe and how far from the key that was recorded.
    let mut pipes = Vec::<Vec<_>>::new();
    for (RankFiles { name, .. }, recorded) in files.iter().zip(&recorded) {
        let pipe_of = |key: u8| {
            // A recording that is slowed down suffers less than one that is sped up.
            let distance = |own: u8| (own.abs_diff(key), own < key);
            let (&own, nearest) = recorded.iter().min_by_key(|&(&own, _)| distance(own))?;
            recipes.push(nearest.recipe.clone());
            Some((distance(own), organ.pipes.push(nearest.pipe(name, key, windchest, manual))))
        };
        pipes.push(compass.clone().map(pipe_of).collect());
    }
    let nearest_of = |ranks: &[usize]| {
        let nearest = |key: usize| ranks.iter().filter_map(|&rank| pipes[rank][key]).min();
        let keys = (0..compass.len()).map(|key| Vec::from_iter(nearest(key).map(|(_, pipe)| pipe)));
        StopAction::Keys(keys.collect())
    };
    // A folder of several ranks keeps a hidden stop, by which saved projects know it. Each of its
    // keys borrows from the rank that has the nearest recording.
    let mut shared = Vec::new();
    for (name, members) in folders {
        let is_shared = members.len() > 1;
        let lent = members.clone().filter(|&rank| !is_shared || !ranks[rank].is_unloaded);
        let control = add_stop(&mut organ, name, manual, nearest_of(&Vec::from_iter(lent)));
        organ.controls[control].hidden = is_shared;
        shared.extend(members.clone().filter(|_| is_shared).map(|rank| (control, rank)));
    }
    for (folder, rank) in shared {
        let control = add_stop(&mut organ, &files[rank].name, manual, nearest_of(&[rank]));
        // Unloading the folder's control unloads its ranks.
        if ranks[rank].is_unloaded {
            let stop = organ.controls[control].stops[0];
            organ.controls[folder].stops.push(stop);
        }
    }
    Ok((organ, recipes))
}

fn add_stop(organ: &mut Definition, name: &str, manual: ManualId, action: StopAction) -> ControlId {
    let control = organ.controls.push(Control {
        name: name.to_owned(),
        kind: ControlKind::Stop,
        manual: Some(manual),
        stops: Vec::new(),
        engaged: false,
        after_cancel: Some(false),
        hidden: false,
    });
    let switch = organ.switches.push(Switch { function: Function::Input(control), inputs: vec![] });
    let stop = Stop { name: name.to_owned(), manual, switch, action, is_noise: false };
    organ.controls[control].stops.push(organ.stops.push(stop));
    control
}
