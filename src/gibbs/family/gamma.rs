//! The gamma and exponential families, by the multiscale coupler.

use crate::coupler::{Coupler, HALF_LINE, Multiscale, MultiscaleNoise};
use crate::lanes::{Row, Streams, vectorised};
use crate::variate::StandardGamma;
use crate::{Bounds, Error, Stream, error};

/// Density ∝ x^(shape − 1)·e^(−rate·x), by its **rate**. The draw falls as the rate rises.
///
/// It is a Gamma(shape + 1) variate times a [`Multiscale`] draw at scale 1/rate, which serves every
/// shape. A draw below the smallest float is 0; at shape 0.001, about half are.
///
/// ```
/// use perfectsim::{Stream, coupler::Coupler, gibbs::family::Gamma};
///
/// let gamma = Gamma::new(0.5)?;
/// let noise = gamma.noise(&mut Stream::new(1));
/// assert!(gamma.value(3.0, &noise) <= gamma.value(2.0, &noise));
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Gamma {
    factor: StandardGamma,
    scale: Multiscale,
}

/// The noise of [`Gamma`] and [`Exponential`].
///
/// ```
/// use perfectsim::{Stream, coupler::Coupler, gibbs::family::{Exponential, GammaNoise}};
///
/// let noise: GammaNoise = Exponential::new().noise(&mut Stream::new(1));
/// ```
#[derive(Debug, Clone, Copy)]
pub struct GammaNoise {
    factor: f64,
    lattice: MultiscaleNoise,
}

impl Gamma {
    /// The family for a shape between 10⁻¹⁰⁰ and 10¹⁰⁰.
    pub fn new(shape: f64) -> Result<Self, Error> {
        Ok(Self {
            factor: StandardGamma::new(error::moderate("shape", shape)? + 1.0),
            scale: Multiscale::new(shape)?,
        })
    }

    /// Names a typical rate, near which a draw needs no logarithm. The laws stay the same.
    pub fn near(mut self, rate: f64) -> Result<Self, Error> {
        self.scale = self
            .scale
            .near(error::positive("typical rate", rate)?.recip())?;
        Ok(self)
    }
}

impl Coupler for Gamma {
    type Noise = GammaNoise;

    #[inline(always)]
    fn noise(&self, rng: &mut Stream) -> GammaNoise {
        rng.on_copy(
            #[inline(always)]
            |rng| GammaNoise {
                factor: self.factor.sample(rng),
                lattice: self.scale.noise(rng),
            },
        )
    }

    #[inline(always)]
    fn value(&self, rate: f64, noise: &GammaNoise) -> f64 {
        noise.factor * self.scale.value_at_rate(rate, &noise.lattice)
    }

    #[inline(always)]
    fn bounds(&self, rate: Bounds<f64>, noise: &GammaNoise) -> Bounds<f64> {
        let Bounds { lower, upper } = self.scale.bounds_at_rate(rate, &noise.lattice);
        Bounds::new(noise.factor * lower, noise.factor * upper)
    }

    fn parameters(&self) -> Bounds<f64> {
        HALF_LINE
    }

    fn support(&self) -> Bounds<f64> {
        HALF_LINE
    }

    fn bounds_abreast(&self, rate: &Bounds<Row>, rng: &mut Streams, draws: Bounds<&mut Row>) {
        vectorised!({
            let factors = self.factor.sample_abreast(rng);
            let Bounds { lower, upper } = self.scale.abreast::<true>(rate, rng);
            draws.fill(|lane| Bounds::new(factors[lane] * lower[lane], factors[lane] * upper[lane]))
        })
    }
}

/// Density ∝ e^(−rate·x), by its **rate**: the [`Gamma`] of shape 1.
///
/// ```
/// use perfectsim::{Stream, coupler::Coupler, gibbs::family::Exponential};
///
/// let exponential = Exponential::new();
/// assert!(exponential.value(2.0, &exponential.noise(&mut Stream::new(1))) > 0.0);
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Exponential(Gamma);

impl Exponential {
    /// The family.
    pub fn new() -> Self {
        Self(Gamma::new(1.0).expect("1 is a valid shape"))
    }
}

impl Default for Exponential {
    fn default() -> Self {
        Self::new()
    }
}

impl Coupler for Exponential {
    type Noise = GammaNoise;

    #[inline(always)]
    fn noise(&self, rng: &mut Stream) -> GammaNoise {
        self.0.noise(rng)
    }

    #[inline(always)]
    fn value(&self, rate: f64, noise: &GammaNoise) -> f64 {
        self.0.value(rate, noise)
    }

    #[inline(always)]
    fn bounds(&self, rate: Bounds<f64>, noise: &GammaNoise) -> Bounds<f64> {
        self.0.bounds(rate, noise)
    }

    fn bounds_abreast(&self, rate: &Bounds<Row>, rng: &mut Streams, draws: Bounds<&mut Row>) {
        self.0.bounds_abreast(rate, rng, draws);
    }

    fn parameters(&self) -> Bounds<f64> {
        HALF_LINE
    }

    fn support(&self) -> Bounds<f64> {
        HALF_LINE
    }
}
