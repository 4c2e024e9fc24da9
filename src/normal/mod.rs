//! The standard normal law on an interval, however narrow or far out.
//!
//! An interval comes with its `width`, which the rounding of far ends would lose.

mod interval;
mod ray;

use std::f64::consts::FRAC_1_SQRT_2;

use spec_math::cephes64::ndtri;

pub(crate) use interval::NormalInterval;

/// ln √(2π).
pub(crate) const LOG_ROOT_TAU: f64 = 0.918_938_533_204_672_8;
/// From here on, tail probabilities are handled by their logarithms.
const FAR: f64 = 12.0;

/// How far the log density falls from its peak on `(from, to)` to the quantile at `probability`,
/// to about 10⁻¹³. `to` is not negative, and `probability` lies strictly between 0 and 1.
///
/// Far out, the quantile itself would round to the interval's end. Its fall stays near 1.
#[inline]
pub(crate) fn fall_to_quantile(from: f64, to: f64, width: f64, probability: f64) -> f64 {
    if from >= FAR {
        return fall_in_tail(from, width, probability);
    }
    let mix = |at_from: f64, at_to: f64| (1.0 - probability) * at_from + probability * at_to;
    let above = mix(tail(from), tail(to));
    let quantile = if above < 0.9 {
        -ndtri(above)
    } else {
        ndtri(mix(tail(-from), tail(-to)))
    };
    let (quantile, peak) = (quantile.max(from).min(to), from.max(0.0));
    0.5 * (quantile - peak) * (quantile + peak)
}

fn fall_in_tail(from: f64, width: f64, probability: f64) -> f64 {
    let wanted = -((1.0 - probability) + probability * log_beyond(from, width).exp()).ln();
    // Out here the tail is exponential to the last digit, and `from` may have no square.
    if from > 1e9 {
        return wanted;
    }
    let at_from = hazard(from);
    // Newton's method on a nearly linear function: three steps reach the last digit.
    (0..3).fold(wanted, |fall, _| {
        let x = (from * from + 2.0 * fall).sqrt();
        let at_x = hazard(x);
        fall - (fall + (at_x / at_from).ln() - wanted) * x / at_x
    })
}

/// The logarithm of the probability of an interval.
pub(crate) fn log_mass(from: f64, to: f64, width: f64) -> f64 {
    NormalInterval { from, to, width }.log_mass()
}

/// P(Z > x).
#[inline]
fn tail(x: f64) -> f64 {
    0.5 * libm::erfc(x * FRAC_1_SQRT_2)
}

/// ln P(Z > from + width | Z > from), for `from` at least [`FAR`], or −∞ where that is negligible.
fn log_beyond(from: f64, width: f64) -> f64 {
    let fall = width * (from + 0.5 * width);
    if fall > 80.0 {
        return f64::NEG_INFINITY;
    }
    -fall - (hazard(from + width) / hazard(from)).ln()
}

/// The density over the tail probability, by Laplace's continued fraction, from [`FAR`] on.
fn hazard(x: f64) -> f64 {
    continued_fraction(x, 1)
}

/// x + first/(x + (first + 1)/(x + …)).
fn continued_fraction(x: f64, first: u8) -> f64 {
    let terms = if x < 100.0 { 12 } else { 5 };
    (first..first + terms).rfold(x, |rest, term| x + f64::from(term) / rest)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_far_formulas_agree_with_erfc_where_both_work() {
        for (from, to) in [
            (12.0, f64::INFINITY),
            (12.0, 12.1),
            (20.0, 20.5),
            (30.0, 31.0),
        ] {
            let mass = tail(from) - tail(to);
            assert!((log_mass(from, to, to - from) - mass.ln()).abs() < 1e-11);
            for probability in [1e-9, 0.3, 0.99, 1.0 - 1e-12] {
                let quantile =
                    (from * from + 2.0 * fall_to_quantile(from, to, to - from, probability)).sqrt();
                let expected = (1.0 - probability) * tail(from) + probability * tail(to);
                assert!((tail(quantile) / expected - 1.0).abs() < 1e-10);
            }
        }
    }
}
