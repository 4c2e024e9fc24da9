//! What the discrete auto-models share: the exponent Σ fieldᵢ·xᵢ + Σ weightᵢⱼ·xᵢ·xⱼ, and fixed nodes.

use std::collections::BTreeMap;

use crate::coupler::Coupler;
use crate::gibbs::{Gibbs, Graph};
use crate::{Error, error};

/// A change in a conditional probability that no feasible number of draws could show.
const HARMLESS: f64 = 1e-8;
/// A sum this far from 0 leaves a node no choice.
const DECISIVE: f64 = 100.0;

/// The part of a discrete auto-model's density that does not depend on its family.
#[derive(Debug)]
pub(super) struct Exponent {
    fields: Vec<f64>,
    graph: Graph,
    fixed: BTreeMap<usize, f64>,
}

impl Exponent {
    pub(super) fn new(fields: &[f64], graph: &Graph) -> Result<Self, Error> {
        error::one_each("fields", fields.len(), graph.nodes())?;
        for &field in fields {
            summable("field", field)?;
        }
        for (_, _, weight) in graph.edges() {
            summable("interaction", weight)?;
        }
        graph.room_for_chain::<f64>()?;
        Ok(Self {
            fields: fields.to_vec(),
            graph: graph.clone(),
            fixed: BTreeMap::new(),
        })
    }

    /// The chain, from families whose parameter is a node's field plus its neighbours' weighted sum.
    ///
    /// `deviation(node)` is the most that a node's standard deviation can be. An error in its sum
    /// changes its law by about that many times as much.
    pub(super) fn chain<F: Coupler + Send + Sync + 'static>(
        &self,
        families: Vec<F>,
        deviation: impl Fn(usize) -> f64,
    ) -> Result<Gibbs, Error> {
        let greatest = |node: usize| families[node].support().upper;
        let is_exact = (0..families.len())
            .map(|node| self.rounding(node, greatest) * deviation(node) > HARMLESS)
            .collect();
        Gibbs::builder()
            .exactly_on_graph(families, &self.fields, &self.graph, is_exact)
            .build()
    }

    /// About the error that plain addition can leave in a node's sum, where that sum matters.
    fn rounding(&self, node: usize, greatest: impl Fn(usize) -> f64) -> f64 {
        let (field, neighbours) = (self.fields[node].abs(), self.graph.neighbours(node));
        let terms = neighbours.iter();
        let pull: f64 = terms.map(|&(to, weight)| weight.abs() * greatest(to)).sum();
        if field > 2.0 * pull + DECISIVE {
            return 0.0;
        }
        // Unbounded counts only repel, so a sum that has fallen far never comes back.
        let size = field + if pull.is_finite() { pull } else { DECISIVE };
        0.5 * f64::EPSILON * size * (neighbours.len() as f64).sqrt()
    }

    /// Conditions the density and its `chain` on each (node, value) in `fixed`.
    ///
    /// `allows(node, value)` tells which values a node can take, and `values(node)` says it in words.
    pub(super) fn fix(
        &mut self,
        chain: &mut Gibbs,
        fixed: &[(usize, f64)],
        allows: impl Fn(usize, f64) -> bool,
        values: impl Fn(usize) -> String,
    ) -> Result<(), Error> {
        for &(node, value) in fixed {
            if node >= self.fields.len() {
                let cause = format!("the nodes are 0 to {}", self.fields.len() - 1);
                return Err(Error::parameter("fixed node", node, cause));
            }
            let refuse = |cause: String| {
                let name = format!("value of fixed node {node},");
                Err(Error::parameter(name, value, cause))
            };
            if !allows(node, value) {
                return refuse(format!("it must be {}", values(node)));
            }
            // Adding 0 turns −0 into the 0 that a draw would hold.
            match self.fixed.insert(node, value + 0.0) {
                Some(other) if other != value => {
                    return refuse(format!("the node is also fixed to {other:?}"));
                }
                _ => chain.fix(node, value + 0.0)?,
            }
        }
        Ok(())
    }

    /// The exponent plus each `log_weight(node, value)`, which is `None` for an impossible value.
    pub(super) fn log_density(
        &self,
        x: &[f64],
        log_weight: impl Fn(usize, f64) -> Option<f64>,
    ) -> f64 {
        if x.len() != self.fields.len() || self.fixed.iter().any(|(&node, &at)| x[node] != at) {
            return f64::NEG_INFINITY;
        }
        let own = (0..x.len()).map(|i| Some(log_weight(i, x[i])? + self.fields[i] * x[i]));
        own.sum::<Option<f64>>()
            .map_or(f64::NEG_INFINITY, |own| own + self.graph.pair_sum(x))
    }
}

/// Passes a number so small that no node's sum can overflow.
pub(super) fn summable(name: &str, value: f64) -> Result<f64, Error> {
    let holds = error::finite(name, value)?.abs() <= 1e100;
    error::require(holds, name, value, "it must lie between -1e100 and 1e100")
}

/// Whether `value` is a whole number from 0 to `most`.
pub(super) fn is_count(value: f64, most: f64) -> bool {
    (0.0..=most).contains(&value) && value.fract() == 0.0
}

pub(super) fn log_factorial(count: f64) -> f64 {
    libm::lgamma(count + 1.0)
}

/// What bounding a count of about this size costs, beyond an ordinary coordinate.
pub(super) fn cost_of_count(size: f64) -> u64 {
    (size.min(32.0) / 2.0 + 8.0 * (size / 32.0).max(1.0).log2()) as u64
}
