//! The route by an envelope, against densities that are written out here and summed on grids.

mod examples;
mod kinds;
mod lone;
mod refusals;
mod ties;

use perfectsim::catalog::{Method, Model};

use super::{Sample, arguments};
use crate::support::fit::{Z_LIMIT, assert_mean};

const DRAWS: u64 = 10_000;

#[track_caller]
pub(super) fn enveloped(statements: &str, data: &str) -> Model {
    let model =
        arguments(statements, data).and_then(|given| given.with("method", "envelope")?.build());
    let model = model.unwrap_or_else(|refusal| panic!("{refusal}"));
    assert_eq!(model.method(), Method::Envelope);
    model
}

/// The midpoint rule on a box, which for a smooth density that vanishes at the edges is very exact.
pub(super) struct Grid {
    points: Vec<(Vec<f64>, f64)>,
    log_total: f64,
}

impl Grid {
    /// Each axis is its ends and its number of points.
    pub(super) fn new(axes: &[(f64, f64, u32)], log_density: &dyn Fn(&[f64]) -> f64) -> Self {
        let mut points = vec![(Vec::new(), 0.0)];
        for &(low, high, count) in axes {
            let step = (high - low) / f64::from(count);
            let mut longer = Vec::new();
            for (start, log_volume) in &points {
                for at in 0..count {
                    let last = low + step * (f64::from(at) + 0.5);
                    longer.push(([&start[..], &[last]].concat(), log_volume + step.ln()));
                }
            }
            points = longer;
        }
        let mut peak = f64::NEG_INFINITY;
        for (point, log_weight) in &mut points {
            *log_weight += log_density(point);
            peak = peak.max(*log_weight);
        }
        let total: f64 = points.iter().map(|point| (point.1 - peak).exp()).sum();
        let log_total = peak + total.ln();
        points
            .iter_mut()
            .for_each(|point| point.1 = (point.1 - log_total).exp());
        Self { points, log_total }
    }

    fn mean(&self, function: &dyn Fn(&[f64]) -> f64) -> f64 {
        self.points
            .iter()
            .map(|(point, weight)| weight * function(point))
            .sum()
    }

    /// Checks the mean and the variance of a function of the point.
    #[track_caller]
    pub(super) fn assert_fits(&self, draws: Vec<f64>, function: &dyn Fn(&[f64]) -> f64) {
        let mean = self.mean(function);
        let variance = self.mean(&|point| (function(point) - mean).powi(2));
        assert_mean(draws.iter().map(|draw| (draw - mean).powi(2)), variance);
        assert_mean(draws, mean);
    }

    /// The density must have all its constants. The grid is allowed an error of its own.
    #[track_caller]
    pub(super) fn assert_evidence(&self, model: &Model) {
        let fact = &model.facts()[0];
        assert_eq!(fact.name, "log marginal likelihood");
        let error = fact.standard_error.unwrap_or(0.0);
        assert!(error < 0.02, "{error}");
        let gap = fact.value - self.log_total;
        assert!(
            gap.abs() < Z_LIMIT * error + 1e-3,
            "{fact:?} is not {}",
            self.log_total
        );
    }
}

fn logs(sample: &Sample, name: &str) -> Vec<f64> {
    sample.column(name).into_iter().map(f64::ln).collect()
}

fn total<T>(items: impl IntoIterator<Item = T>, term: impl Fn(T) -> f64) -> f64 {
    items.into_iter().map(term).sum()
}

fn logistic(x: f64) -> f64 {
    1.0 / (1.0 + (-x).exp())
}

/// The log densities of some laws.
mod law {
    use perfectsim::special::ln_gamma;

    pub fn normal(x: f64, mean: f64, variance: f64) -> f64 {
        -0.5 * ((x - mean).powi(2) / variance + (std::f64::consts::TAU * variance).ln())
    }

    /// That of the logarithm of a gamma variate.
    pub fn log_gamma(log: f64, shape: f64, rate: f64) -> f64 {
        shape * (log + rate.ln()) - rate * log.exp() - ln_gamma(shape)
    }

    pub fn beta(x: f64, a: f64, b: f64) -> f64 {
        (a - 1.0) * x.ln() + (b - 1.0) * (1.0 - x).ln() - log_beta(a, b)
    }

    pub fn log_beta(a: f64, b: f64) -> f64 {
        ln_gamma(a) + ln_gamma(b) - ln_gamma(a + b)
    }

    pub fn log_choose(n: f64, k: f64) -> f64 {
        ln_gamma(n + 1.0) - ln_gamma(k + 1.0) - ln_gamma(n - k + 1.0)
    }

    pub fn binomial(k: f64, p: f64, n: f64) -> f64 {
        log_choose(n, k) + k * p.ln() + (n - k) * (1.0 - p).ln()
    }

    /// Of a Poisson count with this exposure, whose rate has a gamma law.
    pub fn mixed_poisson(count: f64, exposure: f64, shape: f64, rate: f64) -> f64 {
        ln_gamma(shape + count) - ln_gamma(shape) - ln_gamma(count + 1.0)
            + shape * rate.ln()
            + count * exposure.ln()
            - (shape + count) * (rate + exposure).ln()
    }
}
