//! The order in which the pipes of a long load come, so that it can be played before it is over.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::SampleSet;
use crate::organ::{ControlId, Definition, Organ, PipeId, StopAction, Table};

/// A load that has at least this much to decode comes in stages.
pub(super) const LONG_BYTES: u64 = 300_000_000;
const INTERVAL: Duration = Duration::from_secs(3);

/// Whoever plays an organ while it loads.
pub(crate) trait StageListener: Sync {
    /// The organ that it plays until then, which this load replaces.
    fn playing(&self) -> Option<Arc<Organ>>;
    /// The controls that are engaged on an organ.
    fn drawn(&self, set: &SampleSet) -> Table<ControlId, bool>;
    /// Takes the organ as far as it has come.
    fn deliver(&self, set: SampleSet);
}

/// The pipes in batches: those of the noises and the drawn stops, then stop by stop, then any others.
pub(super) fn batches(
    organ: &Definition,
    drawn: &Table<ControlId, bool>,
    mut wanted: Table<PipeId, bool>,
) -> Vec<Vec<PipeId>> {
    let mut switches = organ.switches.map(|_| false);
    organ.settle_switches(drawn, &mut switches);
    let (first, later): (Vec<_>, Vec<_>) = (organ.stops.iter())
        .partition(|stop| switches[stop.switch] || matches!(stop.action, StopAction::Effect(_)));
    let first = first.iter().flat_map(|stop| stop.pipes()).collect();
    let later = later.iter().map(|stop| stop.pipes().collect());
    let mut batches: Vec<Vec<_>> =
        [first].into_iter().chain(later).chain([organ.pipes.ids().collect()]).collect();
    for batch in &mut batches {
        batch.retain(|&pipe| std::mem::take(&mut wanted[pipe]));
    }
    batches
}

/// The controls that have pipes which are still `to_come`.
pub(super) fn waiting(organ: &Definition, to_come: &Table<PipeId, bool>) -> Vec<ControlId> {
    let waits = |id: &ControlId| {
        let mut pipes =
            organ.controls[*id].stops.iter().flat_map(|&stop| organ.stops[stop].pipes());
        pipes.any(|pipe| to_come[pipe])
    };
    organ.controls.ids().filter(waits).collect()
}

/// Says when a stage is due: at once, and then every few seconds.
#[derive(Default)]
pub(super) struct Pace(Option<Instant>);

impl Pace {
    pub(super) fn is_due(&self) -> bool {
        self.0.is_none_or(|last| last.elapsed() > INTERVAL)
    }

    pub(super) fn note_stage(&mut self) {
        self.0 = Some(Instant::now());
    }
}
