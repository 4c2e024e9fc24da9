//! Each family of `Conditional`: its law, its bounds, and chains in which only it can close them.

use perfectsim::gibbs::family::{Exponential, TruncatedNormal};
use perfectsim::gibbs::{Conditional, Family, Formula, Gibbs, GibbsBuilder, Parameter};
use perfectsim::rand::RngExt;
use perfectsim::special::{ln_gamma, normal_cdf};
use perfectsim::{Bounds, Sampler, Seed, StateSet, Stream};
use spec_math::cephes64::{igam, incbet};

use super::posteriors::assert_audit_passes;
use super::probe::{Inputs, Probe, inputs, side_from};
use crate::support::fit::{assert_cdf, assert_frequencies, assert_mean};
use crate::support::quadrature::cdf;

const INFINITY: f64 = f64::INFINITY;

/// The normal, gamma, beta, binomial and categorical families, with every parameter an input.
fn probes() -> [Probe; 5] {
    let [a, b, c] = inputs();
    let laws = [
        Conditional::normal(&a, &b),
        Conditional::gamma(&a, &b),
        Conditional::beta(&a, &b),
        Conditional::binomial(&a, &b),
        Conditional::categorical([&a, &b, &Formula::from(0), &c]),
    ];
    laws.map(|law| Probe::new(law).unwrap())
}

fn values(probe: &Probe, at: [f64; 3], count: usize) -> impl Iterator<Item = f64> {
    let mut rng = Stream::new(1);
    (0..count).map(move |_| probe.at(at, &Seed::new(&mut rng)).unwrap())
}

fn draws(builder: GibbsBuilder, count: u64) -> (Gibbs, Vec<Vec<f64>>) {
    let model = builder.build().unwrap();
    let draws = Sampler::new(&model, 1).batch(0..count).unwrap();
    (model, draws)
}

fn assert_laws(count: usize) {
    let [normal, gamma, beta, binomial, categorical] = probes();
    for (mean, precision) in [(0.0, 1.0), (-3.0, 0.3), (1e6, 1e8), (0.0, 1e-200_f64)] {
        let values = values(&normal, [mean, precision, 0.0], count);
        assert_cdf(values, |x| normal_cdf((x - mean) * precision.sqrt()));
    }
    for (shape, rate) in [(0.02, 1.0), (0.6, 1e-9), (1.0, 2.0), (7.5, 0.1), (3e4, 1e9)] {
        let values = || values(&gamma, [shape, rate, 0.0], count);
        assert_cdf(values(), |x| igam(shape, rate * x));
        assert_mean(values(), shape / rate);
    }
    for (a, b) in [(0.05, 0.4), (1.0, 1.0), (2.0, 30.0), (900.0, 0.7)] {
        assert_cdf(values(&beta, [a, b, 0.0], count), |x| incbet(a, b, x));
    }
    for (n, p) in [(1.0, 0.3), (12.0, 0.8), (90.0, 0.5), (3000.0, 0.02_f64)] {
        let log = |k: f64| k * p.ln() + (n - k) * (1.0 - p).ln() - ln_gamma(k + 1.0);
        let weight = |k: f64| (log(k) + ln_gamma(n + 1.0) - ln_gamma(n - k + 1.0)).exp();
        let weights: Vec<f64> = (0..=n as u32).map(f64::from).map(weight).collect();
        let counts = values(&binomial, [n, p, 0.0], count).map(|k| k as usize);
        assert_frequencies(counts, &weights);
    }
    let vast = values(&binomial, [1e15, 0.2, 0.0], count / 10);
    assert_cdf(vast, |k| normal_cdf((k - 2e14) / 1.6e14_f64.sqrt()));
    for [a, b, c] in [[1.0, 2.0, 3.0], [0.0, 1e-300, 4e-300], [5e9, 1e9, 0.0]] {
        let found = values(&categorical, [a, b, c], count).map(|k| k as usize);
        assert_frequencies(found, &[a / b, 1.0, 0.0, c / b]);
    }
}

#[test]
fn each_family_has_its_law() {
    assert_laws(30_000);
}

#[test]
#[ignore = "takes 10⁸ variates"]
fn each_family_has_its_law_in_a_long_run() {
    assert_laws(4_000_000);
}

#[test]
fn the_edges_of_a_family_are_its_limits() {
    let [normal, gamma, beta, binomial, _] = probes();
    let is_always = |probe, [a, b]: [f64; 2], x| values(probe, [a, b, 0.0], 50).all(|y| y == x);
    assert!(is_always(&normal, [2.5, INFINITY], 2.5));
    assert!(is_always(&gamma, [0.0, 1.0], 0.0) && is_always(&gamma, [2.0, INFINITY], 0.0));
    assert!(is_always(&beta, [0.0, 1.0], 0.0) && is_always(&beta, [1.0, 0.0], 1.0));
    assert!(is_always(&binomial, [0.0, 0.5], 0.0) && is_always(&binomial, [70.0, 0.0], 0.0));
    assert!(is_always(&binomial, [70.0, 1.0], 70.0));
}

fn assert_families_are_bounded(boxes: u32) {
    let mut rng = Stream::new(1);
    for (family, probe) in probes().iter().enumerate() {
        let mut results = 0;
        for _ in 0..boxes {
            let mut sides: Inputs = [(); 3].map(|()| {
                let start = rng.random_range(-7.0..7.0_f64).exp();
                side_from(if rng.random_ratio(1, 9) { 0.0 } else { start }, &mut rng)
            });
            let is_binomial = family == 3;
            if is_binomial {
                sides[0] = sides[0].map_monotone(f64::round);
                sides[1] = sides[1].map_monotone(|odds| 1.0 - 1.0 / (1.0 + odds));
            }
            results += probe.assert_encloses(sides, [is_binomial, false, false], &mut rng);

            let seed = Seed::new(&mut rng);
            let wider = sides.map(|side| Bounds::new(0.99 * side.lower, 1.1 * side.upper));
            if let [Some(inner), Some(outer)] = [sides, wider].map(|x| probe.over(x, &seed)) {
                let is_nested = outer.contains(&inner.lower) && outer.contains(&inner.upper);
                assert!(is_nested, "family {family} over {sides:?}");
            }
        }
        assert!(results > 7 * boxes, "family {family}: {results}");
    }
}

#[test]
fn bounds_hold_every_draw_and_narrow_with_the_box() {
    assert_families_are_bounded(6000);
}

#[test]
#[ignore = "takes five million boxes"]
fn bounds_hold_every_draw_in_a_long_run() {
    assert_families_are_bounded(1_000_000);
}

#[test]
fn bounds_over_a_small_box_usually_meet() {
    let mut rng = Stream::new(1);
    let near = |x: f64| Bounds::new(x, x + 1e-4);
    for probe in probes() {
        let mut over = || probe.over([near(2.0), near(0.5), near(1.0)], &Seed::new(&mut rng));
        let met = (0..1000).filter(|_| over().unwrap().single().is_some());
        assert!(met.count() > 950);
    }
}

/// Density ∝ x^(a − 1)·(1 − x)²·y^(a − 1)·(1 − y)²·exp(−c·ln x·ln y): a cycle of betas alone.
#[test]
fn betas_that_read_each_other_meet() {
    for (a, c) in [(2.0, 0.5), (0.7, 2.0)] {
        let [x, y] = ["x", "y"].map(Formula::coordinate);
        let builder = Gibbs::builder()
            .conditional("x", Conditional::beta(a - c * y.ln(), 3))
            .conditional("y", Conditional::beta(a - c * x.ln(), 3));
        let (model, draws) = draws(builder, 10_000);
        let own = |x: f64| (a - 1.0) * x.ln() + 2.0 * (1.0 - x).ln();
        let marginal = |x: f64| {
            let shape = a - c * x.ln();
            own(x).exp() / (shape * (shape + 1.0) * (shape + 2.0))
        };
        assert_cdf(draws.iter().map(|v| v[0]), cdf(marginal, &[0.0, 1.0]));
        let levels = draws.iter().map(|v| incbet(a - c * v[0].ln(), 3.0, v[1]));
        assert_cdf(levels, |u| u);
        if a > 1.0 {
            assert_audit_passes(&model, |v| {
                let is_inside = v.iter().all(|x| (0.0..1.0).contains(x));
                own(v[0]) + own(v[1]) - c * v[0].ln() * v[1].ln() + f64::from(is_inside).ln()
            });
        }
    }
}

/// Density ∝ exp(−(x² + y² + c·x²·y²)/2 + x + y): each mean and precision varies, neither monotonely.
#[test]
fn normals_that_set_each_others_precision_meet() {
    for c in [0.5, 3.0] {
        let law = |other: &str| {
            let precision = 1.0 + c * Formula::coordinate(other).pow(2);
            Conditional::normal(1.0 / &precision, precision)
        };
        let builder = Gibbs::builder().conditional("x", law("y"));
        let (model, draws) = draws(builder.conditional("y", law("x")), 20_000);
        let marginal = |x: f64| {
            let precision = 1.0 + c * x * x;
            (x - x * x / 2.0 + 0.5 / precision).exp() / precision.sqrt()
        };
        let marginal = cdf(marginal, &[-10.0, 0.0, 12.0]);
        assert_cdf(draws.iter().map(|v| v[0]), marginal);
        assert_audit_passes(&model, |v| {
            v[0] + v[1] - (v[0] * v[0] + v[1] * v[1] + c * (v[0] * v[1]).powi(2)) / 2.0
        });
    }
}

/// y ~ Gamma(2, 1.5), n ~ Poisson(y/2) and k ~ Binomial(n, y/(1 + y)). Nothing reads k, so it is
/// left out of the others' conditionals and drawn last.
#[test]
fn a_gamma_whose_shape_is_a_count_and_a_binomial_whose_trials_are() {
    let [y, n] = ["y", "n"].map(Formula::coordinate);
    let builder = Gibbs::builder()
        .conditional("y", Conditional::gamma(2.0 + &n, 2))
        .conditional("n", Conditional::poisson(&y / 2.0))
        .conditional("k", Conditional::binomial(&n, &y / (1.0 + &y)))
        .bound_unbounded(Bounds::new(0.0, 1e4));
    let (model, draws) = draws(builder, 6000);
    assert_cdf(draws.iter().map(|v| v[0]), |y| igam(2.0, 1.5 * y));
    let weights: Vec<f64> = (0..30).map(|n| f64::from(n + 1) / 4_f64.powi(n)).collect();
    assert_frequencies(draws.iter().map(|v| v[1] as usize), &weights);
    let surprise = |v: &Vec<f64>| v[2] - v[1] * v[0] / (1.0 + v[0]);
    assert_mean(draws.iter().map(surprise), 0.0);
    assert_audit_passes(&model, |v| {
        let (y, n, k) = (v[0], v[1], v[2]);
        let counts = n * (y / 2.0 / (1.0 + y)).ln() + k * y.ln();
        y.ln() - 2.0 * y + counts - ln_gamma(k + 1.0) - ln_gamma(n - k + 1.0)
    });
}

#[test]
fn a_categorical_chooses_the_part_of_a_mixture() {
    let (shares, means) = ([0.2, 0.5, 0.3], [-1.0, 0.0, 1.5]);
    let [x, z] = ["x", "z"].map(Formula::coordinate);
    let weight = |i: usize| shares[i] * (-(&x - means[i]).pow(2) / 2.0).exp();
    let builder = Gibbs::builder()
        .conditional("x", Conditional::normal(z.select(means), 1))
        .conditional("z", Conditional::categorical((0..3).map(weight)));
    let (model, draws) = draws(builder, 10_000);
    assert_frequencies(draws.iter().map(|v| v[1] as usize), &shares);
    let errors = draws.iter().map(|v| v[0] - means[v[1] as usize]);
    assert_cdf(errors, normal_cdf);
    assert_audit_passes(&model, |v| match v[1] {
        z @ 0.0..=2.0 => shares[z as usize].ln() - (v[0] - means[z as usize]).powi(2) / 2.0,
        _ => -INFINITY,
    });
}

/// Pareto by its least value and its power. It only shrinks its bounds.
struct Pareto;

impl Family for Pareto {
    type Noise = f64;

    fn parameters(&self) -> Vec<(&'static str, Bounds<f64>)> {
        vec![("least", self.support()), ("power", self.support())]
    }
    fn noise(&self, rng: &mut Stream) -> f64 {
        -(1.0 - rng.random::<f64>()).ln()
    }
    fn value(&self, at: &[f64], depth: &f64) -> f64 {
        at[0] * (depth / at[1]).exp()
    }
    fn bounds(&self, over: &[Bounds<f64>], depth: &f64) -> Bounds<f64> {
        let lower = self.value(&[over[0].lower, over[1].upper], depth);
        Bounds::new(lower, self.value(&[over[0].upper, over[1].lower], depth))
    }
    fn support(&self) -> Bounds<f64> {
        Bounds::new(0.0, INFINITY)
    }
}

/// A fair coin z, and x from Pareto(1, 2) or Pareto(1.2, 3).
#[test]
fn a_users_family_meets_through_a_count() {
    let [x, z] = ["x", "z"].map(Formula::coordinate);
    let is_above = ((&x - 1.2) * 1e300).max(0).min(1);
    let weights = [2.0 / x.pow(3), 3.0 * 1.728 / x.pow(4) * is_above];
    let builder = Gibbs::builder()
        .conditional("x", Conditional::new(Pareto, [1.0 + 0.2 * &z, 2.0 + &z]))
        .conditional("z", Conditional::categorical(weights));
    let beyond = |x: f64| (x.powi(-2) + (1.2 / x).powi(3).min(1.0)) / 2.0;
    let draws = draws(builder, 10_000).1;
    assert_cdf(draws.iter().map(|v| v[0]), |x| 1.0 - beyond(x));
}

/// Density ∝ exp(−x − y²/2 − xy − zy) on x, y > 0, where z is 0 or 1.
#[test]
fn formulas_and_closures_share_a_model() {
    let [x, y, z] = ["x", "y", "z"].map(Formula::coordinate);
    let positive = TruncatedNormal::new(1.0, 0.0, INFINITY).unwrap();
    let rate = Parameter::new(|v| 1.0 + v[1]).rises_with([1]);
    let builder = Gibbs::builder()
        .coordinate(Exponential::new(), rate)
        .conditional("y", Conditional::coupled(positive, -x - z))
        .conditional("z", Conditional::bernoulli(1.0 / (1.0 + y.exp())))
        .names(["x"]);
    let marginal = |y: f64| (-y * y / 2.0).exp() * (1.0 + (-y).exp()) / (1.0 + y);
    let draws = draws(builder, 10_000).1;
    assert_cdf(draws.iter().map(|v| v[1]), cdf(marginal, &[0.0, INFINITY]));
}

/// Ten thousand effects θᵢ ~ N(μ, 1), each seen once with variance 1/4, under μ ~ N(0, 1).
#[test]
fn ten_thousand_coordinates_are_built_at_run_time() {
    let y: Vec<f64> = (0..10_000).map(|i| 2.0 + f64::from(i).sin()).collect();
    let (mu, n) = (Formula::coordinate("mu"), y.len() as f64);
    let (mut builder, mut total) = (Gibbs::builder(), Formula::from(0));
    for (i, y) in y.iter().enumerate() {
        let law = Conditional::normal((4.0 * y + &mu) / 5.0, 5);
        builder = builder.conditional(format!("theta[{i}]"), law);
        total = total + Formula::coordinate(format!("theta[{i}]"));
    }
    let builder = builder
        .conditional("mu", Conditional::normal(total / (n + 1.0), n + 1.0))
        .bound_unbounded(Bounds::new(-1e3, 1e3));
    let precision = 1.0 + 0.8 * n;
    let mean = 0.8 * y.iter().sum::<f64>() / precision;
    for draw in draws(builder, 3).1 {
        assert!((draw[y.len()] - mean).abs() * precision.sqrt() < 5.5);
        let error = |(theta, y): (&f64, &f64)| theta - (4.0 * y + draw[10_000]) / 5.0;
        let errors = draw.iter().zip(&y).map(error);
        assert_cdf(errors, |x| normal_cdf(x * 5_f64.sqrt()));
    }
}
