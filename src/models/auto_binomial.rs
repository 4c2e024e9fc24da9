//! The auto-binomial model, which with one trial is the autologistic.

use super::discrete::{Exponent, Linked, cost_of_count, is_count, log_factorial};
use crate::gibbs::family::Binomial;
use crate::gibbs::{Gibbs, Graph};
use crate::{Error, error};

/// Counts from 0 to trialsᵢ with probability ∝ Π C(trialsᵢ, xᵢ)·exp(Σ fieldᵢ·xᵢ + Σ weightᵢⱼ·xᵢ·xⱼ),
/// with the last sum over the edges of a graph.
///
/// With one trial at each node it is the autologistic model.
///
/// ```
/// use perfectsim::{Sampler, gibbs::Graph, models::AutoBinomial};
///
/// let model = AutoBinomial::new(&[5; 9], &[-1.0; 9], &Graph::lattice(3, 3, 0.1)?)?;
/// assert!(Sampler::new(&model, 1).draw(0)?.iter().all(|&count| count <= 5.0));
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug)]
pub struct AutoBinomial {
    gibbs: Gibbs,
    exponent: Exponent,
    trials: Vec<u64>,
    extra_cost: u64,
}

impl AutoBinomial {
    /// The model with 0 to 10¹² trials and a field for each node. Fields and weights lie between
    /// ±10¹⁰⁰.
    pub fn new(trials: &[u64], fields: &[f64], graph: &Graph) -> Result<Self, Error> {
        Self::build(trials, fields, graph, &[])
    }

    /// Conditions on each (node, value) in `fixed`.
    pub fn with_fixed(self, fixed: &[(usize, f64)]) -> Result<Self, Error> {
        self.exponent.rebuild(fixed, |fields, graph, fixed| {
            Self::build(&self.trials, fields, graph, fixed)
        })
    }

    fn build(
        trials: &[u64],
        fields: &[f64],
        graph: &Graph,
        fixed: &[(usize, f64)],
    ) -> Result<Self, Error> {
        error::one_each("trial counts", trials.len(), graph.nodes())?;
        let link = |log_odds: f64| (1.0 + (-log_odds).exp()).recip();
        let families = trials
            .iter()
            .map(|&trials| Binomial::new(trials).map(|family| Linked { family, link }));
        let families: Vec<_> = families.collect::<Result<_, _>>()?;
        let allows = |node: usize, value| is_count(value, trials[node] as f64);
        let values = |node: usize| format!("a whole number from 0 to {}", trials[node]);
        let exponent = Exponent::new(fields, graph, fixed, allows, values)?;
        Ok(Self {
            gibbs: exponent.chain(families)?,
            exponent,
            trials: trials.to_vec(),
            extra_cost: trials.iter().map(|&n| cost_of_count(n as f64)).sum(),
        })
    }

    /// The log probability, up to a constant.
    pub fn log_density(&self, x: &[f64]) -> f64 {
        self.exponent.log_density(x, |node, count| {
            let trials = self.trials[node] as f64;
            is_count(count, trials).then(|| -log_factorial(count) - log_factorial(trials - count))
        })
    }
}

sample_by_gibbs!(AutoBinomial, |model: &Self| Some(
    model.gibbs.step_cost()? + model.extra_cost
));
