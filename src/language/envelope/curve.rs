//! The functions of one value that a log density is made of, with their shapes and their errors.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use super::outward::{TINY, add, times_up, up, within};
use crate::formula::Interval;
use crate::kernel::{excess, gamma_series, log_softplus, softplus};
use crate::language::Function;

/// The relative error allowed to an elementary function, and to a special one.
const ELEMENTARY_ERROR: f64 = 16.0 * f64::EPSILON;
const SPECIAL_ERROR: f64 = 1e-12;
/// Where ln Γ(1 + x) is least, and a little less than its value there.
const FACTORIAL_VALLEY: (Interval, f64) = (Interval::new(0.46, 0.47), -0.1215);
/// Stirling's series is good to the last place from here on.
const STIRLING_FROM: f64 = 16.0;
/// Laplace's continued fraction for the normal tail is as good from here on.
const FRACTION_FROM: f64 = 5.0;
/// Below this score, that tail is near to underflow.
const FAR_TAIL: f64 = -30.0;
const INFINITY: f64 = f64::INFINITY;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Curve {
    Exp,
    /// It is −∞ from 0 down.
    Log,
    Square,
    Abs,
    /// max(x, 0).
    Ramp,
    /// ln(1 + eˣ).
    Softplus,
    /// ln ln(1 + eˣ).
    LogSoftplus,
    /// eˣ − 1 − x.
    Excess,
    /// ln Γ(1 + x). It is +∞ from −1 down.
    LogFactorial,
    /// ln Γ(eˣ + n) − ln Γ(eˣ), for the n from 1 to 10¹⁸ with these bits.
    Rising(u64),
    /// ln Γ(1 + y) − y·(ln y − 1) at y = eˣ: what the leading term of Stirling's formula leaves.
    Stirling,
    /// ln Φ(x).
    LogPhi,
    /// ln Φ(−x) + x²/2. Its arguments are never negative.
    LogMills,
    /// ln(1 − exp(−eˣ)).
    LogGumbel,
    /// `Sin`, `Cos`, `Atan`, `Asinh`, `Round`, `Trunc`, or `Asin` or `Probit` of the nearest valid number.
    Other(Function),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Convex,
    Concave,
    /// Its second derivative lies from −1 to 1.
    Gentle,
    /// It never falls, and no more is known.
    Monotone,
}

impl Curve {
    #[inline]
    pub fn shape(self) -> Shape {
        use Function::*;
        match self {
            Self::Log | Self::LogPhi | Self::LogGumbel | Self::LogSoftplus => Shape::Concave,
            Self::Other(Sin | Cos | Atan | Asinh) => Shape::Gentle,
            Self::Other(_) => Shape::Monotone,
            _ => Shape::Convex,
        }
    }

    /// Holds all its values.
    #[inline]
    pub fn values(self) -> Interval {
        match self {
            Self::Exp | Self::Square | Self::Abs | Self::Ramp | Self::Softplus | Self::Excess => {
                Interval::NON_NEGATIVE
            }
            Self::LogPhi | Self::LogGumbel => Interval::new(-INFINITY, 0.0),
            Self::Other(Function::Sin | Function::Cos) => Interval::new(-1.0, 1.0),
            _ => Interval::ENTIRE,
        }
    }

    /// The slopes of a convex or concave curve at −∞ and at +∞. All its others lie between them.
    #[inline]
    pub fn far_slopes(self) -> [f64; 2] {
        match self {
            Self::Exp => [0.0, INFINITY],
            Self::Log | Self::LogPhi => [INFINITY, 0.0],
            Self::Abs => [-1.0, 1.0],
            Self::Excess => [-1.0, INFINITY],
            Self::Ramp | Self::Softplus => [0.0, 1.0],
            Self::Rising(n) => [1.0, f64::from_bits(n)],
            Self::LogMills => [-INFINITY, 0.0],
            Self::Stirling => [0.0, 0.5],
            Self::LogGumbel | Self::LogSoftplus => [1.0, 0.0],
            Self::Square | Self::LogFactorial | Self::Other(_) => [-INFINITY, INFINITY],
        }
    }

    #[inline]
    pub fn value(self, x: f64) -> f64 {
        match self {
            Self::Exp => x.exp(),
            Self::Log => x.max(0.0).ln(),
            Self::Square => x * x,
            Self::Abs => x.abs(),
            Self::Ramp => x.max(0.0),
            Self::Softplus if x > 40.0 => x,
            Self::Softplus if x < -700.0 => 0.0,
            Self::Softplus if x < -40.0 => x.exp(),
            Self::Softplus => softplus(x),
            Self::LogSoftplus => log_softplus(x),
            Self::Excess if x == INFINITY => x,
            Self::Excess => excess(x),
            Self::LogFactorial if x <= -1.0 => INFINITY,
            Self::LogFactorial => libm::lgamma(1.0 + x),
            Self::Rising(n) => log_rising(x, f64::from_bits(n)),
            Self::Stirling if x < -700.0 => 0.0,
            Self::Stirling if x.exp() < STIRLING_FROM => {
                libm::lgamma(1.0 + x.exp()) - x.exp() * (x - 1.0)
            }
            Self::Stirling => 0.5 * (x + TAU.ln()) + gamma_series(x.exp()),
            Self::LogPhi if x < FAR_TAIL => Self::LogMills.value(-x) - 0.5 * x * x,
            Self::LogPhi if x < 0.0 => (0.5 * libm::erfc(-x * FRAC_1_SQRT_2)).ln(),
            Self::LogPhi => (-0.5 * libm::erfc(x * FRAC_1_SQRT_2)).ln_1p(),
            Self::LogMills if x < FRACTION_FROM => Self::LogPhi.value(-x) + 0.5 * x * x,
            Self::LogMills => -(x + hazard_excess(x)).ln() - 0.5 * TAU.ln(),
            Self::LogGumbel if x < -40.0 => x,
            Self::LogGumbel if x < 0.0 => (-(-x.exp()).exp_m1()).ln(),
            Self::LogGumbel => (-(-x.exp()).exp()).ln_1p(),
            Self::Other(Function::Asin) => x.clamp(-1.0, 1.0).asin(),
            Self::Other(Function::Probit) => Function::Probit.value(x.clamp(0.0, 1.0)),
            Self::Other(function) => function.value(x),
        }
    }

    /// The error of a value or a slope is at most this much of its size, plus this much.
    #[inline]
    fn errors(self) -> (f64, f64) {
        match self {
            Self::Rising(n) => (
                SPECIAL_ERROR / 8.0,
                SPECIAL_ERROR / 8.0 * (4.0 + f64::from_bits(n)),
            ),
            Self::LogFactorial | Self::Stirling => (SPECIAL_ERROR / 8.0, SPECIAL_ERROR / 8.0),
            Self::LogPhi | Self::LogMills | Self::LogGumbel | Self::Other(Function::Probit) => {
                (SPECIAL_ERROR, TINY)
            }
            Self::LogSoftplus => (ELEMENTARY_ERROR, ELEMENTARY_ERROR),
            Self::Excess => (4.0 * ELEMENTARY_ERROR, TINY),
            Self::Abs | Self::Ramp | Self::Other(Function::Round | Function::Trunc) => (0.0, 0.0),
            _ => (ELEMENTARY_ERROR, TINY),
        }
    }

    #[inline]
    fn around(self, computed: f64) -> Interval {
        let (relative, absolute) = self.errors();
        if computed.is_nan() {
            return Interval::ENTIRE;
        } else if relative == 0.0 {
            return Interval::point(computed);
        }
        let finite = computed.clamp(f64::MIN, f64::MAX);
        let error = finite.abs() * relative + absolute;
        Interval::new(finite - error, finite + error)
    }

    /// Encloses the value at a point.
    #[inline]
    pub fn at(self, x: f64) -> Interval {
        match self {
            Self::Log if x <= 0.0 => Interval::point(-INFINITY),
            Self::Log if x == 1.0 => Interval::ZERO,
            Self::LogFactorial if x <= -1.0 => Interval::point(INFINITY),
            _ => within(self.around(self.value(x)), self.values()),
        }
    }

    /// Encloses the values on `x`, given those at its ends.
    #[inline]
    pub fn over(self, x: Interval, ends: [Interval; 2]) -> Interval {
        let hull = ends[0].hull(ends[1]);
        let (valley, least) = FACTORIAL_VALLEY;
        match self {
            Self::Square | Self::Abs | Self::Excess if x.contains(0.0) => {
                Interval::new(0.0, hull.high)
            }
            Self::LogFactorial if x.intersect(valley).is_some() => Interval::new(least, hull.high),
            Self::Other(Function::Sin | Function::Cos) => {
                within(add(hull, gentle_sag(x)), self.values())
            }
            _ => hull,
        }
    }

    /// Encloses the slope of a tangent to a convex or concave curve, where its value is finite.
    #[inline]
    pub fn slope(self, x: f64) -> Interval {
        let computed = match self {
            Self::Exp => x.exp(),
            Self::Log => x.recip(),
            Self::Square => 2.0 * x,
            Self::Excess => x.exp_m1(),
            Self::LogSoftplus if x < -40.0 => 1.0,
            Self::LogSoftplus => ((1.0 + (-x).exp()) * Self::Softplus.value(x)).recip(),
            Self::Abs => f64::from(x > 0.0) - f64::from(x < 0.0),
            Self::Ramp => 0.5 * (f64::from(x > 0.0) + f64::from(x >= 0.0)),
            Self::Softplus => (1.0 + (-x).exp()).recip(),
            Self::LogFactorial => spec_math::cephes64::psi(1.0 + x),
            Self::Rising(n) => rising_slope(x, f64::from_bits(n)),
            Self::Stirling if x > 200.0 => 0.5,
            Self::Stirling if x.exp() < STIRLING_FROM => {
                x.exp() * (spec_math::cephes64::psi(1.0 + x.exp()) - x)
            }
            Self::Stirling => 0.5 - x.exp() * digamma_series(x.exp()),
            Self::LogPhi if x < FAR_TAIL => hazard_excess(-x) - x,
            Self::LogPhi => (-0.5 * (x * x + TAU.ln()) - self.value(x)).exp(),
            Self::LogMills => -hazard_excess(x),
            Self::LogGumbel if x < -40.0 => 1.0,
            Self::LogGumbel if x > 7.0 => 0.0,
            Self::LogGumbel => x.exp() / x.exp().exp_m1(),
            Self::Other(_) => f64::NAN,
        };
        let [left, right] = self.far_slopes();
        within(
            self.around(computed),
            Interval::new(left.min(right), left.max(right)),
        )
    }
}

/// Holds the distance of a gentle curve from its chord over `x`.
pub(super) fn gentle_sag(x: Interval) -> Interval {
    let width = up(x.width());
    let sag = times_up(times_up(width, width), 0.125);
    Interval::new(-sag, sag)
}

/// φ(x)/Φ(−x) − x.
fn hazard_excess(x: f64) -> f64 {
    match x < FRACTION_FROM {
        true => (-0.5 * TAU.ln() - Curve::LogMills.value(x)).exp() - x,
        false => (1..=40)
            .rev()
            .fold(0.0, |rest, k| f64::from(k) / (x + rest)),
    }
}

/// ln y − 1/2y − ψ(y), for a large y.
fn digamma_series(y: f64) -> f64 {
    let r = (y * y).recip();
    r * (1.0 / 12.0 - r * (1.0 / 120.0 - r * (1.0 / 252.0 - r * (1.0 / 240.0 - r / 132.0))))
}

/// ln Γ(x + n) − ln Γ(x), as ln x + ln Γ(y + m) − ln Γ(y) with y = x + 1 and m = n − 1.
fn log_rising(log: f64, n: f64) -> f64 {
    if log > 600.0 {
        return n * log;
    }
    let (mut y, m) = (log.exp() + 1.0, n - 1.0);
    if m <= 12.0 && m == f64::from(m as u32) && y < 1e20 {
        return log
            + (0..m as u32)
                .map(|j| y + f64::from(j))
                .product::<f64>()
                .ln();
    }
    let mut ratio = 1.0;
    while y < STIRLING_FROM {
        (ratio, y) = (ratio * y / (y + m), y + 1.0);
    }
    log + ratio.ln()
        + (y - 0.5) * (m / y).ln_1p()
        + m * ((y + m).ln() - 1.0)
        + (gamma_series(y + m) - gamma_series(y))
}

/// The derivative of `log_rising`: 1 + x·(ψ(y + m) − ψ(y)).
fn rising_slope(log: f64, n: f64) -> f64 {
    if log > 200.0 {
        return n;
    }
    let x = log.exp();
    let (mut y, m, mut rise) = (x + 1.0, n - 1.0, 0.0);
    while y < STIRLING_FROM {
        (rise, y) = (rise + m / (y * (y + m)), y + 1.0);
    }
    1.0 + x
        * (rise
            + (m / y).ln_1p()
            + 0.5 * m / (y * (y + m))
            + (digamma_series(y) - digamma_series(y + m)))
}
