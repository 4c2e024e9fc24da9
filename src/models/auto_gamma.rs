//! The repulsive auto-gamma model.

use super::log_gamma_kernel;
use super::scaling::Scaling;
use crate::coupler::Coupler;
use crate::gibbs::family::{Gamma, ShrinkageGamma};
use crate::gibbs::{Gibbs, Graph};
use crate::{Error, error};

/// Density ∝ Π xᵢ^(shapeᵢ − 1)·exp(−Σ rateᵢ·xᵢ − Σ weightᵢⱼ·xᵢ·xⱼ) on the positive orthant, with
/// the last sum over the edges of a graph.
///
/// The first sweep from the unbounded start draws the dominating state, and counts as a step. A
/// value below the smallest float is 0; at shape 0.001, about half are.
///
/// ```
/// use perfectsim::{Sampler, gibbs::Graph, models::AutoGamma};
///
/// let model = AutoGamma::new(&[0.5, 0.5], &[2.0, 3.0], &Graph::complete(2, 1.0)?)?;
/// let draws = Sampler::new(&model, 1).batch(0..10_000)?;
/// let inside = draws.iter().filter(|x| x[0] <= 0.5 && x[1] <= 0.2).count();
/// assert!((6000..6600).contains(&inside));
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug)]
pub struct AutoGamma {
    gibbs: Gibbs,
    coupler: GammaCoupler,
    shapes: Vec<f64>,
    rates: Vec<f64>,
    graph: Graph,
}

/// How [`AutoGamma`] couples its conditionals. The law is the same.
///
/// ```
/// use perfectsim::{Sampler, gibbs::Graph, models::{AutoGamma, GammaCoupler}};
///
/// let graph = Graph::complete(2, 1.0)?;
/// let model = AutoGamma::new(&[0.5; 2], &[2.0, 3.0], &graph)?.with_coupler(GammaCoupler::Scaling)?;
/// let nearly_exact = Sampler::new(&model, 1).approximate(1e-6)?.draw(0)?;
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum GammaCoupler {
    /// The multiscale coupler of [`Gamma`]: the fastest.
    #[default]
    Multiscale,
    /// The shrinking slice of [`ShrinkageGamma`].
    Shrinkage,
    /// One gamma variate over the rate. Paths close in but meet only by rounding, so this is for
    /// Møller's [approximate](crate::Sampler::approximate) ε-coupling.
    Scaling,
}

impl AutoGamma {
    /// The model with a shape and a rate for each node, all between 10⁻¹⁰⁰ and 10¹⁰⁰.
    ///
    /// No weight may be negative, nor so large that a node's rate could overflow. Up to 10¹⁰⁰, none is.
    pub fn new(shapes: &[f64], rates: &[f64], graph: &Graph) -> Result<Self, Error> {
        error::one_each("shapes", shapes.len(), graph.nodes())?;
        error::one_each("rates", rates.len(), graph.nodes())?;
        for (&shape, &rate) in shapes.iter().zip(rates) {
            error::moderate("shape", shape)?;
            error::moderate("rate", rate)?;
        }
        for (_, _, weight) in graph.edges() {
            let cause = "with a negative interaction the density grows without bound and cannot be normalised";
            error::require(weight > 0.0, "interaction", weight, cause)?;
        }
        check_greatest_rates(|node| shapes[node], rates, graph)?;
        Ok(Self {
            gibbs: chain(shapes, rates, graph, GammaCoupler::default())?,
            coupler: GammaCoupler::default(),
            shapes: shapes.to_vec(),
            rates: rates.to_vec(),
            graph: graph.clone(),
        })
    }

    /// Chooses the coupler.
    pub fn with_coupler(mut self, coupler: GammaCoupler) -> Result<Self, Error> {
        if coupler != self.coupler {
            self.gibbs = chain(&self.shapes, &self.rates, &self.graph, coupler)?;
            self.coupler = coupler;
        }
        Ok(self)
    }

    /// The log density, up to a constant.
    pub fn log_density(&self, x: &[f64]) -> f64 {
        let nodes = self.shapes.iter().zip(&self.rates).zip(x);
        let own: f64 = nodes
            .map(|((&shape, &rate), &x)| log_gamma_kernel(shape, rate, x))
            .sum();
        own - self.graph.pair_sum(x)
    }

    /// One coordinate's log density, up to a constant. It is known for at most two coordinates.
    pub fn marginal_log_density(&self, coordinate: usize, x: f64) -> Option<f64> {
        let own = log_gamma_kernel(*self.shapes.get(coordinate)?, self.rates[coordinate], x);
        let Some((_, _, weight)) = self.graph.edges().next() else {
            return Some(own);
        };
        (self.graph.nodes() == 2).then(|| {
            let other = 1 - coordinate;
            own - self.shapes[other] * (self.rates[other] + weight * x.max(0.0)).ln()
        })
    }
}

sample_by_gibbs!(AutoGamma);

/// Passes if no node's rate can overflow, given neighbours that are gamma variates at least rates.
///
/// The node's value would be 0 in place of one that the same large weight makes its neighbours feel.
pub(super) fn check_greatest_rates(
    shape: impl Fn(usize) -> f64,
    rates: &[f64],
    graph: &Graph,
) -> Result<(), Error> {
    // A gamma variate exceeds this with probability below e⁻⁵⁰.
    let greatest = |node: usize| (2.0 * shape(node) + 100.0) / rates[node];
    for (node, mut rate) in rates.iter().copied().enumerate() {
        for &(neighbour, weight) in graph.neighbours(node) {
            rate += weight * greatest(neighbour);
            if rate.is_infinite() {
                let cause = format!(
                    "a value may reach {:.0e}, and its neighbour's conditional rate would then \
                     overflow: lower the interaction or raise the rates",
                    greatest(neighbour)
                );
                return Err(Error::parameter("interaction", weight, cause));
            }
        }
    }
    Ok(())
}

fn chain(
    shapes: &[f64],
    rates: &[f64],
    graph: &Graph,
    coupler: GammaCoupler,
) -> Result<Gibbs, Error> {
    match coupler {
        // Interactions only raise a rate, and most rates stay near the least.
        GammaCoupler::Multiscale => assemble(shapes, rates, graph, |shape, rate| {
            Gamma::new(shape)?.near(rate)
        }),
        GammaCoupler::Shrinkage => assemble(shapes, rates, graph, ShrinkageGamma::new),
        GammaCoupler::Scaling => assemble(shapes, rates, graph, |shape, _| Scaling::new(shape)),
    }
}

fn assemble<F: Coupler + Send + Sync + 'static>(
    shapes: &[f64],
    rates: &[f64],
    graph: &Graph,
    family: impl Fn(f64, f64) -> Result<F, Error>,
) -> Result<Gibbs, Error> {
    graph.room_for_chain::<F>()?;
    let families = shapes
        .iter()
        .zip(rates)
        .map(|(&shape, &rate)| family(shape, rate));
    let families: Vec<F> = families.collect::<Result<_, _>>()?;
    Gibbs::builder().on_graph(families, rates, graph).build()
}
