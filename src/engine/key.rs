//! The random numbers of each (seed, draw, time).

use crate::Stream;
use crate::stream::{GOLDEN, mix};

/// Fractional parts of √2, √3 and √5, which keep the words of a state apart.
const OFFSETS: [u64; 3] = [
    0x6a09_e667_f3bc_c908,
    0xbb67_ae85_84ca_a73b,
    0x3c6e_f372_fe94_f82b,
];

/// The 128 bits that one draw's randomness comes from.
///
/// Every map here is one to one, so no two (seed, draw, time) share a generator state.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Key([u64; 2]);

impl Key {
    #[inline(always)]
    pub(crate) fn new(seed: u64, draw: u64) -> Self {
        let run = mix(seed.wrapping_add(OFFSETS[0]));
        let first = mix(run.wrapping_add(draw.wrapping_mul(GOLDEN)));
        Self([first, mix(first ^ run)])
    }

    /// The stream of the step that ends `age` steps before time 0.
    #[inline(always)]
    pub(crate) fn step(self, age: u64) -> Stream {
        let Self([first, second]) = self;
        let once = age.wrapping_add(1).wrapping_mul(GOLDEN);
        let twice = once.wrapping_add(once);
        Stream::from_state([
            mix(first.wrapping_add(once)),
            mix(second.wrapping_add(once)),
            mix(first.wrapping_add(twice).wrapping_add(OFFSETS[1])),
            mix(second.wrapping_add(twice).wrapping_add(OFFSETS[2])),
        ])
    }

    /// The stream of what is drawn at time 0, and of algorithms that read their noise once.
    #[inline(always)]
    pub(crate) fn present(self) -> Stream {
        self.step(u64::MAX)
    }
}

#[cfg(test)]
mod tests {
    use super::Key;
    use rand::Rng;
    use std::collections::HashSet;

    #[test]
    fn nearby_keys_give_unrelated_streams() {
        let mut words = HashSet::new();
        let mut ones = [0_u32; 64];
        for (seed, draw, age) in (0..1 << 15).map(|i| (i & 31, i >> 5 & 31, i >> 10)) {
            let word = Key::new(seed, draw).step(age).next_u64();
            assert!(words.insert(word));
            let changed = word ^ Key::new(seed, draw + 1).step(age).next_u64();
            for (bit, count) in ones.iter_mut().enumerate() {
                *count += (changed >> bit & 1) as u32;
            }
        }
        // Each count is Binomial(32768, 1/2), with standard deviation 90.5.
        assert!(ones.iter().all(|count| count.abs_diff(1 << 14) < 550));
    }
}
