//! The Bernoulli and binomial families, as counts of uniform points below the probability.

use rand::RngExt;

use crate::coupler::Coupler;
use crate::variate::{FEW_POINTS, count_below, split_at_rank};
use crate::{Bounds, Error, Seed, Stream, error};

const PROBABILITIES: Bounds<f64> = Bounds::new(0.0, 1.0);

/// Rounding a probability moves the mean count by under 10⁻⁴ at this many trials.
const MAX_TRIALS: u64 = 1_000_000_000_000;

/// 1 or 0, by the **probability** of 1. The draw rises with it.
///
/// ```
/// use perfectsim::{Stream, coupler::Coupler, gibbs::family::Bernoulli};
///
/// let coin = Bernoulli::new();
/// let noise = coin.noise(&mut Stream::new(1));
/// assert_eq!([coin.value(0.0, &noise), coin.value(1.0, &noise)], [0.0, 1.0]);
/// ```
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct Bernoulli;

impl Bernoulli {
    /// The family.
    pub fn new() -> Self {
        Self
    }
}

impl Coupler for Bernoulli {
    /// Uniform on [0, 1). The draw is 1 when this is below the probability.
    type Noise = f64;

    #[inline]
    fn noise(&self, rng: &mut Stream) -> f64 {
        rng.random()
    }

    #[inline]
    fn value(&self, probability: f64, &uniform: &f64) -> f64 {
        f64::from(uniform < probability)
    }

    #[inline]
    fn bounds(&self, probability: Bounds<f64>, uniform: &f64) -> Bounds<f64> {
        probability.map_monotone(|probability| self.value(probability, uniform))
    }

    fn parameters(&self) -> Bounds<f64> {
        PROBABILITIES
    }

    fn support(&self) -> Bounds<f64> {
        Bounds::new(0.0, 1.0)
    }
}

/// The successes in a fixed number of trials, by the **probability** of success. The draw rises
/// with it.
///
/// The cost of a draw grows with the logarithm of the number of trials.
///
/// ```
/// use perfectsim::{Stream, coupler::Coupler, gibbs::family::Binomial};
///
/// let binomial = Binomial::new(1_000_000)?;
/// let noise = binomial.noise(&mut Stream::new(1));
/// assert!(binomial.value(0.3, &noise) <= binomial.value(0.300_001, &noise));
/// assert_eq!(binomial.value(1.0, &noise), 1e6);
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Binomial {
    trials: f64,
}

impl Binomial {
    /// The family for 0 to 10¹² trials.
    pub fn new(trials: u64) -> Result<Self, Error> {
        let cause = "there may be at most 1e12";
        error::require(trials <= MAX_TRIALS, "number of trials", trials, cause)?;
        Ok(Self {
            trials: trials as f64,
        })
    }

    /// The draw, given the probability of each outcome. A `success` that rounds to 1 would hide
    /// the failures among many trials, so past the median point they are what is counted.
    #[inline]
    pub(crate) fn successes(&self, success: f64, failure: impl Fn() -> f64, seed: &Seed) -> f64 {
        let (trials, rng) = (self.trials, &mut seed.stream());
        if trials <= FEW_POINTS {
            return count_below(success, trials, 0.0..1.0, rng);
        }
        let rank = (trials / 2.0).ceil();
        let [before, after] = split_at_rank(rank, trials, rng);
        if success <= before {
            count_below(success, rank - 1.0, 0.0..before, rng)
        } else {
            trials - count_below(failure(), trials - rank, 0.0..after, rng)
        }
    }
}

impl Coupler for Binomial {
    type Noise = Seed;

    #[inline]
    fn noise(&self, rng: &mut Stream) -> Seed {
        Seed::new(rng)
    }

    #[inline]
    fn value(&self, probability: f64, seed: &Seed) -> f64 {
        self.successes(probability, || 1.0 - probability, seed)
    }

    #[inline]
    fn bounds(&self, probability: Bounds<f64>, seed: &Seed) -> Bounds<f64> {
        probability.map_monotone(|probability| self.value(probability, seed))
    }

    fn parameters(&self) -> Bounds<f64> {
        PROBABILITIES
    }

    fn support(&self) -> Bounds<f64> {
        Bounds::new(0.0, self.trials)
    }
}
