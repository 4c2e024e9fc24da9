//! The auto-gamma model against Corcoran and Schneider's Table 2 and quadrature.

use perfectsim::Sampler;
use perfectsim::gibbs::Graph;
use perfectsim::models::{AutoGamma, GammaCoupler};
use proptest::prelude::*;

use crate::support::fit::{assert_cdf, assert_mean, assert_share};
use crate::support::properties::{assert_draws_are_fixed, assert_sandwich, seeded, within_box};
use crate::support::quadrature::{cdf, integrate};

const EXACT: [GammaCoupler; 2] = [GammaCoupler::Multiscale, GammaCoupler::Shrinkage];
const INFINITY: f64 = f64::INFINITY;

fn model(shapes: &[f64], rates: &[f64], interaction: f64, coupler: GammaCoupler) -> AutoGamma {
    let graph = Graph::complete(shapes.len(), interaction).unwrap();
    AutoGamma::new(shapes, rates, &graph)
        .unwrap()
        .with_coupler(coupler)
        .unwrap()
}

fn assert_table_2(draws: &[Vec<f64>]) {
    let table = [
        (0.0..=0.5, 0.0..=0.2, 0.630_553),
        (0.2..=1.0, 0.5..=2.0, 0.020_076_2),
        (0.1..=INFINITY, 0.2..=3.0, 0.124_523),
        (0.2..=2.0, 0.0..=1.0, 0.347_604),
    ];
    for (first, second, probability) in table {
        let inside = draws
            .iter()
            .map(|x| first.contains(&x[0]) && second.contains(&x[1]));
        assert_share(inside, probability);
    }
}

#[test]
fn reproduces_table_2() {
    for coupler in EXACT {
        let model = model(&[0.5; 2], &[2.0, 3.0], 1.0, coupler);
        assert_table_2(&Sampler::new(&model, 1).batch(0..200_000).unwrap());
    }
}

#[test]
fn epsilon_coupling_is_within_half_epsilon_of_the_limit() {
    let model = model(&[0.5; 2], &[2.0, 3.0], 1.0, GammaCoupler::Scaling);
    let within = |epsilon| Sampler::new(&model, 2).approximate(epsilon).unwrap();
    let fine = within(1e-12).batch(0..100_000).unwrap();
    assert_table_2(&fine);

    let coarse = within(0.01).batch(0..1000).unwrap();
    let gaps = coarse
        .iter()
        .flatten()
        .zip(fine.iter().flatten())
        .map(|(a, b)| (a - b).abs());
    assert!((1e-4..=0.005).contains(&gaps.fold(0.0, f64::max)));
    // Unlike an exact draw it depends on the look-back, so the learnt schedule must not leak in.
    for index in (0..1000).step_by(50) {
        assert_eq!(within(0.01).draw(index).unwrap(), coarse[index as usize]);
    }
    assert!(Sampler::new(&model, 2).approximate(f64::NAN).is_err());
}

#[test]
fn matches_quadrature_at_many_shapes() {
    let cases = [
        ([1.0, 1.0], [2.0, 3.0], 1.0),
        ([0.3, 4.0], [0.5, 1.0], 2.0),
        ([1.001, 0.999], [1.0, 1.0], 0.5),
        ([2.5, 7.0], [1.0, 0.2], 0.0),
        ([100.0, 100.0], [10.0, 30.0], 1.0),
    ];
    for ([a, b], [rate_a, rate_b], interaction) in cases {
        // The second coordinate integrates out in closed form.
        let rate_of_second = |x: f64| rate_b + interaction * x;
        let first = |x: f64| {
            ((a - 1.0) * x.ln() - rate_a * x - b * (rate_of_second(x) / rate_b).ln()).exp()
        };
        for coupler in EXACT {
            let model = model(&[a, b], &[rate_a, rate_b], interaction, coupler);
            let draws = Sampler::new(&model, 3).batch(0..30_000).unwrap();
            assert_cdf(
                draws.iter().map(|x| x[0]),
                cdf(first, &[0.0, 5.0, 10.0, 20.0, INFINITY]),
            );
            // Whatever the first, this is a standard gamma variate.
            let standard = |y: f64| ((b - 1.0) * (y / b).ln() - y + b).exp();
            let scaled = draws.iter().map(|x| x[1] * rate_of_second(x[0]));
            assert_cdf(scaled, cdf(standard, &[0.0, b, 2.0 * b, INFINITY]));

            let stated = |x| model.marginal_log_density(0, x).unwrap();
            assert!((stated(8.0) - stated(7.0) - (first(8.0) / first(7.0)).ln()).abs() < 1e-9);
        }
    }
}

#[test]
fn a_tiny_shape_is_right_down_to_the_smallest_float() {
    const SHAPE: f64 = 0.001;
    // In u = x^shape the density is bounded, and what underflows lies below u = 0.476.
    let density = |u: f64| {
        let x = u.powf(SHAPE.recip());
        (-2.0 * x).exp() / (3.0 + x).powi(2)
    };
    for coupler in EXACT {
        let model = model(&[SHAPE, 2.0], &[2.0, 3.0], 1.0, coupler);
        let draws = Sampler::new(&model, 4).batch(0..100_000).unwrap();
        let lumped = draws.iter().map(|x| x[0].powf(SHAPE).max(0.5));
        assert_cdf(lumped, cdf(density, &[0.0, 0.99, 1.0, 1.01]));
        let mut law = cdf(density, &[0.0, 0.99, 1.0, 1.01]);
        assert_share(
            draws.iter().map(|x| x[0] <= 0.01),
            law(0.01_f64.powf(SHAPE)),
        );
    }
}

#[test]
fn three_coordinates_match_quadrature() {
    let graph = Graph::from_edges(3, [(0, 1, 1.0), (0, 2, 0.5), (1, 2, 2.0)]).unwrap();
    let third_rate = |x: f64, y: f64| 1.5 + 0.5 * x + 2.0 * y;
    let pair =
        |x: f64, y: f64| x.powf(-0.5) * y * (-x - 2.0 * y - x * y).exp() / third_rate(x, y).powi(3);
    let integral = |weight: &dyn Fn(f64, f64) -> f64| {
        integrate(
            |x| integrate(|y| weight(x, y) * pair(x, y), 0.0, INFINITY),
            0.0,
            INFINITY,
        )
    };
    let mean = |weight: &dyn Fn(f64, f64) -> f64| integral(weight) / integral(&|_, _| 1.0);
    for coupler in EXACT {
        let model = AutoGamma::new(&[0.5, 2.0, 3.0], &[1.0, 2.0, 1.5], &graph)
            .unwrap()
            .with_coupler(coupler)
            .unwrap();
        let draws = Sampler::new(&model, 5).batch(0..60_000).unwrap();
        assert_mean(draws.iter().map(|x| x[0]), mean(&|x, _| x));
        assert_mean(draws.iter().map(|x| x[1]), mean(&|_, y| y));
        assert_mean(
            draws.iter().map(|x| x[2]),
            mean(&|x, y| 3.0 / third_rate(x, y)),
        );
        assert_mean(draws.iter().map(|x| x[0] * x[1]), mean(&|x, y| x * y));
        assert_mean(
            draws.iter().map(|x| x[1] * x[2]),
            mean(&|x, y| 3.0 * y / third_rate(x, y)),
        );
    }
}

#[test]
fn refuses_what_is_no_density() {
    let refusal = |shapes: &[f64], rates: &[f64], interaction| {
        let graph = Graph::complete(2, interaction).unwrap();
        AutoGamma::new(shapes, rates, &graph)
            .unwrap_err()
            .to_string()
    };
    assert!(refusal(&[0.0, 1.0], &[1.0; 2], 1.0).contains("shape 0"));
    assert!(refusal(&[1.0; 2], &[1.0, INFINITY], 1.0).contains("rate inf"));
    assert!(refusal(&[1.0; 2], &[1.0; 2], -0.1).contains("cannot be normalised"));
    assert!(refusal(&[1.0; 3], &[1.0; 2], 1.0).contains("number of shapes 3"));
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn paths_stay_inside_and_draws_are_fixed(
        seed: u64,
        log_shapes in [-7.0..2.0, -7.0..2.0, -1.0..1.0],
        rates in [0.5..3.0, 0.5..3.0, 0.5..3.0],
        interaction in 0.0..1.0,
    ) {
        for coupler in EXACT {
            let model = model(&log_shapes.map(f64::exp), &rates, interaction, coupler);
            assert_sandwich(&model, seed, within_box);
            assert_draws_are_fixed(&model, seed);
        }
    }
}
