//! Models with one unknown whose density has a pole or a limit, against closed forms and quadrature.

use std::f64::consts::PI;

use perfectsim::catalog::Model;

use super::super::{Sample, assert_audit_passes};
use super::{DRAWS, enveloped};
use crate::support::fit::{Z_LIMIT, assert_cdf};
use crate::support::quadrature::{cdf, integrate};

#[track_caller]
fn by_steps(statements: &str, data: &str, mass: f64) -> (Model, Sample) {
    let model = enveloped(statements, data);
    assert!(model.account().contains("by steps"), "{}", model.account());
    let fact = &model.facts()[0];
    let error = fact.standard_error.unwrap();
    assert!(
        error < 0.01 && (fact.value - mass.ln()).abs() < Z_LIMIT * error,
        "{fact:?}"
    );
    let sample = Sample::of(&model, DRAWS);
    (model, sample)
}

#[test]
fn poles_at_the_ends() {
    let (_, sample) = by_steps(
        "x ~ dunif(-1, 1); target += -log(1 - x^2)/2",
        "{}",
        PI / 2.0,
    );
    assert_cdf(sample.column("x"), |x| 0.5 + x.asin() / PI);
}

#[test]
fn a_pole_inside() {
    for (pole, power) in [(0.0_f64, 0.5), (0.2, 0.7)] {
        let statements = format!("x ~ dunif(-1, 1); target += -{power} * log(abs(x - {pole}))");
        let integral = |x: f64| (x - pole).abs().powf(1.0 - power).copysign(x - pole);
        let whole = integral(1.0) - integral(-1.0);
        let (_, sample) = by_steps(&statements, "{}", whole / (1.0 - power) / 2.0);
        assert_cdf(sample.column("x"), |x| {
            (integral(x) - integral(-1.0)) / whole
        });
    }
}

#[test]
fn plancks_law() {
    let statements = "x ~ dexp(1); target += x + log(x^3 / (exp(x) - 1))";
    let (_, sample) = by_steps(statements, "{}", PI.powi(4) / 15.0);
    assert_cdf(
        sample.column("x"),
        cdf(|x| x.powi(3) / x.exp_m1(), &[0.0, 5.0, 60.0]),
    );
}

#[test]
fn a_limit_with_data_and_a_prediction() {
    let statements = "angle ~ dnorm(1, 0.25) T(-3, 3); target += log(sin(angle) / angle)
        for (i in 1:2) { y[i] ~ dpois(exp(angle)) }
        free ~ dexp(1); seen ~ dexp(2); next ~ dnorm(angle, 4)";
    let prior = |x: f64| (-(x - 1.0).powi(2) / 8.0).exp();
    let likelihood = |x: f64| (2.0 * (x - x.exp())).exp() / 2.0 * 2.0 * (-1_f64).exp();
    let density = |x: f64| prior(x) * x.sin() / x * likelihood(x);
    let mass = integrate(density, -3.0, 0.0) + integrate(density, 0.0, 3.0);
    let data = r#"{"y": [2, 0], "seen": 0.5}"#;
    let (model, sample) = by_steps(statements, data, mass / integrate(prior, -3.0, 3.0));
    let (angles, predictions) = (sample.column("angle"), sample.column("next"));
    let errors = angles
        .iter()
        .zip(predictions)
        .map(|(angle, next)| next - angle);
    assert_cdf(errors, cdf(|x| (-2.0 * x * x).exp(), &[-5.0, 0.0, 5.0]));
    assert_cdf(angles, cdf(density, &[-3.0, 0.0, 3.0]));
    assert_audit_passes(&model);
}

#[test]
fn the_marginal_likelihood_keeps_digits_that_floats_lose() {
    by_steps(
        "x ~ dunif(-1e-7, 1e-7); target += log((1 - cos(x)) / x^2)",
        "{}",
        0.5,
    );
}
