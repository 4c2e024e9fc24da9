//! A test that needs nothing but independent terms, each as likely to be negated as not.

/// The chance that a correct chain fails an audit, which two statistical tests share equally.
pub(super) const FALSE_ALARM_RATE: f64 = 1e-6;

/// A sum of such terms.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct SymmetricSum {
    sum: f64,
    squares: f64,
}

impl SymmetricSum {
    pub(super) fn add(&mut self, term: f64) {
        self.sum += term;
        self.squares += term * term;
    }

    /// The sum, in standard errors given the sizes of its terms.
    pub(super) fn score(self) -> f64 {
        if self.squares > 0.0 {
            self.sum / self.squares.sqrt()
        } else {
            0.0
        }
    }
}

/// The size of score at which a test of this many sums fails.
///
/// Given the sizes of the terms their signs are fair coins, so by Hoeffding's inequality a score
/// passes ±t with probability at most 2·exp(−t²/2), for any number of terms.
pub(super) fn limit(sums: usize) -> f64 {
    let rate_each = FALSE_ALARM_RATE / 2.0 / sums as f64;
    (2.0 * (2.0 / rate_each).ln()).sqrt()
}
