//! Gamma and beta conditionals whose draws may be nearer to an end than a float can tell.
//!
//! Such a coordinate is the unknown's logarithm or logit, so that its neighbours read what was drawn.

use super::derive::Derived;
use super::energy::Energy;
use super::polynomial::Polynomial;
use crate::coupler::{HALF_LINE, LINE};
use crate::formula::log_sum;
use crate::gibbs::{Family, LogGamma};
use crate::language::Scale;
use crate::{Bounds, Stream};

/// With this shape, the chance of a draw below 10⁻²⁹⁰ of its scale is under 10⁻²⁰.
const SAFE_SHAPE: f64 = 0.07;
/// A scale may be this far from 1, and a first shape this large beside a second one of 1.
const SAFE_RATE: f64 = 1e20;
const SAFE_FIRST_SHAPE: f64 = 1e7;

impl Energy {
    /// Gives such unknowns their scales.
    pub fn keep_ends(&mut self, laws: &[(usize, Derived)]) {
        let algebra = &mut self.algebra;
        // A rate with no floor can follow a neighbour below the floats, and take its own unknown above them.
        let mut readers = vec![Vec::new(); algebra.ranges.len()];
        let mut waiting = Vec::new();
        for &(unknown, ref law) in laws {
            let (range, least) = (algebra.ranges[unknown], |each: &Polynomial| {
                algebra.least(each)
            });
            match law {
                Derived::Gamma { shape, rate, power } => {
                    let is_steep =
                        least(shape) * power.abs() < SAFE_SHAPE || least(rate) > SAFE_RATE;
                    let is_open = if *power > 0.0 {
                        range.low == 0.0
                    } else {
                        range.high.is_infinite()
                    };
                    if is_steep && is_open {
                        waiting.push((unknown, Scale::POSITIVE));
                    } else if least(rate) * SAFE_RATE < 1.0 {
                        let reads = algebra.reads(rate.terms()).into_iter();
                        reads.for_each(|read| readers[read].push((unknown, Scale::POSITIVE)));
                    }
                }
                Derived::Beta(a, b) => {
                    let nears_one = least(b) < 1.0 || least(a) > SAFE_FIRST_SHAPE * least(b);
                    if range.low == 0.0 && least(a) < SAFE_SHAPE || range.high == 1.0 && nears_one {
                        waiting.push((unknown, Scale::UNIT));
                    }
                }
                _ => {}
            }
        }
        while let Some((unknown, scale)) = waiting.pop() {
            algebra.scales[unknown] = scale;
            waiting.append(&mut readers[unknown]);
        }
    }
}

/// ln x, where x to `power` is gamma. The parameters are its shape, and then the logarithm of each
/// term of its rate.
pub(super) struct LogOfGamma {
    pub power: f64,
    pub terms: usize,
}

impl Family for LogOfGamma {
    type Noise = LogGamma;

    fn parameters(&self) -> Vec<(&'static str, Bounds<f64>)> {
        [
            vec![("shape", HALF_LINE)],
            vec![("log rate", LINE); self.terms],
        ]
        .concat()
    }

    fn noise(&self, rng: &mut Stream) -> LogGamma {
        LogGamma::new(rng)
    }

    fn value(&self, parameters: &[f64], noise: &LogGamma) -> f64 {
        let log = noise.value(parameters[0], log_sum(parameters[1..].iter().copied()));
        // An infinite coordinate would hold its neighbours at an end for ever, so it fails the draw.
        if log.is_finite() {
            log / self.power
        } else {
            f64::NAN
        }
    }

    fn bounds(&self, parameters: &[Bounds<f64>], noise: &LogGamma) -> Bounds<f64> {
        let terms = parameters[1..].iter();
        let lower = log_sum(terms.clone().map(|term| term.lower));
        let upper = log_sum(terms.map(|term| term.upper));
        // A sum of exponentials is monotone only up to its rounding.
        let error = |end: f64| 4.0 * f64::EPSILON * (end.abs().min(f64::MAX) + self.terms as f64);
        let log_rate = Bounds::new(lower - error(lower), upper + error(upper));
        let log = noise.bounds(parameters[0], log_rate);
        let [a, b] = [log.lower, log.upper].map(|end| end / self.power);
        if self.power > 0.0 {
            Bounds::new(a, b)
        } else {
            Bounds::new(b, a)
        }
    }
}
