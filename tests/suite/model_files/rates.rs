//! Gamma, beta and count conditionals, against quadrature.

use super::{Density, INFINITY, Sample, assert_audit_passes, gibbs};
use crate::support::fit::{assert_cdf, assert_frequencies, assert_mean};
use crate::support::quadrature::{cdf, integrate};

#[test]
fn a_hierarchy_of_rates_has_its_marginal_however_it_is_written() {
    let (counts, times) = ([5.0, 0.0, 14.0, 3.0], [9.5, 1.5, 12.0, 0.5]);
    let data = r#"{"n": [5, 0, 14, 3, null], "t": [9.5, 1.5, 12, 0.5, 2]}"#;
    for (shape, prior_shape, prior_rate, statements) in [
        (
            1.802,
            0.01,
            1.0,
            "b ~ dgamma(0.01, 1); for (i in 1:5) { r[i] ~ dgamma(1.802, b); n[i] ~ dpois(r[i] * t[i]) }",
        ),
        (
            0.4,
            1.0,
            3.0,
            "for (j in 1:4) { r[j] ~ dgamma(0.4, b); target += n[j] * log(r[j]) - t[j] / (1 / r[j]) }; b ~ dexp(3)",
        ),
    ] {
        let density = |b: f64| {
            let units = counts
                .iter()
                .zip(times)
                .map(|(n, t): (&f64, f64)| b.powf(shape) / (b + t).powf(shape + n));
            b.powf(prior_shape - 1.0) * (-prior_rate * b).exp() * units.product::<f64>()
        };
        let sample = Sample::of(&gibbs(statements, data), 10_000);
        assert_cdf(
            sample.column("b"),
            cdf(
                |b| if b < 1e3 { density(b) } else { 0.0 },
                &[0.0, 2.0, INFINITY],
            ),
        );
        let mean = integrate(|b| density(b) * (shape + 14.0) / (b + 12.0), 0.0, 60.0)
            / integrate(density, 0.0, 60.0);
        assert_mean(sample.column("r[3]"), mean);
    }
}

#[test]
fn repelling_gammas_have_their_marginal() {
    for (a, b, weight) in [(0.5, 0.5, 1.0), (3.0, 1.5, 4.0)] {
        let model = gibbs(
            &format!("target += -{weight} * y * x; y ~ dgamma({b}, 3); x ~ dgamma({a}, 2)"),
            "{}",
        );
        let density = |x: f64| ((a - 1.0) * x.ln() - 2.0 * x).exp() / (3.0 + weight * x).powf(b);
        assert_cdf(
            Sample::of(&model, 10_000).column("x"),
            cdf(density, &[0.0, 1.0, INFINITY]),
        );
    }
}

#[test]
fn zero_inflated_counts_have_both_marginals() {
    let statements = "for (i in 1:9) { y[i] ~ dpois(on[i] * rate); on[i] ~ dbern(p) }; rate ~ dgamma(2, 0.5); p ~ dbeta(1.5, 2)";
    let model = gibbs(statements, r#"{"y": [0, 2, 0, 0, 1, 3, 0, 0, 1]}"#);
    let joint = |p: f64, rate: f64| {
        let prior = p.sqrt() * (1.0 - p) * rate * (-0.5 * rate).exp();
        prior * (1.0 - p + p * (-rate).exp()).powi(5) * (p * (-rate).exp()).powi(4) * rate.powi(7)
    };
    let sample = Sample::of(&model, 5000);
    let moment = |f: &dyn Fn(f64, f64) -> f64| {
        integrate(
            |p| integrate(|rate| f(p, rate) * joint(p, rate), 0.0, 30.0),
            0.0,
            1.0,
        )
    };
    assert_mean(sample.column("p"), moment(&|p, _| p) / moment(&|_, _| 1.0));
    assert_mean(
        sample.column("rate"),
        moment(&|_, rate| rate) / moment(&|_, _| 1.0),
    );
    assert!(sample.column("on[2]").iter().all(|&on| on == 1.0));
    assert_audit_passes(&model);
}

#[test]
fn each_conjugate_likelihood_gives_its_posterior() {
    let data = r#"{"y": 3, "w": 0.7, "m": [2, 5]}"#;
    let cases: [(&str, Density, [f64; 2]); 9] = [
        (
            "x ~ dgamma(2, 1); w ~ dweib(3, x)",
            |x| x * x * (-1.343 * x).exp(),
            [0.0, 60.0],
        ),
        (
            "x ~ dweib(2, 1.5); w ~ dexp(x^2)",
            |x| x.powi(3) * (-2.2 * x * x).exp(),
            [0.0, 9.0],
        ),
        (
            "x ~ dgamma(2, 1) T(40, ); y ~ dpois(x)",
            |x| x.powi(4) * (-2.0 * x).exp(),
            [40.0, 70.0],
        ),
        (
            "x ~ dexp(2); w ~ dlnorm(1, x)",
            |x| x.sqrt() * (-x * (2.0 + 0.5 * (0.7_f64.ln() - 1.0).powi(2))).exp(),
            [0.0, 30.0],
        ),
        (
            "x ~ dbeta(0.5, 2); y ~ dnegbin(x, 2.5)",
            |x| x * x * (1.0 - x).powi(4),
            [0.0, 1.0],
        ),
        (
            "x ~ dunif(0.6, 0.9); y ~ dbin(x, 20)",
            |x| x.powi(3) * (1.0 - x).powi(17),
            [0.6, 0.9],
        ),
        (
            "x ~ dunif(0, 1); m ~ dmulti(c(3 * x, 3 - 3 * x), 7)",
            |x| x * x * (1.0 - x).powi(5),
            [0.0, 1.0],
        ),
        (
            "x ~ dunif(-1, 2); target += 1.5 * x",
            |x| (1.5 * x).exp(),
            [-1.0, 2.0],
        ),
        (
            "x ~ dexp(2); w ~ dnorm(3 * x, 4)",
            |x| (-2.0 * x - 2.0 * (0.7 - 3.0 * x).powi(2)).exp(),
            [0.0, 3.0],
        ),
    ];
    for (statements, density, ends) in cases {
        println!("{statements}");
        assert_cdf(
            Sample::of(&gibbs(statements, data), 3000).column("x"),
            cdf(density, &ends),
        );
    }
}

#[test]
fn an_unknown_number_of_trials_is_a_shifted_poisson_count() {
    let model = gibbs(
        "n ~ dpois(6); p ~ dbeta(8, 4); y ~ dbin(p, n)",
        r#"{"y": 3}"#,
    );
    let ln_gamma = libm::lgamma;
    let weight = |missed: f64| {
        (missed * 6_f64.ln() - ln_gamma(missed + 1.0) + ln_gamma(4.0 + missed)
            - ln_gamma(15.0 + missed))
        .exp()
    };
    let weights: Vec<f64> = (0..60).map(|missed| weight(f64::from(missed))).collect();
    assert_frequencies(
        Sample::of(&model, 5000)
            .column("n")
            .iter()
            .map(|n| (n - 3.0) as usize),
        &weights,
    );
}

#[test]
fn a_long_run_reports_each_draw_as_it_is_alone() {
    // The sweep's coordinates are not the columns: there is a sum too, or a rotation.
    for statements in [
        "a ~ dgamma(2, 1); b ~ dgamma(30, 1); s <- a + b; target += -0.01 * a * b",
        "a ~ dnorm(0, 1); b ~ dnorm(9, 1); for (i in 1:3) { y[i] ~ dnorm(a + b * i, 1) }",
    ] {
        let model = gibbs(statements, r#"{"y": [8, 19, 27]}"#);
        for (index, draw) in (0..).zip(model.sample(1, 0..3000).unwrap()) {
            assert_eq!(draw, model.sample(1, index..index + 1).unwrap()[0]);
        }
    }
}
