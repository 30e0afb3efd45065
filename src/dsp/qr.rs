//! Householder QR and least squares, in f64. It allocates, so the loader runs it.
//!
//! Column `i` is reflected by `I − 2 v vᵀ / vᵀv`, where `u` is its part from the diagonal down and
//! `v = u + sign(u₀) ‖u‖ e₀`. The reflectors are kept as vectors, and never formed.

use super::PlanError;

/// A system has no single least-squares solution.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("the system is rank-deficient: column {column} depends on those before it")]
pub struct RankDeficient {
    /// The first such column, from 0.
    pub column: usize,
}

/// `A = Q R`, with `Q` orthogonal and `R` upper triangular.
///
/// ```
/// // The line through (0, 1), (1, 3) and (2, 5).
/// let qr = plenum::dsp::Qr::new(3, 2, |row, column| (row as f64).powi(column as i32))?;
/// let line = qr.least_squares(&[1.0, 3.0, 5.0])?;
/// assert!((line[0] - 1.0).abs() < 1e-12 && (line[1] - 2.0).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Qr {
    rows: usize,
    /// By columns: `R` above the diagonal, and from there down each `v`, scaled so that `vᵀv = 2`.
    packed: Vec<f64>,
    diagonal: Vec<f64>,
}

impl Qr {
    /// Factors the matrix whose elements `entry(row, column)` gives.
    pub fn new(
        rows: usize,
        columns: usize,
        entry: impl Fn(usize, usize) -> f64,
    ) -> Result<Self, PlanError> {
        if !(1..=rows).contains(&columns) || rows.saturating_mul(columns) > super::plan::MAX_SIZE {
            let rule = "from 1 column to as many as there are rows, with at most 2^24 elements";
            return Err(PlanError { transform: "QR", size: columns, rule });
        }
        let mut packed = Vec::with_capacity(rows * columns);
        for column in 0..columns {
            packed.extend((0..rows).map(|row| entry(row, column)));
        }
        let mut diagonal = vec![0.0; columns];
        for (index, diagonal) in diagonal.iter_mut().enumerate() {
            let (column, later) = packed[index * rows..].split_at_mut(rows);
            let v = &mut column[index..];
            let length = norm(v);
            if length == 0.0 {
                continue;
            }
            // Adding with the sign of the diagonal element cannot cancel.
            let (sign, scale) = (1f64.copysign(v[0]), (1.0 + v[0].abs() / length).sqrt());
            for value in v.iter_mut() {
                *value = *value / length / scale;
            }
            v[0] = sign * scale;
            *diagonal = -sign * length;
            for column in later.chunks_mut(rows) {
                reflect(v, &mut column[index..]);
            }
        }
        Ok(Self { rows, packed, diagonal })
    }

    /// An element of `R`.
    pub fn r(&self, row: usize, column: usize) -> f64 {
        match row.cmp(&column) {
            std::cmp::Ordering::Less => self.packed[column * self.rows + row],
            std::cmp::Ordering::Equal => self.diagonal[row],
            std::cmp::Ordering::Greater => 0.0,
        }
    }

    /// Multiplies a vector by `Qᵀ`.
    ///
    /// # Panics
    /// Unless it has one value for each row.
    pub fn apply_transposed(&self, vector: &mut [f64]) {
        assert_eq!(vector.len(), self.rows);
        for (index, column) in self.packed.chunks(self.rows).enumerate() {
            reflect(&column[index..], &mut vector[index..]);
        }
    }

    /// The `x` that brings `A x` nearest to `target`.
    ///
    /// # Panics
    /// Unless `target` has one value for each row.
    pub fn least_squares(&self, target: &[f64]) -> Result<Vec<f64>, RankDeficient> {
        let columns = self.diagonal.len();
        // What a column adds to those before it is lost in the rounding of its own length.
        let is_dependent = |&column: &usize| {
            let above = norm(&self.packed[column * self.rows..][..column]);
            self.diagonal[column].abs() <= 8.0 * f64::EPSILON * self.rows as f64 * above
        };
        if let Some(column) = (0..columns).find(is_dependent) {
            return Err(RankDeficient { column });
        }
        let mut solution = target.to_vec();
        self.apply_transposed(&mut solution);
        solution.truncate(columns);
        for row in (0..columns).rev() {
            let known: f64 =
                (row + 1..columns).map(|column| self.r(row, column) * solution[column]).sum();
            solution[row] = (solution[row] - known) / self.diagonal[row];
        }
        Ok(solution)
    }
}

/// The Euclidean length, scaled so that no square overflows or vanishes.
fn norm(values: &[f64]) -> f64 {
    let largest = values.iter().fold(0.0f64, |largest, value| largest.max(value.abs()));
    if largest == 0.0 {
        return 0.0;
    }
    largest * values.iter().map(|value| (value / largest).powi(2)).sum::<f64>().sqrt()
}

/// `I − v vᵀ`.
fn reflect(v: &[f64], vector: &mut [f64]) {
    let along: f64 = v.iter().zip(&*vector).map(|(v, value)| v * value).sum();
    for (value, v) in vector.iter_mut().zip(v) {
        *value -= along * v;
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::dsp::testing::{noise, seeded};

    fn random(rows: usize, columns: usize, seed: u64) -> impl Fn(usize, usize) -> f64 {
        let values = noise(rows * columns, seed);
        move |row, column| values[row * columns + column].into()
    }

    fn dot(a: &[f64], b: &[f64]) -> f64 {
        a.iter().zip(b).map(|(a, b)| a * b).sum()
    }

    #[test]
    fn an_ill_conditioned_system_is_solved_where_the_normal_equations_fail() {
        // Läuchli's matrix: in AᵀA the squares of 1e-9 vanish beside 1, which leaves it singular.
        let entry = |row, column| if row == 0 { 1.0 } else { 1e-9 * f64::from(row == column + 1) };
        let solution =
            Qr::new(4, 3, entry).unwrap().least_squares(&[6.0, 1e-9, 2e-9, 3e-9]).unwrap();
        assert!(solution.iter().zip([1.0, 2.0, 3.0]).all(|(x, wanted)| (x - wanted).abs() < 1e-6));
        // Hilbert's matrix of order 8 has a condition number of 1.5e10.
        let hilbert = |row, column| 1.0 / (row + column + 1) as f64;
        let sums: Vec<f64> =
            (0..8).map(|row| (0..8).map(|column| hilbert(row, column)).sum()).collect();
        let solution = Qr::new(8, 8, hilbert).unwrap().least_squares(&sums).unwrap();
        assert!(solution.iter().all(|x| (x - 1.0).abs() < 1e-5), "{solution:?}");
    }

    #[test]
    fn huge_and_tiny_elements_neither_overflow_nor_vanish() {
        for scale in [1e-300, 1e300] {
            let qr = Qr::new(2, 1, |row, _| scale * [3.0, 4.0][row]).unwrap();
            assert!((qr.r(0, 0) / scale + 5.0).abs() < 1e-14);
            assert!(
                (qr.least_squares(&[6.0 * scale, 8.0 * scale]).unwrap()[0] - 2.0).abs() < 1e-14
            );
        }
    }

    #[test]
    fn a_zero_column_is_skipped_and_reported() {
        let qr = Qr::new(3, 3, |row, column| if column == 1 { 0.0 } else { (row + column) as f64 })
            .unwrap();
        assert!((0..3).all(|row| qr.r(row, 2).is_finite()));
        assert_eq!(qr.least_squares(&[1.0; 3]), Err(RankDeficient { column: 1 }));
    }

    #[test]
    fn an_unsupported_shape_is_an_error_at_planning_time() {
        for (rows, columns) in [(0, 0), (3, 0), (2, 3), (usize::MAX, 2)] {
            assert!(Qr::new(rows, columns, |_, _| 1.0).is_err());
        }
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn q_is_orthogonal_and_its_transpose_turns_a_into_r(columns in 1..12_usize, more in 0..30_usize, seed: u64) {
            let (rows, entry) = (columns + more, random(columns + more, columns, seed));
            let qr = Qr::new(rows, columns, &entry).unwrap();
            let turned = |element: &dyn Fn(usize) -> f64| {
                let mut vector: Vec<f64> = (0..rows).map(element).collect();
                qr.apply_transposed(&mut vector);
                vector
            };
            for column in 0..columns {
                let found = turned(&|row| entry(row, column));
                prop_assert!((0..rows).all(|row| (found[row] - qr.r(row, column)).abs() < 1e-13));
            }
            let basis: Vec<_> = (0..rows).map(|one| turned(&|row| f64::from(row == one))).collect();
            for (a, b) in (0..rows).flat_map(|a| (0..=a).map(move |b| (a, b))) {
                prop_assert!((dot(&basis[a], &basis[b]) - f64::from(a == b)).abs() < 1e-13);
            }
        }

        #[test]
        fn the_residual_is_orthogonal_to_every_column(columns in 1..12_usize, more in 1..200_usize, seed: u64) {
            let (rows, entry) = (columns + more, random(columns + more, columns, seed));
            let target: Vec<f64> = noise(rows, !seed).into_iter().map(f64::from).collect();
            let solution = Qr::new(rows, columns, &entry).unwrap().least_squares(&target).unwrap();
            let fitted = |row| (0..columns).map(|column| entry(row, column) * solution[column]).sum::<f64>();
            for column in 0..columns {
                let along: f64 = (0..rows).map(|row| entry(row, column) * (target[row] - fitted(row))).sum();
                prop_assert!(along.abs() < 1e-11);
            }
        }

        #[test]
        fn a_column_made_of_others_is_reported(column in 2..8_usize, rows in 8..100_usize, seed: u64) {
            let free = random(rows, 8, seed);
            let entry = |row, at| if at == column { 0.3 * free(row, 0) - 7.0 * free(row, 1) } else { free(row, at) };
            let result = Qr::new(rows, 8, entry).unwrap().least_squares(&vec![1.0; rows]);
            prop_assert_eq!(result, Err(RankDeficient { column }));
        }
    }
}
