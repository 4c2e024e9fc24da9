//! A test that needs nothing but independent terms, each as likely to be negated as not.

/// The chance that a correct chain fails an audit.
pub(crate) const FALSE_ALARM_RATE: f64 = 1e-6;

/// A sum of such terms.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct SymmetricSum {
    sum: f64,
    squares: f64,
}

impl SymmetricSum {
    pub(crate) fn add(&mut self, term: f64) {
        self.sum += term;
        self.squares += term * term;
    }

    /// Adds a difference, unless it is undefined or may be no more than rounding.
    pub(crate) fn add_change(&mut self, change: f64) {
        if change.is_finite() && change.abs() > 1e-9 {
            self.add(change);
        }
    }

    pub(crate) fn has_terms(self) -> bool {
        self.squares > 0.0
    }

    /// The sum of the squares of the terms.
    pub(crate) fn squares(self) -> f64 {
        self.squares
    }

    /// The sum, in standard errors given the sizes of its terms.
    pub(crate) fn score(self) -> f64 {
        if self.has_terms() {
            self.sum / self.squares.sqrt()
        } else {
            0.0
        }
    }
}

/// The part of a test's chance that is kept for the case that it stops early.
const FOR_STOPPING: f64 = 0.1;

/// An error counts as visible once its expected score is this far past the limit, so that about 39
/// audits in 40 would find it.
pub(crate) const MARGIN: f64 = 2.0;

/// The chance of a false alarm that one test may spend.
#[derive(Clone, Copy)]
pub(crate) struct Allowance(f64);

impl Allowance {
    /// For the test of the density.
    pub(crate) const MAIN: Self = Self(0.4 * FALSE_ALARM_RATE);
    /// For each of the six others: of the dominator's law, steps back, reverse steps, Fill's draws,
    /// forward steps, and probabilities.
    pub(crate) const OTHER: Self = Self(0.1 * FALSE_ALARM_RATE);

    /// What may be spent after `done` of the `planned` cases.
    ///
    /// When a test stops may depend on its draws in any way, since slow draws are not like quick
    /// ones. So each count at which it could have stopped has a share of its own.
    pub(crate) fn after(self, done: u64, planned: u64) -> Self {
        if done == planned {
            Self(self.0 * (1.0 - FOR_STOPPING))
        } else {
            Self(self.0 * FOR_STOPPING / planned as f64)
        }
    }

    /// One of `2^count` equal parts.
    pub(crate) fn halved(self, count: i32) -> Self {
        Self(self.0 * 0.5_f64.powi(count))
    }

    /// The c for which this many statistics may each have two tails of probability exp(−c).
    pub(crate) fn exponent(self, statistics: usize) -> f64 {
        (2.0 * statistics as f64 / self.0).ln()
    }

    /// The size of score at which a test of this many sums fails.
    ///
    /// Given the sizes of the terms their signs are fair coins, so by Hoeffding's inequality a score
    /// passes t with probability at most exp(−t²/2), for any number of terms.
    pub(crate) fn limit(self, sums: usize) -> f64 {
        (2.0 * self.exponent(sums)).sqrt()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_tests_at_all_their_stops_spend_no_more_than_the_rate() {
        let spent = |allowance: Allowance| -> f64 {
            let chance = |done| 2.0 * 30.0 * (-allowance.after(done, 500).exponent(30)).exp();
            (1..=500).map(chance).sum()
        };
        let total = spent(Allowance::MAIN) + 6.0 * spent(Allowance::OTHER);
        assert!((0.99..=1.0).contains(&(total / FALSE_ALARM_RATE)));
    }
}
