//! Weighted squares in a log density: fewer of them, and the integral over a coordinate in them.

use std::collections::HashMap;
use std::f64::consts::TAU;
use std::hash::Hash;

use super::curve::Curve;
use super::dependence::Dependence;
use super::graph::Graph;
use super::latent::Conditional;
use super::sum::{AtomId, Sum};

/// The term −½·weight·exp(exponent)·residual².
struct Square {
    exponent: Sum,
    weight: f64,
    residual: Sum,
}

impl Square {
    fn read(graph: &Graph, (id, by): (AtomId, f64)) -> Option<Self> {
        let (exponent, rest) = graph.exponent_and_rest(&Sum::atom(id));
        let residual = graph.sole_argument(&rest?, Curve::Square)?.clone();
        (by < 0.0 && graph.is_finite(&residual)).then_some(Self {
            exponent,
            weight: -2.0 * by,
            residual,
        })
    }
}

fn term(graph: &mut Graph, exponent: &Sum, weight: f64, residual: &Sum) -> Sum {
    let (precision, square) = (graph.exp(exponent), graph.square(residual));
    graph.multiply(&precision, &square) * (-0.5 * weight)
}

/// weight·(x − mean)², for some x.
#[derive(Default)]
struct Pivot {
    weight: f64,
    mean: Sum,
}

impl Pivot {
    /// Takes in weight·(slope·x + rest)², and gives the weight and the residual that are left over.
    fn absorb(&mut self, weight: f64, slope: f64, rest: &Sum) -> (f64, Sum) {
        let total = self.weight + weight * slope * slope;
        if total == 0.0 {
            return (weight, rest.clone());
        }
        let (kept, mean) = (self.weight / total, std::mem::take(&mut self.mean));
        self.mean = mean.clone() * kept - rest.clone() * (weight * slope / total);
        self.weight = total;
        (weight * kept, mean * slope + rest)
    }
}

/// The values that share each key, in the order that the keys first come.
fn grouped<K: Clone + Eq + Hash, V>(items: impl IntoIterator<Item = (K, V)>) -> Vec<(K, Vec<V>)> {
    let (mut places, mut groups) = (HashMap::new(), Vec::new());
    for (key, value) in items {
        let place = *places.entry(key.clone()).or_insert(groups.len());
        if place == groups.len() {
            groups.push((key, Vec::new()));
        }
        groups[place].1.push(value);
    }
    groups
}

/// The same sum, with squares in the same atoms and precision reduced to one for each atom.
pub(super) fn compress(graph: &mut Graph, sum: &Sum) -> Sum {
    let (mut kept, mut squares, mut made) = (Vec::new(), Vec::new(), Vec::new());
    for &term in &sum.terms {
        match Square::read(graph, term) {
            Some(square) => {
                let atoms = Vec::from_iter(square.residual.terms.iter().map(|term| term.0));
                squares.push(((square.exponent.clone(), atoms), (term, square)));
            }
            None => kept.push(term),
        }
    }
    for ((exponent, atoms), squares) in grouped(squares) {
        if squares.len() <= atoms.len() {
            kept.extend(squares.iter().map(|square| square.0));
            continue;
        }
        graph.work += squares.len() * atoms.len() * atoms.len();
        let mut pivots = Vec::from_iter(atoms.iter().map(|_| Pivot::default()));
        let mut unexplained = 0.0;
        for (_, square) in squares {
            let (mut weight, mut residual) = (square.weight, square.residual);
            while let Some((id, slope)) = residual.terms.pop() {
                let pivot = &mut pivots[atoms.partition_point(|&atom| atom < id)];
                (weight, residual) = pivot.absorb(weight, slope, &residual);
            }
            unexplained += weight * residual.constant * residual.constant;
        }
        made.push(term(graph, &exponent, unexplained, &1.0.into()));
        for (&id, Pivot { weight, mean }) in atoms.iter().zip(pivots) {
            made.push(term(graph, &exponent, weight, &(Sum::atom(id) - mean)));
        }
    }
    Sum::total(made) + Sum::new(sum.constant, kept)
}

/// The same sum, with each exponential that multiplies several terms taken out of them.
pub(super) fn factorise(graph: &mut Graph, sum: &Sum) -> Sum {
    let split = |&(id, by): &(AtomId, f64)| {
        let (exponent, rest) = graph.exponent_and_rest(&Sum::atom(id));
        (exponent, rest.unwrap_or(1.0.into()) * by)
    };
    let groups = grouped(sum.terms.iter().map(split));
    let product = |(exponent, rests): (Sum, Vec<Sum>)| {
        let exponential = graph.exp(&exponent);
        graph.multiply(&exponential, &Sum::total(rests))
    };
    Sum::total(groups.into_iter().map(product)) + sum.constant
}

/// Integrates out a coordinate that is linear in the residuals of squares, and is nowhere else.
///
/// Each precision that differs from the others by more than a constant makes the result deeper,
/// so there may be only `most` of them.
pub(super) fn integrate_normal(
    graph: &mut Graph,
    terms: &Sum,
    unknown: usize,
    most: usize,
) -> Option<(Sum, Conditional)> {
    let (mut steady, mut varying) = (Vec::new(), Vec::new());
    for &term in &terms.terms {
        let square = Square::read(graph, term)?;
        if graph.sum_reads(&square.exponent, unknown) {
            return None;
        }
        let dependence = Dependence::new(graph, &square.residual, unknown);
        let (slope, rest) = (dependence.slope(graph)?, dependence.at(graph, 0.0));
        match slope.as_constant() {
            Some(slope) => steady.push((square.exponent, (square.weight, slope, rest))),
            None => varying.push((square.exponent + square.weight.ln(), slope, rest)),
        }
    }
    let steady = grouped(steady);
    if steady.len() + varying.len() > most {
        return None;
    }
    let (mut parts, mut rows) = (Vec::new(), Vec::new());
    for (exponent, squares) in steady {
        let mut pivot = Pivot::default();
        for (weight, slope, rest) in squares {
            let (weight, residual) = pivot.absorb(weight, slope, &rest);
            parts.push(term(graph, &exponent, weight, &residual));
        }
        rows.push((exponent + pivot.weight.ln(), Sum::from(1.0), -pivot.mean));
    }
    // The first precision is positive, so that the integral is finite.
    let first = rows.iter().position(|row| graph.is_finite(&row.0))?;
    let (mut log_precision, _, rest) = rows.remove(first);
    let mut mean = -rest;
    parts.push((-log_precision.clone() + TAU.ln()) * 0.5);
    for (log_weight, slope, rest) in rows.into_iter().chain(varying) {
        let residual = graph.multiply(&slope, &mean) + rest;
        let square = graph.square(&slope);
        let log_square = graph.log(&square);
        let log_variance =
            graph.log_sum(&-log_weight.clone(), &(log_square.clone() - &log_precision));
        parts.push(term(graph, &-log_variance.clone(), 1.0, &residual));
        parts.push((log_weight.clone() + &log_variance) * -0.5);
        let log_gain = match slope.as_constant() {
            Some(1.0) => -graph.curve(Curve::Softplus, &(log_precision.clone() - &log_weight)),
            _ => -log_variance - &log_precision,
        };
        let (gain, pull) = (graph.exp(&log_gain), graph.multiply(&slope, &residual));
        mean = mean - graph.multiply(&gain, &pull);
        log_precision = graph.log_sum(&log_precision, &(log_weight + log_square));
    }
    let log_deviation = log_precision * -0.5;
    Some((
        Sum::total(parts),
        Conditional::Normal {
            mean,
            log_deviation,
        },
    ))
}
