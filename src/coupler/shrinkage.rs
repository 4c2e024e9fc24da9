//! The shrinkage coupler.

use rand::RngExt;
use rand_distr::Exp1;

use crate::{Bounds, Seed, Stream};

/// Uniform points in all the intervals inside a root interval, by shrinking the root.
/// **Monotone** in both ends of the interval.
///
/// It tries uniform points from a stored seed, and cuts the root at each miss. Two intervals share
/// their point with probability overlap/union. A point takes about 2·ln(root/interval) tries.
///
/// ```
/// use perfectsim::{Bounds, Stream, coupler::Shrinkage};
///
/// let shrinkage = Shrinkage::new(Bounds::new(0.0, 10.0), &mut Stream::new(1));
/// let low = shrinkage.point_in(Bounds::new(1.0, 4.0));
/// let high = shrinkage.point_in(Bounds::new(2.0, 4.5));
/// assert!(low <= high);
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Shrinkage {
    root: Bounds<f64>,
    seed: Seed,
}

impl Shrinkage {
    /// Draws the tries for a finite `root`, which must not depend on the chain's state.
    #[inline]
    pub fn new(root: Bounds<f64>, rng: &mut Stream) -> Self {
        Self::replaying(root, Seed::new(rng))
    }

    /// The tries that `seed` gives.
    #[inline]
    pub(crate) fn replaying(root: Bounds<f64>, seed: Seed) -> Self {
        Self { root, seed }
    }

    /// A uniform point in `inner`, which lies inside the root.
    #[inline]
    pub fn point_in(&self, inner: Bounds<f64>) -> f64 {
        if inner.lower < inner.upper {
            self.point_where(inner.lower, |x| inner.lower <= x && x <= inner.upper)
        } else if inner.lower == inner.upper {
            inner.lower
        } else {
            f64::NAN
        }
    }

    /// A uniform point in an interval whose ends are not known, such as a slice of a unimodal
    /// density. It needs a test for the interval, and one point `inside` it, such as the mode.
    #[inline]
    pub fn point_where(&self, inside: f64, holds: impl Fn(f64) -> bool) -> f64 {
        self.shrink(inside, |point, _| holds(point))
    }

    /// The time and the place of the first point in `inner` of a Poisson process on the root, of
    /// rate 1 for each `unit` of length. The place is that of [`point_in`](Self::point_in).
    ///
    /// The earliest over several roots, side by side, is a monotone uniform point in their union.
    #[inline]
    pub(crate) fn first_arrival(&self, inner: Bounds<f64>, unit: f64) -> (f64, f64) {
        let (mut clock, mut time) = (self.seed.branch(0).stream(), 0.0);
        let place = self.shrink(inner.lower, |point, length| {
            time += clock.sample::<f64, _>(Exp1) * unit / length;
            inner.lower <= point && point <= inner.upper
        });
        (time, place)
    }

    /// `accepts` sees each try, and the length of the range that it came from.
    #[inline]
    fn shrink(&self, inside: f64, mut accepts: impl FnMut(f64, f64) -> bool) -> f64 {
        let mut rng = self.seed.stream();
        let mut range = self.root;
        if inside.is_nan() || !range.width().is_finite() {
            return f64::NAN;
        }
        // The range ends up with no float inside only if the interval has no length to speak of.
        while range.lower.next_up() < range.upper {
            let point = range.lower + range.width() * rng.random::<f64>();
            if accepts(point, range.width()) {
                return point;
            }
            if point < inside {
                range.lower = point;
            } else {
                range.upper = point;
            }
        }
        inside
    }
}
