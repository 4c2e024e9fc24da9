//! What the discrete auto-models share: the exponent Σ fieldᵢ·xᵢ + Σ weightᵢⱼ·xᵢ·xⱼ, and fixed nodes.

use std::collections::BTreeMap;

use crate::coupler::Coupler;
use crate::gibbs::{Gibbs, Graph};
use crate::{Bounds, Error, Stream, error};

/// The part of a discrete auto-model's density that does not depend on its family.
#[derive(Debug)]
pub(super) struct Exponent {
    fields: Vec<f64>,
    graph: Graph,
    fixed: BTreeMap<usize, f64>,
}

impl Exponent {
    /// `allows(node, value)` tells which values a node can take, and `values(node)` says it in words.
    pub(super) fn new(
        fields: &[f64],
        graph: &Graph,
        fixed: &[(usize, f64)],
        allows: impl Fn(usize, f64) -> bool,
        values: impl Fn(usize) -> String,
    ) -> Result<Self, Error> {
        error::one_each("fields", fields.len(), graph.nodes())?;
        for &field in fields {
            summable("field", field)?;
        }
        for (_, _, weight) in graph.edges() {
            summable("interaction", weight)?;
        }
        let mut observed = BTreeMap::new();
        for &(node, value) in fixed {
            if node >= graph.nodes() {
                let cause = format!("the nodes are 0 to {}", graph.nodes() - 1);
                return Err(Error::parameter("fixed node", node, cause));
            }
            // Adding 0 turns −0 into the 0 that a draw would hold.
            let cause = match observed.insert(node, value + 0.0) {
                _ if !allows(node, value) => format!("it must be {}", values(node)),
                Some(other) if other != value => format!("the node is also fixed to {other:?}"),
                _ => continue,
            };
            return Err(Error::parameter(
                format!("value of fixed node {node},"),
                value,
                cause,
            ));
        }
        Ok(Self {
            fields: fields.to_vec(),
            graph: graph.clone(),
            fixed: observed,
        })
    }

    /// Calls a model's constructor again, with `more` fixed nodes beside those that it has.
    pub(super) fn rebuild<M>(
        &self,
        more: &[(usize, f64)],
        build: impl FnOnce(&[f64], &Graph, &[(usize, f64)]) -> M,
    ) -> M {
        let fixed = self.fixed.iter().map(|(&node, &value)| (node, value));
        let fixed: Vec<_> = fixed.chain(more.iter().copied()).collect();
        build(&self.fields, &self.graph, &fixed)
    }

    /// The chain, from families whose parameter is a node's field plus its neighbours' weighted sum.
    pub(super) fn chain<F: Coupler + Send + Sync + 'static>(
        &self,
        families: impl IntoIterator<Item = F>,
    ) -> Result<Gibbs, Error> {
        let mut builder = Gibbs::builder().linear(families, &self.fields, &self.graph);
        for (&node, &value) in &self.fixed {
            builder = builder.fix(node, value);
        }
        builder.build()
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

/// A family whose parameter is a rising function, `link`, of a number on the whole line.
pub(super) struct Linked<F, L> {
    pub(super) family: F,
    pub(super) link: L,
}

impl<F: Coupler, L: Fn(f64) -> f64> Coupler for Linked<F, L> {
    type Noise = F::Noise;

    #[inline]
    fn noise(&self, rng: &mut Stream) -> F::Noise {
        self.family.noise(rng)
    }

    #[inline]
    fn value(&self, sum: f64, noise: &F::Noise) -> f64 {
        self.family.value((self.link)(sum), noise)
    }

    #[inline]
    fn bounds(&self, sum: Bounds<f64>, noise: &F::Noise) -> Bounds<f64> {
        self.family.bounds(sum.map_monotone(&self.link), noise)
    }

    fn support(&self) -> Bounds<f64> {
        self.family.support()
    }
}
