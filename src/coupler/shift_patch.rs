//! Corcoran and Schneider's shift-and-patch coupler.

use std::fmt;

use super::{MultishiftNoise, Shrinkage};
use crate::root::slice_end;
use crate::{Bounds, Error, Stream, error};

/// Uniform points in all the shifts of an interval whose ends are known only roughly, such as a
/// slice of a density with no inverse. **Not monotone**, so a bounding chain must use
/// [`hull`](Self::hull).
///
/// It is the [multishift](super::Multishift) on the rough ends. That sends a few points outside the
/// shifted interval, and leaves a gap inside it, which those points then patch. The patch fits only
/// if the shift is longer than the rough ends' total error and shorter than the interval. When that
/// is not certain, the true ends are found instead, so the law is right at every shift. The point is
/// kept with probability 1 − |shift|/length, the most possible.
///
/// ```
/// use perfectsim::{Bounds, Stream, coupler::ShiftPatch};
///
/// let holds = |x: f64| x * (-x).exp() >= 0.2;
/// let (inner, outer) = (Bounds::new(0.3, 2.5), Bounds::new(0.2, 2.6));
/// let slice = ShiftPatch::new(inner, outer, holds, &mut Stream::new(1))?;
/// assert!(holds(slice.shifted(0.0)) && holds(slice.shifted(1.0) - 1.0));
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct ShiftPatch<F> {
    inner: Bounds<f64>,
    outer: Bounds<f64>,
    holds: F,
    point: f64,
}

impl<F: Fn(f64) -> bool> ShiftPatch<F> {
    /// Draws the point in the interval where `holds` is true, which covers `inner` and lies within
    /// a finite `outer`. None of the three may depend on the chain's state.
    pub fn new(
        inner: Bounds<f64>,
        outer: Bounds<f64>,
        holds: F,
        rng: &mut Stream,
    ) -> Result<Self, Error> {
        let is_around = outer.lower <= inner.lower && inner.upper <= outer.upper;
        let require = |holds, name, Bounds { lower, upper }: Bounds<f64>, cause| {
            error::require(holds, name, lower..=upper, cause)
        };
        require(
            inner.lower <= inner.upper && holds(inner.lower) && holds(inner.upper),
            "inner ends",
            inner,
            "they must be in order, and lie in the interval",
        )?;
        require(
            is_around && outer.width().is_finite(),
            "outer ends",
            outer,
            "they must be finite, and lie around the inner ends",
        )?;
        require(
            !holds(outer.lower.next_down()) && !holds(outer.upper.next_up()),
            "outer ends",
            outer,
            "the interval reaches beyond them",
        )?;
        let point = Shrinkage::new(outer, rng).point_where(inner.lower, &holds);
        Ok(Self {
            inner,
            outer,
            holds,
            point,
        })
    }

    /// A uniform point in the interval moved by `shift`.
    pub fn shifted(&self, shift: f64) -> f64 {
        if self.keeps_point(shift) {
            return self.point;
        }
        let most_error = self.outer.width() - self.inner.width();
        if !(most_error < shift.abs() && shift.abs() < self.inner.width()) {
            return MultishiftNoise::through(self.true_ends(), self.point).shifted(shift);
        }
        let roughly = |point| MultishiftNoise::through(self.outer, point).shifted(shift);
        let moved = roughly(self.point);
        if (self.holds)(moved - shift) {
            moved
        } else {
            roughly(moved - shift)
        }
    }

    /// Bounds on the points at all `shifts`. They meet if both extreme shifts keep the point.
    pub fn hull(&self, shifts: Bounds<f64>) -> Bounds<f64> {
        let Bounds { lower, upper } = shifts;
        if lower == upper || (self.keeps_point(lower) && self.keeps_point(upper)) {
            Bounds::point(self.shifted(lower))
        } else {
            Bounds::new(self.outer.lower + lower, self.outer.upper + upper)
        }
    }

    fn keeps_point(&self, shift: f64) -> bool {
        let origin = self.point - shift;
        (self.outer.lower..=self.outer.upper).contains(&origin) && (self.holds)(origin)
    }

    fn true_ends(&self) -> Bounds<f64> {
        let excess = |x| if (self.holds)(x) { 1.0 } else { -1.0 };
        Bounds::new(
            slice_end(excess, self.inner.lower, self.outer.lower),
            slice_end(excess, self.inner.upper, self.outer.upper),
        )
    }
}

impl<F> fmt::Debug for ShiftPatch<F> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("ShiftPatch")
            .field("inner", &self.inner)
            .field("outer", &self.outer)
            .field("point", &self.point)
            .finish_non_exhaustive()
    }
}
