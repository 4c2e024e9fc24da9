//! Sums of log weights, in floats or without rounding.

use std::cmp::Ordering;
use std::ops::{Add, AddAssign, Sub};

/// A number in which log weights are summed.
pub(super) trait Score:
    Copy + PartialOrd + Add<Output = Self> + Sub<Output = Self> + AddAssign
{
    fn of(value: f64) -> Self;

    /// weight·x·y.
    fn product(weight: f64, x: f64, y: f64) -> Self;

    fn rounded(self) -> f64;
}

impl Score for f64 {
    #[inline]
    fn of(value: f64) -> Self {
        value
    }

    #[inline]
    fn product(weight: f64, x: f64, y: f64) -> Self {
        weight * x * y
    }

    #[inline]
    fn rounded(self) -> f64 {
        self
    }
}

/// A multiple of 2⁻⁶⁴ in 512 bits, two's complement, least significant part first.
///
/// Sums are exact, so 10¹⁰⁰ + 0.3 − 10¹⁰⁰ is 0.3. It reaches 2⁴⁴⁷, and the largest model's terms,
/// 10⁸ of 10¹⁰⁰·10¹²·10¹², stay below 2⁴³⁹.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Wide([u128; 4]);

impl Wide {
    const ZERO: Self = Self([0; 4]);
    const FRACTION_BITS: i32 = 64;

    fn is_negative(self) -> bool {
        self.0[3].cast_signed() < 0
    }
}

impl Score for Wide {
    fn of(value: f64) -> Self {
        let bits = value.abs().to_bits();
        let digits = u128::from(bits & ((1 << 52) - 1) | 1 << 52);
        let shift = (bits >> 52) as i32 - 1075 + Self::FRACTION_BITS;
        let mut parts = [0; 5];
        match u32::try_from(shift) {
            Ok(shift) => {
                let (part, within) = (shift as usize / 128, shift % 128);
                parts[part] = digits << within;
                parts[part + 1] = digits.unbounded_shr(128 - within);
            }
            Err(_) => parts[0] = digits.unbounded_shr(shift.unsigned_abs()),
        }
        let size = Self(std::array::from_fn(|part| parts[part]));
        if value < 0.0 { Self::ZERO - size } else { size }
    }

    fn product(weight: f64, x: f64, y: f64) -> Self {
        // A product of two floats is its rounded value plus another float.
        let split = |a: f64, b: f64| [a * b, a.mul_add(b, -(a * b))];
        let terms = split(weight, x).into_iter().flat_map(|a| split(a, y));
        terms
            .filter(|&term| term != 0.0)
            .fold(Self::ZERO, |sum, term| sum + Self::of(term))
    }

    fn rounded(self) -> f64 {
        if self.is_negative() {
            return -(Self::ZERO - self).rounded();
        }
        let parts = self.0.iter().rev();
        let units = parts.fold(0.0, |sum, &part| sum * 2_f64.powi(128) + part as f64);
        units * 2_f64.powi(-Self::FRACTION_BITS)
    }
}

impl AddAssign for Wide {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        let mut carry = false;
        for (part, other) in self.0.iter_mut().zip(other.0) {
            (*part, carry) = part.carrying_add(other, carry);
        }
    }
}

impl Add for Wide {
    type Output = Self;

    #[inline]
    fn add(mut self, other: Self) -> Self {
        self += other;
        self
    }
}

impl Sub for Wide {
    type Output = Self;

    #[inline]
    fn sub(mut self, other: Self) -> Self {
        let mut borrow = false;
        for (part, other) in self.0.iter_mut().zip(other.0) {
            (*part, borrow) = part.borrowing_sub(other, borrow);
        }
        self
    }
}

impl PartialOrd for Wide {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        let key = |&Self([a, b, c, d]): &Self| (d.cast_signed(), c, b, a);
        Some(key(self).cmp(&key(other)))
    }
}

#[cfg(test)]
mod tests {
    use super::{Score, Wide};

    #[test]
    fn a_small_term_outlives_large_ones_of_every_size() {
        for large in (0..=410).map(|power| 1.7 * 2_f64.powi(power)) {
            for (large, small) in [(large, 0.3), (-large, 0.3), (large, -1e-3)] {
                let sum = Wide::of(large) + Wide::of(small);
                assert_eq!(Wide::of(large).rounded(), large);
                assert_eq!((sum - Wide::of(large)).rounded(), small);
                assert_eq!(sum > Wide::of(large), small > 0.0);
            }
        }
        assert_eq!(Wide::of(1e-300), Wide::of(-0.0));
    }

    #[test]
    fn products_are_not_rounded() {
        // (n + 1)(n − 1) − n² = −1.
        let (weight, n) = (0.1, 1e12);
        let difference = Wide::product(weight, n + 1.0, n - 1.0) - Wide::product(weight, n, n);
        assert_eq!(difference.rounded(), -weight);
    }
}
