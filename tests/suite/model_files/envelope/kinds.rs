//! Each closed form, law and function, in models other than the examples.

use perfectsim::special::{ln_gamma, normal_cdf};

use super::super::{Density, INFINITY, Sample, arguments, assert_audit_passes};
use super::{DRAWS, Grid, enveloped, law, logistic, logs, total};
use crate::support::fit::{assert_cdf, assert_mean, assert_share};
use crate::support::quadrature::cdf;

#[test]
fn beta_rates_are_integrated_out() {
    let (counts, sizes) = ([0.0, 4.0, 1.0, 19.0, 7.0], [9.0, 12.0, 1.0, 60.0, 7.0]);
    let statements = "b ~ dexp(0.5); for (i in 1:5) { y[i] ~ dbin(p[i], n[i]); p[i] ~ dbeta(a, b) }; a ~ dgamma(2, 1)";
    let model = enveloped(
        statements,
        &format!(r#"{{"y": {counts:?}, "n": {sizes:?}}}"#),
    );
    assert!(model.account().starts_with("integrated out p;"));
    let grid = Grid::new(&[(-7.0, 4.0, 50); 2], &|x| {
        let (a, b) = (x[0].exp(), x[1].exp());
        let unit =
            |(y, n)| law::log_choose(n, y) + law::log_beta(a + y, b + n - y) - law::log_beta(a, b);
        law::log_gamma(x[0], 2.0, 1.0)
            + law::log_gamma(x[1], 1.0, 0.5)
            + total(counts.into_iter().zip(sizes), unit)
    });
    let sample = Sample::of(&model, DRAWS);
    grid.assert_fits(logs(&sample, "b"), &|x| x[1]);
    assert_mean(
        sample.column("p[1]"),
        grid.mean(&|x| 1.0 / (1.0 + (x[1].exp() + 9.0) / x[0].exp())),
    );
    grid.assert_evidence(&model);
}

#[test]
fn effects_that_are_scaled_by_their_spread_are_integrated_out() {
    let statements = "s ~ dunif(0, 4); m ~ dunif(-2, 1)
        for (j in 1:3) { e[j] ~ dnorm(0, 1); y[j] ~ dnorm(m + s * e[j], j) }; next ~ dnorm(m, 4)";
    let model = enveloped(statements, r#"{"y": [1, -2, 3]}"#);
    assert!(
        model.account().starts_with("integrated out e;")
            && model.account().ends_with("drew forwards next")
    );
    let grid = Grid::new(&[(0.0, 4.0, 100), (-2.0, 1.0, 100)], &|x| {
        let datum = |(y, j): (f64, f64)| law::normal(y, x[1], x[0] * x[0] + 1.0 / j);
        total([(1.0, 1.0), (-2.0, 2.0), (3.0, 3.0)], datum) - 12_f64.ln()
    });
    let sample = Sample::of(&model, DRAWS);
    grid.assert_fits(sample.column("s"), &|x| x[0]);
    grid.assert_fits(sample.column("m"), &|x| x[1]);
    assert_mean(sample.column("next"), grid.mean(&|x| x[1]));
    assert_mean(
        sample.column("e[3]"),
        grid.mean(&|x| x[0] * (3.0 - x[1]) / (x[0] * x[0] + 1.0 / 3.0)),
    );
    grid.assert_evidence(&model);
    assert_audit_passes(&model);
}

#[test]
fn a_model_with_nothing_left_has_an_exact_marginal_likelihood() {
    let model = enveloped(
        "m ~ dnorm(1, 0.25); for (i in 1:2) { y[i] ~ dnorm(m, 1) }",
        r#"{"y": [3, 0]}"#,
    );
    let fact = &model.facts()[0];
    let expected = law::normal(3.0, 1.0, 5.0) + law::normal(0.0, 2.6, 1.8);
    assert!((fact.value - expected).abs() < 1e-12 && fact.standard_error.is_none());
    assert_cdf(Sample::of(&model, DRAWS).column("m"), |m| {
        normal_cdf((m - 13.0 / 9.0) * 1.5)
    });
}

#[test]
fn a_count_with_no_limit_is_an_axis() {
    let statements = "n ~ dpois(30); p ~ dbeta(2, 2); for (i in 1:3) { y[i] ~ dbin(p, n) }";
    let model = enveloped(statements, r#"{"y": [14, 21, 17]}"#);
    let grid = Grid::new(&[(20.5, 90.5, 70)], &|n| {
        n[0] * 30_f64.ln() - 30.0 - ln_gamma(n[0] + 1.0)
            + total([14.0, 21.0, 17.0], |y| law::log_choose(n[0], y))
            + law::log_beta(54.0, 3.0 * n[0] - 50.0)
            - law::log_beta(2.0, 2.0)
    });
    grid.assert_fits(Sample::of(&model, DRAWS).column("n"), &|n| n[0]);
    grid.assert_evidence(&model);
}

#[test]
fn hidden_states_are_summed_out_along_their_chain() {
    let statements = "z[1] ~ dbern(0.5); m ~ dnorm(1, 1)
        for (i in 2:6) { z[i] ~ dbern(0.1 + 0.7 * z[i - 1]) }; for (i in 1:6) { y[i] ~ dnorm(m * z[i], 1) }";
    let y = [0.2, 2.5, 1.0, 2.2, -0.4, 0.3];
    let model = enveloped(statements, &format!(r#"{{"y": {y:?}}}"#));
    let state = |x: &[f64], i: usize| f64::from((x[0] as u32 >> i) & 1);
    let grid = Grid::new(&[(0.0, 64.0, 64), (-5.0, 7.0, 50)], &|x| {
        let step = |i| law::binomial(state(x, i), 0.1 + 0.7 * state(x, i - 1), 1.0);
        law::normal(x[1], 1.0, 1.0)
            + 0.5_f64.ln()
            + total(1..6, step)
            + total(0..6, |i| law::normal(y[i], x[1] * state(x, i), 1.0))
    });
    let sample = Sample::of(&model, DRAWS);
    grid.assert_fits(sample.column("m"), &|x| x[1]);
    let both = sample
        .column("z[3]")
        .into_iter()
        .zip(sample.column("z[5]"))
        .map(|(a, b)| a > b);
    assert_share(both, grid.mean(&|x| f64::from(state(x, 2) > state(x, 4))));
    grid.assert_evidence(&model);
}

#[test]
fn a_change_point_in_continuous_time_is_integrated_out() {
    let statements = "k ~ dunif(0.5, 9); m ~ dnorm(0, 1); for (i in 1:7) { y[i] ~ dnorm(m * step(2 * k - 2 * i), 1) }";
    let y = [1.5, 2.0, 0.1, 1.2, -0.3, 0.4, 0.0];
    let model = enveloped(statements, &format!(r#"{{"y": {y:?}}}"#));
    assert!(model.account().starts_with("integrated out k;"));
    let grid = Grid::new(&[(0.5, 9.0, 170), (-5.0, 6.0, 50)], &|x| {
        let datum = |i: usize| law::normal(y[i], x[1] * f64::from(x[0] > i as f64 + 1.0), 1.0);
        law::normal(x[1], 0.0, 1.0) + total(0..7, datum) - 8.5_f64.ln()
    });
    let sample = Sample::of(&model, DRAWS);
    grid.assert_fits(sample.column("k"), &|x| x[0]);
    grid.assert_fits(sample.column("m"), &|x| x[1]);
    grid.assert_evidence(&model);
}

#[test]
fn normal_data_may_be_truncated_at_unknown_parameters() {
    let statements =
        "m ~ dnorm(0, 0.5); t ~ dgamma(3, 2); for (i in 1:3) { y[i] ~ dnorm(m, t) T(, 1) }";
    let model = enveloped(statements, r#"{"y": [0.9, -0.5, 0.4]}"#);
    let grid = Grid::new(&[(-6.0, 7.0, 60), (-5.0, 2.8, 50)], &|x| {
        let kept = normal_cdf((1.0 - x[0]) * (0.5 * x[1]).exp()).ln();
        let datum = |y| law::normal(y, x[0], (-x[1]).exp()) - kept;
        law::normal(x[0], 0.0, 2.0)
            + law::log_gamma(x[1], 3.0, 2.0)
            + total([0.9, -0.5, 0.4], datum)
    });
    let sample = Sample::of(&model, DRAWS);
    grid.assert_fits(sample.column("m"), &|x| x[0]);
    grid.assert_fits(logs(&sample, "t"), &|x| x[1]);
    grid.assert_evidence(&model);
}

#[test]
fn an_easy_envelope_is_preferred_to_slower_gibbs_bounds() {
    let statements = "p ~ dbeta(1, 1); r ~ dgamma(2, 1); for (i in 1:40) { z[i] ~ dbern(p); y[i] ~ dpois(r * z[i]) }";
    let data = format!(r#"{{"y": {:?}}}"#, [0, 3, 0, 5].repeat(10));
    let model = arguments(statements, &data).unwrap().build().unwrap();
    assert_eq!(
        model.account(),
        "integrated out z; bounded the density of p, r"
    );
}

#[test]
fn a_covariate_need_not_be_centred() {
    let statements = "for (i in 1:5) { y[i] ~ dpois(exp(a + b * (1000 + i))) }; b ~ dnorm(0, 1); a ~ dnorm(0, 1e-8)";
    let y = [3.0, 5.0, 4.0, 11.0, 16.0];
    let model = enveloped(statements, &format!(r#"{{"y": {y:?}}}"#));
    // The first axis is the log rate at the middle datum.
    let grid = Grid::new(&[(0.0, 3.2, 40), (-0.5, 1.5, 40)], &|x| {
        let log_rate = |i: usize| x[0] + x[1] * (i as f64 - 2.0);
        total(0..5, |i| {
            y[i] * log_rate(i) - log_rate(i).exp() - ln_gamma(y[i] + 1.0)
        }) + law::normal(x[1], 0.0, 1.0)
            + law::normal(x[0] - 1003.0 * x[1], 0.0, 1e8)
    });
    let sample = Sample::of(&model, DRAWS);
    let middle = sample
        .column("a")
        .into_iter()
        .zip(sample.column("b"))
        .map(|(a, b)| a + 1003.0 * b);
    grid.assert_fits(middle.collect(), &|x| x[0]);
    grid.assert_fits(sample.column("b"), &|x| x[1]);
    grid.assert_evidence(&model);
}

#[test]
fn a_narrow_mode_far_away_is_found() {
    let statements =
        "z ~ dbern(0.25); x ~ dnorm(1e4 * z, 1 + 1e8 * z); target += 0.01 * sin(x) * (1 - z)";
    let draws = Sample::of(&enveloped(statements, "{}"), DRAWS).column("x");
    assert_share(draws.iter().map(|x| (x - 1e4).abs() < 1e-3), 0.25);
}

#[test]
fn mass_below_the_smallest_float_is_kept() {
    let model = enveloped("x ~ dgamma(0.001, 1); target += -x^1e6", "{}");
    let draws = Sample::of(&model, DRAWS).column("x");
    assert_share(draws.iter().map(|&x| x < 1e-300), 1e-300_f64.powf(0.001));
}

/// The prior is uniform from 0.1 to 3, and each density is in proportion to the factor.
#[test]
fn every_law_and_function_of_an_unknown() {
    fn student(t: f64, n: f64) -> f64 {
        (1.0 + t * t / n).powf(-0.5 * (n + 1.0)) / (n.sqrt() * law::log_beta(0.5, 0.5 * n).exp())
    }
    let cases: &[(&str, Density)] = &[
        ("y ~ dt(1, x, 3 * x)", |x| {
            x.sqrt() * student(x.sqrt(), 3.0 * x)
        }),
        ("y ~ dlnorm(x, x)", |x| {
            law::normal(2_f64.ln(), x, 1.0 / x).exp()
        }),
        ("y ~ dgamma(3 * x, 2)", |x| {
            law::log_gamma(2_f64.ln(), 3.0 * x, 2.0).exp()
        }),
        ("y ~ dweib(x, 0.5) T(1, 3)", |x| {
            let tail = |y: f64| (-0.5 * y.powf(x)).exp();
            x * 2_f64.powf(x) * tail(2.0) / (tail(1.0) - tail(3.0))
        }),
        ("q ~ dbeta(x, x^2)", |x| law::beta(0.25, x, x * x).exp()),
        ("y ~ dunif(-x, 2 * x)", |x| f64::from(x >= 1.0) / x),
        ("y ~ dnegbin(1 / (1 + x), x)", |x| {
            x.powi(3) * (1.0 + x).powf(-x - 1.0)
        }),
        ("y ~ dpois(x) T(1, )", |x| x * x / x.exp_m1()),
        ("y ~ dcat(c(1, x, x^3))", |x| x / (1.0 + x + x.powi(3))),
        ("y ~ dbin(x / 2, 3)", |x| x * x * (2.0 - x).max(0.0)),
        ("y ~ dbin(phi(x - 1), 5)", |x| {
            law::binomial(2.0, normal_cdf(x - 1.0), 5.0).exp()
        }),
        ("y ~ dbin(icloglog(x - 2), 5)", |x| {
            law::binomial(2.0, -(-(x - 2.0).exp()).exp_m1(), 5.0).exp()
        }),
        ("y ~ dnorm(x, 1) T(1.5, )", |x| {
            law::normal(2.0, x, 1.0).exp() / normal_cdf(x - 1.5)
        }),
        ("y ~ dnorm(x, 1) T(0, 2)", |x| {
            law::normal(2.0, x, 1.0).exp() / (normal_cdf(x) - normal_cdf(x - 2.0))
        }),
        ("target += 2 * sin(5 * x) + cos(x) * atan(x)", |x| {
            (2.0 * (5.0 * x).sin() + x.cos() * x.atan()).exp()
        }),
        ("target += sqrt(2 - x) - abs(x - 1) + tanh(x)", |x| {
            f64::from(x < 2.0) * ((2.0 - x).abs().sqrt() - (x - 1.0).abs() + x.tanh()).exp()
        }),
        ("target += min(x, 2 - x) + round(x / 2) + (x - 2)^3", |x| {
            (x.min(2.0 - x) + f64::from(x > 1.0) + (x - 2.0).powi(3)).exp()
        }),
        (
            "target += ifelse(x < 1, log(1 - x), -loggam(x)) + 1 / (x - 4)",
            |x| {
                (1.0 / (x - 4.0)).exp()
                    * if x < 1.0 {
                        1.0 - x
                    } else {
                        (-ln_gamma(x)).exp()
                    }
            },
        ),
        (
            "target += acos(x / 3) + acosh(1 + x) - cosh(x) + ilogit(x) * tan(x / 3)",
            |x| {
                ((x / 3.0).acos() + (1.0 + x).acosh() - x.cosh() + logistic(x) * (x / 3.0).tan())
                    .exp()
            },
        ),
    ];
    for &(statement, density) in cases {
        println!("{statement}");
        let model = enveloped(
            &format!("x ~ dunif(0.1, 3); {statement}"),
            r#"{"y": 2, "q": 0.25}"#,
        );
        assert_cdf(
            Sample::of(&model, DRAWS).column("x"),
            cdf(density, &[0.1, 1.0, 2.0, 3.0]),
        );
    }
}

#[test]
fn a_tail_with_no_mean_is_followed() {
    let model = enveloped("x ~ dt(0, 1, 0.5) T(0, ); target += -1 / (1 + x)", "{}");
    let density = |x: f64| (1.0 + 2.0 * x * x).powf(-0.75) * (-1.0 / (1.0 + x)).exp();
    assert_cdf(
        Sample::of(&model, DRAWS).column("x"),
        cdf(density, &[0.0, 1.0, INFINITY]),
    );
}
