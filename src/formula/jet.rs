//! The first Taylor coefficients of a function, each enclosed over a set of points.

use std::array;
use std::f64::consts::FRAC_2_SQRT_PI;
use std::ops::{Add, Div, Mul, Neg};

use super::function::{COS, COSH, EXP, SIN, SINH};
use super::wide::about;
use super::{Function, Interval, Operator};

pub(super) const TERMS: usize = 16;

/// Entry k encloses the kth derivative over k!. One that is unknown is the whole line.
#[derive(Clone, Copy, Debug)]
pub(super) struct Jet(pub [Interval; TERMS]);

fn whole(number: usize) -> Interval {
    Interval::point(number as f64)
}

/// The sum of `term` from 1 to `last`.
fn sum(last: usize, term: impl Fn(usize) -> Interval) -> Interval {
    (1..=last).fold(Interval::ZERO, |sum, index| sum + term(index))
}

impl Jet {
    pub fn constant(value: Interval) -> Self {
        Self(array::from_fn(
            |k| if k == 0 { value } else { Interval::ZERO },
        ))
    }

    /// Finds each coefficient from those before it.
    fn recurrence(first: Interval, next: impl Fn(usize, &[Interval; TERMS]) -> Interval) -> Self {
        let mut jet = Self::constant(first);
        for k in 1..TERMS {
            jet.0[k] = next(k, &jet.0);
        }
        jet
    }

    /// The product with the variable, which lies in `points`.
    pub fn times_variable(self, points: Interval) -> Self {
        Self::recurrence(points * self.0[0], |k, _| {
            points * self.0[k] + self.0[k - 1]
        })
    }

    /// The quotient by the variable, of a function that is 0 at 0, on an interval that holds 0.
    ///
    /// Each of its coefficients at s is a weighted mean of the function's next one between 0 and s.
    pub fn over_variable(self) -> Self {
        Self(array::from_fn(|k| {
            *self.0.get(k + 1).unwrap_or(&Interval::ENTIRE)
        }))
    }

    pub fn power(self, exponent: Interval) -> Self {
        let g = self.0;
        let first = Operator::Power.enclose(g[0], exponent);
        Self::recurrence(
            first.map_or(Interval::ENTIRE, |found| found.values),
            |k, p| {
                sum(k, |j| {
                    (exponent * whole(j) - whole(k - j)) * g[j] * p[k - j]
                }) / (whole(k) * g[0])
            },
        )
    }

    /// Coefficient k of a function of this one, by the chain rule from that function's `slope`.
    fn chained(&self, k: usize, slope: &[Interval; TERMS]) -> Interval {
        sum(k, |j| whole(j) * self.0[j] * slope[k - j]) / whole(k)
    }

    fn exp(self) -> Self {
        Self::recurrence(EXP.over(self.0[0]), |k, own| self.chained(k, own))
    }

    /// The sine and cosine, circular or hyperbolic.
    fn waves(self, is_circular: bool) -> [Self; 2] {
        let functions = if is_circular {
            [SIN, COS]
        } else {
            [SINH, COSH]
        };
        let [mut sine, mut cosine] = functions.map(|wave| Self::constant(wave.over(self.0[0])));
        for k in 1..TERMS {
            sine.0[k] = self.chained(k, &cosine.0);
            let slope = self.chained(k, &sine.0);
            cosine.0[k] = if is_circular { -slope } else { slope };
        }
        [sine, cosine]
    }

    /// `None` for a function whose derivatives are not known here.
    pub fn call(self, function: &Function) -> Option<Self> {
        let one = Self::constant(whole(1));
        let inverse_root = |jet: Self| jet.power(Interval::point(-0.5));
        let bell = || Self::constant(about(FRAC_2_SQRT_PI)) * (-(self * self)).exp();
        let slope = match function.name {
            "exp" | "expm1" => self.exp(),
            "sin" | "sinh" => return Some(self.waves(function.name == "sin")[0]),
            "cos" | "cosh" => return Some(self.waves(function.name == "cos")[1]),
            "ln" | "log" => one / self,
            "log2" => one / self / Self::constant(about(std::f64::consts::LN_2)),
            "log10" => one / self / Self::constant(about(std::f64::consts::LN_10)),
            "log1p" => one / (one + self),
            "tanh" => self.waves(false)[1].power(Interval::point(-2.0)),
            "atan" => one / (one + self * self),
            "atanh" => one / (one + -(self * self)),
            "asin" => inverse_root(one + -(self * self)),
            "acos" => -inverse_root(one + -(self * self)),
            "asinh" => inverse_root(one + self * self),
            "acosh" => inverse_root(self * self + -one),
            "erf" => bell(),
            "erfc" => -bell(),
            _ => return None,
        };
        Some(Self::recurrence(function.over(self.0[0]), |k, _| {
            self.chained(k, &slope.0)
        }))
    }
}

impl Neg for Jet {
    type Output = Self;
    fn neg(self) -> Self {
        Self(self.0.map(Neg::neg))
    }
}

impl Add for Jet {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(array::from_fn(|k| self.0[k] + other.0[k]))
    }
}

impl Mul for Jet {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        let (a, b) = (self.0, other.0);
        Self(array::from_fn(|k| {
            a[0] * b[k] + sum(k, |j| a[j] * b[k - j])
        }))
    }
}

#[allow(clippy::suspicious_arithmetic_impl, reason = "it is long division")]
impl Div for Jet {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        let (a, b) = (self.0, other.0);
        Self::recurrence(a[0] / b[0], |k, own| {
            (a[k] - sum(k, |j| b[j] * own[k - j])) / b[0]
        })
    }
}
