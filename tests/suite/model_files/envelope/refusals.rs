//! Models that an envelope does not serve.

use super::super::arguments;

#[test]
fn each_is_refused_with_its_node_and_the_reason() {
    for (statements, words) in [
        (
            "x ~ dnorm(0, 1); target += x^2 / 2",
            &["x keeps its mass", "improper"][..],
        ),
        (
            "x ~ dexp(1); target += -log(x)",
            &["x keeps its mass as it tends to 0", "improper"],
        ),
        // Its tail has a height of only e⁻²⁰⁰, but never falls.
        (
            "s ~ dunif(0, 9); target += -log(s); m ~ dnorm(0, 1 / s^2); y ~ dnorm(m, 100)",
            &["s keeps its mass as it tends to 0", "improper"],
        ),
        (
            "k ~ dpois(3); y ~ dpois(1 + trunc(k * 0.3))",
            &["y has an outcome that rounding may decide"],
        ),
        (
            "a ~ dexp(1); b ~ dexp(1); target += a * b",
            &["keeps its mass as it tends to inf"],
        ),
        (
            "x ~ dnorm(0, 1); target += -log(abs(x - 1))",
            &["near x = 1.0", "pole"],
        ),
        (
            "x ~ dbeta(2, 2); y ~ dnorm(log(x - x^2 - 0.3), 1)",
            &["density is 0 at all values of x"],
        ),
        (
            "for (i in 1:12) { u[i] ~ dnorm(0, 1); target += sin(u[i]) }",
            &["u[1] has no closed form", "at most 8", "there are 12"],
        ),
    ] {
        let given = arguments(statements, r#"{"y": 2}"#).unwrap();
        let built = given.with("method", "envelope").unwrap().build();
        let refusal = built.map(drop).expect_err(statements).to_string();
        assert!(words.iter().all(|word| refusal.contains(word)), "{refusal}");
    }
}

#[test]
fn a_model_with_proper_priors_is_not_called_improper() {
    for statements in [
        "t ~ dgamma(1e-120, 1); y ~ dnorm(0, 1 + sin(t)^2)",
        "x ~ dt(0, 1, 0.01); y ~ dnorm(arctan(x), 1)",
    ] {
        let refusal = arguments(statements, r#"{"y": 2}"#).unwrap().build();
        let refusal = refusal.map(drop).expect_err(statements).to_string();
        assert!(
            refusal.contains("its mass") && !refusal.contains("improper"),
            "{refusal}"
        );
    }
}

#[test]
fn with_no_method_asked_for_both_reasons_are_given() {
    let built = arguments("x ~ dnorm(0, 1); target += exp(x)", "{}")
        .unwrap()
        .build();
    let refusal = built.unwrap_err().to_string();
    assert!(
        refusal.contains("Gibbs bounds do not serve: ")
            && refusal.contains("an envelope does not serve: no bound"),
        "{refusal}"
    );
}
