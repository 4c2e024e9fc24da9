//! Wilson's layered multiscale coupler.

use super::{Coupler, HALF_LINE, floor};
use crate::lanes::{LANES, Marks, ROUNDER, Row, Streams, all, exp, upto};
use crate::variate::{exponential, exponential_abreast};
use crate::{Bounds, Error, Stream, error};

/// The least power that is too narrow for a lattice.
pub(crate) const NARROW_POWER: f64 = 1e10;

/// The law with density ∝ x^(power − 1) on (0, scale), coupled across scales. **Monotone.**
///
/// Power 1 is the uniform law. The logarithm of a draw is that of the scale less an exponential,
/// so a random lattice in the logarithm serves every scale: the draw is the lattice point just
/// below it. Draws at scales a < b are equal with probability (a/b)^power, the most possible.
///
/// From power 10¹⁰ on, the rounding in a logarithm could show beside so narrow a law. The draw is
/// then the scale times one variate, and paths that close in meet by rounding almost as soon.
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
    is_narrow: bool,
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
            is_narrow: power >= NARROW_POWER,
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
        if self.is_narrow {
            return noise.narrow_share() / rate;
        }
        self.point(self.cell_at_rate(rate, noise), noise)
    }

    /// The bounds over the scales 1/`rate`.
    #[inline(always)]
    pub(crate) fn bounds_at_rate(&self, rate: Bounds<f64>, noise: &MultiscaleNoise) -> Bounds<f64> {
        if self.is_narrow {
            return rate.map_antimonotone(|rate| noise.narrow_share() / rate);
        }
        // The first step from an unbounded start asks this, and `ln` and `exp` are slow there.
        if rate.upper == f64::INFINITY {
            return Bounds::new(0.0, self.value_at_rate(rate.lower, noise));
        }
        let cells = [rate.upper, rate.lower].map(|rate| self.cell_at_rate(rate, noise));
        self.points(cells, noise)
    }

    /// [`Coupler::bounds_abreast`] over the scales x, or over the scales 1/x if x is a rate.
    #[inline(always)]
    pub(crate) fn abreast<const IS_RATE: bool>(
        &self,
        x: &Bounds<Row>,
        rng: &mut Streams,
    ) -> Bounds<Row> {
        let (below, above) = (exponential_abreast(rng), exponential_abreast(rng));
        let noise = |lane: usize| self.lattice(below[lane], above[lane]);
        let alone = |lane| match IS_RATE {
            true => self.bounds_at_rate(x.lane(lane), &noise(lane)),
            false => self.bounds(x.lane(lane), &noise(lane)),
        };
        if self.is_narrow {
            return Bounds::by_lane(alone);
        }
        let (sign, least, most) = match IS_RATE {
            true => (-1.0, &x.upper, &x.lower),
            false => (1.0, &x.lower, &x.upper),
        };
        let (mut points, mut is_clear) = (Bounds::point([0.0; LANES]), [0; LANES]);
        for lane in upto(LANES) {
            let (cell, is_sure) = self.rough_cell(most[lane], sign, &noise(lane));
            (points.upper[lane], is_clear[lane]) = (cell, u64::from(is_sure));
        }
        let is_zero = |lane: usize| IS_RATE & (least[lane] == f64::INFINITY);
        let cells = points.upper;
        for lane in upto(LANES) {
            points.upper[lane] = self.point(cells[lane], &noise(lane));
        }
        // Every pass from an unbounded start begins with lower bounds of 0.
        if !all(is_zero) {
            let mut lower_cells = [0.0; LANES];
            for lane in upto(LANES) {
                let (cell, is_sure) = self.rough_cell(least[lane], sign, &noise(lane));
                lower_cells[lane] = if is_zero(lane) {
                    f64::NEG_INFINITY
                } else {
                    cell
                };
                is_clear[lane] &= u64::from(is_sure | is_zero(lane));
            }
            let apart = Marks::of(|lane| lower_cells[lane] != cells[lane]);
            if apart.0.count_ones() > FEW_LANES {
                for lane in upto(LANES) {
                    points.lower[lane] = self.point(lower_cells[lane], &noise(lane));
                }
            } else {
                points.lower = points.upper;
                for lane in apart {
                    points.lower[lane] = self.point(lower_cells[lane], &noise(lane));
                }
            }
        }
        if !all(|lane| is_clear[lane] == 1) {
            for lane in Marks::of(|lane| is_clear[lane] == 0) {
                points.set_lane(lane, alone(lane));
            }
        }
        points
    }

    #[inline(always)]
    fn lattice(&self, first_exponential: f64, second_exponential: f64) -> MultiscaleNoise {
        MultiscaleNoise {
            below: first_exponential * self.inverse_power,
            above: second_exponential * self.inverse_power,
        }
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
        self.cell_of_power(scale, 1.0, noise)
    }

    #[inline(always)]
    fn cell_at_rate(&self, rate: f64, noise: &MultiscaleNoise) -> f64 {
        if self
            .typical
            .is_some_and(|typical| noise.surely_joins(1.0, typical * rate))
        {
            return 0.0;
        }
        self.cell_of_power(rate, -1.0, noise)
    }

    /// The cell of x^`sign`. A rough logarithm tells it, unless x is near the cell's edge.
    #[inline(always)]
    fn cell_of_power(&self, x: f64, sign: f64, noise: &MultiscaleNoise) -> f64 {
        match self.rough_cell(x, sign, noise) {
            (cell, true) => cell,
            _ => floor((sign * x.ln() - self.log_point(0.0, noise)) / (noise.below + noise.above)),
        }
    }

    /// The cell of x^`sign` by a rough logarithm, and whether that is surely right.
    #[inline(always)]
    fn rough_cell(&self, x: f64, sign: f64, noise: &MultiscaleNoise) -> (f64, bool) {
        let (origin, width) = (self.log_typical - noise.below, noise.below + noise.above);
        let from_middle = sign * rough_log(x) - (origin + 0.5 * width);
        let cell = (from_middle * width.recip() + ROUNDER) - ROUNDER;
        let is_clear = (from_middle - cell * width).abs() < 0.5 * width - ROUGH_ERROR;
        let is_normal = (f64::MIN_POSITIVE..f64::INFINITY).contains(&x);
        (cell, is_clear & is_normal & (width < WIDEST))
    }

    #[inline(always)]
    fn log_point(&self, cell: f64, noise: &MultiscaleNoise) -> f64 {
        cell * (noise.below + noise.above) + (self.log_typical - noise.below)
    }

    #[inline(always)]
    fn point(&self, cell: f64, noise: &MultiscaleNoise) -> f64 {
        exp(self.log_point(cell, noise))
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

/// So many points are quicker one by one than in a whole row.
const FEW_LANES: u32 = 5;
/// A bound on the error of [`rough_log`], with room for rounding in cells up to the widest.
const ROUGH_ERROR: f64 = 1e-4;
const WIDEST: f64 = 1e9;

/// The logarithm of a positive normal float, from its exponent and a quartic in its mantissa.
#[inline(always)]
fn rough_log(x: f64) -> f64 {
    let bits = x.to_bits();
    let exponent = f64::from_bits(ROUNDER.to_bits() | bits >> 52) - (ROUNDER + 1023.0);
    let m = f64::from_bits(bits & ((1 << 52) - 1) | 1_f64.to_bits());
    let square = m * m;
    let low = exponent * std::f64::consts::LN_2 + (2.792837 * m - 1.731726);
    low + square * ((0.433932 * m - 1.440592) - 0.054371 * square)
}

impl MultiscaleNoise {
    /// The draw at scale 1, at a narrow power: e^(−below), whose series ends here in floats.
    #[inline(always)]
    fn narrow_share(&self) -> f64 {
        1.0 - self.below
    }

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
        self.lattice(exponential(rng), exponential(rng))
    }

    #[inline(always)]
    fn value(&self, scale: f64, noise: &MultiscaleNoise) -> f64 {
        if self.is_narrow {
            return noise.narrow_share() * scale;
        }
        self.point(self.cell(scale, noise), noise)
    }

    #[inline(always)]
    fn bounds(&self, scale: Bounds<f64>, noise: &MultiscaleNoise) -> Bounds<f64> {
        if self.is_narrow {
            return scale.map_monotone(|scale| noise.narrow_share() * scale);
        }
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

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

    #[test]
    fn the_rough_logarithm_keeps_within_its_error() {
        for scale in [f64::MIN_POSITIVE, 1.0, f64::MAX / 4.0] {
            for x in (0..=1 << 16).map(|i| scale * (1.0 + f64::from(i) / 65536.0)) {
                assert!((rough_log(x) - x.ln()).abs() < 0.9 * ROUGH_ERROR, "{x}");
            }
        }
    }

    #[test]
    fn short_cuts_find_the_same_cell_as_the_logarithm() {
        let mut rng = Stream::new(1);
        for power in [1e-30, 1e-3, 0.5, 20.0, 1e4, 1e9] {
            let plain = Multiscale::new(power).unwrap();
            for coupler in [plain, plain.near(0.7).unwrap()] {
                for index in 0..20_000 {
                    let noise = coupler.noise(&mut rng);
                    let reach: f64 = if index % 2 == 0 { 1.0 } else { 750.0 };
                    let x = rng.random_range(-reach..reach).exp();
                    let cell = |log: f64| {
                        ((log - (coupler.log_typical - noise.below)) / (noise.below + noise.above))
                            .floor()
                    };
                    assert_eq!(coupler.cell(x, &noise), cell(x.ln()));
                    assert_eq!(coupler.cell_at_rate(x, &noise), cell(-x.ln()));
                }
            }
        }
    }
}
