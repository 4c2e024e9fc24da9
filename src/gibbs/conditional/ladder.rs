//! Rounds a parameter to a rung, so that nearby parameters can share a lattice.

use rand::RngExt;

use crate::Stream;

/// Rungs a factor of two apart. Their phase is random, so no model keeps straddling one.
#[derive(Debug, Clone, Copy)]
pub(super) struct Ladder {
    phase: f64,
}

impl Ladder {
    #[inline]
    pub(super) fn new(rng: &mut Stream) -> Self {
        Self {
            phase: 0.5 + 0.5 * rng.random::<f64>(),
        }
    }

    /// The rung between x/2 and x, up to rounding. It rises with x, and keeps 0 and ∞.
    #[inline]
    pub(super) fn rung_below(self, x: f64) -> f64 {
        const EXPONENT: u64 = 0x7ff << 52;
        f64::from_bits((x * self.phase).to_bits() & EXPONENT) * self.phase.recip()
    }
}
