//! Corcoran and Schneider's folding coupler.

use rand::RngExt;

use crate::{Bounds, Stream};

/// Uniform points in all the intervals inside a root interval, from one uniform point in the root.
/// **Not monotone.**
///
/// An interval that holds the root's point keeps it. Any other has it folded in: the parts of the
/// root to its left and right are joined and scaled to fit. With root (0, 3) and point 2, the
/// interval (0, 1) gets 0.5 and the wider (0, 1.9) gets 0.17. So two extreme paths do not bound the
/// others, and a bounding chain must use [`hull`](Self::hull).
///
/// ```
/// use perfectsim::{Bounds, StateSet, Stream, coupler::Fold};
///
/// let fold = Fold::new(Bounds::new(0.0, 3.0), &mut Stream::new(1));
/// let point = fold.point_in(Bounds::new(0.0, 1.5));
/// assert!(fold.hull(Bounds::new(1.0, 2.0)).contains(&point));
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Fold {
    root: Bounds<f64>,
    point: f64,
}

impl Fold {
    /// Draws the point in a finite `root`, which must not depend on the chain's state.
    #[inline]
    pub fn new(root: Bounds<f64>, rng: &mut Stream) -> Self {
        let point = root.lower + root.width() * rng.random::<f64>();
        Self::through(root, point)
    }

    /// Folds a `point` that is already uniform in `root`.
    #[inline]
    pub fn through(root: Bounds<f64>, point: f64) -> Self {
        Self { root, point }
    }

    /// The root's own point.
    #[inline]
    pub fn point(&self) -> f64 {
        self.point
    }

    /// A uniform point in `inner`, which lies inside the root.
    #[inline]
    pub fn point_in(&self, inner: Bounds<f64>) -> f64 {
        let left = inner.lower - self.root.lower;
        let along = if self.point > inner.upper {
            left + (self.point - inner.upper)
        } else if self.point < inner.lower {
            self.point - self.root.lower
        } else if inner.width().is_nan() {
            return f64::NAN;
        } else {
            return self.point;
        };
        inner.lower + along / (left + (self.root.upper - inner.upper)) * inner.width()
    }

    /// Bounds on the points of all intervals that start where the root does and end within `ends`.
    #[inline]
    pub fn hull(&self, ends: Bounds<f64>) -> Bounds<f64> {
        let start = self.root.lower;
        let fold_to = |end: f64| self.point_in(Bounds::new(start, end));
        if self.point <= ends.lower || ends.lower == ends.upper {
            return Bounds::point(fold_to(ends.lower));
        }
        if self.point <= ends.upper {
            // An end just short of the point folds it to the very start.
            return Bounds::new(start, self.point);
        }
        // The folded point is concave in the end, so it is least at an extreme and has one peak.
        let offset = self.point - start;
        let peak = start + offset / (1.0 + (1.0 - offset / self.root.width()).sqrt());
        let least = fold_to(ends.lower).min(fold_to(ends.upper));
        let greatest = fold_to(peak.max(ends.lower).min(ends.upper));
        // Rounding may carry a point between the extremes a little past them.
        let slack = 8.0 * f64::EPSILON * (greatest.abs() + start.abs());
        Bounds::new((least - slack).max(start), greatest + slack)
    }
}
