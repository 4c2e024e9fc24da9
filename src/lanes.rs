//! Rows of numbers that vector instructions work on at once, and their random streams.
//!
//! Vector code here is plain Rust: a loop over the lanes of a row, with no branch in it, which the
//! compiler widens. Rust never reorders or fuses arithmetic, so every processor gives the same bits.

use pulp::{Arch, WithSimd};

use crate::stream::xoshiro;
use crate::{Seed, Stream};

/// How many draws the engine makes abreast.
pub(crate) const LANES: usize = 32;

/// One number of each of those draws.
pub(crate) type Row = [f64; LANES];

/// A value that starts on a cache line, so that no vector in it lies across two.
#[repr(align(64))]
pub(crate) struct Aligned<T>(pub T);

/// Rows that start on a cache line.
#[derive(Default)]
pub(crate) struct AlignedRows(Vec<f64>);

impl AlignedRows {
    /// So many rows. They keep their values while the count stays the same.
    pub(crate) fn get(&mut self, count: usize) -> &mut [Row] {
        const LINE: usize = 64 / size_of::<f64>();
        self.0.resize(count * LANES + LINE, 0.0);
        let first = self.0.as_ptr().align_offset(64).min(LINE);
        self.0[first..][..count * LANES].as_chunks_mut().0
    }
}

/// The best vector instructions that this processor has.
#[inline]
fn instructions() -> Arch {
    #[cfg(test)]
    if let Some(imposed) = tests::IMPOSED.get() {
        return imposed;
    }
    Arch::new()
}

/// Does work with the best instructions, on vectors of at most 256 bits.
#[inline]
pub(crate) fn dispatch_short<W: WithSimd>(work: W) -> W::Output {
    match instructions() {
        // AVX-512 gives short vectors more registers, rotations, and logic on three operands.
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        Arch::V4(long) => long.vectorize(
            #[inline(always)]
            move || work.with_simd(*long),
        ),
        other => other.dispatch(work),
    }
}

/// The bound makes a closure `FnOnce` alone. Any other is called through a shim that is not inlined.
#[inline]
pub(crate) fn dispatch<T>(work: impl FnOnce() -> T) -> T {
    instructions().dispatch(work)
}

/// Evaluates an expression that is compiled for each set of vector instructions.
///
/// Only code that is inlined into it gains, so what it calls is `#[inline(always)]`.
macro_rules! vectorised {
    ($work:expr) => {
        $crate::lanes::dispatch(
            #[inline(always)]
            || $work,
        )
    };
}
pub(crate) use vectorised;

/// `0..end`. The tests' build takes a range's code from an unoptimised crate, at a call for each lane.
#[inline(always)]
pub(crate) fn upto(end: usize) -> Upto {
    Upto { next: 0, end }
}

pub(crate) struct Upto {
    next: usize,
    end: usize,
}

impl Iterator for Upto {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        if self.next >= self.end {
            return None;
        }
        self.next += 1;
        Some(self.next - 1)
    }
}

/// `std::array::from_fn`, which is not always inlined.
#[inline(always)]
pub(crate) fn each<T: Copy + Default, const N: usize>(at: impl Fn(usize) -> T) -> [T; N] {
    let mut row = [T::default(); N];
    for lane in upto(N) {
        row[lane] = at(lane);
    }
    row
}

/// Whether something holds in every lane.
#[inline(always)]
pub(crate) fn all(holds: impl Fn(usize) -> bool) -> bool {
    let mut count = 0;
    for lane in upto(LANES) {
        count += usize::from(holds(lane));
    }
    count == LANES
}

/// Σ term(value), in eight lanes so that the additions do not wait for each other.
#[inline]
pub(crate) fn sum(values: &[f64], term: impl Fn(f64) -> f64) -> f64 {
    sum_of_pairs(values, values, |value, _| term(value))
}

/// The same for Σ term(aᵢ, bᵢ), as far as the shorter goes.
#[inline]
pub(crate) fn sum_of_pairs(a: &[f64], b: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    let length = a.len().min(b.len());
    let [(a, a_rest), (b, b_rest)] = [a, b].map(|values| values[..length].as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a.iter().zip(b) {
        sums = each(|lane| sums[lane] + term(a[lane], b[lane]));
    }
    let rest = a_rest.iter().zip(b_rest).map(|(&a, &b)| term(a, b));
    sums.iter().sum::<f64>() + rest.sum::<f64>()
}

/// Adding this and taking it away rounds to a whole number, which the sum has in its lowest bits.
pub(crate) const ROUNDER: f64 = 6_755_399_441_055_744.0;

/// 2^(i/64), by Taylor's series.
static ROOTS_OF_TWO: [f64; 64] = {
    let (mut roots, mut i) = ([1.0; 64], 0);
    while i < 64 {
        let (x, mut order) = (std::f64::consts::LN_2 * i as f64 / 64.0, 20.0);
        while order > 0.0 {
            roots[i] = 1.0 + roots[i] * x / order;
            order -= 1.0;
        }
        i += 1;
    }
    roots
};

/// eˣ to within two units of the last place, with no branch or call.
#[inline(always)]
pub(crate) fn exp(x: f64) -> f64 {
    // ln 2 in two parts, of which the first is so short that its multiples are exact.
    const LN_2: [f64; 2] = [0.693_145_751_953_125, 1.428_606_820_309_417_3e-6];
    // The sum has a root's number in its lowest 6 bits, and the exponents of two floats in the next 12.
    const BIASED: f64 = ROUNDER + 64.0 * 2046.0;
    let x = x.clamp(-750.0, 750.0);
    let sum = x * (64.0 * std::f64::consts::LOG2_E) + BIASED;
    let (steps, bits) = (sum - BIASED, sum.to_bits());
    let rest = (x - steps * (LN_2[0] / 64.0)) - steps * (LN_2[1] / 64.0);
    let square = rest * rest;
    let series = (0.5 + rest * (1.0 / 6.0)) + square * (1.0 / 24.0 + rest * (1.0 / 120.0));
    // Two powers of 2 reach past both ends of the floats.
    let power = |exponent: u64| f64::from_bits(exponent << 52);
    let (both, half) = (bits >> 6 & 0xfff, bits >> 7 & 0x7ff);
    let root = ROOTS_OF_TWO[bits as usize % 64] * power(half);
    (root + root * (rest + square * series)) * power(both - half)
}

/// A set of lanes, which iterates in rising order.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Marks(pub(crate) u32);

impl Marks {
    #[inline(always)]
    pub(crate) fn of(is_marked: impl Fn(usize) -> bool) -> Self {
        let mut marks = 0;
        for lane in upto(LANES) {
            marks |= u64::from(is_marked(lane)) << lane;
        }
        Self(marks as u32)
    }
}

impl Iterator for Marks {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        let lane = (self.0 != 0).then_some(self.0.trailing_zeros() as usize % LANES)?;
        self.0 &= self.0 - 1;
        Some(lane)
    }
}

/// A [`Stream`] in each of `N` lanes.
#[derive(Debug, Clone)]
#[repr(align(64))]
pub struct Streams<const N: usize = LANES> {
    /// Each word of the generator's state, by lane.
    pub(crate) states: [[u64; N]; 4],
}

impl<const N: usize> Streams<N> {
    #[inline(always)]
    pub(crate) fn new(stream: impl Fn(usize) -> Stream) -> Self {
        let mut streams = Self {
            states: [[0; N]; 4],
        };
        for lane in upto(N) {
            streams.set(lane, stream(lane).state());
        }
        streams
    }

    /// The streams of a seed's first `N` branches.
    #[inline(always)]
    pub(crate) fn branches(seed: &Seed) -> Self {
        Self::new(|lane| seed.branch(lane as u64).stream())
    }

    /// The next word of each stream.
    #[inline(always)]
    pub(crate) fn next_words(&mut self) -> [u64; N] {
        let mut words = [[0; N]];
        self.fill(&mut words);
        words[0]
    }

    /// The next `K` words of each stream.
    #[inline(always)]
    pub(crate) fn fill<const K: usize>(&mut self, words: &mut [[u64; N]; K]) {
        for lane in upto(N) {
            let mut state = self.get(lane);
            for turn in upto(K) {
                words[turn][lane] = xoshiro(&mut state);
            }
            self.set(lane, state);
        }
    }

    /// Draws from one lane's stream alone.
    #[inline(always)]
    pub(crate) fn in_lane<T>(&mut self, lane: usize, draw: impl FnOnce(&mut Stream) -> T) -> T {
        let mut stream = Stream::from_state(self.get(lane));
        let drawn = draw(&mut stream);
        self.set(lane, stream.state());
        drawn
    }

    #[inline(always)]
    fn get(&self, lane: usize) -> [u64; 4] {
        let [a, b, c, d] = &self.states;
        [a[lane], b[lane], c[lane], d[lane]]
    }

    #[inline(always)]
    fn set(&mut self, lane: usize, state: [u64; 4]) {
        let [a, b, c, d] = &mut self.states;
        [a[lane], b[lane], c[lane], d[lane]] = state;
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use std::cell::Cell;
    use std::fmt::Debug;

    use rand::Rng;

    use super::*;

    thread_local! {
        pub(super) static IMPOSED: Cell<Option<Arch>> = const { Cell::new(None) };
    }

    /// Asserts that work on this thread gives the same result with each set of vector instructions and with none.
    pub(crate) fn assert_portable<T: PartialEq + Debug>(work: impl Fn() -> T) {
        let best = work();
        let mut others = vec![Arch::Scalar];
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        others.extend(pulp::x86::V3::try_new().map(Arch::V3));
        for other in others {
            IMPOSED.set(Some(other));
            let result = work();
            IMPOSED.set(None);
            assert_eq!(best, result);
        }
    }

    #[test]
    fn the_exponential_agrees_with_the_systems() {
        let steps = (-800_000..800_000).map(|i| f64::from(i) * 0.001_000_1);
        let ends = [
            0.0,
            1e-300,
            f64::MAX,
            f64::MIN,
            f64::INFINITY,
            f64::NEG_INFINITY,
        ];
        for x in steps.chain(ends) {
            assert!(exp(x).to_bits().abs_diff(x.exp().to_bits()) <= 2, "{x}");
        }
        assert!(exp(f64::NAN).is_nan() && exp(0.0) == 1.0 && exp(f64::NEG_INFINITY) == 0.0);
    }

    #[test]
    fn each_lane_is_its_own_stream() {
        let mut alone = [1, 2, 3].map(Stream::new);
        let mut streams = Streams::<3>::new(|lane| alone[lane].clone());
        for round in 0..20 {
            let lane = round % 3;
            assert_eq!(streams.in_lane(lane, Rng::next_u64), alone[lane].next_u64());
            assert_eq!(streams.next_words(), alone.each_mut().map(Rng::next_u64));
        }
    }
}
