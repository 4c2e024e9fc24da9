//! Finds bounds that grow without limit from the user's own start, by sweeps with a fixed seed.
//!
//! Bounds that start from the ends of the support hold every later box, so they cannot grow.

use super::Gibbs;
use crate::engine::default_steps;
use crate::{BoundingChain, Bounds, Diagnosis, Error, Fault, Independent, Stream, cancel};

/// The first verdict comes after this share of the default budget, so stuck bounds cost little.
const EARLY: u64 = 32;
/// Bounds have run away once they are this many times as wide.
const GROWTH: f64 = 10.0;

/// Refuses a chain whose bounds run away, and stay away for as long as a draw would wait.
///
/// Each of the `bounded` coordinates has a start that the user gave. A coordinate that stays narrow
/// might bring the rest back by a rare value, under a larger budget. If `spares_narrow`, it gets that chance.
pub(super) fn check(gibbs: &Gibbs, bounded: &[usize], spares_narrow: bool) -> Result<(), Error> {
    let (mut bounds, mut rng) = (gibbs.start(), Stream::new(0));
    let starts = bounded.iter().map(|&i| (i, width(&bounds, i)));
    let starts = Vec::from_iter(starts.filter(|&(_, start)| start > 0.0 && start.is_finite()));
    if starts.is_empty() {
        return Ok(());
    }
    let sweeps = default_steps(gibbs.step_cost().unwrap_or(1));
    let widest_start = starts.iter().fold(0.0, |most, each| each.1.max(most));
    let is_spared = |bounds: &Bounds<Vec<f64>>| {
        let is_narrow = |i| !gibbs.is_fixed(i) && width(bounds, i) < GROWTH * widest_start;
        spares_narrow && (0..gibbs.dimension()).any(is_narrow)
    };

    // The growth so far, and the least that counts as going on.
    let (mut growth, mut least) = (1.0, GROWTH * GROWTH);
    for sweep in 0..sweeps {
        if cancel::checkpoint().is_err() {
            return Ok(());
        }
        match gibbs.step_bounds(&mut bounds, &gibbs.noise(&mut rng)) {
            Ok(()) => {}
            // A mistake in the model is for the first draw to report.
            Err(Fault::Crossed { .. }) => return Ok(()),
            // If the bounds have grown, this is their overflow.
            Err(_) => break,
        }
        let ratios = starts.iter().map(|&(i, start)| width(&bounds, i) / start);
        growth = ratios.fold(0.0, f64::max);
        if growth < if sweep < sweeps / EARLY { 0.5 } else { GROWTH } {
            return Ok(());
        }
        if sweep == sweeps / EARLY {
            if is_spared(&bounds) {
                return Ok(());
            }
            least = GROWTH * growth;
        }
    }
    if growth < least || is_spared(&bounds) {
        return Ok(());
    }
    let widths = Vec::from_iter((0..gibbs.dimension()).map(|i| width(&bounds, i)));
    Err(Diagnosis::of_growth(&widths, |i| gibbs.coordinate_name(i)))
}

fn width(bounds: &Bounds<Vec<f64>>, coordinate: usize) -> f64 {
    match bounds.upper[coordinate] - bounds.lower[coordinate] {
        // Both ends have overflowed on one side.
        width if width.is_nan() => f64::INFINITY,
        width => width,
    }
}
