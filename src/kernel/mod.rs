//! The mass and the draws of the common laws between two ends, however near together or far out.
//!
//! A law is seen from one of its own points, as its density over the density there. So there is no
//! normalising constant to cancel, and no difference of tails. Every loop here ends by a bound on what is left.

mod counts;
mod gauss;
mod hill;
#[cfg(test)]
mod tests;

pub(crate) use counts::log_poisson;

use crate::Stream;
use crate::normal::NormalInterval;
use hill::Hill;

/// The error of [`Kernel::log_mass`] is at most this much of 1 plus its size, at arguments that
/// differ from those given by [`ARGUMENT_ERROR`] of 1 plus their own sizes.
pub(crate) const MASS_ERROR: f64 = 1e-10;
pub(crate) const ARGUMENT_ERROR: f64 = 16.0 * f64::EPSILON;
/// Logarithms are kept within this, so that 0 times one is 0.
const LARGEST_LOG: f64 = 1e300;

/// The log density at a step t from a point, less that at the point.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Kernel {
    /// slope·t − precision·t²/2.
    Normal {
        slope: f64,
        precision: f64,
    },
    /// Of the logarithm: shape·t − pull·(eᵗ − 1), where the pull is the rate times the point.
    Gamma {
        log_shape: f64,
        log_pull: f64,
    },
    /// Of the logit, which is `logit` at the point.
    Beta {
        log_shapes: [f64; 2],
        logit: f64,
    },
    Poisson {
        count: f64,
        log_mean: f64,
    },
    Binomial {
        count: f64,
        failures: f64,
        logit: f64,
    },
    /// `logit` is that of the chance of a failure, which is what is counted.
    NegativeBinomial {
        count: f64,
        log_size: f64,
        logit: f64,
    },
}

impl Kernel {
    /// Student's law, in twice the inverse sinh of its score over the root of its degrees of freedom.
    pub(crate) fn student(log_freedom: f64, point: f64) -> Self {
        Self::Beta {
            log_shapes: [log_freedom - std::f64::consts::LN_2; 2],
            logit: point,
        }
    }

    /// The logarithm of the integral, or for counts the sum, over the steps from `from` to `to`.
    /// It is NaN where infinite arguments leave it in doubt.
    pub(crate) fn log_mass(self, from: f64, to: f64) -> f64 {
        let Some((from, to)) = self.within_support(from, to) else {
            return f64::NEG_INFINITY;
        };
        match self {
            Self::Normal { slope, precision } => normal_log_mass(slope, precision, from, to),
            _ => counts::log_tail(self, from, to)
                .unwrap_or_else(|| Hill::new(self, from, to).log_mass()),
        }
    }

    /// A step from `from` to `to`, or NaN if there is none that floats can hold.
    pub(crate) fn draw(self, from: f64, to: f64, rng: &mut Stream) -> f64 {
        self.within_support(from, to)
            .map_or(f64::NAN, |(from, to)| {
                Hill::new(self, from, to).draw(rng).clamp(from, to)
            })
    }

    fn within_support(self, from: f64, to: f64) -> Option<(f64, f64)> {
        let (from, to) = match self {
            Self::Binomial {
                count, failures, ..
            } => (from.max(-count), to.min(failures)),
            Self::Poisson { count, .. } | Self::NegativeBinomial { count, .. } => {
                (from.max(-count), to)
            }
            _ => return (from < to).then_some((from, to)),
        };
        (from <= to).then_some((from, to))
    }
}

fn normal_log_mass(slope: f64, precision: f64, from: f64, to: f64) -> f64 {
    let root = precision.sqrt();
    let score = -slope / root;
    if score.is_nan() && slope != 0.0 || root.is_infinite() {
        return f64::NAN;
    } else if !score.is_finite() || root * (to - from) < 1e-100 {
        let height = |end: f64| if slope == 0.0 { 0.0 } else { slope * end };
        return height(from).max(height(to)) + log_of_fall(slope.abs().ln(), to - from);
    }
    let peak = (slope / precision).clamp(from, to);
    let interval = NormalInterval {
        from: score + root * from,
        to: score + root * to,
        width: root * (to - from),
    };
    peak * (slope - 0.5 * precision * peak) + interval.log_spread() - root.ln()
}

/// ln ∫ exp(−rate·t) dt, from 0 to `length`.
fn log_of_fall(log_rate: f64, length: f64) -> f64 {
    match log_rate + length.ln() {
        whole if whole > -40.0 => (-(-whole.exp()).exp_m1()).ln() - log_rate,
        _ => length.ln(),
    }
}

/// ln(1 + eˣ).
#[inline]
pub(crate) fn softplus(x: f64) -> f64 {
    x.max(0.0) + (-x.abs()).exp().ln_1p()
}

/// ln(eᵃ + eᵇ).
pub(crate) fn log_add(a: f64, b: f64) -> f64 {
    match a == b {
        true => a + std::f64::consts::LN_2,
        false => a.max(b) + softplus(-(a - b).abs()),
    }
}

/// ln ln(1 + eˣ).
pub(crate) fn log_softplus(x: f64) -> f64 {
    if x < -40.0 { x } else { softplus(x).ln() }
}

/// eˣ − 1 − x.
#[inline]
pub(crate) fn excess(x: f64) -> f64 {
    if x.abs() > 0.125 {
        return x.exp_m1() - x;
    }
    let rest = 1.0 / 120.0
        + x * (1.0 / 720.0
            + x * (1.0 / 5040.0 + x * (1.0 / 40320.0 + x * (1.0 / 362_880.0 + x / 3_628_800.0))));
    x * x * (0.5 + x * (1.0 / 6.0 + x * (1.0 / 24.0 + x * rest)))
}

fn log_excess(x: f64) -> f64 {
    match x {
        50.0.. => x,
        -1e-17..1e-17 => 2.0 * x.abs().ln() - std::f64::consts::LN_2,
        _ => excess(x).ln(),
    }
}

/// ln Γ(y) − (y − ½)·ln y + y − ½·ln 2π, to the last place from 16 on.
pub(crate) fn gamma_series(y: f64) -> f64 {
    let r = (y * y).recip();
    (1.0 / 12.0 - r * (1.0 / 360.0 - r * (1.0 / 1260.0 - r * (1.0 / 1680.0 - r / 1188.0)))) / y
}
