//! Plain draws from the distributions, truncated or not.

use rand::RngExt;
use rand::distr::Open01;

use super::Distribution::{self, *};
use super::truncated::Truncated;
use super::{Fine, Function, Id, Law};
use crate::Stream;
use crate::coupler::Coupler;
use crate::gibbs::family;
use crate::variate::{StandardGamma, count_below, exponential, normal};

/// Plain tries at a truncated law, before the slower method that always works.
const TRIES: usize = 16;

/// A draw from a law, or a clause that says why there is none. `parameters` is scratch space.
pub(super) fn draw(
    law: &Law,
    of: impl Fn(Id) -> Fine,
    parameters: &mut Vec<Fine>,
    rng: &mut Stream,
) -> Result<Fine, String> {
    parameters.clear();
    parameters.extend(law.parameters.iter().map(|&id| of(id)));
    for (at, &value) in parameters.iter().enumerate() {
        let (what, domain) = law.distribution.parameter(at, parameters.len());
        if !domain.contains(value) {
            let (value, wanted) = (value.value(), domain.words());
            return Err(format!(
                "was given {value} as its {what}, which must be {wanted}"
            ));
        }
    }
    let ends @ [lower, upper] = law.ends(&of);
    let tried = (0..TRIES)
        .map(|_| plain(law.distribution, parameters, rng))
        .find(|&value| value.is_nan() || lower <= value && value <= upper);
    let value = tried.unwrap_or_else(|| between(law.distribution, parameters, ends, rng));
    if value.is_nan() {
        let shown = Vec::from_iter(parameters.iter().take(8).map(|each| each.value()));
        return Err(format!(
            "has no values that a float can hold, at the parameters {shown:?}"
        ));
    }
    Ok(value)
}

/// The logarithm of a gamma variate with rate 1, which no small shape underflows.
pub(super) fn log_gamma(shape: f64, rng: &mut Stream) -> f64 {
    match shape {
        1.0..f64::INFINITY => StandardGamma::new(shape).sample(rng).ln(),
        0.0..1.0 => (log_gamma(shape + 1.0, rng) - exponential(rng) / shape).max(-1e300),
        _ => f64::NAN,
    }
}

fn gamma(shape: Fine, rng: &mut Stream) -> Fine {
    match shape.value() {
        1e40.. => shape * Fine::continuous(1.0),
        shape @ 1.0.. => Fine::continuous(StandardGamma::new(shape).sample(rng)),
        shape => Fine::from_log(log_gamma(shape, rng)),
    }
}

fn beta(a: Fine, b: Fine, rng: &mut Stream) -> Fine {
    let logit = if (a + b).value() > 1e-100 {
        gamma(a, rng).log() - gamma(b, rng).log()
    } else {
        // Each logarithm is minus an exponential variate over its shape, and might overflow.
        let [x, y] = [a, b].map(|shape| Fine::continuous(exponential(rng)) / shape);
        (y - x).value().clamp(-1e300, 1e300)
    };
    Fine::continuous(logit).apply(Function::InverseLogit)
}

fn poisson(mean: Fine, rng: &mut Stream) -> Fine {
    let family = family::Poisson::new();
    match family.value(mean.value(), &family.noise(rng)) {
        f64::INFINITY => mean,
        count => count.into(),
    }
}

/// NaN if valid parameters give no law together.
fn plain(law: Distribution, p: &[Fine], rng: &mut Stream) -> Fine {
    let root = |x: Fine| x.apply(Function::Sqrt);
    match law {
        Normal => p[0] + Fine::continuous(normal(rng)) / root(p[1]),
        LogNormal => plain(Normal, p, rng).apply(Function::Exp),
        Student => {
            let half = p[2] * 0.5.into();
            plain(Normal, &[p[0], p[1] * gamma(half, rng) / half], rng)
        }
        Gamma => gamma(p[0], rng) / p[1],
        Exponential => Fine::continuous(exponential(rng)) / p[0],
        Weibull => plain(Exponential, &p[1..], rng).pow(Fine::from(1.0) / p[0]),
        Beta => beta(p[0], p[1], rng),
        Uniform if p[0] < p[1] => p[0] + (p[1] - p[0]) * Fine::continuous(rng.sample(Open01)),
        Poisson => poisson(p[0], rng),
        NegativeBinomial if p[1].sign() == 0 => 0.0.into(),
        NegativeBinomial => poisson(gamma(p[1], rng) * p[0].complement() / p[0], rng),
        Binomial => {
            // The rarer outcome is counted, since its chance keeps its digits.
            let (size, is_common) = (p[1].value(), p[0].value() > 0.5);
            let chance = if is_common { p[0].complement() } else { p[0] };
            let count = match size {
                ..1e30 => count_below(chance.value(), size, 0.0..1.0, rng).into(),
                _ => poisson(p[1] * chance, rng),
            };
            if is_common { p[1] - count } else { count }
        }
        Bernoulli => f64::from(rng.random::<f64>() < p[0].value()).into(),
        Categorical => {
            let total = p.iter().fold(Fine::from(0.0), |total, &each| total + each);
            let (level, mut reached) = (rng.random::<f64>(), 0.0);
            let passed = p.iter().position(|&weight| {
                reached += (weight / total).value();
                reached > level
            });
            let last = || p.iter().rposition(|weight| weight.sign() > 0);
            passed
                .or_else(last)
                .map_or(f64::NAN, |at| (at + 1) as f64)
                .into()
        }
        Uniform | Multinomial => f64::NAN.into(),
    }
}

/// A draw from a law between two ends, or NaN if it has no mass there.
pub(super) fn between(law: Distribution, p: &[Fine], ends: [Fine; 2], rng: &mut Stream) -> Fine {
    let is_certain = match law {
        Poisson => p[0].sign() == 0,
        Binomial => p[0].sign() * p[0].complement().sign() == 0,
        NegativeBinomial => p[1].sign() * p[0].complement().sign() == 0,
        _ => false,
    };
    let truncated = Truncated::new(law, p, ends).filter(|_| !is_certain);
    truncated.map_or(f64::NAN.into(), |truncated| truncated.draw(rng))
}
