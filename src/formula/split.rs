//! An exact float plus a small rest, kept apart until the float cancels.
//!
//! So 1 − x keeps every digit closer to 1 than any float is, and so does 1 − tanh(x)² far out.

use std::ops::{Add, Mul, Neg};

use super::function::{ASIN, ASINH, ERFC, EXPM1, LN, LOG1P, SIN, SINH, SQRT};
use super::{Function, Interval, Operator, Undefined, Wide};

/// A rest is kept apart up to this share of the base. Merging a larger one costs it three digits.
const SMALL: f64 = 1.0 / 1024.0;
/// Past this argument, `tanh` and `erf` are within that share of their limits.
const SATURATED: f64 = 4.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Split {
    base: f64,
    rest: Wide,
}

impl From<Wide> for Split {
    fn from(whole: Wide) -> Self {
        match whole.exactly() {
            Some(number) => number.into(),
            None => Self {
                base: 0.0,
                rest: whole,
            },
        }
    }
}

impl From<f64> for Split {
    fn from(base: f64) -> Self {
        Self {
            base,
            rest: 0.0.into(),
        }
    }
}

impl Split {
    pub fn new(base: f64, rest: Wide) -> Self {
        let split = Self { base, rest };
        if rest.value.abs().high <= SMALL * base.abs() {
            split
        } else {
            split.whole().into()
        }
    }

    pub fn whole(self) -> Wide {
        Wide::from(self.base) + self.rest
    }

    /// The result of the bases alone, if there are two and it is a float.
    fn exact_base(self, other: Self, operation: fn(Interval, Interval) -> Interval) -> Option<f64> {
        let has_bases = self.base != 0.0 && other.base != 0.0;
        let bases = || operation(Interval::point(self.base), Interval::point(other.base));
        Wide::from(has_bases.then(bases)?).exactly()
    }

    pub fn call(self, function: &Function) -> Result<Self, Undefined> {
        let (whole, rest) = (self.whole(), self.rest);
        let Interval {
            low: least,
            high: most,
        } = whole.value.abs();
        let with_its_sign = |size: Self| if whole.value.high < 0.0 { -size } else { size };
        let (one, two) = (Wide::from(1.0), Wide::from(2.0));
        let twice_square = |a: Wide| two * a.abs() * a.abs();
        Ok(match (function.name, self.base) {
            ("-", _) => -self,
            ("abs", base) if base != 0.0 => with_its_sign(self),
            ("exp", _) if most <= SMALL => Self::new(1.0, whole.call(EXPM1)?),
            ("cos", _) if most <= SMALL => Self::new(1.0, -twice_square((whole / two).call(SIN)?)),
            ("cosh", _) if most <= SMALL => Self::new(1.0, twice_square((whole / two).call(SINH)?)),
            ("tanh", _) if least >= SATURATED => {
                with_its_sign(Self::new(1.0, -two / ((two * whole.abs()).exp() + one)))
            }
            ("erf", _) if least >= SATURATED => {
                with_its_sign(Self::new(1.0, -whole.abs().call(ERFC)?))
            }
            ("erfc", _) if whole.value.high <= -SATURATED => Self::new(2.0, -(-whole).call(ERFC)?),
            ("ln" | "log", 1.0) => rest.call(LOG1P)?.into(),
            ("log1p", -1.0) => rest.call(LN)?.into(),
            ("sqrt", 1.0) => self.power(0.5.into())?,
            ("acos", 1.0) if rest.value.high <= 0.0 => {
                (two * (-rest / two).call(SQRT)?.call(ASIN)?).into()
            }
            ("acosh", 1.0) if rest.value.low >= 0.0 => {
                (two * (rest / two).call(SQRT)?.call(ASINH)?).into()
            }
            ("atanh", 1.0 | -1.0) if most <= 1.0 => {
                let gap = rest.abs();
                with_its_sign((((two - gap) / gap).call(LN)? / two).into())
            }
            _ => whole.call(function)?.into(),
        })
    }

    pub fn combine(self, operator: Operator, other: Self) -> Result<Self, Undefined> {
        Ok(match operator {
            Operator::Add => self + other,
            Operator::Subtract => self + -other,
            Operator::Multiply => self * other,
            Operator::Power => self.power(other)?,
            Operator::Divide if let Some(base) = self.exact_base(other, |a, b| a / b) => {
                Self::new(base, (self.rest - other.rest * base.into()) / other.whole())
            }
            _ => self.whole().combine(operator, other.whole())?.into(),
        })
    }

    fn power(self, exponent: Self) -> Result<Self, Undefined> {
        let (whole, times) = (self.whole(), exponent.whole());
        if self.base != 0.0 && times.exactly() == Some(2.0) {
            return Ok(self * self);
        }
        if self.base == 1.0 || (whole.value.low > 0.0 && times.value.abs().high <= SMALL) {
            let log = times * self.call(LN)?.whole();
            if log.value.abs().high <= SMALL {
                return Ok(Self::new(1.0, log.call(EXPM1)?));
            } else if self.base == 1.0 {
                return Ok(log.exp().into());
            }
        }
        Ok(whole.combine(Operator::Power, times)?.into())
    }
}

impl Neg for Split {
    type Output = Self;
    fn neg(self) -> Self {
        Self {
            base: -self.base,
            rest: -self.rest,
        }
    }
}

impl Add for Split {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        let (bases, rests) = (
            Wide::from(self.base) + other.base.into(),
            self.rest + other.rest,
        );
        match bases.exactly() {
            Some(base) => Self::new(base, rests),
            None if self.base.abs() > other.base.abs() => {
                Self::new(self.base, rests + other.base.into())
            }
            None => Self::new(other.base, rests + self.base.into()),
        }
    }
}

impl Mul for Split {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        match self.exact_base(other, |a, b| a * b) {
            Some(base) => Self::new(
                base,
                other.rest * self.base.into() + self.rest * other.whole(),
            ),
            None => (self.whole() * other.whole()).into(),
        }
    }
}
