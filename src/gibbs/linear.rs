//! Parameters that are an intercept plus a weighted sum of the other coordinates.

use nalgebra_sparse::CsrMatrix;

use super::block::Parameters;
use crate::{Bounds, Error, error};

pub(super) struct Linear {
    intercepts: Vec<f64>,
    /// Holds no zero, which would turn an infinite bound into NaN.
    weights: CsrMatrix<f64>,
}

impl Linear {
    /// The rows of `weights` belong to the coordinates from `first` on.
    pub(super) fn new(
        first: usize,
        intercepts: &[f64],
        mut weights: CsrMatrix<f64>,
    ) -> Result<Self, Error> {
        if weights.values().contains(&0.0) {
            weights = weights.filter(|_, _, &weight| weight != 0.0);
        }
        for &intercept in intercepts {
            error::finite("intercept", intercept)?;
        }
        for (row, column, &weight) in weights.triplet_iter() {
            error::finite("weight", weight)?;
            if column == first + row {
                let cause = format!("coordinate {column} cannot depend on itself");
                return Err(Error::parameter("weight", weight, cause));
            }
        }
        Ok(Self {
            intercepts: intercepts.to_vec(),
            weights,
        })
    }

    #[inline(always)]
    fn terms(&self, row: usize) -> impl Iterator<Item = (&usize, &f64)> {
        let (offsets, columns, weights) = self.weights.csr_data();
        let entries = offsets[row]..offsets[row + 1];
        columns[entries.clone()].iter().zip(&weights[entries])
    }
}

// Both sum in the same order, so a path and bounds that have met on it round alike.
impl Parameters for Linear {
    #[inline(always)]
    fn at(&self, row: usize, state: &[f64]) -> Result<f64, String> {
        let add = |sum, (&column, weight): (&usize, &f64)| sum + weight * state[column];
        Ok(self.terms(row).fold(self.intercepts[row], add))
    }

    #[inline(always)]
    fn over(
        &self,
        row: usize,
        state: Bounds<&[f64]>,
        _: Bounds<f64>,
    ) -> Result<Bounds<f64>, String> {
        let mut sum = Bounds::point(self.intercepts[row]);
        for (&column, &weight) in self.terms(row) {
            let (least, most) = if weight > 0.0 {
                (state.lower, state.upper)
            } else {
                (state.upper, state.lower)
            };
            sum.lower += weight * least[column];
            sum.upper += weight * most[column];
        }
        Ok(sum)
    }
}
