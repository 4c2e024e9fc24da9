//! A step function above the density, as the measure under which slices are sampled.
//!
//! Slicing the density itself would take about 1/w steps to find or to leave a spike of relative
//! width w. Its ratio to the step function is close to 1 nearly everywhere, whatever its shape.

use rand::RngExt;
use rand::distr::weighted::WeightedIndex;

use super::curve::Curve;
use super::refusal::Refusal;
use super::subdivision::{Cell, log_sum, subdivide};
use crate::Stream;
use crate::formula::Interval;
use crate::slice::Target;

#[derive(Debug, Clone)]
pub(super) struct Envelope {
    curve: Curve,
    cells: Vec<Cell>,
    by_mass: WeightedIndex<f64>,
}

impl Envelope {
    pub fn new(curve: Curve) -> Result<Self, Refusal> {
        let cells = subdivide(&curve)?;
        let total = log_sum(cells.iter().map(Cell::mass));
        let shares = cells.iter().map(|cell| (cell.mass() - total).exp());
        let by_mass = WeightedIndex::new(shares).map_err(|_| Refusal::Zero)?;
        Ok(Self {
            curve,
            cells,
            by_mass,
        })
    }

    pub fn log_density_as_typed(&self, x: f64) -> f64 {
        if x < self.curve.support.low || x > self.curve.support.high {
            f64::NEG_INFINITY
        } else if x.is_nan() {
            x
        } else {
            self.curve.at(x).unwrap_or(f64::NAN)
        }
    }
}

impl Target for Envelope {
    type Point = f64;

    fn log_density(&self, &x: &f64) -> f64 {
        let height = self.log_density_as_typed(x);
        if height == f64::NEG_INFINITY {
            return height;
        }
        let following = self.cells.partition_point(|cell| cell.span.low <= x);
        height - self.cells[following.saturating_sub(1)].heights.high
    }

    fn log_bound(&self) -> f64 {
        0.0
    }

    fn sample_cover(&self, _level: f64, rng: &mut Stream) -> f64 {
        let span @ Interval { low, high } = self.cells[rng.sample(&self.by_mass)].span;
        let x = low + span.width() * rng.random::<f64>();
        // The upper end belongs to the next cell. Its half share of rounding completes the lower's.
        if x < high { x } else { low }
    }

    // The ratio may never reach 1, and then a level near 1 would use up any number of proposals.
    fn max_proposals(&self) -> u32 {
        8
    }
}
