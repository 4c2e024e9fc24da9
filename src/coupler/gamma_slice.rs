//! Slices of the standard gamma density.

use crate::Bounds;
use crate::root::slice_end;

/// The logarithms of the ends of the slice that lies `depth` below the log density at `log_x`.
///
/// Logarithms, because at small shapes the whole slice can lie below the smallest float.
pub(crate) fn log_gamma_slice(shape: f64, log_x: f64, depth: f64) -> Bounds<f64> {
    let (power, x) = (shape - 1.0, log_x.exp());
    if power <= 0.0 {
        let excess = |log_y: f64| depth + power * (log_y - log_x) - (log_y.exp() - x);
        // Either term of the log density alone falls by `depth` within this reach.
        let outside = (x + depth).ln().min(log_x + depth / power.abs());
        return Bounds::new(f64::NEG_INFINITY, slice_end(excess, log_x, outside));
    }
    // At y = mode·eᵗ the log density is power·(eᵗ − 1 − t) below its peak.
    let (log_mode, fall) = (power.ln(), |t: f64| t.exp_m1() - t);
    let level = fall(log_x - log_mode) + depth / power;
    let reach = (2.0 * level).sqrt();
    let end = |outside| log_mode + slice_end(|t| level - fall(t), 0.0, outside);
    Bounds::new(end(-reach - level), end((reach + level).ln_1p()))
}
