//! Numerical integration.

use std::f64::consts::FRAC_PI_2;

/// The integral of a smooth function, which may be singular at `from`. One end may be infinite.
///
/// This is the double-exponential rule. Split the range at kinks and around narrow peaks.
pub fn integrate(function: impl Fn(f64) -> f64, from: f64, to: f64) -> f64 {
    if from == f64::NEG_INFINITY {
        return integrate_from(|x| function(-x), -to, f64::INFINITY);
    }
    integrate_from(function, from, to)
}

fn integrate_from(function: impl Fn(f64) -> f64, from: f64, to: f64) -> f64 {
    const STEP: f64 = 1.0 / 32.0;
    let term = |t: f64| {
        let (grown, speed) = ((FRAC_PI_2 * t.sinh()).exp(), FRAC_PI_2 * t.cosh());
        let (offset, slope) = if to.is_infinite() {
            (grown, grown * speed)
        } else {
            let share = 1.0 / (1.0 + grown.powi(-2));
            let rest = 1.0 / (1.0 + grown.powi(2));
            (
                (to - from) * share,
                (to - from) * 2.0 * speed * share * rest,
            )
        };
        let x = from + offset;
        if from < x && x < to {
            function(x) * slope
        } else {
            0.0
        }
    };
    (-144..=128).map(|i| term(f64::from(i) * STEP)).sum::<f64>() * STEP
}

/// The distribution function of an unnormalised density, for arguments that only rise.
///
/// `breaks` are the ends of the support, with any kinks and narrow peaks between them.
pub fn cdf(density: impl Fn(f64) -> f64, breaks: &[f64]) -> impl FnMut(f64) -> f64 {
    let breaks = breaks.to_vec();
    let (mut reached, mut mass) = (breaks[0], 0.0);
    let between = move |from: f64, to: f64| -> f64 {
        let pieces = breaks
            .windows(2)
            .map(|ends| (ends[0].max(from), ends[1].min(to)));
        pieces
            .filter(|(a, b)| a < b)
            .map(|(a, b)| integrate(&density, a, b))
            .sum()
    };
    let total = between(reached, f64::INFINITY);
    move |x| {
        mass += between(reached, x);
        reached = reached.max(x);
        mass / total
    }
}
