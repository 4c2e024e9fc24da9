//! The graph models, the beta-binomial and Strauss across their stated limits. Parameters are drawn
//! log-uniformly, and a scaling, a shift or a mirror brings the draws back to a known law.

use perfectsim::coupler::{Coupler, Multiscale};
use perfectsim::gibbs::Graph;
use perfectsim::gibbs::family::{Gamma, ShrinkageGamma};
use perfectsim::models::{
    AutoBinomial, AutoExponential, AutoGamma, AutoPoisson, BetaBinomial, ExponentialCoupler,
    GammaCoupler, Ising, LatticeIsing, PoissonGamma, Strauss,
};
use perfectsim::point_process::Window;
use perfectsim::rand::RngExt;
use perfectsim::{Dominated, Sampler, Stream};
use spec_math::cephes64::igam;

use crate::support::fit::{assert_cdf, assert_frequencies, assert_mean, assert_share};
use crate::support::quadrature::cdf;

const INFINITY: f64 = f64::INFINITY;

/// Ten to a uniform power.
fn log_uniform(least: f64, most: f64, rng: &mut Stream) -> f64 {
    10_f64.powf(rng.random_range(least..most))
}

fn moderate(rng: &mut Stream) -> f64 {
    log_uniform(-100.0, 100.0, rng)
}

/// Over all of its range one time in three, and otherwise where floats can show the law's form.
fn any_shape(rng: &mut Stream) -> f64 {
    let (least, most) = [(-100.0, 100.0), (-4.0, 4.0), (4.0, 29.0)][rng.random_range(0..3)];
    log_uniform(least, most, rng)
}

fn draws<C: Dominated>(model: &C, count: u64, rng: &mut Stream) -> Vec<C::State> {
    let sampler = Sampler::from_rng(model, rng);
    sampler.draws(0..count).map(Result::unwrap).collect()
}

fn pair(weight: f64) -> Graph {
    Graph::complete(2, weight).unwrap()
}

#[track_caller]
fn assert_gamma(values: impl Iterator<Item = f64>, shape: f64, rate: f64) {
    if shape > 1e26 {
        let reach = 7.0 / shape.sqrt() + 4.0 * f64::EPSILON;
        for value in values {
            let error = value * rate / shape - 1.0;
            assert!(error.abs() < reach, "{error:e} off at shape {shape:e}");
        }
    } else if shape > 1e4 {
        // The skewness moves this by under 0.002.
        let normal = |z: f64| 0.5 * libm::erfc(-z / std::f64::consts::SQRT_2);
        assert_cdf(values.map(|x| (x * rate - shape) / shape.sqrt()), normal);
    } else {
        assert_cdf(values.map(|x| x.max(1e-320)), |x| {
            match x.ln() + rate.ln() {
                log @ ..-100.0 => (shape * log - libm::lgamma(shape + 1.0)).exp(),
                log => igam(shape, log.exp()),
            }
        });
    }
}

#[test]
fn gamma_families_scale_with_the_rate() {
    fn assert_family(family: impl Coupler, shape: f64, rate: f64, rng: &mut Stream) {
        let values = (0..1000).map(|_| family.value(rate, &family.noise(rng)));
        assert_gamma(values, shape, rate);
    }
    let rng = &mut Stream::new(1);
    for _ in 0..60 {
        let (shape, least) = (any_shape(rng), moderate(rng));
        let rate = log_uniform(least.log10(), 308.0, rng);
        assert_family(Gamma::new(shape).unwrap(), shape, rate, rng);
        assert_family(ShrinkageGamma::new(shape, least).unwrap(), shape, rate, rng);
    }
    let widest = ShrinkageGamma::new(2.0, 1e-100).unwrap();
    assert_family(widest, 2.0, 1e300, rng);
}

#[test]
fn a_narrow_multiscale_law_survives_any_scale() {
    let rng = &mut Stream::new(13);
    for _ in 0..20 {
        let (power, scale) = (log_uniform(6.0, 13.5, rng), log_uniform(-300.0, 300.0, rng));
        let coupler = Multiscale::new(power).unwrap();
        let values = (0..2000).map(|_| coupler.value(scale, &coupler.noise(rng)));
        assert_gamma(values.map(|x| -(x / scale).ln()), 1.0, power);
    }
}

#[test]
fn auto_gamma_without_interaction_is_gamma() {
    use GammaCoupler::{Multiscale, Scaling, Shrinkage};
    let rng = &mut Stream::new(2);
    for coupler in [Multiscale, Shrinkage, Scaling].repeat(12) {
        // A small rate lifts into range what underflows at rate 1.
        let (shapes, rates) = ([any_shape(rng), 0.002], [moderate(rng), 1e-100]);
        let model = AutoGamma::new(&shapes, &rates, &pair(0.0)).unwrap();
        let drawn = draws(&model.with_coupler(coupler).unwrap(), 3000, rng);
        for node in 0..2 {
            assert_gamma(drawn.iter().map(|x| x[node]), shapes[node], rates[node]);
        }
    }
}

#[test]
fn a_huge_interaction_takes_one_shape_from_the_other_or_is_refused() {
    let rng = &mut Stream::new(3);
    let model = |rates: [f64; 2], weight| AutoGamma::new(&[5.0, 0.5], &rates, &pair(weight));
    for _ in 0..12 {
        let rates = [moderate(rng), moderate(rng)];
        let weight = log_uniform((rates[0] * rates[1]).log10() + 10.0, 308.0, rng);
        match model(rates, weight) {
            Ok(model) => assert_gamma(draws(&model, 2000, rng).iter().map(|x| x[0]), 4.5, rates[0]),
            Err(_) => assert!(weight / rates[0].min(rates[1]) > 1e306),
        }
    }
    let refusals = [
        model([1e-100, 1.0], 1e250).unwrap_err(),
        AutoExponential::new(&[1e-100, 1.0], &pair(1e250)).unwrap_err(),
    ];
    for message in refusals.map(|error| error.to_string()) {
        assert!(message.contains("1e250") && message.contains("overflow"));
    }
    let complete = Graph::complete(30, 1e100).unwrap();
    assert!(AutoGamma::new(&[1e100; 30], &[1e-100; 30], &complete).is_ok());
}

#[test]
fn auto_exponential_depends_on_one_number_once_scaled() {
    let rng = &mut Stream::new(4);
    for coupler in [ExponentialCoupler::Fold, ExponentialCoupler::Shrinkage].repeat(8) {
        let [a, b] = [moderate(rng), moderate(rng)];
        let first = |weight, rng: &mut Stream| {
            let model = AutoExponential::new(&[a, b], &pair(weight)).unwrap();
            let drawn = draws(&model.with_coupler(coupler).unwrap(), 1500, rng);
            drawn.into_iter().map(|x| x[0])
        };
        let strength = log_uniform(-2.0, 2.0, rng);
        let repelled = |t: f64| (-t).exp() / (1.0 + strength * t);
        let scaled = first(strength * a * b, rng).map(|x| a * x);
        assert_cdf(scaled, cdf(repelled, &[0.0, 1.0, INFINITY]));

        for size in [moderate(rng), (strength * a * b).clamp(1e-100, 1e100)] {
            // The log density falls by this much along each side. The unit is the lesser of a side
            // and the distance over which it falls by 1.
            let fall = a * b / size;
            let (side, slope) = (fall.max(1.0), fall.min(1.0));
            let attracted = |t: f64| {
                let rest = (1.0 - t / side).max(1e-15);
                (-slope * t).exp() * -(-fall * rest).exp_m1() / (slope * rest)
            };
            let scaled = first(-size, rng).map(|x| x / (b / size) * side);
            assert_cdf(scaled, cdf(attracted, &[0.0, side.min(50.0)]));
        }
    }
}

#[test]
fn poisson_gamma_scales_with_the_unit_of_exposure() {
    let rng = &mut Stream::new(5);
    for _ in 0..12 {
        let (count, rate) = (
            log_uniform(0.0, 19.0, rng).floor(),
            log_uniform(-80.0, 100.0, rng),
        );
        let exposures = [count / rate, 0.0];
        let model = PoissonGamma::new(&[count as u64, 0], &exposures, 2.0, 1.0, rate).unwrap();
        let drawn = draws(&model, 2000, rng);
        let beta = |u: f64| (2.0 * u.ln() - u - (2.0 + count) * (u / count).ln_1p()).exp();
        assert_cdf(
            drawn.iter().map(|x| x[0] * rate),
            cdf(beta, &[0.0, 2.0, 60.0]),
        );
        for (unit, shape) in [2.0 + count, 2.0].into_iter().enumerate() {
            let standard = drawn.iter().map(|x| x[unit + 1] * (exposures[unit] + x[0]));
            assert_gamma(standard, shape, 1.0);
        }
    }
}

#[test]
fn units_with_no_exposure_share_a_beta_that_underflows() {
    let rng = &mut Stream::new(6);
    let mut cases = vec![[0.001, 0.001, 1.0]];
    for _ in 0..8 {
        let shape = log_uniform(-9.0, -3.0, rng);
        cases.push([shape, shape * log_uniform(-1.0, 0.5, rng), moderate(rng)]);
    }
    for [shape, hyper_shape, rate] in cases {
        let model = PoissonGamma::new(&[0; 3], &[1.0 / rate, 0.0, 0.0], shape, hyper_shape, rate);
        let drawn = draws(&model.unwrap(), 10_000, rng);
        // At such shapes, minus the logarithm of a gamma variate is exponential with that rate.
        let beta_above = |units: f64| (hyper_shape + shape) / (hyper_shape + (1.0 + units) * shape);
        assert_share(drawn.iter().map(|x| x[2] <= rate), beta_above(1.0));
        assert_share(
            drawn.iter().map(|x| x[2].max(x[3]) <= rate),
            beta_above(2.0),
        );
        assert_gamma(drawn.iter().map(|x| x[0]), hyper_shape + shape, rate);
    }
    let error = PoissonGamma::new(&[1; 2], &[1.0; 2], 1e100, 1.0, 1.0).unwrap_err();
    assert!(error.to_string().contains("for each exposed unit"));
}

#[test]
fn huge_terms_that_cancel_leave_the_small_ones() {
    let rng = &mut Stream::new(7);
    for _ in 0..12 {
        let (huge, count) = (
            log_uniform(0.0, 100.0, rng),
            log_uniform(0.0, 12.0, rng).floor(),
        );
        // The last two nodes are fixed alike, and pull node 1 both ways.
        let graph = Graph::from_edges(4, [(0, 1, 0.7), (1, 2, huge), (1, 3, -huge)]).unwrap();
        let fields = [0.0, -0.4, 0.0, 0.0];
        let assert_pair = |drawn: Vec<Vec<f64>>, low: f64| {
            let states = [(low, low), (low, 1.0), (1.0, low), (1.0, 1.0)];
            let weights = states.map(|(x, y)| (0.7 * x * y - 0.4 * y).exp());
            let code = |x: &Vec<f64>| 2 * usize::from(x[0] == 1.0) + usize::from(x[1] == 1.0);
            assert_frequencies(drawn.iter().map(code), &weights);
        };
        let ising = Ising::new(&fields, &graph).unwrap();
        let ising = ising.with_fixed(&[(2, 1.0), (3, 1.0)]).unwrap();
        assert_pair(draws(&ising, 2000, rng), -1.0);
        let binomial = AutoBinomial::new(&[1, 1, count as u64, count as u64], &fields, &graph);
        let binomial = binomial.unwrap().with_fixed(&[(2, count), (3, count)]);
        assert_pair(draws(&binomial.unwrap(), 2000, rng), 0.0);
    }
}

#[test]
fn a_field_that_all_but_cancels_three_neighbours_leaves_the_difference() {
    let rng = &mut Stream::new(8);
    for _ in 0..6 {
        // Three times the repulsion is not a float. In halves, both numbers are whole.
        let halves = rng.random_range(1_i64 << 52..5 << 50) | 1;
        let (repulsion, field) = (halves as f64 / 2.0, (3 * halves) as f64 / 2.0);
        let difference = ((2.0 * field) as i64 - 3 * halves) as f64 / 2.0;
        // The corners of a 2×3 lattice are up, and at most one of the other two sites is down.
        let weights = [(2.0 * difference).exp(), 1.0, 1.0];
        let code = |x: Vec<f64>| usize::from(x[1] < 0.0) + 2 * usize::from(x[4] < 0.0);
        let lattice = LatticeIsing::new(2, 3, -repulsion, field).unwrap();
        let drawn = draws(&lattice, 2000, rng);
        assert_frequencies(drawn.iter().map(|spins| code(spins.to_vec())), &weights);
        let graph = Ising::new(&[field; 6], &Graph::lattice(2, 3, -repulsion).unwrap()).unwrap();
        assert_frequencies(draws(&graph, 2000, rng).into_iter().map(code), &weights);
    }
}

#[test]
fn auto_binomial_failures_mirror_its_successes() {
    let (rng, node) = (&mut Stream::new(9), Graph::complete(1, 0.0).unwrap());
    for sign in [1.0, -1.0].repeat(12) {
        let trials = log_uniform(0.0, 12.0, rng).floor();
        let size = trials.ln() * rng.random_range(0.0..1.2_f64).min(1.0) + 1.0;
        let model = AutoBinomial::new(&[trials as u64], &[sign * size], &node).unwrap();
        let rarer = |x: &Vec<f64>| if sign > 0.0 { trials - x[0] } else { x[0] };
        let mean = trials / (1.0 + size.exp());
        assert_mean(draws(&model, 2000, rng).iter().map(rarer), mean);
    }
    // The probability of success rounds to 1.
    let model = AutoBinomial::new(&[1_000_000_000_000], &[37.0], &node).unwrap();
    let failed = draws(&model, 400_000, rng).into_iter().map(|x| x[0] < 1e12);
    assert_share(failed, 1e12 * (-37.0_f64).exp());
}

#[test]
fn a_fixed_count_shifts_the_field_of_its_auto_poisson_neighbour() {
    let rng = &mut Stream::new(10);
    for _ in 0..16 {
        let (field, count) = (
            rng.random_range(0.0..34.0),
            log_uniform(0.0, 15.0, rng).floor(),
        );
        let shift = field * rng.random::<f64>().powi(3);
        let model = AutoPoisson::new(&[field, -1e100], &pair(-shift / count)).unwrap();
        let drawn = draws(&model.with_fixed(&[(1, count)]).unwrap(), 2000, rng);
        let mean = (field - shift).exp();
        assert_mean(drawn.iter().map(|x| x[0] - mean), 0.0);
        assert_mean(drawn.iter().map(|x| (x[0] - mean).powi(2)), mean);
    }
}

#[test]
fn beta_binomial_has_its_limiting_laws() {
    let rng = &mut Stream::new(11);
    for _ in 0..24 {
        let alpha = any_shape(rng).min(1e60);
        let beta = log_uniform(alpha.log10().max(0.0) + 35.0, 100.0, rng);
        let drawn = draws(&BetaBinomial::new(3, alpha, beta).unwrap(), 1000, rng);
        assert_gamma(drawn.iter().map(|x| x.1), alpha, beta);
        assert!(drawn.iter().all(|x| x.0 == 0));
        let mirrored = draws(&BetaBinomial::new(3, beta, alpha).unwrap(), 20, rng);
        assert!(
            mirrored
                .iter()
                .all(|x| x.0 == 3 && x.1 >= 1.0 - f64::EPSILON)
        );
    }
    for _ in 0..3 {
        let (alpha, ratio) = (log_uniform(-99.0, -10.0, rng), log_uniform(-0.5, 0.5, rng));
        let drawn = draws(
            &BetaBinomial::new(3, alpha, alpha * ratio).unwrap(),
            500,
            rng,
        );
        assert_share(drawn.iter().map(|&x| x == (3, 1.0)), 1.0 / (1.0 + ratio));
    }
}

#[test]
fn strauss_scales_and_shifts_with_its_window() {
    let rng = &mut Stream::new(12);
    for gamma in [0.0, 0.4].repeat(10) {
        let (side, far) = (log_uniform(-99.0, 99.0, rng), log_uniform(-3.0, 6.0, rng));
        let points = |side: f64, corner: f64| {
            let window = Window::new(corner, corner + side, -side, 0.0).unwrap();
            let model = Strauss::new(40.3 / side / side, gamma, 0.07 * side, window).unwrap();
            let patterns = draws(&model, 3, &mut Stream::new(1));
            let points = patterns.iter().flat_map(|pattern| pattern.points());
            let in_units = points.flat_map(|(x, y)| [(x - corner) / side, y / side]);
            in_units.collect::<Vec<_>>()
        };
        let (unit, moved) = (points(1.0, 0.0), points(side, far * side));
        assert!(unit.len() > 100 && unit.len() == moved.len());
        assert!(unit.iter().zip(moved).all(|(a, b)| (a - b).abs() < 1e-8));
    }
}
