//! The generator that models draw their noise from, and seeds that replay it.

use std::convert::Infallible;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng, TryRng};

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
    generator: Xoshiro256PlusPlus,
    words_drawn: usize,
}

impl Stream {
    /// The stream of a 64-bit seed.
    pub fn new(seed: u64) -> Self {
        Self {
            generator: Xoshiro256PlusPlus::seed_from_u64(seed),
            words_drawn: 0,
        }
    }

    /// The stream with this generator state, whose words must already be well mixed.
    #[inline]
    pub(crate) fn from_state(state: [u64; 4]) -> Self {
        let mut bytes = [0; 32];
        for (chunk, word) in bytes.chunks_exact_mut(8).zip(state) {
            chunk.copy_from_slice(&word.to_le_bytes());
        }
        Self {
            generator: Xoshiro256PlusPlus::from_seed(bytes),
            words_drawn: 0,
        }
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
        self.words_drawn = self.words_drawn.wrapping_add(1);
        self.generator.try_next_u32()
    }

    #[inline]
    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        self.words_drawn = self.words_drawn.wrapping_add(1);
        self.generator.try_next_u64()
    }

    #[inline]
    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        self.words_drawn = self.words_drawn.wrapping_add(bytes.len().div_ceil(8));
        self.generator.try_fill_bytes(bytes)
    }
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
        Self(std::array::from_fn(|_| rng.next_u64()))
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
