//! The size of error that a test would have found.
//!
//! Let the draws' law be tilted so that the mean of something, whose standard deviation is σ, is off
//! by θσ. A reversible run then changes that thing on average by −θ/2σ times its mean squared change.
//! So changes whose squares add up to Q have an expected score of θ√Q/2σ.

use super::evidence::{MARGIN, SymmetricSum};

/// A coordinate whose rank varies less than this nearly always has one value. Its own standard
/// deviation would make a trifle of probability look like a large error.
const LEAST_RANK_SD: f64 = 0.25;

/// The least error that a test would have found wherever it lay.
pub(crate) struct Sight {
    /// In standard deviations. It is infinite if some errors of any size could have passed.
    pub(crate) size: f64,
    /// They follow "It could have seen".
    pub(crate) words: String,
}

/// The values that something had in the draws.
#[derive(Clone, Copy, Default)]
pub(super) struct Scatter {
    count: f64,
    mean: f64,
    squares: f64,
}

impl Scatter {
    pub(super) fn add(&mut self, value: f64) {
        if value.is_finite() {
            let gap = value - self.mean;
            self.count += 1.0;
            self.mean += gap / self.count;
            self.squares += gap * (value - self.mean);
        }
    }

    pub(super) fn variance(self) -> f64 {
        self.squares / self.count.max(1.0)
    }
}

/// The θ whose score would pass `limit`.
pub(super) fn visible_shift(variance: f64, changes: SymmetricSum, limit: f64) -> f64 {
    2.0 * (limit + MARGIN) * (variance / changes.squares()).sqrt()
}

/// As [`visible_shift`] for a rank, which may have changed too seldom for its changes to be counted.
pub(super) fn visible_shift_of_rank(variance: f64, changes: SymmetricSum, limit: f64) -> f64 {
    let mut changes = changes;
    changes.add(1.0);
    visible_shift(variance, changes, limit) * (variance.sqrt() / LEAST_RANK_SD).min(1.0)
}

/// A positive number, raised to the next one with two significant digits.
pub(crate) fn rounded_up(value: f64) -> String {
    let decimals = 1 - value.log10().floor() as i32;
    let scale = 10_f64.powi(decimals);
    let raised = (value * scale - 1e-9).ceil() / scale;
    format!("{raised:.0$}", decimals.max(0) as usize)
}
