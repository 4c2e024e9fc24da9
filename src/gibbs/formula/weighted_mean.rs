//! Σ weight·value / Σ weight, from weights and values in turn, and its sharp bounds.

use super::operation::UNDEFINED;
use super::with_each;
use crate::Bounds;

/// One infinite weight decides the mean. Otherwise a total of 0 or ∞ leaves it undefined.
pub(super) fn at(operands: &[f64]) -> f64 {
    let pairs = operands.as_chunks::<2>().0;
    let total: f64 = pairs.iter().map(|[weight, _]| weight).sum();
    let is_proper = |&[weight, value]: &[f64; 2]| weight >= 0.0 && !value.is_nan();
    if total == 0.0 || !pairs.iter().all(is_proper) {
        return f64::NAN;
    }
    if total == f64::INFINITY {
        let mut infinite = pairs.iter().filter(|[weight, _]| weight.is_infinite());
        return match (infinite.next(), infinite.next()) {
            (Some(&[_, value]), None) => value,
            _ => f64::NAN,
        };
    }
    let (mut mean, mut least, mut most) = (0.0, f64::INFINITY, f64::NEG_INFINITY);
    for &[weight, value] in pairs.iter().filter(|[weight, _]| *weight > 0.0) {
        mean += weight / total * value;
        (least, most) = (least.min(value), most.max(value));
    }
    // Rounding must not take a mean of probabilities past 1.
    mean.clamp(least, most)
}

#[inline]
pub(super) fn over(operands: &[Bounds<f64>]) -> Bounds<f64> {
    if operands.iter().all(|each| each.lower == each.upper) {
        return Bounds::point(with_each(operands, 0.0, |each| each.lower, at));
    }
    match operands.as_chunks::<2>().0 {
        // The usual case gets a copy with no loops.
        &[prior, data] => extremes(&[prior, data]),
        pairs => extremes(pairs),
    }
}

#[inline]
fn extremes(pairs: &[Pair]) -> Bounds<f64> {
    let is_proper = |[weight, value]: &Pair| weight.upper >= 0.0 && !value.lower.is_nan();
    if !pairs.iter().all(is_proper) || pairs.iter().all(|[weight, _]| weight.upper == 0.0) {
        return UNDEFINED;
    }
    Bounds::new(
        -greatest(pairs, |value| -value.lower),
        greatest(pairs, |value| value.upper),
    )
}

/// Bounds on a weight and on its value.
type Pair = [Bounds<f64>; 2];

/// An upper bound on [`at`], by Dinkelbach's iteration.
///
/// No mean exceeds a level if the one at this corner does not: the most weight on each value above
/// the level, and the least on the rest. Otherwise that corner's mean is the next level to try.
/// Values are first raised by the rounding error of a mean, once for `at` and once for the sum here.
#[inline]
fn greatest(pairs: &[Pair], top: impl Fn(Bounds<f64>) -> f64) -> f64 {
    let error = 2.0 * (pairs.len() + 2) as f64 * f64::EPSILON;
    let raised = |value: f64, times: f64| value * (1.0 + (times * error).copysign(value));
    let weighed = pairs.iter().filter(|[weight, _]| weight.upper > 0.0);
    let weighed = weighed.map(|&[weight, value]| (weight, top(value)));
    let (mut level, mut ceiling) = (f64::INFINITY, f64::NEG_INFINITY);
    for (_, value) in weighed.clone() {
        level = if value < level { value } else { level };
        ceiling = if value > ceiling { value } else { ceiling };
    }
    level = raised(level, 1.0);
    while level < ceiling {
        let corner = weighed.clone().map(|(weight, value)| {
            let is_above = raised(value, 1.0) > level;
            let weight = if is_above { weight.upper } else { weight.lower };
            (weight, raised(value, 2.0))
        });
        let mean = mean_with_limits(corner);
        if mean.is_nan() {
            return ceiling;
        }
        let passed = |(_, value)| (raised(value, 1.0) > level) != (raised(value, 1.0) > mean);
        if mean <= level || !weighed.clone().any(passed) {
            return mean.max(level).min(ceiling);
        }
        level = mean;
    }
    ceiling
}

/// The mean of (weight, value), or else the greatest value whose weight is infinite. It is NaN if
/// finite weights overflow.
#[inline]
fn mean_with_limits(pairs: impl Iterator<Item = (f64, f64)> + Clone) -> f64 {
    let (mut total, mut mean) = (0.0, 0.0);
    for (weight, _) in pairs.clone() {
        total += if weight > 0.0 { weight } else { 0.0 };
    }
    if total == f64::INFINITY {
        let infinite = pairs.filter(|&(weight, _)| weight == f64::INFINITY);
        return infinite.map(|(_, value)| value).fold(f64::NAN, f64::max);
    }
    for (weight, value) in pairs {
        if weight > 0.0 {
            mean += weight / total * value;
        }
    }
    mean
}
