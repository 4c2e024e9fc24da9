//! Heat-bath decisions for 256 sites at once.

use pulp::Simd;

use super::layout::{Sites, WORDS};
use crate::lanes::{Streams, each};

/// A site has 0 to 4 neighbours, and 0 to 4 of them are up.
pub(super) const COUNTS: usize = 5;

/// How many binary digits of the uniforms are drawn at once. They seldom need more.
const AT_ONCE: usize = 14;

/// For the sites of an update, the probability of turning up, as 64 binary digits from the most
/// significant. A site's bit in `[digit][count]` belongs to it with `count` neighbours up.
#[repr(C, align(32))]
pub(super) struct Thresholds {
    digits: [ByCount; 64],
    /// How many digits to read before asking whether more are needed.
    usual: u32,
}

pub(super) type ByCount = [Sites; COUNTS];

impl Thresholds {
    /// `by_degree[d]` marks the sites that have d neighbours.
    pub(super) fn new(by_degree: ByCount, interaction: f64, field: f64) -> Self {
        let mut digits = [ByCount::default(); 64];
        let degrees = by_degree.into_iter().enumerate();
        for (degree, sites) in degrees.filter(|(_, sites)| *sites != [0; WORDS]) {
            for count in 0..=degree {
                let sum = 2.0 * count as f64 - degree as f64;
                // With one rounding, since a large field may all but cancel the product.
                let threshold = probability_of_up(interaction.mul_add(sum, field));
                for (place, digit) in digits.iter_mut().rev().enumerate() {
                    let ones = (threshold >> place & 1).wrapping_neg();
                    digit[count] = each(|word| digit[count][word] | sites[word] & ones);
                }
            }
        }
        let sites: u32 = by_degree
            .as_flattened()
            .iter()
            .map(|word| word.count_ones())
            .sum();
        let usual = (COUNTS as u32 * sites).next_power_of_two().ilog2() + 1;
        Self { digits, usual }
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
        // Whether the uniform had a 0 at the digit where it parted from the threshold.
        let (mut up, mut tied) = (ByCount::default(), [sites; COUNTS]);
        let (mut has_0, mut before, mut read) = ([[0; WORDS]; AT_ONCE], [0; WORDS], 0);
        'digits: for digits in self.digits.chunks(AT_ONCE) {
            rng.fill(&mut has_0);
            for (i, digit) in digits.iter().enumerate() {
                let has_0 = has_0[i];
                let change = xor(simd, has_0, before);
                for count in 0..COUNTS {
                    up[count] = xor(simd, up[count], and(simd, tied[count], change));
                    tied[count] = and(simd, tied[count], xor(simd, digit[count], has_0));
                }
                (before, read) = (has_0, read + 1);
                if read >= self.usual && read % 2 == 0 {
                    let [a, b, c, d, e] = tied;
                    let any = or(simd, or(simd, or(simd, a, b), or(simd, c, d)), e);
                    if any[0] | any[1] | any[2] | any[3] == 0 {
                        break 'digits;
                    }
                }
            }
        }
        // A uniform that equals its threshold is not below it.
        for count in 0..COUNTS {
            up[count] = xor(simd, up[count], and(simd, up[count], tied[count]));
        }
        up
    }
}

/// Defines an operation on whole vectors. Left to itself, the compiler splits these up.
macro_rules! bitwise {
    ($name:ident, $method:ident, $operator:tt) => {
        #[inline(always)]
        fn $name<S: Simd>(simd: S, mut a: Sites, b: Sites) -> Sites {
            let ((vectors, rest), others) = (S::as_mut_simd_u64s(&mut a), S::as_simd_u64s(&b));
            for i in 0..vectors.len() {
                vectors[i] = simd.$method(vectors[i], others.0[i]);
            }
            for i in 0..rest.len() {
                rest[i] $operator others.1[i];
            }
            a
        }
    };
}
bitwise!(and, and_u64s, &=);
bitwise!(or, or_u64s, |=);
bitwise!(xor, xor_u64s, ^=);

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
    fn ties_are_settled_by_later_digits() {
        // The uniform of one site is read off the streams, and a threshold parts from it at one digit.
        let streams = || Streams::new(|lane| Stream::new(lane as u64));
        for (word, place) in (0..WORDS).flat_map(|word| (0..64).map(move |place| (word, place))) {
            let (mut rng, only) = (streams(), |bit| each(|i| u64::from(i == word) * bit));
            let uniform: [u64; 64] = std::array::from_fn(|_| !rng.next_words()[word] & 1);
            let mut digits = uniform.map(|digit| [only(digit); COUNTS]);
            digits[place][2][word] ^= 1;
            let up = Thresholds { digits, usual: 4 }.decide(
                pulp::Scalar::new(),
                only(1),
                &mut streams(),
            );
            assert_eq!(up, [0, 0, 1 - uniform[place], 0, 0].map(only));
        }
    }
}
