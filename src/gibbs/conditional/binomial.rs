//! The binomial family by its trials and its probability.
//!
//! Successes and failures arrive as two Poisson processes, at rates p and 1 − p. The draw is the
//! number of successes among the first n arrivals, which rises with both n and p.

use super::Family;
use crate::coupler::HALF_LINE;
use crate::variate::{exponential, split_at_rank, sum_of_gaps};
use crate::{Bounds, Seed, Stream};

/// Floats count exactly to well past twice this.
pub(super) const MAX_TRIALS: f64 = 1e15;
/// This many arrivals are drawn one by one, and the later ones by doubling and then halving.
const SINGLE_ARRIVALS: f64 = 32.0;

pub(super) struct TrialsAndProbability;

impl Family for TrialsAndProbability {
    type Noise = Seed;

    fn parameters(&self) -> Vec<(&'static str, Bounds<f64>)> {
        let probabilities = Bounds::new(0.0, 1.0);
        vec![("trials", HALF_LINE), ("probability", probabilities)]
    }

    fn noise(&self, rng: &mut Stream) -> Seed {
        Seed::new(rng)
    }

    fn value(&self, parameters: &[f64], seed: &Seed) -> f64 {
        let (trials, probability) = (parameters[0], parameters[1]);
        if trials > MAX_TRIALS || trials.fract() != 0.0 {
            return f64::NAN;
        }
        successes(trials, probability, seed)
    }

    fn bounds(&self, parameters: &[Bounds<f64>], seed: &Seed) -> Bounds<f64> {
        let (trials, probability) = (parameters[0].map_monotone(f64::floor), parameters[1]);
        let lower = successes(trials.lower.min(MAX_TRIALS), probability.lower, seed);
        if trials.upper > MAX_TRIALS {
            return Bounds::new(lower, trials.upper);
        }
        Bounds::new(lower, successes(trials.upper, probability.upper, seed))
    }

    fn support(&self) -> Bounds<f64> {
        HALF_LINE
    }
}

/// Each comparison settles one of the two probes, as in finding the n-th of two sorted lists.
fn successes(trials: f64, probability: f64, seed: &Seed) -> f64 {
    let mut successes = Search::new(seed.stream());
    let mut failures = Search::new(seed.branch(0).stream());
    loop {
        let (success, failure) = (successes.probe, failures.probe);
        let success_is_earlier = success.time * (1.0 - probability) < failure.time * probability;
        // Then the earlier one is among the trials. Otherwise the later one is not.
        let has_room = success.count + failure.count <= trials;
        if success_is_earlier == has_room {
            if let Some(count) = successes.settle(has_room) {
                return count;
            }
        } else if let Some(count) = failures.settle(has_room) {
            return trials - count;
        }
    }
}

#[derive(Clone, Copy)]
struct Arrival {
    count: f64,
    time: f64,
}

/// Finds how many arrivals of a unit Poisson process are among the trials.
///
/// Two searches read the same random numbers until a probe parts them, so they see the same
/// times, in order, whatever the rounding.
struct Search {
    rng: Stream,
    last_inside: Arrival,
    first_outside: Option<Arrival>,
    probe: Arrival,
}

impl Search {
    fn new(mut rng: Stream) -> Self {
        let arrival = |count, time| Arrival { count, time };
        Self {
            last_inside: arrival(0.0, 0.0),
            first_outside: None,
            probe: arrival(1.0, exponential(&mut rng)),
            rng,
        }
    }

    /// Learns on which side the probe lies. Returns the count once it is known.
    #[inline]
    fn settle(&mut self, is_inside: bool) -> Option<f64> {
        if is_inside {
            self.last_inside = self.probe;
        } else {
            self.first_outside = Some(self.probe);
        }
        let (Arrival { count, time }, rng) = (self.last_inside, &mut self.rng);
        let (further, time) = match self.first_outside {
            None if count < SINGLE_ARRIVALS => (1.0, time + exponential(rng)),
            None => (count, time + sum_of_gaps(count, rng)),
            Some(outside) if outside.count == count + 1.0 => return Some(count),
            Some(outside) => {
                let gaps = outside.count - count;
                let [share, _] = split_at_rank(gaps / 2.0, gaps - 1.0, rng);
                let time = time + (outside.time - time) * share;
                (gaps / 2.0, time.min(outside.time))
            }
        };
        self.probe = Arrival {
            count: count + further,
            time,
        };
        None
    }
}
