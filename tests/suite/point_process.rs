//! Point processes against reference means and against rejection from a Poisson process.

use perfectsim::models::Strauss;
use perfectsim::point_process::Interaction::{self, Attractive, Repulsive};
use perfectsim::point_process::{
    ConditionalIntensity, Pattern, PatternBounds, Point, PointProcess, Window,
};
use perfectsim::rand::RngExt;
use perfectsim::rand_distr::Poisson;
use perfectsim::{BoundingChain, Dominated, Error, Sampler, Stream};
use proptest::prelude::*;

use crate::support::fit::{Z_LIMIT, assert_cdf, assert_mean};
use crate::support::properties::{assert_draws_are_fixed, assert_sandwich, seeded};

/// An intensity that depends on the number of neighbours alone.
type OfCount = fn(f64) -> f64;
type Edges = [f64; 4];
const UNIT: Edges = [0.0, 1.0, 0.0, 1.0];

fn window([x_min, x_max, y_min, y_max]: Edges) -> Window {
    Window::new(x_min, x_max, y_min, y_max).unwrap()
}

fn strauss(intensity: f64, gamma: f64, radius: f64, edges: Edges) -> Strauss {
    Strauss::new(intensity, gamma, radius, window(edges)).unwrap()
}

/// A user's process, as a closure.
struct Custom<F> {
    limits: [f64; 2],
    range: f64,
    interaction: Interaction,
    function: F,
}

impl<F: Fn(Point, &[Point]) -> f64> ConditionalIntensity for Custom<F> {
    fn floor(&self) -> f64 {
        self.limits[0]
    }
    fn bound(&self) -> f64 {
        self.limits[1]
    }
    fn range(&self) -> f64 {
        self.range
    }
    fn interaction(&self) -> Interaction {
        self.interaction
    }
    fn intensity(&self, point: Point, neighbours: &[Point]) -> f64 {
        (self.function)(point, neighbours)
    }
}

fn custom<F: Fn(Point, &[Point]) -> f64>(
    limits: [f64; 2],
    (range, interaction): (f64, Interaction),
    edges: Edges,
    function: F,
) -> PointProcess<Custom<F>> {
    let intensity = Custom {
        limits,
        range,
        interaction,
        function,
    };
    PointProcess::new(intensity, window(edges)).unwrap()
}

const STRIP: Edges = [3.0, 5.0, -1.0, -0.9];

/// The length of the union of the intervals of half-width 0.1 around the x-coordinates.
fn shadow(points: impl Iterator<Item = Point>) -> f64 {
    let mut xs: Vec<f64> = points.map(|point| point.0).collect();
    xs.sort_by(f64::total_cmp);
    let gaps = xs.windows(2).map(|pair| (pair[1] - pair[0]).min(0.2));
    gaps.sum::<f64>() + 0.2 * xs.len().min(1) as f64
}

/// Density ∝ 30ⁿ·exp(−4·shadow): an area-interaction process in one dimension.
fn clustered() -> PointProcess<impl ConditionalIntensity + Sync> {
    let limits = [30.0 * (-0.8_f64).exp(), 30.0];
    custom(limits, (0.23, Attractive), STRIP, |point, near| {
        let near = near.iter().copied();
        30.0 * (4.0 * (shadow(near.clone()) - shadow(near.chain([point])))).exp()
    })
}

fn draws(model: &(impl Dominated<State = Pattern> + Sync), count: u64) -> Vec<Vec<Point>> {
    let patterns = Sampler::new(model, 1).batch(0..count).unwrap();
    patterns.iter().map(|p| p.points().collect()).collect()
}

/// Poisson patterns, each kept with the probability that `weight` gives it.
fn by_rejection(
    intensity: f64,
    [left, right, bottom, top]: Edges,
    count: usize,
    weight: impl Fn(&[Point]) -> f64,
) -> Vec<Vec<Point>> {
    let mut rng = Stream::new(2);
    let size = Poisson::new(intensity * (right - left) * (top - bottom)).unwrap();
    let mut attempt = || {
        let points: Vec<Point> = (0..rng.sample(size) as usize)
            .map(|_| (rng.random_range(left..right), rng.random_range(bottom..top)))
            .collect();
        (rng.random::<f64>() < weight(&points)).then_some(points)
    };
    let attempts = std::iter::repeat_with(&mut attempt);
    attempts.flatten().take(count).collect()
}

fn close_pairs(points: &[Point], radius: f64) -> f64 {
    let close = |a: Point, b: Point| (a.0 - b.0).powi(2) + (a.1 - b.1).powi(2) < radius * radius;
    let before = |i: usize| points[..i].iter().filter(|&&b| close(points[i], b)).count();
    (0..points.len()).map(before).sum::<usize>() as f64
}

/// The two samples, of one size, agree in the mean and in the distribution of a statistic.
#[track_caller]
fn assert_same_law(a: &[Vec<Point>], b: &[Vec<Point>], statistic: impl Fn(&[Point]) -> f64) {
    let pairs: Vec<_> = (a.iter().zip(b))
        .map(|(a, b)| (statistic(a), statistic(b)))
        .collect();
    assert_mean(pairs.iter().map(|(a, b)| a - b), 0.0);
    for &(level, _) in &pairs[..10] {
        let below = |x: f64| f64::from(u8::from(x <= level));
        assert_mean(pairs.iter().map(|&(a, b)| below(a) - below(b)), 0.0);
    }
}

fn count(points: &[Point]) -> f64 {
    points.len() as f64
}

fn assert_reference_means(patterns: u64) {
    // Means and their standard errors, from spatstat 3.1-3.
    for (intensity, gamma, mean, error) in [
        (100.0, 0.5, 74.73, 0.05),
        (200.0, 0.5, 122.77, 0.13),
        (100.0, 0.0, 59.69, 0.04),
    ] {
        let drawn = draws(&strauss(intensity, gamma, 0.05, UNIT), patterns);
        let size = patterns as f64;
        let found = drawn.iter().map(|p| count(p)).sum::<f64>() / size;
        let squares: f64 = drawn.iter().map(|p| (count(p) - found).powi(2)).sum();
        let limit = Z_LIMIT * (squares / (size * size) + error * error).sqrt();
        assert!((found - mean).abs() < limit, "{found} is not {mean}");
    }
}

#[test]
fn reproduces_the_reference_means() {
    assert_reference_means(700);
}

#[test]
#[ignore = "takes 300,000 draws"]
fn reproduces_the_reference_means_closely() {
    assert_reference_means(100_000);
}

#[test]
fn strauss_agrees_with_rejection() {
    for (intensity, gamma, radius, edges, size) in [
        (25.0, 0.4_f64, 0.15, STRIP, 12_000),
        (4e6, 0.0, 0.1, [0.0, 1e-6, 0.0, 1.0], 12_000),
        (8.0, 0.3, 0.17, UNIT, 8000),
        (3.0, 0.6, 50.0, UNIT, 8000),
        (0.3, 0.1, 0.7, UNIT, 20_000),
        // Crowded, and with more than 64 neighbours.
        (70.0, 0.9992, 2.0, UNIT, 300),
    ] {
        let weight = |points: &[Point]| gamma.powf(close_pairs(points, radius));
        let expected = by_rejection(intensity, edges, size, weight);
        let found = draws(&strauss(intensity, gamma, radius, edges), size as u64);
        assert_same_law(&found, &expected, count);
        assert_same_law(&found, &expected, |points| close_pairs(points, radius));
    }
}

#[test]
fn without_interaction_it_is_poisson() {
    for (gamma, radius) in [(1.0, 0.3), (0.2, 0.0), (0.2, 1e-12)] {
        let drawn = draws(&strauss(20.0, gamma, radius, STRIP), 10_000);
        assert_cdf(drawn.iter().map(|p| count(p)), |n| {
            let term = |k: u32| (1..=k).map(|i| 4.0 / f64::from(i)).product::<f64>();
            (0..=n as u32).map(term).sum::<f64>() * (-4.0_f64).exp()
        });
        assert_cdf(drawn.iter().flatten().map(|p| p.0), |x| (x - 3.0) / 2.0);
        assert_cdf(drawn.iter().flatten().map(|p| p.1), |y| (y + 1.0) / 0.1);
    }
}

#[test]
fn a_step_lasts_one_mean_lifetime() {
    let (model, mut rng) = (strauss(30.0, 0.5, 0.1, UNIT), Stream::new(1));
    let sizes: Vec<_> = (0..20_000)
        .map(|_| {
            let later = model.stationary(&mut rng);
            let mut earlier = later.clone();
            model.step_back(&mut earlier, &mut rng);
            let common = later.iter().filter(|point| earlier.contains(point));
            (common.count() as f64, count(&earlier))
        })
        .collect();
    assert_mean(sizes.iter().map(|size| size.0), 30.0 / 1.0_f64.exp());
    assert_mean(sizes.iter().map(|size| size.1), 30.0);
    assert_mean(sizes.iter().map(|size| (size.1 - 30.0).powi(2)), 30.0);
}

#[test]
fn an_attractive_process_agrees_with_rejection() {
    let weight = |points: &[Point]| (-4.0 * shadow(points.iter().copied())).exp();
    let expected = by_rejection(30.0, STRIP, 8000, weight);
    let found = draws(&clustered(), 8000);
    assert_same_law(&found, &expected, count);
    assert_same_law(&found, &expected, |points| close_pairs(points, 0.1));
    for points in &found[..50] {
        let log_density = clustered().log_density(&points.iter().copied().collect());
        assert!((log_density - count(points) * 30.0_f64.ln() - weight(points).ln()).abs() < 1e-9);
    }
}

#[test]
fn an_infinite_range_gives_the_law_of_a_queue() {
    // With λ a function of the count, P(n + 1) / P(n) = λ(n) / (n + 1).
    let rising: OfCount = |n| 40.0 - 300.0 / (10.0 + n);
    let falling: OfCount = |n| 40.0 * 0.98_f64.powf(n);
    for (rate, interaction) in [(rising, Attractive), (falling, Repulsive)] {
        let intensity = |_, near: &[Point]| rate(count(near));
        let process = custom([0.0, 40.0], (f64::INFINITY, interaction), UNIT, intensity);
        let weight = |n: u32| (0..n).map(f64::from).map(|i| rate(i) / (i + 1.0)).product();
        let weights: Vec<f64> = (0..120).map(weight).collect();
        let counts = draws(&process, 600).into_iter().map(|points| points.len());
        crate::support::fit::assert_frequencies(counts, &weights);
    }
}

#[test]
fn a_far_window_gives_the_near_one_shifted() {
    let near = draws(&strauss(50.0, 0.3, 0.08, UNIT), 20);
    for far in [1e6, -1e15] {
        let edges = [far, far + 1.0, far, far + 1.0];
        let shifted = near.iter().flatten().map(|&(x, y)| (x + far, y + far));
        assert!(shifted.eq(draws(&strauss(50.0, 0.3, 0.08, edges), 20).concat()));
    }
    assert!(draws(&strauss(0.0, 0.5, 0.1, UNIT), 5).concat().is_empty());
}

#[test]
fn a_window_too_coarse_for_the_range_is_refused() {
    let at = |far: f64| window([far, far + 1.0, far, far + 1.0]);
    for radius in [0.05, 1e-30] {
        let error = Strauss::new(100.0, 0.0, radius, at(-1e15)).unwrap_err();
        assert!(error.to_string().contains("too coarse"), "{error}");
    }
    let soft = |far| {
        let intensity = Custom {
            limits: [0.0, 100.0],
            range: 0.05,
            interaction: Repulsive,
            function: |_, _: &[Point]| 1.0,
        };
        PointProcess::new(intensity, at(far))
    };
    assert!(soft(1e9).is_ok() && soft(1e12).is_err());
    // No rounding changes which points interact, if all do or none.
    for radius in [0.0, 5.0] {
        assert!(Strauss::new(100.0, 0.0, radius, at(1e15)).is_ok());
    }
    let hard = draws(&Strauss::new(100.0, 0.0, 0.05, at(1e9)).unwrap(), 50);
    assert!(hard.iter().all(|points| close_pairs(points, 0.05) == 0.0));
}

#[test]
fn strauss_has_its_density() {
    let points = Pattern::from_iter([(0.1, 0.1), (0.9, 0.9), (0.13, 0.1), (0.1, 0.145)]);
    let found = strauss(7.0, 0.5, 0.05, UNIT).log_density(&points);
    assert!((found - (7.0_f64.powi(4) * 0.25).ln()).abs() < 1e-12);
    let hard = strauss(7.0, 0.0, 0.05, UNIT);
    assert_eq!(hard.log_density(&points), f64::NEG_INFINITY);
    assert_eq!(hard.log_density(&Pattern::default()), 0.0);
    let outside = Pattern::from_iter([(0.5, 1.5)]);
    assert_eq!(hard.log_density(&outside), f64::NEG_INFINITY);
}

#[test]
fn a_broken_intensity_is_a_fault() {
    let cases: [(OfCount, _, _); 5] = [
        (|_| 101.0, Repulsive, "bound 100"),
        (|n| 50.0 - 60.0 * n, Repulsive, "floor 0"),
        (|_| f64::NAN, Repulsive, "NaN"),
        (|n| 100.0 - 50.0 / (1.0 + n), Repulsive, "direction"),
        (|n| 50.0 / (1.0 + n), Attractive, "direction"),
    ];
    for (rate, interaction, words) in cases {
        for range in [0.05, f64::INFINITY] {
            let intensity = |_, near: &[Point]| rate(count(near));
            let process = custom([0.0, 100.0], (range, interaction), UNIT, intensity);
            let error = Sampler::new(&process, 1).draw(0).unwrap_err();
            assert!(matches!(error, Error::Fault { .. }), "{error}");
            assert!(error.to_string().contains(words), "{error}");
        }
    }
}

#[test]
fn refuses_bad_input() {
    for (intensity, gamma, radius, words) in [
        (100.0, 1.5, 0.05, "gamma 1.5"),
        (100.0, f64::NAN, 0.05, "gamma NaN"),
        (100.0, 0.5, -0.05, "radius -0.05"),
        (f64::NAN, 0.5, 0.05, "intensity NaN"),
        (1e9, 0.5, 0.05, "expected number of points"),
        (1e6, 0.99999, 0.5, "close pairs"),
    ] {
        let error = Strauss::new(intensity, gamma, radius, Window::UNIT).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
    for edge in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(Window::new(0.0, 1.0, 0.0, edge).is_err());
    }

    let (model, mut rng) = (strauss(9.0, 0.5, 0.1, UNIT), Stream::new(1));
    let noise = model.step_back(&mut model.stationary(&mut rng), &mut rng);
    let mut foreign = Pattern::from_iter([(7.0, 7.0)]);
    assert!(model.step(&mut foreign, &noise).is_err());
}

#[test]
fn dense_patterns_end_in_a_budget_error() {
    let model = strauss(2000.0, 0.0, 0.05, UNIT);
    let draw = Sampler::new(&model, 1).max_bytes(1 << 19).draw(0);
    assert!(matches!(
        draw,
        Err(Error::MemoryExhausted { steps: 5..=12, .. })
    ));
}

fn random_subset(bounds: &PatternBounds, rng: &mut Stream) -> Pattern {
    let share = rng.random();
    bounds.select(|_| rng.random_bool(share))
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn paths_stay_under_the_dominating_pattern(
        seed: u64,
        (intensity, gamma, radius) in (0.0..90.0, 0.0..1.0, prop_oneof![0.0..0.15, 0.15..1.5]),
    ) {
        assert_sandwich(&strauss(intensity, gamma, radius, UNIT), seed, random_subset);
        assert_sandwich(&clustered(), seed, random_subset);
    }

    #[test]
    fn neither_a_draw_nor_its_order_depends_on_the_look_back(
        seed: u64,
        (intensity, radius) in (0.0..30.0, 0.0..0.1),
        gamma in prop_oneof![Just(0.0), 0.0..1.0, Just(1.0)],
    ) {
        let model = strauss(intensity, gamma, radius, UNIT);
        assert_draws_are_fixed(&model, seed);
        assert_draws_are_fixed(&clustered(), seed);
        for (index, timed) in (0..).zip(Sampler::new(&model, seed).draws(0..4).timed()) {
            let (soonest, _) = timed.unwrap();
            let fresh = Sampler::new(&model, seed).draw(index).unwrap();
            prop_assert!(fresh.points().eq(soonest.points()));
        }
    }

    #[test]
    fn extending_the_past_keeps_what_was_drawn(seed: u64, gamma in 0.0..1.0) {
        use perfectsim::StateSet;
        let (model, mut rng) = (strauss(15.0, gamma, 0.1, UNIT), Stream::new(seed));
        let mut dominator = model.stationary(&mut rng);
        let mut wider = model.bounds_under(&dominator);
        let mut noises = Vec::new();
        for _ in 0..15 {
            noises.push(model.step_back(&mut dominator, &mut rng));
            let mut bounds = model.bounds_under(&dominator);
            for noise in noises.iter().rev() {
                model.step_bounds(&mut bounds, noise).unwrap();
            }
            prop_assert!(wider.contains(&bounds.select(|_| false)));
            prop_assert!(wider.contains(&bounds.select(|_| true)));
            wider = bounds;
        }
    }
}
