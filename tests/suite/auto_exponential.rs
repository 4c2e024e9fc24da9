//! The auto-exponential model against Corcoran and Schneider's Table 1 and quadrature.

use perfectsim::Sampler;
use perfectsim::gibbs::Graph;
use perfectsim::models::{AutoExponential, ExponentialCoupler};
use proptest::prelude::*;

use crate::support::fit::{assert_cdf, assert_mean, assert_share};
use crate::support::properties::{assert_draws_are_fixed, assert_sandwich, seeded, within_box};
use crate::support::quadrature::{cdf, integrate};

const COUPLERS: [ExponentialCoupler; 2] = [ExponentialCoupler::Fold, ExponentialCoupler::Shrinkage];

fn model(rates: &[f64], interaction: f64, coupler: ExponentialCoupler) -> AutoExponential {
    let graph = Graph::complete(rates.len(), interaction).unwrap();
    AutoExponential::new(rates, &graph)
        .unwrap()
        .with_coupler(coupler)
        .unwrap()
}

#[test]
fn reproduces_table_1() {
    let table = [
        (0.0..=1.0, 0.0..=1.0, 0.734_019_514_2),
        (0.0..=0.5, 0.0..=1.0, 0.513_561_539_5),
        (0.2..=3.0, 0.0..=0.5, 0.481_180_633_8),
        (0.0..=1.0, 1.0..=2.0, 0.054_700_909_6),
        (1.0..=3.0, 0.0..=1.5, 0.195_519_115_3),
    ];
    for coupler in COUPLERS {
        let draws = Sampler::new(&model(&[2.0, 3.0], -1.0, coupler), 1)
            .batch(0..300_000)
            .unwrap();
        for (first, second, probability) in &table {
            let inside = draws
                .iter()
                .map(|x| first.contains(&x[0]) && second.contains(&x[1]));
            assert_share(inside, *probability);
        }
    }
}

#[test]
fn matches_quadrature_for_either_sign() {
    let cases = [
        ([2.0, 3.0], 0.0),
        ([2.0, 3.0], 1.0),
        ([0.3, 1.0], 5.0),
        ([1.0, 0.7], -3.0),
        ([3.0, 2.0], -0.3),
    ];
    for ([a, b], interaction) in cases {
        let top = |other: f64| {
            if interaction < 0.0 {
                -other / interaction
            } else {
                f64::INFINITY
            }
        };
        let joint = |x: f64, y: f64| (-a * x - b * y - interaction * x * y).exp();
        let first = |x| integrate(|y| joint(x, y), 0.0, top(a));
        let product = integrate(
            |x| integrate(|y| x * y * joint(x, y), 0.0, top(a)),
            0.0,
            top(b),
        ) / integrate(first, 0.0, top(b));
        for coupler in COUPLERS {
            let model = model(&[a, b], interaction, coupler);
            let draws = Sampler::new(&model, 2).batch(0..50_000).unwrap();
            let stated = |coordinate, x| model.marginal_log_density(coordinate, x).unwrap().exp();
            assert!((stated(0, 0.1) / stated(0, 0.2) - first(0.1) / first(0.2)).abs() < 1e-9);
            assert_cdf(
                draws.iter().map(|x| x[0]),
                cdf(|x| stated(0, x), &[0.0, top(b)]),
            );
            assert_cdf(
                draws.iter().map(|x| x[1]),
                cdf(|y| stated(1, y), &[0.0, top(a)]),
            );
            assert_mean(draws.iter().map(|x| x[0] * x[1]), product);
        }
    }
}

#[test]
fn matches_quadrature_on_a_star() {
    // Given the hub x, each leaf is exponential with rate 1 + 2x.
    let star = Graph::from_edges(4, (1..4).map(|leaf| (0, leaf, 2.0))).unwrap();
    let hub = |x: f64| (-0.5 * x).exp() / (1.0 + 2.0 * x).powi(3);
    let whole = |function: &dyn Fn(f64) -> f64| integrate(function, 0.0, f64::INFINITY);
    let two_leaves = whole(&|x| hub(x) / (1.0 + 2.0 * x).powi(2)) / whole(&hub);
    for coupler in COUPLERS {
        let model = AutoExponential::new(&[0.5, 1.0, 1.0, 1.0], &star)
            .unwrap()
            .with_coupler(coupler)
            .unwrap();
        let draws = Sampler::new(&model, 3).batch(0..40_000).unwrap();
        assert_cdf(draws.iter().map(|x| x[0]), cdf(hub, &[0.0, f64::INFINITY]));
        assert_mean(draws.iter().map(|x| x[1] * x[3]), two_leaves);
    }
}

#[test]
fn refuses_what_is_no_density() {
    let refusal = |rates: &[f64], nodes, interaction| {
        let graph = Graph::complete(nodes, interaction).unwrap();
        AutoExponential::new(rates, &graph).unwrap_err().to_string()
    };
    assert!(refusal(&[1.0, f64::NAN], 2, 1.0).contains("rate NaN"));
    assert!(refusal(&[1.0, -2.0], 2, 1.0).contains("rate -2"));
    assert!(refusal(&[1.0; 3], 3, -1.0).contains("two coordinates"));
    assert!(refusal(&[1.0; 3], 2, 1.0).contains("number of rates 3"));
}

#[test]
#[ignore = "takes 10⁸ draws with each coupler"]
fn shows_no_bias_where_the_printed_rule_is_ten_standard_errors_off() {
    const PROBABILITY: f64 = 0.195_519_1;
    for coupler in COUPLERS {
        let model = model(&[2.0, 3.0], -1.0, coupler);
        let sampler = Sampler::new(&model, 4);
        let inside_million = |million: u64| {
            let draws = sampler
                .batch(million * 1_000_000..(million + 1) * 1_000_000)
                .unwrap();
            draws.iter().filter(|x| x[0] >= 1.0 && x[1] <= 1.5).count()
        };
        let share = (0..100).map(inside_million).sum::<usize>() as f64 / 1e8;
        let errors = (share - PROBABILITY) / (PROBABILITY * (1.0 - PROBABILITY) / 1e8).sqrt();
        println!("{coupler:?}: {share} is {errors:.2} standard errors off");
        assert!(errors.abs() < 4.0);
    }
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn paths_stay_inside_and_draws_are_fixed(
        seed: u64,
        rates in [0.5..3.0, 0.5..3.0],
        interaction in prop_oneof![-3.0..-0.5, 0.0..3.0],
    ) {
        for coupler in COUPLERS {
            let model = model(&rates, interaction, coupler);
            assert_sandwich(&model, seed, within_box);
            assert_draws_are_fixed(&model, seed);
        }
    }
}
