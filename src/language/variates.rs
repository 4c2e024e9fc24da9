//! Plain draws from the distributions, truncated or not.

use rand::RngExt;
use rand::distr::Open01;

use super::Distribution::{self, *};
use super::tails::tails;
use super::{Id, Law, Range};
use crate::coupler::Coupler;
use crate::gibbs::family;
use crate::variate::{StandardGamma, exponential, normal};
use crate::{Bounds, StateSet, Stream};

/// Plain tries at a truncated law, before the slower method that always works.
const TRIES: usize = 16;

/// A draw from a law, or a clause that says why there is none. `parameters` is scratch space.
pub(super) fn draw(
    law: &Law,
    of: impl Fn(Id) -> f64,
    parameters: &mut Vec<f64>,
    rng: &mut Stream,
) -> Result<f64, String> {
    parameters.clear();
    parameters.extend(law.parameters.iter().map(|&id| of(id)));
    for (at, &value) in parameters.iter().enumerate() {
        let (what, domain) = law.distribution.parameter(at, parameters.len());
        if !domain.contains(value) {
            return Err(format!(
                "was given {value} as its {what}, which must be {}",
                domain.words()
            ));
        }
    }
    let allowed = Bounds::new(
        law.lower.map_or(f64::NEG_INFINITY, &of),
        law.upper.map_or(f64::INFINITY, &of),
    );
    let tried = (0..TRIES)
        .map(|_| plain(law.distribution, parameters, rng))
        .find(|value| value.is_nan() || allowed.contains(value));
    match tried.unwrap_or_else(|| between(law.distribution, parameters, allowed, rng)) {
        value if value.is_nan() => Err(format!(
            "has no values whose probability a float can hold, at the parameters {:?}",
            &parameters[..parameters.len().min(8)]
        )),
        value => Ok(value),
    }
}

/// The logarithm of a gamma variate with rate 1, which no small shape underflows.
fn log_gamma(shape: f64, rng: &mut Stream) -> f64 {
    StandardGamma::new(shape + 1.0).sample(rng).ln() - exponential(rng) / shape
}

fn coupled<C: Coupler>(family: C, parameter: f64, rng: &mut Stream) -> f64 {
    family.value(parameter, &family.noise(rng))
}

/// NaN if valid parameters give no law together.
fn plain(law: Distribution, p: &[f64], rng: &mut Stream) -> f64 {
    match law {
        Normal => p[0] + normal(rng) / p[1].sqrt(),
        LogNormal => plain(Normal, p, rng).exp(),
        Student => {
            p[0] + normal(rng)
                * (0.5 * ((0.5 * p[2] / p[1]).ln() - log_gamma(0.5 * p[2], rng))).exp()
        }
        Gamma => (log_gamma(p[0], rng) - p[1].ln()).exp(),
        Exponential => exponential(rng) / p[0],
        Weibull => (exponential(rng) / p[1]).powf(p[0].recip()),
        Beta => (1.0 + (log_gamma(p[1], rng) - log_gamma(p[0], rng)).exp()).recip(),
        Uniform if p[0] < p[1] => {
            let share: f64 = rng.random();
            (p[0] * (1.0 - share) + p[1] * share).clamp(p[0], p[1])
        }
        Poisson => coupled(family::Poisson::new(), p[0], rng),
        NegativeBinomial if p[1] == 0.0 => 0.0,
        NegativeBinomial => coupled(
            family::Poisson::new(),
            log_gamma(p[1], rng).exp() * (1.0 - p[0]) / p[0],
            rng,
        ),
        Binomial => {
            family::Binomial::new(p[1] as u64).map_or(f64::NAN, |family| coupled(family, p[0], rng))
        }
        Bernoulli => f64::from(rng.random::<f64>() < p[0]),
        Categorical => {
            let (level, mut reached) = (rng.random::<f64>() * p.iter().sum::<f64>(), 0.0);
            let passed = p.iter().position(|weight| {
                reached += weight;
                reached > level
            });
            passed.map_or(f64::NAN, |position| (position + 1) as f64)
        }
        Uniform | Multinomial => f64::NAN,
    }
}

/// A draw from a law within `allowed`, or NaN if floats cannot tell its probability there.
pub(super) fn between(law: Distribution, p: &[f64], allowed: Bounds<f64>, rng: &mut Stream) -> f64 {
    let support = law.support(p.len(), |at| Range::point(p[at]));
    let (low, high) = (
        allowed.lower.max(support.low),
        allowed.upper.min(support.high),
    );
    if allowed.check().is_err() || low > high {
        return f64::NAN;
    }
    let value = match law {
        Normal => family::TruncatedNormal::new(p[1].sqrt().recip(), low, high)
            .map_or(f64::NAN, |family| coupled(family, p[0], rng)),
        LogNormal => between(Normal, p, Bounds::new(low.ln(), high.ln()), rng).exp(),
        Exponential => between(Gamma, &[1.0, p[0]], allowed, rng),
        Weibull => between(
            Gamma,
            &[1.0, p[1]],
            Bounds::new(low.powf(p[0]), high.powf(p[0])),
            rng,
        )
        .powf(p[0].recip()),
        Gamma if p[1] * low - p[0] > 2.0 * (p[1] * low).sqrt() + 2.0 => {
            gamma_tail(p, low, high, rng)
        }
        Gamma if p[0] - p[1] * high > 2.0 * (p[1] * high).sqrt() => gamma_tail(p, high, low, rng),
        _ if support.is_whole => inverted(law, p, low.ceil() - 1.0, high.floor(), rng),
        _ => inverted(law, p, low, high, rng),
    };
    value.clamp(low, high)
}

/// Rejection under the tangent to the concave log density of ln x, at the end nearer to the mode.
fn gamma_tail(p: &[f64], near: f64, far: f64, rng: &mut Stream) -> f64 {
    let (pull, reach) = (p[1] * near, (far / near).ln());
    let slope = p[0] - pull;
    if !slope.is_finite() || near == far {
        return near;
    }
    loop {
        let step = (rng.random::<f64>() * (slope * reach).exp_m1()).ln_1p() / slope;
        if exponential(rng) >= pull * (step.exp_m1() - step) {
            return near * step.exp();
        }
    }
}

/// The quantile of a uniform on (from, to], by bisection among the floats in the smaller tail.
fn inverted(law: Distribution, p: &[f64], from: f64, to: f64, rng: &mut Stream) -> f64 {
    let is_upper = tails(law, from, p).0 > 0.5;
    let rising = |x: f64| {
        if is_upper {
            -tails(law, x, p).1
        } else {
            tails(law, x, p).0
        }
    };
    let (least, most) = (rising(from), rising(to));
    if !(most - least).is_normal() {
        return f64::NAN;
    }
    let level = least + (most - least) * rng.sample::<f64, _>(Open01);
    // This maps floats to integers in order, and back.
    let ordered = |bits: i64| bits ^ ((bits >> 63) & i64::MAX);
    let float = |key: i64| f64::from_bits(ordered(key) as u64);
    let [mut below, mut above] = [from, to].map(|end| ordered(end.to_bits() as i64));
    while above.abs_diff(below) > 1 {
        let middle = below.midpoint(above);
        *(if rising(float(middle)) > level {
            &mut above
        } else {
            &mut below
        }) = middle;
    }
    float(above) + 0.0
}
