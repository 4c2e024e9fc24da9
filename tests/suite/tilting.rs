//! The tilted normal against closed forms, quadrature and plain rejection, and the choice of method.

use std::f64::consts::{PI, SQRT_2};

use perfectsim::catalog::{Arguments, Method};
use perfectsim::gibbs::Graph;
use perfectsim::models::TiltedNormal;
use perfectsim::nalgebra::{DMatrix, DVector, dmatrix};
use perfectsim::nalgebra_sparse::CsrMatrix;
use perfectsim::rand::RngExt;
use perfectsim::rand_distr::StandardNormal;
use perfectsim::{Cancel, Error, Sampler, Stream};
use proptest::prelude::*;

use crate::support::fit::{Z_LIMIT, assert_cdf, assert_mean};
use crate::support::properties::{assert_draws_are_fixed, seeded};
use crate::support::quadrature::{cdf, integrate};

const INFINITY: f64 = f64::INFINITY;

fn draws(model: &TiltedNormal, count: u64) -> Vec<Vec<f64>> {
    Sampler::new(model, 1).batch(0..count).unwrap()
}

fn phi(x: f64) -> f64 {
    0.5 * libm::erfc(-x / SQRT_2)
}

fn equicorrelated(size: usize, correlation: f64) -> DMatrix<f64> {
    DMatrix::from_fn(size, size, |i, j| if i == j { 1.0 } else { correlation })
}

fn on_cube(covariance: &DMatrix<f64>, lower: f64, upper: f64) -> TiltedNormal {
    let [mean, lower, upper] = [0.0, lower, upper].map(|each| vec![each; covariance.nrows()]);
    TiltedNormal::from_covariance(&mean, covariance, &lower, &upper).unwrap()
}

#[track_caller]
fn assert_probability(model: &TiltedNormal, log_probability: f64) {
    let found = model.log_probability().unwrap();
    let limit = Z_LIMIT * found.standard_error + 1e-9 * log_probability.abs();
    let is_near = (found.value - log_probability).abs() <= limit;
    assert!(
        is_near && found.standard_error < 0.02,
        "{found:?} is not {log_probability}"
    );
}

#[test]
fn equal_correlations_match_quadrature_over_their_common_factor() {
    for (size, correlation, lower, upper) in [
        (10, 0.9, 0.0, INFINITY),
        (30, 0.5, 0.0, INFINITY),
        (6, 0.99, -1.0, 0.5),
        (4, 0.3, -INFINITY, -3.0),
        (5, 0.6, 1.0, 1.004),
    ] {
        let model = on_cube(&equicorrelated(size, correlation), lower, upper);
        let (shared, own) = (f64::sqrt(correlation), f64::sqrt(1.0 - correlation));
        // The probability of the box, with the first coordinate at most x.
        let up_to = |x: f64| {
            let mass =
                |u: f64, end: f64| phi((end - shared * u) / own) - phi((lower - shared * u) / own);
            let given =
                |u: f64| (-u * u / 2.0).exp() * mass(u, x) * mass(u, upper).powi(size as i32 - 1);
            (-450..450).map(|i| given(f64::from(i) * 0.02)).sum::<f64>() * 0.02 / (2.0 * PI).sqrt()
        };
        let (total, draws) = (up_to(upper), draws(&model, 10_000));
        assert_probability(&model, total.ln());
        for column in [0, size - 1] {
            assert_cdf(draws.iter().map(|x| x[column]), |x| up_to(x) / total);
        }
    }
}

/// Asserts that two samples have the same first and second moments.
fn assert_alike(ours: &[Vec<f64>], theirs: &[Vec<f64>]) {
    let pairs = || ours.iter().zip(theirs);
    for i in 0..ours[0].len() {
        assert_mean(pairs().map(|(x, y)| x[i] - y[i]), 0.0);
        for j in 0..=i {
            assert_mean(pairs().map(|(x, y)| x[i] * x[j] - y[i] * y[j]), 0.0);
        }
    }
}

/// Plain rejection: the draws, and the share that were accepted.
fn by_rejection(
    mean: &[f64],
    covariance: &DMatrix<f64>,
    keeps: impl Fn(&[f64]) -> bool,
) -> (Vec<Vec<f64>>, f64) {
    let (root, mut rng) = (covariance.clone().cholesky().unwrap().l(), Stream::new(2));
    let (mut kept, mut tries) = (Vec::new(), 0.0);
    while kept.len() < 10_000 {
        let z: Vec<f64> = mean.iter().map(|_| rng.sample(StandardNormal)).collect();
        let entry = |i: usize| (0..=i).fold(mean[i], |sum, j| sum + root[(i, j)] * z[j]);
        kept.extend(Some(Vec::from_iter((0..mean.len()).map(entry))).filter(|x| keeps(x)));
        tries += 1.0;
    }
    (kept, 1e4 / tries)
}

#[test]
fn boxes_and_constraints_match_plain_rejection() {
    let covariance = dmatrix![
        4.0, -1.5, 0.9, 0.2; -1.5, 1.0, -0.2, 0.1; 0.9, -0.2, 0.5, -0.3; 0.2, 0.1, -0.3, 2.0
    ];
    let (mean, precision) = (
        [0.5, -0.2, 0.0, 3.0],
        covariance.clone().try_inverse().unwrap(),
    );
    let (lower, upper) = (
        [0.0, -0.8, -INFINITY, -INFINITY],
        [INFINITY, 1.0, 0.6, INFINITY],
    );
    let rows = dmatrix![1.0, 2.0, 0.0, 0.0; 0.0, 1.0, -1.0, 0.0; 1.0, 0.0, 1.0, -0.5];
    let (least, most) = (&lower[..3], &upper[..3]);
    let on_box = [
        TiltedNormal::from_covariance(&mean, &covariance, &lower, &upper),
        TiltedNormal::from_precision(&mean, &precision, &lower, &upper),
    ];
    let constrained = [
        TiltedNormal::constrained_from_covariance(&mean, &covariance, &rows, least, most),
        TiltedNormal::constrained_from_precision(&mean, &precision, &rows, least, most),
    ];
    for (models, rows) in [(on_box, DMatrix::identity(4, 4)), (constrained, rows)] {
        let holds = |x: &[f64]| {
            let product = |i: usize| (0..4).map(|j| rows[(i, j)] * x[j]).sum::<f64>();
            (0..rows.nrows()).all(|i| (lower[i]..=upper[i]).contains(&product(i)))
        };
        let (theirs, share) = by_rejection(&mean, &covariance, holds);
        for model in models.map(Result::unwrap) {
            let ours = draws(&model, 10_000);
            assert!(ours.iter().all(|x| holds(x)));
            assert_alike(&ours, &theirs);
            assert!((model.log_probability().unwrap().value - share.ln()).abs() < Z_LIMIT * 0.01);
            let exponent = |x: &[f64]| {
                let offset = DVector::from_row_slice(x) - DVector::from_row_slice(&mean);
                -0.5 * offset.dot(&(&precision * &offset))
            };
            let rise = |of: &dyn Fn(&[f64]) -> f64| of(&ours[0]) - of(&ours[1]);
            assert!((rise(&|x| model.log_density(x)) - rise(&exponent)).abs() < 1e-10);
            assert_eq!(model.log_density(&[-9.0; 4]), -INFINITY);
            assert_draws_are_fixed(&model, 3);
        }
    }
}

#[test]
fn a_wide_box_under_strong_mixed_dependence_matches_plain_rejection() {
    let covariance = dmatrix![
        1.000, 0.896, 0.881, 0.795, 0.640, 0.519;
        0.896, 1.000, 0.781, 0.641, 0.419, 0.279;
        0.881, 0.781, 1.000, 0.852, 0.609, 0.444;
        0.795, 0.641, 0.852, 1.000, 0.749, 0.573;
        0.640, 0.419, 0.609, 0.749, 1.000, 0.814;
        0.519, 0.279, 0.444, 0.573, 0.814, 1.000
    ];
    let theirs = by_rejection(&[0.0; 6], &covariance, |x| x.iter().all(|x| x.abs() <= 3.0)).0;
    assert_alike(&draws(&on_cube(&covariance, -3.0, 3.0), 10_000), &theirs);
}

#[test]
fn far_tails_match_quadrature() {
    // Beyond the corner (a, a), the density of the excesses needs no large number.
    for (correlation, corner) in [
        (0.5, 8.0),
        (-0.7, 40.0),
        (0.9, 1e4),
        (0.5, 1e20),
        (-0.5, 1e90),
    ] {
        let covariance = equicorrelated(2, correlation);
        let model =
            TiltedNormal::from_covariance(&[-corner; 2], &covariance, &[0.0; 2], &[INFINITY; 2])
                .unwrap();
        let (rate, left) = (
            corner / (1.0 + correlation),
            1.0 - correlation * correlation,
        );
        let joint = |s: f64, t: f64| {
            let square = s * s + t * t - 2.0 * correlation * s * t;
            (-s - t - square / (2.0 * left * rate * rate)).exp()
        };
        // Simpson's rule, since a double integral by the other rule would be slow.
        let marginal = |s: f64| {
            let term = |i: u8| {
                f64::from(if i == 0 { 1 } else { 2 << (i % 2) }) * joint(s, f64::from(i) / 8.0)
            };
            (0..120).map(term).sum::<f64>() / 24.0
        };
        let draws = draws(&model, 5000);
        let coarse = draws.iter().map(|x| (x[1] * rate * 8.0).ceil() / 8.0);
        assert_cdf(coarse, cdf(marginal, &[0.0, 40.0]));
        let log_peak = -corner * rate - (2.0 * PI * left.sqrt() * rate * rate).ln();
        let found = model.log_probability().unwrap();
        let miss = found.value - log_peak - integrate(marginal, 0.0, 40.0).ln();
        assert!(miss.abs() < Z_LIMIT * found.standard_error + 1e-5 - 1e-14 * log_peak);
    }
}

#[test]
fn fixed_sides_condition_the_rest_and_a_zero_variance_is_a_constant() {
    let covariance = dmatrix![1.0, 0.0, 0.6; 0.0, 0.0, 0.0; 0.6, 0.0, 1.0];
    let (mean, lower, upper) = ([0.0, 7.0, 1.0], [0.5, 0.0, 3.0], [INFINITY, 9.0, 3.0]);
    let rows = dmatrix![1.0, 0.0, 0.0; 0.0, 1.0, 2.0];
    for model in [
        TiltedNormal::from_covariance(&mean, &covariance, &lower, &upper),
        TiltedNormal::constrained_from_covariance(
            &mean,
            &covariance,
            &rows,
            &[0.5, 13.0],
            &[INFINITY, 13.0],
        ),
    ] {
        let model = model.unwrap();
        let (draws, beyond) = (draws(&model, 10_000), |x: f64| phi((1.2 - x) / 0.8));
        assert!(
            draws
                .iter()
                .all(|x| x[1] == 7.0 && (x[2] - 3.0).abs() < 1e-14)
        );
        assert_cdf(draws.iter().map(|x| x[0]), |x| {
            1.0 - beyond(x) / beyond(0.5)
        });
        assert_probability(&model, beyond(0.5).ln());
    }
    let point = TiltedNormal::from_covariance(&[2.0], &dmatrix![0.0], &[0.0], &[2.0]).unwrap();
    assert_eq!(draws(&point, 1), [[2.0]]);
    assert_eq!(point.log_probability().unwrap().value, 0.0);
}

#[test]
fn a_huge_mean_moves_no_other_coordinate() {
    let pair = equicorrelated(2, 0.5);
    let arguments = Arguments::new("truncated-normal")
        .unwrap()
        .with("covariance", &pair)
        .unwrap();
    let arguments = arguments
        .with("mean", [0.0, 1e16])
        .unwrap()
        .with("lower", -INFINITY)
        .unwrap();
    let draws = arguments.build().unwrap().sample(1, 0..20_000).unwrap();
    assert_cdf(draws.iter().map(|x| x[0]), phi);
    // Floats are 2 apart there.
    assert_cdf(draws.iter().map(|x| x[1] - 1e16), |x| phi(x + 1.0));
}

#[test]
fn random_covariances_all_give_draws() {
    let mut rng = Stream::new(4);
    for size in [5, 20] {
        for case in 0..100 {
            let root = DMatrix::<f64>::from_fn(size, size, |_, _| rng.sample(StandardNormal));
            let entry = |i, j| (0..size).map(|k| root[(i, k)] * root[(j, k)]).sum();
            let (lower, upper) = [(-2.0, 2.0), (0.0, INFINITY)][case % 2];
            let model = on_cube(&DMatrix::from_fn(size, size, entry), lower, upper);
            let draw = Sampler::new(&model, 1).max_steps(5000).draw(0).unwrap();
            assert!(draw.iter().all(|x| (lower..=upper).contains(x)));
        }
    }
}

#[test]
fn the_saddle_point_is_found() {
    // A smooth path, whose covariance is nearly singular.
    let path = DMatrix::from_fn(40, 40, |i, j| {
        (-(i.abs_diff(j) as f64 / 10.0).powi(2)).exp() + 1e-10 * f64::from(i == j)
    });
    for (model, least) in [
        (on_cube(&equicorrelated(10, 0.9), 0.0, INFINITY), 0.66),
        (on_cube(&path, 2.0, INFINITY), 0.1),
    ] {
        let found = model.log_probability().unwrap();
        assert!(found.acceptance > least, "{found:?}");
    }
}

#[test]
fn refuses_what_it_cannot_draw() {
    let (pair, open) = (equicorrelated(2, 0.5), [INFINITY; 2]);
    let on_box = |mean: [f64; 2], matrix, lower: [f64; 2]| {
        TiltedNormal::from_covariance(&mean, matrix, &lower, &open)
    };
    let constrained = |mean, rows: DMatrix<f64>| {
        let [lower, upper] = [0.0, INFINITY].map(|end| vec![end; rows.nrows()]);
        TiltedNormal::constrained_from_covariance(&[mean; 2], &pair, &rows, &lower, &upper)
    };
    let (singular, constant) = (dmatrix![1.0, 3.0; 3.0, 9.0], dmatrix![1.0, 0.0; 0.0, 0.0]);
    let indefinite = dmatrix![1.0, 0.5; 0.5, 0.0];
    for (model, words) in [
        (on_box([0.0; 2], &singular, [0.0; 2]), "singular"),
        (on_box([0.0; 2], &indefinite, [0.0; 2]), "positive diagonal"),
        (on_box([0.0; 2], &constant, [1.0; 2]), "variance 0"),
        (on_box([0.0; 2], &pair, [1e200; 2]), "distance"),
        (on_box([0.0; 2], &pair, [f64::NAN; 2]), "holds no number"),
        (
            on_box([-2e16, -1e16], &pair, [0.0, -INFINITY]),
            "too coarse",
        ),
        (
            constrained(0.0, dmatrix![1.0, 2.0; -0.1, -0.2]),
            "independent",
        ),
        (
            constrained(0.0, dmatrix![1.0, 0.0; 0.0, 1.0; 1.0, 1.0]),
            "at most 2",
        ),
        (constrained(0.0, dmatrix![0.0, 0.0]), "constraint 1"),
        (constrained(0.0, dmatrix![1.0, f64::NAN]), "finite"),
        (constrained(0.0, dmatrix![1.0]), "columns"),
        (constrained(-1e10, dmatrix![1.0, 1.0]), "too coarse"),
        (constrained(1e16, dmatrix![1.0, -1.0]), "too coarse"),
    ] {
        let refusal = model.unwrap_err().to_string();
        assert!(refusal.contains(words), "{refusal}");
    }
    let cancel = Cancel::new();
    cancel.cancel();
    let cancelled = cancel.watching(|| on_box([0.0; 2], &pair, [0.0; 2]));
    assert!(matches!(cancelled, Err(Error::Cancelled { .. })));
    let inverted = cancel.watching(|| {
        perfectsim::models::MultivariateTruncatedNormal::from_covariance(
            &[0.0; 2], &pair, &[0.0; 2], &[1.0; 2],
        )
    });
    assert!(matches!(inverted, Err(Error::Cancelled { .. })));
}

#[test]
fn the_method_follows_from_the_model() {
    let method = |name, matrix: &CsrMatrix<f64>| {
        let arguments = Arguments::new("truncated-normal")
            .unwrap()
            .with(name, matrix);
        arguments.unwrap().build().unwrap().method()
    };
    let lattice = |rows, columns, weight| {
        CsrMatrix::from(&Graph::lattice(rows, columns, weight).unwrap())
            + CsrMatrix::identity(rows * columns)
    };
    assert_eq!(
        method("covariance", &CsrMatrix::from(&equicorrelated(30, 0.9))),
        Method::Tilting
    );
    assert_eq!(method("precision", &lattice(4, 4, -0.2)), Method::Tilting);
    assert_eq!(method("precision", &lattice(1, 200, -0.48)), Method::Gibbs);
    assert_eq!(method("precision", &lattice(40, 40, -0.1)), Method::Gibbs);
    assert_eq!(method("precision", &lattice(50, 50, -0.24)), Method::Gibbs);
}

proptest! {
    #![proptest_config(seeded(200))]

    // With one seed, an identity of the law holds draw by draw, up to rounding.
    #[test]
    fn draws_follow_a_scaling_and_a_shift(
        correlation in -0.45..0.95_f64,
        log_scales in [-240..240, -240..240, -240..240],
        log_shift in 0..40,
        log_distance in -3.0..18.0_f64,
        log_width in -20..20,
    ) {
        let unit = equicorrelated(3, correlation);
        let mean = [0.25, -log_distance.exp().round(), 1.0];
        let (lower, upper) = ([-1.0, 0.0, -INFINITY], [INFINITY, 2_f64.powi(log_width), 0.5]);
        let plain = TiltedNormal::from_covariance(&mean, &unit, &lower, &upper).unwrap();

        let (scales, shifts) = (log_scales.map(|log| 2_f64.powi(log)), [2_f64.powi(log_shift), 0.0, -8.0]);
        let moved = |x: &[f64]| Vec::from_iter((0..3).map(|i| (x[i] + shifts[i]) * scales[i]));
        let covariance = DMatrix::from_fn(3, 3, |i, j| unit[(i, j)] * scales[i] * scales[j]);
        let model = TiltedNormal::from_covariance(&moved(&mean), &covariance, &moved(&lower), &moved(&upper)).unwrap();
        for (x, y) in draws(&plain, 5).iter().zip(draws(&model, 5)) {
            for (i, (expected, found)) in moved(x).into_iter().zip(y).enumerate() {
                let limit = 1e-15 * expected.abs() + 1e-6 * scales[i] * x[i].abs().min(1.0);
                prop_assert!((found - expected).abs() <= limit, "{found} is not {expected}");
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn a_mirrored_box_has_the_mirrored_law(
        correlation in -0.95..0.95_f64,
        log_distance in -2.0..25.0_f64,
        log_width in -30.0..5.0_f64,
    ) {
        let [upright, mirrored] = [1.0, -1.0].map(|sign: f64| {
            let (mean, end) = ([-sign * log_distance.exp(), 0.0], sign * log_width.exp());
            let covariance = equicorrelated(2, sign * correlation);
            let (lower, upper) = ([end.min(0.0), 0.0], [end.max(0.0), INFINITY]);
            let model = TiltedNormal::from_covariance(&mean, &covariance, &lower, &upper).unwrap();
            let draws = Sampler::new(&model, sign.to_bits()).batch(0..1000).unwrap();
            Vec::from_iter(draws.iter().map(|x| [sign * x[0], x[1]]))
        });
        for i in 0..2 {
            let is_above = |(x, y): (&[f64; 2], &[f64; 2])| f64::from(x[i] > y[i]) - f64::from(x[i] < y[i]);
            assert_mean(upright.iter().zip(&mirrored).map(is_above), 0.0);
        }
    }
}
