//! The couplings that derived conditionals need beside the builder's own.

use rand::RngExt;
use rand::distr::Open01;

use crate::coupler::Coupler;
use crate::gibbs::Family;
use crate::gibbs::family::Poisson;
use crate::{Bounds, Seed, StateSet, Stream};

/// This value or the next whole number, by the log odds of the latter.
pub(super) struct TwoValues(pub f64);

impl Coupler for TwoValues {
    type Noise = f64;

    #[inline]
    fn noise(&self, rng: &mut Stream) -> f64 {
        let uniform: f64 = rng.sample(Open01);
        (uniform / (1.0 - uniform)).ln()
    }

    #[inline]
    fn value(&self, log_odds: f64, &logistic: &f64) -> f64 {
        if log_odds.is_nan() {
            log_odds
        } else {
            self.0 + f64::from(logistic < log_odds)
        }
    }

    #[inline]
    fn bounds(&self, log_odds: Bounds<f64>, logistic: &f64) -> Bounds<f64> {
        log_odds.map_monotone(|log_odds| self.value(log_odds, logistic))
    }

    fn support(&self) -> Bounds<f64> {
        Bounds::new(self.0, self.0 + 1.0)
    }
}

/// This value plus a Poisson count, by the logarithm of the count's mean.
pub(super) struct PoissonAbove(pub f64);

impl Coupler for PoissonAbove {
    type Noise = Seed;

    fn noise(&self, rng: &mut Stream) -> Seed {
        Seed::new(rng)
    }

    fn value(&self, log_mean: f64, seed: &Seed) -> f64 {
        self.0 + Poisson::new().value(log_mean.exp(), seed)
    }

    fn bounds(&self, log_mean: Bounds<f64>, seed: &Seed) -> Bounds<f64> {
        log_mean.map_monotone(|log_mean| self.value(log_mean, seed))
    }

    fn support(&self) -> Bounds<f64> {
        Bounds::new(self.0, f64::INFINITY)
    }
}

/// The x in `support` such that x to `power` follows `family`.
///
/// The draw is the first of a few coupled tries to land there. If none does it is an uncoupled
/// exact draw, and the bounds on that are the whole support.
pub(super) struct Restricted<F> {
    pub family: F,
    pub uncoupled: Box<Uncoupled>,
    pub power: f64,
    pub support: Bounds<f64>,
}

/// An exact draw from a family at some parameters, between two ends.
pub(super) type Uncoupled = dyn Fn(&[f64], Bounds<f64>, &mut Stream) -> f64 + Send + Sync;

const TRIES: usize = 24;

impl<F: Family> Restricted<F> {
    fn raised(ends: Bounds<f64>, power: f64) -> Bounds<f64> {
        let [a, b] = [ends.lower, ends.upper].map(|end| end.powf(power));
        Bounds::new(a.min(b), a.max(b))
    }

    fn root(&self, ends: Bounds<f64>) -> Bounds<f64> {
        Self::raised(ends, self.power.recip())
            .map_monotone(|end| end.clamp(self.support.lower, self.support.upper))
    }
}

impl<F: Family> Family for Restricted<F> {
    type Noise = Seed;

    fn parameters(&self) -> Vec<(&'static str, Bounds<f64>)> {
        self.family.parameters()
    }

    fn noise(&self, rng: &mut Stream) -> Seed {
        Seed::new(rng)
    }

    fn value(&self, parameters: &[f64], seed: &Seed) -> f64 {
        let (allowed, mut rng) = (Self::raised(self.support, self.power), seed.stream());
        let mut tries =
            (0..TRIES).map(|_| self.family.value(parameters, &self.family.noise(&mut rng)));
        let value = tries.find(|value| allowed.contains(value));
        let value = value
            .unwrap_or_else(|| (self.uncoupled)(parameters, allowed, &mut seed.branch(0).stream()));
        if value.is_nan() {
            value
        } else {
            self.root(Bounds::point(value)).lower
        }
    }

    fn bounds(&self, parameters: &[Bounds<f64>], seed: &Seed) -> Bounds<f64> {
        let (allowed, mut rng) = (Self::raised(self.support, self.power), seed.stream());
        let mut hull = Bounds::new(f64::INFINITY, f64::NEG_INFINITY);
        for _ in 0..TRIES {
            let tried = self.family.bounds(parameters, &self.family.noise(&mut rng));
            let inside = Bounds::new(
                tried.lower.max(allowed.lower),
                tried.upper.min(allowed.upper),
            );
            if inside.lower <= inside.upper {
                hull = Bounds::new(hull.lower.min(inside.lower), hull.upper.max(inside.upper));
            }
            if inside == tried || hull == allowed {
                return self.root(hull);
            }
        }
        self.support
    }

    fn support(&self) -> Bounds<f64> {
        self.support
    }
}
