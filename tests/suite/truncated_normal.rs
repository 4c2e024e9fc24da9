//! The normal families and the truncated normal model, against quadrature and closed forms.

use perfectsim::coupler::Coupler;
use perfectsim::gibbs::family::{Normal, TruncatedNormal};
use perfectsim::gibbs::{Gibbs, Graph};
use perfectsim::models::MultivariateTruncatedNormal as Model;
use perfectsim::nalgebra::{DMatrix, dmatrix};
use perfectsim::nalgebra_sparse::CsrMatrix;
use perfectsim::{Bounds, Error, Independent, Sampler, Stream};
use proptest::prelude::*;

use crate::support::fit::{assert_cdf, assert_mean};
use crate::support::properties::{
    assert_coupler_is_bounded, assert_draws_are_fixed, assert_sandwich, seeded, within_box,
};
use crate::support::quadrature::{cdf, integrate};

const INFINITY: f64 = f64::INFINITY;

fn draws(model: &Model, seed: u64, count: u64) -> Vec<Vec<f64>> {
    Sampler::new(model, seed).batch(0..count).unwrap()
}

fn pair(correlation: f64, lower: [f64; 2], upper: [f64; 2]) -> Model {
    let precision = dmatrix![1.0, -correlation; -correlation, 1.0];
    Model::from_precision(&[0.0; 2], &precision, &lower, &upper).unwrap()
}

fn on_orthant(precision: impl Into<CsrMatrix<f64>>) -> Result<Model, Error> {
    let precision = precision.into();
    let zeros = vec![0.0; precision.nrows()];
    Model::from_precision(&zeros, precision, &zeros, &vec![INFINITY; zeros.len()])
}

fn with_unit_diagonal(graph: &Graph) -> CsrMatrix<f64> {
    CsrMatrix::from(graph) + CsrMatrix::identity(graph.nodes())
}

#[test]
fn the_family_matches_quadrature_on_any_interval() {
    let cases = [
        (0.3, 1.0, -INFINITY, INFINITY),
        // These slices straddle two cells.
        (4.0, 1.0, -INFINITY, INFINITY),
        (-7.0, 2.0, -9.0, 1e300),
        (3.5, 1.0, 0.0, 4.5),
        (-1.0, 0.5, 0.0, INFINITY),
        (2.0, 3.0, -1.0, 1.0),
        (0.0, 1.0, 11.9, 12.1),
        (0.0, 1.0, 12.0, 12.1),
        (0.0, 1.0, 40.0, INFINITY),
        (0.0, 1.0, -40.02, -40.0),
        (0.0, 1e-3, -INFINITY, -10.0),
        (-1e4, 1.0, 0.0, 1e-4),
        (1e10, 1.0, 0.0, 1e-10),
        (-1e40, 1.0, 0.0, INFINITY),
        (-1e250, 1e90, 0.0, INFINITY),
        (0.0, 1.0, 1.0, 1.0 + 1e-10),
        (50.0, 1.0, -1e-200, 1e-200),
    ];
    let mut rng = Stream::new(1);
    for (mean, deviation, lower, upper) in cases {
        let family = TruncatedNormal::new(deviation, lower, upper).unwrap();
        // Measure from the mode, in a unit over which the density changes little.
        let mode = f64::clamp(mean, lower, upper);
        let gap = (mode - mean) / deviation;
        let unit = (deviation / (1.0 + gap.abs())).min(upper - lower);
        let standard = |x: f64| ((x - mode) / unit).clamp(-40.0, 40.0);
        let density = |t: f64| {
            let z = t * unit / deviation;
            (-z * (gap + z / 2.0)).exp()
        };
        let values = (0..60_000).map(|_| family.value(mean, &family.noise(&mut rng)));
        let values = values.inspect(|x| assert!((lower..=upper).contains(x)));
        let breaks = [standard(lower), 0.0, standard(upper)];
        assert_cdf(values.map(standard), cdf(density, &breaks));
    }
}

#[test]
fn the_family_rounds_its_draw_once_where_floats_are_coarse() {
    let mut rng = Stream::new(9);
    for (mean, lower) in [
        (1e16, -INFINITY),
        (-3e15, -INFINITY),
        (2.5e16, 0.3),
        (1e16, 1e16),
    ] {
        let family = TruncatedNormal::new(1.1, lower, INFINITY).unwrap();
        let values = (0..20_000).map(|_| family.value(mean, &family.noise(&mut rng)) - mean);
        let beyond = |x: f64| libm::erfc(x / (1.1 * std::f64::consts::SQRT_2));
        let half_spacing = (f64::next_up(mean) - mean) / 2.0;
        assert_cdf(values, |x| {
            1.0 - beyond(x + half_spacing) / beyond(lower - mean)
        });
    }
}

#[test]
fn rounding_that_would_change_the_law_is_refused() {
    let build = |link: f64, mean: [f64; 2], lower: [f64; 2], upper: [f64; 2]| {
        Model::from_precision(&mean, &dmatrix![1.0, link; link, 1.0], &lower, &upper)
    };
    let (closed, open) = ([-INFINITY; 2], [INFINITY; 2]);
    for (mean, lower) in [
        ([0.0, 1e16], closed),
        ([0.0, 1e60], closed),
        ([1e15, 1e15], closed),
        ([-2e16, -1e16], [0.0, -INFINITY]),
        ([-2e16, -1e16], [0.0; 2]),
    ] {
        let refusal = build(-0.5, mean, lower, open).unwrap_err();
        assert!(refusal.to_string().contains("too coarse"), "{refusal}");
    }
    // In each of these the second coordinate is a standard normal, or an exponential of this rate.
    for (model, rate) in [
        (build(0.0, [1e16, 0.0], closed, open), None),
        (
            build(-0.5, [1e16, 0.0], [1e16, -INFINITY], [1e16, INFINITY]),
            None,
        ),
        (build(-0.5, [-1e40; 2], [0.0; 2], open), Some(5e39)),
        (
            build(-0.5, [0.0, -1e40], [-INFINITY, 0.0], open),
            Some(7.5e39),
        ),
    ] {
        let values = draws(&model.unwrap(), 10, 4000).into_iter().map(|x| x[1]);
        match rate {
            Some(rate) => assert_mean(values.map(|x| x * rate), 1.0),
            None => assert_mean(values.map(|x| x * x), 1.0),
        }
    }
}

#[test]
fn the_families_have_limits_and_refuse_bad_parameters() {
    let mut rng = Stream::new(2);
    let normal = Normal::new(2.0).unwrap();
    let line = Bounds::new(-INFINITY, INFINITY);
    assert_eq!(normal.bounds(line, &normal.noise(&mut rng)), line);
    for (lower, upper) in [
        (-INFINITY, INFINITY),
        (1.0, INFINITY),
        (-2.0, 3.0),
        (4.0, 4.0),
    ] {
        let family = TruncatedNormal::new(2.0, lower, upper).unwrap();
        let noise = family.noise(&mut rng);
        assert_eq!(family.bounds(line, &noise), Bounds::new(lower, upper));
        assert!(family.value(f64::NAN, &noise).is_nan());
    }
    assert!(Normal::new(0.0).is_err());
    for (lower, upper) in [(1.0, 0.0), (f64::NAN, 0.0), (INFINITY, INFINITY)] {
        assert!(TruncatedNormal::new(1.0, lower, upper).is_err());
    }
}

#[test]
fn the_normal_family_gives_a_bivariate_normal_under_a_bound() {
    let wide = Bounds::new(-100.0, 100.0);
    let weights = dmatrix![0.0, -0.6; -0.6, 0.0];
    let builder = Gibbs::builder().linear([Normal::new(0.8).unwrap(); 2], &[0.0; 2], &weights);
    let model = builder.bound(0, wide).bound(1, wide).build().unwrap();
    let draws = Sampler::new(&model, 3).batch(0..20_000).unwrap();
    assert_mean(draws.iter().map(|x| x[0] * x[0]), 1.0);
    assert_mean(draws.iter().map(|x| x[0] * x[1]), -0.6);
}

#[test]
fn reproduces_the_reference_means() {
    for (correlation, mean) in [(0.6, 1.132_002), (-0.6, 0.675_790)] {
        let draws = draws(&pair(correlation, [0.0; 2], [6.0; 2]), 4, 50_000);
        assert_mean(draws.iter().map(|x| x[0]), mean);
        assert_mean(draws.iter().map(|x| x[1]), mean);
    }
}

#[test]
fn pairs_match_quadrature_in_the_bulk_and_far_into_a_tail() {
    // Each case ends with a box that holds all the mass that matters.
    let cases = [
        (0.8, [-1.0, 0.5], [2.0, INFINITY], [-1.0, 0.5], [2.0, 12.0]),
        (0.5, [40.0; 2], [INFINITY; 2], [40.0; 2], [42.0; 2]),
        (
            -0.5,
            [-INFINITY, 50.0],
            [INFINITY; 2],
            [-35.0, 50.0],
            [-15.0, 51.0],
        ),
        (0.5, [1e4; 2], [INFINITY; 2], [1e4; 2], [1e4 + 0.01; 2]),
        (
            0.7,
            [0.0, 1.0],
            [9.0, 1.000_001],
            [0.0, 1.0],
            [9.0, 1.000_001],
        ),
    ];
    for (correlation, lower, upper, from, to) in cases {
        let model = pair(correlation, lower, upper);
        let draws = draws(&model, 5, 10_000);
        let exponent = |x: f64, y: f64| correlation * x * y - (x * x + y * y) / 2.0;
        for (own, other) in [(0, 1), (1, 0)] {
            let peak = exponent(from[0], from[1]);
            let joint = |x, y| (exponent(x, y) - peak).exp();
            let marginal = |x| integrate(|y| joint(x, y), from[other], to[other]);
            let values = draws.iter().map(|x| x[own]);
            let stated = |x| model.marginal_log_density(own, x).unwrap();
            let (a, b) = (draws[0][own], draws[1][own]);
            for x in draws[1..20].iter().map(|x| x[own]) {
                assert!((stated(x) - stated(a) - (marginal(x) / marginal(a)).ln()).abs() < 1e-6);
            }
            // Checked just above, the stated marginal spares a double integral at each point.
            assert_cdf(
                values,
                cdf(|x| (stated(x) - stated(b)).exp(), &[from[own], to[own]]),
            );
        }
        let expected = exponent(draws[0][0], draws[0][1]);
        assert!((model.log_density(&draws[0]) - expected).abs() < 1e-6);
        assert_eq!(model.log_density(&[lower[0], lower[1] - 1.0]), -INFINITY);
    }
}

#[test]
fn with_no_truncation_the_moments_are_the_mean_and_the_inverse_precision() {
    let precision = dmatrix![4.0, 0.6, -0.2; 0.6, 1.0, 0.15; -0.2, 0.15, 0.25];
    let covariance = precision.clone().try_inverse().unwrap();
    let (mean, lower, upper) = ([1.0, -20.0, 300.0], [-INFINITY; 3], [INFINITY; 3]);
    for model in [
        Model::from_precision(&mean, &precision, &lower, &upper).unwrap(),
        Model::from_covariance(&mean, &covariance, &lower, &upper).unwrap(),
    ] {
        let draws = draws(&model, 6, 12_000);
        for i in 0..3 {
            assert_mean(draws.iter().map(|x| x[i]), mean[i]);
            for j in 0..=i {
                let products = draws.iter().map(|x| (x[i] - mean[i]) * (x[j] - mean[j]));
                assert_mean(products, covariance[(i, j)]);
            }
        }
        assert!((model.log_density(&[2.0, -19.0, 300.0]) + 3.1).abs() < 1e-12);
        assert_eq!(model.marginal_log_density(0, 1.0), None);
    }
}

#[test]
fn a_fixed_coordinate_keeps_its_column_and_conditions_the_rest() {
    let model = pair(0.9, [1000.0, -INFINITY], [1000.0, INFINITY]);
    let draws = draws(&model, 7, 20_000);
    assert!(draws.iter().all(|x| x[0] == 1000.0));
    let density = |y: f64| (-(y - 900.0).powi(2) / 2.0).exp();
    assert_cdf(draws.iter().map(|x| x[1]), cdf(density, &[890.0, 910.0]));
    let stated = |y| model.marginal_log_density(1, y).unwrap();
    assert!((stated(902.0) - stated(900.0) + 2.0).abs() < 1e-8);
    assert_eq!(model.marginal_log_density(0, 1000.0), None);
    assert_eq!(model.dependence(), 0.0);
    let constant = pair(0.5, [1.0, 2.0], [1.0, 2.0]);
    assert_eq!(Sampler::new(&constant, 7).draw(0).unwrap(), [1.0, 2.0]);
}

#[test]
fn the_finite_box_reaches_38_marginal_deviations() {
    let frustrated = DMatrix::from_fn(4, 4, |i, j| if i == j { 1.0 } else { 0.9999 });
    for precision in [dmatrix![1.0, -0.9999; -0.9999, 1.0], frustrated * 1e-6] {
        let k = precision.nrows();
        let ends = [-INFINITY, INFINITY].map(|end| vec![end; k]);
        let model = Model::from_precision(&vec![0.0; k], &precision, &ends[0], &ends[1]).unwrap();
        let reach = 38.0 * precision.try_inverse().unwrap()[(0, 0)].sqrt();
        let Bounds { lower, upper } = model.start();
        assert!(lower[0] < -reach && reach < upper[0] && upper[0].is_finite());
    }
}

#[test]
fn frustrated_strong_correlation_exhausts_the_budget_and_dependence_says_so() {
    let precision = with_unit_diagonal(&Graph::complete(3, 0.8).unwrap());
    let model = Model::from_precision(&[0.0; 3], precision, &[-INFINITY; 3], &[INFINITY; 3]);
    let model = model.unwrap();
    assert!((model.dependence() - 1.6).abs() < 1e-9);
    let draw = Sampler::new(&model, 8).max_steps(2000).draw(0);
    assert!(matches!(draw, Err(Error::StepsExhausted { .. })));

    let path = on_orthant(with_unit_diagonal(&Graph::lattice(1, 3, -0.5).unwrap())).unwrap();
    assert!((path.dependence() - 0.5_f64.sqrt()).abs() < 1e-9);
}

#[test]
fn definiteness_is_decided_as_the_eigenvalues_say() {
    // An odd torus has adjacency eigenvalues from 4·cos(π·14/15) to 4, and no dominance to speak of.
    let torus = |weight| {
        on_orthant(with_unit_diagonal(&Graph::periodic_lattice(
            15, 15, weight,
        )?))
    };
    let critical = 0.25 / (std::f64::consts::PI / 15.0).cos();
    let refusal = |weight| torus(weight).unwrap_err().to_string();
    assert!(torus(critical * (1.0 - 1e-8)).is_ok());
    assert!(refusal(critical).contains("singular"));
    assert!(refusal(critical * (1.0 + 1e-8)).contains("negative eigenvalue"));
    assert!(refusal(-0.25).contains("singular"));
}

#[test]
fn large_sparse_matrices_are_accepted_or_refused_without_dense_work() {
    let model = |graph: Result<Graph, Error>| on_orthant(with_unit_diagonal(&graph?));
    assert!(model(Graph::lattice(250, 400, 0.2)).is_ok());
    assert!(model(Graph::lattice(1, 10_000, -0.5)).is_ok());
    let refusal = model(Graph::lattice(420, 420, 0.3)).unwrap_err();
    assert!(refusal.to_string().contains("too large"));
    let zeros = [0.0; 2001];
    let refusal = Model::from_covariance(&zeros, CsrMatrix::identity(2001), &zeros, &zeros);
    assert!(refusal.unwrap_err().to_string().contains("at most 2000"));
}

#[test]
fn refuses_what_is_no_normal_law() {
    let cases = [
        (dmatrix![1.0, 0.5; 0.0, 1.0], "symmetric"),
        (dmatrix![1.0, 2.0; 2.0, 1.0], "not positive definite"),
        (dmatrix![1.0, 3.0; 3.0, 9.0], "singular"),
        (dmatrix![1.0, 0.0; 0.0, 0.0], "positive diagonal"),
        (dmatrix![1.0, f64::NAN; f64::NAN, 1.0], "finite"),
        (dmatrix![1.0, 0.0], "square"),
        (dmatrix![1.0], "number of means 2"),
    ];
    for (matrix, cause) in cases {
        for build in [Model::from_precision, Model::from_covariance] {
            let refusal = build(&[0.0; 2], &matrix, &[0.0; 2], &[1.0; 2]).unwrap_err();
            assert!(refusal.to_string().contains(cause), "{refusal}");
        }
    }
    let refusal = |mean, lower, upper| {
        let model = Model::from_precision(&[mean], &dmatrix![1.0], &[lower], &[upper]);
        model.unwrap_err().to_string()
    };
    assert!(refusal(0.0, 2.0, 1.0).contains("2.0..=1.0"));
    assert!(refusal(INFINITY, 0.0, 1.0).contains("mean inf"));
    assert!(refusal(0.0, 1e200, INFINITY).contains("distance"));
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn the_families_are_monotone_at_every_scale(
        seed: u64,
        log_deviation in -20.0..20.0_f64,
        lower in -30.0..30.0_f64,
        log_width in -25.0..5.0_f64,
        log_reach in 0.0..45.0_f64,
    ) {
        let deviation = log_deviation.exp();
        let (lower, upper) = (lower * deviation, (lower + log_width.exp()) * deviation);
        for reach in [3.0, 15.0, log_reach.exp()] {
            let means = Bounds::new(lower - reach * deviation, upper + reach * deviation);
            assert_coupler_is_bounded(&Normal::new(deviation).unwrap(), means, seed);
            for (lower, upper) in [(lower, upper), (lower, INFINITY), (-INFINITY, upper)] {
                let family = TruncatedNormal::new(deviation, lower, upper).unwrap();
                assert_coupler_is_bounded(&family, means, seed);
            }
        }
    }

    #[test]
    fn paths_stay_inside_and_draws_are_fixed(
        seed: u64,
        [a, b, c] in [-0.4..0.4, -0.4..0.4, -0.4..0.4],
        mean in [-50.0..50.0, -3.0..3.0, -3.0..3.0],
        width in prop_oneof![Just(0.0), 0.0..4.0],
    ) {
        let precision = dmatrix![1.0, a, b; a, 1.0, c; b, c, 1.0];
        let (lower, upper) = ([0.0, -INFINITY, 1.0], [INFINITY, INFINITY, 1.0 + width]);
        let model = Model::from_precision(&mean, &precision, &lower, &upper).unwrap();
        assert_sandwich(&model, seed, within_box);
        assert_draws_are_fixed(&model, seed);
    }
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn a_shifted_scaled_and_mirrored_pair_keeps_its_law_or_is_refused(
        seed: u64,
        log_scales in [-240..240, -240..240],
        log_shift in 0..70,
        sign in prop_oneof![Just(1.0), Just(-1.0)],
    ) {
        let (scales, shift) = (log_scales.map(|log| 2_f64.powi(log)), 2_f64.powi(log_shift));
        let link = -0.6 * sign;
        let precision = DMatrix::from_fn(2, 2, |i, j| [1.0, link][i ^ j] / (scales[i] * scales[j]));
        let (mean, far) = ([shift * scales[0], 0.0], sign * 6.0 * scales[1]);
        let (lower, upper) = ([mean[0], far.min(0.0)], [mean[0] + 6.0 * scales[0], far.max(0.0)]);
        match Model::from_precision(&mean, &precision, &lower, &upper) {
            // The first side has rounded to a point.
            Ok(_) if lower[0] == upper[0] => {}
            Ok(model) => {
                let values = draws(&model, seed, 2000).into_iter().map(|x| sign * x[1] / scales[1]);
                assert_mean(values, 1.132_002);
            }
            Err(refusal) => prop_assert!(log_shift > 40, "{refusal}"),
        }
    }

    #[test]
    fn the_family_has_its_law_at_every_scale_and_distance(
        seed: u64,
        log_deviation in -200.0..200.0_f64,
        log_gap in 10.0..400.0_f64,
        log_width in -30.0..5.0_f64,
        sign in prop_oneof![Just(1.0), Just(-1.0)],
    ) {
        // This far out the law is exponential.
        let (deviation, gap, width) = (log_deviation.exp(), log_gap.exp(), log_width.exp());
        let (unit, mut rng) = (sign * deviation / gap, Stream::new(seed));
        let family = TruncatedNormal::new(deviation, (unit * width).min(0.0), (unit * width).max(0.0)).unwrap();
        let values = (0..2000).map(|_| family.value(-sign * gap * deviation, &family.noise(&mut rng)) / unit);
        assert_cdf(values, |x| (-x).exp_m1() / (-width).exp_m1());
    }
}
