//! Sums and differences of masses that are held as their logarithms.

use super::Interval;

/// ln Σ exp(term).
pub(crate) fn log_sum(terms: impl Iterator<Item = f64> + Clone) -> f64 {
    let largest = terms.clone().fold(f64::NEG_INFINITY, f64::max);
    if largest.is_infinite() {
        return largest;
    }
    largest + terms.map(|term| (term - largest).exp()).sum::<f64>().ln()
}

/// ln(exp(high) − exp(low)).
pub(crate) fn log_difference(Interval { low, high }: Interval) -> f64 {
    if high.is_infinite() {
        high
    } else {
        high + (-(low - high).min(0.0).exp_m1()).ln()
    }
}
