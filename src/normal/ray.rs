//! The standard normal law beyond a point. Its mode is that point, or 0 if that is larger.

use std::sync::LazyLock;

use super::{FAR, LOG_ROOT_TAU, continued_fraction, hazard, tail};

/// A ray that starts below this holds all the mass, to the last digit.
const WHOLE: f64 = -8.5;
const CELLS_PER_UNIT: f64 = 8.0;
const CELLS: usize = ((FAR - WHOLE) * CELLS_PER_UNIT) as usize;
/// A series converges within 2.8 of its centre, so this many terms leave about 10⁻¹⁵.
const TERMS: usize = 9;

/// Taylor's series of [`log_spread`] about the middle of each cell. Zero is an edge.
static SERIES: LazyLock<[[f64; TERMS]; CELLS]> =
    LazyLock::new(|| std::array::from_fn(|cell| series(middle(cell))));

#[inline(always)]
fn middle(cell: usize) -> f64 {
    WHOLE + (f64::from(cell as u32) + 0.5) / CELLS_PER_UNIT
}

fn near_hazard(x: f64) -> f64 {
    (-0.5 * x * x - LOG_ROOT_TAU).exp() / tail(x)
}

fn series(x: f64) -> [f64; TERMS] {
    // The slope of ln P(Z > x) is minus the hazard h, and h′ = h·(h − x).
    let mut hazard = [near_hazard(x); TERMS];
    let mut terms = [tail(x).ln() + LOG_ROOT_TAU; TERMS];
    for n in 0..TERMS - 1 {
        let square: f64 = (0..=n).map(|i| hazard[i] * hazard[n - i]).sum();
        let earlier = n.checked_sub(1).map_or(0.0, |n| hazard[n]);
        hazard[n + 1] = (square - x * hazard[n] - earlier) / (n + 1) as f64;
        terms[n + 1] = -hazard[n] / (n + 1) as f64;
    }
    if x > 0.0 {
        for (term, of_square) in terms.iter_mut().zip([0.5 * x * x, x, 0.5]) {
            *term += of_square;
        }
    }
    terms
}

/// The logarithm of the mass beyond `from`, over the density at the mode.
#[inline(always)]
pub(super) fn log_spread(from: f64) -> f64 {
    if from >= FAR {
        return -hazard(from).ln();
    }
    let from = if from < WHOLE { WHOLE } else { from };
    let cell = (((from - WHOLE) * CELLS_PER_UNIT) as u32 as usize).min(CELLS - 1);
    let (c, x) = (&SERIES[cell], from - middle(cell));
    let square = x * x;
    let low = c[0] + c[1] * x + square * (c[2] + c[3] * x);
    let high = c[4] + c[5] * x + square * (c[6] + c[7] * x + square * c[8]);
    low + square * square * high
}

/// The mean of the distance from the mode, and that of its square.
pub(super) fn moments(from: f64) -> [f64; 2] {
    if from >= FAR {
        let rest = 2.0 / continued_fraction(from, 3);
        return [1.0, rest].map(|top| top / (from + rest));
    }
    let mean = near_hazard(from) - from.max(0.0);
    [mean, 1.0 - from.abs().min(f64::MAX) * mean]
}
