//! The Poisson family, as the arrivals of one Poisson process before the mean.

use crate::coupler::{Coupler, HALF_LINE};
use crate::variate::{count_below, exponential, sum_of_gaps};
use crate::{Bounds, Seed, Stream};

/// This many arrivals are drawn one by one, and the later ones in batches.
const SINGLE_ARRIVALS: u32 = 32;
/// How much larger each batch is than the last. Passing a batch costs less than halving it.
const GROWTH: f64 = 4.0;
/// From this mean on, the nearest other float is more than 100 standard deviations away.
const CERTAIN: f64 = 1e36;

/// Poisson counts, by their **mean**, from 0 to infinity. The draw rises with the mean.
///
/// The cost of a draw grows with the logarithm of the mean. Past 10¹⁵ a count is as coarse as
/// floats are, and from 10³⁶ on it rounds to the mean itself.
///
/// ```
/// use perfectsim::{Stream, coupler::Coupler, gibbs::family::Poisson};
///
/// let poisson = Poisson::new();
/// let noise = poisson.noise(&mut Stream::new(1));
/// assert_eq!(poisson.value(0.0, &noise), 0.0);
/// assert!(poisson.value(1e6, &noise) <= poisson.value(1e6 + 0.5, &noise));
/// ```
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct Poisson;

impl Poisson {
    /// The family.
    pub fn new() -> Self {
        Self
    }
}

impl Coupler for Poisson {
    type Noise = Seed;

    #[inline]
    fn noise(&self, rng: &mut Stream) -> Seed {
        Seed::new(rng)
    }

    #[inline]
    fn value(&self, mean: f64, seed: &Seed) -> f64 {
        if mean >= CERTAIN || mean.is_nan() {
            return mean;
        }
        let (mut rng, mut time) = (seed.stream(), 0.0);
        for count in 0..SINGLE_ARRIVALS {
            time += exponential(&mut rng);
            if time >= mean {
                return f64::from(count);
            }
        }
        count_in_batches(mean, time, &mut rng).min(CERTAIN)
    }

    #[inline]
    fn bounds(&self, mean: Bounds<f64>, seed: &Seed) -> Bounds<f64> {
        mean.map_monotone(|mean| self.value(mean, seed))
    }

    fn parameters(&self) -> Bounds<f64> {
        HALF_LINE
    }

    fn support(&self) -> Bounds<f64> {
        HALF_LINE
    }
}

/// All the arrivals before `mean`, given that the last single one came at `time`, before it.
fn count_in_batches(mean: f64, mut time: f64, rng: &mut Stream) -> f64 {
    let mut count = f64::from(SINGLE_ARRIVALS);
    let mut batch = count;
    loop {
        let last = time + sum_of_gaps(batch, rng);
        if last >= mean {
            // Given a batch's last arrival, the others are uniform.
            return count + count_below(mean, batch - 1.0, time..last, rng);
        }
        (count, time, batch) = (count + batch, last, GROWTH * batch);
    }
}
