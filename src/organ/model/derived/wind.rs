//! Whose wind each pipe draws, how much of it, and how it answers a change of pressure.
//!
//! `docs/wind.md` gives the figures' sources.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::family::Family;
use crate::dsp::hertz_of;
use crate::organ::{ControlKind, Definition, ManualId, Organ, Pipe, PipeId, Table};

/// On all stops, this chord is a demand of 1. In the pedal it lies an octave lower.
const CHORD: [i32; 10] = [48, 52, 55, 60, 64, 67, 72, 76, 79, 84];
/// The flow of a principal at middle C, the power of the frequency that it falls by, and its most.
const MIDDLE_C_LITRES: f64 = 0.7;
const FLOW_FALL: f64 = 1.1;
const MOST_LITRES: f64 = 5.0;

/// What a set says of one pipe's wind. Its answers are to 1% more pressure.
#[derive(Debug, Clone, Copy)]
pub(crate) struct StatedWind {
    /// The first of those that are layers of one pipe.
    pub pipe: PipeId,
    /// Any number that is the same for the pipes of one chest.
    pub chest: Option<u32>,
    /// In any unit, since only the ratios within a set can be trusted.
    pub flow: Option<f64>,
    pub cents: Option<f32>,
    pub treble_db: Option<f32>,
    /// Factors on its answers in pitch, level and treble.
    pub depths: [f32; 3],
}

/// One speaking pipe.
#[derive(Debug, Clone, Copy)]
pub(crate) struct PipeWind {
    /// The division whose wind it draws.
    pub supply: ManualId,
    /// The first of those that are the same pipe, heard from other places.
    pub pipe: PipeId,
    /// In microlitres a second, which add up without error.
    pub flow: u32,
    /// For 1% more pressure.
    pub cents: f32,
}

/// One division's wind.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct DivisionWind {
    /// The flow that is a demand of 1. It is 0 if no pipe draws on it.
    pub full_flow: u64,
    /// The mean of its pipes' answers to 1% more pressure.
    pub level_db: f32,
    pub treble_db: f32,
}

/// The wind of a whole organ. Noises have none.
pub(crate) struct WindSystem {
    pub pipes: Table<PipeId, Option<PipeWind>>,
    pub supplies: Table<ManualId, DivisionWind>,
}

impl WindSystem {
    /// What 1% more pressure usually adds to the level, and to the treble beyond that.
    pub(crate) const LEVEL_DB: f32 = 0.06;
    const TREBLE_DB: f32 = 0.09;

    /// `stated` is empty for a set that says nothing of its wind.
    pub(crate) fn of(organ: &Organ, stated: &Table<PipeId, StatedWind>) -> Self {
        let definition = &organ.definition;
        let speaking = definition.stops.iter().filter(|stop| !stop.is_noise);
        let speaking: BTreeSet<_> = speaking.flat_map(|stop| stop.pipes()).collect();
        let mut families = HashMap::new();
        let usual = definition.pipes.iter().map(|pipe| {
            usual(pipe, *families.entry(&pipe.rank).or_insert_with(|| Family::of(&pipe.rank)))
        });
        let usual: Table<PipeId, _> = usual.collect();
        let stated_flows = || speaking.iter().filter_map(|&id| Some((id, stated.get(id)?.flow?)));
        let to_litres = stated_flows().map(|(id, _)| usual[id].0).sum::<f64>()
            / stated_flows().map(|(_, flow)| flow).sum::<f64>().max(f64::MIN_POSITIVE);
        let (firsts, owners) = (definition.first_perspectives(), owners(definition, stated));

        let mut pipes = definition.pipes.map(|_| None);
        let mut answers = definition.manuals.map(|_| Vec::new());
        for &id in &speaking {
            let (own, (litres, cents)) = (stated.get(id), usual[id]);
            let [pitch, level, treble] = own.map_or([1.0; 3], |it| it.depths);
            let owner = own.and_then(|it| owners.get(&it.chest?).copied());
            let supply = owner.unwrap_or(definition.pipes[id].division);
            pipes[id] = Some(PipeWind {
                supply,
                pipe: firsts[own.map_or(id, |it| it.pipe)],
                flow: (1e6 * own.and_then(|it| it.flow).map_or(litres, |it| it * to_litres)) as u32,
                cents: pitch * own.and_then(|it| it.cents).unwrap_or(cents),
            });
            let treble_db = own.and_then(|it| it.treble_db).unwrap_or(Self::TREBLE_DB);
            answers[supply].push([level * Self::LEVEL_DB, treble * treble_db]);
        }
        let full_flows = full_flows(organ, &pipes);
        let supplies = answers.iter().zip(full_flows.iter()).map(|(all, &full_flow)| {
            let [level_db, treble_db] = [0, 1]
                .map(|kind| all.iter().map(|it| it[kind]).sum::<f32>() / all.len().max(1) as f32);
            DivisionWind { full_flow, level_db, treble_db }
        });
        Self { supplies: supplies.collect(), pipes }
    }
}

/// A pipe's flow in litres a second, and the cents by which 1% more pressure raises it.
fn usual(pipe: &Pipe, family: Family) -> (f64, f32) {
    let hertz = hertz_of(pipe.key.into()) * f64::from(pipe.harmonic) / 8.0;
    let litres = (MIDDLE_C_LITRES * (hertz_of(60.0) / hertz).powf(FLOW_FALL)).min(MOST_LITRES);
    match family {
        Family::Principal => (litres, 0.5),
        Family::Flute => (1.5 * litres, 0.7),
        Family::Reed => (0.25 * litres, 0.2),
    }
}

/// For each of the set's own chests, the division that has most pipes on it.
fn owners(organ: &Definition, stated: &Table<PipeId, StatedWind>) -> BTreeMap<u32, ManualId> {
    let mut counts = BTreeMap::<_, usize>::new();
    for (pipe, stated) in organ.pipes.iter().zip(stated.iter()) {
        if let Some(chest) = stated.chest {
            *counts.entry((chest, pipe.division)).or_default() += 1;
        }
    }
    let mut counts = Vec::from_iter(counts);
    counts.sort_by_key(|&(_, count)| count);
    counts.into_iter().map(|(chest_and_division, _)| chest_and_division).collect()
}

/// What [`CHORD`] draws from each wind, or else its largest pipe if that is more.
fn full_flows(organ: &Organ, pipes: &Table<PipeId, Option<PipeWind>>) -> Table<ManualId, u64> {
    let definition = &organ.definition;
    // So a stop's ranks with and without its tremulant do not both count.
    let drawn = definition.controls.map(|it| it.engaged || it.kind == ControlKind::Stop);
    let mut switches = definition.switches.map(|_| false);
    definition.settle_switches(&drawn, &mut switches);
    let is_percussive = |&id: &PipeId| {
        let sound = organ.sounds.get(id).and_then(Option::as_ref);
        sound.is_some_and(|it| it.attacks().iter().all(|choice| choice.attack.loops().is_empty()))
    };
    let mut chord = BTreeMap::new();
    for stop in definition.stops.iter().filter(|stop| switches[stop.switch]) {
        let manual = &definition.manuals[stop.manual];
        let key = |note| manual.logical_key(note - if manual.is_pedal { 12 } else { 0 });
        let own = CHORD.into_iter().filter_map(key).flat_map(|key| stop.pipes_of(key).iter());
        let own = own.copied().filter(|id| !is_percussive(id)).filter_map(|id| pipes[id]);
        chord.extend(own.map(|it| (it.pipe, it)));
    }
    let mut flows = definition.manuals.map(|_| 0);
    for pipe in chord.values() {
        flows[pipe.supply] += u64::from(pipe.flow);
    }
    for pipe in pipes.iter().flatten() {
        flows[pipe.supply] = flows[pipe.supply].max(pipe.flow.into());
    }
    flows
}
