//! The flow that speaking pipes draw from each division's wind.

use crate::organ::{Definition, ManualId, PipeId, PipeWind, Table, WindSystem};

/// More pipes than make this demand do not add to it.
const MOST_DEMAND: f64 = 2.0;

pub(in crate::engine) struct WindDemand {
    is_open: Table<PipeId, bool>,
    /// For each real pipe: how many of its perspectives speak, and what the first of them drew.
    draws: Table<PipeId, Option<(u32, PipeWind)>>,
    flows: Table<ManualId, u64>,
}

impl WindDemand {
    pub(in crate::engine) fn new(organ: &Definition) -> Self {
        Self {
            is_open: organ.pipes.map(|_| false),
            draws: organ.pipes.map(|_| None),
            flows: organ.manuals.map(|_| 0),
        }
    }

    pub(in crate::engine) fn clear(&mut self) {
        self.is_open.fill(false);
        self.draws.fill(None);
        self.flows.fill(0);
    }

    /// Says whether a pipe takes wind from now on.
    pub(in crate::engine) fn set(&mut self, id: PipeId, is_open: bool, system: &WindSystem) {
        let Some(own) = system.pipes[id] else { return };
        if std::mem::replace(&mut self.is_open[id], is_open) == is_open {
            return;
        }
        let draw = &mut self.draws[own.pipe];
        match (*draw, is_open) {
            (None, _) => {
                self.flows[own.supply] += u64::from(own.flow);
                *draw = Some((1, own));
            }
            (Some((1, first)), false) => {
                self.flows[first.supply] -= u64::from(first.flow);
                *draw = None;
            }
            (Some((count, first)), true) => *draw = Some((count + 1, first)),
            (Some((count, first)), false) => *draw = Some((count - 1, first)),
        }
    }

    /// It is 1 for a chord of ten notes on all stops.
    pub(super) fn on(&self, supply: ManualId, system: &WindSystem) -> f64 {
        (self.flows[supply] as f64 / system.supplies[supply].full_flow.max(1) as f64)
            .min(MOST_DEMAND)
    }
}
