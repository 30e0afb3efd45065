//! The voicing of each rank and each pipe.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed};

use atomic_float::AtomicF32;

use super::Console;
use crate::engine::Trim;
use crate::organ::{Definition, PipeId, Rank, Table};

type Values = [AtomicF32; Trim::ASPECTS];

/// A whole rank, by its place among the ranks, or one pipe.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Voiced {
    Rank(usize),
    Pipe(PipeId),
}

pub(super) struct Trims {
    ranks: Vec<Rank>,
    of_ranks: Vec<Values>,
    of_pipes: Table<PipeId, Values>,
    changes: AtomicU64,
}

impl Trims {
    pub(super) fn new(organ: &Definition) -> Self {
        let ranks = organ.ranks();
        let of_ranks = ranks.iter().map(|_| Values::default()).collect();
        Self {
            ranks,
            of_ranks,
            of_pipes: organ.pipes.map(|_| Values::default()),
            changes: AtomicU64::new(0),
        }
    }

    fn values(&self, voiced: Voiced) -> Option<&Values> {
        match voiced {
            Voiced::Rank(index) => self.of_ranks.get(index),
            Voiced::Pipe(id) => self.of_pipes.get(id),
        }
    }
}

impl Console {
    pub(crate) fn ranks(&self) -> &[Rank] {
        &self.trims.ranks
    }

    pub(crate) fn trim(&self, voiced: Voiced) -> Trim {
        Trim(
            self.trims
                .values(voiced)
                .map(|all| all.each_ref().map(|it| it.load(Relaxed)))
                .unwrap_or_default(),
        )
    }

    pub(crate) fn set_trim(&self, voiced: Voiced, trim: Trim) {
        let is_news = self.trim(voiced) != trim && trim.0.iter().all(|it| it.is_finite());
        if let Some(values) = self.trims.values(voiced).filter(|_| is_news) {
            for (value, new) in values.iter().zip(trim.0) {
                value.store(new, Relaxed);
            }
            self.trims.changes.fetch_add(1, AcqRel);
            self.changes.note();
        }
    }

    /// Lends each pipe's own voicing and its rank's together, unless there has been no change since
    /// the count that is `seen`.
    pub(super) fn each_trim(&self, seen: &mut Option<u64>, mut take: impl FnMut(PipeId, Trim)) {
        let count = self.trims.changes.load(Acquire);
        if seen.replace(count) == Some(count) {
            return;
        }
        for (index, rank) in self.ranks().iter().enumerate() {
            let whole = self.trim(Voiced::Rank(index));
            for &pipe in &rank.pipes {
                take(pipe, whole.plus(self.trim(Voiced::Pipe(pipe))));
            }
        }
    }
}
