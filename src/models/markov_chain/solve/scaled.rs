//! Probabilities far below the smallest float.
//!
//! The pass between two likely groups of states can be that unlikely, and it sets their shares.

use std::iter::Sum;
use std::ops::{Add, Div, Mul};

const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
const BIAS: i64 = 1023;

/// fraction · 2^exponent, where the fraction is 0 or in [1, 2).
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Scaled {
    fraction: f64,
    exponent: i64,
}

impl Scaled {
    /// Its exponent is below that of any other number, and can still be doubled.
    pub const ZERO: Self = Self {
        fraction: 0.0,
        exponent: i64::MIN / 4,
    };

    /// `value` is 0, or a positive normal float.
    #[inline]
    fn new(value: f64, exponent: i64) -> Self {
        if value == 0.0 {
            return Self::ZERO;
        }
        let bits = value.to_bits();
        Self {
            fraction: f64::from_bits(bits & ((1 << FRACTION_BITS) - 1) | 1_f64.to_bits()),
            exponent: exponent + (bits >> FRACTION_BITS) as i64 - BIAS,
        }
    }

    pub fn to_float(self) -> f64 {
        libm::scalbn(self.fraction, self.exponent.clamp(-2000, 2000) as i32)
    }
}

impl From<f64> for Scaled {
    fn from(value: f64) -> Self {
        let (fraction, exponent) = libm::frexp(value);
        Self::new(fraction, exponent.into())
    }
}

impl Add for Scaled {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        let (large, small) = if self.exponent >= other.exponent {
            (self, other)
        } else {
            (other, self)
        };
        // Past this shift the smaller is lost in rounding anyway.
        let shift = (small.exponent - large.exponent).max(-100);
        let factor = f64::from_bits(((BIAS + shift) as u64) << FRACTION_BITS);
        Self::new(large.fraction + small.fraction * factor, large.exponent)
    }
}

impl Mul for Scaled {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::new(
            self.fraction * other.fraction,
            self.exponent + other.exponent,
        )
    }
}

impl Div for Scaled {
    type Output = Self;
    #[inline]
    fn div(self, other: Self) -> Self {
        Self::new(
            self.fraction / other.fraction,
            self.exponent - other.exponent,
        )
    }
}

impl Sum for Scaled {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}
