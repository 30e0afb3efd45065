//! What a load finds in memory already, and how that is fitted to the budget.

use std::collections::HashSet;
use std::sync::Arc;

use crate::organ::Organ;
use crate::organ::load::budget::{Demand, Residency};
use crate::sample::Recording;

/// A recording, with the flaws of its file.
pub(in crate::organ::load) type Held = (Arc<Recording>, Vec<String>);

/// The recordings of one file that some organ holds.
pub(in crate::organ::load) struct InMemory {
    pub whole: Option<Held>,
    pub streamed: Option<Held>,
    /// Whether the organ that this load replaces plays one of them.
    pub is_replaced: bool,
}

/// The organ that a load replaces.
#[derive(Default)]
pub(in crate::organ::load) struct Replaced {
    addresses: HashSet<usize>,
    committed_bytes: u64,
}

impl Replaced {
    pub(in crate::organ::load) fn new(organ: &Organ) -> Self {
        Self {
            addresses: organ.recordings().map(|it| Arc::as_ptr(it).addr()).collect(),
            committed_bytes: organ.recordings().map(|it| it.pcm.committed_bytes()).sum(),
        }
    }

    pub(in crate::organ::load) fn plays(&self, held: &Held) -> bool {
        self.addresses.contains(&Arc::as_ptr(&held.0).addr())
    }

    /// What all the files of a load ask of the budget.
    pub(in crate::organ::load) fn demand<'a>(
        &self,
        files: impl Iterator<Item = (&'a InMemory, FileSize)>,
    ) -> Demand {
        let mut demand = Demand { freed: self.committed_bytes, ..Demand::default() };
        for (found, size) in files.filter(|(found, _)| !found.is_free_to_share()) {
            demand.audio = demand.audio.saturating_add(size.audio);
            // Heads that another instance holds cost this one nothing.
            if found.streamed.is_none() || found.is_replaced {
                demand.heads = demand.heads.saturating_add(size.heads);
            }
            for held in found.streamed.iter().chain(&found.whole) {
                let bytes = held.0.pcm.committed_bytes();
                demand.reused += bytes;
                demand.freed =
                    demand.freed.saturating_sub(if self.plays(held) { bytes } else { 0 });
            }
        }
        demand
    }
}

/// The bytes that a file's audio would take.
#[derive(Clone, Copy, Default)]
pub(in crate::organ::load) struct FileSize {
    pub audio: u64,
    pub heads: u64,
}

impl InMemory {
    /// Whether it stays in one piece for another's sake, whatever this load does.
    pub(in crate::organ::load) fn is_free_to_share(&self) -> bool {
        self.whole.is_some() && self.streamed.is_none() && !self.is_replaced
    }

    /// The recording that the load takes over, if any. One in chunks is changed in place, for all
    /// who play it. One in a single piece cannot shrink, and is left behind.
    pub(in crate::organ::load) fn fit(self, keeping: Residency) -> Option<Held> {
        if self.is_free_to_share() {
            return self.whole;
        }
        let held = match keeping {
            Residency::Heads => self.streamed,
            _ => self.whole.or(self.streamed),
        }?;
        match (held.0.pcm.streamed(), keeping) {
            (Some(streamed), Residency::Heads) => streamed.keep_only_heads(),
            (Some(streamed), _) => streamed.keep_all(),
            (None, _) => {}
        }
        Some(held)
    }
}
