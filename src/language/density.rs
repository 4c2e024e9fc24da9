//! The joint log density, evaluated plainly from the laws as they are written.
//!
//! The audit judges the routes by it, so it shares nothing with them but special functions.

use std::f64::consts::{PI, TAU};

use libm::{lgamma, log, log1p, pow};

use super::Distribution::{self, *};
use super::tails::tails;
use super::{Id, Joint, Law};

const IMPOSSIBLE: f64 = f64::NEG_INFINITY;

impl Joint {
    /// The log density of the unknowns and the data, with every normalising constant.
    pub fn log_density(&self, unknowns: &[f64]) -> f64 {
        let values = self.expressions.values(unknowns);
        let of = |id: Id| values[id.index()];
        let priors = self.unknowns.iter().zip(unknowns);
        let priors = priors.map(|(unknown, &x)| unknown.law.log_density(&[x], of));
        let data = self.observations.iter();
        let data = data.map(|datum| datum.law.log_density(&datum.values, of));
        let terms = self.terms.iter().map(|term| of(term.value));
        let total: f64 = priors.chain(data).chain(terms).sum();
        if total.is_nan() { IMPOSSIBLE } else { total }
    }
}

impl Law {
    pub(super) fn log_density(&self, x: &[f64], of: impl Fn(Id) -> f64) -> f64 {
        let p: Vec<f64> = self.parameters.iter().map(|&id| of(id)).collect();
        let law = self.distribution;
        let is_valid = |(at, &value)| law.parameter(at, p.len()).1.contains(value);
        if !p.iter().enumerate().all(is_valid) {
            return IMPOSSIBLE;
        }
        let support = law.support(p.len(), |at| super::Range::point(p[at]));
        let lower = self.lower.map_or(f64::NEG_INFINITY, &of);
        let upper = self.upper.map_or(f64::INFINITY, &of);
        if !x
            .iter()
            .all(|&x| support.contains(x) && lower <= x && x <= upper)
        {
            return IMPOSSIBLE;
        }
        let whole = untruncated(law, x, &p);
        if !self.is_truncated() {
            return whole;
        }
        let (from, to) = match support.is_whole {
            true => (lower.ceil() - 1.0, upper.floor()),
            false => (lower, upper),
        };
        let log_mass = match (law, tails(law, from, &p), tails(law, to, &p)) {
            (Normal, ..) if self.lower.is_some() != self.upper.is_some() || from < to => {
                let [from, to] = [from, to].map(|end| (end - p[0]) * p[1].sqrt());
                match from.is_finite() || to.is_finite() {
                    true => crate::normal::log_mass(from, to, to - from),
                    false => 0.0,
                }
            }
            (_, (below, _), (to_end, _)) if below < 0.5 => log(to_end - below),
            (_, (_, from_start), (_, above)) => log(from_start - above),
        };
        if log_mass == IMPOSSIBLE {
            IMPOSSIBLE
        } else {
            whole - log_mass
        }
    }
}

/// a·ln b, which is 0 when a is.
fn times_log(a: f64, b: f64) -> f64 {
    if a == 0.0 { 0.0 } else { a * log(b) }
}

fn untruncated(law: Distribution, values: &[f64], p: &[f64]) -> f64 {
    let x = values[0];
    let normal = |x: f64| 0.5 * (log(p[1] / TAU) - p[1] * (x - p[0]) * (x - p[0]));
    let log_factorial = |n: f64| lgamma(n + 1.0);
    match law {
        Normal => normal(x),
        LogNormal if x == 0.0 => IMPOSSIBLE,
        LogNormal => normal(log(x)) - log(x),
        Student => {
            let half = 0.5 * (p[2] + 1.0);
            lgamma(half) - lgamma(0.5 * p[2]) + 0.5 * log(p[1] / (p[2] * PI))
                - half * log1p(p[1] * (x - p[0]) * (x - p[0]) / p[2])
        }
        Gamma => p[0] * log(p[1]) - lgamma(p[0]) + times_log(p[0] - 1.0, x) - p[1] * x,
        Exponential => log(p[0]) - p[0] * x,
        Weibull => log(p[0] * p[1]) + times_log(p[0] - 1.0, x) - p[1] * pow(x, p[0]),
        Beta => {
            lgamma(p[0] + p[1]) - lgamma(p[0]) - lgamma(p[1])
                + times_log(p[0] - 1.0, x)
                + times_log(p[1] - 1.0, 1.0 - x)
        }
        Uniform if p[0] < p[1] => -log(p[1] - p[0]),
        Uniform => IMPOSSIBLE,
        Poisson => times_log(x, p[0]) - p[0] - log_factorial(x),
        NegativeBinomial if p[1] == 0.0 => log(f64::from(x == 0.0)),
        NegativeBinomial => {
            lgamma(x + p[1]) - lgamma(p[1]) - log_factorial(x)
                + p[1] * log(p[0])
                + times_log(x, 1.0 - p[0])
        }
        Binomial => {
            log_factorial(p[1]) - log_factorial(x) - log_factorial(p[1] - x)
                + times_log(x, p[0])
                + times_log(p[1] - x, 1.0 - p[0])
        }
        Bernoulli => log(if x == 1.0 { p[0] } else { 1.0 - p[0] }),
        Categorical => log(p[x as usize - 1] / p.iter().sum::<f64>()),
        Multinomial => {
            let (weights, size) = (&p[..values.len()], p[values.len()]);
            if values.iter().sum::<f64>() != size {
                return IMPOSSIBLE;
            }
            let total: f64 = weights.iter().sum();
            let cell = |(&n, &weight)| times_log(n, weight / total) - log_factorial(n);
            log_factorial(size) + values.iter().zip(weights).map(cell).sum::<f64>()
        }
    }
}
