//! What a formula can do, on numbers and on intervals.
//!
//! An interval must hold the *computed* result at every operand inside. Rounding to nearest keeps
//! the order, so for `+ − × ÷ √` the computed corners do. Other results are rounded outward.
//! An interval of NaN says that no operand inside has a result.

use super::weighted_mean;
use crate::Bounds;
use crate::coupler::LINE;
use crate::kernel::softplus;

pub(super) const UNDEFINED: Bounds<f64> = Bounds::new(f64::NAN, f64::NAN);

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Operation {
    /// Brackets around a sum.
    Group,
    Abs,
    Square,
    Sqrt,
    Exp,
    Ln,
    /// ln(1 + eˣ).
    Softplus,
    /// The power is positive. If it is even, the base is not negative.
    Power(f64),
    Product,
    Quotient,
    Max,
    /// A place, and then the options.
    Select,
    /// Weights and values in turn.
    WeightedMean,
}

impl Operation {
    #[inline]
    pub(super) fn at<T>(self, operands: &[T], value: impl Fn(&T) -> f64) -> f64 {
        if self == Self::WeightedMean {
            return super::with_each(operands, 0.0, value, weighted_mean::at);
        }
        let (x, second) = (value(&operands[0]), || value(&operands[1]));
        match self {
            Self::Group | Self::WeightedMean => x,
            Self::Abs => x.abs(),
            Self::Square => x * x,
            Self::Sqrt => x.sqrt(),
            Self::Exp => x.exp(),
            Self::Ln => x.ln(),
            Self::Softplus => softplus(x),
            Self::Power(power) if x < 0.0 && power.fract() != 0.0 => f64::NAN,
            Self::Power(power) => x.powf(power),
            Self::Product => product(x, second()),
            Self::Quotient => x / second(),
            Self::Max => match second() {
                y if y > x || y.is_nan() => y,
                _ => x,
            },
            Self::Select if x < 0.0 || x.fract() != 0.0 => f64::NAN,
            Self::Select => operands[1..].get(x as usize).map_or(f64::NAN, &value),
        }
    }

    #[inline]
    pub(super) fn over<T>(self, operands: &[T], bounds: impl Fn(&T) -> Bounds<f64>) -> Bounds<f64> {
        if self == Self::WeightedMean {
            return super::with_each(operands, LINE, bounds, weighted_mean::over);
        }
        let x = bounds(&operands[0]);
        let with_second = |combine: fn(Bounds<f64>, Bounds<f64>) -> Bounds<f64>| {
            let y = bounds(&operands[1]);
            if y.lower.is_nan() { y } else { combine(x, y) }
        };
        match self {
            _ if x.lower.is_nan() => x,
            Self::Group | Self::WeightedMean => x,
            Self::Abs => magnitude(x),
            Self::Square => {
                let Bounds { lower, upper } = magnitude(x);
                Bounds::new(lower * lower, upper * upper)
            }
            Self::Sqrt => not_negative(x).map_monotone(f64::sqrt),
            Self::Exp => rising(x, f64::exp, &[f64::NEG_INFINITY, 0.0]),
            Self::Ln => rising(not_negative(x), f64::ln, &[1.0]),
            Self::Softplus => rising(x, softplus, &[f64::NEG_INFINITY]),
            Self::Power(power) => {
                let is_odd = power % 2.0 == 1.0;
                let base = if is_odd { x } else { not_negative(x) };
                rising(base, |x| x.powf(power), &[0.0, 1.0])
            }
            Self::Product => with_second(|x, y| corners(x, y, product)),
            Self::Quotient => with_second(quotient),
            Self::Max => {
                with_second(|x, y| Bounds::new(x.lower.max(y.lower), x.upper.max(y.upper)))
            }
            Self::Select => {
                let (first, end) = (x.lower.ceil() as usize, (x.upper + 1.0) as usize);
                let options = operands[1..].iter().take(end).skip(first);
                options.map(&bounds).fold(UNDEFINED, hull)
            }
        }
    }
}

#[inline]
fn product(x: f64, y: f64) -> f64 {
    match x * y {
        zero_by_infinity if zero_by_infinity.is_nan() && !x.is_nan() && !y.is_nan() => 0.0,
        product => product,
    }
}

/// It passes over an end that is NaN.
#[inline]
fn hull(x: Bounds<f64>, y: Bounds<f64>) -> Bounds<f64> {
    Bounds::new(x.lower.min(y.lower), x.upper.max(y.upper))
}

#[inline]
fn corners(x: Bounds<f64>, y: Bounds<f64>, operation: impl Fn(f64, f64) -> f64) -> Bounds<f64> {
    let corner = |x, y| Bounds::point(operation(x, y));
    let edge = |x| hull(corner(x, y.lower), corner(x, y.upper));
    hull(edge(x.lower), edge(x.upper))
}

/// A sum is never −0, so a divisor of 0 lies on the positive side.
fn quotient(x: Bounds<f64>, y: Bounds<f64>) -> Bounds<f64> {
    if y.lower < 0.0 && y.upper >= 0.0 {
        return LINE;
    }
    let quotient = corners(x, y, |x, y| x / y);
    // Every corner was ∞/∞, but the inside is finite over infinite.
    if quotient.lower.is_nan() && x.lower < x.upper {
        return Bounds::point(0.0);
    }
    quotient
}

#[inline]
fn magnitude(Bounds { lower, upper }: Bounds<f64>) -> Bounds<f64> {
    if lower >= 0.0 {
        Bounds::new(lower, upper)
    } else if upper <= 0.0 {
        Bounds::new(-upper, -lower)
    } else {
        Bounds::new(0.0, upper.max(-lower))
    }
}

fn not_negative(x: Bounds<f64>) -> Bounds<f64> {
    if x.upper < 0.0 {
        return UNDEFINED;
    }
    Bounds::new(x.lower.max(0.0), x.upper)
}

/// Bounds on a rising function that is computed to within one unit of the last place.
///
/// It is exact at each of the `anchors`, so no bound need cross its value there. That keeps
/// 1 − e⁻ˣ from dipping below 0.
#[inline]
fn rising(x: Bounds<f64>, function: impl Fn(f64) -> f64, anchors: &[f64]) -> Bounds<f64> {
    if x.lower == x.upper || x.lower.is_nan() {
        return Bounds::point(function(x.lower));
    }
    let error = |end: f64| 4.0 * f64::EPSILON * end.abs().min(f64::MAX) + f64::MIN_POSITIVE;
    let (lower, upper) = (function(x.lower), function(x.upper));
    let mut image = Bounds::new(lower - error(lower), upper + error(upper));
    for &anchor in anchors {
        if x.lower >= anchor {
            image.lower = image.lower.max(function(anchor));
        }
        if x.upper <= anchor {
            image.upper = image.upper.min(function(anchor));
        }
    }
    image
}
