//! The auto-binomial model, which with one trial is the autologistic.

use super::discrete::{Exponent, cost_of_count, is_count, log_factorial};
use crate::coupler::Coupler;
use crate::gibbs::family::Binomial;
use crate::gibbs::{Gibbs, Graph};
use crate::{Bounds, Error, Seed, Stream, error};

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
        error::one_each("trial counts", trials.len(), graph.nodes())?;
        let families = trials.iter().map(|&n| Binomial::new(n).map(ByLogOdds));
        let families = families.collect::<Result<_, _>>()?;
        let exponent = Exponent::new(fields, graph)?;
        Ok(Self {
            gibbs: exponent.chain(families, |node| 0.5 * (trials[node] as f64).sqrt())?,
            exponent,
            trials: trials.to_vec(),
            extra_cost: trials.iter().map(|&n| cost_of_count(n as f64)).sum(),
        })
    }

    /// Conditions on each (node, value) in `fixed`.
    pub fn with_fixed(mut self, fixed: &[(usize, f64)]) -> Result<Self, Error> {
        let allows = |node: usize, value| is_count(value, self.trials[node] as f64);
        let values = |node: usize| format!("a whole number from 0 to {}", self.trials[node]);
        self.exponent.fix(&mut self.gibbs, fixed, allows, values)?;
        Ok(self)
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

/// The binomial family by the log odds of success, which keep their digits in both tails.
struct ByLogOdds(Binomial);

impl Coupler for ByLogOdds {
    type Noise = Seed;

    #[inline]
    fn noise(&self, rng: &mut Stream) -> Seed {
        self.0.noise(rng)
    }

    #[inline]
    fn value(&self, log_odds: f64, seed: &Seed) -> f64 {
        let against = |log_odds: f64| (1.0 + log_odds.exp()).recip();
        self.0
            .successes(against(-log_odds), || against(log_odds), seed)
    }

    #[inline]
    fn bounds(&self, log_odds: Bounds<f64>, seed: &Seed) -> Bounds<f64> {
        log_odds.map_monotone(|log_odds| self.value(log_odds, seed))
    }

    fn support(&self) -> Bounds<f64> {
        self.0.support()
    }
}
