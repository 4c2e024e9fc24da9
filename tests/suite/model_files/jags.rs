//! What JAGS 4.3 makes of NaN, of near equality, and of ties. The expected values were seen in it.

use perfectsim::special::normal_cdf;

use super::{arguments, by_each_method, data, result};
use crate::support::fit::{assert_mean, assert_share};

#[test]
fn a_comparison_with_nan_is_false_and_nan_is_true() {
    for (expression, expected) in [
        (
            "(n < 0) + (n >= 0) + (n == n) + step(n) + equals(n, 1)",
            0.0,
        ),
        (
            "(n != 0) + (n || 0) + (0 || n) + (n && 1) + ifelse(n, 1, 0)",
            5.0,
        ),
        ("(n && 0) + 0 * n + max(0, n) + min(0, n)", 0.0),
        ("max(0, n, 2) + max(c(0, n, 2, n)) + max(1, c(n, 9))", 5.0),
        ("n^0 + 1^n + n^(x > 0) + (round(n) && 1)", 4.0),
        ("(max(n, 0) < 9) + (min(n, 0) < 9)", 0.0),
    ] {
        // Only the right value of the expression leaves the datum possible.
        let statements = format!(
            "x ~ dunif(-2, -1); n <- log(x); r <- {expression}; y ~ dbern(r == {expected})"
        );
        for sample in by_each_method(&statements, &data("y", 1.0), &["envelope"]) {
            assert!(
                sample.column("r").iter().all(|&r| r == expected),
                "{expression}"
            );
        }
    }
}

#[test]
fn a_guarded_logarithm_keeps_the_other_side() {
    let [below, between, above] = [
        normal_cdf(-0.5),
        normal_cdf(0.5) - normal_cdf(-0.5),
        normal_cdf(-0.5),
    ];
    let less = (-0.5_f64).exp();
    for (mean, weight) in [
        ("x < 0 || log(x) > 0", less),
        ("step(log(x))", 1.0),
        ("max(0, log(x)) > 0", 1.0),
    ] {
        let statements = format!("x ~ dnorm(0.5, 1); y ~ dnorm({mean}, 1)");
        let expected = below * weight / (below * weight + between + above * less);
        for sample in by_each_method(&statements, &data("y", 0.0), &["envelope"]) {
            assert_share(sample.column("x").iter().map(|&x| x < 0.0), expected);
        }
    }
}

#[test]
fn equals_and_indices_allow_a_few_last_places() {
    let listed = "r <- c(equals(0.1 + 0.2, 0.3), 0.1 + 0.2 == 0.3, equals(0, 3e-15), equals(0, 4e-15), v[0.1 * 3 * 10])";
    assert_eq!(
        result(listed, r#"{"v": [5, 6, 7]}"#),
        [1.0, 0.0, 1.0, 0.0, 7.0]
    );
    let statements = "k ~ dbin(0.5, 4); y ~ dbern(ifelse(equals(k * 0.1, 0.3), 0.9, 0.1))";
    for sample in by_each_method(statements, &data("y", 1.0), &["gibbs", "envelope"]) {
        assert_share(sample.column("k").iter().map(|&k| k == 3.0), 0.75);
    }
}

/// Each test holds just where a is at most 0, and there by a tie.
#[test]
fn a_tie_where_an_expression_is_level_is_decided_as_written() {
    for test in [
        "max(a + 3, 3) / 10 <= 0.3",
        "ifelse(a > 0, a + 4, 3) / 10 == 0.3",
        "(step(a) * a + 3) / 10 <= 0.3",
        "trunc(min(-a + 49, 49) / 49)",
        "ifelse(max(a + 3, 3) / 10 - 0.3, 0, 1)",
        "max(a + k, k) / 10 <= k / 10",
    ] {
        let statements = format!(
            "a ~ dnorm(0, 1) T(-9, 9); k ~ dbin(0.5, 7); y ~ dbern(ifelse({test}, 0.9, 0.1))"
        );
        for sample in by_each_method(&statements, &data("y", 1.0), &["envelope"]) {
            assert_share(sample.column("a").iter().map(|&a| a <= 0.0), 0.9);
        }
    }
    let at_an_end = "a ~ dnorm(0, 1); y ~ dunif(max(a + 3, 3) / 10, 9)";
    for sample in by_each_method(at_an_end, &data("y", 0.3), &["envelope"]) {
        assert_mean(sample.column("a"), -(2.0 / std::f64::consts::PI).sqrt());
    }
}

#[test]
fn a_parameter_at_the_edge_of_its_range_is_valid() {
    for size in [3, 7, 10, 49] {
        let statements = format!(
            "k ~ dpois({size}) T({size} - 1, ); n ~ dpois(1e-30) T({size}, ); y ~ dbern(k / n)"
        );
        for sample in by_each_method(&statements, &data("y", 1.0), &["envelope"]) {
            let size = f64::from(size);
            assert_share(
                sample.column("k").iter().map(|&k| k == size),
                size / (2.0 * size - 1.0),
            );
        }
    }
}

#[test]
fn a_note_says_where_an_invalid_parameter_cuts_the_density() {
    let notes = |statements| {
        arguments(statements, &data("y", 1.0))
            .unwrap()
            .build()
            .unwrap()
            .notes()
            .join("\n")
    };
    for (statements, words) in [
        (
            "p ~ dnorm(0.5, 100); y ~ dbern(p)",
            "the probability of y must be from 0 to 1",
        ),
        (
            "s ~ dnorm(5, 1); x ~ dexp(s); y ~ dpois(x)",
            "the rate of x must be positive",
        ),
        (
            "k ~ dpois(2); y ~ dnorm(0, k)",
            "the precision of y must be positive",
        ),
        (
            "x ~ dnorm(1, 1); y ~ dnorm(log(x), 1)",
            "the mean of y must be a finite number",
        ),
        (
            "x ~ dnorm(1, 1); target += -sqrt(x); y ~ dnorm(x, 1)",
            "a term of target",
        ),
        (
            "a ~ dnorm(0, 1); y ~ dnorm(0, 1) T(a, 2)",
            "the ends of y can be out of order",
        ),
    ] {
        let notes = notes(statements);
        assert!(
            notes.contains(words) && notes.contains("taken as 0"),
            "{notes}"
        );
    }
    assert_eq!(
        notes("p ~ dbeta(1, 1); a ~ dbeta(9, 1); y ~ dbern(p * a + (1 - p) * (1 - a))"),
        ""
    );
}
