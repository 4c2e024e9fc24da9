//! The entry point: a chain, a seed, a budget and an algorithm.

use std::fmt;
use std::ops::RangeBounds;
use std::sync::Mutex;

use rand::Rng;

use super::draws::Worker;
use super::{Algorithm, Budget, Draws, Schedule, batch, cftp, fill, read_once, step_cost, window};
use crate::{Bounds, Cancel, Dominated, Error, Independent, Ordered, TimeReversal, cancel, error};

/// From this cost on, telling a step which switch to watch is as good as free.
const LONG_STEP: u64 = 1 << 10;

/// Exact, independent draws from a chain's stationary law, by coupling from the past.
///
/// Draws have indices, and draw `i` depends on the chain, the seed and `i` alone: not on threads,
/// batches or the draws made before it. That holds for one version on one platform, since the
/// system's `exp` and `ln` can differ in the last bit.
///
/// ```
/// use perfectsim::{Sampler, models::Storage};
///
/// let model = Storage::new(2.0, 2.0, 1.0, 10.0)?;
/// let sampler = Sampler::new(&model, 42);
///
/// let on_all_cores = sampler.batch(0..1000)?;
/// assert_eq!(on_all_cores[7], sampler.draw(7)?);
///
/// for draw in sampler.draws(0..3).timed() {
///     let (content, coupling_time) = draw?;
///     println!("{content} after {coupling_time} steps");
/// }
/// # Ok::<(), perfectsim::Error>(())
/// ```
pub struct Sampler<'a, C: Dominated> {
    pub(super) chain: &'a C,
    pub(super) seed: u64,
    pub(super) budget: Budget,
    pub(super) algorithm: Algorithm<C>,
    pub(super) tolerance: f64,
    pub(super) cancel: Cancel,
    /// Whether one step can take so long that it must watch `cancel` itself.
    pub(super) has_long_steps: bool,
    /// Whether draws may be made ahead of their turn, which only exact coupling from the past allows.
    pub(super) looks_ahead: bool,
    /// The schedule that the last worker to finish had learnt.
    pub(super) learnt: Mutex<Schedule>,
}

impl<'a, C: Dominated> Sampler<'a, C> {
    /// A sampler with the default budgets.
    pub fn new(chain: &'a C, seed: u64) -> Self {
        let cost = step_cost(chain);
        Self {
            chain,
            seed,
            budget: Budget::for_cost(cost),
            cancel: cancel::current(),
            has_long_steps: cost > LONG_STEP,
            looks_ahead: cost <= window::MOST_COST,
            algorithm: cftp::exact,
            tolerance: 0.0,
            learnt: Mutex::new(Schedule::new()),
        }
    }

    /// A sampler whose seed comes from any generator.
    pub fn from_rng<R: Rng + ?Sized>(chain: &'a C, rng: &mut R) -> Self {
        Self::new(chain, rng.next_u64())
    }

    /// The seed, with which the draws can be made again.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// Makes a draw fail exactly when its coupling time exceeds `steps`.
    ///
    /// The default is 2²⁰, and less for a chain with [costly steps](crate::BoundingChain::step_cost),
    /// so that a hopeless draw ends in seconds.
    #[must_use]
    pub fn max_steps(mut self, steps: u64) -> Self {
        self.budget.max_steps = steps;
        self
    }

    /// Limits the noise stored for one draw, on each thread. The default is 256 MiB.
    ///
    /// Past the limit, an [`Independent`] chain's noise is replayed from its keys. A dominating
    /// process or Fill's algorithm cannot replay, so there the draw fails.
    #[must_use]
    pub fn max_bytes(mut self, bytes: usize) -> Self {
        self.budget.max_bytes = bytes;
        self
    }

    /// Makes every draw end in [`Error::Cancelled`] once `cancel` is thrown, within one step.
    #[must_use]
    pub fn cancel_by(mut self, cancel: &Cancel) -> Self {
        self.cancel = cancel.clone();
        self
    }

    /// Uses Wilson's read-once algorithm, which stores no noise and never restarts.
    ///
    /// The law is the same and the draws differ. The coupling time is all the steps spent.
    #[must_use]
    pub fn read_once(self) -> Self
    where
        C: Independent,
        C::State: Clone,
    {
        self.by(read_once::read_once)
    }

    /// Uses Fill's algorithm, whose draw is independent of the steps that it took.
    ///
    /// The law is the same and the draws differ. The coupling time is the length of all attempts.
    #[must_use]
    pub fn fill(self) -> Self
    where
        C: TimeReversal,
    {
        self.by(fill::fill)
    }

    /// Uses Møller's ε-coupling, which is **approximate**.
    ///
    /// It stops at the smallest look-back that leaves the bounds at most `epsilon` apart in every
    /// coordinate, and gives their midpoint. That is within `epsilon / 2` of an exact draw.
    pub fn approximate<S>(mut self, epsilon: f64) -> Result<Self, Error>
    where
        C: Dominated<State = S, Bounds = Bounds<S>>,
        S: Ordered + AsRef<[f64]> + AsMut<[f64]>,
    {
        self.tolerance = error::positive("epsilon", epsilon)?;
        Ok(self.by(cftp::approximate))
    }

    fn by(mut self, algorithm: Algorithm<C>) -> Self {
        (self.algorithm, self.looks_ahead) = (algorithm, false);
        self
    }

    /// The draw with this index.
    pub fn draw(&self, index: u64) -> Result<C::State, Error> {
        Ok(Worker::new(self).draw(index, false)?.state)
    }

    /// The draws with these indices, one at a time on this thread.
    pub fn draws(&self, indices: impl RangeBounds<u64>) -> Draws<'_, C> {
        Draws::new(self, indices)
    }

    /// The draws with these indices, in order, made on rayon's threads.
    ///
    /// If any fail, the error is that of the lowest index.
    pub fn batch(&self, indices: std::ops::Range<u64>) -> Result<Vec<C::State>, Error>
    where
        C: Sync,
        C::State: Send,
    {
        batch::collect(indices, |part| self.draws(part))
    }

    /// As [`batch`](Self::batch), with each draw's [coupling time](Draws::timed).
    pub fn timed_batch(&self, indices: std::ops::Range<u64>) -> Result<Vec<(C::State, u64)>, Error>
    where
        C: Sync,
        C::State: Send,
    {
        batch::collect(indices, |part| self.draws(part).timed())
    }
}

impl<C: Dominated> fmt::Debug for Sampler<'_, C> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Sampler")
            .field("seed", &self.seed)
            .field("max_steps", &self.budget.max_steps)
            .field("max_bytes", &self.budget.max_bytes)
            .finish_non_exhaustive()
    }
}
