//! Dense lower triangular matrices, stored by rows.
//!
//! `nalgebra` stores by columns and cannot be cancelled, and a proposal reads one row at a time.

use super::keep_going;
use crate::Error;

/// A conditional variance below this share of the variance could be rounding alone.
pub(in crate::models) const LEAST_VARIANCE: f64 = 1e-12;

/// The sum of products over the shorter slice, in an order that lets the compiler use vectors.
#[inline(always)]
pub(in crate::models) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let length = a.len().min(b.len());
    let ((a, a_rest), (b, b_rest)) = (a[..length].as_chunks::<8>(), b[..length].as_chunks::<8>());
    let mut s = [0.0; 8];
    for (a, b) in a.iter().zip(b) {
        let lane = |i: usize| s[i] + a[i] * b[i];
        s = [
            lane(0),
            lane(1),
            lane(2),
            lane(3),
            lane(4),
            lane(5),
            lane(6),
            lane(7),
        ];
    }
    let sum = ((s[0] + s[4]) + (s[2] + s[6])) + ((s[1] + s[5]) + (s[3] + s[7]));
    a_rest
        .iter()
        .zip(b_rest)
        .fold(sum, |sum, (a, b)| sum + a * b)
}

/// Adds `times` each entry of `terms` to `sums`.
#[inline(always)]
pub(super) fn add_multiple(sums: &mut [f64], times: f64, terms: &[f64]) {
    for (sum, term) in sums.iter_mut().zip(terms) {
        *sum += times * term;
    }
}

/// A Cholesky factor L. Each row ends with its diagonal entry.
#[derive(Debug)]
pub(in crate::models) struct Triangle(Vec<Vec<f64>>);

impl Triangle {
    /// Factors the symmetric matrix whose rows, up to the diagonal, are given. It is `None` if
    /// a pivot is not above `least` times its diagonal entry.
    pub(in crate::models) fn new(
        rows: impl Iterator<Item = Vec<f64>>,
        least: f64,
    ) -> Result<Option<Self>, Error> {
        let mut factor = Self(Vec::new());
        for (i, mut row) in rows.enumerate() {
            keep_going()?;
            factor.solve(&mut row[..i]);
            let pivot = row[i] - dot(&row[..i], &row[..i]);
            if pivot <= least * row[i] || pivot.is_nan() {
                return Ok(None);
            }
            row[i] = pivot.sqrt();
            factor.0.push(row);
        }
        Ok(Some(factor))
    }

    pub(in crate::models) fn rows(&self) -> &[Vec<f64>] {
        &self.0
    }

    /// Replaces `vector` by L⁻¹·vector.
    pub(in crate::models) fn solve(&self, vector: &mut [f64]) {
        let first = vector.iter().take_while(|&&x| x == 0.0).count();
        for (i, row) in self.0.iter().enumerate().skip(first) {
            vector[i] = (vector[i] - dot(&row[first..i], &vector[first..i])) / row[i];
        }
    }

    /// Replaces `vector` by L⁻ᵀ·vector.
    pub(super) fn solve_transposed(&self, vector: &mut [f64]) {
        for (i, row) in self.0.iter().enumerate().rev() {
            vector[i] /= row[i];
            let solved = vector[i];
            add_multiple(&mut vector[..i], -solved, row);
        }
    }

    /// Lᵀ·vector.
    pub(in crate::models) fn transposed_times(&self, vector: &[f64]) -> Vec<f64> {
        combination(vector, &self.0, vector.len())
    }
}

/// The sum of `rows`, each times its weight, padded with zeros to this length.
pub(super) fn combination(weights: &[f64], rows: &[Vec<f64>], length: usize) -> Vec<f64> {
    let mut sums = vec![0.0; length];
    for (&weight, row) in weights.iter().zip(rows) {
        if weight != 0.0 {
            add_multiple(&mut sums, weight, row);
        }
    }
    sums
}
