//! Updates that keep or reverse the order, and Kendall's crossover.

use super::BoundingChain;
use crate::{Bounds, Fault, Ordered};

/// A chain whose step is a sequence of monotone or anti-monotone updates.
///
/// Write the step once, on a [`Sweep`]. The library runs it on one path, or on a lower and an upper
/// bound, which it crosses over at each anti-monotone update. Add [`Independent`](super::Independent)
/// or [`Dominated`](super::Dominated) to sample.
///
/// ```
/// use perfectsim::{Bounds, Independent, Monotone, Sampler, Stream, Sweep, rand::RngExt};
///
/// /// Two neighbouring sites, which are never both taken.
/// struct HardCore;
///
/// impl Monotone for HardCore {
///     type State = [bool; 2];
///     type Noise = [bool; 2];
///
///     fn update(&self, sweep: &mut Sweep<[bool; 2]>, coins: &[bool; 2]) {
///         for site in 0..2 {
///             sweep.antimonotone_block(|x| &mut x[site], |x| coins[site] && !x[1 - site]);
///         }
///     }
/// }
///
/// impl Independent for HardCore {
///     fn start(&self) -> Bounds<[bool; 2]> {
///         Bounds::new([false; 2], [true; 2])
///     }
///     fn noise(&self, rng: &mut Stream) -> [bool; 2] {
///         rng.random()
///     }
/// }
///
/// assert!(!Sampler::new(&HardCore, 1).batch(0..100)?.contains(&[true, true]));
/// # Ok::<(), perfectsim::Error>(())
/// ```
pub trait Monotone {
    /// One state of the chain: what a draw is.
    type State: Ordered;
    /// All the randomness of one step. A [`Seed`](crate::Seed) stands for any number of variates.
    type Noise;

    /// Applies one step's updates in turn. Each sees what the ones before it wrote.
    fn update(&self, sweep: &mut Sweep<'_, Self::State>, noise: &Self::Noise);

    /// The work of one step, as in [`BoundingChain::step_cost`]. Give it when the noise is a
    /// [`Seed`](crate::Seed) behind which the update does far more than the state's size suggests.
    fn step_cost(&self) -> Option<u64> {
        None
    }

    /// What errors and audit reports call a coordinate, which counts from 0.
    fn coordinate_name(&self, _coordinate: usize) -> Option<String> {
        None
    }
}

impl<M: Monotone> BoundingChain for M {
    type State = M::State;
    type Noise = M::Noise;
    type Bounds = Bounds<M::State>;

    #[inline]
    fn step(&self, state: &mut M::State, noise: &M::Noise) -> Result<(), Fault> {
        self.update(&mut Sweep::new(state, None), noise);
        Ok(())
    }

    #[inline]
    fn step_bounds(&self, bounds: &mut Self::Bounds, noise: &M::Noise) -> Result<(), Fault> {
        let Bounds { lower, upper } = bounds;
        self.update(&mut Sweep::new(lower, Some(upper)), noise);
        Ok(())
    }

    fn step_cost(&self) -> Option<u64> {
        Monotone::step_cost(self)
    }

    fn coordinate_name(&self, coordinate: usize) -> Option<String> {
        Monotone::coordinate_name(self, coordinate)
    }
}

/// One step of a [`Monotone`] chain in progress.
///
/// An update is a function that sees one state and no generator, so it can neither look at another
/// path nor draw noise of its own.
///
/// ```
/// use perfectsim::Sweep;
///
/// fn update(sweep: &mut Sweep<(f64, u32)>, &noise: &f64) {
///     sweep.monotone_block(|x| &mut x.0, |x| noise * f64::from(x.1));
///     sweep.antimonotone_block(|x| &mut x.1, |x| u32::from(x.0 < 0.5));
/// }
/// ```
#[derive(Debug)]
pub struct Sweep<'a, S> {
    /// The lower bound, or the only path.
    lower: &'a mut S,
    upper: Option<&'a mut S>,
    /// Set by a NaN or by crossed bounds. Later updates are skipped, so that the engine finds it.
    broken: bool,
}

impl<'a, S: Ordered> Sweep<'a, S> {
    #[inline]
    fn new(lower: &'a mut S, upper: Option<&'a mut S>) -> Self {
        Self {
            lower,
            upper,
            broken: false,
        }
    }

    /// Replaces the state by a function of it that keeps the order.
    #[inline]
    pub fn monotone(&mut self, update: impl Fn(&S) -> S) {
        self.monotone_block(|state| state, update);
    }

    /// Replaces the state by a function of it that reverses the order.
    #[inline]
    pub fn antimonotone(&mut self, update: impl Fn(&S) -> S) {
        self.antimonotone_block(|state| state, update);
    }

    /// Replaces the part that `block` selects by a function of the state that keeps the order.
    #[inline]
    pub fn monotone_block<B: Ordered>(
        &mut self,
        block: impl Fn(&mut S) -> &mut B,
        update: impl Fn(&S) -> B,
    ) {
        self.apply(block, update, false);
    }

    /// Replaces the part that `block` selects by a function of the state that reverses the order.
    #[inline]
    pub fn antimonotone_block<B: Ordered>(
        &mut self,
        block: impl Fn(&mut S) -> &mut B,
        update: impl Fn(&S) -> B,
    ) {
        self.apply(block, update, true);
    }

    #[inline]
    fn apply<B: Ordered>(
        &mut self,
        block: impl Fn(&mut S) -> &mut B,
        update: impl Fn(&S) -> B,
        cross_over: bool,
    ) {
        if self.broken {
            return;
        }
        let mut low = update(self.lower);
        if let Some(upper) = &mut self.upper {
            let mut high = update(upper);
            if cross_over {
                std::mem::swap(&mut low, &mut high);
            }
            self.broken = !low.precedes(&high);
            *block(upper) = high;
        } else {
            self.broken = !low.precedes(&low);
        }
        *block(self.lower) = low;
    }
}
