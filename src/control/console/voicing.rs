//! The voicing of each stop, each rank and each pipe.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed};

use atomic_float::AtomicF32;

use super::Console;
use crate::engine::{Trim, Voicing};
use crate::organ::{ControlId, Definition, PipeId, Rank, Table};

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
    /// The user's adjustment of a stop.
    pub fn voicing(&self, id: ControlId) -> Voicing {
        self.voicings.get(id).map_or(Voicing::default(), |[gain_db, cents]| Voicing {
            gain_db: gain_db.load(Relaxed),
            cents: cents.load(Relaxed),
        })
    }

    /// Revoices a stop.
    pub fn set_voicing(&self, id: ControlId, voicing: Voicing) {
        let is_finite = (voicing.gain_db + voicing.cents).is_finite();
        if let Some([gain_db, cents]) = self.voicings.get(id).filter(|_| is_finite) {
            gain_db.store(voicing.gain_db, Relaxed);
            cents.store(voicing.cents, Relaxed);
            self.changes.note();
        }
    }

    /// Whether key-up damps those of a stop's pipes that would otherwise die away by themselves.
    pub fn is_damped(&self, id: ControlId) -> bool {
        self.damped.get(id).is_some_and(|damped| damped.load(Relaxed))
    }

    /// Gives a stop dampers, or takes them away.
    pub fn set_damped(&self, id: ControlId, is_damped: bool) {
        if let Some(damped) = self.damped.get(id) {
            damped.store(is_damped, Relaxed);
        }
        self.changes.note();
    }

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
