//! What a perfect slice sampler needs to know about a density.

use std::fmt;

use crate::{Error, Fault, Stream, error};

/// A density may pass its bound by this much, relatively, through rounding alone.
const ROUNDING: f64 = 1e-12;
/// But never by more than this, or a large constant would hide a real breach.
const MOST_ROUNDING: f64 = 1e-3;
/// Beside a larger constant, a log density has under four decimals left for its shape.
const LARGEST_BOUND: f64 = 1e12;
const BOUND_RULE: &str = "it must be finite and within 1e12 of 0, or rounding hides the density's \
                          shape; drop any large constant from the log density";

/// A bounded density, with a way to sample a set around each of its slices.
///
/// [`Bounded`] makes one from two closures.
///
/// ```
/// use perfectsim::slice::{Target, WSequence};
/// use perfectsim::{Sampler, Stream, rand::RngExt};
///
/// /// The density 2x on [0, 1].
/// struct Ramp;
///
/// impl Target for Ramp {
///     type Point = f64;
///     fn log_density(&self, x: &f64) -> f64 {
///         x.ln()
///     }
///     fn log_bound(&self) -> f64 {
///         0.0
///     }
///     fn sample_cover(&self, level: f64, rng: &mut Stream) -> f64 {
///         rng.random_range(level.exp()..=1.0)
///     }
/// }
///
/// assert!(Sampler::new(&WSequence::new(Ramp), 1).draw(0)? <= 1.0);
/// # Ok::<(), perfectsim::Error>(())
/// ```
pub trait Target {
    /// A point of the space: what a draw is.
    type Point: Clone + PartialEq + fmt::Debug;

    /// The log density, up to a constant. It is −∞ where the density is 0.
    fn log_density(&self, point: &Self::Point) -> f64;

    /// A number that the log density never exceeds. The tighter, the quicker the draws.
    ///
    /// It must be within 10¹² of 0: rounding hides the density's shape beside a larger constant.
    fn log_bound(&self) -> f64;

    /// Draws uniformly from any set that holds every point with a log density of at least `level`.
    ///
    /// The whole support always will do, and is what a level of −∞ asks for. The slice itself is
    /// quickest. "Uniformly" may be under any finite measure, such as a prior: the density is then
    /// the one relative to that measure.
    fn sample_cover(&self, level: f64, rng: &mut Stream) -> Self::Point;

    /// How many points one step may draw. A path whose slice they all miss stays where it is.
    ///
    /// Draws are exact for any positive number.
    fn max_proposals(&self) -> u32 {
        1024
    }
}

/// Passes a bound that leaves the log density enough digits.
pub(super) fn usable_bound(name: &str, bound: f64) -> Result<f64, Error> {
    error::require(bound.abs() <= LARGEST_BOUND, name, bound, BOUND_RULE)
}

/// The log density at a point, or a fault if it is NaN or above the bound.
pub(super) fn height<T: Target>(target: &T, point: &T::Point) -> Result<f64, Fault> {
    let (value, bound) = (target.log_density(point), target.log_bound());
    let holds_nan = point.ne(point);
    let is_usable = bound.abs() <= LARGEST_BOUND;
    let slack = (ROUNDING * (1.0 + bound.abs())).min(MOST_ROUNDING);
    if is_usable && value <= bound + slack && !holds_nan {
        return Ok(value.min(bound));
    }
    Err(Fault::Other(if !is_usable {
        format!("the bound on the log density is {bound:?}, and {BOUND_RULE}")
    } else if holds_nan {
        format!("sampling a slice gave {point:?}")
    } else if value.is_nan() {
        format!("the log density is NaN at {point:?}")
    } else {
        format!("the log density is {value:?} at {point:?}, which is above its bound {bound:?}")
    }))
}

/// A [`Target`] of any shape and dimension, from a log density, a bound and a way to sample.
///
/// ```
/// use perfectsim::slice::{Bounded, WSequence};
/// use perfectsim::{Sampler, rand::RngExt};
///
/// // (x(1 − x))^y is at most 1 on the unit square, which holds every slice.
/// let target = Bounded::new(
///     |&[x, y]: &[f64; 2]| y * (x * (1.0 - x)).ln(),
///     0.0,
///     |_level, rng| rng.random(),
/// )?;
/// let [x, y] = Sampler::new(&WSequence::new(target), 1).draw(0)?;
/// assert!(x < 1.0 && y < 1.0);
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Clone)]
pub struct Bounded<F, C> {
    log_density: F,
    log_bound: f64,
    sample_cover: C,
}

impl<F, C> Bounded<F, C> {
    /// Each argument is as the method of [`Target`] with its name.
    pub fn new<P>(log_density: F, log_bound: f64, sample_cover: C) -> Result<Self, Error>
    where
        F: Fn(&P) -> f64,
        C: Fn(f64, &mut Stream) -> P,
    {
        let log_bound = usable_bound("bound on the log density", log_bound)?;
        Ok(Self {
            log_density,
            log_bound,
            sample_cover,
        })
    }
}

impl<P, F, C> Target for Bounded<F, C>
where
    P: Clone + PartialEq + fmt::Debug,
    F: Fn(&P) -> f64,
    C: Fn(f64, &mut Stream) -> P,
{
    type Point = P;

    fn log_density(&self, point: &P) -> f64 {
        (self.log_density)(point)
    }

    fn log_bound(&self) -> f64 {
        self.log_bound
    }

    fn sample_cover(&self, level: f64, rng: &mut Stream) -> P {
        (self.sample_cover)(level, rng)
    }
}

impl<F, C> fmt::Debug for Bounded<F, C> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Bounded")
            .field("log_bound", &self.log_bound)
            .finish_non_exhaustive()
    }
}
