//! The closed forms for a gamma, a beta and a finite unknown.
//!
//! Each is given the terms that read the unknown, apart from a gamma's or a beta's own law. It gives
//! the logarithm of the integral, and the conditional law of the coordinate.

use super::curve::Curve;
use super::dependence::Dependence;
use super::graph::{Atom, Graph};
use super::latent::Conditional;
use super::squares::{compress, factorise};
use super::sum::Sum;

/// A sum over more values than this is made only if it rebuilds at most `MOST_REBUILT` atoms.
const FEW_VALUES: usize = 32;
const MOST_REBUILT: usize = 1 << 21;

/// The other terms must be count·ln x − exposure·x, for a constant count.
pub(super) fn integrate_gamma(
    graph: &mut Graph,
    terms: &Sum,
    unknown: usize,
    [shape, rate]: &[Sum; 2],
) -> Option<(Sum, Conditional)> {
    let log = graph.add(Atom::Coordinate(unknown));
    let (mut count, mut exposures) = (0.0, Vec::new());
    for &(id, by) in &terms.terms {
        if Sum::atom(id) == log {
            count = by;
            continue;
        }
        let (exponent, rest) = graph.exponent_and_rest(&Sum::atom(id));
        let (exponent, rest) = (exponent - &log, rest.unwrap_or(1.0.into()) * -by);
        if graph.sum_reads(&exponent, unknown)
            || graph.sum_reads(&rest, unknown)
            || !graph.is_non_negative(&rest)
        {
            return None;
        }
        let exponential = graph.exp(&exponent);
        exposures.push(graph.multiply(&exponential, &rest));
    }
    if count < 0.0 {
        return None;
    }
    let exposure = -compress(graph, &-Sum::total(exposures));
    let (log_rate, log_exposure) = (graph.log(rate), graph.log(&exposure));
    let (log_total, log_growth) = match (rate.as_constant(), exposure.as_constant()) {
        (Some(rate), _) => {
            let log_total = graph.log(&(exposure + rate));
            (log_total.clone(), log_total - log_rate)
        }
        (_, exposure) => {
            let log_growth = graph.curve(Curve::Softplus, &(log_exposure.clone() - &log_rate));
            match exposure {
                Some(1e-300..) => {
                    let rise = graph.curve(Curve::Softplus, &(log_rate - &log_exposure));
                    (rise + log_exposure, log_growth)
                }
                _ => (graph.log_sum(&log_rate, &log_exposure), log_growth),
            }
        }
    };
    let integral = graph.log_rising(shape, count)
        - graph.multiply(shape, &log_growth)
        - log_total.clone() * count;
    let conditional = Conditional::Gamma {
        shape: shape.clone() + count,
        log_rate: log_total,
    };
    Some((integral, conditional))
}

/// The other terms must be successes·ln x + failures·ln(1 − x), for constant counts.
pub(super) fn integrate_beta(
    graph: &mut Graph,
    terms: &Sum,
    unknown: usize,
    [a, b]: &[Sum; 2],
) -> Option<(Sum, Conditional)> {
    let logit = graph.add(Atom::Coordinate(unknown));
    let (mut successes, mut failures) = (0.0, 0.0);
    for &(id, by) in &terms.terms {
        match graph.argument(id, Curve::Softplus).filter(|_| by < 0.0)? {
            argument if *argument == logit => failures = -by,
            argument if -argument.clone() == logit => successes = -by,
            _ => return None,
        }
    }
    let integral = graph.log_rising(a, successes) + graph.log_rising(b, failures)
        - graph.log_rising(&(a.clone() + b), successes + failures);
    let shapes = [a.clone() + successes, b.clone() + failures];
    Some((integral, Conditional::Beta(shapes)))
}

/// Sums over `count` whole values from `first`.
pub(super) fn sum_finite(
    graph: &mut Graph,
    terms: &Sum,
    unknown: usize,
    first: f64,
    count: usize,
) -> Option<(Sum, Conditional)> {
    let dependence = Dependence::new(graph, terms, unknown);
    if count > FEW_VALUES && count.saturating_mul(dependence.len().max(1)) > MOST_REBUILT {
        return None;
    }
    let mut log_weights = Vec::with_capacity(count);
    for step in 0..count {
        crate::cancel::checkpoint().ok()?;
        let branch = dependence.at(graph, first + step as f64);
        let branch = compress(graph, &branch);
        log_weights.push(factorise(graph, &branch));
    }
    let shared = take_shared(&mut log_weights);
    let total = graph.log_total(&log_weights) + shared;
    Some((total, Conditional::Finite { first, log_weights }))
}

/// Removes the terms that every possible branch has, and gives their sum.
fn take_shared(branches: &mut [Sum]) -> Sum {
    let possible = || branches.iter().filter(|branch| branch.constant.is_finite());
    let mut shared = possible()
        .next()
        .map_or_else(Vec::new, |first| first.terms.clone());
    for branch in possible() {
        shared.retain(|term| {
            let found = branch.terms.binary_search_by_key(&term.0, |each| each.0);
            found.is_ok_and(|at| branch.terms[at] == *term)
        });
    }
    let shared = Sum::new(0.0, shared);
    for branch in branches {
        *branch = std::mem::take(branch) - &shared;
    }
    shared
}
