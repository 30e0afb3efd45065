//! The pressure of each division's wind over the last seconds.

use std::collections::VecDeque;

use crate::engine::monitor::Pressures;
use crate::organ::{Id, ManualId};

/// The readings, oldest first. They come some sixty times a second.
#[derive(Default)]
pub struct PressureTrace(VecDeque<Pressures>);

impl PressureTrace {
    /// The most that are kept.
    pub const READINGS: usize = 240;

    /// Returns whether the picture has changed, as it has not while the wind stands still.
    pub(super) fn add(&mut self, reading: Pressures) -> bool {
        self.0.resize(Self::READINGS, Pressures::default());
        let has_changed = self.0.iter().any(|it| *it != reading);
        self.0.pop_front();
        self.0.push_back(reading);
        has_changed
    }

    /// How far one division's is above its own, in percent.
    pub fn percents(&self, division: ManualId) -> impl DoubleEndedIterator<Item = f32> {
        let reading = move |at| self.0.get(at).and_then(|it: &Pressures| it.get(division.index()));
        (0..Self::READINGS).map(move |at| reading(at).map_or(0.0, |share| 100.0 * share))
    }
}
