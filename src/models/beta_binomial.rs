//! The beta-binomial model, by its monotone Gibbs sampler.

use rand::RngExt;

use super::discrete::is_count;
use super::log_power;
use crate::variate::{StandardGamma, exponential};
use crate::{Bounds, Error, Independent, Monotone, Seed, Stream, Sweep, TimeReversal, error};

const MOST_TRIALS: u32 = 10_000;
/// One step in this many starts afresh.
const RESTART_PERIOD: u32 = 256;

/// θ ~ Beta(alpha, beta) and x ~ Binomial(trials, θ). A draw is (x, θ).
///
/// A step draws θ given x, and then x given θ. That alone would take about
/// trials / (alpha + beta) steps to forget its start, so one step in 256 draws θ from its prior
/// instead, which keeps the law and makes every path meet.
///
/// A θ closer to 0 or 1 than a float can show is 0 or 1, which is common at alpha or beta 0.01.
///
/// ```
/// use perfectsim::{Sampler, models::BetaBinomial};
///
/// let model = BetaBinomial::new(2, 2.0, 4.0)?;
/// let (x, theta) = Sampler::new(&model, 1).fill().draw(0)?;
/// assert!(x <= 2 && theta < 1.0);
/// assert!((model.marginal_log_density(0, 0.0).unwrap().exp() - 10.0 / 21.0).abs() < 1e-14);
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct BetaBinomial {
    trials: u32,
    alpha: f64,
    beta: f64,
}

/// The noise of one step of [`BetaBinomial`]: the move from one x, and a seed for the others.
///
/// ```
/// use perfectsim::{Independent, Stream, models::{BetaBinomial, BetaBinomialNoise}};
///
/// let noise: BetaBinomialNoise = BetaBinomial::new(2, 2.0, 4.0)?.noise(&mut Stream::new(1));
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct BetaBinomialNoise {
    /// The x that moves to `to`. In a restart, all do.
    from: Option<u32>,
    to: (u32, f64),
    others: Seed,
}

impl BetaBinomial {
    /// The model with at most 10,000 trials, and alpha and beta between 10⁻¹⁰⁰ and 10¹⁰⁰.
    pub fn new(trials: u32, alpha: f64, beta: f64) -> Result<Self, Error> {
        let cause = format!("it may be at most {MOST_TRIALS}");
        Ok(Self {
            trials: error::require(trials <= MOST_TRIALS, "number of trials", trials, &cause)?,
            alpha: error::moderate("alpha", alpha)?,
            beta: error::moderate("beta", beta)?,
        })
    }

    /// The joint log density, up to a constant.
    pub fn log_density(&self, (x, theta): (u32, f64)) -> f64 {
        if x > self.trials {
            return f64::NEG_INFINITY;
        }
        let (alpha, beta) = self.posterior(x);
        self.log_choose(x) + log_beta_kernel(alpha, beta, theta)
    }

    /// The log probability of x, coordinate 0, or up to a constant the log density of θ, coordinate 1.
    pub fn marginal_log_density(&self, coordinate: usize, value: f64) -> Option<f64> {
        match coordinate {
            0 if is_count(value, f64::from(self.trials)) => Some(self.log_marginal_x(value as u32)),
            0 => Some(f64::NEG_INFINITY),
            1 => Some(log_beta_kernel(self.alpha, self.beta, value)),
            _ => None,
        }
    }

    fn log_marginal_x(&self, x: u32) -> f64 {
        self.log_choose(x) + log_rising(self.alpha, x) + log_rising(self.beta, self.trials - x)
            - log_rising(self.alpha + self.beta, self.trials)
    }

    fn log_choose(&self, x: u32) -> f64 {
        log_rising(f64::from(self.trials - x + 1), x) - log_rising(1.0, x)
    }

    /// The parameters of θ's law given x.
    fn posterior(&self, x: u32) -> (f64, f64) {
        let failures = self.trials.saturating_sub(x);
        (self.alpha + f64::from(x), self.beta + f64::from(failures))
    }

    /// θ given x, or from its prior.
    fn theta(&self, x: Option<u32>, rng: &mut Stream) -> f64 {
        let (alpha, beta) = x.map_or((self.alpha, self.beta), |x| self.posterior(x));
        // A gamma variate is one of the next shape times a power of a uniform. Only that power needs
        // a logarithm, being maybe below the smallest float. The rest would lose digits in one.
        let [(success, log_success), (failure, log_failure)] = [alpha, beta].map(|shape| {
            let factor = StandardGamma::new(shape + 1.0).sample(rng);
            (factor, -exponential(rng) / shape)
        });
        let odds_against = failure / success * (log_failure - log_success).exp();
        if odds_against < 1.0 {
            1.0 - odds_against / (1.0 + odds_against)
        } else {
            1.0 / (1.0 + odds_against)
        }
    }

    /// Where a step takes x.
    ///
    /// One success fewer multiplies θ by an independent Beta(alpha + successes, 1) variate, and each
    /// trial that succeeded still does with that probability. Failures and 1 − θ do likewise.
    fn moved(&self, x: u32, noise: &BetaBinomialNoise) -> (u32, f64) {
        let (Some(from), (successes, theta)) = (noise.from, noise.to) else {
            return noise.to;
        };
        let x = x.min(self.trials);
        // Fill's steps are given a move in the middle. Those on its two sides are then independent.
        let side = noise.others.branch(u64::from(x < from));
        let shrink = |shape: f64, counts: std::ops::Range<u32>, trials: u32| {
            let mut rng = side.branch(0).stream();
            let log_factor = |count| -exponential(&mut rng) / (shape + f64::from(count));
            let log: f64 = counts.rev().map(log_factor).sum();
            (binomial(trials, log.exp(), &mut side.stream()), log)
        };
        // Another x always gets another θ. If rounding merged them, Fill would accept too often.
        match x.cmp(&from) {
            std::cmp::Ordering::Equal => noise.to,
            std::cmp::Ordering::Less => {
                let (successes, log) = shrink(self.alpha, x..from, successes);
                (
                    successes,
                    (theta * log.exp()).min(theta.next_down()).max(0.0),
                )
            }
            std::cmp::Ordering::Greater => {
                let n = self.trials;
                let (failures, log) = shrink(self.beta, n - x..n - from, n - successes);
                (
                    n - failures,
                    (theta - (1.0 - theta) * log.exp_m1())
                        .max(theta.next_up())
                        .min(1.0),
                )
            }
        }
    }
}

/// A uniform for each trial, so that the count is monotone in the probability.
fn binomial(trials: u32, probability: f64, rng: &mut Stream) -> u32 {
    (0..trials)
        .map(|_| u32::from(rng.random::<f64>() < probability))
        .sum()
}

fn restarts(rng: &mut Stream) -> bool {
    rng.random_ratio(1, RESTART_PERIOD)
}

fn log_beta_kernel(alpha: f64, beta: f64, theta: f64) -> f64 {
    if !(0.0..=1.0).contains(&theta) {
        f64::NEG_INFINITY
    } else if beta == 1.0 {
        log_power(theta, alpha - 1.0)
    } else {
        log_power(theta, alpha - 1.0) + (beta - 1.0) * (-theta).ln_1p()
    }
}

/// ln base·(base + 1)⋯(base + terms − 1).
fn log_rising(base: f64, terms: u32) -> f64 {
    let terms = f64::from(terms);
    if base < 1e5 {
        libm::lgamma(base + terms) - libm::lgamma(base)
    } else {
        // Stirling's series for the difference, whose two large terms would cancel.
        let end = base + terms;
        terms * (base.ln() - 1.0) + (end - 0.5) * (terms / base).ln_1p()
            - terms / (12.0 * base * end)
    }
}

impl Monotone for BetaBinomial {
    type State = (u32, f64);
    type Noise = BetaBinomialNoise;

    fn update(&self, sweep: &mut Sweep<'_, (u32, f64)>, noise: &BetaBinomialNoise) {
        sweep.monotone(|&(x, _)| self.moved(x, noise));
    }
}

impl Independent for BetaBinomial {
    fn start(&self) -> Bounds<(u32, f64)> {
        Bounds::new((0, 0.0), (self.trials, 1.0))
    }

    fn noise(&self, rng: &mut Stream) -> BetaBinomialNoise {
        let from = (!restarts(rng)).then_some(0);
        let theta = self.theta(from, rng);
        BetaBinomialNoise {
            from,
            to: (binomial(self.trials, theta, rng), theta),
            others: Seed::new(rng),
        }
    }
}

impl TimeReversal for BetaBinomial {
    fn end(&self) -> (u32, f64) {
        let theta = self.alpha / (self.alpha + self.beta);
        ((theta * f64::from(self.trials)).round() as u32, theta)
    }

    fn reverse_step(&self, state: &mut (u32, f64), rng: &mut Stream) -> BetaBinomialNoise {
        let (to, restart) = (*state, restarts(rng));
        let theta = if restart { self.theta(None, rng) } else { to.1 };
        let x = binomial(self.trials, theta, rng);
        *state = (x, self.theta(Some(x), rng));
        BetaBinomialNoise {
            from: (!restart).then_some(x),
            to,
            others: Seed::new(rng),
        }
    }
}
