//! Finds Gibbs bounds that would grow without limit, were the infinite sides not cut.

use super::MultivariateTruncatedNormal;
use crate::models::tilting::keep_going;
use crate::{BoundingChain, Bounds, Diagnosis, Error, Independent, StateSet, Stream};

/// Nearer to 1, the noise alone can still bring the bounds together.
const LEAST_DEPENDENCE: f64 = 1.02;
/// A bound presses on its cut while it is within this many conditional standard deviations.
const NEAR: f64 = 10.0;
const WORK: u64 = 1 << 22;
const FEWEST_SWEEPS: u64 = 64;

impl MultivariateTruncatedNormal {
    /// Refuses the model if sweeps with a fixed seed keep pressing a bound against a cut, and the
    /// dependence among the cut ends says that they always will.
    pub(crate) fn check_growth(&self, name: impl Fn(usize) -> String) -> Result<(), Error> {
        let (cuts, roots) = (self.start(), &self.precision.roots);
        let is_cut = |i: usize, is_upper| match is_upper {
            true => cuts.upper[i] < self.sides[i].upper,
            false => cuts.lower[i] > self.sides[i].lower,
        };
        let presses = |bounds: &Bounds<Vec<f64>>, i: usize| {
            let near = NEAR / roots[i];
            (is_cut(i, false) && bounds.lower[i] - cuts.lower[i] < near)
                || (is_cut(i, true) && cuts.upper[i] - bounds.upper[i] < near)
        };
        // No spectral radius exceeds the largest sum of a row.
        let sum = |row: &[f64]| row.iter().map(|link| link.abs()).sum::<f64>();
        if (self.precision.links.row_iter()).all(|row| sum(row.values()) < LEAST_DEPENDENCE) {
            return Ok(());
        }
        let (mut bounds, mut rng) = (cuts.clone(), Stream::new(0));
        for _ in 0..(WORK / self.step_cost().unwrap_or(1)).max(FEWEST_SWEEPS) {
            keep_going()?;
            let is_sound = self.step_bounds(&mut bounds, &self.noise(&mut rng)).is_ok();
            if !is_sound || !(0..roots.len()).any(|i| presses(&bounds, i)) {
                return Ok(());
            }
        }
        // A part whose bounds have come together says nothing about the part that presses.
        let widths = bounds.widths();
        let is_far = |i: usize, is_upper| is_cut(i, is_upper) && widths[i] > NEAR / roots[i];
        if self.precision.radius_of_ends(is_far) < LEAST_DEPENDENCE {
            return Ok(());
        }
        Err(Diagnosis::of_growth(&widths, |i| Some(name(i))))
    }
}
