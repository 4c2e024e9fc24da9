//! Corcoran and Schneider's shift-and-fold coupler.

use rand::RngExt;
use rand_distr::{Exp1, Open01};
use spec_math::cephes64::igam;

use super::gamma_slice::log_gamma_slice;
use super::multishift::normal_slice;
use super::{Fold, MultishiftNoise};
use crate::kernel::Kernel;
use crate::root::slice_end;
use crate::{Bounds, Error, Stream, error};

/// Draws from two normal or two gamma laws that differ in both place and spread, and are often
/// equal. **Not monotone**: either draw can be the greater.
///
/// Both densities are sliced through the same quantile, at the same depth. A uniform point in the
/// longer slice is [shifted](super::Multishift) with it, mode to mode, and [folded](Fold) into the
/// shorter. Where that shift would not cover the shorter slice, the nearest one that does is taken.
/// The draws are equal with probability E(overlap of the slices / the longer's length).
///
/// It couples these two laws and none between them, so the two draws bound only themselves. For a
/// continuum of laws, use a [`Coupler`](super::Coupler).
///
/// ```
/// use perfectsim::{Stream, coupler::ShiftFold};
///
/// let (gammas, mut rng) = (ShiftFold::gammas([3.0, 2.0], [2.0, 3.0])?, Stream::new(1));
/// let common = (0..1000).map(|_| gammas.draw(&mut rng)).filter(|[x, y]| x == y).count();
/// assert!((270..430).contains(&common));
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct ShiftFold(Laws);

#[derive(Debug, Clone, Copy)]
enum Laws {
    Normal {
        means: [f64; 2],
        deviations: [f64; 2],
    },
    Gamma {
        shapes: [f64; 2],
        rates: [f64; 2],
    },
}

struct Slice {
    ends: Bounds<f64>,
    mode: f64,
}

impl ShiftFold {
    /// Two normal laws. The standard deviations lie between 10⁻¹⁰⁰ and 10¹⁰⁰.
    pub fn normals(means: [f64; 2], deviations: [f64; 2]) -> Result<Self, Error> {
        for (mean, deviation) in means.into_iter().zip(deviations) {
            error::finite("mean", mean)?;
            error::moderate("standard deviation", deviation)?;
        }
        error::finite("difference of the means", means[1] - means[0])?;
        Ok(Self(Laws::Normal { means, deviations }))
    }

    /// Two gamma laws, with shapes from 0.1 to 10⁶ and rates between 10⁻¹⁰⁰ and 10¹⁰⁰.
    ///
    /// It inverts a distribution function whose error grows with the shape, to about 10⁻¹⁰ at 10⁶.
    pub fn gammas(shapes: [f64; 2], rates: [f64; 2]) -> Result<Self, Error> {
        for (shape, rate) in shapes.into_iter().zip(rates) {
            let cause = "it must lie between 0.1 and 1e6";
            error::require((0.1..=1e6).contains(&shape), "shape", shape, cause)?;
            error::moderate("rate", rate)?;
        }
        Ok(Self(Laws::Gamma { shapes, rates }))
    }

    /// A draw from each law, in their order.
    pub fn draw(&self, rng: &mut Stream) -> [f64; 2] {
        let [first, second] = self.slices(rng);
        if first.ends.width() >= second.ends.width() {
            shift_and_fold(&first, &second, rng)
        } else {
            let [long, short] = shift_and_fold(&second, &first, rng);
            [short, long]
        }
    }

    fn slices(&self, rng: &mut Stream) -> [Slice; 2] {
        match self.0 {
            Laws::Normal { means, deviations } => {
                let (_, reach) = normal_slice(rng);
                [0, 1].map(|i| Slice {
                    ends: Bounds::new(-reach, reach).map_monotone(|z| means[i] + deviations[i] * z),
                    mode: means[i],
                })
            }
            Laws::Gamma { shapes, rates } => {
                let (probability, depth) = (rng.sample(Open01), rng.sample(Exp1));
                [0, 1].map(|i| {
                    let log_x = log_gamma_quantile(shapes[i], probability);
                    let log_ends = log_gamma_slice(shapes[i], log_x, depth);
                    Slice {
                        ends: log_ends.map_monotone(|end| end.exp() / rates[i]),
                        mode: (shapes[i] - 1.0).max(0.0) / rates[i],
                    }
                })
            }
        }
    }
}

fn shift_and_fold(long: &Slice, short: &Slice, rng: &mut Stream) -> [f64; 2] {
    let (wide, narrow) = (long.ends, short.ends);
    let point = Fold::new(wide, rng).point();
    if (narrow.lower..=narrow.upper).contains(&point) {
        return [point; 2];
    }
    let shift = (short.mode - long.mode)
        .max(narrow.upper - wide.upper)
        .min(narrow.lower - wide.lower);
    let moved = MultishiftNoise::through(wide, point).shifted(shift);
    let root = wide.map_monotone(|end| end + shift);
    // Rounding may leave the moved point, or the short slice, just outside the root.
    let root = Bounds::new(
        root.lower.min(narrow.lower).min(moved),
        root.upper.max(narrow.upper).max(moved),
    );
    [point, Fold::through(root, moved).point_in(narrow)]
}

/// The logarithm of the standard gamma law's quantile.
fn log_gamma_quantile(shape: f64, probability: f64) -> f64 {
    // P(X ≤ x) ≤ x^shape / Γ(shape + 1), and P(X > 2·shape + 100) < e⁻⁵⁰.
    let below = (probability.ln() + libm::lgamma(shape + 1.0)) / shape;
    let above = (2.0 * shape + 100.0).ln();
    slice_end(|log_x| probability - gamma_cdf(shape, log_x), below, above)
}

fn gamma_cdf(shape: f64, log_x: f64) -> f64 {
    // `igam` is the quicker, but stops in silence at 2,000 terms. It needs about 9·√shape.
    if shape <= 1e4 {
        return igam(shape, log_x.exp());
    }
    let kernel = Kernel::Gamma {
        log_shape: shape.ln(),
        log_pull: log_x,
    };
    let log_odds = kernel.log_mass(f64::NEG_INFINITY, 0.0) - kernel.log_mass(0.0, f64::INFINITY);
    (1.0 + (-log_odds).exp()).recip()
}

#[cfg(test)]
mod tests {
    /// The values are mpmath's, at 4.6 standard deviations below the mean and 1 above it.
    #[test]
    fn the_distribution_function_holds_at_the_largest_shapes() {
        for (shape, x, expected) in [
            (10000.0, 9540.0, 1.512298435017e-06),
            (10000.0, 10100.0, 8.413487504472e-01),
            (1000000.0, 995400.0, 2.045165766063e-06),
            (1000000.0, 1001000.0, 8.413447863683e-01),
        ] {
            let found = super::gamma_cdf(shape, f64::ln(x));
            assert!((found / expected - 1.0).abs() < 1e-9, "{shape}: {found}");
        }
    }
}
