//! Heat-bath decisions for 64 sites at once.

use std::ops::{BitAnd, BitXor};

use rand::Rng;
use wide::u64x2;

use crate::Stream;

/// A site has 0 to 4 neighbours, and 0 to 4 of them are up.
pub(super) const COUNTS: usize = 5;

/// Binary digits that are read before asking whether more are needed, and between askings.
const FIRST_DIGITS: usize = 10;
const MORE_DIGITS: usize = 2;

/// For a word of sites, the probability of turning up, as 64 binary digits from the most
/// significant. Bit s of `[digit][count]` belongs to site s with `count` neighbours up.
pub(super) struct Thresholds([Digit; 64]);

/// One digit at each count. Pairs of words fit the vectors that every 64-bit processor has.
#[derive(Clone, Copy)]
struct Digit([u64x2; 2], u64);

impl From<[u64; COUNTS]> for Digit {
    fn from([a, b, c, d, e]: [u64; COUNTS]) -> Self {
        Self([[a, b].into(), [c, d].into()], e)
    }
}

impl Thresholds {
    /// `by_degree[d]` marks the sites that have d neighbours.
    pub(super) fn new(by_degree: [u64; COUNTS], interaction: f64, field: f64) -> Self {
        let mut digits = [[0; COUNTS]; 64];
        for (degree, sites) in by_degree.into_iter().enumerate() {
            for count in 0..=degree {
                let sum = 2.0 * count as f64 - degree as f64;
                let threshold = probability_of_up(field + interaction * sum);
                for (place, digit) in digits.iter_mut().rev().enumerate() {
                    digit[count] |= sites * (threshold >> place & 1);
                }
            }
        }
        Self(digits.map(Digit::from))
    }

    /// Draws a uniform for each of `sites`, and marks those that turn up at each count.
    ///
    /// Digits are drawn until every count is settled, whichever a path has. So the random numbers
    /// that a site sees do not depend on the state.
    #[inline(always)]
    pub(super) fn decide(&self, sites: u64, rng: &mut Stream) -> [u64; COUNTS] {
        let (mut up, mut tied) = (Digit::from([0; COUNTS]), Digit::from([sites; COUNTS]));
        let mut compare = |digits: &[Digit]| {
            for digit in digits {
                let uniform_has_0 = rng.next_u64();
                let both = u64x2::splat(uniform_has_0);
                for pair in 0..2 {
                    settle(&mut up.0[pair], &mut tied.0[pair], digit.0[pair], both);
                }
                settle(&mut up.1, &mut tied.1, digit.1, uniform_has_0);
            }
            let [a, b] = (tied.0[0] | tied.0[1]).to_array();
            a | b | tied.1 == 0
        };
        let (first, rest) = self.0.split_at(FIRST_DIGITS);
        if !compare(first) {
            rest.chunks_exact(MORE_DIGITS).any(compare);
        }
        let ([a, b], [c, d]) = (up.0[0].to_array(), up.0[1].to_array());
        [a, b, c, d, up.1]
    }
}

/// Compares one more digit. A site turns up if its uniform first differs by a 0 against a 1.
#[inline(always)]
fn settle<T>(up: &mut T, tied: &mut T, digit: T, uniform_has_0: T)
where
    T: Copy + BitAnd<Output = T> + BitXor<Output = T>,
{
    *up = *up ^ (*tied & digit & uniform_has_0);
    *tied = *tied & (digit ^ uniform_has_0);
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
pub(super) fn select(by_count: &[u64; COUNTS], neighbours: [u64; 4]) -> u64 {
    let choose = |condition: u64, yes: u64, no: u64| no ^ (condition & (yes ^ no));
    let [a, b, c, d] = neighbours;
    let ones = a ^ b ^ c ^ d;
    let twos = (a & b) ^ (c & d) ^ ((a ^ b) & (c ^ d));
    let below_two = choose(ones, by_count[1], by_count[0]);
    let two_or_three = choose(ones, by_count[3], by_count[2]);
    choose(
        a & b & c & d,
        by_count[4],
        choose(twos, two_or_three, below_two),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ties_are_settled_by_later_digits() {
        // The uniform of site 0 is read off the stream, and each threshold parts from it at one digit.
        let mut rng = Stream::new(1);
        let uniform: [u64; 64] = std::array::from_fn(|_| !rng.next_u64() & 1);
        for place in 0..64 {
            let mut digits = uniform.map(|digit| [digit; COUNTS]);
            digits[place][2] ^= 1;
            let up = Thresholds(digits.map(Digit::from)).decide(1, &mut Stream::new(1));
            assert_eq!(up, [0, 0, 1 - uniform[place], 0, 0]);
        }
    }
}
