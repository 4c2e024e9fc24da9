//! The Bernoulli and binomial families, as counts of uniform points below the probability.

use rand::RngExt;

use crate::coupler::Coupler;
use crate::variate::StandardGamma;
use crate::{Bounds, Error, Seed, Stream, error};

const PROBABILITIES: Bounds<f64> = Bounds::new(0.0, 1.0);

/// A float near 1 still places the mean count to within 10⁻⁴ at this many trials.
const MAX_TRIALS: u64 = 1_000_000_000_000;

/// Placing this many points one by one is as quick as halving them.
const FEW_POINTS: f64 = 32.0;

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
}

impl Coupler for Binomial {
    type Noise = Seed;

    #[inline]
    fn noise(&self, rng: &mut Stream) -> Seed {
        Seed::new(rng)
    }

    #[inline]
    fn value(&self, probability: f64, seed: &Seed) -> f64 {
        // A point can round up to 1.
        if probability >= 1.0 {
            return self.trials;
        }
        count_below(probability, self.trials, PROBABILITIES, &mut seed.stream())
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

/// How many of `points` uniform points in `range` lie below `level`.
///
/// It places the median point and turns to the half that holds `level`. Two levels read the same
/// random numbers until a point parts them, so no rounding can put their counts out of order.
#[inline]
pub(super) fn count_below(
    level: f64,
    mut points: f64,
    mut range: Bounds<f64>,
    rng: &mut Stream,
) -> f64 {
    let mut count = 0.0;
    while points > FEW_POINTS {
        let rank = (points / 2.0).ceil();
        let before = sum_of_gaps(rank, rng);
        let after = sum_of_gaps(points - rank + 1.0, rng);
        let median = range.lower + range.width() * (before / (before + after));
        if median < level {
            (count, points, range.lower) = (count + rank, points - rank, median);
        } else {
            (points, range.upper) = (rank - 1.0, median);
        }
    }
    let rest = (0..points as u32).map(|_| range.lower + range.width() * rng.random::<f64>());
    count + rest.filter(|&point| point < level).count() as f64
}

/// The sum of one or more standard exponential variates, in constant time.
pub(super) fn sum_of_gaps(gaps: f64, rng: &mut Stream) -> f64 {
    StandardGamma::new(gaps).sample(rng)
}
