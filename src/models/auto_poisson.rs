//! The auto-Poisson model.

use super::discrete::{Exponent, cost_of_count, is_count, log_factorial};
use crate::coupler::Coupler;
use crate::gibbs::family::Poisson;
use crate::gibbs::{Gibbs, Graph};
use crate::{Bounds, Error, Seed, Stream, error};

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
        let exponent = Exponent::new(fields, graph)?;
        for &field in fields {
            let cause =
                "it is the logarithm of a mean, and above 34 floats cannot hold the counts exactly";
            error::require(field <= MAX_FIELD, "field", field, cause)?;
        }
        for (_, _, weight) in graph.edges() {
            let cause = "with a positive interaction the probabilities grow without bound and cannot be normalised";
            error::require(weight < 0.0, "interaction", weight, cause)?;
        }
        let families = vec![ByLogMean(Poisson::new()); fields.len()];
        Ok(Self {
            gibbs: exponent.chain(families, |node| (0.5 * fields[node]).exp())?,
            exponent,
            extra_cost: fields.iter().map(|field| cost_of_count(field.exp())).sum(),
        })
    }

    /// Conditions on each (node, value) in `fixed`.
    pub fn with_fixed(mut self, fixed: &[(usize, f64)]) -> Result<Self, Error> {
        let allows = |_, value| is_count(value, MAX_COUNT);
        let values = |_| "a whole number from 0 to 1e15".into();
        self.exponent.fix(&mut self.gibbs, fixed, allows, values)?;
        Ok(self)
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

/// The Poisson family by the logarithm of its mean.
#[derive(Clone)]
struct ByLogMean(Poisson);

impl Coupler for ByLogMean {
    type Noise = Seed;

    #[inline]
    fn noise(&self, rng: &mut Stream) -> Seed {
        self.0.noise(rng)
    }

    #[inline]
    fn value(&self, log_mean: f64, seed: &Seed) -> f64 {
        self.0.value(log_mean.exp(), seed)
    }

    #[inline]
    fn bounds(&self, log_mean: Bounds<f64>, seed: &Seed) -> Bounds<f64> {
        self.0.bounds(log_mean.map_monotone(f64::exp), seed)
    }

    fn support(&self) -> Bounds<f64> {
        self.0.support()
    }
}
