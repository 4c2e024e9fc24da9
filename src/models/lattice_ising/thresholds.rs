//! Heat-bath decisions for 64 sites at once.

use pulp::Simd;
use rand::Rng;

use crate::Stream;

/// A site has 0 to 4 neighbours, and 0 to 4 of them are up.
pub(super) const COUNTS: usize = 5;

/// Binary digits that are read before asking whether more are needed, and between askings.
const FIRST_DIGITS: usize = 10;
const MORE_DIGITS: usize = 2;

/// For a word of sites, the probability of turning up, as 64 binary digits from the most
/// significant. Bit s of `[digit][count]` belongs to site s with `count` neighbours up.
pub(super) struct Thresholds([Digit; 64]);

/// One digit at each count.
type Digit = [u64; COUNTS];

impl Thresholds {
    /// `by_degree[d]` marks the sites that have d neighbours.
    pub(super) fn new(by_degree: [u64; COUNTS], interaction: f64, field: f64) -> Self {
        let mut digits = [[0; COUNTS]; 64];
        for (degree, sites) in by_degree.into_iter().enumerate() {
            for count in 0..=degree {
                let sum = 2.0 * count as f64 - degree as f64;
                // With one rounding, since a large field may all but cancel the product.
                let threshold = probability_of_up(interaction.mul_add(sum, field));
                for (place, digit) in digits.iter_mut().rev().enumerate() {
                    digit[count] |= sites * (threshold >> place & 1);
                }
            }
        }
        Self(digits)
    }

    /// Draws a uniform for each of `sites`, and marks those that turn up at each count.
    ///
    /// Digits are drawn until every count is settled, whichever a path has. So the random numbers
    /// that a site sees do not depend on the state.
    #[inline(always)]
    pub(super) fn decide(&self, simd: impl Simd, sites: u64, rng: &mut Stream) -> [u64; COUNTS] {
        let (mut up, mut tied) = ([0; COUNTS], [sites; COUNTS]);
        let (first, rest) = self.0.split_at(FIRST_DIGITS);
        for digit in first {
            compare(simd, &mut up, &mut tied, digit, rng.next_u64());
        }
        for digits in rest.as_chunks::<MORE_DIGITS>().0 {
            if tied.iter().fold(0, |any, sites| any | sites) == 0 {
                break;
            }
            for digit in digits {
                compare(simd, &mut up, &mut tied, digit, rng.next_u64());
            }
        }
        up
    }
}

/// Compares one more digit. A site turns up if its uniform first differs by a 0 against a 1.
#[inline(always)]
fn compare<S: Simd>(simd: S, up: &mut Digit, tied: &mut Digit, digit: &Digit, uniform_has_0: u64) {
    let (up, up_rest) = S::as_mut_simd_u64s(up);
    let (tied, tied_rest) = S::as_mut_simd_u64s(tied);
    let (digit, digit_rest) = S::as_simd_u64s(digit);
    let zeros = simd.splat_u64s(uniform_has_0);
    for i in 0..digit.len() {
        up[i] = simd.xor_u64s(
            up[i],
            simd.and_u64s(simd.and_u64s(tied[i], digit[i]), zeros),
        );
        tied[i] = simd.and_u64s(tied[i], simd.xor_u64s(digit[i], zeros));
    }
    for i in 0..digit_rest.len() {
        up_rest[i] ^= tied_rest[i] & digit_rest[i] & uniform_has_0;
        tied_rest[i] &= digit_rest[i] ^ uniform_has_0;
    }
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
            let up = Thresholds(digits).decide(pulp::Scalar::new(), 1, &mut Stream::new(1));
            assert_eq!(up, [0, 0, 1 - uniform[place], 0, 0]);
        }
    }
}
