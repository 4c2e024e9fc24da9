//! The joint log density, evaluated plainly from the laws as they are written.
//!
//! The audit judges the routes by it, so it shares nothing with them but special functions.

use std::f64::consts::TAU;

use super::Distribution::{self, *};
use super::coordinates::Reader;
use super::truncated::Truncated;
use super::{Fine, Function, Id, Joint, Law, Range, Scale};
use crate::kernel::log_poisson;

const IMPOSSIBLE: f64 = f64::NEG_INFINITY;

impl Joint {
    /// The log density of the unknowns and the data, with every normalising constant.
    pub fn log_density(&self, unknowns: &[Fine]) -> f64 {
        let values = self.expressions.values(unknowns);
        let of = |id: Id| values[id.index()];
        let priors = self.unknowns.iter().zip(unknowns);
        let priors = priors.map(|(unknown, &x)| unknown.law.log_density(&[x], of));
        let total = priors.sum::<f64>() + self.log_likelihood(of);
        if total.is_nan() { IMPOSSIBLE } else { total }
    }

    /// The part of the log density that is no unknown's own law.
    pub(super) fn log_likelihood(&self, of: impl Fn(Id) -> Fine + Copy) -> f64 {
        let data = self.observations.iter();
        let data = data.map(|datum| datum.law.log_density(&datum.values, of));
        let terms = self.terms.iter().map(|term| of(term.value).value());
        data.chain(terms).sum()
    }

    /// The same for the unknowns' coordinates on these scales.
    pub fn log_density_on(&self, scales: &[Scale], coordinates: &[f64]) -> f64 {
        let slopes = scales
            .iter()
            .zip(coordinates)
            .map(|(scale, &u)| scale.log_slope(u));
        self.log_density(&Reader::new(scales, coordinates).values(coordinates))
            + slopes.sum::<f64>()
    }
}

impl Law {
    pub(super) fn log_density(&self, x: &[impl Into<Fine> + Copy], of: impl Fn(Id) -> Fine) -> f64 {
        let p = Vec::from_iter(self.parameters.iter().map(|&id| of(id)));
        let x = Vec::from_iter(x.iter().map(|&x| x.into()));
        log_density(
            self.distribution,
            &x,
            &p,
            self.is_truncated().then(|| self.ends(of)),
        )
    }
}

fn log_density(law: Distribution, x: &[Fine], p: &[Fine], ends: Option<[Fine; 2]>) -> f64 {
    let is_valid = |(at, &value)| law.parameter(at, p.len()).1.contains(value);
    let support = law.support(p.len(), |at| Range::point(p[at].value()));
    let own = match law {
        Uniform => [p[0], p[1]],
        _ => [support.low, support.high].map(Fine::from),
    };
    let is_within = |&x: &Fine| {
        let is_between = |[lower, upper]: [Fine; 2]| lower <= x && x <= upper;
        let is_fraction = support.is_whole && x.value().fract().abs() > 0.0;
        x.is_finite() && !is_fraction && is_between(own) && ends.is_none_or(is_between)
    };
    if !p.iter().enumerate().all(is_valid) || !x.iter().all(is_within) {
        return IMPOSSIBLE;
    }
    let whole = untruncated(law, x, p);
    let Some(ends) = ends else { return whole };
    let Some(truncated) = Truncated::new(law, p, ends) else {
        return IMPOSSIBLE;
    };
    if support.is_whole && whole == IMPOSSIBLE && p.iter().all(|p| p.value().is_finite()) {
        return IMPOSSIBLE;
    } else if support.is_whole || own[0] < x[0] && x[0] < own[1] {
        return truncated.log_density(x[0]);
    }
    // A kernel cannot be seen from an end of the support, so the divisor is found at a point inside.
    let inside = truncated.draw(&mut crate::Stream::new(0));
    whole + truncated.log_density(inside) - untruncated(law, &[inside], p)
}

/// a·ln b, which is 0 when a is.
fn times_log(a: Fine, b: Fine) -> f64 {
    (a * b.apply(Function::Log)).value()
}

fn poisson(count: Fine, mean: Fine) -> f64 {
    log_poisson(count.value(), mean.value(), mean.log())
}

/// The chance of so many of each outcome, for any numbers from 0.
fn binomial(successes: Fine, failures: Fine, chance: Fine) -> f64 {
    let size = successes + failures;
    match (successes.sign(), failures.sign()) {
        (0, _) => times_log(failures, chance.complement()),
        (_, 0) => times_log(successes, chance),
        _ => {
            poisson(successes, size * chance) + poisson(failures, size * chance.complement())
                - poisson(size, size)
        }
    }
}

fn untruncated(law: Distribution, values: &[Fine], p: &[Fine]) -> f64 {
    let (x, one) = (values[0], Fine::from(1.0));
    let square = |x: Fine| p[1] * (x - p[0]) * (x - p[0]);
    let normal = |x: Fine| 0.5 * (p[1].log() - TAU.ln() - square(x).value());
    let total = |weights: &[Fine]| {
        weights
            .iter()
            .fold(Fine::from(0.0), |sum, &each| sum + each)
    };
    // That of the logit of a beta variate.
    let beta = |a: Fine, b: Fine, x: Fine| binomial(a, b, x) + (a * b / (a + b)).log();
    match law {
        Normal => normal(x),
        LogNormal if x.sign() == 0 => IMPOSSIBLE,
        LogNormal => normal(x.apply(Function::Log)) - x.log(),
        Student => {
            let half = p[2] * 0.5.into();
            let at_centre =
                beta(half, half, 0.5.into()) + 0.5 * (4.0_f64.ln() + (p[1] / p[2]).log());
            at_centre - times_log(half + 0.5.into(), (-square(x) / p[2]).complement())
        }
        Gamma | Weibull if x.sign() == 0 => p[1].log() + times_log(p[0] - one, x),
        Gamma => poisson(p[0], p[1] * x) + (p[0] / x).log(),
        Exponential => p[0].log() - (p[0] * x).value(),
        Weibull => (p[0] * p[1]).log() + times_log(p[0] - one, x) - (p[1] * x.pow(p[0])).value(),
        Beta if x.sign() == 0 => p[1].log() + times_log(p[0] - one, x),
        Beta if x.complement().sign() == 0 => untruncated(law, &[x.complement()], &[p[1], p[0]]),
        Beta => beta(p[0], p[1], x) - (x * x.complement()).log(),
        Uniform if p[0] < p[1] => -(p[1] - p[0]).log(),
        Uniform => IMPOSSIBLE,
        Poisson => poisson(x, p[0]),
        NegativeBinomial if p[1].sign() == 0 => f64::from(x.sign() == 0).ln(),
        NegativeBinomial => binomial(p[1], x, p[0]) + (p[1] / (p[1] + x)).log(),
        Binomial => binomial(x, p[1] - x, p[0]),
        Bernoulli => binomial(x, one - x, p[0]),
        Categorical => (p[x.value() as usize - 1] / total(p)).log(),
        Multinomial => {
            let (weights, size) = (&p[..values.len()], p[values.len()]);
            if total(values) != size || total(weights).sign() == 0 {
                return IMPOSSIBLE;
            }
            let scale = size / total(weights);
            let cell = |(&count, &weight)| poisson(count, scale * weight);
            values.iter().zip(weights).map(cell).sum::<f64>() - poisson(size, size)
        }
    }
}
