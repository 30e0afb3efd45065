//! The low-pass from which swell boxes, brightness and wind make their treble shelf.

use std::f32::consts::TAU;
use std::ops::Range;

use crate::engine::Block;

const SHELF_HZ: f32 = 2000.0;
/// The shelf has at every rate the shape that one pole gives it at this one.
const SHELF_RATE: f32 = 48_000.0;

/// How far the pole moves in a frame, and the share of the sound that goes through it.
#[derive(Clone, Copy)]
pub(super) struct ShelfShape {
    approach: f32,
    filtered: f32,
}

impl ShelfShape {
    pub(super) fn at(rate: f32) -> Self {
        let [approach, usual] = [rate, SHELF_RATE].map(|it| 1.0 - (-TAU * SHELF_HZ / it).exp());
        // One pole lets `a / (2 - a)` of the top treble through, which is less at a higher rate.
        let stopped = |approach: f32| 1.0 - approach / (2.0 - approach);
        Self { approach, filtered: stopped(usual) / stopped(approach) }
    }
}

/// The state of both channels.
#[derive(Clone, Copy, Default)]
pub(super) struct LowPass([f32; 2]);

impl LowPass {
    pub(super) fn is_ringing(self) -> bool {
        self.0 != [0.0; 2]
    }

    /// Empties some frames of a block through it into another, where they start at `first`.
    pub(super) fn drain(
        &mut self,
        ShelfShape { approach, filtered }: ShelfShape,
        [left, right]: &mut Block,
        frames: Range<usize>,
        [to_left, to_right]: &mut Block,
        first: usize,
    ) {
        let pass = |input: &mut f32, state: &mut f32| {
            let input = std::mem::take(input);
            *state += approach * (input - *state);
            // Ends the decay long before it turns denormal, and forgets what is not a number.
            if state.abs() <= 1e-12 || state.is_nan() {
                // As a branch, the next frame does not wait for it.
                std::hint::cold_path();
                *state = 0.0;
            }
            filtered * *state + (1.0 - filtered) * input
        };
        // Both channels at once, since each frame waits for the one before it.
        let inputs = left[frames.clone()].iter_mut().zip(&mut right[frames]);
        let outputs = to_left[first..].iter_mut().zip(&mut to_right[first..]);
        let mut states = self.0;
        for ((left, right), (to_left, to_right)) in inputs.zip(outputs) {
            *to_left += pass(left, &mut states[0]);
            *to_right += pass(right, &mut states[1]);
        }
        self.0 = states;
    }
}
