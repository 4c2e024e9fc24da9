//! Samplers that need no Markov chain, as chains: a [`Direct`] draw, and [`Rejection`].
//!
//! A step of either replaces the state by an exact draw that does not depend on it, or leaves the
//! state alone. So the target law is invariant, and all paths meet at the first replacement. As
//! chains they get a [`Sampler`](crate::Sampler)'s indexed draws, threads and budgets, and the
//! [`audit`](crate::audit).
//!
//! ```
//! use perfectsim::{Sampler, Stream, audit::Audit, direct::Rejection, rand::RngExt};
//!
//! // The density x(1 − x) is at most 1/4 times that of a uniform proposal.
//! let log_density = |x: &f64| (x * (1.0 - x)).max(0.0).ln();
//! let propose = |rng: &mut Stream| {
//!     let x = rng.random();
//!     (x, log_density(&x))
//! };
//! let model = Rejection::new(propose, 0.25_f64.ln())?;
//!
//! assert!(Sampler::new(&model, 1).draw(0)? < 1.0);
//! assert!(Audit::new(&model).log_density(log_density).run().passed());
//! # Ok::<(), perfectsim::Error>(())
//! ```

mod offer;
mod rejection;
mod source;

pub use offer::{AllOrOne, Offer};
pub use rejection::{Proposal, Rejection};
pub use source::{Direct, Source};

/// Makes a type a chain whose noise is an [`Offer`]: `offering_chain!(Model, State, field)` takes
/// its steps from the [`Direct`] or [`Rejection`] in that field.
macro_rules! offering_chain {
    ([$($generics:tt)*] $model:ty, $state:ty, |$this:ident, $rng:ident| $offer:expr, $cost:expr) => {
        impl<$($generics)*> $crate::BoundingChain for $model {
            type State = $state;
            type Noise = $crate::direct::Offer<$state>;
            type Bounds = $crate::direct::AllOrOne<$state>;

            #[inline]
            fn step(&self, state: &mut $state, offer: &Self::Noise) -> Result<(), $crate::Fault> {
                offer.step(state)
            }

            #[inline]
            fn step_bounds(
                &self,
                bounds: &mut Self::Bounds,
                offer: &Self::Noise,
            ) -> Result<(), $crate::Fault> {
                offer.step_bounds(bounds)
            }

            fn step_cost(&self) -> Option<u64> {
                let $this = self;
                $cost
            }
        }

        impl<$($generics)*> $crate::Independent for $model {
            fn start(&self) -> Self::Bounds {
                $crate::direct::AllOrOne::All
            }

            #[inline]
            fn noise(&self, $rng: &mut $crate::Stream) -> Self::Noise {
                let $this = self;
                $offer
            }
        }
    };
    ($model:ty, $state:ty, $field:tt) => {
        $crate::direct::offering_chain!(
            [] $model,
            $state,
            |model, rng| $crate::Independent::noise(&model.$field, rng),
            $crate::BoundingChain::step_cost(&model.$field)
        );
    };
}
pub(crate) use offering_chain;
