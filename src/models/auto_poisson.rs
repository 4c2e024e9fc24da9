//! The auto-Poisson model.

use super::discrete::{Exponent, Linked, cost_of_count, is_count, log_factorial};
use crate::gibbs::family::Poisson;
use crate::gibbs::{Gibbs, Graph};
use crate::{Error, error};

/// Floats hold every whole number up to here.
const MAX_COUNT: f64 = 1e15;
/// Its mean, 5.8·10¹⁴, keeps counts below [`MAX_COUNT`].
const MAX_FIELD: f64 = 34.0;

/// Counts with probability ∝ Π 1/xᵢ!·exp(Σ fieldᵢ·xᵢ + Σ weightᵢⱼ·xᵢ·xⱼ), with the last sum over
/// the edges of a graph. No weight may be positive.
///
/// The first sweep from the unbounded start draws the dominating state, and counts as a step.
///
/// ```
/// use perfectsim::{Sampler, gibbs::Graph, models::AutoPoisson};
///
/// let model = AutoPoisson::new(&[1.0; 9], &Graph::lattice(3, 3, -0.1)?)?;
/// let counts = Sampler::new(&model, 1).draw(0)?;
/// assert!(AutoPoisson::new(&[1.0; 9], &Graph::lattice(3, 3, 0.1)?).is_err());
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug)]
pub struct AutoPoisson {
    gibbs: Gibbs,
    exponent: Exponent,
    extra_cost: u64,
}

impl AutoPoisson {
    /// The model with a field for each node: the logarithm of its mean when its neighbours are 0.
    ///
    /// Fields are at most 34, and neither they nor the weights are below −10¹⁰⁰.
    pub fn new(fields: &[f64], graph: &Graph) -> Result<Self, Error> {
        Self::build(fields, graph, &[])
    }

    /// Conditions on each (node, value) in `fixed`.
    pub fn with_fixed(self, fixed: &[(usize, f64)]) -> Result<Self, Error> {
        self.exponent.rebuild(fixed, |fields, graph, fixed| {
            Self::build(fields, graph, fixed)
        })
    }

    fn build(fields: &[f64], graph: &Graph, fixed: &[(usize, f64)]) -> Result<Self, Error> {
        let allows = |_, value| is_count(value, MAX_COUNT);
        let values = |_| "a whole number from 0 to 1e15".into();
        let exponent = Exponent::new(fields, graph, fixed, allows, values)?;
        for &field in fields {
            let cause =
                "it is the logarithm of a mean, and above 34 floats cannot hold the counts exactly";
            error::require(field <= MAX_FIELD, "field", field, cause)?;
        }
        for (_, _, weight) in graph.edges() {
            let cause = "with a positive interaction the probabilities grow without bound and cannot be normalised";
            error::require(weight < 0.0, "interaction", weight, cause)?;
        }
        let (family, link) = (Poisson::new(), f64::exp);
        Ok(Self {
            gibbs: exponent.chain(fields.iter().map(|_| Linked { family, link }))?,
            exponent,
            extra_cost: fields.iter().map(|field| cost_of_count(field.exp())).sum(),
        })
    }

    /// The log probability, up to a constant.
    pub fn log_density(&self, x: &[f64]) -> f64 {
        self.exponent.log_density(x, |_, count| {
            is_count(count, f64::MAX).then(|| -log_factorial(count))
        })
    }
}

sample_by_gibbs!(AutoPoisson, |model: &Self| Some(
    model.gibbs.step_cost()? + model.extra_cost
));
