//! The normal form of a linear combination, which both routes keep their sums in.

/// Sorts multiples by their keys, adds up those with one key, and drops those of 0.
pub(super) fn collect_like<K: Copy + Ord>(terms: &mut Vec<(K, f64)>) {
    terms.sort_by_key(|term| term.0);
    terms.dedup_by(|next, kept| {
        let is_like = next.0 == kept.0;
        kept.1 += if is_like { next.1 } else { 0.0 };
        is_like
    });
    terms.retain(|term| term.1 != 0.0);
}
