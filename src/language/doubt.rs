//! How much rounding a route may leave in its log weights.

/// The most that rounding may leave in doubt of a typical log density.
pub(crate) const MOST_ROUNDING: f64 = 1e-3;

/// About how far the errors of some log weights, which come beside them, may move the choice among them.
pub(crate) fn doubt_in_choice(weights: &[(f64, f64)]) -> f64 {
    let best = (0..weights.len()).max_by(|&a, &b| weights[a].0.total_cmp(&weights[b].0));
    let Some((best, (top, own))) = best.map(|best| (best, weights[best])) else {
        return 0.0;
    };
    let others = weights.iter().enumerate().filter(|(at, _)| *at != best);
    let doubts = others.map(|(_, &(log_weight, error))| match log_weight {
        // Where the best weight has lost most of its digits, a rival may have lost all.
        f64::NEG_INFINITY => own * f64::from(own > 1e-9 * top.abs()),
        _ => (error + own) * (log_weight - top + error + own).min(0.0).exp(),
    });
    doubts.fold(0.0, f64::max)
}

/// The clause of a refusal for too much of it.
pub(super) const SPOILT: &str = "since its terms are far larger than their sum, or pass what floats can hold; centre or rescale the data";
