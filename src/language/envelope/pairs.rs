//! The closed forms for a gamma, a beta, a finite unknown and a step function.
//!
//! Each is given the terms that read the unknown, apart from a gamma's or a beta's own law. It gives
//! the logarithm of the integral, and the conditional law of the coordinate.

use super::curve::Curve;
use super::dependence::Dependence;
use super::graph::{Atom, Graph};
use super::latent::Conditional;
use super::squares::{compress, factorise};
use super::sum::Sum;

/// A finite unknown is summed out if it has at most so many values, and so many more for each
/// atom that reads it. Likewise for the work that the sum may take.
const MOST_VALUES: (usize, usize) = (1024, 2);
const MOST_WORK: (usize, usize) = (1 << 22, 400);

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
    let mut log_weights = branches(graph, terms, unknown, count, &|at| first + at as f64)?;
    let shared = take_shared(&mut log_weights);
    let total = graph.log_total(&log_weights) + shared;
    Some((total, Conditional::Finite { first, log_weights }))
}

/// Integrates a density that is level between its jumps, and is 0 outside them.
pub(super) fn integrate_steps(
    graph: &mut Graph,
    terms: &Sum,
    unknown: usize,
) -> Option<(Sum, Conditional)> {
    let dependence = Dependence::new(graph, terms, unknown);
    let edges = dependence.jumps(graph)?;
    let (first, last) = (*edges.first()?, *edges.last()?);
    for outside in [first - first.abs() - 1.0, last + last.abs() + 1.0] {
        if dependence.at(graph, outside).constant != f64::NEG_INFINITY {
            return None;
        }
    }
    let middle = |at: usize| edges[at].midpoint(edges[at + 1]);
    let mut log_weights = branches(graph, terms, unknown, edges.len() - 1, &middle)?;
    for (log_weight, ends) in log_weights.iter_mut().zip(edges.windows(2)) {
        log_weight.constant += (ends[1] - ends[0]).ln();
    }
    let shared = take_shared(&mut log_weights);
    let total = graph.log_total(&log_weights) + shared;
    Some((total, Conditional::Steps { edges, log_weights }))
}

/// The terms at each of `count` rising values of the coordinate, unless that is too much work.
fn branches(
    graph: &mut Graph,
    terms: &Sum,
    unknown: usize,
    count: usize,
    value: &dyn Fn(usize) -> f64,
) -> Option<Vec<Sum>> {
    let size = Dependence::new(graph, terms, unknown).len();
    if count > MOST_VALUES.0 + MOST_VALUES.1 * size {
        return None;
    }
    let budget = graph.work + MOST_WORK.0 + MOST_WORK.1 * size;
    // Halving the values settles half of a change point's comparisons, so no datum is visited often.
    let (mut waiting, mut branches) = (vec![(terms.clone(), 0..count)], Vec::new());
    while let Some((sum, places)) = waiting.pop() {
        if graph.work > budget || crate::cancel::checkpoint().is_err() {
            return None;
        }
        let dependence = Dependence::new(graph, &sum, unknown);
        if places.len() <= 4 {
            for at in places {
                let branch = dependence.at(graph, value(at));
                let branch = compress(graph, &branch);
                branches.push(factorise(graph, &branch));
            }
            continue;
        }
        let middle = places.start.midpoint(places.end);
        for places in [middle..places.end, places.start..middle] {
            let half = dependence.between(graph, value(places.start), value(places.end - 1));
            waiting.push((compress(graph, &half), places));
        }
    }
    Some(branches)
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
