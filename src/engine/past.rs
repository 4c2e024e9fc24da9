//! One draw's past: its noise, stored or replayed, and the dominating process behind it.

use super::budget::stored_bytes;
use super::key::Key;
use super::paths;
use crate::{Dominated, Fault, StateSet};

/// Noise that can be replayed is stored only up to this size.
const CACHE_BYTES: usize = 8 << 20;

pub(super) struct Past<'a, C: Dominated> {
    pub(super) chain: &'a C,
    pub(super) key: Key,
    /// `stored[age]` is the noise of the step that ends `age` steps before time 0.
    stored: Vec<C::Noise>,
    stored_bytes: usize,
    /// The dominating process just before the oldest stored step.
    oldest: C::Dominator,
    /// The bounds that every pass starts from, where they are always the same.
    fixed_start: Option<C::Bounds>,
    /// The bounds of the latest pass.
    latest: Option<C::Bounds>,
}

/// A pass whose bounds met.
pub(super) struct Coalesced<S> {
    pub(super) state: S,
    pub(super) steps_to_meet: u64,
}

impl<'a, C: Dominated> Past<'a, C> {
    /// A process with no state carries nothing between steps: each can be drawn again from its key.
    const REPLAYS: bool = size_of::<C::Dominator>() == 0;

    pub(super) fn new(chain: &'a C, key: Key) -> Self {
        Self {
            chain,
            key,
            stored: Vec::new(),
            stored_bytes: 0,
            oldest: chain.stationary(&mut key.present()),
            fixed_start: None,
            latest: None,
        }
    }

    /// Turns to another draw, keeping the allocations.
    #[inline]
    pub(super) fn reset(&mut self, key: Key) {
        self.key = key;
        self.stored.clear();
        self.stored_bytes = 0;
        self.oldest = self.chain.stationary(&mut key.present());
    }

    /// Reaches back `look_back` steps, or as far as memory allows. Returns how far that is.
    #[inline]
    pub(super) fn extend(&mut self, look_back: u64, max_bytes: usize) -> u64 {
        let room = if Self::REPLAYS {
            max_bytes.min(CACHE_BYTES)
        } else {
            max_bytes
        };
        while (self.stored.len() as u64) < look_back && self.stored_bytes < room {
            let mut rng = self.key.step(self.stored.len() as u64);
            let noise = self.chain.step_back(&mut self.oldest, &mut rng);
            self.stored_bytes += stored_bytes(self.chain, &noise, rng.words_drawn());
            self.stored.push(noise);
        }
        if Self::REPLAYS {
            look_back
        } else {
            look_back.min(self.stored.len() as u64)
        }
    }

    /// Runs from `look_back` steps ago to time 0, following one path once the bounds have met.
    #[inline]
    pub(super) fn coalesce(
        &mut self,
        look_back: u64,
    ) -> Result<Option<Coalesced<C::State>>, Fault> {
        let chain = self.chain;
        let mut bounds = self.start(look_back)?;
        let mut age = look_back;
        let mut single = bounds.single();
        while single.is_none() && age > 0 {
            age -= 1;
            self.with_noise(age, |noise| paths::step_bounds(chain, &mut bounds, noise))?;
            single = bounds.single();
        }
        self.latest = Some(bounds);
        let Some(mut state) = single else {
            return Ok(None);
        };
        let steps_to_meet = look_back - age;
        for age in (0..age).rev() {
            self.with_noise(age, |noise| paths::step(chain, &mut state, noise))?;
        }
        Ok(Some(Coalesced {
            state,
            steps_to_meet,
        }))
    }

    /// The bounds at time 0 of a pass from `look_back` steps ago.
    pub(super) fn bounds_from(&mut self, look_back: u64) -> Result<&C::Bounds, Fault> {
        let chain = self.chain;
        let mut bounds = self.start(look_back)?;
        for age in (0..look_back).rev() {
            self.with_noise(age, |noise| paths::step_bounds(chain, &mut bounds, noise))?;
        }
        Ok(self.latest.insert(bounds))
    }

    /// The bounds `look_back` steps ago.
    #[inline]
    pub(super) fn start(&mut self, look_back: u64) -> Result<C::Bounds, Fault> {
        if let (Some(start), Some(mut reused)) = (&self.fixed_start, self.latest.take()) {
            reused.clone_from(start);
            return Ok(reused);
        }
        let bounds = if Self::REPLAYS || look_back == self.stored.len() as u64 {
            self.chain.bounds_under(&self.oldest)
        } else {
            self.chain.bounds_under(&self.dominator_at(look_back))
        };
        bounds.check()?;
        if Self::REPLAYS && self.fixed_start.is_none() {
            self.fixed_start = Some(bounds.clone());
        }
        Ok(bounds)
    }

    /// Retraces the process from time 0, which costs less than storing it at every step.
    fn dominator_at(&self, look_back: u64) -> C::Dominator {
        let mut dominator = self.chain.stationary(&mut self.key.present());
        for age in 0..look_back {
            self.chain
                .step_back(&mut dominator, &mut self.key.step(age));
        }
        dominator
    }

    #[inline(always)]
    fn with_noise<T>(&mut self, age: u64, action: impl FnOnce(&C::Noise) -> T) -> T {
        let replayed;
        action(if age < self.stored.len() as u64 {
            &self.stored[age as usize]
        } else {
            replayed = self.replay(age);
            &replayed
        })
    }

    #[cold]
    fn replay(&mut self, age: u64) -> C::Noise {
        self.chain
            .step_back(&mut self.oldest, &mut self.key.step(age))
    }
}
