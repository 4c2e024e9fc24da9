//! The plainest coupling of gamma laws.

use crate::coupler::{Coupler, HALF_LINE, lane_by_lane};
use crate::lanes::{Row, Streams, vectorised};
use crate::variate::{StandardGamma, exponential};
use crate::{Bounds, Error, Stream, error};

/// Gamma laws by their rate, as one standard variate over the rate.
///
/// It seldom takes a logarithm, but draws meet only when their rates do.
#[derive(Debug)]
pub(crate) struct Scaling {
    shape: f64,
    /// Below shape 1 this has one more, and a power of a uniform makes up the difference.
    factor: StandardGamma,
}

/// A standard gamma variate. One too small for a float may still give a float over a small rate.
pub(crate) enum Standard {
    Value(f64),
    Logarithm(f64),
}

impl Scaling {
    pub(crate) fn new(shape: f64) -> Result<Self, Error> {
        let is_small = error::positive("shape", shape)? < 1.0;
        let factor = StandardGamma::new(shape + f64::from(is_small));
        Ok(Self { shape, factor })
    }
}

impl Standard {
    /// The draw at the rate with this logarithm.
    pub(super) fn over_exp(&self, log_rate: f64) -> f64 {
        match self {
            Self::Value(value) => (value.ln() - log_rate).exp(),
            Self::Logarithm(log) => (log - log_rate).exp(),
        }
    }
}

impl Coupler for Scaling {
    type Noise = Standard;

    #[inline]
    fn noise(&self, rng: &mut Stream) -> Standard {
        let factor = self.factor.sample(rng);
        if self.shape >= 1.0 {
            return Standard::Value(factor);
        }
        match -exponential(rng) / self.shape {
            log @ -500.0.. => Standard::Value(factor * log.exp()),
            log => Standard::Logarithm(factor.ln() + log),
        }
    }

    #[inline]
    fn value(&self, rate: f64, standard: &Standard) -> f64 {
        match standard {
            Standard::Value(value) => value / rate,
            Standard::Logarithm(_) => standard.over_exp(rate.ln()),
        }
    }

    #[inline]
    fn bounds(&self, rate: Bounds<f64>, standard: &Standard) -> Bounds<f64> {
        Bounds::new(
            self.value(rate.upper, standard),
            self.value(rate.lower, standard),
        )
    }

    fn support(&self) -> Bounds<f64> {
        HALF_LINE
    }

    fn bounds_abreast(&self, rate: &Bounds<Row>, rng: &mut Streams, draws: Bounds<&mut Row>) {
        if self.shape < 1.0 {
            return lane_by_lane(self, rate, rng, draws);
        }
        vectorised!({
            let factors = self.factor.sample_abreast(rng);
            draws.fill(|lane| Bounds {
                lower: factors[lane] / rate.upper[lane],
                upper: factors[lane] / rate.lower[lane],
            })
        })
    }
}
