//! The traits that a model implements.
//!
//! A model answers two questions, with one trait for each:
//!
//! - How does a step act? [`Monotone`], or in general [`BoundingChain`].
//! - Where does the past come from? [`Independent`], or in general [`Dominated`].

mod abreast;
mod monotone;
mod past;

pub(crate) use abreast::{Abreast, StateOf, StepsAbreast};
pub use monotone::{Monotone, Sweep};
pub use past::{Dominated, Independent, TimeReversal};

use crate::{Error, Fault, StateSet};

/// A Markov chain that can step one path, or a summary of many paths at once.
///
/// Implement this when an update is neither monotone nor anti-monotone; otherwise [`Monotone`]
/// implements it for you. Add [`Independent`] or [`Dominated`] to sample.
///
/// Draws are exact when these hold, and [`audit`](crate::audit) tests them:
///
/// 1. `step` is a function of the state and the noise alone, and leaves the target law invariant.
/// 2. After `step_bounds`, the bounds hold the `step` of every state that they held before.
/// 3. Bounds on fewer states stay within bounds on more. Coupling times and budgets rely on it.
///
/// ```
/// use perfectsim::{BoundingChain, Bounds, Fault, Independent, Sampler, Stream, rand::RngExt};
///
/// /// Moves to half its distance from a random digit, which is not monotone.
/// struct Distance;
///
/// impl BoundingChain for Distance {
///     type State = u8;
///     type Noise = u8;
///     type Bounds = Bounds<u8>;
///
///     fn step(&self, x: &mut u8, &digit: &u8) -> Result<(), Fault> {
///         *x = x.abs_diff(digit) / 2;
///         Ok(())
///     }
///
///     fn step_bounds(&self, x: &mut Bounds<u8>, &digit: &u8) -> Result<(), Fault> {
///         let nearest = digit.clamp(x.lower, x.upper).abs_diff(digit);
///         let farthest = x.lower.abs_diff(digit).max(x.upper.abs_diff(digit));
///         *x = Bounds::new(nearest / 2, farthest / 2);
///         Ok(())
///     }
/// }
///
/// impl Independent for Distance {
///     fn start(&self) -> Bounds<u8> {
///         Bounds::new(0, 9)
///     }
///     fn noise(&self, rng: &mut Stream) -> u8 {
///         rng.random_range(0..=9)
///     }
/// }
///
/// assert!(Sampler::new(&Distance, 1).draw(0)? <= 4);
/// # Ok::<(), perfectsim::Error>(())
/// ```
pub trait BoundingChain {
    /// One state of the chain: what a draw is.
    type State;
    /// All the randomness of one step. A [`Seed`](crate::Seed) stands for any number of variates.
    type Noise;
    /// A summary of a set of states.
    type Bounds: StateSet<State = Self::State>;

    /// Moves one path forward by one step.
    fn step(&self, state: &mut Self::State, noise: &Self::Noise) -> Result<(), Fault>;

    /// Moves every path in `bounds` forward by one step.
    fn step_bounds(&self, bounds: &mut Self::Bounds, noise: &Self::Noise) -> Result<(), Fault>;

    /// The work of one step, where updating one number counts 1. It scales the default step budget.
    ///
    /// Without it, the engine judges by the size of the bounds and of the noise.
    fn step_cost(&self) -> Option<u64> {
        None
    }

    /// What errors and audit reports call a coordinate, which counts from 0.
    fn coordinate_name(&self, _coordinate: usize) -> Option<String> {
        None
    }

    /// Whether bounds that have met are quicker to step than their one state.
    #[doc(hidden)]
    fn prefers_bounds(&self) -> bool {
        false
    }

    /// The [`Error::Growing`] that a sampler gives in the place of any draw, if trial sweeps found one.
    #[doc(hidden)]
    fn growth_error(&self) -> Option<&Error> {
        None
    }

    /// The coordinates, in order, whose start need hold only all but a negligible part of the law.
    #[doc(hidden)]
    fn bounded_on_trust(&self) -> &[usize] {
        &[]
    }

    /// How to step many draws at once, which changes none of them. The builder's chains have a way.
    #[doc(hidden)]
    fn abreast(&self) -> Option<Abreast<'_, Self::State>> {
        None
    }
}
