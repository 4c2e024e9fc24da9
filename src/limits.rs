//! What every graph and symmetric matrix is held to, whether it comes from code or from a file.

/// The most nodes in a graph, and the most rows in a matrix.
pub const MAX_NODES: usize = 25_000_000;

/// The most edges in a graph.
pub(crate) const MAX_EDGES: usize = 50_000_000;

/// The share of their scale by which rounding may part mirrored entries, as in a computed inverse.
pub(crate) const ROUNDING: f64 = 1e-8;

/// Whether the entries (i, j) and (j, i) differ only by rounding. `diagonal` is √|aᵢᵢ·aⱼⱼ|.
pub(crate) fn are_mirrored(entry: f64, mirror: f64, diagonal: f64) -> bool {
    let difference = (entry - mirror).abs();
    difference.is_finite() && difference <= ROUNDING * entry.abs().max(mirror.abs()).max(diagonal)
}
