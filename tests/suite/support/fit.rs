//! Goodness of fit. The checks themselves are not generic, so that each is compiled once.

/// A normal variate is this far from its mean with probability 6·10⁻⁷.
pub const Z_LIMIT: f64 = 5.0;

/// Asserts that the mean of `values` is within five standard errors of `expected`.
#[track_caller]
pub fn assert_mean(values: impl IntoIterator<Item = f64>, expected: f64) {
    check_mean(values.into_iter().collect(), expected);
}

#[track_caller]
fn check_mean(values: Vec<f64>, expected: f64) {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    let variance = values.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / (count - 1.0);
    let error = (variance / count).sqrt();
    assert!(
        (mean - expected).abs() <= Z_LIMIT * error,
        "mean {mean} ± {error} is not {expected}"
    );
}

/// Asserts that events happen with probability `expected`, which should give a few dozen of them.
#[track_caller]
pub fn assert_share(events: impl IntoIterator<Item = bool>, expected: f64) {
    let (hits, count) = events.into_iter().fold((0.0, 0.0), |(hits, count), hit| {
        (hits + f64::from(u8::from(hit)), count + 1.0)
    });
    let error = (expected * (1.0 - expected) / count).sqrt();
    let share = hits / count;
    assert!(
        (share - expected).abs() <= Z_LIMIT * error,
        "share {share} is not {expected} ± {error}"
    );
}

/// Kolmogorov's test, with the Dvoretzky–Kiefer–Wolfowitz limit. Atoms are allowed.
///
/// `cdf` is called at rising arguments, at most a few hundred times.
#[track_caller]
pub fn assert_cdf(values: impl IntoIterator<Item = f64>, mut cdf: impl FnMut(f64) -> f64) {
    check_cdf(values.into_iter().collect(), &mut cdf);
}

#[track_caller]
fn check_cdf(mut sorted: Vec<f64>, cdf: &mut dyn FnMut(f64) -> f64) {
    assert!(sorted.len() >= 1000 && sorted.iter().all(|x| !x.is_nan()));
    sorted.sort_unstable_by(f64::total_cmp);
    let count = sorted.len() as f64;
    let limit = ((2.0_f64 / 1e-6).ln() / (2.0 * count)).sqrt();
    for &x in sorted.iter().step_by(sorted.len() / 256) {
        let (found, expected) = (sorted.partition_point(|&y| y <= x) as f64 / count, cdf(x));
        assert!(
            (found - expected).abs() <= limit,
            "P(X ≤ {x}) is {found}, not {expected} ± {limit}"
        );
    }
}

/// Pearson's test that `outcomes` have probabilities ∝ `weights`. Rare outcomes are pooled.
#[track_caller]
pub fn assert_frequencies(outcomes: impl IntoIterator<Item = usize>, weights: &[f64]) {
    check_frequencies(&mut outcomes.into_iter(), weights);
}

#[track_caller]
fn check_frequencies(outcomes: &mut dyn Iterator<Item = usize>, weights: &[f64]) {
    let mut counts = vec![0.0; weights.len()];
    for outcome in outcomes {
        assert!(weights[outcome] > 0.0, "outcome {outcome} is impossible");
        counts[outcome] += 1.0;
    }
    let scale = counts.iter().sum::<f64>() / weights.iter().sum::<f64>();
    let mut cells = vec![(0.0, 0.0)];
    for (count, weight) in counts.iter().zip(weights) {
        if cells[cells.len() - 1].1 >= 50.0 {
            cells.push((0.0, 0.0));
        }
        let last = cells.len() - 1;
        cells[last] = (cells[last].0 + count, cells[last].1 + weight * scale);
    }
    if let [.., before, last] = &mut cells[..]
        && last.1 < 50.0
    {
        *before = (before.0 + last.0, before.1 + last.1);
        cells.pop();
    }
    assert!(cells.len() > 1, "too few draws to test anything");
    let statistic: f64 = cells
        .iter()
        .map(|(found, expected)| (found - expected).powi(2) / expected)
        .sum();
    // Wilson and Hilferty: the cube root of a chi-square is nearly normal.
    let freedom = (cells.len() - 1) as f64;
    let variance = 2.0 / (9.0 * freedom);
    let limit = freedom * (1.0 - variance + Z_LIMIT * variance.sqrt()).powi(3);
    assert!(
        statistic <= limit,
        "chi-square {statistic} on {freedom} degrees of freedom"
    );
}
