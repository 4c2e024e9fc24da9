//! The law, apart from any method of drawing from it.

use std::collections::BTreeMap;

use super::colour_sets::check_colours;
use crate::gibbs::Graph;
use crate::models::discrete::{is_count, log_factorial, summable};
use crate::{Error, error, memory};

const MAX_TRIALS: u64 = 1_000_000_000_000;

/// An Ising, auto-binomial or Potts law, for which [`chain`](Self::chain) chooses an exact method.
///
/// [`Ising`](crate::models::Ising), [`AutoBinomial`](crate::models::AutoBinomial) and
/// [`Potts`](super::Potts) have the same laws and parameters. They are the Gibbs chains, whose
/// bounds stay apart under strong interaction.
///
/// ```
/// use perfectsim::models::{SpinMethod, SpinSystem};
/// use perfectsim::{Sampler, gibbs::Graph};
///
/// // Far below the critical temperature, nearly all spins agree.
/// let torus = Graph::periodic_lattice(32, 32, 1.0)?;
/// let chain = SpinSystem::ising(&[0.0; 1024], &torus)?.chain()?;
/// assert_eq!(chain.method(), SpinMethod::Clusters);
/// assert!(Sampler::new(&chain, 1).draw(0)?.iter().sum::<f64>().abs() > 1000.0);
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct SpinSystem {
    pub(super) kind: Kind,
    /// One for each node. With colours, one for each colour, or a row of those for each node.
    pub(super) fields: Vec<f64>,
    pub(super) graph: Graph,
    pub(super) fixed: BTreeMap<usize, f64>,
}

/// The values that nodes take.
#[derive(Debug, Clone)]
pub(super) enum Kind {
    Spins,
    /// From 0 to each node's number of trials.
    Counts(Vec<u64>),
    /// From 1 to this.
    Colours(usize),
}

impl SpinSystem {
    /// The law of [`Ising::new`](crate::models::Ising::new).
    pub fn ising(fields: &[f64], graph: &Graph) -> Result<Self, Error> {
        error::one_each("fields", fields.len(), graph.nodes())?;
        Self::new(Kind::Spins, fields, graph)
    }

    /// The law of [`AutoBinomial::new`](crate::models::AutoBinomial::new).
    pub fn auto_binomial(trials: &[u64], fields: &[f64], graph: &Graph) -> Result<Self, Error> {
        error::one_each("trial counts", trials.len(), graph.nodes())?;
        error::one_each("fields", fields.len(), graph.nodes())?;
        for &count in trials {
            let cause = "it must be at most 1e12";
            error::require(count <= MAX_TRIALS, "number of trials", count, cause)?;
        }
        Self::new(Kind::Counts(trials.to_vec()), fields, graph)
    }

    /// The law of [`Potts::new`](super::Potts::new).
    pub fn potts(colours: usize, fields: &[f64], graph: &Graph) -> Result<Self, Error> {
        check_colours(graph.nodes(), colours)?;
        if ![colours, colours * graph.nodes()].contains(&fields.len()) {
            let cause = format!(
                "give one for each of the {colours} colours, or {colours} for each of the {} nodes",
                graph.nodes()
            );
            return Err(Error::parameter("number of fields", fields.len(), cause));
        }
        Self::new(Kind::Colours(colours), fields, graph)
    }

    fn new(kind: Kind, fields: &[f64], graph: &Graph) -> Result<Self, Error> {
        for &field in fields {
            summable("field", field)?;
        }
        let mut edges = graph.edges();
        edges.try_for_each(|(_, _, weight)| summable("interaction", weight).map(drop))?;
        // Every method starts from the fields, the reduced system, and a few numbers for each node.
        memory::room(graph.nodes(), 49 * graph.nodes() + 12 * graph.ends())?;
        Ok(Self {
            kind,
            fields: fields.to_vec(),
            graph: graph.clone(),
            fixed: BTreeMap::new(),
        })
    }

    /// Conditions on each (node, value) in `fixed`.
    pub fn with_fixed(mut self, fixed: &[(usize, f64)]) -> Result<Self, Error> {
        for &(node, value) in fixed {
            if node >= self.nodes() {
                let cause = format!("the nodes are 0 to {}", self.nodes() - 1);
                return Err(Error::parameter("fixed node", node, cause));
            }
            // Adding 0 turns −0 into the 0 that a draw would hold.
            let cause = match self.fixed.insert(node, value + 0.0) {
                _ if !self.allows(node, value) => format!("it must be {}", self.values(node)),
                Some(other) if other != value => format!("the node is also fixed to {other:?}"),
                _ => continue,
            };
            let name = format!("value of fixed node {node},");
            return Err(Error::parameter(name, value, cause));
        }
        Ok(self)
    }

    /// The logarithm of the weight of `x`, which is its probability times the normaliser.
    pub fn log_density(&self, x: &[f64]) -> f64 {
        let is_possible = x.len() == self.nodes()
            && (0..x.len()).all(|node| self.allows(node, x[node]))
            && self.fixed.iter().all(|(&node, &value)| x[node] == value);
        if !is_possible {
            return f64::NEG_INFINITY;
        }
        let own = x.iter().enumerate().map(|(node, &value)| match &self.kind {
            Kind::Spins => self.fields[node] * value,
            Kind::Counts(trials) => self.fields[node] * value + log_choose(trials[node], value),
            &Kind::Colours(colours) => self.colour_fields(node, colours)[value as usize - 1],
        });
        let pairs = match self.kind {
            Kind::Colours(_) => {
                let agreeing = self.graph.edges().filter(|&(from, to, _)| x[from] == x[to]);
                agreeing.map(|(_, _, weight)| weight).sum()
            }
            _ => self.graph.pair_sum(x),
        };
        own.sum::<f64>() + pairs
    }

    pub(super) fn nodes(&self) -> usize {
        self.graph.nodes()
    }

    #[inline]
    pub(super) fn colour_fields(&self, node: usize, colours: usize) -> &[f64] {
        match self.fields.len() == colours {
            true => &self.fields,
            false => &self.fields[node * colours..][..colours],
        }
    }

    fn allows(&self, node: usize, value: f64) -> bool {
        match &self.kind {
            Kind::Spins => value.abs() == 1.0,
            Kind::Counts(trials) => is_count(value, trials[node] as f64),
            &Kind::Colours(colours) => value >= 1.0 && is_count(value, colours as f64),
        }
    }

    fn values(&self, node: usize) -> String {
        match &self.kind {
            Kind::Spins => "-1 or 1".into(),
            Kind::Counts(trials) => format!("a whole number from 0 to {}", trials[node]),
            Kind::Colours(colours) => format!("a whole number from 1 to {colours}"),
        }
    }
}

/// ln C(trials, count).
pub(super) fn log_choose(trials: u64, count: f64) -> f64 {
    let (fewer, trials) = (count.min(trials as f64 - count), trials as f64);
    let rest = trials - fewer;
    if rest < 1e4 {
        return log_factorial(trials) - log_factorial(rest) - log_factorial(fewer);
    }
    // Stirling's series for the two large factorials, whose leading terms would cancel.
    let series = (1.0 / trials - 1.0 / rest) / 12.0;
    (rest + 0.5) * (fewer / rest).ln_1p() + fewer * (trials.ln() - 1.0) + series
        - log_factorial(fewer)
}
