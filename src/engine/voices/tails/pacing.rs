//! Moves the work of adding tails out of the spans that have much else to do.

use super::kind::SLACK_SPANS;

/// The share of the mean that each span renews.
const MEMORY: f32 = 1.0 / 64.0;
/// The most work in one span, against the usual.
const MOST_SHARE: f32 = 1.6;
/// The lag that it drifts back to, which leaves room to either side, and how fast.
const RESTING_LAG: f32 = 0.3 * SLACK_SPANS as f32;
const DRIFT: f32 = 0.04;

#[derive(Default)]
pub(super) struct Pacing {
    mean_other_work: f32,
    /// The spans by which the adding is behind.
    lag: f32,
}

impl Pacing {
    /// The lag after a span, from the usual work of adding and that of all else in this span.
    pub(super) fn advance(&mut self, usual_work: f32, other_work: f32) -> f32 {
        self.mean_other_work += MEMORY * (other_work - self.mean_other_work);
        let spare = (self.mean_other_work - other_work) / usual_work.max(1.0);
        let share = (1.0 + spare + DRIFT * (self.lag - RESTING_LAG)).clamp(0.0, MOST_SHARE);
        self.lag = (self.lag + 1.0 - share).clamp(0.0, SLACK_SPANS as f32);
        self.lag
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bursts_of_other_work_are_evened_out() {
        let (mut pacing, mut before, mut totals) = (Pacing::default(), 0.0, Vec::new());
        for span in 0..2000 {
            let other = if span % 47 < 10 { 200.0 } else { 100.0 };
            let lag = pacing.advance(300.0, other);
            totals.push(other + 300.0 * (1.0 + std::mem::replace(&mut before, lag) - lag));
        }
        // The mean is 421, and without pacing the most would be 500.
        assert!(totals[500..].iter().all(|&it| it < 450.0), "{totals:?}");
    }
}
