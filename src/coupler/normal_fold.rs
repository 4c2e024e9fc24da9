//! The folding coupler for normal laws of different spread.

use super::multishift::normal_slice;
use super::{Coupler, Fold};
use crate::{Bounds, Error, Stream, error};

/// Normal laws with one mean, coupled across their **standard deviation**. **Not monotone**, so
/// [`bounds`](Coupler::bounds) gives the hull.
///
/// The slices of all the densities are nested, and the widest law's draw is [folded](Fold) into
/// each. A law shares the widest one's draw with probability deviation/widest.
///
/// ```
/// use perfectsim::{Bounds, StateSet, Stream, coupler::{Coupler, NormalFold}};
///
/// let normal = NormalFold::new(5.0, 3.0)?;
/// let noise = normal.noise(&mut Stream::new(1));
/// assert!(normal.bounds(Bounds::new(1.0, 2.0), &noise).contains(&normal.value(1.5, &noise)));
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct NormalFold {
    mean: f64,
    widest: f64,
}

/// The noise of a [`NormalFold`] coupler, from [`Coupler::noise`].
///
/// ```
/// use perfectsim::{Stream, coupler::{Coupler, NormalFold, NormalFoldNoise}};
///
/// let noise: NormalFoldNoise = NormalFold::new(0.0, 1.0)?.noise(&mut Stream::new(1));
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct NormalFoldNoise {
    /// The end of the standard normal's slice, on the side of the mean where the draws fall.
    end: f64,
    /// Folds that half of the slice, in units of `end`.
    fold: Fold,
}

impl NormalFold {
    /// The coupler for standard deviations from 0 to `widest`, which lies between 10⁻¹⁰⁰ and 10¹⁰⁰.
    pub fn new(mean: f64, widest: f64) -> Result<Self, Error> {
        Ok(Self {
            mean: error::finite("mean", mean)?,
            widest: error::moderate("widest standard deviation", widest)?,
        })
    }
}

impl Coupler for NormalFold {
    type Noise = NormalFoldNoise;

    #[inline]
    fn noise(&self, rng: &mut Stream) -> NormalFoldNoise {
        let (point, reach) = normal_slice(rng);
        NormalFoldNoise {
            end: reach.copysign(point),
            fold: Fold::through(self.parameters(), self.widest * (point.abs() / reach)),
        }
    }

    #[inline]
    fn value(&self, deviation: f64, noise: &NormalFoldNoise) -> f64 {
        if !(0.0..=self.widest).contains(&deviation) {
            return f64::NAN;
        }
        self.mean + noise.end * noise.fold.point_in(Bounds::new(0.0, deviation))
    }

    #[inline]
    fn bounds(&self, deviation: Bounds<f64>, noise: &NormalFoldNoise) -> Bounds<f64> {
        if !(0.0 <= deviation.lower && deviation.upper <= self.widest) {
            return Bounds::point(f64::NAN);
        }
        let (hull, place) = (noise.fold.hull(deviation), |x| self.mean + noise.end * x);
        if noise.end > 0.0 {
            hull.map_monotone(place)
        } else {
            hull.map_antimonotone(place)
        }
    }

    fn parameters(&self) -> Bounds<f64> {
        Bounds::new(0.0, self.widest)
    }
}
