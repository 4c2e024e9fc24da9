//! Ready-made models. Each is written against the public traits, as yours would be.
//!
//! Each has a `log_density`, up to a constant, for [`audit`](crate::audit).

/// Makes a model the chain of the [`Gibbs`](crate::gibbs::Gibbs) in its field `gibbs`.
///
/// A function of the model may follow, to replace the builder's guess at the cost of a step.
macro_rules! sample_by_gibbs {
    ($model:ty) => {
        sample_by_gibbs!($model, |model: &Self| model.gibbs.step_cost());
    };
    ($model:ty, $cost:expr) => {
        impl $crate::BoundingChain for $model {
            type State = Vec<f64>;
            type Noise = $crate::Seed;
            type Bounds = $crate::Bounds<Vec<f64>>;

            #[inline]
            fn step(&self, state: &mut Vec<f64>, seed: &Self::Noise) -> Result<(), $crate::Fault> {
                self.gibbs.step(state, seed)
            }

            #[inline]
            fn step_bounds(
                &self,
                bounds: &mut Self::Bounds,
                seed: &Self::Noise,
            ) -> Result<(), $crate::Fault> {
                self.gibbs.step_bounds(bounds, seed)
            }

            fn step_cost(&self) -> Option<u64> {
                $cost(self)
            }

            fn abreast(&self) -> Option<$crate::chain::Abreast<'_, Vec<f64>>> {
                self.gibbs.abreast()
            }
        }

        impl $crate::Independent for $model {
            fn start(&self) -> Self::Bounds {
                self.gibbs.start()
            }

            #[inline]
            fn noise(&self, rng: &mut $crate::Stream) -> Self::Noise {
                self.gibbs.noise(rng)
            }
        }
    };
}

mod area_interaction;
mod auto_binomial;
mod auto_exponential;
mod auto_gamma;
mod auto_poisson;
mod beta_binomial;
mod density;
mod discrete;
mod ising;
mod lattice_ising;
mod markov_chain;
mod pair_factors;
mod poisson_gamma;
mod probit;
mod scaling;
mod spin;
mod storage;
mod strauss;
mod tilting;
mod truncated_normal;

pub use area_interaction::AreaInteraction;
pub use auto_binomial::AutoBinomial;
pub use auto_exponential::{AutoExponential, ExponentialCoupler};
pub use auto_gamma::{AutoGamma, GammaCoupler};
pub use auto_poisson::AutoPoisson;
pub use beta_binomial::{BetaBinomial, BetaBinomialNoise};
pub use density::Density;
pub use ising::Ising;
pub use lattice_ising::{LatticeIsing, Spins};
pub use markov_chain::{
    MarkovChain, MarkovChainNoise, Occupied, SolvedMarkovChain, TransitionError,
};
pub use poisson_gamma::PoissonGamma;
pub use probit::Probit;
pub(crate) use scaling::Scaling;
pub(crate) use spin::{BondBounds, Summary, UniformLattice, check_colours};
pub use spin::{ColourSets, Potts, SpinBounds, SpinChain, SpinMethod, SpinState, SpinSystem};
pub use storage::{
    Storage, StorageCoupler, StorageNoise, UnboundedStorage, UnboundedStorageNoise, Workload,
};
pub use strauss::Strauss;
pub use tilting::LogEstimate;
pub(crate) use truncated_normal::{Given, NormalChain, NormalOnBox};
pub use truncated_normal::{MultivariateTruncatedNormal, TiltedNormal};

/// ln x^(shape − 1)·e^(−rate·x), which is −∞ below 0.
fn log_gamma_kernel(shape: f64, rate: f64, x: f64) -> f64 {
    if x < 0.0 {
        f64::NEG_INFINITY
    } else if shape == 1.0 {
        -rate * x
    } else {
        (shape - 1.0) * x.ln() - rate * x
    }
}

/// ln base^exponent, where 0⁰ is 1.
fn log_power(base: f64, exponent: f64) -> f64 {
    if exponent == 0.0 {
        0.0
    } else {
        exponent * base.ln()
    }
}
