//! Small sums and curves that vectorise.

/// `sin²(π x / 2)`: 0 up to `x = 0`, then smoothly to 1 at `x = 1`. Accurate to 2 parts in 10⁷.
#[inline]
pub fn raised_cosine(x: f32) -> f32 {
    let angle = std::f32::consts::PI * (x.clamp(0.0, 1.0) - 0.5);
    let square = angle * angle;
    // Taylor's series of the sine, as calling `sin` would keep loops from vectorising.
    let terms = [-1.0 / 39_916_800.0, 1.0 / 362_880.0, -1.0 / 5040.0, 1.0 / 120.0, -1.0 / 6.0, 1.0];
    0.5 + 0.5 * angle * terms.into_iter().reduce(|sum, term| sum * square + term).unwrap_or(1.0)
}

/// Decibels as a factor.
pub fn gain_of(db: f32) -> f32 {
    10f32.powf(db / 20.0)
}

/// The sum of squares.
pub fn energy(samples: &[f32]) -> f32 {
    let (rows, rest) = samples.as_chunks::<16>();
    let mut sums = [0.0; 16];
    for row in rows {
        sums = std::array::from_fn(|lane| sums[lane] + row[lane] * row[lane]);
    }
    sums.iter().sum::<f32>() + rest.iter().map(|sample| sample * sample).sum::<f32>()
}

/// The middle value; of two, the higher.
pub(crate) fn median(values: impl IntoIterator<Item = f32>) -> Option<f32> {
    let mut values = Vec::from_iter(values);
    values.sort_by(f32::total_cmp);
    values.get(values.len() / 2).copied()
}

/// The highest value, or 0 if none is above that.
pub(super) fn highest(values: &[f32]) -> f32 {
    let higher = |top: f32, &value: &f32| super::vector::greater(value, top);
    let (rows, rest) = values.as_chunks::<16>();
    let mut tops = [0.0; 16];
    for row in rows {
        tops = std::array::from_fn(|lane| higher(tops[lane], &row[lane]));
    }
    tops.iter().chain(rest).fold(0.0, higher)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_raised_cosine_matches_its_formula() {
        for step in -10..=1010 {
            let x = step as f32 / 1000.0;
            let exact = (std::f64::consts::FRAC_PI_2 * f64::from(x).clamp(0.0, 1.0)).sin().powi(2);
            assert!((f64::from(raised_cosine(x)) - exact).abs() < 2e-7, "{x}");
        }
    }
}
