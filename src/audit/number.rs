//! Whole numbers that are stored as floats, and the grids that they lie on.

/// Past this size, a float is whole too often for that to mean anything.
const LARGEST_WHOLE: f64 = 1e12;

pub(super) fn is_whole(x: f64) -> bool {
    x.abs() < LARGEST_WHOLE && x == (x as i64) as f64
}

/// The widest spacing of a grid through `origin` that holds the whole numbers among `values`.
///
/// It is 2 for spins of ±1, and 0 if they all equal the origin.
pub(super) fn grid_spacing(origin: f64, values: impl IntoIterator<Item = f64>) -> f64 {
    let mut spacing = 0;
    for value in values.into_iter().filter(|&value| is_whole(value)) {
        let mut other = (value - origin).abs() as u64;
        while other > 0 {
            (spacing, other) = (other, spacing % other);
        }
    }
    spacing as f64
}
