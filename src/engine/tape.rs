//! One draw's noise, stored or replayed, and the dominating process behind it.

use super::budget::{Stop, stored_bytes};
use super::key::Key;
use crate::{Cancel, Dominated, Fault};

/// Noise that can be replayed is stored only up to this size.
const CACHE_BYTES: usize = 8 << 20;

pub(super) struct Tape<'a, C: Dominated> {
    pub(super) chain: &'a C,
    pub(super) key: Key,
    cancel: &'a Cancel,
    /// `stored[age]` is the noise of the step that ends `age` steps before time 0.
    stored: Vec<C::Noise>,
    stored_bytes: usize,
    /// The dominating process just before the oldest stored step.
    oldest: C::Dominator,
}

impl<'a, C: Dominated> Tape<'a, C> {
    /// A process with no state carries nothing between steps: each can be drawn again from its key.
    pub(super) const REPLAYS: bool = size_of::<C::Dominator>() == 0;

    pub(super) fn new(chain: &'a C, key: Key, cancel: &'a Cancel) -> Self {
        Self {
            chain,
            key,
            cancel,
            stored: Vec::new(),
            stored_bytes: 0,
            oldest: chain.stationary(&mut key.present()),
        }
    }

    /// Turns to another draw, keeping the allocation.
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
        while (self.stored.len() as u64) < look_back
            && self.stored_bytes < room
            && !self.cancel.is_cancelled()
        {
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

    /// The bounds under the dominating process `look_back` steps ago.
    pub(super) fn bounds_at(&self, look_back: u64) -> C::Bounds {
        if Self::REPLAYS || look_back == self.stored.len() as u64 {
            return self.chain.bounds_under(&self.oldest);
        }
        // Retracing the process from time 0 costs less than storing it at every step.
        let mut dominator = self.chain.stationary(&mut self.key.present());
        for age in (0..look_back).take_while(|_| !self.cancel.is_cancelled()) {
            self.chain
                .step_back(&mut dominator, &mut self.key.step(age));
        }
        self.chain.bounds_under(&dominator)
    }

    /// Fails once the draw has been cancelled.
    #[inline]
    pub(super) fn checkpoint(&self) -> Result<(), Stop> {
        if self.cancel.is_cancelled() {
            Err(Stop::Cancelled)
        } else {
            Ok(())
        }
    }

    /// Takes a `step` with the noise of this age.
    #[inline]
    pub(super) fn with_noise(
        &mut self,
        age: u64,
        step: impl FnOnce(&C::Noise) -> Result<(), Fault>,
    ) -> Result<(), Stop> {
        self.checkpoint()?;
        let replayed;
        Ok(step(if age < self.stored.len() as u64 {
            &self.stored[age as usize]
        } else {
            replayed = self.replay(age);
            &replayed
        })?)
    }

    #[cold]
    fn replay(&mut self, age: u64) -> C::Noise {
        self.chain
            .step_back(&mut self.oldest, &mut self.key.step(age))
    }
}
