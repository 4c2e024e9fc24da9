//! Operations on the words of an update, as whole vectors. Left to itself, the compiler splits them.

use pulp::Simd;

use super::layout::{Sites, WORDS};
use crate::lanes::{Streams, each, upto};

macro_rules! word_by_word {
    ($name:ident, $method:ident, $scalar:path) => {
        #[inline(always)]
        pub(super) fn $name<S: Simd>(simd: S, mut a: Sites, b: Sites) -> Sites {
            let ((vectors, rest), others) = (S::as_mut_simd_u64s(&mut a), S::as_simd_u64s(&b));
            for i in upto(vectors.len()) {
                vectors[i] = simd.$method(vectors[i], others.0[i]);
            }
            for i in upto(rest.len()) {
                rest[i] = $scalar(rest[i], others.1[i]);
            }
            a
        }
    };
}
word_by_word!(and, and_u64s, std::ops::BitAnd::bitand);
word_by_word!(or, or_u64s, std::ops::BitOr::bitor);
word_by_word!(xor, xor_u64s, std::ops::BitXor::bitxor);
word_by_word!(add, add_u64s, u64::wrapping_add);

/// [`Streams::next_words`], with the generators' states kept in registers.
#[inline(always)]
pub(super) fn next_words<S: Simd>(simd: S, rng: &mut Streams<WORDS>) -> Sites {
    let [a, b, c, d] = rng.states;
    let (ac, bd) = (xor(simd, a, c), xor(simd, b, d));
    rng.states = [
        xor(simd, a, bd),
        xor(simd, b, ac),
        xor(simd, ac, each(|i| b[i] << 17)),
        rotated(simd, bd, 45),
    ];
    add(simd, rotated(simd, add(simd, a, d), 23), a)
}

#[inline(always)]
fn rotated<S: Simd>(simd: S, words: Sites, places: u32) -> Sites {
    let (left, right) = (
        each(|i| words[i] << places),
        each(|i| words[i] >> (64 - places)),
    );
    or(simd, left, right)
}
