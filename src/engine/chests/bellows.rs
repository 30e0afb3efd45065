//! How a division's pressure follows the demand on its wind: by two resonators, the bellows and the trunk.
//!
//! The demand `d` is smoothed to `u`, which each resonator follows by `y'' = w²(u - y) - 2zw y'`. The relative
//! pressure is `-(sag y₁ + swing₁ y₁'/w₁ + swing₂ y₂'/w₂)`. The system is linear and damped, so a bounded demand
//! gives a bounded pressure. It is stepped by its exact solution, so the length of a step does not matter.

use std::f64::consts::TAU;

const SMOOTHING_SECONDS: f64 = 0.01;
/// A state that is this near to the demand has come to rest.
const AT_REST: f64 = 1e-8;

/// One of the two: its frequency, its damping ratio, and what its place and its speed take from the pressure.
#[derive(Clone, Copy)]
pub(super) struct Resonance {
    hz: f64,
    damping: f64,
    sag: f64,
    swing: f64,
}

/// A step to a demand of 1 dips it by 3.4% at 43 ms, and has settled after 0.18 s.
pub(super) const STEADY: [Resonance; 2] = [
    Resonance { hz: 6.0, damping: 0.4, sag: 0.01, swing: 0.05 },
    Resonance { hz: 15.0, damping: 0.3, sag: 0.0, swing: 0.01 },
];
/// By 10.4% at 79 ms, and after 0.40 s.
pub(super) const FLEXIBLE: [Resonance; 2] = [
    Resonance { hz: 5.0, damping: 0.2, sag: 0.04, swing: 0.10 },
    Resonance { hz: 15.0, damping: 0.15, sag: 0.0, swing: 0.03 },
];

/// `u`, `y` and `y'/w`.
type Resonator = [f64; 3];

/// A kind of wind at one length of step.
#[derive(Clone, Copy)]
pub(super) struct Bellows {
    resonances: [Resonance; 2],
    /// What a step makes of each part of the motion's distance from rest.
    steps: [[Resonator; 3]; 2],
}

/// Where both resonators of one division are.
#[derive(Clone, Copy, Default)]
pub(super) struct BellowsState([Resonator; 2]);

impl BellowsState {
    /// At rest under a demand.
    pub(super) fn under(demand: f64) -> Self {
        Self([[demand, demand, 0.0]; 2])
    }
}

impl Bellows {
    pub(super) fn new(resonances: [Resonance; 2], step_seconds: f64) -> Self {
        let units = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
        Self {
            resonances,
            steps: resonances.map(|it| units.map(|unit| it.after(unit, step_seconds))),
        }
    }

    /// Takes a step under a demand, and returns the relative pressure.
    pub(super) fn advance(&self, state: &mut BellowsState, demand: f64) -> f64 {
        let (rest, mut pressure) = ([demand, demand, 0.0], 0.0);
        for ((motion, step), resonance) in state.0.iter_mut().zip(&self.steps).zip(&self.resonances)
        {
            let off: Resonator = std::array::from_fn(|part| motion[part] - rest[part]);
            let is_moving = off.iter().any(|it| it.abs() > AT_REST);
            *motion = rest;
            for (off, moved) in off.into_iter().zip(step).filter(|_| is_moving) {
                *motion = std::array::from_fn(|part| motion[part] + off * moved[part]);
            }
            pressure -= resonance.sag * motion[1] + resonance.swing * motion[2];
        }
        pressure
    }
}

impl Resonance {
    /// What some time without demand makes of a motion, by the series of the matrix exponential.
    fn after(self, mut motion: Resonator, seconds: f64) -> Resonator {
        /// Over this long, the series has converged within its terms.
        const PIECE_SECONDS: f64 = 0.002;
        let pieces = (seconds / PIECE_SECONDS).ceil().clamp(1.0, 1000.0);
        let (time, w) = ((seconds / pieces).min(PIECE_SECONDS), TAU * self.hz);
        for _ in 0..pieces as usize {
            let mut term = motion;
            for order in 1..16 {
                let [u, y, speed] = term;
                let slopes =
                    [-u / SMOOTHING_SECONDS, w * speed, w * (u - y - 2.0 * self.damping * speed)];
                term = slopes.map(|slope| slope * time / f64::from(order));
                motion = std::array::from_fn(|part| motion[part] + term[part]);
            }
        }
        motion
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_length_of_a_step_changes_nothing_and_the_wind_comes_to_rest() {
        for kind in [STEADY, FLEXIBLE] {
            let after = |seconds: f64, steps: u32| {
                let (bellows, mut state) =
                    (Bellows::new(kind, seconds / f64::from(steps)), BellowsState::under(1.5));
                (0..steps).fold(1.0, |_, _| bellows.advance(&mut state, 0.0))
            };
            assert!(after(0.064, 4) > 0.01 && (after(0.064, 4) - after(0.064, 192)).abs() < 1e-12);
            assert_eq!(after(4.0, 1500), 0.0);
        }
    }
}
