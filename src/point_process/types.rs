//! The types of a multitype process.
//!
//! Inside the chain a point's type is the last bits of its x, so that the noise and the grid need
//! not know of types. That moves a point by at most 10⁻¹⁴ of the window's width.

use super::Point;

pub(crate) const MOST_TYPES: usize = 64;
const MASK: u64 = MOST_TYPES as u64 - 1;

/// The type, from 0, that [`stamped`] gave a point.
#[inline]
pub(super) fn of(point: Point) -> u8 {
    (point.0.to_bits() & MASK) as u8
}

#[inline]
pub(super) fn stamped((x, y): Point, kind: u8) -> Point {
    (f64::from_bits(x.to_bits() & !MASK | u64::from(kind)), y)
}
