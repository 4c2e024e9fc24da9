//! Heat-bath decisions for 256 sites at once.

use pulp::Simd;

use super::layout::{Sites, WORDS};
use super::vectors::{and, next_words, or, xor};
use crate::lanes::{Streams, each, upto};

/// A site has 0 to 4 neighbours, and 0 to 4 of them are up.
pub(super) const COUNTS: usize = 5;

/// For the sites of an update, the probability of turning up, as 64 binary digits from the most
/// significant. A site's bit in `[digit][count]` belongs to it with `count` neighbours up.
#[repr(C, align(32))]
pub(super) struct Thresholds {
    digits: [ByCount; 64],
    /// Within so many digits, each site's thresholds part from each other. It is 64 if they do not.
    parted: usize,
    /// So many digits are read before asking whether more are needed.
    usual: usize,
}

pub(super) type ByCount = [Sites; COUNTS];

impl Thresholds {
    /// `by_degree[d]` marks the sites that have d neighbours.
    pub(super) fn new(by_degree: ByCount, interaction: f64, field: f64) -> Self {
        Self::of(by_degree, |degree, count| {
            let sum = 2.0 * count as f64 - degree as f64;
            // With one rounding, since a large field may all but cancel the product.
            probability_of_up(interaction.mul_add(sum, field))
        })
    }

    /// `threshold(degree, count)` is in units of 2⁻⁶⁴.
    fn of(by_degree: ByCount, threshold: impl Fn(usize, usize) -> u64) -> Self {
        let (mut digits, mut parted, mut comparisons) = ([ByCount::default(); 64], 0, 0);
        let degrees = by_degree.into_iter().enumerate();
        for (degree, sites) in degrees.filter(|&(_, sites)| !is_empty(sites)) {
            // A count above the degree never occurs, so any threshold will do.
            let mut thresholds = [0; COUNTS];
            for count in 0..COUNTS {
                let own = match count <= degree {
                    true => threshold(degree, count),
                    false => far_from(&thresholds[..count]),
                };
                for other in &thresholds[..count] {
                    parted = parted.max((own ^ other).leading_zeros() + 1);
                }
                for (place, digit) in digits.iter_mut().rev().enumerate() {
                    let ones = (own >> place & 1).wrapping_neg();
                    digit[count] = each(|word| digit[count][word] | sites[word] & ones);
                }
                thresholds[count] = own;
            }
            comparisons += COUNTS as u32 * sites.iter().map(|word| word.count_ones()).sum::<u32>();
        }
        Self {
            digits,
            parted: parted.min(64) as usize,
            usual: comparisons.next_power_of_two().ilog2() as usize,
        }
    }

    /// Draws a uniform for each of `sites`, and marks those that turn up at each count.
    ///
    /// Digits are drawn until every count is settled, whichever a path has. So the random numbers
    /// that a site sees do not depend on the state.
    #[inline(always)]
    pub(super) fn decide<S: Simd>(
        &self,
        simd: S,
        sites: Sites,
        rng: &mut Streams<WORDS>,
    ) -> ByCount {
        // `up` keeps whether the uniform has a 0 at the latest digit that was reached in a tie.
        let (mut up, mut tied) = (ByCount::default(), [sites; COUNTS]);
        let (mut place, mut before) = (0, [0; WORDS]);
        while place < self.parted && (place < self.usual || !is_empty(union(simd, tied))) {
            let (digit, has_0) = (&self.digits[place], next_words(simd, rng));
            let change = xor(simd, has_0, before);
            for count in upto(COUNTS) {
                up[count] = xor(simd, up[count], and(simd, tied[count], change));
                tied[count] = and(simd, tied[count], xor(simd, digit[count], has_0));
            }
            (place, before) = (place + 1, has_0);
        }
        // This puts `up` in memory, and so leaves the registers to the generators.
        std::hint::black_box(&mut up);
        // A site is now tied at one count at most, so one comparison serves for all.
        let (mut flips, mut is_tied) = ([0; WORDS], union(simd, tied));
        while place < 64 && (place < self.usual || place % 2 == 1 || !is_empty(is_tied)) {
            let mut digit = self.digits[place];
            for count in upto(COUNTS) {
                digit[count] = and(simd, digit[count], tied[count]);
            }
            let has_0 = next_words(simd, rng);
            flips = xor(simd, flips, and(simd, is_tied, xor(simd, has_0, before)));
            is_tied = and(simd, is_tied, xor(simd, union(simd, digit), has_0));
            (place, before) = (place + 1, has_0);
        }
        // A uniform that equals its threshold is not below it.
        flips = xor(simd, flips, and(simd, is_tied, before));
        for count in upto(COUNTS) {
            up[count] = xor(simd, up[count], and(simd, tied[count], flips));
        }
        up
    }
}

#[inline(always)]
fn union(simd: impl Simd, [a, b, c, d, e]: ByCount) -> Sites {
    or(simd, or(simd, or(simd, a, b), or(simd, c, d)), e)
}

#[inline(always)]
fn is_empty([a, b, c, d]: Sites) -> bool {
    a | b | c | d == 0
}

/// A threshold that parts from up to seven others within three digits.
fn far_from(others: &[u64]) -> u64 {
    let is_free = |eighth: &u64| others.iter().all(|other| other >> 61 != *eighth);
    (0..8).find(is_free).unwrap_or(0) << 61
}

/// In units of 2⁻⁶⁴. It comes from the rarer outcome, so that both tails keep their digits.
fn probability_of_up(local_field: f64) -> u64 {
    let rarer = (1.0 + (2.0 * local_field.abs()).exp()).recip();
    let rarer = ((rarer * 2_f64.powi(64)) as u64).max(1);
    if local_field > 0.0 {
        rarer.wrapping_neg()
    } else {
        rarer
    }
}

/// Each site's entry of `by_count`, for the number of its `neighbours` that are up.
#[inline(always)]
pub(super) fn select(by_count: &ByCount, [a, b, c, d]: [Sites; 4]) -> Sites {
    let choose = |condition: u64, yes: u64, no: u64| no ^ (condition & (yes ^ no));
    each(
        #[inline(always)]
        |i| {
            let (a, b, c, d) = (a[i], b[i], c[i], d[i]);
            let ones = a ^ b ^ c ^ d;
            let twos = (a & b) ^ (c & d) ^ ((a ^ b) & (c ^ d));
            let below_two = choose(ones, by_count[1][i], by_count[0][i]);
            let two_or_three = choose(ones, by_count[3][i], by_count[2][i]);
            let below_four = choose(twos, two_or_three, below_two);
            choose(a & b & c & d, by_count[4][i], below_four)
        },
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Stream;

    #[test]
    fn a_site_turns_up_just_when_its_uniform_is_below_the_threshold() {
        // The uniform of one site is read off the streams, and thresholds part from it at chosen digits.
        for (word, place) in (0..WORDS).flat_map(|word| (0..=64).map(move |place| (word, place))) {
            let streams = || Streams::new(|lane| Stream::new((place * WORDS + lane) as u64));
            let (mut rng, only) = (streams(), |bit| each(|i| u64::from(i == word) * bit));
            let uniform = (0..64).fold(0, |sum, _| sum << 1 | !rng.next_words()[word] & 1);
            for others in [[63, 62, 61, 60], [63, 40, 40, 3], [64; 4]] {
                let places = [others[0], others[1], place as u32, others[2], others[3]];
                let thresholds = places.map(|place| uniform ^ 1_u64.unbounded_shl(place));
                let by_degree = [0, 0, 0, 0, 1].map(only);
                let table = Thresholds::of(by_degree, |_, count| thresholds[count]);
                let up = table.decide(pulp::Scalar::new(), only(1), &mut streams());
                assert_eq!(up, thresholds.map(|limit| only(u64::from(uniform < limit))));
            }
        }
    }
}
