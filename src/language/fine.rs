//! Numbers that keep what a float would round away at 0, at 1, or at another end.

use std::cmp::Ordering;
use std::f64::consts::LN_2;
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::{Function, Node, Operator};
use crate::kernel::log_add;
use crate::normal::{LOG_ROOT_TAU, log_mass};

/// Between these sizes a float has all its digits, with room to spare.
const ORDINARY: std::ops::Range<f64> = 1e-286..1e286;
const ORDINARY_LOG: f64 = 658.0;
/// A smaller share of a number is kept apart from it. Its square is lost in rounding.
const SLIGHT: f64 = 1.5e-8;

/// The number `near` + `sign`·exp(`log_gap`). The gap is slight beside `near`, or else `near` is 0
/// and the gap is too small or too large for a float. Most numbers have no gap.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Fine {
    near: f64,
    log_gap: f64,
    sign: i8,
    /// What follows from constants and counts alone is added in floats, as in JAGS.
    is_continuous: bool,
}

impl From<f64> for Fine {
    #[inline]
    fn from(near: f64) -> Self {
        Self {
            near,
            log_gap: f64::NEG_INFINITY,
            sign: 0,
            is_continuous: false,
        }
    }
}

impl Fine {
    /// The value of a continuous unknown.
    #[inline]
    pub fn continuous(value: f64) -> Self {
        Self::from(value).marked(true)
    }

    pub fn from_log(log: f64) -> Self {
        Self::with_gap(0.0, (1, log)).marked(true)
    }

    #[inline]
    pub fn parts(self) -> [f64; 3] {
        [self.near, self.sign.into(), self.log_gap]
    }

    pub fn from_parts([near, sign, log_gap]: [f64; 3]) -> Self {
        Self::with_gap(near, (sign as i8, log_gap)).marked(true)
    }

    #[inline]
    fn marked(mut self, is_continuous: bool) -> Self {
        self.is_continuous = is_continuous;
        self
    }

    fn with_gap(near: f64, (sign, log_gap): (i8, f64)) -> Self {
        let is_apart = match near {
            0.0 => log_gap.abs() > ORDINARY_LOG,
            _ if log_gap > ORDINARY_LOG && near.is_finite() => {
                return Self::with_gap(0.0, (sign, log_gap));
            }
            _ => near.is_finite() && log_gap < (SLIGHT * near.abs()).ln(),
        };
        match is_apart && sign != 0 && log_gap.is_finite() {
            true => Self {
                near,
                log_gap,
                sign,
                is_continuous: false,
            },
            false if near.is_infinite() || sign == 0 => near.into(),
            false => (near + f64::from(sign) * log_gap.exp()).into(),
        }
    }

    /// `near` plus each number's gap times its slope.
    fn moved<const N: usize>(near: f64, slopes: [(Self, f64); N]) -> Self {
        let parts = slopes.map(|(x, slope)| (x.sign * sign(slope), x.log_gap + slope.abs().ln()));
        let parts = parts.into_iter().filter(|part| part.0 != 0);
        let total = parts.reduce(|a, b| match (a.0 == b.0, a.1 > b.1) {
            (true, _) => (a.0, log_add(a.1, b.1)),
            (_, is_first) => {
                let (sign, log) = if is_first { a } else { b };
                (sign, log + (-(-(a.1 - b.1).abs()).exp_m1()).ln())
            }
        });
        Self::with_gap(near, total.unwrap_or((0, 0.0)))
    }

    /// The nearest float.
    #[inline]
    pub fn value(self) -> f64 {
        match self.sign {
            0 => self.near,
            sign => self.near + f64::from(sign) * self.log_gap.exp(),
        }
    }

    /// −1, 0 or 1, and 0 for NaN.
    #[inline]
    pub fn sign(self) -> i8 {
        if self.near == 0.0 {
            self.sign
        } else {
            sign(self.near)
        }
    }

    pub fn is_finite(self) -> bool {
        self.near.is_finite()
    }

    pub fn is_nan(self) -> bool {
        self.near.is_nan()
    }

    /// Whether it is too small or too large for a float.
    fn is_extreme(self) -> bool {
        self.near == 0.0 && self.sign != 0
    }

    pub fn abs(self) -> Self {
        if self.sign() < 0 { -self } else { self }
    }

    pub fn complement(self) -> Self {
        (Self::from(1.0) - self.marked(true)).marked(self.is_continuous)
    }

    /// The logarithm, as a float.
    pub fn log(self) -> f64 {
        self.ln().value()
    }

    fn ln(self) -> Self {
        match self.sign {
            0 => libm::log(self.near).into(),
            _ if self.sign() < 0 => f64::NAN.into(),
            _ if self.is_extreme() => self.log_gap.into(),
            _ => Self::moved(libm::log(self.near), [(self, self.near.recip())]),
        }
    }

    fn exp(self) -> Self {
        let x = self.value();
        if x.abs() < SLIGHT {
            (-self).complement()
        } else if x.abs() > ORDINARY_LOG && self.is_finite() {
            Self::from_log(x.max(f64::MIN))
        } else {
            libm::exp(x).into()
        }
    }

    pub fn pow(self, exponent: Self) -> Self {
        let plain = Operator::Power.value(self.value(), exponent.value());
        let is_continuous = self.is_continuous || exponent.is_continuous;
        let is_near_one = is_continuous && (plain - 1.0).abs() < SLIGHT;
        let is_plain = self.sign == 0 && ORDINARY.contains(&plain.abs()) && !is_near_one;
        let result = if is_plain || self.sign() == 0 || !self.is_finite() || !exponent.is_finite() {
            plain.into()
        } else {
            let sign = libm::pow(f64::from(self.sign()), exponent.value());
            (exponent * self.abs().ln()).exp() * sign.into()
        };
        result.marked(is_continuous)
    }

    /// A product or a quotient, which is `plain` for the two `near`s and has these slopes in them.
    #[cold]
    fn product(self, other: Self, power: f64, plain: f64, slopes: [f64; 2]) -> Self {
        let signs = self.sign() * other.sign();
        if signs == 0 || !self.is_finite() || !other.is_finite() {
            let [a, b] = [self, other].map(|x| match x.is_extreme() {
                true => f64::from(x.sign),
                false => x.near,
            });
            return if power > 0.0 { a * b } else { a / b }.into();
        }
        match ORDINARY.contains(&plain.abs()) {
            true => Self::moved(plain, [(self, slopes[0]), (other, slopes[1])]),
            false => Self::with_gap(0.0, (signs, self.abs().log() + power * other.abs().log())),
        }
    }

    pub fn apply(self, function: Function) -> Self {
        use Function::*;
        let x = self.value();
        let (is_huge, has_gap) = (self.is_extreme() && self.log_gap > 0.0, self.sign != 0);
        let signed = |size: Self| size * f64::from(self.sign()).into();
        let result = match function {
            Negate => -self,
            Abs => self.abs(),
            Exp => self.exp(),
            Log => self.ln(),
            InverseLogit | Phi if x.abs() < SLIGHT && self.is_continuous => {
                let slope = if function == Phi {
                    (-LOG_ROOT_TAU).exp()
                } else {
                    0.25
                };
                self * slope.into() + 0.5.into()
            }
            InverseLogit if x > 18.0 => (-self).apply(function).complement(),
            Phi if x > 5.5 => (-self).apply(function).complement(),
            InverseCLogLog if x > 2.9 => (-self.exp()).exp().complement(),
            InverseLogit | InverseCLogLog if x < -600.0 => self.exp(),
            Phi if x < -30.0 && self.is_finite() => Self::from_log(log_phi(x).max(f64::MIN)),
            Tanh if x.abs() > 9.0 => {
                let rest = (self.abs() * (-2.0).into()).apply(InverseLogit) * 2.0.into();
                signed(rest.complement())
            }
            Sinh if x.abs() > 600.0 => signed(self.apply(Cosh)),
            Cosh if x.abs() > 600.0 => self.abs().exp() * 0.5.into(),
            Trunc if has_gap && x == self.near && x.fract() == 0.0 && x != 0.0 => {
                return (x - x.signum() * f64::from(self.sign != self.sign())).into();
            }
            Round | Trunc => return function.value(x).into(),
            _ if !has_gap => function.value(x).into(),
            Sqrt => self.pow(0.5.into()),
            Logit => self.ln() - self.complement().ln(),
            CLogLog => (-self.complement().ln()).ln(),
            Probit if x > 0.5 => -self.complement().apply(function),
            Probit if self.is_extreme() => probit_of_log(self.log()).into(),
            Asinh if is_huge => signed((self.log_gap + LN_2).into()),
            Acosh if is_huge => self.ln() + LN_2.into(),
            LogGamma if is_huge => self * (self.log() - 1.0).into(),
            LogGamma if self.is_extreme() => -self.ln(),
            Sin | Tan | Asin | Atan | Sinh | Tanh | Asinh | Atanh if x.abs() < 1e-100 => self,
            Atanh => ((-self).complement().ln() - self.complement().ln()) * 0.5.into(),
            _ => function.value(x).into(),
        };
        result.marked(self.is_continuous)
    }

    pub fn combine(self, operator: Operator, other: Self) -> Self {
        match operator {
            Operator::Add => self + other,
            Operator::Subtract => self - other,
            Operator::Multiply => self * other,
            Operator::Divide => self / other,
            Operator::Power => self.pow(other),
            Operator::Min if other < self => other,
            Operator::Max if other > self => other,
            Operator::Min | Operator::Max => self,
            Operator::Less => f64::from(self < other).into(),
            Operator::LessOrEqual => f64::from(self <= other).into(),
            Operator::Equal => f64::from(self == other).into(),
        }
    }
}

/// Whether its last 32 bits are 0, which rounding would hardly ever leave.
#[inline]
pub(super) fn is_round(x: f64) -> bool {
    x.to_bits() << 32 == 0
}

#[inline]
fn sign(x: f64) -> i8 {
    i8::from(x > 0.0) - i8::from(x < 0.0)
}

fn log_phi(x: f64) -> f64 {
    log_mass(f64::NEG_INFINITY, x, f64::INFINITY)
}

/// The normal quantile far into the lower tail, where ln Φ(x) + x²/2 changes slowly.
fn probit_of_log(log: f64) -> f64 {
    let start = -(-2.0 * log).sqrt();
    (0..4).fold(start, |x, _| x + (log_phi(x) - log) / (x + x.recip()))
}

impl Neg for Fine {
    type Output = Self;
    #[inline]
    fn neg(mut self) -> Self {
        // Adding 0 turns −0 into 0 where it stands beside a gap.
        self.near = if self.sign == 0 {
            -self.near
        } else {
            -self.near + 0.0
        };
        self.sign = -self.sign;
        self
    }
}

impl Add for Fine {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        let is_continuous = self.is_continuous || other.is_continuous;
        let (a, b) = (self.near, other.near);
        let (larger, large, small) = if a.abs() < b.abs() {
            (other, b, a)
        } else {
            (self, a, b)
        };
        // A sum that has only rounded to 1 must get no gap, or 1 less that sum could be negative.
        let is_slight = is_continuous && small != 0.0 && small.abs() < SLIGHT * large.abs();
        let sum = if is_slight && !(larger.is_continuous && larger.sign == 0 && is_round(large)) {
            let gap = Self {
                log_gap: small.abs().ln(),
                sign: sign(small),
                ..0.0.into()
            };
            Self::moved(large, [(self, 1.0), (other, 1.0), (gap, 1.0)])
        } else if self.sign == 0 && other.sign == 0 {
            (a + b).into()
        } else if small != 0.0 && a + b != 0.0 && !(is_round(a) && is_round(b)) {
            // A gap would claim more digits than the rounded numbers beside it have.
            (self.value() + other.value()).into()
        } else {
            Self::moved(a + b, [(self, 1.0), (other, 1.0)])
        };
        sum.marked(is_continuous)
    }
}

impl Sub for Fine {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

/// As in JAGS, 0 times anything is 0.
impl Mul for Fine {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        let plain = self.near * other.near;
        let product = if self.sign == 0 && other.sign == 0 && ORDINARY.contains(&plain.abs()) {
            plain.into()
        } else if [self, other].iter().any(|x| x.near == 0.0 && x.sign == 0) {
            return 0.0.into();
        } else {
            self.product(other, 1.0, plain, [other.near, self.near])
        };
        product.marked(self.is_continuous || other.is_continuous)
    }
}

impl Div for Fine {
    type Output = Self;
    #[inline]
    fn div(self, other: Self) -> Self {
        let plain = self.near / other.near;
        let quotient = if self.sign == 0 && other.sign == 0 && ORDINARY.contains(&plain.abs()) {
            plain.into()
        } else {
            self.product(
                other,
                -1.0,
                plain,
                [other.near.recip(), -plain / other.near],
            )
        };
        quotient.marked(other.is_continuous || self.is_continuous && self.sign() != 0)
    }
}

impl PartialEq for Fine {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd for Fine {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        if self.sign == 0 && other.sign == 0 || !self.is_finite() || !other.is_finite() {
            self.near.partial_cmp(&other.near)
        } else {
            Some((*self - *other).sign().cmp(&0))
        }
    }
}

impl Node {
    /// Its value, from those of the unknowns and of its operands.
    #[inline]
    pub fn fine(
        &self,
        unknown: impl FnOnce(usize) -> Fine,
        of: impl Fn(super::Id) -> Fine,
    ) -> Fine {
        match *self {
            Self::Constant(value) => value.into(),
            Self::Unknown(position) => unknown(position),
            Self::Apply(function, a) => of(a).apply(function),
            Self::Combine(operator, a, b) => of(a).combine(operator, of(b)),
            Self::IfElse(test, yes, no) => of(if of(test) == 0.0.into() { no } else { yes }),
            Self::Select { index, .. } => {
                self.chosen(of(index).value()).map_or(f64::NAN.into(), of)
            }
        }
    }
}
