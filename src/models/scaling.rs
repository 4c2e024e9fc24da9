//! The plainest coupling of gamma laws.

use rand::RngExt;

use crate::coupler::{Coupler, HALF_LINE};
use crate::{Bounds, Error, Stream, error};

/// Gamma laws by their rate, as one standard variate over the rate.
///
/// It takes no logarithm, but draws meet only when their rates do.
pub(super) struct Scaling(rand_distr::Gamma<f64>);

impl Scaling {
    pub(super) fn new(shape: f64) -> Result<Self, Error> {
        rand_distr::Gamma::new(error::positive("shape", shape)?, 1.0)
            .map(Self)
            .map_err(|cause| Error::parameter("shape", shape, cause.to_string()))
    }
}

impl Coupler for Scaling {
    type Noise = f64;

    #[inline]
    fn noise(&self, rng: &mut Stream) -> f64 {
        rng.sample(self.0)
    }

    #[inline]
    fn value(&self, rate: f64, standard: &f64) -> f64 {
        // At a small shape the variate can underflow, and 0/0 is NaN.
        if rate == 0.0 {
            f64::INFINITY
        } else {
            standard / rate
        }
    }

    #[inline]
    fn bounds(&self, rate: Bounds<f64>, standard: &f64) -> Bounds<f64> {
        Bounds::new(
            self.value(rate.upper, standard),
            self.value(rate.lower, standard),
        )
    }

    fn support(&self) -> Bounds<f64> {
        HALF_LINE
    }
}
