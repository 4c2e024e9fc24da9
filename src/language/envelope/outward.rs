//! Quick interval operations, which widen every result whether or not it was exact.
//!
//! [`Interval`]'s own operators test for exactness, which a cell's thousands of steps cannot afford.

use crate::formula::Interval;

/// Smaller products and function values are widened to this, which keeps clear of subnormal floats.
pub(super) const TINY: f64 = 1e-290;

/// At least the exact result of one operation that was rounded to `x`. NaN stands for ∞ − ∞.
#[inline(always)]
pub(super) fn up(x: f64) -> f64 {
    let x = if x < f64::MIN { f64::MIN } else { x };
    let raised = x + x.abs() * f64::EPSILON;
    if raised.is_nan() {
        f64::INFINITY
    } else {
        raised
    }
}

#[inline(always)]
pub(super) fn down(x: f64) -> f64 {
    -up(-x)
}

/// At least a·b, where 0 times anything is 0.
#[inline(always)]
pub(super) fn times_up(a: f64, b: f64) -> f64 {
    let product = a * b;
    if product.abs() >= TINY {
        up(product)
    } else if a == 0.0 || b == 0.0 || (a < 0.0) != (b < 0.0) {
        0.0
    } else {
        TINY
    }
}

#[inline(always)]
pub(super) fn add(a: Interval, b: Interval) -> Interval {
    Interval::new(down(a.low + b.low), up(a.high + b.high))
}

#[inline(always)]
pub(super) fn subtract(a: Interval, b: Interval) -> Interval {
    Interval::new(down(a.low - b.high), up(a.high - b.low))
}

#[inline(always)]
pub(super) fn scale(a: Interval, by: f64) -> Interval {
    let (low, high) = if by < 0.0 {
        (a.high, a.low)
    } else {
        (a.low, a.high)
    };
    Interval::new(-times_up(low, -by), times_up(high, by))
}

#[inline(always)]
pub(super) fn multiply(a: Interval, b: Interval) -> Interval {
    let (first, second) = (scale(a, b.low), scale(a, b.high));
    Interval::new(first.low.min(second.low), first.high.max(second.high))
}

/// The part of `x` in `range`. Both must hold the same values, so that they meet.
#[inline(always)]
pub(super) fn within(x: Interval, range: Interval) -> Interval {
    Interval::new(x.low.max(range.low), x.high.min(range.high))
}
