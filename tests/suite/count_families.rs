//! The Poisson, Bernoulli and binomial families against their closed forms.

use perfectsim::coupler::Coupler;
use perfectsim::gibbs::family::{Bernoulli, Binomial, Poisson};
use perfectsim::{Bounds, Stream};
use proptest::prelude::*;

use crate::support::fit::{assert_cdf, assert_frequencies, assert_share};
use crate::support::properties::{assert_coupler_is_bounded, seeded};

fn draws(family: &impl Coupler, parameter: f64, count: usize) -> Vec<f64> {
    let mut rng = Stream::new(parameter.to_bits());
    let draw = |_| family.value(parameter, &family.noise(&mut rng));
    (0..count).map(draw).collect()
}

/// Tests against the law on 0..=most whose probabilities grow by `ratio(k)` from k to k + 1.
#[track_caller]
fn assert_counts(values: Vec<f64>, mean: f64, most: f64, ratio: impl Fn(f64) -> f64) {
    let reach = 20.0 + 8.0 * mean.sqrt();
    let (first, last) = ((mean - reach).max(0.0).floor(), (mean + reach).min(most));
    let mut weights = vec![1.0];
    for count in first as u64..last as u64 {
        weights.push(weights[weights.len() - 1] * ratio(count as f64));
    }
    assert!(values.iter().all(|x| x.fract() == 0.0 && *x >= first));
    assert_frequencies(values.iter().map(|x| (x - first) as usize), &weights);
}

#[track_caller]
fn assert_normal(values: Vec<f64>, mean: f64, variance: f64) {
    assert_cdf(values, |x| {
        0.5 * libm::erfc((mean - x) / (2.0 * variance).sqrt())
    });
}

#[test]
fn poisson_is_right_at_every_size() {
    // The method changes at the 32nd arrival, and batches end at the 64th and the 192nd.
    for mean in [0.01, 1.0, 7.5, 32.0, 50.0, 64.0, 192.0, 1e4, 1e6] {
        let values = draws(&Poisson::new(), mean, 100_000);
        assert_counts(values, mean, f64::INFINITY, |k| mean / (k + 1.0));
    }
    for mean in [1e12, 1e20] {
        assert_normal(draws(&Poisson::new(), mean, 10_000), mean, mean);
    }
    let infinity = f64::INFINITY;
    for (mean, count) in [
        (0.0, 0.0),
        (1e-300, 0.0),
        (1e300, 1e300),
        (infinity, infinity),
    ] {
        assert_eq!(draws(&Poisson::new(), mean, 100), [count; 100]);
    }
    let near_the_limit = draws(&Poisson::new(), 9e35, 100);
    assert!(
        near_the_limit
            .iter()
            .all(|x| (x / 9e35 - 1.0).abs() < 1e-14)
    );
}

#[test]
fn binomial_is_right_at_every_size() {
    let cases = [
        (1, 0.3),
        (5, 0.9),
        (32, 0.5),
        (33, 0.4),
        (100, 0.99),
        (1_000_000, 0.2),
        (1_000_000, 2e-6),
        (1_000_000_000_000, 3e-12),
    ];
    for (trials, p) in cases {
        let (values, n) = (
            draws(&Binomial::new(trials).unwrap(), p, 60_000),
            trials as f64,
        );
        assert_counts(values, n * p, n, |k| (n - k) / (k + 1.0) * p / (1.0 - p));
    }
    let largest = Binomial::new(1_000_000_000_000).unwrap();
    assert_normal(draws(&largest, 0.75, 10_000), 0.75e12, 0.1875e12);
    for trials in [0, 1, 1_000_000] {
        let family = Binomial::new(trials).unwrap();
        assert_eq!(draws(&family, 0.0, 100), [0.0; 100]);
        assert_eq!(draws(&family, 1e-300, 100), [0.0; 100]);
        assert_eq!(draws(&family, 1.0, 100), [trials as f64; 100]);
    }
    assert!(
        Binomial::new(u64::MAX)
            .unwrap_err()
            .to_string()
            .contains("1e12")
    );
}

#[test]
fn bernoulli_has_its_probability() {
    for p in [0.0, 0.01, 0.7, 1.0] {
        assert_share(
            draws(&Bernoulli::new(), p, 50_000)
                .iter()
                .map(|&x| x == 1.0),
            p,
        );
    }
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn draws_rise_with_the_parameter(
        seed: u64,
        log_size in -3.0..27.0_f64,
        log_width in -30.0..0.0_f64,
        p in 0.0..1.0_f64,
    ) {
        let (size, width) = (log_size.exp(), log_width.exp());
        assert_coupler_is_bounded(&Poisson::new(), Bounds::new(size * (1.0 - width), size), seed);
        let range = Bounds::new(p * (1.0 - width), p);
        assert_coupler_is_bounded(&Binomial::new(size as u64).unwrap(), range, seed);
        assert_coupler_is_bounded(&Bernoulli::new(), Bounds::new(0.0, 1.0), seed);
    }
}
