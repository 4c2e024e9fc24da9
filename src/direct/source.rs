//! A direct sampler as a chain.

use super::offer::words_taken;
use super::{Offer, offering_chain};
use crate::{Fault, Stream};

/// A way to draw from the target law outright. Any `Fn(&mut Stream) -> State` is one.
///
/// ```
/// use perfectsim::direct::{Direct, Source};
/// use perfectsim::{Fault, Sampler, Stream, rand::RngExt};
///
/// struct Die(u32);
///
/// impl Source for Die {
///     type State = u32;
///     fn draw(&self, rng: &mut Stream) -> Result<u32, Fault> {
///         Ok(rng.random_range(1..=self.0))
///     }
/// }
///
/// assert!(Sampler::new(&Direct::new(Die(6)), 1).draw(0)? <= 6);
/// # Ok::<(), perfectsim::Error>(())
/// ```
pub trait Source {
    /// What a draw is.
    type State: Clone + PartialEq;

    /// Makes one draw, from `rng` alone.
    fn draw(&self, rng: &mut Stream) -> Result<Self::State, Fault>;

    /// The [work](crate::BoundingChain::step_cost) of a draw. Without it, a trial draw's random
    /// numbers are counted.
    fn cost(&self) -> Option<u64> {
        None
    }
}

impl<S: Clone + PartialEq, F: Fn(&mut Stream) -> S> Source for F {
    type State = S;

    #[inline]
    fn draw(&self, rng: &mut Stream) -> Result<S, Fault> {
        Ok(self(rng))
    }
}

/// The chain whose every step is a fresh draw from a [`Source`]. Its coupling time is 1.
///
/// ```
/// use perfectsim::{Sampler, Stream, direct::Direct, rand::RngExt};
///
/// let larger = Direct::new(|rng: &mut Stream| f64::max(rng.random(), rng.random()));
/// let sampler = Sampler::new(&larger, 1);
/// assert_eq!(sampler.batch(0..100)?[7], sampler.draw(7)?);
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Direct<D> {
    source: D,
}

impl<D: Source> Direct<D> {
    /// The chain that draws from `source`.
    pub fn new(source: D) -> Self {
        Self { source }
    }

    /// What it draws from.
    pub fn source(&self) -> &D {
        &self.source
    }

    fn cost(&self) -> u64 {
        let trial = || words_taken(|rng| self.source.draw(rng));
        self.source.cost().unwrap_or_else(trial)
    }
}

offering_chain!(
    [D: Source] Direct<D>,
    D::State,
    |chain, rng| Offer::new(rng, |rng| chain.source.draw(rng).map(Some)),
    Some(chain.cost())
);
