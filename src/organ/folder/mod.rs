//! An organ from samples alone: each folder of them is a stop of one manual. The loader runs this.

mod names;
mod rank;
mod scan;

use std::collections::HashMap;

pub(super) use self::scan::{RankFiles, scan};
use super::error::Cause;
use super::limits::PIPES;
use super::plan::Recipe;
use super::{
    Control, ControlKind, Definition, Function, Id, Manual, PipeId, Stop, StopAction, StopId,
    Switch, Table, Windchest,
};
use crate::sample::Sustain;

/// The manual has at least these keys.
const COMPASS: [u8; 2] = [36, 96];

/// What listening to one attack's file has shown.
pub(super) struct Survey {
    /// Its pitch as a MIDI note, stated or measured.
    pub note: Option<f64>,
    pub sustain: Sustain,
    /// Whether it has a release point, stated or found.
    pub has_cue: bool,
}

/// By file name. A file that failed is `None`; one that was not listened to is absent.
pub(super) type Surveys<'a> = HashMap<&'a str, Option<Survey>>;

/// One stop and one control for each rank, in order.
pub(super) fn build(
    name: String,
    ranks: &[RankFiles],
    surveys: &Surveys,
) -> Result<(Definition, Table<PipeId, Recipe>), Cause> {
    let recorded: Vec<_> = ranks.iter().map(|files| rank::recorded_pipes(files, surveys)).collect();
    let keys = || recorded.iter().flat_map(|pipes| pipes.keys().copied()).chain(COMPASS);
    let compass = keys().min().unwrap_or(COMPASS[0])..=keys().max().unwrap_or(COMPASS[1]);
    PIPES.check(ranks.len() * compass.len())?;
    let (mut organ, mut recipes) = (Definition { name, ..Definition::default() }, Table::default());
    let manual = organ.manuals.push(Manual::new("Manual", false, compass.clone()));
    let windchest = organ.windchests.push(Windchest::default());
    for (RankFiles { name, .. }, pipes) in ranks.iter().zip(&recorded) {
        let pipe_of = |key: u8| {
            // A recording that is slowed down suffers less than one that is sped up.
            let nearest = pipes.iter().min_by_key(|&(&own, _)| (own.abs_diff(key), own < key));
            Vec::from_iter(nearest.map(|(_, recorded)| {
                recipes.push(recorded.recipe.clone());
                organ.pipes.push(recorded.pipe(name, key, windchest, manual))
            }))
        };
        let action = StopAction::Keys(compass.clone().map(pipe_of).collect());
        let control = organ.controls.push(Control {
            name: name.clone(),
            kind: ControlKind::Stop,
            manual: Some(manual),
            stops: vec![StopId::new(organ.stops.len())],
            engaged: false,
            after_cancel: Some(false),
            hidden: false,
        });
        let switch =
            organ.switches.push(Switch { function: Function::Input(control), inputs: vec![] });
        organ.stops.push(Stop { name: name.clone(), manual, switch, action, is_noise: false });
    }
    Ok((organ, recipes))
}
