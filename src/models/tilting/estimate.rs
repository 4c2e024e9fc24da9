//! The mean weight of proposals, from a fixed seed and with counted work.

use super::{Factor, Tilted, keep_going};
use crate::{Error, Stream, variate};

/// An estimate of a probability, which may be too small for a float, by its natural logarithm.
///
/// It is the mean weight of proposals from a fixed seed, so it is the same on every run. That mean
/// is unbiased for the probability. A standard error above about 0.2 says that few proposals
/// carried the weight, and then both figures tend to be too small.
///
/// ```
/// use perfectsim::{models::TiltedNormal, nalgebra::{self, dmatrix}};
///
/// let covariance = dmatrix![1.0, 0.5; 0.5, 1.0];
/// let quadrant = TiltedNormal::from_covariance(&[0.0; 2], &covariance, &[0.0; 2], &[1e9; 2])?;
/// let estimate = quadrant.log_probability()?;
/// assert!((estimate.value + 3_f64.ln()).abs() < 5.0 * estimate.standard_error);
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct LogEstimate {
    /// The logarithm of the estimate.
    pub value: f64,
    /// The standard error of `value`, which is the relative one of the probability.
    pub standard_error: f64,
    /// The share of proposals that the sampler accepts, with that same relative error.
    pub acceptance: f64,
}

/// The work of the first proposals, and the most that are made to reach 1%. A second is about 10⁸.
const USUAL_WORK: u64 = 4_000_000;
const MOST_WORK: u64 = 100_000_000;
const FEWEST_PROPOSALS: u64 = 32;

impl<F: Factor> Tilted<F> {
    pub(in crate::models) fn log_probability(&self) -> Result<LogEstimate, Error> {
        self.estimate(USUAL_WORK, MOST_WORK, 0.01)
    }

    /// Roughly: the share of proposals accepted, and the work of one, with early rejection.
    /// It may take about as long as the `set_up` did.
    pub(in crate::models) fn pilot(&self, set_up: u64) -> Result<(f64, f64), Error> {
        let (mut rng, mut work) = (Stream::new(1), 0);
        for _ in 0..FEWEST_PROPOSALS {
            keep_going()?;
            let floor = -variate::exponential(&mut rng);
            work += self.work(self.walk(floor, &mut self.blank(), &mut rng).1);
        }
        let acceptance = self.estimate(0, USUAL_WORK + 2 * set_up, 0.3)?.acceptance;
        Ok((acceptance, work as f64 / FEWEST_PROPOSALS as f64))
    }

    /// Doubles the proposals from `first` work until the error is `enough`, or the work is `most`.
    fn estimate(&self, first: u64, most: u64, enough: f64) -> Result<LogEstimate, Error> {
        let each = self.work(usize::MAX);
        let mut wanted = (first / each).clamp(FEWEST_PROPOSALS, 100_000);
        let (mut weights, mut state, mut rng) = (Weights::default(), self.blank(), Stream::new(0));
        loop {
            for _ in weights.count as u64..wanted {
                keep_going()?;
                state.fill(0.0);
                weights.add(self.walk(f64::NEG_INFINITY, &mut state, &mut rng).0);
            }
            let variance = weights.squares / (weights.count * (weights.count - 1.0));
            let standard_error = variance.sqrt() / weights.mean;
            wanted *= 2;
            if standard_error <= enough || wanted * each > most {
                let log_mean = weights.log_unit + weights.mean.ln();
                return Ok(LogEstimate {
                    value: (self.log_bound + log_mean).min(0.0),
                    acceptance: log_mean.exp().min(1.0),
                    standard_error,
                });
            }
        }
    }
}

/// Welford's running mean and sum of squared deviations, in units of the largest weight so far.
#[derive(Default)]
struct Weights {
    count: f64,
    log_unit: f64,
    mean: f64,
    squares: f64,
}

impl Weights {
    fn add(&mut self, log_weight: f64) {
        if self.count == 0.0 {
            self.log_unit = log_weight.max(f64::MIN);
        } else if log_weight > self.log_unit {
            let shrink = (self.log_unit - log_weight).exp();
            (self.mean, self.squares) = (self.mean * shrink, self.squares * shrink * shrink);
            self.log_unit = log_weight;
        }
        let weight = (log_weight - self.log_unit).exp();
        let surprise = weight - self.mean;
        self.count += 1.0;
        self.mean += surprise / self.count;
        self.squares += surprise * (weight - self.mean);
    }
}
