//! Keeps the key-ups for the display, until it is known what became of them.

use crate::engine::key_up::{KeyUp, MOST_REPORTS};
use crate::engine::{ReleaseMode, resident};

/// A key-up, with the level at which it sounded.
#[derive(Clone, Copy)]
pub(super) struct KeyUpReport {
    pub level: f32,
    pub key_up: KeyUp,
}

pub(super) struct Reports {
    pub is_watched: bool,
    kept: Vec<KeyUpReport>,
}

impl Reports {
    pub(super) fn new() -> Self {
        Self { is_watched: false, kept: resident::room(MOST_REPORTS) }
    }

    pub(super) fn clear(&mut self) {
        self.kept.clear();
    }

    /// A spectral key-up that is not `corrected` is shown as the aligned one that it is.
    pub(super) fn add(&mut self, mut report: KeyUpReport, corrected: bool) {
        if self.is_watched && self.kept.len() < MOST_REPORTS {
            if report.key_up.splice.mode == ReleaseMode::Spectral && !corrected {
                report.key_up.splice.mode = ReleaseMode::Aligned;
            }
            self.kept.push(report);
        }
    }

    /// The key-ups that were kept, the loudest last, unless some are still `in_doubt`.
    pub(super) fn take(&mut self, in_doubt: bool) -> impl Iterator<Item = KeyUp> {
        let count = if in_doubt && self.kept.len() < MOST_REPORTS { 0 } else { self.kept.len() };
        self.kept[..count].sort_unstable_by(|a, b| a.level.total_cmp(&b.level));
        self.kept.drain(..count).map(|report| report.key_up)
    }
}
