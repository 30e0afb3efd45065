//! One load of an organ: why it is made, how far it is, and what it brings.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::control::console::{Console, Source};

use crate::engine::Instrument;
use crate::organ::Progress;

/// Before this much of a load, its pace says little.
const FRACTION_TO_ESTIMATE_FROM: f32 = 0.02;

/// A load that is under way.
#[derive(Debug, Clone, PartialEq)]
pub struct Loading {
    /// What is being read.
    pub source: Source,
    /// From 0 to 1.
    pub fraction: f32,
    /// At the pace so far, once there is one.
    pub time_left: Option<Duration>,
}

/// Why an organ is loaded.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum LoadPurpose {
    /// The user has chosen it, in place of whatever the project had.
    Choice,
    /// It is the project's own, and takes the settings that were kept for it.
    Project,
    /// Nothing else could be opened. The project's organ is still wanted.
    StandIn,
}

#[derive(Clone)]
pub(in crate::control) struct Job {
    pub(in crate::control) source: Source,
    pub(super) progress: Arc<Progress>,
    /// Counts up.
    pub(in crate::control) number: u64,
    pub(super) purpose: LoadPurpose,
    pub(in crate::control) started: Instant,
}

impl Job {
    pub(in crate::control) fn loading(&self) -> Loading {
        let fraction = self.progress.fraction().clamp(0.0, 1.0);
        let time_left = (fraction >= FRACTION_TO_ESTIMATE_FROM)
            .then(|| self.started.elapsed().mul_f32((1.0 - fraction) / fraction));
        Loading { source: self.source.clone(), fraction, time_left }
    }
}

/// An organ that is ready, with the settings of a new project and what came of those.
pub(super) struct Prepared {
    pub(in crate::control) console: Arc<Console>,
    pub(in crate::control) instrument: Box<Instrument>,
    pub(super) afresh: Result<Option<String>, String>,
}
