//! The log density of each law as a sum, with every constant.

use std::f64::consts::{PI, TAU};

use super::curve::Curve;
use super::deviance::{self, Form};
use super::graph::Graph;
use super::sum::Sum;
use super::translate::{Translator, between};
use super::truncation;
use crate::Stream;
use crate::language::Distribution::{self, *};
use crate::language::distribution::Domain;
use crate::language::{Fine, Law, Range, variates};

/// The log density of one node is the sum of these two.
pub(super) struct Factor {
    pub log_density: Sum,
    /// −∞ where a parameter is invalid or the value is outside the support, and otherwise 0.
    pub guard: Sum,
}

impl Translator<'_> {
    pub fn parameters(&self, law: &Law) -> Vec<Sum> {
        Vec::from_iter(law.parameters.iter().map(|&id| self.of(id).value.clone()))
    }

    /// The factor of a law at the values `x`, which are known to lie in `range`.
    /// `centre` is the point about which a truncation is written.
    pub fn factor(
        &mut self,
        law: &Law,
        x: &[Sum],
        range: Range,
        centre: &Sum,
    ) -> Result<Factor, &'static str> {
        // A datum or a count may lie at an end of its law.
        if range.is_whole || x[0].terms.is_empty() {
            let own = match law.distribution {
                Uniform => &law.parameters[..],
                Binomial | Multinomial => &law.parameters[law.parameters.len() - 1..],
                _ => &[],
            };
            let mut ends = own.iter().chain(&law.lower).chain(&law.upper);
            ends.try_for_each(|&end| self.pin(end))?;
        }
        let p = self.parameters(law);
        let mut guards: Vec<Sum> = law.inputs().map(|id| self.of(id).guard.clone()).collect();
        let ends = [law.lower, law.upper].map(|end| end.map(|id| self.of(id).value.clone()));
        for (at, &id) in law.parameters.iter().enumerate() {
            let domain = law.distribution.parameter(at, p.len()).1;
            let known = self.expressions.range(id);
            if matches!(domain, Domain::Count) && !known.is_whole {
                return Err("a size that may not be whole");
            }
            guards.push(self.guard_on(id, &|graph, x, slack| {
                validity(graph, x, known, domain, slack)
            }));
        }
        let known_mass = law
            .is_truncated()
            .then(|| self.known_log_mass(law))
            .flatten();
        let graph = &mut self.graph;
        let (mut lower, mut upper) = (Vec::from_iter(&ends[0]), Vec::from_iter(&ends[1]));
        match law.distribution {
            Uniform => {
                guards.push(graph.require_less(&p[0], &p[1]));
                (lower, upper) = (vec![&p[0]], vec![&p[1]]);
            }
            Binomial => upper.push(&p[1]),
            Multinomial => {
                let adds_up = graph.equal(&Sum::total(x.iter().cloned()), &p[x.len()]);
                guards.push(graph.log(&adds_up));
            }
            _ => {}
        }
        for end in lower {
            if end.as_constant().is_none_or(|end| end > range.low) {
                guards.push(graph.require_at_most(end, &x[0]));
            }
        }
        for end in upper {
            if end.as_constant().is_none_or(|end| end < range.high) {
                guards.push(graph.require_at_most(&x[0], end));
            }
        }
        if law.is_truncated() && known_mass.is_none() {
            guards.push(truncation::has_mass(
                graph,
                law.distribution,
                &x[0],
                &p,
                &ends,
            ));
        }
        let log_density = match known_mass {
            _ if self.form == Form::Deviances && Form::differ(self.expressions, law) => {
                deviance::log_density(graph, law.distribution, x, &p)
            }
            _ if !law.is_truncated() => untruncated(graph, law.distribution, x, &p),
            Some(mass) if mass.is_finite() => untruncated(graph, law.distribution, x, &p) - mass,
            _ => truncated(graph, law.distribution, [&x[0], centre], &p, ends),
        };
        Ok(Factor {
            log_density,
            guard: Sum::total(guards),
        })
    }

    /// The logarithm of the probability between the ends, if that is constant. It moves only the marginal likelihood.
    fn known_log_mass(&self, law: &Law) -> Option<f64> {
        let constant = |id| self.expressions.as_constant(id);
        law.inputs().try_for_each(|id| constant(id).map(drop))?;
        let of = |id| Fine::from(constant(id).unwrap_or(f64::NAN));
        let x = variates::draw(law, of, &mut Vec::new(), &mut Stream::new(0)).ok()?;
        Some(law.untruncated().log_density(&[x], of) - law.log_density(&[x], of))
    }
}

fn truncated(
    graph: &mut Graph,
    law: Distribution,
    points @ [x, _]: [&Sum; 2],
    p: &[Sum],
    [lower, upper]: [Option<Sum>; 2],
) -> Sum {
    let support = law.support(p.len(), |at| {
        p[at].as_constant().map_or(Range::REAL, Range::point)
    });
    let lower = lower.filter(|end| end.as_constant().is_none_or(|end| end > support.low));
    let upper = upper.filter(|end| end.as_constant().is_none_or(|end| end < support.high));
    let (log_mass, own) = (
        log_mass(graph, law, p, [&lower, &upper]),
        std::slice::from_ref(x),
    );
    match (law, log_mass, &lower, &upper) {
        (Normal, _, Some(end), None) if moves(p, end) => normal_above(graph, x, &p[0], &p[1], end),
        (Normal, _, None, Some(end)) if moves(p, end) => {
            normal_above(graph, &-x.clone(), &-p[0].clone(), &p[1], &-end.clone())
        }
        (LogNormal, _, Some(_), None) | (LogNormal, _, None, Some(_)) => {
            let log = graph.log(x);
            let ends = [lower, upper].map(|end| end.map(|end| graph.log(&end)));
            match ends.iter().flatten().all(|end| graph.is_finite(end)) {
                true => truncated(graph, Normal, [&log, &log], p, ends) - log,
                false => untruncated(graph, law, own, p) - normal_log_tail(graph, p, ends),
            }
        }
        (Weibull, _, Some(end), _)
            if graph.is_positive(end)
                && (x.terms.len() + end.terms.len() == 0 || !p[0].terms.is_empty()) =>
        {
            weibull_above(graph, x, p, end, upper)
        }
        (_, Some(log_mass), ..) => untruncated(graph, law, own, p) - log_mass,
        _ => truncation::log_density(graph, law, points, p, [lower, upper]),
    }
}

/// The log density of a Weibull law above a positive end. Each hazard since then is written as one product.
fn weibull_above(graph: &mut Graph, x: &Sum, p: &[Sum], lower: &Sum, upper: Option<Sum>) -> Sum {
    let (log_rate, log_shape) = (graph.log(&p[1]), graph.log(&p[0]));
    let mut log_hazards = |end: &Sum| {
        let (log, span) = (graph.log(end), graph.log_ratio(end, lower));
        let whole = graph.multiply(&p[0], &log) + &log_rate;
        let log_span = graph.curve(Curve::Log, &span) + &log_shape;
        (
            whole.clone(),
            whole + graph.curve(Curve::LogGumbel, &log_span),
        )
    };
    let ((whole, since), last) = (log_hazards(x), upper.map(|end| log_hazards(&end).1));
    let log_mass = last.map(|last| graph.curve(Curve::LogGumbel, &last));
    whole + log_shape - graph.log(x) - graph.exp(&since) - log_mass.unwrap_or_default()
}

/// Whether the mean's distance from a finite end depends on the unknowns.
fn moves(p: &[Sum], end: &Sum) -> bool {
    end.constant.is_finite() && p[0].terms != end.terms
}

/// The log density of a normal above an end.
///
/// With the mean far below the end, the square and the log probability would cancel. So the square
/// is taken from the greater of the two, and what is left of it is cancelled here by hand.
fn normal_above(graph: &mut Graph, x: &Sum, mean: &Sum, precision: &Sum, end: &Sum) -> Sum {
    let [above, below, excess] = [mean.clone() - end, end.clone() - mean, x.clone() - end]
        .map(|distance| graph.curve(Curve::Ramp, &distance));
    let root = graph.power(precision, &0.5.into());
    let [high, low] = [&above, &below].map(|distance| graph.multiply(&root, distance));
    let cross = graph.multiply(&below, &excess);
    untruncated(
        graph,
        Normal,
        std::slice::from_ref(x),
        &[above + end, precision.clone()],
    ) - graph.multiply(precision, &cross)
        - graph.curve(Curve::LogPhi, &high)
        - graph.curve(Curve::LogMills, &low)
        + 0.5_f64.ln()
}

fn validity(graph: &mut Graph, x: &Sum, range: Range, domain: Domain, slack: f64) -> Sum {
    let (is_open, high) = match domain {
        Domain::Real => return Sum::default(),
        Domain::Count | Domain::NonNegative => (false, f64::INFINITY),
        Domain::Positive => (true, f64::INFINITY),
        Domain::Probability => (false, 1.0),
        Domain::PositiveProbability => (true, 1.0),
    };
    match is_open && range.low <= 0.0 {
        true => {
            // Only a difference can miss 0.
            let least = if graph.is_non_negative(x) { 0.0 } else { slack };
            graph.require_less(&least.into(), x)
                + between(graph, x, range, f64::NEG_INFINITY, high + slack)
        }
        false => between(graph, x, range, -slack, high + slack),
    }
}

/// a·ln b, which is 0 when a is.
fn times_log(graph: &mut Graph, a: &Sum, b: &Sum) -> Sum {
    let log = graph.log(b);
    graph.multiply(a, &log)
}

fn times_log_complement(graph: &mut Graph, a: &Sum, b: &Sum) -> Sum {
    let log = graph.log_complement(b);
    graph.multiply(a, &log)
}

/// (a − 1)·ln x. As two terms, an `a` near 0 keeps its digits.
pub(super) fn log_power_less_one(graph: &mut Graph, a: &Sum, x: &Sum) -> Sum {
    let log = graph.log(x);
    match graph.is_finite(&log) {
        true => graph.multiply(a, &log) - log,
        false => graph.multiply(&(a.clone() - 1.0), &log),
    }
}

/// ln Γ(a + b) − ln Γ(a).
pub(super) fn log_rising(graph: &mut Graph, a: &Sum, b: &Sum) -> Sum {
    match b.as_constant() {
        Some(b) => graph.log_rising(a, b),
        None => graph.log_gamma(&(a.clone() + b)) - graph.log_gamma(a),
    }
}

/// The precision times the squared distance, in the form that `squares` looks for.
fn weighted_square(graph: &mut Graph, x: &Sum, p: &[Sum]) -> Sum {
    let square = graph.square(&(x.clone() - &p[0]));
    let precision = match p[1].as_constant() {
        Some(_) => p[1].clone(),
        None => graph.power(&p[1], &1.0.into()),
    };
    graph.multiply(&precision, &square)
}

pub(super) fn untruncated(graph: &mut Graph, law: Distribution, values: &[Sum], p: &[Sum]) -> Sum {
    let x = &values[0];
    let log_factorial = |graph: &mut Graph, n: &Sum| graph.curve(Curve::LogFactorial, n);
    match law {
        Normal => (graph.log(&p[1]) - TAU.ln() - weighted_square(graph, x, p)) * 0.5,
        LogNormal => {
            let log = graph.log(x);
            untruncated(graph, Normal, std::slice::from_ref(&log), p) - log
        }
        Student => {
            let (square, per_degree) = (
                weighted_square(graph, x, p),
                graph.power(&p[2], &(-1.0).into()),
            );
            let base = graph.multiply(&per_degree, &square) + 1.0;
            graph.log_rising(&(p[2].clone() * 0.5), 0.5)
                + (graph.log(&p[1]) - graph.log(&p[2]) - PI.ln()) * 0.5
                - times_log(graph, &(p[2].clone() + 1.0), &base) * 0.5
        }
        Gamma => {
            times_log(graph, &p[0], &p[1]) - graph.log_gamma(&p[0])
                + log_power_less_one(graph, &p[0], x)
                - graph.multiply(&p[1], x)
        }
        Exponential => graph.log(&p[0]) - graph.multiply(&p[0], x),
        Weibull => {
            let power = graph.power(x, &p[0]);
            graph.log(&p[0]) + graph.log(&p[1]) + log_power_less_one(graph, &p[0], x)
                - graph.multiply(&p[1], &power)
        }
        Beta => {
            graph.log_inverse_beta(&p[0], &p[1])
                + log_power_less_one(graph, &p[0], x)
                + match x.terms.is_empty() {
                    true => times_log_complement(graph, &(p[1].clone() - 1.0), x),
                    false => log_power_less_one(graph, &p[1], &(-x.clone() + 1.0)),
                }
        }
        Uniform => -graph.log(&(p[1].clone() - &p[0])),
        Poisson => times_log(graph, x, &p[0]) - &p[0] - log_factorial(graph, x),
        NegativeBinomial => {
            let usual = log_rising(graph, &p[1], x) - log_factorial(graph, x)
                + times_log(graph, &p[1], &p[0])
                + times_log_complement(graph, x, &p[0]);
            let (has_size, is_none) = (
                graph.less(&Sum::default(), &p[1]),
                graph.equal(x, &Sum::default()),
            );
            let without_size = graph.log(&is_none);
            graph.select(&has_size, vec![without_size, usual])
        }
        Binomial => {
            let failures = p[1].clone() - x;
            let ways = match x.as_constant() {
                Some(count) if p[1].as_constant().is_none() => {
                    graph.log_rising(&(failures.clone() + 1.0), count)
                }
                _ => log_factorial(graph, &p[1]) - log_factorial(graph, &failures),
            };
            ways - log_factorial(graph, x)
                + times_log(graph, x, &p[0])
                + times_log_complement(graph, &failures, &p[0])
        }
        Bernoulli => {
            let logs = vec![graph.log_complement(&p[0]), graph.log(&p[0])];
            graph.select(x, logs)
        }
        Categorical => {
            let logs = p.iter().map(|weight| graph.log(weight)).collect();
            graph.select(&(x.clone() - 1.0), logs) - log_of_weights(graph, p, &1.0.into())
        }
        Multinomial => {
            let size = Sum::total(values.iter().cloned());
            let cell = |(n, weight)| times_log(graph, n, weight) - log_factorial(graph, n);
            Sum::total(values.iter().zip(p).map(cell)) + log_factorial(graph, &size)
                - log_of_weights(graph, &p[..values.len()], &size)
        }
    }
}

fn log_of_weights(graph: &mut Graph, weights: &[Sum], times: &Sum) -> Sum {
    graph.work += weights.len();
    times_log(graph, times, &Sum::total(weights.iter().cloned()))
}

/// The logarithm of the probability between the ends of a truncation, if it has a closed form.
fn log_mass(
    graph: &mut Graph,
    law: Distribution,
    p: &[Sum],
    ends: [&Option<Sum>; 2],
) -> Option<Sum> {
    Some(match (law, ends) {
        (_, [None, None]) => Sum::default(),
        (Student, [Some(end), None] | [None, Some(end)]) if *end == p[0] => 0.5_f64.ln().into(),
        (Normal, [Some(_), None] | [None, Some(_)]) => {
            normal_log_tail(graph, p, ends.map(Clone::clone))
        }
        (Exponential | Weibull, [lower, upper]) => {
            let mut hazard = |end: &Sum| {
                let end = graph.curve(Curve::Ramp, end);
                let time = if law == Weibull {
                    graph.power(&end, &p[0])
                } else {
                    end
                };
                graph.multiply(&p[p.len() - 1], &time)
            };
            let before = lower.as_ref().map(&mut hazard).unwrap_or_default();
            let within = upper.as_ref().map(|end| hazard(end) - &before);
            within
                .map(|within| log_of_some(graph, &within))
                .unwrap_or_default()
                - before
        }
        (Poisson, [Some(end), None]) if end.as_constant() == Some(1.0) => log_of_some(graph, &p[0]),
        (NegativeBinomial, [Some(end), None]) if end.as_constant() == Some(1.0) => {
            let per_success = -graph.log(&p[0]);
            let log = graph.log(&p[1]) + graph.log(&per_success);
            graph.curve(Curve::LogGumbel, &log)
        }
        _ => return None,
    })
}

/// ln(1 − e⁻ˣ).
fn log_of_some(graph: &mut Graph, x: &Sum) -> Sum {
    let log = graph.log(x);
    graph.curve(Curve::LogGumbel, &log)
}

/// For a normal law with one end.
fn normal_log_tail(graph: &mut Graph, p: &[Sum], [lower, upper]: [Option<Sum>; 2]) -> Sum {
    let root = graph.power(&p[1], &0.5.into());
    let room = lower
        .map(|end| p[0].clone() - end)
        .or(upper.map(|end| end - &p[0]));
    let score = graph.multiply(&root, &room.unwrap_or_default());
    graph.curve(Curve::LogPhi, &score)
}
