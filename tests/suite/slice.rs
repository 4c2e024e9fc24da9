//! The perfect slice samplers, against closed forms and Hörmann and Leydold's figures.

use std::cell::Cell;
use std::f64::consts::TAU;

use perfectsim::rand::RngExt;
use perfectsim::slice::{Bounded, MultiscaleSlice, Target, Unimodal, WSequence};
use perfectsim::{BoundingChain, Bounds, Error, Independent, Sampler, StateSet, Stream};

use crate::support::fit::{assert_cdf, assert_mean};
use crate::support::properties::{assert_draws_are_fixed, assert_sandwich, between};
use crate::support::quadrature::cdf;

const UNIT: Bounds<f64> = Bounds::new(0.0, 1.0);

fn draws<C: Independent>(chain: &C, count: u64) -> Vec<C::State> {
    Sampler::new(chain, 1)
        .draws(0..count)
        .map(Result::unwrap)
        .collect()
}

fn first_error(chain: &impl Independent) -> Error {
    Sampler::new(chain, 1)
        .draws(0..1000)
        .find_map(Result::err)
        .expect("every draw succeeded")
}

/// A log density, the ends of its support with any kinks between them, and its mode.
type Case = (fn(f64) -> f64, &'static [f64], f64);

const UNIMODAL: [Case; 7] = [
    (|x| -x.sqrt(), &[0.0, 400.0], 0.0),
    (|x| x.ln(), &[0.0, 1.0], 1.0),
    (|x| 2.0 * x.ln() - x, &[0.0, 30.0], 2.0),
    (|x| -1000.0 - x * x, &[-2.0, 5.0], 0.0),
    (|_| 0.0, &[-1.0, 3.0], 0.0),
    (|x| x.min(0.5).ln(), &[0.0, 0.5, 1.0], 0.7),
    (
        |x| (2.7 - 3.0 * x.abs()).max(0.0).floor().ln(),
        &[-1.0, -1.7 / 3.0, -0.7 / 3.0, 0.7 / 3.0, 1.7 / 3.0, 1.0],
        0.1,
    ),
];

fn unimodal((log_density, breaks, mode): Case) -> Unimodal<fn(f64) -> f64> {
    Unimodal::new(
        log_density,
        Bounds::new(breaks[0], breaks[breaks.len() - 1]),
        mode,
    )
    .unwrap()
}

#[test]
fn both_samplers_match_quadrature_with_slices_found_as_roots() {
    for case @ (log_density, breaks, mode) in UNIMODAL {
        let law = || cdf(|x| (log_density(x) - log_density(mode)).exp(), breaks);
        assert_cdf(draws(&MultiscaleSlice::new(unimodal(case)), 4000), law());
        assert_cdf(draws(&WSequence::new(unimodal(case)), 4000), law());
    }
}

#[test]
fn both_samplers_match_closed_forms_with_a_given_inverse() {
    for upper in [1.0, 10.0, 2000.0] {
        let target = Unimodal::new(|x| -x, Bounds::new(0.0, upper), 0.0).unwrap();
        let target = target.with_inverse(|level| Bounds::new(0.0, -level));
        let law = |x: f64| (-x).exp_m1() / (-upper).exp_m1();
        assert_cdf(draws(&MultiscaleSlice::new(target.clone()), 20_000), law);
        assert_cdf(draws(&WSequence::new(target), 20_000), law);
    }
    let laplace = Unimodal::new(|x| -x.abs(), Bounds::new(-1.0, 4.0), 0.0).unwrap();
    let laplace = laplace.with_inverse(|level| Bounds::new(level, -level));
    let law = cdf(|x| (-x.abs()).exp(), &[-1.0, 0.0, 4.0]);
    assert_cdf(draws(&MultiscaleSlice::new(laplace), 60_000), law);
}

#[test]
fn a_multimodal_density_needs_only_a_bound_which_may_be_loose() {
    let density = |x: f64| x.sin().abs() + 3.0 * x.cos().abs() + x;
    for (bound, count) in [(4.2_f64, 10_000), (8.0, 1200)] {
        let anywhere = |_, rng: &mut Stream| rng.random_range(-1.0..2.0);
        let target = Bounded::new(|&x| density(x).ln(), bound.ln(), anywhere).unwrap();
        assert_cdf(
            draws(&WSequence::new(target), count),
            cdf(density, &[-1.0, 0.0, TAU / 4.0, 2.0]),
        );
    }
}

#[test]
fn a_bivariate_density_can_sample_its_own_slices() {
    // The standard normal on a disc of radius 30, whose slices are discs.
    let disc = |level: f64, rng: &mut Stream| {
        let radius = ((-2.0 * level).min(900.0) * rng.random::<f64>()).sqrt();
        let (sin, cos) = rng.random_range(0.0..TAU).sin_cos();
        [radius * cos, radius * sin]
    };
    let target = Bounded::new(|&[x, y]: &[f64; 2]| -(x * x + y * y) / 2.0, 0.0, disc).unwrap();
    let points = draws(&WSequence::new(target), 20_000);
    assert_cdf(points.iter().map(|[x, y]| x * x + y * y), |r| {
        -(-r / 2.0).exp_m1()
    });
    assert_cdf(points.iter().map(|&[x, y]| y.atan2(x)), |angle| {
        0.5 + angle / TAU
    });
}

/// A staircase, so that most pairs of points tie in the order by density.
struct Stairs {
    max_proposals: u32,
}

impl Target for Stairs {
    type Point = f64;
    fn log_density(&self, x: &f64) -> f64 {
        x.floor().ln()
    }
    fn log_bound(&self) -> f64 {
        3_f64.ln()
    }
    fn sample_cover(&self, _: f64, rng: &mut Stream) -> f64 {
        rng.random_range(0.0..4.0)
    }
    fn max_proposals(&self) -> u32 {
        self.max_proposals
    }
}

#[test]
fn ties_and_steps_that_run_out_of_proposals_keep_the_law() {
    for max_proposals in [1, 2, 50] {
        let chain = WSequence::new(Stairs { max_proposals });
        assert_cdf(
            draws(&chain, 40_000),
            cdf(f64::floor, &[0.0, 1.0, 2.0, 3.0, 4.0]),
        );
        assert_draws_are_fixed(&chain, 2);
        for seed in 0..200 {
            assert_sandwich(&chain, seed, |_, rng| rng.random_range(0.0..4.0));
        }
    }
}

#[test]
fn bounds_hold_every_path_and_the_schedule_changes_no_draw() {
    for case in UNIMODAL {
        let (multiscale, sequence) = (
            MultiscaleSlice::new(unimodal(case)),
            WSequence::new(unimodal(case)),
        );
        for seed in 0..40 {
            assert_sandwich(&multiscale, seed, between);
            assert_sandwich(&sequence, seed, |_, rng| between(&multiscale.start(), rng));
        }
        assert_draws_are_fixed(&multiscale, 3);
        assert_draws_are_fixed(&sequence, 3);
    }
}

/// Compares the mean final look-back, when doubling from 1, with rows of Table I.
fn assert_table_rows(log_density: fn(f64) -> f64, inverse: fn(f64) -> f64, published: [f64; 4]) {
    for (upper, published) in [1.0, 10.0, 100.0, 1000.0].into_iter().zip(published) {
        let target = Unimodal::new(log_density, Bounds::new(0.0, upper), 0.0).unwrap();
        let chain =
            MultiscaleSlice::new(target.with_inverse(|level| Bounds::new(0.0, inverse(level))));
        let count = 60_000;
        let sampler = Sampler::new(&chain, 1);
        let look_backs = sampler
            .draws(0..count)
            .timed()
            .map(|draw| draw.unwrap().1.next_power_of_two());
        let mean = look_backs.sum::<u64>() as f64 / count as f64;
        assert!(
            (mean / published - 1.0).abs() < 0.03,
            "{mean} on [0, {upper}] is not {published}"
        );
    }
}

#[test]
fn look_backs_for_the_exponential_match_table_one() {
    assert_table_rows(|x| -x, |level| -level, [1.94, 5.76, 9.29, 12.81]);
}

#[test]
fn look_backs_for_the_cauchy_match_table_one() {
    assert_table_rows(
        |x| -(x * x).ln_1p(),
        |level| (-level).exp_m1().sqrt(),
        [1.64, 5.54, 11.72, 18.34],
    );
}

#[test]
fn the_mean_length_of_a_w_sequence_matches_theorem_one() {
    // For (2 − 2x)^k on [0, 1], the theorem's integral is 1 + (1 + 1/2 + … + 1/k).
    for (k, mean) in [(1.0, 2.0), (2.0, 2.5)] {
        let evaluations = Cell::new(0.0);
        let log_density = |x: f64| {
            evaluations.set(evaluations.get() + 1.0);
            k * (2.0 - 2.0 * x).ln()
        };
        let inverse = |level: f64| Bounds::new(0.0, 1.0 - (level / k).exp() / 2.0);
        let target = Unimodal::new(log_density, UNIT, 0.0)
            .unwrap()
            .with_inverse(inverse);
        let (chain, mut rng) = (WSequence::new(target), Stream::new(1));
        evaluations.take();
        // The first step of a draw evaluates the density once for each W, and nowhere else.
        let lengths = (0..200_000).map(|_| {
            chain
                .step_bounds(&mut chain.start(), &chain.noise(&mut rng))
                .unwrap();
            evaluations.take()
        });
        assert_mean(lengths, mean);
    }
}

#[test]
fn a_broken_promise_is_a_fault() {
    let assert_fault = |error: Error, words: &str| {
        assert!(
            matches!(error, Error::Fault { .. }) && error.to_string().contains(words),
            "{error}"
        );
    };
    let bounded = |log_density: fn(&f64) -> f64, cover: fn(f64, &mut Stream) -> f64| {
        first_error(&WSequence::new(
            Bounded::new(log_density, 0.0, cover).unwrap(),
        ))
    };
    assert_fault(
        bounded(|x| x - 0.9, |_, rng| rng.random()),
        "above its bound",
    );
    assert_fault(
        bounded(|x| -(x - 0.1).sqrt(), |_, rng| rng.random()),
        "NaN at 0.0",
    );
    assert_fault(
        bounded(|_| 0.0, |_, _| f64::NAN),
        "sampling a slice gave NaN",
    );

    let multiscale = |log_density: fn(f64) -> f64| {
        first_error(&MultiscaleSlice::new(
            Unimodal::new(log_density, UNIT, 0.0).unwrap(),
        ))
    };
    assert_fault(multiscale(|x| x), "above its bound");
    assert_fault(multiscale(|x| (0.5 - x).ln()), "NaN");
    assert_fault(multiscale(|x| -5.0 * (3.0 * x).sin()), "not unimodal");
    let too_wide = Unimodal::new(|x| -9.0 * x, UNIT, 0.0)
        .unwrap()
        .with_inverse(|level| Bounds::new(0.0, -level));
    assert_fault(
        first_error(&MultiscaleSlice::new(too_wide)),
        "inverse is wrong",
    );
}

#[test]
fn a_density_that_is_zero_everywhere_exhausts_the_budget() {
    let target = Bounded::new(|_| f64::NEG_INFINITY, 0.0, |_, rng| rng.random::<f64>()).unwrap();
    let chain = WSequence::new(target);
    assert_eq!(chain.start().single(), None);
    let error = Sampler::new(&chain, 1).max_steps(100).draw(0).unwrap_err();
    assert!(matches!(error, Error::StepsExhausted { .. }), "{error}");
}

#[test]
fn neither_the_scale_nor_a_constant_changes_the_law() {
    let mut rng = Stream::new(2);
    for _ in 0..12 {
        let scale = 10_f64.powf(rng.random_range(-290.0..290.0));
        let centre = scale * 10_f64.powf(rng.random_range(-3.0..11.0));
        let constant = -10_f64.powf(rng.random_range(0.0..12.0));
        let log_density = move |x: f64| constant - ((x - centre) / scale).abs();
        let support = Bounds::new(centre - scale, centre + 3.0 * scale);
        let target = Unimodal::new(log_density, support, centre).unwrap();
        let law = || cdf(|z| (-z.abs()).exp(), &[-1.0, 0.0, 3.0]);
        let scores = |draws: Vec<f64>| draws.into_iter().map(|x| (x - centre) / scale);
        assert_cdf(
            scores(draws(&MultiscaleSlice::new(target.clone()), 1000)),
            law(),
        );
        assert_cdf(scores(draws(&WSequence::new(target), 1000)), law());
    }
}

#[test]
fn a_large_constant_hides_neither_the_shape_nor_a_breach() {
    let error = Unimodal::new(|x| -1e17 - x, UNIT, 0.0).unwrap_err();
    assert!(error.to_string().contains("large constant"), "{error}");
    assert!(Bounded::new(|_| 1e17, 1e17, |_, _| 0.5).is_err());

    let above = Bounded::new(|x| 9e11 + x / 2.0, 9e11, |_, rng| rng.random::<f64>()).unwrap();
    assert!(
        first_error(&WSequence::new(above))
            .to_string()
            .contains("above its bound")
    );
    let two_peaks = Unimodal::new(|x| 1e9 - 5.0 * (3.0 * x).sin(), UNIT, 0.0).unwrap();
    assert!(
        first_error(&MultiscaleSlice::new(two_peaks))
            .to_string()
            .contains("not unimodal")
    );
}

#[test]
fn bad_parameters_are_refused() {
    for (support, mode, words) in [
        (Bounds::new(0.0, f64::INFINITY), 1.0, "must be finite"),
        (Bounds::new(f64::NAN, 1.0), 1.0, "must be finite"),
        (Bounds::new(1.0, 1.0), 1.0, "below its upper end"),
        (UNIT, 2.0, "in the support"),
        (UNIT, f64::NAN, "in the support"),
        (UNIT, 0.0, "log density at the mode -inf"),
    ] {
        let error = Unimodal::new(f64::ln, support, mode)
            .unwrap_err()
            .to_string();
        assert!(error.contains(words), "{error}");
    }
    assert!(Bounded::new(|_| 0.0, f64::INFINITY, |_, _| 0.5).is_err());
}
