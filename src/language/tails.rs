//! The distribution functions, each with its complement, which keeps the digits of an upper tail.

use libm::{exp, expm1, log, pow};
use spec_math::cephes64::{igam, igamc, incbet};

use super::Distribution::{self, *};
use super::{Function, Range};

/// P(X ≤ x) and P(X > x), at valid parameters.
pub(super) fn tails(law: Distribution, x: f64, p: &[f64]) -> (f64, f64) {
    let support = law.support(p.len(), |at| Range::point(p[at]));
    let x = if support.is_whole { x.floor() } else { x };
    if x < support.low || x == f64::NEG_INFINITY {
        return (0.0, 1.0);
    }
    if x >= support.high {
        return (1.0, 0.0);
    }
    let normal = |x: f64| {
        let z = (x - p[0]) * p[1].sqrt();
        (Function::Phi.value(z), Function::Phi.value(-z))
    };
    let beta = |a, b, x: f64| (incbet(a, b, x), incbet(b, a, 1.0 - x));
    let survival = |hazard: f64| (-expm1(-hazard), exp(-hazard));
    match law {
        Normal => normal(x),
        LogNormal => normal(log(x)),
        Student => {
            let square = p[1] * (x - p[0]) * (x - p[0]);
            let tail = 0.5 * incbet(0.5 * p[2], 0.5, p[2] / (p[2] + square));
            if x < p[0] {
                (tail, 1.0 - tail)
            } else {
                (1.0 - tail, tail)
            }
        }
        Gamma if p[1] * x > 1e300 => (1.0, 0.0),
        Poisson | NegativeBinomial if x > 1e18 => (1.0, 0.0),
        Gamma => (igam(p[0], p[1] * x), igamc(p[0], p[1] * x)),
        Exponential => survival(p[0] * x),
        Weibull => survival(p[1] * pow(x, p[0])),
        Beta => beta(p[0], p[1], x),
        Uniform => ((x - p[0]) / (p[1] - p[0]), (p[1] - x) / (p[1] - p[0])),
        Poisson => (igamc(x + 1.0, p[0]), igam(x + 1.0, p[0])),
        NegativeBinomial if p[1] == 0.0 => (1.0, 0.0),
        NegativeBinomial => beta(p[1], x + 1.0, p[0]),
        Binomial => beta(p[1] - x, x + 1.0, 1.0 - p[0]),
        Bernoulli => (1.0 - p[0], p[0]),
        Categorical | Multinomial => {
            let (below, above) = p.split_at(x as usize);
            let [below, above] = [below, above].map(|side| side.iter().sum::<f64>());
            (below / (below + above), above / (below + above))
        }
    }
}
