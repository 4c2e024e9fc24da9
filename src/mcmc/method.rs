//! Neal's updates of one number, which need only the log density.

use rand::RngExt;

use super::{Kernel, check_finite, level_under, reaches};
use crate::{Bounds, Error, Fault, Stream, error};

// Neal's procedures keep the target for any limits, which only bound the work of a step.
const MAX_WIDTHS: u32 = 1 << 12;
const MAX_DOUBLINGS: u32 = 30;
const BISECTIONS: u32 = 16;

/// How one number moves within its slice. A width is a guess at the slice's, and affects only speed.
///
/// ```
/// use perfectsim::mcmc::Method;
///
/// assert!(Method::overrelaxed(1.0, 0.9).is_ok());
/// assert!(Method::stepping_out(0.0).is_err());
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Method {
    width: f64,
    doubles: bool,
    overrelaxed_share: f64,
}

impl Method {
    /// Widens an interval by `width` at a time, up to 4096 widths, and then shrinks it to a point.
    pub fn stepping_out(width: f64) -> Result<Self, Error> {
        let width = error::moderate("width", width)?;
        Ok(Self {
            width,
            doubles: false,
            overrelaxed_share: 0.0,
        })
    }

    /// Doubles an interval up to 30 times, and then shrinks it to a point that could have led back.
    pub fn doubling(width: f64) -> Result<Self, Error> {
        Ok(Self {
            doubles: true,
            ..Self::stepping_out(width)?
        })
    }

    /// Moves to the mirror image in the slice, which hastens a chain along a narrow ridge.
    ///
    /// That is done in this `share` of updates, which must be below 1 because mirroring alone need
    /// not explore the target. The rest step out.
    pub fn overrelaxed(width: f64, share: f64) -> Result<Self, Error> {
        let holds = (0.0..1.0).contains(&share);
        let share = error::require(holds, "share", share, "it must be at least 0 and below 1")?;
        Ok(Self {
            overrelaxed_share: share,
            ..Self::stepping_out(width)?
        })
    }

    pub(super) fn update(
        &self,
        mut log_density: impl FnMut(f64) -> f64,
        x: f64,
        rng: &mut Stream,
    ) -> Result<f64, Fault> {
        check_finite(&[x])?;
        let level = level_under(log_density(x), x, rng)?;
        let mut slice = Slice {
            log_density,
            level,
            x,
            width: self.width,
        };
        let mut interval = place_around(x, self.width, rng);
        if self.doubles {
            let doublings = slice.double(&mut interval, rng)?;
            return slice.shrink(interval, doublings, rng);
        }
        slice.step_out(&mut interval, rng)?;
        if rng.random_bool(self.overrelaxed_share) {
            slice.mirror(interval)
        } else {
            slice.shrink(interval, 0, rng)
        }
    }
}

/// An interval of this width, placed uniformly over `x`.
pub(super) fn place_around(x: f64, width: f64, rng: &mut Stream) -> Bounds<f64> {
    let lower = x - width * rng.random::<f64>();
    Bounds::new(lower, x.max(lower + width))
}

/// Draws a uniform point of the interval and cuts the interval there, keeping the side with `x`.
pub(super) fn draw_and_cut(interval: &mut Bounds<f64>, x: f64, rng: &mut Stream) -> f64 {
    let point = (interval.lower + interval.width() * rng.random::<f64>()).min(interval.upper);
    cut(interval, point, x);
    point
}

fn cut(interval: &mut Bounds<f64>, point: f64, keep: f64) {
    if point <= keep {
        interval.lower = point;
    }
    if point >= keep {
        interval.upper = point;
    }
}

/// The slice through `x`.
struct Slice<F> {
    log_density: F,
    level: f64,
    x: f64,
    width: f64,
}

impl<F: FnMut(f64) -> f64> Slice<F> {
    fn holds(&mut self, point: f64) -> Result<bool, Fault> {
        reaches((self.log_density)(point), self.level, point)
    }

    fn holds_an_end(&mut self, interval: Bounds<f64>) -> Result<bool, Fault> {
        Ok(self.holds(interval.lower)? || self.holds(interval.upper)?)
    }

    fn step_out(&mut self, interval: &mut Bounds<f64>, rng: &mut Stream) -> Result<(), Fault> {
        let leftward = rng.random_range(0..MAX_WIDTHS);
        for (end, stride, limit) in [
            (&mut interval.lower, -self.width, leftward),
            (&mut interval.upper, self.width, MAX_WIDTHS - 1 - leftward),
        ] {
            for _ in 0..limit {
                if !self.holds(*end)? {
                    break;
                }
                *end += stride;
            }
        }
        Ok(())
    }

    /// Returns how many times the interval was doubled.
    fn double(&mut self, interval: &mut Bounds<f64>, rng: &mut Stream) -> Result<u32, Fault> {
        let mut doublings = 0;
        while doublings < MAX_DOUBLINGS && self.holds_an_end(*interval)? {
            if rng.random() {
                interval.lower -= interval.width();
            } else {
                interval.upper += interval.width();
            }
            doublings += 1;
        }
        Ok(doublings)
    }

    /// It ends at the latest when the interval has closed on `x`.
    fn shrink(
        &mut self,
        found: Bounds<f64>,
        doublings: u32,
        rng: &mut Stream,
    ) -> Result<f64, Fault> {
        let mut interval = found;
        loop {
            let point = draw_and_cut(&mut interval, self.x, rng);
            if point == self.x || self.holds(point)? && self.doubles_to(found, doublings, point)? {
                return Ok(point);
            }
        }
    }

    /// Neal's acceptance check: whether doubling from `point` could have found this interval too.
    fn doubles_to(
        &mut self,
        mut interval: Bounds<f64>,
        doublings: u32,
        point: f64,
    ) -> Result<bool, Fault> {
        for _ in 0..doublings {
            let middle = interval.lower.midpoint(interval.upper);
            cut(&mut interval, middle, point);
            let parted = self.x < interval.lower || interval.upper < self.x;
            if parted && !self.holds_an_end(interval)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Finds the slice's ends by bisection and reflects `x` between them, if that stays inside.
    fn mirror(&mut self, mut outer: Bounds<f64>) -> Result<f64, Fault> {
        let (mut stride, mut bisections) = (self.width, BISECTIONS);
        // An interval that never stepped out may be far wider than the slice.
        if outer.width() < 1.1 * self.width {
            while bisections > 0 {
                let middle = outer.lower.midpoint(outer.upper);
                if self.holds(middle)? {
                    break;
                }
                cut(&mut outer, middle, self.x);
                stride /= 2.0;
                bisections -= 1;
            }
        }
        let mut ends = outer;
        for _ in 0..bisections {
            stride /= 2.0;
            if !self.holds(ends.lower + stride)? {
                ends.lower += stride;
            }
            if !self.holds(ends.upper - stride)? {
                ends.upper -= stride;
            }
        }
        let image = ends.lower + (ends.upper - self.x);
        let accepted = outer.lower <= image && image <= outer.upper && self.holds(image)?;
        Ok(if accepted { image } else { self.x })
    }
}

/// A slice sampler for one number, which needs only the log density. Approximate.
///
/// ```
/// use perfectsim::mcmc::{Kernel, Method, Univariate};
///
/// let cauchy = Univariate::new(|x| -(x * x).ln_1p(), Method::doubling(1.0)?);
/// assert!(cauchy.chain(0.0, 7).nth(100).unwrap()?.is_finite());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Univariate<F> {
    log_density: F,
    method: Method,
}

impl<F: Fn(f64) -> f64> Univariate<F> {
    /// The chain that moves by `method`.
    pub fn new(log_density: F, method: Method) -> Self {
        Self {
            log_density,
            method,
        }
    }
}

impl<F: Fn(f64) -> f64> Kernel for Univariate<F> {
    type State = f64;

    fn step(&self, x: &mut f64, rng: &mut Stream) -> Result<(), Fault> {
        *x = self.method.update(&self.log_density, *x, rng)?;
        Ok(())
    }
}
