//! Unknowns with no observed descendant, and so each distribution's parameters and truncation.

use super::{Density, INFINITY, Sample, assert_audit_passes, gibbs};
use crate::support::fit::{assert_cdf, assert_frequencies};
use crate::support::quadrature::cdf;

#[test]
fn each_continuous_law_has_the_parameters_of_jags() {
    let cases: [(&str, Density, &[f64]); 15] = [
        (
            "dnorm(1, 4)",
            |x| (-2.0 * (x - 1.0).powi(2)).exp(),
            &[-5.0, 1.0, 7.0],
        ),
        (
            "dnorm(1, 4) T(9, )",
            |x| (-2.0 * (x - 1.0).powi(2)).exp(),
            &[9.0, 11.0],
        ),
        (
            "dlnorm(1, 4) T(, 1)",
            |x| (-2.0 * (x.ln() - 1.0).powi(2)).exp() / x,
            &[0.0, 1.0],
        ),
        (
            "dt(1, 4, 3)",
            |x| (1.0 + 4.0 * (x - 1.0).powi(2) / 3.0).powi(-2),
            &[-INFINITY, 1.0, INFINITY],
        ),
        (
            "dt(0, 0.04, 1) T(50, )",
            |x| 1.0 / (25.0 + x * x),
            &[50.0, INFINITY],
        ),
        (
            "dgamma(0.5, 3)",
            |x| (-3.0 * x).exp() / x.sqrt(),
            &[0.0, 20.0],
        ),
        (
            "dgamma(3, 2) T(500, )",
            |x| x * x * (1000.0 - 2.0 * x).exp(),
            &[500.0, 520.0],
        ),
        (
            "dgamma(30, 2) T(, 1)",
            |x| x.powi(29) * (-2.0 * x).exp(),
            &[0.0, 1.0],
        ),
        (
            "dgamma(3, 2) T(1, 1.05)",
            |x| x * x * (-2.0 * x).exp(),
            &[1.0, 1.05],
        ),
        ("dexp(3) T(2, 3)", |x| (-3.0 * x).exp(), &[2.0, 3.0]),
        ("dweib(2, 3)", |x| x * (-3.0 * x * x).exp(), &[0.0, 5.0]),
        (
            "dweib(2, 3) T(2, )",
            |x| x * (-3.0 * x * x).exp(),
            &[2.0, 5.0],
        ),
        ("dbeta(2, 5)", |x| x * (1.0 - x).powi(4), &[0.0, 1.0]),
        (
            "dbeta(2, 5) T(0.8, )",
            |x| x * (1.0 - x).powi(4),
            &[0.8, 1.0],
        ),
        ("dunif(-1, 3)", |_| 1.0, &[-1.0, 3.0]),
    ];
    for (law, density, breaks) in cases {
        println!("{law}");
        assert_cdf(
            Sample::of(&gibbs(&format!("x ~ {law}"), "{}"), 2000).column("x"),
            cdf(density, breaks),
        );
    }
}

#[test]
fn each_discrete_law_has_the_parameters_of_jags() {
    let cases: [(&str, &[f64]); 6] = [
        ("dpois(20) T(1, 3)", &[0.0, 1.0, 10.0, 200.0 / 3.0]),
        (
            "dnegbin(0.25, 1.5) T(, 2)",
            &[1.0, 1.5 * 0.75, 1.875 * 0.5625],
        ),
        ("dbin(0.2, 2)", &[0.64, 0.32, 0.04]),
        ("dbin(0.05, 4) T(3, )", &[0.0, 0.0, 0.0, 4.0 * 0.95, 0.05]),
        ("dbern(0.2)", &[0.8, 0.2]),
        ("dcat(c(2, 0, 5))", &[0.0, 2.0, 0.0, 5.0]),
    ];
    for (law, weights) in cases {
        println!("{law}");
        let draws = Sample::of(&gibbs(&format!("x ~ {law}"), "{}"), 6000).column("x");
        assert_frequencies(draws.iter().map(|&x| x as usize), weights);
    }
}

/// The draws and the written density meet only in the audit, so each checks the other.
#[test]
fn the_density_has_the_constants_that_depend_on_unknowns() {
    for children in [
        "a ~ dnorm(s, 1) T(2, ); b ~ dt(0, s, s + 2) T(, 1); c ~ dlnorm(s, s)",
        "a ~ dgamma(s, s) T(, 1); b ~ dweib(s, s) T(0.5, ); c ~ dbeta(s, 2); d ~ dunif(0, s)",
        "a ~ dpois(s) T(2, ); b ~ dnegbin(0.6, s); c ~ dbin(s / 4, 5) T(1, 3); d ~ dcat(c(s, 1))",
    ] {
        assert_audit_passes(&gibbs(&format!("s ~ dunif(0.5, 3); {children}"), "{}"));
    }
}

#[test]
fn a_parameter_out_of_range_fails_the_draw_and_names_the_node() {
    let error = gibbs("s ~ dnorm(0, 1); x ~ dexp(s)", "{}")
        .sample(1, 0..50)
        .unwrap_err();
    assert!(error.to_string().contains("x was given -"), "{error}");
}
