//! The gamma family by Corcoran and Schneider's shrinking slice.

use crate::coupler::{Coupler, HALF_LINE, NARROW_POWER, Shrinkage, log_gamma_slice};
use crate::variate::{StandardGamma, exponential};
use crate::{Bounds, Error, Stream, error};

/// The length that stands for the widest slice: 2³⁴⁰. With 1, the slice at a rate far above the
/// least would underflow where its draw does not.
const ROOT: f64 = f64::from_bits((1023 + 340) << 52);

/// The same laws as [`Gamma`](super::Gamma), by the **rate**, coupled by a shrinking slice. The
/// draw falls as the rate rises.
///
/// One slice of the standard gamma density is scaled by 1/rate, and [`Shrinkage`] picks a point in
/// it. Above shape 1 the slices are not nested, but both ends still fall with the rate. Finding the
/// ends makes this several times slower than `Gamma`.
///
/// ```
/// use perfectsim::{Stream, coupler::Coupler, gibbs::family::ShrinkageGamma};
///
/// let gamma = ShrinkageGamma::new(4.0, 2.0)?;
/// let noise = gamma.noise(&mut Stream::new(1));
/// assert!(gamma.value(3.0, &noise) <= gamma.value(2.0, &noise));
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct ShrinkageGamma {
    shape: f64,
    least_rate: f64,
    shape_plus_one: StandardGamma,
}

/// The noise of [`ShrinkageGamma`].
///
/// ```
/// use perfectsim::{Stream, coupler::Coupler, gibbs::family::{ShrinkageGamma, ShrinkageGammaNoise}};
///
/// let noise: ShrinkageGammaNoise = ShrinkageGamma::new(0.5, 1.0)?.noise(&mut Stream::new(1));
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct ShrinkageGammaNoise {
    /// The slice's right end at the least rate, which is `ROOT` to `shrinkage`.
    widest_end: f64,
    left_over_right: f64,
    shrinkage: Shrinkage,
}

impl ShrinkageGamma {
    /// The family for rates from `least_rate` up. Both numbers lie between 10⁻¹⁰⁰ and 10¹⁰⁰.
    pub fn new(shape: f64, least_rate: f64) -> Result<Self, Error> {
        Ok(Self {
            shape: error::moderate("shape", shape)?,
            least_rate: error::moderate("rate", least_rate)?,
            shape_plus_one: StandardGamma::new(shape + 1.0),
        })
    }
}

impl Coupler for ShrinkageGamma {
    type Noise = ShrinkageGammaNoise;

    fn noise(&self, rng: &mut Stream) -> ShrinkageGammaNoise {
        if self.shape >= NARROW_POWER {
            // Logarithms are too coarse for so narrow a law, so one point stands for the slice.
            return ShrinkageGammaNoise {
                widest_end: StandardGamma::new(self.shape).sample(rng) / self.least_rate,
                left_over_right: 1.0,
                shrinkage: Shrinkage::new(Bounds::new(0.0, ROOT), rng),
            };
        }
        let log_x = self.shape_plus_one.sample(rng).ln() - exponential(rng) / self.shape;
        let log_ends = log_gamma_slice(self.shape, log_x, exponential(rng));
        ShrinkageGammaNoise {
            widest_end: (log_ends.upper - self.least_rate.ln()).exp(),
            left_over_right: (-log_ends.width()).exp(),
            shrinkage: Shrinkage::new(Bounds::new(0.0, ROOT), rng),
        }
    }

    fn value(&self, rate: f64, noise: &ShrinkageGammaNoise) -> f64 {
        let right = ROOT * self.least_rate / rate;
        let slice = Bounds::new(right * noise.left_over_right, right);
        noise.widest_end * noise.shrinkage.point_in(slice) / ROOT
    }

    fn bounds(&self, rate: Bounds<f64>, noise: &ShrinkageGammaNoise) -> Bounds<f64> {
        rate.map_antimonotone(|rate| self.value(rate, noise))
    }

    fn parameters(&self) -> Bounds<f64> {
        Bounds::new(self.least_rate, f64::INFINITY)
    }

    fn support(&self) -> Bounds<f64> {
        HALF_LINE
    }
}
