//! Intervals that keep the logarithm of their size where the value itself leaves the floats.
//!
//! So x⁴·e⁻ˣ at 10³⁰⁰ is a very small number, and not ∞·0.

use std::f64::consts::{FRAC_2_SQRT_PI, LN_2, LN_10, PI};
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::function::{EXP, LGAMMA, LN};
use super::{Function, Interval, Operator, Undefined};

/// Between these sizes a plain interval has all its digits.
const ORDINARY: std::ops::Range<f64> = 1e-290..1e290;
/// Below this size a function is its tangent at 0, and above the reciprocal its asymptote.
const MINUTE: f64 = 1e-100;
/// From here on e⁻ˣ is lost beside eˣ, and five terms of erfc's asymptotic series give ten digits.
const FAR: f64 = 25.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Wide {
    /// Rounded outward to 0 or to infinity where it must be. It still tells the sign.
    pub value: Interval,
    /// Encloses ln |value|, if that says more than `value` does.
    size: Option<Interval>,
}

impl From<Interval> for Wide {
    fn from(value: Interval) -> Self {
        Self { value, size: None }
    }
}

impl From<f64> for Wide {
    fn from(value: f64) -> Self {
        Interval::point(value).into()
    }
}

fn is_ordinary(value: Interval) -> bool {
    ORDINARY.contains(&value.low.abs()) && ORDINARY.contains(&value.high.abs())
}

/// Encloses a constant, or a factor that is within rounding of it.
pub(super) fn about(value: f64) -> Interval {
    Interval::around(value, 2.0 * f64::EPSILON)
}

impl Wide {
    /// Makes a value and a size agree. The size is not needed where plain operands gave an ordinary value.
    fn settle(value: Interval, operands: &[Self], size: impl FnOnce() -> Interval) -> Self {
        let are_plain = operands.iter().all(|operand| operand.size.is_none());
        if value == Interval::ZERO || (are_plain && is_ordinary(value)) {
            return value.into();
        }
        let size = size().clamp(LN.over(value.abs()));
        let magnitude = EXP.over(size);
        let value = value.clamp(match (value.low >= 0.0, value.high <= 0.0) {
            (true, _) => magnitude,
            (_, true) => -magnitude,
            _ => magnitude.hull(-magnitude),
        });
        Self {
            value,
            size: (!is_ordinary(value)).then_some(size),
        }
    }

    /// Encloses ln |value|.
    pub fn size(self) -> Interval {
        self.size.unwrap_or_else(|| LN.over(self.value.abs()))
    }

    pub fn is_negative(self) -> bool {
        let is_not_zero = self.size.is_some_and(|size| size.low > f64::NEG_INFINITY);
        self.value.high < 0.0 || (self.value.high == 0.0 && is_not_zero)
    }

    /// The number, if the interval holds just one.
    pub(super) fn exactly(self) -> Option<f64> {
        let Interval { low, high } = self.value;
        (low == high && low.is_finite()).then_some(low)
    }

    /// Whether the value is at least 0, unless it may have either sign.
    fn sign(self) -> Option<bool> {
        let is_positive = self.value.low >= 0.0;
        (is_positive || self.value.high <= 0.0).then_some(is_positive)
    }

    pub(super) fn abs(self) -> Self {
        Self {
            value: self.value.abs(),
            ..self
        }
    }

    pub fn exp(self) -> Self {
        Self::settle(EXP.over(self.value), &[], || self.value)
    }

    pub(super) fn call(self, function: &Function) -> Result<Self, Undefined> {
        if function.domain.low == 0.0 && self.is_negative() {
            return Err(Undefined(function.name));
        }
        let value = function.enclose(self.value)?.values;
        let is_minute = self.value.abs().high <= MINUTE;
        let is_vast = self.value.abs().low >= MINUTE.recip();
        let is_far = self.value.abs().low >= FAR;
        let sized = |size: &dyn Fn() -> Interval| Self::settle(value, &[self], size);
        let logarithm = |log: Interval| Self::from(log.clamp(value));
        Ok(match function.name {
            "-" => -self,
            "abs" => self.abs(),
            "exp" => Self::settle(value, &[], || self.value),
            "sqrt" => sized(&|| self.size() / Interval::point(2.0)),
            "cbrt" => sized(&|| self.size() / Interval::point(3.0)),
            "ln" | "log" if self.size.is_some() => logarithm(self.size()),
            "log2" if self.size.is_some() => logarithm(self.size() / about(LN_2)),
            "log10" if self.size.is_some() => logarithm(self.size() / about(LN_10)),
            "sin" | "tan" | "asin" | "atan" | "sinh" | "tanh" | "asinh" | "atanh" | "expm1"
            | "log1p"
                if is_minute =>
            {
                self * about(1.0).into()
            }
            "erf" if is_minute => self * about(FRAC_2_SQRT_PI).into(),
            "gamma" if is_minute => Self::from(about(1.0)) / self,
            "lgamma" if is_minute => logarithm(-self.size() * about(1.0)),
            "log1p" if is_vast => logarithm(self.size() * about(1.0)),
            "asinh" | "acosh" if is_vast => {
                let log = self.size() + about(LN_2);
                logarithm(if self.value.low > 0.0 { log } else { -log })
            }
            "expm1" if self.value.low >= FAR => self.exp() - 1.0.into(),
            "sinh" | "cosh" if is_far => sized(&|| self.value.abs() - about(LN_2)),
            "gamma" => sized(&|| LGAMMA.over(self.value)),
            "erfc" if self.value.low >= FAR => sized(&|| self.log_erfc()),
            _ => value.into(),
        })
    }

    /// The asymptotic series alternates, so what is left out is less than its next term.
    fn log_erfc(self) -> Interval {
        let square = self.value * self.value;
        let z = Interval::point(0.5) / square;
        let terms = [-15.0, 3.0, -1.0, 1.0].map(Interval::point);
        let series =
            (terms.into_iter()).fold(Interval::new(0.0, 105.0), |sum, term| term + z * sum);
        LN.over(series) - square - self.size() - LN.over(about(PI.sqrt()))
    }

    pub(super) fn combine(self, operator: Operator, other: Self) -> Result<Self, Undefined> {
        let operands = [self, other];
        Ok(match operator {
            Operator::Add => self + other,
            Operator::Subtract => self - other,
            Operator::Multiply => self * other,
            Operator::Divide => {
                let value = operator.enclose(self.value, other.value)?.values;
                Self::settle(value, &operands, || self.size() - other.size())
            }
            Operator::Power => {
                let value = if self.is_negative() && self.value.high == 0.0 {
                    // It has underflowed. Any negative base tells the sign, and whether there is a power.
                    let sign = operator.enclose(Interval::point(-1.0), other.value)?.values;
                    sign * Interval::NON_NEGATIVE
                } else {
                    operator.enclose(self.value, other.value)?.values
                };
                Self::settle(value, &operands, || other.value * self.size())
            }
            Operator::Min => -(-self).greater(-other),
            Operator::Max => self.greater(other),
        })
    }

    fn greater(self, other: Self) -> Self {
        let each = |a: Interval, b: Interval, pick: fn(f64, f64) -> f64| {
            Interval::new(pick(a.low, b.low), pick(a.high, b.high))
        };
        let value = each(self.value, other.value, f64::max);
        Self::settle(value, &[self, other], || {
            let (a, b) = (self.size(), other.size());
            match (self.sign(), other.sign()) {
                (Some(true), Some(true)) => each(a, b, f64::max),
                (Some(false), Some(false)) => each(a, b, f64::min),
                (Some(true), Some(false)) => a,
                (Some(false), Some(true)) => b,
                _ => a.hull(b),
            }
        })
    }
}

/// Encloses ln(eᵃ + eᵇ).
fn log_sum(a: f64, b: f64) -> Interval {
    let (large, small) = (a.max(b), a.min(b));
    corrected(large, (small - large).exp().ln_1p())
}

/// Encloses ln(eᵃ − eᵇ), which is −∞ if there is none.
fn log_excess(a: f64, b: f64) -> Interval {
    if a <= b {
        // Two ends that have both overflowed may stand for any two large numbers.
        let high = if a == f64::INFINITY {
            a
        } else {
            f64::NEG_INFINITY
        };
        return Interval::new(f64::NEG_INFINITY, high);
    }
    corrected(a, (-(b - a).exp_m1()).ln())
}

fn corrected(log: f64, correction: f64) -> Interval {
    if log.is_infinite() {
        return Interval::point(log);
    }
    let error = 4.0 * f64::EPSILON * (1.0 + correction.abs());
    Interval::point(log) + Interval::new(correction - error, correction + error)
}

impl Neg for Wide {
    type Output = Self;
    fn neg(self) -> Self {
        Self {
            value: -self.value,
            ..self
        }
    }
}

impl Add for Wide {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        let value = self.value + other.value;
        if self.value == Interval::ZERO {
            return other;
        } else if other.value == Interval::ZERO {
            return self;
        } else if is_ordinary(value) {
            return value.into();
        }
        let (a, b) = (self.size(), other.size());
        let (size, sign) = match (self.sign(), other.sign()) {
            (Some(one), Some(another)) if one == another => {
                let low = log_sum(a.low, b.low).low;
                (Interval::new(low, log_sum(a.high, b.high).high), Some(one))
            }
            (one, another) => {
                let low = log_excess(a.low, b.high)
                    .low
                    .max(log_excess(b.low, a.high).low);
                let high = if one.is_some() && another.is_some() {
                    log_excess(a.high, b.low).hull(log_excess(b.high, a.low))
                } else {
                    log_sum(a.high, b.high)
                };
                let sign = match (a.low > b.high, b.low > a.high) {
                    (true, _) => one,
                    (_, true) => another,
                    _ => None,
                };
                (Interval::new(low, high.high), sign)
            }
        };
        let side = match sign {
            Some(true) => Interval::NON_NEGATIVE,
            Some(false) => -Interval::NON_NEGATIVE,
            None => Interval::ENTIRE,
        };
        Self::settle(value.clamp(side), &[self, other], || size)
    }
}

impl Sub for Wide {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

#[allow(clippy::suspicious_arithmetic_impl, reason = "sizes are logarithms")]
impl Mul for Wide {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self::settle(self.value * other.value, &[self, other], || {
            self.size() + other.size()
        })
    }
}

#[allow(clippy::suspicious_arithmetic_impl, reason = "sizes are logarithms")]
impl Div for Wide {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        Self::settle(self.value / other.value, &[self, other], || {
            self.size() - other.size()
        })
    }
}
