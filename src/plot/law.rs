//! Normalises a true law over the plotted range.

use std::f64::consts::{LN_10, PI};
use std::ops::Range;

use super::scale::{Scale, Spacing};
use crate::catalog::front::Marginal;

/// A curve's points for each bin.
pub(super) const POINTS_PER_BIN: usize = 6;
/// The most draws used as break points of an integral.
const BREAKS: usize = 1000;
/// The most terms summed for a bin of integers.
const TERMS: f64 = 2000.0;

pub(super) struct Law<'a>(pub &'a Marginal);

impl Law<'_> {
    /// The law's shares of the plotted range, which sum to 1: one for each bin of integers, or
    /// `POINTS_PER_BIN` for each continuous bin. `None` if the law has no mass there.
    pub fn shares(&self, scale: &Scale, bins: Range<usize>, sample: &[f64]) -> Option<Vec<f64>> {
        let logs: Vec<f64> = match scale.spacing {
            Spacing::Constant(_) => return None,
            Spacing::Integer => bins
                .map(|bin| self.log_sum(scale.edge(bin) + 0.5, scale.width))
                .collect(),
            Spacing::Linear | Spacing::Logarithmic => self.log_integrals(scale, sample),
        };
        let total = log_sum_exp(logs.iter().copied());
        total
            .is_finite()
            .then(|| logs.iter().map(|log| (log - total).exp()).collect())
    }

    fn at(&self, x: f64) -> f64 {
        let inside = (self.0.support.0..=self.0.support.1).contains(&x);
        if inside {
            (self.0.log_density)(x)
        } else {
            f64::NEG_INFINITY
        }
    }

    /// The mass of `count` integers from `first`. A very wide bin is sampled at even steps.
    fn log_sum(&self, first: f64, count: f64) -> f64 {
        let terms = count.min(TERMS);
        log_sum_exp(
            (0..terms as u32).map(|i| self.at(first + (f64::from(i) * count / terms).floor())),
        )
    }

    /// A spike too narrow for any grid still holds draws, so the integrals break at draws.
    fn log_integrals(&self, scale: &Scale, sample: &[f64]) -> Vec<f64> {
        let draws = sample.iter().copied().step_by(sample.len() / BREAKS + 1);
        let breaks = draws
            .chain([self.0.support.0, self.0.support.1])
            .map(|x| scale.position(x));
        let mut breaks: Vec<f64> = breaks.filter(|position| position.is_finite()).collect();
        breaks.sort_by(f64::total_cmp);

        let log_density = |position: f64| match scale.spacing {
            Spacing::Logarithmic => self.at(10f64.powf(position)) + position * LN_10,
            _ => self.at(position),
        };
        let edge = |i: usize| scale.start + scale.width * i as f64 / POINTS_PER_BIN as f64;
        let cell = |i: usize| {
            let (low, high) = (edge(i), edge(i + 1));
            let inner = breaks.iter().copied().filter(|&at| low < at && at < high);
            let ends: Vec<f64> = [low].into_iter().chain(inner).chain([high]).collect();
            log_sum_exp(
                ends.windows(2)
                    .map(|piece| log_integral(log_density, piece[0], piece[1])),
            )
        };
        (0..scale.bins * POINTS_PER_BIN).map(cell).collect()
    }
}

/// Tanh-sinh quadrature, whose nodes crowd the ends and so cope with a singularity there.
fn log_integral(log_f: impl Fn(f64) -> f64, low: f64, high: f64) -> f64 {
    const STEP: f64 = 0.2;
    let length = high - low;
    log_sum_exp((-22..=22).map(|node| {
        let t = STEP * f64::from(node);
        let from_end = 1.0 / (1.0 + (PI * t.abs().sinh()).exp());
        let x = if node < 0 {
            low + length * from_end
        } else {
            high - length * from_end
        };
        log_f(x) + length.ln() + (STEP * PI * t.cosh() * from_end * (1.0 - from_end)).ln()
    }))
}

/// Skips terms that are not finite, such as a node rounded onto a singularity.
fn log_sum_exp(terms: impl Iterator<Item = f64>) -> f64 {
    let terms: Vec<f64> = terms.filter(|term| term.is_finite()).collect();
    let top = terms.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    top + terms
        .iter()
        .map(|term| (term - top).exp())
        .sum::<f64>()
        .ln()
}
