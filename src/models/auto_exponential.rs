//! The auto-exponential model.

use super::auto_gamma::check_greatest_rates;
use crate::gibbs::family::{FoldedExponential, ShrinkageGamma, TruncatedExponential};
use crate::gibbs::{Gibbs, Graph};
use crate::{Error, error};

/// Density ∝ exp(−Σ rateᵢ·xᵢ − Σ weightᵢⱼ·xᵢ·xⱼ), with the last sum over the edges of a graph.
///
/// With no negative weight the support is the positive orthant. A negative weight needs exactly two
/// coordinates, and each then ends where the other's conditional rate reaches 0: the support is
/// (0, −rate₂/weight) × (0, −rate₁/weight).
///
/// ```
/// use perfectsim::{Sampler, gibbs::Graph, models::AutoExponential};
///
/// let model = AutoExponential::new(&[2.0, 3.0], &Graph::complete(2, -1.0)?)?;
/// let x = Sampler::new(&model, 1).draw(0)?;
/// assert!(x[0] < 3.0 && x[1] < 2.0);
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug)]
pub struct AutoExponential {
    gibbs: Gibbs,
    coupler: ExponentialCoupler,
    rates: Vec<f64>,
    /// Where each coordinate's support ends.
    tops: Vec<f64>,
    graph: Graph,
}

/// How [`AutoExponential`] couples its conditionals. The law is the same.
///
/// ```
/// use perfectsim::{gibbs::Graph, models::{AutoExponential, ExponentialCoupler}};
///
/// let graph = Graph::lattice(3, 3, 0.5)?;
/// let model = AutoExponential::new(&[1.0; 9], &graph)?.with_coupler(ExponentialCoupler::Shrinkage)?;
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExponentialCoupler {
    /// The [folding](crate::coupler::Fold) coupler, bounded by its hull. On larger graphs the hull
    /// stops narrowing at moderate interactions.
    Fold,
    /// The monotone [shrinkage](crate::coupler::Shrinkage) coupler.
    Shrinkage,
}

impl AutoExponential {
    /// The model with a rate for each node, between 10⁻¹⁰⁰ and 10¹⁰⁰.
    ///
    /// No weight may be so large that a node's rate could overflow. Up to 10¹⁰⁰, none is. The size
    /// of a negative one lies between 10⁻¹⁰⁰ and 10¹⁰⁰.
    ///
    /// It folds for up to two nodes, and shrinks for more.
    pub fn new(rates: &[f64], graph: &Graph) -> Result<Self, Error> {
        error::one_each("rates", rates.len(), graph.nodes())?;
        for &rate in rates {
            error::moderate("rate", rate)?;
        }
        let tops = support_ends(rates, graph)?;
        check_greatest_rates(|_| 1.0, rates, graph)?;
        let coupler = match graph.nodes() {
            ..=2 => ExponentialCoupler::Fold,
            _ => ExponentialCoupler::Shrinkage,
        };
        Ok(Self {
            gibbs: chain(rates, &tops, graph, coupler)?,
            coupler,
            rates: rates.to_vec(),
            tops,
            graph: graph.clone(),
        })
    }

    /// Chooses the coupler.
    pub fn with_coupler(mut self, coupler: ExponentialCoupler) -> Result<Self, Error> {
        if coupler != self.coupler {
            self.gibbs = chain(&self.rates, &self.tops, &self.graph, coupler)?;
            self.coupler = coupler;
        }
        Ok(self)
    }

    /// The log density, up to a constant.
    pub fn log_density(&self, x: &[f64]) -> f64 {
        let own = (0..self.rates.len())
            .zip(x)
            .map(|(node, &x)| self.own_term(node, x));
        own.sum::<f64>() - self.graph.pair_sum(x)
    }

    /// One coordinate's log density, up to a constant. It is known for at most two coordinates.
    pub fn marginal_log_density(&self, coordinate: usize, x: f64) -> Option<f64> {
        let own = (coordinate < self.rates.len()).then(|| self.own_term(coordinate, x))?;
        let Some((_, _, weight)) = self.graph.edges().next().filter(|_| own.is_finite()) else {
            return Some(own);
        };
        (self.graph.nodes() == 2).then(|| {
            let (rate, top) = (
                self.rates[1 - coordinate] + weight * x,
                self.tops[1 - coordinate],
            );
            let integral = if rate > 0.0 {
                -(-rate * top).exp_m1() / rate
            } else {
                top
            };
            own + integral.ln()
        })
    }

    fn own_term(&self, node: usize, x: f64) -> f64 {
        if (0.0..=self.tops[node]).contains(&x) {
            -self.rates[node] * x
        } else {
            f64::NEG_INFINITY
        }
    }
}

sample_by_gibbs!(AutoExponential);

fn chain(
    rates: &[f64],
    tops: &[f64],
    graph: &Graph,
    coupler: ExponentialCoupler,
) -> Result<Gibbs, Error> {
    graph.room_for_chain::<TruncatedExponential>()?;
    let attractive = tops[0].is_finite();
    let (builder, nodes) = (Gibbs::builder(), rates.iter().zip(tops));
    let builder = match coupler {
        ExponentialCoupler::Fold => {
            let least = |rate| if attractive { 0.0 } else { rate };
            let families = nodes.map(|(&rate, &top)| FoldedExponential::new(top, least(rate)));
            builder.on_graph(families.collect::<Result<_, _>>()?, rates, graph)
        }
        ExponentialCoupler::Shrinkage if attractive => {
            let families = nodes.map(|(_, &top)| TruncatedExponential::new(0.0, top));
            builder.on_graph(families.collect::<Result<_, _>>()?, rates, graph)
        }
        ExponentialCoupler::Shrinkage => {
            let families = nodes.map(|(&rate, _)| ShrinkageGamma::new(1.0, rate));
            builder.on_graph(families.collect::<Result<_, _>>()?, rates, graph)
        }
    };
    builder.build()
}

fn support_ends(rates: &[f64], graph: &Graph) -> Result<Vec<f64>, Error> {
    let Some((_, _, weight)) = graph.edges().find(|edge| edge.2 < 0.0) else {
        return Ok(vec![f64::INFINITY; rates.len()]);
    };
    let cause = "a negative interaction makes the density grow without bound on the orthant, \
                 and only the model with two coordinates has a smaller support to allow it";
    error::require(rates.len() == 2, "interaction", weight, cause)?;
    let in_range = (1e-100..=1e100).contains(&-weight);
    error::require(
        in_range,
        "interaction",
        weight,
        "its size must lie between 1e-100 and 1e100",
    )?;
    let top = |other_rate: f64| {
        let end = -other_rate / weight;
        // Rounding must not push the other's rate below 0.
        if other_rate + weight * end < 0.0 {
            end.next_down()
        } else {
            end
        }
    };
    Ok(vec![top(rates[1]), top(rates[0])])
}
