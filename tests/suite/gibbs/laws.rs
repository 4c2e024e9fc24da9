//! Models on the builder against closed forms and quadrature.

use perfectsim::coupler::Coupler;
use perfectsim::gibbs::family::{
    Bernoulli, Exponential, Gamma, Normal, Poisson, TruncatedExponential,
};
use perfectsim::gibbs::{Gibbs, GibbsBuilder, Graph, Parameter};
use perfectsim::nalgebra::dmatrix;
use perfectsim::nalgebra_sparse::{CooMatrix, CsrMatrix};
use perfectsim::rand::RngExt;
use perfectsim::{Bounds, Error, Sampler, Stream};
use proptest::prelude::*;

use crate::support::fit::{assert_cdf, assert_frequencies, assert_mean};
use crate::support::properties::{
    assert_coupler_is_bounded, assert_draws_are_fixed, assert_sandwich, seeded, within_box,
};
use crate::support::quadrature::{cdf, integrate};

const INFINITY: f64 = f64::INFINITY;

fn draws(builder: GibbsBuilder) -> Vec<Vec<f64>> {
    Sampler::new(&builder.build().unwrap(), 1)
        .batch(0..30_000)
        .unwrap()
}

/// Density ∝ x·3ⁿ/n!·exp(−2x − nx/2 + 3zx/2 − z) of (x, n, z), where z is 0 or 1.
fn mixed() -> GibbsBuilder {
    let rate = Parameter::new(|x| 2.0 + 0.5 * x[1] - 1.5 * x[2]);
    let mean = Parameter::new(|x| 3.0 * (-0.5 * x[0]).exp());
    // At x = ∞ this is NaN, which must be taken as "no bound yet".
    let probability = Parameter::new(|x| {
        let odds = (1.5 * x[0] - 1.0).exp();
        odds / (1.0 + odds)
    });
    Gibbs::builder()
        .coordinate(
            Gamma::new(2.0).unwrap(),
            rate.rises_with([1]).falls_with([2]),
        )
        .coordinate(Poisson::new(), mean.falls_with([0]))
        .coordinate(Bernoulli::new(), probability.rises_with([0]))
}

/// The weight of (n, z) = (cell / 2, cell % 2) in [`mixed`], with x integrated out, and x's rate.
fn mixed_cell(cell: i32) -> (f64, f64) {
    let (n, z) = (f64::from(cell / 2), f64::from(cell % 2));
    let rate = 2.0 + 0.5 * n - 1.5 * z;
    (
        3_f64.powf(n) / libm::tgamma(n + 1.0) * (-z).exp() / (rate * rate),
        rate,
    )
}

#[test]
fn discrete_and_continuous_coordinates_mix_in_both_directions() {
    let draws = draws(mixed());
    let (weights, rates): (Vec<f64>, Vec<f64>) = (0..60).map(mixed_cell).unzip();
    let cell = |x: &Vec<f64>| (2.0 * x[1] + x[2]) as usize;
    assert_frequencies(draws.iter().map(cell), &weights);
    let scaled = draws.iter().map(|x| x[0] * rates[cell(x)]);
    assert_cdf(scaled, |y| 1.0 - (1.0 + y) * (-y).exp());
}

#[test]
fn fixing_a_coordinate_conditions_on_it() {
    let draws = draws(mixed().fix(2, 1.0));
    assert!(draws.iter().all(|x| x[2] == 1.0));
    let weights: Vec<f64> = (0..30).map(|n| mixed_cell(2 * n + 1).0).collect();
    assert_frequencies(draws.iter().map(|x| x[1] as usize), &weights);
}

#[test]
fn dense_and_sparse_matrices_graphs_and_closures_give_the_same_draws() {
    let dense = dmatrix![0.0, 0.5, 0.0; 0.5, 0.0, 2.0; 0.0, 2.0, 0.0];
    let mut triplets = CooMatrix::from(&dense);
    // A stored zero must not turn an infinite bound into NaN.
    triplets.push(0, 2, 0.0);
    let (families, rates) = ([Exponential::new(); 3], [1.0, 2.0, 3.0]);
    let first_draws = |builder: GibbsBuilder| {
        Sampler::new(&builder.build().unwrap(), 2)
            .batch(0..500)
            .unwrap()
    };
    let closures = Gibbs::builder()
        .coordinate(
            families[0],
            Parameter::new(|x| 1.0 + 0.5 * x[1]).rises_with([1]),
        )
        .coordinate(
            families[1],
            Parameter::new(|x| 2.0 + 0.5 * x[0] + 2.0 * x[2]).rises_with([2, 0]),
        )
        .coordinate(
            families[2],
            Parameter::new(|x| 3.0 + 2.0 * x[1]).rises_with([1]),
        );
    let (expected, graph) = (first_draws(closures), Graph::from_matrix(&dense).unwrap());
    for weights in [CsrMatrix::from(&dense), (&triplets).into(), (&graph).into()] {
        assert_eq!(
            first_draws(Gibbs::builder().linear(families, &rates, weights)),
            expected
        );
    }

    let draws = draws(Gibbs::builder().linear(families, &rates, &dense));
    let middle = |x: f64| (-2.0 * x).exp() / ((1.0 + 0.5 * x) * (3.0 + 2.0 * x));
    assert_cdf(draws.iter().map(|x| x[1]), cdf(middle, &[0.0, INFINITY]));
}

#[test]
fn truncated_exponentials_take_rates_of_either_sign() {
    // Density ∝ exp(x/2 − 3y/2 − xy) on (−1, 2) × (−1, 1): x's rate changes sign.
    let families =
        [(-1.0, 2.0), (-1.0, 1.0)].map(|(a, b)| TruncatedExponential::new(a, b).unwrap());
    let pair = Graph::complete(2, 1.0).unwrap();
    let draws = draws(Gibbs::builder().linear(families, &[-0.5, 1.5], &pair));
    let integral = |weight: &dyn Fn(f64, f64) -> f64, x: f64| {
        integrate(
            |y| weight(x, y) * (0.5 * x - 1.5 * y - x * y).exp(),
            -1.0,
            1.0,
        )
    };
    let (marginal, product) = (|x| integral(&|_, _| 1.0, x), |x| integral(&|x, y| x * y, x));
    assert_cdf(draws.iter().map(|x| x[0]), cdf(marginal, &[-1.0, 2.0]));
    let expected = integrate(product, -1.0, 2.0) / integrate(marginal, -1.0, 2.0);
    assert_mean(draws.iter().map(|x| x[0] * x[1]), expected);
}

#[test]
fn a_truncated_exponential_is_right_at_any_rate() {
    let cases = [
        (3.0, 0.0),
        (3.0, 1e-9),
        (3.0, -0.05),
        (3.0, 500.0),
        (3.0, -100.0),
        (INFINITY, 0.5),
    ];
    for (upper, rate) in cases {
        let family = TruncatedExponential::new(1.0, upper).unwrap();
        let draws = draws(Gibbs::builder().coordinate(family, Parameter::new(move |_| rate)));
        let mass = |x: f64| {
            if rate == 0.0 {
                x - 1.0
            } else {
                (rate * (1.0 - x)).exp_m1()
            }
        };
        assert_cdf(draws.iter().map(|x| x[0]), |x| mass(x) / mass(upper));
    }
}

/// A user's family: failures before a success, by the probability of failure.
struct Geometric;

impl Coupler for Geometric {
    type Noise = f64;

    fn noise(&self, rng: &mut Stream) -> f64 {
        (1.0 - rng.random::<f64>()).ln()
    }
    fn value(&self, failure: f64, log_uniform: &f64) -> f64 {
        (log_uniform / failure.ln()).abs().floor()
    }
    fn bounds(&self, failure: Bounds<f64>, noise: &f64) -> Bounds<f64> {
        failure.map_monotone(|p| self.value(p, noise))
    }
    fn support(&self) -> Bounds<f64> {
        Bounds::new(0.0, INFINITY)
    }
}

#[test]
fn a_users_own_family_serves() {
    // Density ∝ 0.8ⁿ·exp(−x − nx).
    let draws = draws(
        Gibbs::builder()
            .coordinate(
                Geometric,
                Parameter::new(|x| 0.8 * (-x[1]).exp()).falls_with([1]),
            )
            .coordinate(
                Exponential::new(),
                Parameter::new(|x| 1.0 + x[0]).rises_with([0]),
            ),
    );
    let weights: Vec<f64> = (0..200)
        .map(|n| 0.8_f64.powi(n) / f64::from(n + 1))
        .collect();
    assert_frequencies(draws.iter().map(|x| x[0] as usize), &weights);
    assert_cdf(draws.iter().map(|x| x[1] * (1.0 + x[0])), |y| {
        -(-y).exp_m1()
    });
}

#[test]
fn a_bound_starts_what_sweeps_cannot() {
    // Standard normals with correlation 0.6. Each mean is infinite as long as the other value is.
    let normals = || {
        let weights = dmatrix![0.0, 0.6; 0.6, 0.0];
        Gibbs::builder().linear([Normal::new(0.8).unwrap(); 2], &[0.0; 2], &weights)
    };
    assert!(matches!(
        normals().build(),
        Err(Error::Unbounded { coordinate: 0, .. })
    ));

    let draws = draws(normals().bound(1, Bounds::new(-40.0, 40.0)));
    assert_cdf(draws.iter().map(|x| x[1]), |x| {
        0.5 * libm::erfc(-x / 2_f64.sqrt())
    });
    assert_mean(draws.iter().map(|x| x[0] * x[1]), 0.6);
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn paths_stay_inside_and_draws_are_fixed(seed: u64, lower in -3.0..3.0, width in 0.01..10.0) {
        let model = mixed().build().unwrap();
        assert_sandwich(&model, seed, within_box);
        assert_draws_are_fixed(&model, seed);

        let between = TruncatedExponential::new(lower, lower + width).unwrap();
        assert_coupler_is_bounded(&between, Bounds::new(-5.0, 5.0), seed);
        let above = TruncatedExponential::new(lower, INFINITY).unwrap();
        assert_coupler_is_bounded(&above, Bounds::new(0.0, 5.0), seed);
        assert_coupler_is_bounded(&Exponential::new(), Bounds::new(0.0, 5.0), seed);
    }
}
