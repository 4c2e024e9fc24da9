//! Large terms that cancel give the right law, or a refusal that says so.

use super::{arguments, by_each_method, data};
use crate::support::fit::{assert_frequencies, assert_mean};

#[test]
fn data_far_from_the_prior_leave_their_difference() {
    let statements =
        "k ~ dcat(rep(1, 30)); m ~ dnorm(0, 1); y1 ~ dnorm(m - k, 1); y2 ~ dnorm(m + k, 1)";
    let weights = Vec::from_iter((1..=30).map(|k| (-f64::from(k - 2).powi(2)).exp()));
    for far in [1e3, 1e9, 1e11] {
        let data = format!(r#"{{"y1": {}, "y2": {}}}"#, far - 2.0, far + 2.0);
        for sample in by_each_method(statements, &data, &["gibbs"]) {
            assert_frequencies(sample.column("k").iter().map(|&k| k as usize - 1), &weights);
        }
    }
}

/// In each, k = 1 puts the datum one standard deviation from its mean.
#[test]
fn huge_counts_and_shapes_weigh_their_cases_rightly() {
    for (law, y, serving) in [
        (
            "dpois(3e14 + k * 17320508)",
            3e14,
            &["gibbs", "envelope"][..],
        ),
        ("dpois(1e8 + k * 1e4)", 1e8, &["gibbs", "envelope"]),
        ("dbin(0.5 + k * 5e-8, 1e14)", 5e13, &["gibbs", "envelope"]),
        ("dgamma(1e14 + k * 1e7, 1e14)", 1.0, &["envelope"]),
        ("dbeta(2e14 + k * 2e7, 2e14)", 0.5, &["envelope"]),
        ("dnegbin(0.5, 2e14 + k * 2e7)", 2e14, &[]),
    ] {
        for sample in by_each_method(
            &format!("k ~ dbern(0.5); y ~ {law}"),
            &data("y", y),
            serving,
        ) {
            assert_mean(sample.column("k"), 0.3775);
        }
    }
}

#[test]
fn large_constants_of_a_law_cancel_by_hand() {
    // Student's densities at 1, with 4 degrees of freedom and with infinitely many.
    let (few, many) = (0.214_663, 0.241_971);
    for (statements, y, name, mean) in [
        (
            "k ~ dbern(0.5); y ~ dt(0, 1, ifelse(k, 1e15, 4))",
            1.0,
            "k",
            many / (few + many),
        ),
        (
            "l ~ dexp(1); y ~ dweib(1, l) T(1e15, )",
            1e15 + 1.0,
            "l",
            1.0,
        ),
        (
            "l ~ dexp(1); y ~ dweib(2, l) T(2^23, )",
            8_388_608.0 + 0.5_f64.powi(24),
            "l",
            1.0,
        ),
    ] {
        for sample in by_each_method(statements, &data("y", y), &["envelope"]) {
            assert_mean(sample.column(name), mean);
        }
    }
}

#[test]
fn a_square_in_a_huge_count_is_not_multiplied_out() {
    let statements = "k ~ dbin(0.5, 2e9) T(1e9 - 9, 1e9 + 9); y ~ dnorm(k, 1); square <- (k - y)^2";
    for sample in by_each_method(statements, &data("y", 1e9), &["envelope"]) {
        assert_mean(sample.column("square"), 1.0);
    }
}

#[test]
fn a_huge_weight_that_is_far_behind_spoils_nothing() {
    let statements = "k ~ dcat(c(1, 1, 1)); m <- c(0, 1, 1e12); y ~ dnorm(m[k], 1)";
    for sample in by_each_method(statements, &data("y", 0.0), &["gibbs", "envelope"]) {
        assert_mean(sample.column("k"), 1.3775);
    }
}

#[test]
fn what_cannot_be_saved_is_refused_with_the_cause() {
    for (statements, y) in [
        ("k ~ dbern(0.5); y ~ dnegbin(0.5, 2e14 + k * 2e7)", 2e14),
        ("x ~ dnorm(0, 1e-14); target += y * log(y + x) - x", 3e14),
        (
            "m ~ dnorm(1e17, 1); t ~ dgamma(3, 3); k ~ dpois(2); y ~ dnorm(m + k, t)",
            1e17,
        ),
    ] {
        let refusal = arguments(statements, &data("y", y))
            .unwrap()
            .build()
            .map(drop);
        let refusal = refusal.expect_err(statements).to_string();
        assert!(refusal.contains("rounding spoils"), "{refusal}");
    }
}
