//! The Poisson–gamma posterior against quadrature.

use perfectsim::Sampler;
use perfectsim::models::PoissonGamma;
use proptest::prelude::*;

use crate::support::fit::{assert_cdf, assert_mean, assert_share};
use crate::support::properties::{assert_draws_are_fixed, assert_sandwich, seeded, within_box};
use crate::support::quadrature::{cdf, integrate};

const INFINITY: f64 = f64::INFINITY;
const FAILURES: [u64; 10] = [5, 1, 5, 14, 3, 19, 1, 1, 4, 22];
const HOURS: [f64; 10] = [
    94.32, 15.72, 62.88, 125.76, 5.24, 31.44, 1.048, 1.048, 2.096, 10.48,
];

fn model(counts: &[u64], exposures: &[f64], [shape, a, b]: [f64; 3]) -> PoissonGamma {
    PoissonGamma::new(counts, exposures, shape, a, b).unwrap()
}

#[track_caller]
fn assert_standard_gamma(values: impl Iterator<Item = f64>, shape: f64) {
    let density = move |y: f64| ((shape - 1.0) * (y / shape).ln() - y + shape).exp();
    assert_cdf(values, cdf(density, &[0.0, shape, 2.0 * shape, INFINITY]));
}

#[test]
fn reproduces_the_pump_posterior() {
    let pumps = model(&FAILURES, &HOURS, [1.802, 0.01, 1.0]);
    let draws = Sampler::new(&pumps, 1).batch(0..100_000).unwrap();
    assert_mean(draws.iter().map(|x| x[0]), 2.470_975);
    assert_mean(
        draws.iter().map(|x| (x[0] - 2.470_975).powi(2)),
        0.713_249_f64.powi(2),
    );
    assert_mean(draws.iter().map(|x| x[1]), 0.070_279);
    assert_mean(draws.iter().map(|x| x[10]), 1.843_268);

    let stated = |beta| (pumps.marginal_log_density(0, beta).unwrap() + 260.0).exp();
    let moment = |power| integrate(|beta| beta.powi(power) * stated(beta), 0.0, 30.0);
    assert!((moment(1) / moment(0) - 2.470_975).abs() < 1e-6);
    assert_eq!(pumps.marginal_log_density(1, 1.0), None);
}

#[test]
fn matches_quadrature_with_zero_counts_and_exposures() {
    let cases: [(&[u64], &[f64], [f64; 3]); 5] = [
        (&[3, 0, 0, 7], &[2.0, 0.0, 5.0, 1.5], [1.5, 0.5, 1.0]),
        (&[0, 0, 0], &[1.0, 2.0, 0.5], [0.7, 2.0, 0.5]),
        (&[0, 0], &[0.0, 0.0], [2.0, 3.0, 2.0]),
        (&[400], &[100.0], [0.3, 1.0, 1.0]),
        (&[2, 9, 0], &[1.0, 3.0, 0.0], [12.0, 1.0, 0.2]),
    ];
    for (counts, exposures, prior @ [shape, a, b]) in cases {
        // Given β, each count is negative binomial.
        let log_marginal = |beta: f64| {
            let units = counts.iter().zip(exposures).filter(|unit| *unit.1 > 0.0);
            let likelihood =
                units.map(|(&y, t)| -shape * (t / beta).ln_1p() - y as f64 * (beta / t).ln_1p());
            (a - 1.0) * beta.ln() - b * beta + likelihood.sum::<f64>()
        };
        let model = model(counts, exposures, prior);
        let draws = Sampler::new(&model, 2).batch(0..30_000).unwrap();
        let law = cdf(|beta| log_marginal(beta).exp(), &[0.0, 1.0, 10.0, INFINITY]);
        assert_cdf(draws.iter().map(|x| x[0]), law);
        for (unit, (&count, exposure)) in counts.iter().zip(exposures).enumerate() {
            let scaled = draws.iter().map(|x| x[unit + 1] * (exposure + x[0]));
            assert_standard_gamma(scaled, shape + count as f64);
        }

        let stated = |beta| model.marginal_log_density(0, beta).unwrap() - log_marginal(beta);
        assert!((stated(0.3) - stated(2.0)).abs() < 1e-9);
        // The joint density is β's marginal times a gamma density for each λ.
        let excess = |x: &[f64]| {
            let given_beta = counts
                .iter()
                .zip(exposures)
                .zip(&x[1..])
                .map(|((&y, t), lambda)| {
                    let scaled = lambda * (t + x[0]);
                    (shape + y as f64) * scaled.ln() - scaled - lambda.ln()
                });
            model.log_density(x) - log_marginal(x[0]) - given_beta.sum::<f64>()
        };
        assert!((excess(&draws[0]) - excess(&draws[1])).abs() < 1e-8);
        assert_eq!(model.log_density(&vec![-1.0; counts.len() + 1]), -INFINITY);
    }
}

#[test]
fn without_exposure_a_vague_prior_comes_back() {
    let model = model(&[0; 2], &[0.0; 2], [1.802, 0.01, 1.0]);
    let draws = Sampler::new(&model, 3).batch(0..100_000).unwrap();
    // Near 0 the distribution function is x^0.01/Γ(1.01).
    for level in [1e-300_f64, 1e-30] {
        assert_share(
            draws.iter().map(|x| x[0] < level),
            level.powf(0.01) / libm::tgamma(1.01),
        );
    }
    assert!(draws.iter().all(|x| x[0] > 0.0 || x[1] == INFINITY));
    let ordinary = draws.iter().filter(|x| x[0] > 1e-300);
    assert_standard_gamma(ordinary.map(|x| x[0] * x[2]), 1.802);
}

#[test]
fn refuses_impossible_data_and_priors() {
    let refusal = |counts: &[u64], exposures: &[f64], [shape, a, b]: [f64; 3]| {
        PoissonGamma::new(counts, exposures, shape, a, b)
            .unwrap_err()
            .to_string()
    };
    assert!(refusal(&[2], &[0.0], [1.0; 3]).contains("count 2: its exposure is 0"));
    assert!(refusal(&[2], &[-1.0], [1.0; 3]).contains("exposure -1"));
    assert!(refusal(&[2], &[f64::NAN], [1.0; 3]).contains("exposure NaN"));
    assert!(refusal(&[2], &[1.0; 2], [1.0; 3]).contains("number of exposures 2"));
    assert!(refusal(&[], &[], [1.0; 3]).contains("at least one"));
    assert!(refusal(&[2], &[1.0], [0.0, 1.0, 1.0]).contains("shape 0"));
    assert!(refusal(&[2], &[1.0], [1.0, 1.0, 0.0]).contains("hyper rate 0"));
    assert!(refusal(&[0], &[0.0], [1.0, 1e-50, 1.0]).contains("smallest float"));
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn paths_stay_inside_and_draws_are_fixed(
        seed: u64,
        counts in [0..20_u64, 0..3, 0..1],
        exposures in [0.1..10.0, 0.1..10.0],
        prior in [0.2..4.0, 0.01..2.0, 0.1..2.0],
    ) {
        let model = model(&counts, &[exposures[0], exposures[1], 0.0], prior);
        assert_sandwich(&model, seed, within_box);
        assert_draws_are_fixed(&model, seed);
    }
}
