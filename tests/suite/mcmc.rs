//! Each ordinary slice sampler keeps its target: exact draws are stepped, and must still fit.

use std::f64::consts::{FRAC_PI_2, PI};

use perfectsim::mcmc::{
    Coordinatewise, Hyperrectangle, Inversion, Kernel, Method, Reflective, Univariate,
};
use perfectsim::rand::RngExt;
use perfectsim::rand_distr::{Gamma, StandardNormal};
use perfectsim::{Bounds, Stream};

use crate::support::fit::{assert_cdf, assert_frequencies, assert_mean};
use crate::support::quadrature::{cdf, integrate};

const NOWHERE: f64 = f64::NEG_INFINITY;

/// Steps independent exact draws three times each. Most of them must move.
#[track_caller]
fn stepped<K>(kernel: &K, count: usize, exact: impl Fn(&mut Stream) -> K::State) -> Vec<K::State>
where
    K: Kernel<State: PartialEq>,
{
    let (mut rng, mut moved) = (Stream::new(1), 0);
    let mut step_one = |_| {
        let start = exact(&mut rng);
        let end = kernel
            .chain(start.clone(), rng.random())
            .nth(2)
            .unwrap()
            .unwrap();
        moved += usize::from(end != start);
        end
    };
    let ends = (0..count).map(&mut step_one).collect();
    assert!(moved > count * 3 / 4, "only {moved} of {count} moved");
    ends
}

fn by_rejection<T>(
    rng: &mut Stream,
    propose: impl Fn(&mut Stream) -> T,
    chance: impl Fn(&T) -> f64,
) -> T {
    loop {
        let proposal = propose(rng);
        if rng.random_bool(chance(&proposal)) {
            return proposal;
        }
    }
}

fn normal(rng: &mut Stream) -> f64 {
    rng.sample(StandardNormal)
}

fn normal_cdf(x: f64) -> f64 {
    libm::erfc(-x / 2_f64.sqrt()) / 2.0
}

fn methods(width: f64) -> [Method; 3] {
    [
        Method::stepping_out(width),
        Method::doubling(width),
        Method::overrelaxed(width, 0.9),
    ]
    .map(Result::unwrap)
}

#[test]
fn the_exponential_of_a_root() {
    let exact = |rng: &mut Stream| rng.sample(Gamma::new(2.0_f64, 1.0).unwrap()).powi(2);
    let law = |x: f64| 1.0 - (1.0 + x.sqrt()) * (-x.sqrt()).exp();
    let kernel = Inversion::new(|x| -x.sqrt(), |level| [Bounds::new(0.0, level * level)]);
    assert_cdf(stepped(&kernel, 50_000, exact), law);
    for method in methods(3.0) {
        let kernel = Univariate::new(|x| if x < 0.0 { NOWHERE } else { -x.sqrt() }, method);
        assert_cdf(stepped(&kernel, 30_000, exact), law);
    }
}

#[test]
fn the_mixture_of_three_normals() {
    let parts = [(0.25, 0.025), (0.5, 0.05), (0.75, 0.025)];
    let density = |x: f64| {
        parts
            .map(|(mean, sd)| (-0.5 * ((x - mean) / sd).powi(2)).exp() / sd)
            .iter()
            .sum::<f64>()
    };
    let exact = |rng: &mut Stream| {
        let (mean, sd) = parts[rng.random_range(0..3)];
        mean + sd * normal(rng)
    };
    let law = |x: f64| {
        parts
            .map(|(mean, sd)| normal_cdf((x - mean) / sd) / 3.0)
            .iter()
            .sum()
    };
    for method in [0.03, 0.4].into_iter().flat_map(methods) {
        assert_cdf(
            stepped(&Univariate::new(|x| density(x).ln(), method), 20_000, exact),
            law,
        );
    }
}

#[test]
fn a_slice_in_two_unequal_pieces() {
    // Doubling from the short piece often reaches the long one, and seldom the other way round.
    let log_density = |x: f64| {
        if (0.0..0.2).contains(&x) || (0.5..1.5).contains(&x) {
            0.0
        } else {
            NOWHERE
        }
    };
    let exact = |rng: &mut Stream| {
        by_rejection(
            rng,
            |rng| rng.random_range(0.0..1.5),
            |&x| log_density(x).exp(),
        )
    };
    for method in [0.1, 0.45, 1.0].into_iter().flat_map(methods) {
        let law = |x: f64| (x.min(0.2) + (x - 0.5).max(0.0)) / 1.2;
        assert_cdf(
            stepped(&Univariate::new(log_density, method), 40_000, exact),
            law,
        );
    }
}

#[test]
fn overrelaxation_on_a_slice_in_many_pieces() {
    // Bisection can pass over the current piece, and then the image may fall beyond the interval.
    let teeth = [
        1, 0, 0, 1, 1, 1, 1, 0, 1, 0, 1, 1, 0, 0, 1, 1, 1, 1, 1, 0, 1,
    ]
    .map(f64::from);
    let density = |x: f64| {
        if (0.0..21.0).contains(&x) {
            teeth[x as usize]
        } else {
            0.0
        }
    };
    let exact =
        |rng: &mut Stream| by_rejection(rng, |rng| rng.random_range(0.0..21.0), |&x| density(x));
    for width in [4.0, 9.0] {
        let kernel = Univariate::new(
            |x| density(x).ln(),
            Method::overrelaxed(width, 0.8).unwrap(),
        );
        assert_frequencies(
            stepped(&kernel, 100_000, exact).iter().map(|&x| x as usize),
            &teeth,
        );
    }
}

/// The intervals within `reach` of `centre` and of its shifts by `period`, as far as ±9.
fn periodic(centre: f64, period: f64, reach: f64) -> impl Iterator<Item = Bounds<f64>> {
    let turns = (9.0 / period) as i32;
    let centres = (-turns..=turns).map(move |turn| centre + f64::from(turn) * period);
    centres.map(move |centre| Bounds::new(centre - reach, centre + reach))
}

#[test]
fn the_product_of_three_factors() {
    let first = |x: f64| 1.0 + (3.0 * x).sin().powi(2);
    let second = |x: f64| 1.0 + (5.0 * x).cos().powi(4);
    let angle = |level: f64, power: f64| level.exp_m1().max(0.0).powf(1.0 / power).acos();
    let kernel = Inversion::new(
        |x| -x * x / 2.0,
        |level| {
            let reach = (-2.0 * level).sqrt();
            [Bounds::new(-reach, reach)]
        },
    )
    .times(
        |x| first(x).ln(),
        |level| periodic(FRAC_PI_2 / 3.0, PI / 3.0, angle(level, 2.0) / 3.0),
    )
    .times(
        |x| second(x).ln(),
        |level| periodic(0.0, PI / 5.0, angle(level, 4.0) / 5.0),
    );
    let exact = |rng: &mut Stream| by_rejection(rng, normal, |&x| first(x) * second(x) / 4.0);
    let breaks: Vec<f64> = (-8..=8).map(f64::from).collect();
    let law = cdf(|x| first(x) * second(x) * (-x * x / 2.0).exp(), &breaks);
    assert_cdf(stepped(&kernel, 40_000, exact), law);
}

#[test]
fn the_posterior_of_an_exponential_rate() {
    // 50 observations that sum to 24, under the prior t/(1 + t)².
    let prior = |t: f64| t / (1.0 + t).powi(2);
    let kernel = Inversion::new(|t| -24.0 * t, |level| [Bounds::new(0.0, -level / 24.0)])
        .times(
            |t| 51.0 * t.ln(),
            |level| [Bounds::new((level / 51.0).exp(), f64::INFINITY)],
        )
        .times(
            |t| -2.0 * t.ln_1p(),
            |level| [Bounds::new(0.0, (-level / 2.0).exp_m1())],
        );
    let likelihood = Gamma::new(51.0, 1.0 / 24.0).unwrap();
    let exact =
        |rng: &mut Stream| by_rejection(rng, |rng| rng.sample(likelihood), |&t| 4.0 * prior(t));
    let law = cdf(
        |t| t.powi(50) * (-24.0 * t).exp() * prior(t),
        &[0.0, 2.0, 4.0, 12.0],
    );
    assert_cdf(stepped(&kernel, 40_000, exact), law);
}

/// Every sampler for several coordinates. The reflective one gets a numerical gradient.
fn multivariate<'a>(
    log_density: &'a dyn Fn(&[f64]) -> f64,
    dimension: usize,
    width: f64,
) -> Vec<Box<dyn Kernel<State = Vec<f64>> + 'a>> {
    let gradient = move |x: &[f64]| {
        let derivative = |coordinate: usize| {
            let mut moved = x.to_vec();
            moved[coordinate] += 1e-6;
            (log_density(&moved) - log_density(x)) / 1e-6
        };
        (0..dimension).map(derivative).collect()
    };
    let mut kernels: Vec<Box<dyn Kernel<State = Vec<f64>>>> = vec![
        Box::new(Hyperrectangle::new(log_density, vec![2.0 * width; dimension]).unwrap()),
        Box::new(Reflective::new(log_density, gradient, width / 10.0, 8).unwrap()),
    ];
    for method in methods(width) {
        kernels.push(Box::new(Coordinatewise::new(log_density, method)));
    }
    kernels
}

#[test]
fn a_correlated_normal() {
    let log_density = |x: &[f64]| -(x[0] * x[0] + ((x[1] - 0.8 * x[0]) / 0.6).powi(2)) / 2.0;
    let exact = |rng: &mut Stream| {
        let x = normal(rng);
        vec![x, 0.8 * x + 0.6 * normal(rng)]
    };
    for kernel in multivariate(&log_density, 2, 3.0) {
        let points = stepped(&kernel, 20_000, exact);
        assert_cdf(points.iter().map(|x| x[0]), normal_cdf);
        assert_cdf(points.iter().map(|x| x[1]), normal_cdf);
        assert_cdf(points.iter().map(|x| -log_density(x)), |energy| {
            -(-energy).exp_m1()
        });
    }
}

#[test]
fn a_power_of_a_parabola_on_the_square() {
    let density = |x: f64, y: f64| (x * (1.0 - x)).powf(y);
    let log_density = |p: &[f64]| match p.iter().all(|&x| 0.0 < x && x < 1.0) {
        true => p[1] * (p[0] * (1.0 - p[0])).ln(),
        false => NOWHERE,
    };
    let exact = |rng: &mut Stream| {
        by_rejection(
            rng,
            |rng| vec![rng.random(), rng.random()],
            |p| density(p[0], p[1]),
        )
    };
    for kernel in multivariate(&log_density, 2, 0.7) {
        let points = stepped(&kernel, 15_000, exact);
        let of_x = |x: f64| (x * (1.0 - x) - 1.0) / (x * (1.0 - x)).ln();
        let of_y = |y: f64| libm::tgamma(1.0 + y).powi(2) / libm::tgamma(2.0 + 2.0 * y);
        assert!((integrate(of_x, 0.0, 1.0) - integrate(of_y, 0.0, 1.0)).abs() < 1e-9);
        assert_cdf(points.iter().map(|p| p[0]), cdf(of_x, &[0.0, 1.0]));
        assert_cdf(points.iter().map(|p| p[1]), cdf(of_y, &[0.0, 1.0]));
    }
}

#[test]
fn a_normal_mixture_with_proper_priors() {
    // The state is a uniform weight, then each part's mean and log spread, standard normal a priori.
    // A state from the prior is an exact draw from the posterior of data simulated under it.
    let log_likelihood = |p: &[f64], data: &[f64]| -> f64 {
        let part = |y: f64, p: &[f64]| (-((y - p[0]) / p[1].exp()).powi(2) / 2.0 - p[1]).exp();
        data.iter()
            .map(|&y| (p[0] * part(y, &p[1..]) + (1.0 - p[0]) * part(y, &p[3..])).ln())
            .sum()
    };
    let mut rng = Stream::new(1);
    for which in 0..5 {
        let (mut ends, mut gains) = (Vec::new(), Vec::new());
        for _ in 0..2500 {
            let mut start = vec![rng.random()];
            start.extend([0; 4].map(|_| normal(&mut rng)));
            let data = [0; 4].map(|_| {
                let part = if rng.random_bool(start[0]) { 1 } else { 3 };
                start[part] + start[part + 1].exp() * normal(&mut rng)
            });
            let log_posterior = |p: &[f64]| match 0.0 < p[0]
                && p[0] < 1.0
                && p.iter().all(|x| x.abs() < 50.0)
            {
                true => log_likelihood(p, &data) - p[1..].iter().map(|x| x * x / 2.0).sum::<f64>(),
                false => NOWHERE,
            };
            let mut end = start.clone();
            multivariate(&log_posterior, 5, 1.5)[which]
                .step(&mut end, &mut rng)
                .unwrap();
            gains.push(log_posterior(&end) - log_posterior(&start));
            ends.push(end);
        }
        assert!(gains.iter().filter(|&&gain| gain != 0.0).count() > 500);
        assert_mean(gains, 0.0);
        assert_cdf(ends.iter().map(|p| p[0]), |weight| weight);
        for coordinate in 1..5 {
            assert_cdf(ends.iter().map(|p| p[coordinate]), normal_cdf);
        }
    }
}

#[test]
fn overrelaxation_mirrors_a_symmetric_density() {
    let kernel = Univariate::new(|x| -x * x, Method::overrelaxed(1.0, 1.0 - 1e-12).unwrap());
    let image = kernel.chain(0.7, 1).next().unwrap().unwrap();
    assert!((image + 0.7).abs() < 1e-3, "{image}");
}

#[test]
fn bad_input_ends_a_chain_with_a_fault_even_during_burn_in() {
    #[track_caller]
    fn assert_fault<K: Kernel>(kernel: &K, start: K::State, words: &str) {
        let mut chain = kernel.chain(start, 1).skip(1000);
        let fault = chain.next().unwrap().err().unwrap().to_string();
        assert!(fault.contains(words), "{fault}");
        assert!(chain.next().is_none());
    }
    for method in methods(1.0) {
        assert_fault(&Univariate::new(|x| -x.sqrt(), method), 1.0, "NaN at -");
        assert_fault(&Univariate::new(f64::ln, method), 0.0, "-inf at 0.0");
        assert_fault(&Univariate::new(|_| 0.0, method), f64::NAN, "not finite");
    }
    for kernel in multivariate(&|x| -x[0].sqrt() - x[1].abs(), 2, 1.0) {
        assert_fault(&kernel, vec![1.0, 1.0], "NaN");
        assert_fault(&kernel, vec![f64::INFINITY, 1.0], "not finite");
    }
    assert_fault(
        &Hyperrectangle::new(|_| 0.0, [1.0]).unwrap(),
        vec![0.0; 2],
        "number of widths",
    );
    for (lower, upper, words) in [
        (0.0, f64::INFINITY, "infinite"),
        (1.0, 0.0, "empty"),
        (f64::NAN, 1.0, "NaN"),
    ] {
        assert_fault(
            &Inversion::new(|_| 0.0, |_| [Bounds::new(lower, upper)]),
            0.5,
            words,
        );
    }
    assert!(Method::doubling(f64::NAN).is_err() && Method::overrelaxed(1.0, 1.0).is_err());
}

#[test]
fn a_step_ends_even_on_an_improper_density_or_a_single_point() {
    for method in methods(1.0) {
        for start in [0.0, 1e300] {
            let flat = Univariate::new(|_| 0.0, method);
            assert!(flat.chain(start, 1).nth(20).unwrap().unwrap().is_finite());
            let atom = Univariate::new(|x| if x == start { 0.0 } else { NOWHERE }, method);
            assert_eq!(atom.chain(start, 1).nth(20), Some(Ok(start)));
        }
    }
}
