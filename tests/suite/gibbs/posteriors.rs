//! The examples' textbook posteriors, against quadrature and exact moments at several data sets.

// Their `main`s go unused here.
#![allow(dead_code)]

#[path = "../../../examples/beta_binomial_poisson.rs"]
mod beta_binomial_poisson;
#[path = "../../../examples/normal_sample.rs"]
mod normal_sample;
#[path = "../../../examples/regression.rs"]
mod regression;
#[path = "../../../examples/zero_inflated_poisson.rs"]
mod zero_inflated_poisson;

use perfectsim::audit::Audit;
use perfectsim::gibbs::Gibbs;
use perfectsim::nalgebra::{Matrix4, Vector4};
use perfectsim::rand::RngExt;
use perfectsim::rand_distr::StandardNormal;
use perfectsim::special::ln_gamma;
use perfectsim::{Sampler, Stream};
use spec_math::cephes64::{igam, incbet};

use crate::support::fit::{assert_cdf, assert_frequencies, assert_mean};
use crate::support::properties::assert_draws_are_fixed;
use crate::support::quadrature::{cdf, integrate};

const INFINITY: f64 = f64::INFINITY;

#[track_caller]
pub fn assert_audit_passes(model: &Gibbs, log_density: impl Fn(&[f64]) -> f64) {
    let log_density: &dyn Fn(&[f64]) -> f64 = &log_density;
    let audit = Audit::new(model)
        .effort(0.1)
        .time_limit(std::time::Duration::MAX);
    let report = audit.log_density(|x| log_density(x)).run();
    assert!(report.passed_and_tested_law(), "{report}");
}

fn draws(model: &Gibbs, count: u64) -> Vec<Vec<f64>> {
    Sampler::new(model, 1).batch(0..count).unwrap()
}

fn column(draws: &[Vec<f64>], coordinate: usize) -> impl Iterator<Item = f64> {
    draws.iter().map(move |draw| draw[coordinate])
}

fn assert_normal_samples(count: u64) {
    let mut rng = Stream::new(1);
    for (n, centre, spread) in [
        (3, 0.0, 1.0),
        (10, 5.0, 0.8),
        (12, 900.0, 2e3),
        (200, -40.0, 0.1),
    ] {
        let mut observe = || centre + spread * rng.sample::<f64, _>(StandardNormal);
        let y: Vec<f64> = (0..n).map(|_| observe()).collect();
        let model = normal_sample::model(&y).unwrap();
        let draws = draws(&model, count);

        let shape = 0.001 + f64::from(n) / 2.0;
        let rate = |mu: f64| 0.001 + y.iter().map(|y| (y - mu).powi(2)).sum::<f64>() / 2.0;
        let mean = y.iter().sum::<f64>() / f64::from(n);
        let least = rate(mean);
        let marginal = |mu: f64| (-0.5e-6 * mu * mu).exp() * (least / rate(mu)).powf(shape);
        let breaks = [-1e4, -30.0, -1.0, 0.0, 1.0, 30.0, 1e4].map(|z| mean + z * spread);
        assert_cdf(column(&draws, 0), cdf(marginal, &breaks));
        assert_cdf(draws.iter().map(|v| v[1] * rate(v[0])), |x| igam(shape, x));
        if n == 10 {
            assert_draws_are_fixed(&model, 1);
            assert_audit_passes(&model, |v| {
                (shape - 1.0) * v[1].ln() - v[1] * rate(v[0]) - 0.5e-6 * v[0] * v[0]
            });
        }
    }
}

fn assert_beta_binomial_poissons(count: u64) {
    for (a, b, lambda) in [(2.0, 4.0, 16.0), (0.5, 0.8, 3.0), (9.0, 5.0, 45.0_f64)] {
        let model = beta_binomial_poisson::model(a, b, lambda).unwrap();
        let draws = draws(&model, count);
        assert_cdf(column(&draws, 1), |p| incbet(a, b, p));
        let mass = |n: f64| (n * lambda.ln() - ln_gamma(n + 1.0)).exp();
        let masses: Vec<f64> = (0..150).map(f64::from).map(mass).collect();
        assert_frequencies(draws.iter().map(|v| (v[0] + v[2]) as usize), &masses);
        let mean_square = a * (a + 1.0) / ((a + b) * (a + b + 1.0));
        assert_mean(draws.iter().map(|v| v[0] * v[1]), lambda * mean_square);
        if lambda == 16.0 {
            assert_audit_passes(&model, |v| {
                let (x, p, m) = (v[0], v[1], v[2]);
                let counts = (x + m) * lambda.ln() - ln_gamma(x + 1.0) - ln_gamma(m + 1.0);
                counts + (a + x - 1.0) * p.ln() + (b + m - 1.0) * (1.0 - p).ln()
            });
        }
    }
}

fn assert_zero_inflated_poissons(count: u64) {
    // How many zeros there are, and the other counts.
    let data: [(u32, &[f64]); 3] = [
        (11, &[3.0, 1.0, 4.0, 2.0, 5.0, 2.0, 3.0, 1.0, 2.0]),
        (3, &[1.0, 1.0, 2.0]),
        (40, &[4.0; 25]),
    ];
    for (zeros, others) in data {
        let y = [&vec![0.0; zeros as usize], others].concat();
        let model = zero_inflated_poisson::model(&y).unwrap();
        let draws = draws(&model, count);

        let (z, rest, total) = (f64::from(zeros), others.len() as f64, y.iter().sum::<f64>());
        let log_rest = |p: f64, l: f64| rest * ((1.0 - p).ln() - l) + total * l.ln() - 0.1 * l;
        let density = |p: f64, l: f64| (p + (1.0 - p) * (-l).exp()).powf(z) * log_rest(p, l).exp();
        let integral = |of: fn(f64, f64) -> f64| {
            let over_p = |l| integrate(|p| of(p, l) * density(p, l), 0.0, 1.0);
            integrate(over_p, 0.0, 20.0)
        };
        let mass = integral(|_, _| 1.0);
        let moments: [fn(f64, f64) -> f64; 4] = [|p, _| p, |_, l| l, |p, l| p * l, |p, _| p * p];
        for of in moments {
            assert_mean(draws.iter().map(|v| of(v[0], v[1])), integral(of) / mass);
        }
        if zeros == 11 {
            assert_audit_passes(&model, |v| {
                let (p, l, k) = (v[0], v[1], v[2]);
                let ways = -ln_gamma(k + 1.0) - ln_gamma(z - k + 1.0);
                ways + k * p.ln() + (z - k) * ((1.0 - p).ln() - l) + log_rest(p, l)
            });
        }
    }
}

fn assert_regressions(count: u64) {
    let mut rng = Stream::new(1);
    for (n, spread) in [(20, 1.0), (50, 0.2), (300, 30.0)] {
        let mut rows = vec![[1.0; 5]; n];
        for j in 1..5 {
            let column: Vec<f64> = (0..n).map(|_| rng.sample(StandardNormal)).collect();
            let mean = column.iter().sum::<f64>() / n as f64;
            for (row, x) in rows.iter_mut().zip(column) {
                let response = 2.0 + row[1] - 3.0 * row[2] + spread * x;
                row[j] = if j < 4 { x - mean } else { response };
            }
        }
        let model = regression::model(&rows).unwrap();
        let draws = draws(&model, count);

        // Given τ the coefficients are normal, which leaves one integral.
        let cross = |j: usize, k: usize| rows.iter().map(|row| row[j] * row[k]).sum::<f64>();
        let (xx, xy) = (
            Matrix4::from_fn(cross),
            Vector4::from_fn(|j, _| cross(j, 4)),
        );
        let (yy, shape) = (cross(4, 4), 0.001 + n as f64 / 2.0);
        let given = |tau: f64| {
            let covariance = (xx * tau + Matrix4::identity() * 1e-6)
                .try_inverse()
                .unwrap();
            let mean = covariance * xy * tau;
            let fit = covariance.determinant().ln() - tau * (yy - xy.dot(&mean));
            let log_mass = (shape - 1.0) * tau.ln() - 0.001 * tau + fit / 2.0;
            (log_mass, mean, covariance)
        };
        let typical = spread.powi(-2);
        let peak = given(typical).0;
        let density = |tau: f64| (given(tau).0 - peak).exp();
        let breaks = [0.01, 1.0, 20.0].map(|factor| factor * typical);
        let integral = |of: &dyn Fn(f64) -> f64| {
            let piece = |ends: &[f64]| integrate(|t| of(t) * density(t), ends[0], ends[1]);
            breaks.windows(2).map(piece).sum::<f64>()
        };
        let expected = |of: &dyn Fn(f64) -> f64| integral(of) / integral(&|_| 1.0);
        assert_cdf(column(&draws, 4), cdf(density, &breaks));
        let means = [0, 1, 2, 3].map(|j| expected(&|tau| given(tau).1[j]));
        for (j, k) in [(0, 0), (1, 1), (2, 2), (3, 3), (1, 2), (2, 3)] {
            assert_mean(column(&draws, j), means[j]);
            let product = |x: &[f64]| (x[j] - means[j]) * (x[k] - means[k]);
            let at = |tau| given(tau).2[(j, k)] + product(given(tau).1.as_slice());
            assert_mean(draws.iter().map(|v| product(v)), expected(&at));
        }
        if n == 50 {
            assert_audit_passes(&model, |v| {
                let (beta, tau) = (Vector4::from_column_slice(&v[..4]), v[4]);
                let squares = yy - 2.0 * xy.dot(&beta) + beta.dot(&(xx * beta));
                let prior = -0.5e-6 * beta.norm_squared() - 0.001 * tau;
                if tau > 0.0 {
                    prior + (shape - 1.0) * tau.ln() - tau * squares / 2.0
                } else {
                    -INFINITY
                }
            });
        }
    }
}

#[test]
fn a_normal_sample() {
    assert_normal_samples(10_000);
}

#[test]
fn a_beta_binomial_poisson() {
    assert_beta_binomial_poissons(4000);
}

#[test]
fn a_zero_inflated_poisson() {
    assert_zero_inflated_poissons(5000);
}

#[test]
fn a_regression() {
    assert_regressions(2000);
}

#[test]
#[ignore = "takes five million draws"]
fn each_posterior_in_a_long_run() {
    assert_normal_samples(1_000_000);
    assert_beta_binomial_poissons(200_000);
    assert_zero_inflated_poissons(200_000);
    assert_regressions(100_000);
}
