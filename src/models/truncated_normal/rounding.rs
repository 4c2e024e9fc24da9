//! Refuses a model whose law would be lost in the rounding of large numbers.
//!
//! An error e in the centre of a normal law with variance 1 tilts its density by exp(e·x). That
//! moves it by about e·s of its own standard deviation s, which an interval can make tiny.

use super::matrix::Scaled;
use crate::models::tilting::keep_going;
use crate::{Bounds, Error, StateSet};

/// The most that rounding may move a coordinate at worst, in its standard deviations.
pub(super) const TOLERANCE: f64 = 1e-3;
/// A move this small needs no closer look.
pub(super) const NEGLIGIBLE: f64 = 1e-6;
/// The entries that the search for the mode may visit.
const MODE_WORK: usize = 20_000_000;

/// Passes a coordinate near `value` that rounding can move by `shift` times its `spread`.
///
/// One whose spread is far below the spacing of floats is a constant, and must have 13 digits right.
pub(super) fn check(
    what: &str,
    index: usize,
    value: f64,
    spread: f64,
    shift: f64,
) -> Result<(), Error> {
    let is_constant = spread <= 1e-18 * value.abs() && shift * spread <= 1e-13 * value.abs();
    if shift <= TOLERANCE || is_constant {
        return Ok(());
    }
    let cause = format!(
        "floats are too coarse for a spread of {spread:.1e} there, where rounding could move it by \
         {shift:.1e} standard deviations. Measure the means and the ends from a point near the draws"
    );
    let name = format!("{what} {} (from 1), which lies near", index + 1);
    Err(Error::parameter(name, value, cause))
}

/// How far rounding in a Gibbs sweep can move the law, in standard deviations, if that is tolerable.
pub(super) fn of_sweeps(
    mean: &[f64],
    precision: &Scaled,
    eigenvalue_floor: f64,
    sides: &[Bounds<f64>],
    finite_sides: &[Bounds<f64>],
) -> Result<f64, Error> {
    let sweep = Sweep {
        mean,
        precision,
        sides,
    };
    // Errors add up along the slowest direction. A slower one than this never couples.
    let gain = (2.0 * eigenvalue_floor).max(1e-4).sqrt().recip();
    let free = || (0..mean.len()).filter(|&i| sides[i].single().is_none());
    let farthest = |j: usize| finite_sides[j].lower.abs().max(finite_sides[j].upper.abs());
    let at_worst = gain * free().fold(0.0, |most, i| sweep.error(i, farthest).max(most));
    if at_worst <= NEGLIGIBLE {
        return Ok(at_worst);
    }

    let (mode, mut most) = (sweep.mode()?, 0.0_f64);
    for i in free() {
        let root = precision.roots[i];
        let gap = root * (sweep.centre(i, &mode) - mode[i]).abs();
        let error = sweep.error(i, |j| mode[j].abs());
        let spread = (1.0 + (gap - error).max(0.0))
            .recip()
            .min(root * sides[i].width());
        let shift = gain * error * spread;
        check("coordinate", i, mode[i], spread / root, shift)?;
        most = most.max(shift);
    }
    Ok(most)
}

struct Sweep<'a> {
    mean: &'a [f64],
    precision: &'a Scaled,
    sides: &'a [Bounds<f64>],
}

impl Sweep<'_> {
    /// The sum over the neighbours j of `term(j, weight)`, where the weight is Qᵢⱼ/√Qᵢᵢ.
    fn over_neighbours(&self, i: usize, term: impl Fn(usize, f64) -> f64) -> f64 {
        let links = self.precision.links.row(i);
        let links = links.col_indices().iter().zip(links.values());
        links
            .map(|(&j, link)| term(j, link * self.precision.roots[j]))
            .sum()
    }

    fn centre(&self, i: usize, x: &[f64]) -> f64 {
        let pull = self.over_neighbours(i, |j, weight| weight * (x[j] - self.mean[j]));
        self.mean[i] - pull / self.precision.roots[i]
    }

    /// The rounding of a conditional mean, in conditional standard deviations, at these sizes.
    fn error(&self, i: usize, size: impl Fn(usize) -> f64) -> f64 {
        let terms = self.over_neighbours(i, |j, weight| match self.sides[j].single() {
            Some(value) => (weight * (value - self.mean[j])).abs(),
            None => weight.abs() * (self.mean[j].abs() + size(j)),
        });
        // Adding a term to the mean loses no more than the term itself.
        let own = 0.5 * f64::EPSILON * self.precision.roots[i] * self.mean[i].abs();
        let has_free_neighbour = self.over_neighbours(i, |j, _| self.sides[j].width()) > 0.0;
        0.5 * f64::EPSILON * terms
            + if has_free_neighbour {
                own
            } else {
                own.min(terms)
            }
    }

    /// Roughly the mode, by moving each coordinate in turn to its conditional one.
    fn mode(&self) -> Result<Vec<f64>, Error> {
        let within = |i: usize, x: f64| x.max(self.sides[i].lower).min(self.sides[i].upper);
        let mut x = Vec::from_iter((0..self.mean.len()).map(|i| within(i, self.mean[i])));
        for _ in 0..(MODE_WORK / (self.precision.links.nnz() + 8 * x.len())).max(10) {
            keep_going()?;
            let mut has_moved = false;
            for i in 0..x.len() {
                let next = within(i, self.centre(i, &x));
                has_moved |= (next - x[i]).abs() > 1e-9 * next.abs();
                x[i] = next;
            }
            if !has_moved {
                break;
            }
        }
        Ok(x)
    }
}
