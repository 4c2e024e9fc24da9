//! Couplers: one piece of noise gives a draw at every value of a parameter, and draws at nearby
//! values are often equal. That is what lets paths meet in a continuous space.
//!
//! A family of laws with one varying number implements [`Coupler`]. Beneath those lie couplers of
//! uniform laws on varying intervals, [`Fold`], [`Shrinkage`] and [`ShiftPatch`], which are drawn
//! once and then asked for a point in any interval. [`ShiftFold`] couples just two laws.

mod fold;
mod gamma_slice;
mod multiscale;
mod multishift;
mod normal_fold;
mod shift_fold;
mod shift_patch;
mod shrinkage;

pub use fold::Fold;
pub(crate) use gamma_slice::log_gamma_slice;
pub(crate) use multiscale::NARROW_POWER;
pub use multiscale::{Multiscale, MultiscaleNoise};
pub use multishift::{Multishift, MultishiftNoise};
pub use normal_fold::{NormalFold, NormalFoldNoise};
pub use shift_fold::ShiftFold;
pub use shift_patch::ShiftPatch;
pub use shrinkage::Shrinkage;

use crate::lanes::{Row, Streams};
use crate::{Bounds, Stream};

/// A family of laws on the line, coupled across the values of one parameter.
///
/// This is also how to add a family to the [Gibbs builder](crate::gibbs).
///
/// ```
/// use perfectsim::{Bounds, Stream, coupler::Coupler, rand::RngExt};
///
/// /// Failures before a success, by the probability of failure.
/// struct Geometric;
///
/// impl Coupler for Geometric {
///     type Noise = f64;
///
///     fn noise(&self, rng: &mut Stream) -> f64 {
///         (1.0 - rng.random::<f64>()).ln()
///     }
///     fn value(&self, failure: f64, log_uniform: &f64) -> f64 {
///         (log_uniform / failure.ln()).abs().floor()
///     }
///     fn bounds(&self, failure: Bounds<f64>, noise: &f64) -> Bounds<f64> {
///         failure.map_monotone(|p| self.value(p, noise))
///     }
///     fn parameters(&self) -> Bounds<f64> {
///         Bounds::new(0.0, 1.0)
///     }
///     fn support(&self) -> Bounds<f64> {
///         Bounds::new(0.0, f64::INFINITY)
///     }
/// }
///
/// let noise = Geometric.noise(&mut Stream::new(1));
/// assert!(Geometric.value(0.2, &noise) <= Geometric.value(0.7, &noise));
/// ```
pub trait Coupler {
    /// The randomness that the draws at all parameters share.
    type Noise;

    /// Draws the noise, without sight of the parameter.
    fn noise(&self, rng: &mut Stream) -> Self::Noise;

    /// The draw at `parameter`. At an infinite parameter, it is the limit.
    fn value(&self, parameter: f64, noise: &Self::Noise) -> f64;

    /// Bounds on the draws at every parameter in an interval, which meet when the interval is a point.
    ///
    /// Use [`Bounds::map_monotone`] if the draw rises with the parameter, and
    /// [`Bounds::map_antimonotone`] if it falls. If it does neither, the draws at the two ends are
    /// not enough: give the hull over the whole interval.
    fn bounds(&self, parameter: Bounds<f64>, noise: &Self::Noise) -> Bounds<f64>;

    /// The values that the parameter may take.
    fn parameters(&self) -> Bounds<f64> {
        LINE
    }

    /// Bounds on every draw.
    fn support(&self) -> Bounds<f64> {
        LINE
    }

    /// Sets each lane of `draws` to the very bits of `noise` and then `bounds`.
    #[doc(hidden)]
    fn bounds_abreast(&self, parameter: &Bounds<Row>, rng: &mut Streams, draws: Bounds<&mut Row>) {
        lane_by_lane(self, parameter, rng, draws);
    }
}

/// [`Coupler::bounds_abreast`] with no vector instructions.
pub(crate) fn lane_by_lane<C: Coupler + ?Sized>(
    coupler: &C,
    parameter: &Bounds<Row>,
    rng: &mut Streams,
    draws: Bounds<&mut Row>,
) {
    draws.fill(|lane| {
        let noise = rng.in_lane(lane, |rng| coupler.noise(rng));
        coupler.bounds(parameter.lane(lane), &noise)
    });
}

/// Every number.
pub(crate) const LINE: Bounds<f64> = Bounds::new(f64::NEG_INFINITY, f64::INFINITY);
/// Every number that is not negative.
pub(crate) const HALF_LINE: Bounds<f64> = Bounds::new(0.0, f64::INFINITY);

/// `f64::floor` without the call into the system's library that it is on plain x86-64.
#[inline]
pub(crate) fn floor(x: f64) -> f64 {
    // From 2⁵² on, every float is whole.
    if x.abs() < 4_503_599_627_370_496.0 {
        let truncated = x as i64;
        (truncated - i64::from(x < truncated as f64)) as f64
    } else {
        x
    }
}
