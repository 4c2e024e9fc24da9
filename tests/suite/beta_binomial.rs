//! The beta-binomial, under each of the three exact algorithms.

use perfectsim::Sampler;
use perfectsim::models::BetaBinomial;
use perfectsim::rand::RngExt;
use proptest::prelude::*;

use crate::finite_chains::samplers;
use crate::support::fit::{assert_cdf, assert_frequencies, assert_mean};
use crate::support::properties::{assert_draws_are_fixed, assert_sandwich, seeded};
use crate::support::quadrature::cdf;

/// The law of x, by adding one trial at a time to Pólya's urn.
fn urn(trials: u32, alpha: f64, beta: f64) -> Vec<f64> {
    (0..trials).map(f64::from).fold(vec![1.0], |law, drawn| {
        let mut next = vec![0.0; law.len() + 1];
        for (x, p) in law.iter().enumerate() {
            next[x] += p * (beta + (drawn - x as f64)) / (alpha + beta + drawn);
            next[x + 1] += p * (alpha + x as f64) / (alpha + beta + drawn);
        }
        next
    })
}

#[test]
fn beta_binomial_has_its_joint_law() {
    for (trials, alpha, beta, size) in [
        (2, 2.0, 4.0, 200_000),
        (12, 3.0, 0.7, 4000),
        (0, 0.5, 2.0, 4000),
    ] {
        let model = BetaBinomial::new(trials, alpha, beta).unwrap();
        for sampler in samplers(&model) {
            let draws = sampler.batch(0..size).unwrap();
            let density = |t: f64| t.powf(alpha - 1.0) * (1.0 - t).powf(beta - 1.0);
            assert_cdf(draws.iter().map(|draw| draw.1), cdf(density, &[0.0, 1.0]));
            if trials > 0 {
                assert_frequencies(
                    draws.iter().map(|draw| draw.0 as usize),
                    &urn(trials, alpha, beta),
                );
            }
            // Given θ, x has the binomial's variance.
            let n = f64::from(trials);
            let excess = |&(x, t): &(u32, f64)| (f64::from(x) - n * t).powi(2) - n * t * (1.0 - t);
            assert_mean(draws.iter().map(excess), 0.0);
        }
    }
}

#[test]
fn fill_is_right_where_neighbouring_thetas_round_to_one_float() {
    let model = BetaBinomial::new(5, 1e17, 1e17).unwrap();
    let draws = Sampler::new(&model, 1).fill().batch(0..50_000).unwrap();
    assert_frequencies(
        draws.iter().map(|draw| draw.0 as usize),
        &urn(5, 1e17, 1e17),
    );
}

#[test]
fn beta_binomial_serves_extreme_parameters() {
    for (trials, alpha, beta, size) in [
        (3, 1e-100, 2e-100, 300),
        (5, 0.01, 0.02, 400),
        (6, 3e99, 1e100, 2000),
        (3000, 3000.0, 6000.0, 200),
    ] {
        let (model, law) = (
            BetaBinomial::new(trials, alpha, beta).unwrap(),
            urn(trials, alpha, beta),
        );
        for sampler in samplers(&model) {
            let draws = sampler.batch(0..size).unwrap();
            assert_frequencies(draws.iter().map(|draw| draw.0 as usize), &law);
        }
        for (x, p) in (0..).zip(law) {
            assert!((model.marginal_log_density(0, f64::from(x)).unwrap().exp() - p).abs() < 1e-9);
        }
    }
    assert!(BetaBinomial::new(10_001, 1.0, 1.0).is_err());
    assert!(BetaBinomial::new(2, 0.0, 1.0).is_err());
    assert!(BetaBinomial::new(2, 1.0, f64::NAN).is_err());
}

#[test]
fn beta_binomial_has_its_density() {
    let model = BetaBinomial::new(4, 2.0, 3.0).unwrap();
    let binomial =
        (model.log_density((1, 0.25)) - model.marginal_log_density(1, 0.25).unwrap()).exp();
    assert!((binomial - 4.0 * 0.25 * 0.75_f64.powi(3)).abs() < 1e-14);
    assert!(
        (model.marginal_log_density(1, 0.25).unwrap().exp() - 0.25 * 0.75 * 0.75).abs() < 1e-14
    );
    assert_eq!(model.log_density((5, 0.5)), f64::NEG_INFINITY);
    assert_eq!(model.log_density((1, 1.5)), f64::NEG_INFINITY);
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn beta_binomial_is_bounded_and_fixed(
        seed: u64,
        (trials, alpha, beta) in (0_u32..20, 0.05..9.0, 0.05..9.0),
    ) {
        let model = BetaBinomial::new(trials, alpha, beta).unwrap();
        assert_sandwich(&model, seed, |_, rng| (rng.random_range(0..=trials), rng.random()));
        assert_draws_are_fixed(&model, seed);
    }
}
