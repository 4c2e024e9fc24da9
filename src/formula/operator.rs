//! The operations on two values.

use super::function::LIBRARY_ERROR;
use super::interval::product;
use super::{Enclosure, Interval, Undefined};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
}

impl Operator {
    /// The operators that are written as functions.
    pub const NAMED: [(&str, Self); 3] =
        [("min", Self::Min), ("max", Self::Max), ("pow", Self::Power)];

    pub fn value(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            // `pow`, `min` and `max` would hide a NaN.
            _ if a.is_nan() || b.is_nan() => f64::NAN,
            Self::Power if b == 2.0 => a * a,
            Self::Power if a < 0.0 && b.fract() != 0.0 => f64::NAN,
            // Adding 0 drops the sign of −0, which intervals do not have.
            Self::Power => libm::pow(a + 0.0, b),
            Self::Min => a.min(b),
            Self::Max => a.max(b),
        }
    }

    /// Whether some of these operands may have no result.
    pub fn may_be_undefined(self, a: Interval, b: Interval) -> bool {
        self == Self::Power && a.low < 0.0 && !is_whole(b)
    }

    pub fn enclose(self, a: Interval, b: Interval) -> Result<Enclosure, Undefined> {
        let values = match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide if a == Interval::ZERO && b == Interval::ZERO => {
                return Err(Undefined("division"));
            }
            Self::Divide => a / b,
            Self::Power => return power(a, b),
            Self::Min => Interval::new(a.low.min(b.low), a.high.min(b.high)),
            Self::Max => Interval::new(a.low.max(b.low), a.high.max(b.high)),
        };
        Ok(values.into())
    }
}

fn is_whole(exponent: Interval) -> bool {
    exponent.low == exponent.high && exponent.low.fract() == 0.0
}

/// A negative base has a power only when the exponent is whole.
fn power(base: Interval, exponent: Interval) -> Result<Enclosure, Undefined> {
    let magnitudes = |side: Interval| {
        let side = side.intersect(Interval::NON_NEGATIVE)?;
        Some(side.corners(exponent, |base, exponent| point_power(base.abs(), exponent)))
    };
    let holds_whole = exponent.low.ceil() <= exponent.high;
    let of_negatives = (base.low < 0.0 && holds_whole)
        .then(|| magnitudes(-base))
        .flatten();
    let of_negatives = of_negatives.map(|size| match is_whole(exponent) {
        true if exponent.low % 2.0 == 0.0 => size,
        true => -size,
        false => size.hull(-size),
    });
    let values = [magnitudes(base), of_negatives]
        .into_iter()
        .flatten()
        .reduce(Interval::hull);
    Ok(Enclosure {
        values: values.ok_or(Undefined("a fractional power"))?,
        maybe_undefined: Operator::Power.may_be_undefined(base, exponent),
    })
}

fn point_power(base: f64, exponent: f64) -> Interval {
    if exponent == 2.0 {
        return product(base, base);
    }
    let value = libm::pow(base, exponent);
    if base == 0.0 || base == 1.0 || exponent == 0.0 || exponent == 1.0 {
        return Interval::point(value);
    }
    Interval::around(value, LIBRARY_ERROR).clamp(Interval::NON_NEGATIVE)
}
