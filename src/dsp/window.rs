//! The windows under which the aliases of an MDCT cancel. They are tabulated at planning time.

use std::f64::consts::{FRAC_PI_2, PI};

/// The Kaiser parameter of AAC's long window.
const KBD_ALPHA: f64 = 4.0;

/// A symmetric window of 2N points with `w[n]² + w[n+N]² = 1`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Window {
    /// `sin(π (n+½) / 2N)`: the narrowest peak.
    #[default]
    Sine,
    /// Kaiser-Bessel derived, with α = 4: the least leakage a few bins from a peak.
    Kbd,
    /// `sin(π/2 sin²(π (n+½) / 2N))`: between the other two.
    Vorbis,
}

impl Window {
    /// Every window, in the order of declaration.
    pub const ALL: [Self; 3] = [Self::Sine, Self::Kbd, Self::Vorbis];

    /// The `2 * size` points for an MDCT of `size` coefficients.
    pub fn points(self, size: usize) -> Vec<f32> {
        let sine = (0..size).map(|n| (FRAC_PI_2 * (n as f64 + 0.5) / size as f64).sin());
        let rise: Vec<f64> = match self {
            Self::Sine => sine.collect(),
            Self::Kbd => kbd_rise(size),
            Self::Vorbis => sine.map(|sine| (FRAC_PI_2 * sine * sine).sin()).collect(),
        };
        rise.iter().chain(rise.iter().rev()).map(|&point| point as f32).collect()
    }
}

/// The root of the running share of a Kaiser window of `size + 1` points.
fn kbd_rise(size: usize) -> Vec<f64> {
    let mut total = 0.0;
    let sums: Vec<f64> = (0..=size)
        .map(|n| {
            let place = 2.0 * n as f64 / size as f64 - 1.0;
            total += kaiser(PI * KBD_ALPHA, place);
            total
        })
        .collect();
    sums[..size].iter().map(|sum| (sum / total).sqrt()).collect()
}

/// The Kaiser window, unscaled, at a place from -1 to 1: the modified Bessel function of order 0,
/// by its power series. It is exact in f64 for a `beta` up to about 16.
pub(super) fn kaiser(beta: f64, place: f64) -> f64 {
    let square = beta * beta * (1.0 - place * place);
    (1..32).rev().fold(1.0, |sum, k| 1.0 + sum * (square * (0.25 / f64::from(k * k))))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::testing::assert_close;

    #[test]
    fn overlapping_halves_have_unit_power() {
        for window in Window::ALL {
            for size in [2, 6, 64, 4096] {
                let points = window.points(size);
                let power: Vec<f32> =
                    (0..size).map(|n| points[n].powi(2) + points[n + size].powi(2)).collect();
                assert_close(&power, vec![1.0; size]);
            }
        }
    }

    #[test]
    fn the_kbd_window_is_scipys() {
        // scipy.signal.windows.kaiser_bessel_derived(8, 4 * pi)[:4]
        assert_close(&Window::Kbd.points(4)[..4], [0.00468058, 0.37791453, 0.92584049, 0.99998905]);
    }
}
