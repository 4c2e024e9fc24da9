//! Parameters that are an intercept plus a weighted sum of the other coordinates.

use std::ops::Range;
use std::sync::Arc;

use nalgebra_sparse::CsrMatrix;

use super::Graph;
use super::block::{Parameters, is_within};
use super::exact_sum::exact_sum;
use crate::lanes::{LANES, Row, all, upto, vectorised};
use crate::{Bounds, Error, error};

pub(super) struct Linear {
    /// Each parameter's intercept, and its part of `terms`.
    rows: Vec<(f64, Range<usize>)>,
    /// (coordinate, weight). No weight is 0, which would turn an infinite bound into NaN.
    terms: Arc<[(usize, f64)]>,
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
        let (offsets, columns, weights) = weights.csr_data();
        let parts = offsets.windows(2).map(|ends| ends[0]..ends[1]);
        Ok(Self {
            rows: intercepts.iter().copied().zip(parts).collect(),
            terms: columns
                .iter()
                .copied()
                .zip(weights.iter().copied())
                .collect(),
        })
    }

    /// Shares the weights of a graph, which were checked when it was made.
    pub(super) fn on_graph(intercepts: &[f64], graph: &Graph) -> Self {
        let parts = (0..graph.nodes()).map(|node| graph.part(node));
        Self {
            rows: intercepts.iter().copied().zip(parts).collect(),
            terms: Arc::clone(&graph.terms),
        }
    }

    #[inline(always)]
    fn row(&self, row: usize) -> (f64, &[(usize, f64)]) {
        let (intercept, part) = &self.rows[row];
        (*intercept, &self.terms[part.clone()])
    }
}

// Both sum in the same order, so a path and bounds that have met on it round alike.
impl Parameters for Linear {
    #[inline(always)]
    fn at(&self, row: usize, state: &[f64]) -> Result<f64, String> {
        let (intercept, terms) = self.row(row);
        Ok(terms.iter().fold(intercept, |sum, &(column, weight)| {
            sum + weight * state[column]
        }))
    }

    #[inline(always)]
    fn over(
        &self,
        row: usize,
        state: Bounds<&[f64]>,
        _: Bounds<f64>,
    ) -> Result<Bounds<f64>, String> {
        let (intercept, terms) = self.row(row);
        let mut sum = Bounds::point(intercept);
        for &(column, weight) in terms {
            sum = plus(
                sum,
                weight,
                Bounds::new(state.lower[column], state.upper[column]),
            );
        }
        Ok(sum)
    }

    const GOES_ABREAST: bool = true;

    fn over_abreast(
        &self,
        row: usize,
        state: Bounds<&[Row]>,
        range: Bounds<f64>,
        sum: &mut Bounds<Row>,
    ) -> bool {
        let (intercept, terms) = self.row(row);
        vectorised!(sum_abreast(intercept, terms, state, range, sum))
    }
}

#[inline(always)]
fn sum_abreast(
    intercept: f64,
    terms: &[(usize, f64)],
    state: Bounds<&[Row]>,
    range: Bounds<f64>,
    sum: &mut Bounds<Row>,
) -> bool {
    // A quarter of the lanes can stay in registers through all the terms.
    const PART: usize = LANES / 4;
    for part in upto(4) {
        let first = part * PART;
        let (mut least, mut most) = ([intercept; PART], [intercept; PART]);
        for &(column, weight) in terms {
            let (lower, upper) = (&state.lower[column], &state.upper[column]);
            for lane in upto(PART) {
                let term = Bounds::new(lower[first + lane], upper[first + lane]);
                let new = plus(Bounds::new(least[lane], most[lane]), weight, term);
                (least[lane], most[lane]) = (new.lower, new.upper);
            }
        }
        for lane in upto(PART) {
            sum.set_lane(first + lane, Bounds::new(least[lane], most[lane]));
        }
    }
    all(|lane| is_within(sum.lane(lane), range))
}

#[inline(always)]
fn plus(sum: Bounds<f64>, weight: f64, term: Bounds<f64>) -> Bounds<f64> {
    let (first, second) = (weight * term.lower, weight * term.upper);
    Bounds::new(
        sum.lower + if first < second { first } else { second },
        sum.upper + if first > second { first } else { second },
    )
}

/// [`Linear`] parameters, of which some are summed without rounding on the way. That is slower,
/// and keeps a small term among large ones that cancel.
pub(super) struct ExactLinear {
    pub(super) linear: Linear,
    /// By row.
    pub(super) is_exact: Vec<bool>,
}

impl ExactLinear {
    /// The sum at one corner of the bounds.
    fn sum(&self, row: usize, if_positive: &[f64], if_negative: &[f64]) -> f64 {
        let (intercept, terms) = self.linear.row(row);
        let product = |&(column, weight): &(usize, f64)| {
            let state = if weight > 0.0 {
                if_positive
            } else {
                if_negative
            };
            (weight, state[column])
        };
        exact_sum(intercept, terms.iter().map(product))
    }
}

impl Parameters for ExactLinear {
    fn at(&self, row: usize, state: &[f64]) -> Result<f64, String> {
        if !self.is_exact[row] {
            return self.linear.at(row, state);
        }
        Ok(self.sum(row, state, state))
    }

    fn over(
        &self,
        row: usize,
        state: Bounds<&[f64]>,
        range: Bounds<f64>,
    ) -> Result<Bounds<f64>, String> {
        if !self.is_exact[row] {
            return self.linear.over(row, state, range);
        }
        Ok(Bounds::new(
            self.sum(row, state.lower, state.upper),
            self.sum(row, state.upper, state.lower),
        ))
    }
}
