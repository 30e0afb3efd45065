//! The logarithmic frequency axis that spectrum and spectrogram share, and their range of levels.

use std::ops::Range;

/// The left edge: just under the lowest C of a 32' stop.
const LOWEST_HZ: f32 = 15.0;
/// The right edge.
const HIGHEST_HZ: f32 = 20_000.0;
/// The lowest level shown. The highest is 0, a full-scale sine.
pub const FLOOR_DB: f32 = -108.0;
/// The equal parts of the axis that levels by octaves are given for: 16 to a semitone.
pub const CELLS: usize = 2048;

/// How far across the axis a frequency lies, from 0 to 1.
pub fn across(hz: f32) -> f32 {
    (hz / LOWEST_HZ).ln() / (HIGHEST_HZ / LOWEST_HZ).ln()
}

/// The inverse of [`across`].
pub fn hz_at(across: f32) -> f32 {
    LOWEST_HZ * (HIGHEST_HZ / LOWEST_HZ).powf(across)
}

/// The level of a power, no lower than the floor.
pub fn db(power: f32) -> f32 {
    (10.0 * power.log10()).max(FLOOR_DB)
}

/// Where the values of a spectrum lie.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum Spacing {
    /// In the bins of an MDCT, so many hertz apart.
    Bins(f32),
    /// In the [`CELLS`] of the axis.
    #[default]
    Cells,
}

impl Spacing {
    /// The level in each of `columns` equal parts of the axis.
    pub fn spread(self, levels_db: &[f32], columns: usize) -> Vec<f32> {
        let edge = |column: usize| match self {
            Self::Bins(bin_hz) => hz_at(column as f32 / columns as f32) / bin_hz - 0.5,
            Self::Cells => (column * CELLS) as f32 / columns as f32 - 0.5,
        };
        // A peak can be a cell or two wide, and a spline would overshoot it.
        let curve = if self == Self::Cells { line } else { spline };
        let mut from = edge(0);
        let level = |column: usize| {
            let to = edge(column + 1);
            let places = std::mem::replace(&mut from, to)..to;
            highest(levels_db, &places, curve).map_or(FLOOR_DB, |db| db.max(FLOOR_DB))
        };
        (0..columns).map(level).collect()
    }
}

/// The highest of the values between two places, so that no partial is lost. Where they are sparse,
/// `curve` gives the one in the middle. There is none beyond the last.
pub fn highest(
    values: &[f32],
    places: &Range<f32>,
    curve: fn([f32; 4], f32) -> f32,
) -> Option<f32> {
    let last = values.len().checked_sub(1).filter(|&last| places.start <= last as f32)?;
    let inside = places.start.ceil() as usize..((places.end + 1.0) as usize).min(last + 1);
    let middle = (0.5 * (places.start + places.end)).max(0.0);
    let near = |by: isize| values[(middle as usize).saturating_add_signed(by).min(last)];
    let between = curve([-1, 0, 1, 2].map(near), middle.fract());
    Some(values.get(inside).unwrap_or_default().iter().copied().fold(between, f32::max))
}

fn line([_, b, c, _]: [f32; 4], t: f32) -> f32 {
    b + t * (c - b)
}

/// The Catmull-Rom spline through four values, a share `t` of the way from the second to the third.
pub fn spline([a, b, c, d]: [f32; 4], t: f32) -> f32 {
    b + 0.5 * t * (c - a + t * (2.0 * a - 5.0 * b + 4.0 * c - d + t * (3.0 * (b - c) + d - a)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lone_bin_keeps_its_height_and_place_wherever_it_lies() {
        for bin in [3, 40, 700, 3000] {
            let mut levels = vec![FLOOR_DB; 4096];
            levels[bin] = -20.0;
            let columns = Spacing::Bins(5.0).spread(&levels, 600).into_iter().enumerate();
            let (column, db) = columns.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
            assert_eq!((column, db), ((600.0 * across(5.0 * (bin as f32 + 0.5))) as usize, -20.0));
        }
    }

    #[test]
    fn there_is_nothing_above_half_the_rate() {
        assert_eq!(Spacing::Bins(11_025.0 / 64.0).spread(&[-20.0; 64], 100)[99], FLOOR_DB);
    }
}
