//! The Ising model on any graph.

use rand::RngExt;
use rand::distr::Open01;

use super::discrete::Exponent;
use crate::coupler::Coupler;
use crate::gibbs::{Gibbs, Graph};
use crate::{Bounds, Error, Stream};

/// Spins ±1 with probability ∝ exp(Σ fieldᵢ·xᵢ + Σ weightᵢⱼ·xᵢ·xⱼ), with the last sum over the
/// edges of a graph.
///
/// [`SpinSystem::ising`](super::SpinSystem::ising) has the same law, and is much faster on a sparse
/// graph. [`LatticeIsing`](super::LatticeIsing) is faster still, on a lattice with one interaction
/// and one field.
///
/// ```
/// use perfectsim::{Sampler, gibbs::Graph, models::Ising};
///
/// // A frustrated triangle, with one spin observed.
/// let model = Ising::new(&[0.0; 3], &Graph::complete(3, -0.5)?)?.with_fixed(&[(0, 1.0)])?;
/// let x = Sampler::new(&model, 1).draw(0)?;
/// assert!(x[0] == 1.0 && x[1].abs() == 1.0);
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug)]
pub struct Ising {
    gibbs: Gibbs,
    exponent: Exponent,
}

impl Ising {
    /// The model with a field for each node. Fields and weights lie between ±10¹⁰⁰.
    pub fn new(fields: &[f64], graph: &Graph) -> Result<Self, Error> {
        let exponent = Exponent::new(fields, graph)?;
        let gibbs = exponent.chain(vec![Spin; fields.len()], |_| 1.0)?;
        Ok(Self { gibbs, exponent })
    }

    /// Conditions on each (node, value) in `fixed`.
    pub fn with_fixed(mut self, fixed: &[(usize, f64)]) -> Result<Self, Error> {
        let (allows, values) = (|_, value: f64| value.abs() == 1.0, |_| "-1 or 1".into());
        self.exponent.fix(&mut self.gibbs, fixed, allows, values)?;
        Ok(self)
    }

    /// The log probability, up to a constant.
    pub fn log_density(&self, x: &[f64]) -> f64 {
        self.exponent
            .log_density(x, |_, spin| (spin.abs() == 1.0).then_some(0.0))
    }
}

sample_by_gibbs!(Ising);

/// ±1 with probability ∝ e^(±field), by the field.
#[derive(Clone)]
struct Spin;

impl Coupler for Spin {
    /// The field above which the spin is up: one logarithm serves both bounds.
    type Noise = f64;

    #[inline]
    fn noise(&self, rng: &mut Stream) -> f64 {
        let uniform: f64 = rng.sample(Open01);
        0.5 * (uniform / (1.0 - uniform)).ln()
    }

    #[inline]
    fn value(&self, field: f64, threshold: &f64) -> f64 {
        1.0_f64.copysign(field - threshold)
    }

    #[inline]
    fn bounds(&self, field: Bounds<f64>, threshold: &f64) -> Bounds<f64> {
        // Two comparisons cost less than the branch in `map_monotone`.
        let [lower, upper] = [field.lower, field.upper].map(|end| self.value(end, threshold));
        Bounds::new(lower, upper)
    }

    fn support(&self) -> Bounds<f64> {
        Bounds::new(-1.0, 1.0)
    }
}
