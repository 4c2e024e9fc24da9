//! Interval arithmetic with outward rounding.
//!
//! The four operations round outward only when the result is inexact. That keeps `1 - x^2` from
//! dipping below zero at 1, where a later division would lose every bound.

use std::ops::{Add, Div, Mul, Neg, Sub};

/// Below this size a product's rounding error may itself underflow.
const EXACT_ERRORS_ABOVE: f64 = 1e-290;
/// A few of the smallest floats: the absolute error of a library function that underflows.
const UNDERFLOW_ERROR: f64 = 2e-323;

/// A closed interval of the extended reals. Neither end is NaN.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub const ENTIRE: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY);
    pub const NON_NEGATIVE: Self = Self::new(0.0, f64::INFINITY);
    pub const ZERO: Self = Self::point(0.0);

    pub const fn new(low: f64, high: f64) -> Self {
        Self { low, high }
    }

    pub const fn point(x: f64) -> Self {
        Self::new(x, x)
    }

    /// Encloses a number that was computed as `value` with at most this relative error.
    pub(super) fn around(value: f64, relative_error: f64) -> Self {
        let finite = value.clamp(f64::MIN, f64::MAX);
        let error = finite.abs() * relative_error + UNDERFLOW_ERROR;
        Self::new(finite - error, finite + error)
    }

    pub fn width(self) -> f64 {
        self.high - self.low
    }

    pub fn contains(self, x: f64) -> bool {
        self.low <= x && x <= self.high
    }

    pub fn abs(self) -> Self {
        let least = if self.contains(0.0) {
            0.0
        } else {
            self.low.abs().min(self.high.abs())
        };
        Self::new(least, self.low.abs().max(self.high.abs()))
    }

    pub fn hull(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
    }

    pub fn intersect(self, other: Self) -> Option<Self> {
        let common = Self::new(self.low.max(other.low), self.high.min(other.high));
        (common.low <= common.high).then_some(common)
    }

    /// Moves each end to the nearest point of `range`.
    pub fn clamp(self, range: Self) -> Self {
        let clamp = |end: f64| end.clamp(range.low, range.high);
        Self::new(clamp(self.low), clamp(self.high))
    }

    /// Encloses an operation that is monotone in each operand while the other is held.
    pub(super) fn corners(self, other: Self, operation: impl Fn(f64, f64) -> Self) -> Self {
        let edge = |left| operation(left, other.low).hull(operation(left, other.high));
        edge(self.low).hull(edge(self.high))
    }

    /// Encloses `value + error`, of which only the error's sign is needed. NaN means either sign.
    fn rounded(value: f64, error: f64) -> Self {
        Self::new(
            if error >= 0.0 {
                value
            } else {
                value.next_down()
            },
            if error <= 0.0 { value } else { value.next_up() },
        )
    }

    /// As `rounded`, for a product or quotient that may have underflowed but has the right sign.
    fn rounded_keeping_sign(value: f64, error: f64, reliable: bool) -> Self {
        let side = if value.is_sign_positive() {
            Self::NON_NEGATIVE
        } else {
            -Self::NON_NEGATIVE
        };
        Self::rounded(value, if reliable { error } else { f64::NAN }).clamp(side)
    }
}

fn sum(a: f64, b: f64) -> Interval {
    let value = a + b;
    if value.is_nan() {
        return Interval::ENTIRE;
    }
    if a.is_infinite() || b.is_infinite() {
        return Interval::point(value);
    }
    let (large, small) = if a.abs() >= b.abs() { (a, b) } else { (b, a) };
    Interval::rounded(value, small - (value - large))
}

/// Zero times an infinite end is zero, because the end stands for large finite numbers.
pub(super) fn product(a: f64, b: f64) -> Interval {
    if a == 0.0 || b == 0.0 {
        return Interval::ZERO;
    }
    let value = a * b;
    if a.is_infinite() || b.is_infinite() {
        return Interval::point(value);
    }
    Interval::rounded_keeping_sign(
        value,
        a.mul_add(b, -value),
        value.abs() > EXACT_ERRORS_ABOVE,
    )
}

/// `b` is not negative.
fn quotient(a: f64, b: f64) -> Interval {
    if a == 0.0 || b.is_infinite() {
        return Interval::ZERO;
    }
    let value = a / b.abs();
    if a.is_infinite() || b == 0.0 {
        return Interval::point(value);
    }
    Interval::rounded_keeping_sign(value, value.mul_add(-b, a), a.abs() > EXACT_ERRORS_ABOVE)
}

impl Neg for Interval {
    type Output = Self;
    fn neg(self) -> Self {
        Self::new(-self.high, -self.low)
    }
}

impl Add for Interval {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::new(
            sum(self.low, other.low).low,
            sum(self.high, other.high).high,
        )
    }
}

impl Sub for Interval {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        self.corners(other, product)
    }
}

impl Div for Interval {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        if other.low >= 0.0 && other.high > 0.0 {
            self.corners(other, quotient)
        } else if other.high <= 0.0 && other.low < 0.0 {
            (-self).corners(-other, quotient)
        } else {
            Self::ENTIRE
        }
    }
}
