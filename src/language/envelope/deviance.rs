//! The log densities of laws with large shapes or counts, written so that nothing large cancels.
//!
//! A gamma law with shape a has the terms a·ln(bx) − bx − ln Γ(a), each far larger than their sum. With
//! t = ln(bx/a) they are −a·(eᵗ − 1 − t) and a little more. But such terms do not collect across data, and
//! hide the closed forms, so they are the second choice.

use super::curve::Curve;
use super::graph::Graph;
use super::laws::untruncated;
use super::sum::Sum;
use crate::language::Distribution::{self, *};
use crate::language::{Expressions, Joint, Law};

/// The terms of a smaller count or constant shape leave its log density enough digits.
const LARGE: f64 = 1e6;
/// The most data and unknowns for which a second try does not take long.
const MOST_NODES: usize = 1000;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    Collected,
    Deviances,
}

impl Form {
    /// Whether the two forms may differ for this law.
    pub fn differ(expressions: &Expressions, law: &Law) -> bool {
        let may_be_large = |at: usize| expressions.range(law.parameters[at]).high > LARGE;
        !law.is_truncated()
            && match law.distribution {
                Gamma | Poisson => may_be_large(0),
                Beta => may_be_large(0) && may_be_large(1),
                Binomial => may_be_large(1),
                _ => false,
            }
    }

    pub fn is_worth_a_second_try(joint: &Joint) -> bool {
        let differs = |law: &Law, value: f64| {
            let is_small = matches!(law.distribution, Poisson | Binomial) && value < LARGE;
            !is_small && Self::differ(&joint.expressions, law)
        };
        let mut data = joint.observations.iter();
        joint.observations.len() + joint.unknowns.len() <= MOST_NODES
            && (data.any(|datum| differs(&datum.law, datum.values[0]))
                || joint
                    .unknowns
                    .iter()
                    .any(|unknown| differs(&unknown.law, 0.0)))
    }
}

pub(super) fn log_density(graph: &mut Graph, law: Distribution, values: &[Sum], p: &[Sum]) -> Sum {
    let (x, rest) = (&values[0], |share: &Sum| -share.clone() + 1.0);
    let count = x.as_constant().filter(|&count| count >= LARGE);
    match law {
        Gamma | Beta
            if x.as_constant()
                .is_some_and(|x| x == 0.0 || law == Beta && x == 1.0) =>
        {
            untruncated(graph, law, values, p)
        }
        Gamma => {
            let log = graph.log(x);
            let log_mean = graph.log(&p[1]) + &log;
            log_kernel(graph, &p[0], log_mean) - log
        }
        Beta => {
            let (total, logs) = (
                graph.log(&(p[0].clone() + &p[1])),
                [graph.log(x), graph.log(&rest(x))],
            );
            let own =
                |(shape, log): (&Sum, Sum)| log_kernel(graph, shape, log.clone() + &total) - log;
            Sum::total(p.iter().zip(logs).map(own)) + graph.stirling_rest(&total)
        }
        Poisson if count.is_some() => {
            let log_mean = graph.log(&p[0]);
            log_kernel(graph, x, log_mean) - graph.log(x)
        }
        Binomial if count.is_some() && p[1].as_constant() > count => {
            // It is a beta density in the probability, times a constant.
            let (shapes, size) = (
                [x.clone() + 1.0, p[1].clone() - x + 1.0],
                p[1].clone() + 1.0,
            );
            log_density(graph, Beta, &p[..1], &shapes) - graph.log(&size)
        }
        _ => untruncated(graph, law, values, p),
    }
}

/// a·ln m − m − ln Γ(a), for the shape a and the mean m.
fn log_kernel(graph: &mut Graph, shape: &Sum, log_mean: Sum) -> Sum {
    let log_shape = graph.log(shape);
    let excess = graph.curve(Curve::Excess, &(log_mean - &log_shape));
    -graph.multiply(shape, &excess) - graph.stirling_rest(&log_shape)
}
