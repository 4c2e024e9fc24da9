//! Wilson's layered multiscale coupler.

use rand::RngExt;
use rand_distr::Exp1;

use super::{Coupler, HALF_LINE, floor};
use crate::{Bounds, Error, Stream, error};

/// The law with density ∝ x^(power − 1) on (0, scale), coupled across scales. **Monotone.**
///
/// Power 1 is the uniform law. The logarithm of a draw is that of the scale less an exponential,
/// so a random lattice in the logarithm serves every scale: the draw is the lattice point just
/// below it. Draws at scales a < b are equal with probability (a/b)^power, the most possible.
///
/// ```
/// use perfectsim::{Stream, coupler::{Coupler, Multiscale}};
///
/// let uniform = Multiscale::new(1.0)?;
/// let noise = uniform.noise(&mut Stream::new(1));
/// assert!(uniform.value(2.0, &noise) <= uniform.value(3.0, &noise));
/// assert!(uniform.value(3.0, &noise) <= 3.0);
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Multiscale {
    inverse_power: f64,
    typical: f64,
    log_typical: f64,
}

/// The lattice of a [`Multiscale`] coupler, from [`Coupler::noise`].
///
/// ```
/// use perfectsim::{Stream, coupler::{Coupler, Multiscale, MultiscaleNoise}};
///
/// let lattice: MultiscaleNoise = Multiscale::new(2.0)?.noise(&mut Stream::new(1));
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct MultiscaleNoise {
    /// The distances, in the logarithm, from the typical scale to the lattice points around it.
    /// Being independent exponentials, they make a Gamma(2) spacing with a uniform phase.
    below: f64,
    above: f64,
}

impl Multiscale {
    /// The coupler for a power between 10⁻¹⁰⁰ and 10¹⁰⁰.
    pub fn new(power: f64) -> Result<Self, Error> {
        Ok(Self {
            inverse_power: error::moderate("power", power)?.recip(),
            typical: 1.0,
            log_typical: 0.0,
        })
    }

    /// Names a typical scale, near which a draw needs no logarithm. The laws stay the same.
    pub fn near(mut self, scale: f64) -> Result<Self, Error> {
        self.typical = error::positive("typical scale", scale)?;
        self.log_typical = scale.ln();
        Ok(self)
    }

    /// The number of the lattice cell that holds `scale`, where the typical scale's is 0.
    #[inline]
    fn cell(&self, scale: f64, noise: &MultiscaleNoise) -> f64 {
        // 1 − 1/r ≤ ln r ≤ r − 1 settles most scales near the typical one.
        let reaches_cell = scale * (1.0 + noise.below) >= self.typical;
        if reaches_cell & (scale < self.typical * (1.0 + noise.above)) {
            return 0.0;
        }
        floor((scale.ln() - (self.log_typical - noise.below)) * (noise.below + noise.above).recip())
    }

    #[inline]
    fn point(&self, cell: f64, noise: &MultiscaleNoise) -> f64 {
        (cell * (noise.below + noise.above) + (self.log_typical - noise.below)).exp()
    }
}

impl Coupler for Multiscale {
    type Noise = MultiscaleNoise;

    #[inline]
    fn noise(&self, rng: &mut Stream) -> MultiscaleNoise {
        MultiscaleNoise {
            below: rng.sample::<f64, _>(Exp1) * self.inverse_power,
            above: rng.sample::<f64, _>(Exp1) * self.inverse_power,
        }
    }

    #[inline]
    fn value(&self, scale: f64, noise: &MultiscaleNoise) -> f64 {
        self.point(self.cell(scale, noise), noise)
    }

    #[inline]
    fn bounds(&self, scale: Bounds<f64>, noise: &MultiscaleNoise) -> Bounds<f64> {
        // The first step from an unbounded start asks this, and `ln` and `exp` are slow at 0.
        if scale.lower == 0.0 {
            return Bounds::new(0.0, self.value(scale.upper, noise));
        }
        scale
            .map_monotone(|scale| self.cell(scale, noise))
            .map_monotone(|cell| self.point(cell, noise))
    }

    fn parameters(&self) -> Bounds<f64> {
        HALF_LINE
    }

    fn support(&self) -> Bounds<f64> {
        HALF_LINE
    }
}
