//! The logarithmic frequency axis that spectrum and spectrogram share, and their range of levels.

/// The left edge: just under the lowest C of a 32' stop.
const LOWEST_HZ: f32 = 15.0;
/// The right edge.
const HIGHEST_HZ: f32 = 20_000.0;
/// The lowest level shown. The highest is 0, a full-scale sine.
pub const FLOOR_DB: f32 = -108.0;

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

/// The levels of bins `bin_hz` apart, in each of `columns` equal parts of the axis.
///
/// A column with several bins takes the highest, so that no partial is lost. Between sparse bins
/// the level follows a Catmull-Rom spline.
pub fn spread(levels_db: &[f32], bin_hz: f32, columns: usize) -> impl Iterator<Item = f32> {
    let step = (HIGHEST_HZ / LOWEST_HZ).powf(1.0 / columns as f32);
    let mut edge = LOWEST_HZ / bin_hz;
    (0..columns).map(move |_| {
        let (from, to) = (edge - 0.5, edge * step - 0.5);
        edge *= step;
        let Some(last) = levels_db.len().checked_sub(1).filter(|&last| from <= last as f32) else {
            return FLOOR_DB;
        };
        let inside = levels_db.get(from.ceil() as usize..((to + 1.0) as usize).min(last + 1));
        let middle = (0.5 * (from + to)).max(0.0);
        let near = |by: isize| levels_db[(middle as usize).saturating_add_signed(by).min(last)];
        let between = spline([-1, 0, 1, 2].map(near), middle.fract());
        inside.unwrap_or_default().iter().fold(between.max(FLOOR_DB), |top, &db| top.max(db))
    })
}

fn spline([a, b, c, d]: [f32; 4], t: f32) -> f32 {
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
            let columns = spread(&levels, 5.0, 600).enumerate();
            let (column, db) = columns.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
            assert_eq!((column, db), ((600.0 * across(5.0 * (bin as f32 + 0.5))) as usize, -20.0));
        }
    }

    #[test]
    fn there_is_nothing_above_half_the_rate() {
        assert_eq!(spread(&[-20.0; 64], 11_025.0 / 64.0, 100).last(), Some(FLOOR_DB));
    }
}
