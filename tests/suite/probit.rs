//! The probit posterior against quadrature and closed forms.

use std::f64::consts::{PI, SQRT_2};

use perfectsim::models::Probit;
use perfectsim::nalgebra::{DMatrix, dmatrix};
use perfectsim::rand::RngExt;
use perfectsim::{Sampler, Stream};

use crate::support::fit::{Z_LIMIT, assert_cdf, assert_mean};
use crate::support::properties::assert_draws_are_fixed;

fn phi(x: f64) -> f64 {
    0.5 * libm::erfc(-x / SQRT_2)
}

/// Checks an intercept and a slope against the midpoint rule on a square that holds their mass.
#[track_caller]
fn assert_line(x: &[f64], responses: &[bool], prior: f64, reach: f64) {
    const CELLS: usize = 160;
    let design = DMatrix::from_fn(x.len(), 2, |i, j| [1.0, x[i]][j]);
    let model = Probit::new(&design, responses, prior).unwrap();
    let density = |[a, b]: [f64; 2]| {
        let chance = |(x, &y): (&f64, &bool)| phi(if y { a + b * x } else { -a - b * x });
        let likelihood: f64 = x.iter().zip(responses).map(chance).product();
        likelihood * (-(a * a + b * b) / (2.0 * prior * prior)).exp() / (2.0 * PI * prior * prior)
    };
    let step = 2.0 * reach / CELLS as f64;
    let (mut marginals, mut product) = ([[0.0; CELLS]; 2], 0.0);
    for cell in (0..CELLS * CELLS).map(|cell| [cell / CELLS, cell % CELLS]) {
        let point = cell.map(|i| (i as f64 + 0.5) * step - reach);
        let mass = density(point) * step * step;
        (0..2).for_each(|k| marginals[k][cell[k]] += mass);
        product += mass * point[0] * point[1];
    }
    let total: f64 = marginals[0].iter().sum();

    let draws = Sampler::new(&model, 1).batch(0..10_000).unwrap();
    for (k, marginal) in marginals.iter().enumerate() {
        let cells = draws.iter().map(|beta| ((beta[k] + reach) / step).floor());
        assert_cdf(cells, |cell| {
            marginal[..=cell as usize].iter().sum::<f64>() / total
        });
    }
    assert_mean(draws.iter().map(|beta| beta[0] * beta[1]), product / total);
    let found = model.log_marginal_likelihood().unwrap();
    assert!(
        (found.value - total.ln()).abs() < Z_LIMIT * found.standard_error,
        "{found:?}, {total}"
    );
    let [first, second] = [0, 1].map(|i| [draws[i][0], draws[i][1]]);
    let rise = model.log_density(&first) - model.log_density(&second);
    assert!((rise - (density(first) / density(second)).ln()).abs() < 1e-10);
    assert_draws_are_fixed(&model, 2);
}

#[test]
fn a_line_matches_quadrature_whatever_the_prior() {
    let mut rng = Stream::new(3);
    let x: Vec<f64> = (0..25).map(|_| rng.random_range(-1.0..3.0)).collect();
    let responses: Vec<bool> = x
        .iter()
        .map(|x| rng.random_bool(phi(0.6 * x - 0.5)))
        .collect();
    for prior in [0.5, 10.0, 1e9] {
        assert_line(&x, &responses, prior, 3.5);
    }
}

#[test]
fn separated_and_constant_responses_match_quadrature() {
    let x = [-2.0, -1.0, -0.5, 0.5, 1.0, 3.0];
    assert_line(&x, &x.map(|x| x > 0.0), 3.0, 18.0);
    assert_line(&x, &[true; 6], 2.0, 12.0);
}

#[test]
fn separated_data_under_a_vague_prior_give_the_prior_on_a_wedge() {
    let (x, prior) = ([-2.0, -1.0, -0.5, 0.25, 1.0, 3.0], 1e7);
    let design = DMatrix::from_fn(6, 2, |i, j| [1.0, x[i]][j]);
    let model = Probit::new(&design, &x.map(|x| x > 0.0), prior).unwrap();
    let (first, last) = (f64::atan(-0.25), f64::atan(0.5));
    let draws = Sampler::new(&model, 5).batch(0..5000).unwrap();
    let angles = draws.iter().map(|beta| beta[0].atan2(beta[1]));
    assert_cdf(angles, |angle| (angle - first) / (last - first));
    assert_mean(
        draws
            .iter()
            .map(|beta| (beta[0].hypot(beta[1]) / prior).powi(2)),
        2.0,
    );
    assert!(model.log_marginal_likelihood().unwrap().acceptance > 0.5);
}

#[test]
fn one_observation_of_many_coefficients_gives_a_skew_normal() {
    let (row, prior) = ([2.0, -1.0, 0.0, 0.5], 1.5);
    let model = Probit::new(&DMatrix::from_row_slice(1, 4, &row), &[false], prior).unwrap();
    assert!((model.log_marginal_likelihood().unwrap().value - 0.5_f64.ln()).abs() < 1e-12);
    let draws = Sampler::new(&model, 4).batch(0..20_000).unwrap();
    let spread = (1.0 + prior * prior * 5.25_f64).sqrt();
    for (k, x) in row.iter().enumerate() {
        let mean = -prior * prior * x / spread * (2.0 / PI).sqrt();
        assert_mean(draws.iter().map(|beta| beta[k]), mean);
        assert_mean(draws.iter().map(|beta| beta[k] * beta[k]), prior * prior);
    }
}

#[test]
fn refuses_what_it_cannot_draw() {
    for (design, responses, prior, words) in [
        (dmatrix![1.0; 2.0], 1, 1.0, "number of responses 1"),
        (dmatrix![1.0; f64::NAN], 2, 1.0, "row 2, column 1"),
        (dmatrix![1.0], 1, 0.0, "prior standard deviation 0"),
        (dmatrix![1e200], 1, 1.0, "scale the covariates"),
        (DMatrix::zeros(0, 1), 0, 1.0, "needs a row"),
        (DMatrix::zeros(20_001, 1), 20_001, 1.0, "20,000"),
    ] {
        let refusal = Probit::new(&design, &vec![true; responses], prior).unwrap_err();
        assert!(refusal.to_string().contains(words), "{refusal}");
    }
}
