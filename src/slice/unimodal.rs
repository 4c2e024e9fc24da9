//! A density on an interval whose slices are intervals.

use std::fmt;

use rand::RngExt;

use super::Target;
use super::target::usable_bound;
use crate::{Bounds, Error, Stream, error, root};

/// A density on a finite interval that rises to a mode and then falls. Plateaus are fine.
///
/// A monotone density has its mode at an end. The ends of a slice are found as roots, unless you
/// give an [inverse](Self::with_inverse). Draws are exact only if the density has this shape: a
/// second peak is reported if a step comes upon it, and that is not certain.
///
/// ```
/// use perfectsim::{Bounds, slice::Unimodal};
///
/// let gamma = Unimodal::new(|x| 2.0 * x.ln() - x, Bounds::new(0.0, 50.0), 2.0)?;
/// let exponential = Unimodal::new(|x| -x, Bounds::new(0.0, 10.0), 0.0)?
///     .with_inverse(|level| Bounds::new(0.0, -level));
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Clone)]
pub struct Unimodal<F, I = fn(f64) -> Bounds<f64>> {
    log_density: F,
    inverse: Option<I>,
    pub(super) support: Bounds<f64>,
    pub(super) mode: f64,
    peak: f64,
}

impl<F: Fn(f64) -> f64> Unimodal<F> {
    /// The log density must be within 10¹² of 0 at the mode, and may be −∞ elsewhere.
    pub fn new(log_density: F, support: Bounds<f64>, mode: f64) -> Result<Self, Error> {
        super::finite_support(support)?;
        let inside = support.lower <= mode && mode <= support.upper;
        error::require(inside, "mode", mode, "it must lie in the support")?;
        let peak = usable_bound("log density at the mode", log_density(mode))?;
        Ok(Self {
            log_density,
            inverse: None,
            support,
            mode,
            peak,
        })
    }

    /// Uses `inverse(level)` as the interval on which the log density is at least `level`.
    ///
    /// The level is finite and not above the mode's. The ends are clamped to the support for you.
    pub fn with_inverse<I: Fn(f64) -> Bounds<f64>>(self, inverse: I) -> Unimodal<F, I> {
        let Self {
            log_density,
            support,
            mode,
            peak,
            ..
        } = self;
        Unimodal {
            log_density,
            inverse: Some(inverse),
            support,
            mode,
            peak,
        }
    }
}

impl<F: Fn(f64) -> f64, I: Fn(f64) -> Bounds<f64>> Unimodal<F, I> {
    /// Where the log density is at least `level`. An end that cannot be found is NaN.
    pub(super) fn slice(&self, level: f64) -> Bounds<f64> {
        if level == f64::NEG_INFINITY {
            return self.support;
        }
        let Bounds { lower, upper } = self.support;
        let ends = match &self.inverse {
            Some(inverse) => inverse(level),
            None => Bounds::new(
                self.end(level, lower, f64::next_down),
                self.end(level, upper, f64::next_up),
            ),
        };
        Bounds::new(
            ends.lower.clamp(lower, upper),
            ends.upper.clamp(lower, upper),
        )
    }

    fn end(&self, level: f64, outside: f64, outward: fn(f64) -> f64) -> f64 {
        let excess = |x| (self.log_density)(x) - level;
        let mut end = root::slice_end(excess, self.mode, outside);
        // Many levels share a jump of the density as their end, and must agree on it to the bit.
        for _ in 0..4 {
            if end != outside && excess(outward(end)) >= 0.0 {
                end = outward(end);
            } else {
                break;
            }
        }
        end
    }

    /// The point this far from `from` to `to`. Even as rounded, it rises with both.
    pub(super) fn between(&self, from: f64, to: f64, fraction: f64) -> f64 {
        ((1.0 - fraction) * from + fraction * to).clamp(self.support.lower, self.support.upper)
    }
}

impl<F: Fn(f64) -> f64, I: Fn(f64) -> Bounds<f64>> Target for Unimodal<F, I> {
    type Point = f64;

    fn log_density(&self, &x: &f64) -> f64 {
        (self.log_density)(x)
    }

    fn log_bound(&self) -> f64 {
        self.peak
    }

    fn sample_cover(&self, level: f64, rng: &mut Stream) -> f64 {
        let slice = self.slice(level);
        self.between(slice.lower, slice.upper, rng.random())
    }
}

impl<F, I> fmt::Debug for Unimodal<F, I> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Unimodal")
            .field("support", &self.support)
            .field("mode", &self.mode)
            .finish_non_exhaustive()
    }
}
