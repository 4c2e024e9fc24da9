//! The generator that models draw their noise from, and seeds that replay it.

use std::convert::Infallible;

use rand::rand_core::utils::fill_bytes_via_next_word;
use rand::{Rng, TryRng};

/// The random numbers of one time step: xoshiro256++, usable with all of `rand` and `rand_distr`.
///
/// The engine makes one for each (seed, draw, time). Make your own only to run a chain by hand.
///
/// ```
/// use perfectsim::{Stream, rand::RngExt};
///
/// let uniform: f64 = Stream::new(7).random();
/// assert_eq!(uniform, Stream::new(7).random::<f64>());
/// ```
#[derive(Debug, Clone)]
pub struct Stream {
    /// Held here and not in `rand`'s generator, which hides it, so that a [`Seed`] is a plain copy.
    state: [u64; 4],
    words_drawn: usize,
}

impl Stream {
    /// The stream of a 64-bit seed.
    pub fn new(seed: u64) -> Self {
        Self::from_state(
            [1, 2, 3, 4].map(|count| mix(seed.wrapping_add(GOLDEN.wrapping_mul(count)))),
        )
    }

    /// The stream with this generator state, whose words must already be well mixed.
    #[inline]
    pub(crate) fn from_state(state: [u64; 4]) -> Self {
        Self {
            state,
            words_drawn: 0,
        }
    }

    #[inline]
    pub(crate) fn state(&self) -> [u64; 4] {
        self.state
    }

    /// Draws from a local copy, and then takes the copy's place. It changes only the speed.
    #[inline(always)]
    pub(crate) fn on_copy<T>(&mut self, draw: impl FnOnce(&mut Self) -> T) -> T {
        let mut copy = self.clone();
        let drawn = draw(&mut copy);
        *self = copy;
        drawn
    }

    /// How many 64-bit words were taken: the engine's measure of the size of a step's noise.
    #[inline]
    pub(crate) fn words_drawn(&self) -> usize {
        self.words_drawn
    }
}

impl TryRng for Stream {
    type Error = Infallible;

    #[inline]
    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        self.try_next_u64().map(|word| (word >> 32) as u32)
    }

    #[inline(always)]
    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        self.words_drawn = self.words_drawn.wrapping_add(1);
        Ok(xoshiro(&mut self.state))
    }

    #[inline]
    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        fill_bytes_via_next_word(bytes, || self.try_next_u64())
    }
}

/// Moves a generator's state on, and returns its word.
#[inline(always)]
pub(crate) fn xoshiro(state: &mut [u64; 4]) -> u64 {
    let [a, b, c, d] = *state;
    *state = [a ^ b ^ d, a ^ b ^ c, a ^ c ^ (b << 17), rotated(b ^ d, 45)];
    rotated(a.wrapping_add(d), 23).wrapping_add(a)
}

/// `rotate_left`, which is a call in the tests' build.
#[inline(always)]
#[allow(clippy::manual_rotate)]
fn rotated(word: u64, places: u32) -> u64 {
    word << places | word >> (64 - places)
}

/// An endless supply of random numbers in 32 bytes, which reads the same every time.
///
/// Put one in a step's noise when the update needs many variates, or an unknown number of them.
///
/// ```
/// use perfectsim::{Seed, Stream, rand::RngExt};
///
/// let seed = Seed::new(&mut Stream::new(7));
/// assert_eq!(seed.stream().random::<u64>(), seed.stream().random::<u64>());
/// assert_ne!(seed.branch(0), seed.branch(1));
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Seed([u64; 4]);

impl Seed {
    /// Draws a seed.
    #[inline]
    pub fn new(rng: &mut Stream) -> Self {
        // The seed takes over the rest of the stream, which moves on to an unrelated state. Where
        // nothing more is drawn, the compiler drops that move and the seed costs one word.
        let before = rng.state;
        // Without this word, a seed drawn from this seed would send its stream to the same state.
        rng.next_u64();
        let seed = Self(rng.state);
        rng.state = before.map(|word| mix(word.wrapping_add(GOLDEN)));
        seed
    }

    /// The seed's random numbers, from the first.
    #[inline]
    pub fn stream(&self) -> Stream {
        Stream::from_state(self.0)
    }

    /// An independent seed for each label, for noise that is read out of order.
    #[inline]
    pub fn branch(&self, label: u64) -> Self {
        let offset = mix(label.wrapping_add(GOLDEN));
        Self(self.0.map(|word| mix(word.wrapping_add(offset))))
    }
}

/// SplitMix64's increment: 2⁶⁴ over the golden ratio, made odd.
pub(crate) const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

/// SplitMix64's output function, a one-to-one scrambling of 64 bits.
#[inline]
pub(crate) fn mix(word: u64) -> u64 {
    let word = (word ^ (word >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let word = (word ^ (word >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ (word >> 31)
}

#[cfg(test)]
mod tests {
    use rand::rngs::Xoshiro256PlusPlus;
    use rand::{Rng, SeedableRng};

    use super::{Seed, Stream};

    #[test]
    fn a_stream_is_xoshiro256_plus_plus() {
        for seed in [0, 1, u64::MAX] {
            let (mut ours, mut reference) =
                (Stream::new(seed), Xoshiro256PlusPlus::seed_from_u64(seed));
            for _ in 0..100 {
                assert_eq!(ours.next_u64(), reference.next_u64());
                assert_eq!(ours.next_u32(), reference.next_u32());
            }
        }
    }

    /// Splits a stream into seeds, branches and remainders, to this depth.
    fn leaves(mut rng: Stream, depth: u32) -> Vec<Stream> {
        if depth == 0 {
            return vec![rng];
        }
        let seed = Seed::new(&mut rng);
        let parts = [seed.stream(), seed.branch(0).stream(), rng];
        parts
            .into_iter()
            .flat_map(|part| leaves(part, depth - 1))
            .collect()
    }

    #[test]
    fn nested_seeds_share_no_numbers_with_each_other_or_their_parents() {
        let streams = leaves(Stream::new(1), 5);
        let count = 20 * streams.len();
        let words = streams
            .into_iter()
            .flat_map(|mut rng| (0..20).map(move |_| rng.next_u64()));
        assert_eq!(words.collect::<std::collections::HashSet<_>>().len(), count);
    }
}
