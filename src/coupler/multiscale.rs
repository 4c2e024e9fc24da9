//! Wilson's layered multiscale coupler.

use super::{Coupler, HALF_LINE, floor};
use crate::variate::exponential;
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
    typical: Option<f64>,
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
    /// The distances, in the logarithm, from the typical scale, or 1, to the lattice points around it.
    /// Being independent exponentials, they make a Gamma(2) spacing with a uniform phase.
    below: f64,
    above: f64,
}

impl Multiscale {
    /// The coupler for a power between 10⁻¹⁰⁰ and 10¹⁰⁰.
    pub fn new(power: f64) -> Result<Self, Error> {
        Ok(Self {
            inverse_power: error::moderate("power", power)?.recip(),
            typical: None,
            log_typical: 0.0,
        })
    }

    /// Names a typical scale, near which a draw needs no logarithm. The laws stay the same.
    pub fn near(mut self, scale: f64) -> Result<Self, Error> {
        self.typical = Some(error::positive("typical scale", scale)?);
        self.log_typical = scale.ln();
        Ok(self)
    }

    /// The draw at scale 1/`rate`, without the division.
    #[inline(always)]
    pub(crate) fn value_at_rate(&self, rate: f64, noise: &MultiscaleNoise) -> f64 {
        self.point(self.cell_at_rate(rate, noise), noise)
    }

    /// The bounds over the scales 1/`rate`.
    #[inline(always)]
    pub(crate) fn bounds_at_rate(&self, rate: Bounds<f64>, noise: &MultiscaleNoise) -> Bounds<f64> {
        // The first step from an unbounded start asks this, and `ln` and `exp` are slow there.
        if rate.upper == f64::INFINITY {
            return Bounds::new(0.0, self.value_at_rate(rate.lower, noise));
        }
        let cells = [rate.upper, rate.lower].map(|rate| self.cell_at_rate(rate, noise));
        self.points(cells, noise)
    }

    /// The number of the lattice cell that holds `scale`, where the typical scale's is 0.
    #[inline(always)]
    fn cell(&self, scale: f64, noise: &MultiscaleNoise) -> f64 {
        if self
            .typical
            .is_some_and(|typical| noise.surely_joins(scale, typical))
        {
            return 0.0;
        }
        self.cell_of_log(scale.ln(), noise)
    }

    #[inline(always)]
    fn cell_at_rate(&self, rate: f64, noise: &MultiscaleNoise) -> f64 {
        if self
            .typical
            .is_some_and(|typical| noise.surely_joins(1.0, typical * rate))
        {
            return 0.0;
        }
        self.cell_of_rate(rate, *noise)
    }

    /// Kept apart, or its division would be done ahead of the test that spares it.
    #[inline(never)]
    fn cell_of_rate(&self, rate: f64, noise: MultiscaleNoise) -> f64 {
        self.cell_of_log(-rate.ln(), &noise)
    }

    #[inline(always)]
    fn cell_of_log(&self, log_scale: f64, noise: &MultiscaleNoise) -> f64 {
        floor((log_scale - (self.log_typical - noise.below)) * (noise.below + noise.above).recip())
    }

    #[inline(always)]
    fn point(&self, cell: f64, noise: &MultiscaleNoise) -> f64 {
        (cell * (noise.below + noise.above) + (self.log_typical - noise.below)).exp()
    }

    #[inline(always)]
    fn points(&self, [lower, upper]: [f64; 2], noise: &MultiscaleNoise) -> Bounds<f64> {
        let least = self.point(lower, noise);
        Bounds::new(
            least,
            if lower == upper {
                least
            } else {
                self.point(upper, noise)
            },
        )
    }
}

impl MultiscaleNoise {
    /// Whether 1 − 1/r ≤ ln r ≤ r − 1 shows that `scale` is in the cell of `typical`.
    #[inline(always)]
    fn surely_joins(&self, scale: f64, typical: f64) -> bool {
        (scale * (1.0 + self.below) >= typical) & (scale < typical * (1.0 + self.above))
    }
}

impl Coupler for Multiscale {
    type Noise = MultiscaleNoise;

    #[inline(always)]
    fn noise(&self, rng: &mut Stream) -> MultiscaleNoise {
        MultiscaleNoise {
            below: exponential(rng) * self.inverse_power,
            above: exponential(rng) * self.inverse_power,
        }
    }

    #[inline(always)]
    fn value(&self, scale: f64, noise: &MultiscaleNoise) -> f64 {
        self.point(self.cell(scale, noise), noise)
    }

    #[inline(always)]
    fn bounds(&self, scale: Bounds<f64>, noise: &MultiscaleNoise) -> Bounds<f64> {
        self.points(
            [scale.lower, scale.upper].map(|scale| self.cell(scale, noise)),
            noise,
        )
    }

    fn parameters(&self) -> Bounds<f64> {
        HALF_LINE
    }

    fn support(&self) -> Bounds<f64> {
        HALF_LINE
    }
}
