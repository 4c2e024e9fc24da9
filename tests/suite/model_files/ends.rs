//! A value that rounds to 0 or to 1 changes no other's law.

use perfectsim::special::{ln_gamma, normal_cdf};

use super::{by_each_method, data};
use crate::support::fit::{assert_cdf, assert_mean, assert_share};

const BOTH: &[&str] = &["gibbs", "envelope"];

#[test]
fn a_neighbour_reads_the_logarithm_that_was_drawn() {
    for [a, b] in [[0.06, 0.02], [0.9, 0.003]] {
        let statements = format!("k ~ dbern(0.5); p ~ dbeta(1, ifelse(k, {a}, {b})); y ~ dbern(p)");
        for sample in by_each_method(&statements, &data("y", 1.0), BOTH) {
            assert_mean(sample.column("k"), (1.0 + b) / (2.0 + a + b));
        }
    }
    for [a, b] in [[0.002, 0.001], [0.5, 1e-4]] {
        let statements =
            format!("k ~ dbern(0.5); x ~ dgamma(ifelse(k, {a}, {b}), 1); y ~ dpois(x)");
        for sample in by_each_method(&statements, &data("y", 0.0), BOTH) {
            assert_mean(sample.column("k"), 1.0 / (1.0 + 2_f64.powf(a - b)));
        }
    }
}

#[test]
fn so_does_one_of_a_truncated_or_a_powered_gamma() {
    let shape = "k ~ dbern(0.5); a <- ifelse(k, 0.004, 0.001)";
    for (law, odds) in [
        (
            "x ~ dunif(0, 3); target += (a - 1) * log(x) - 1e-9 * x",
            3_f64.powf(0.003) / 4.0,
        ),
        (
            "x ~ dunif(0.5, 1); target += (a - 1) * log(1 - x)",
            0.5_f64.powf(0.003) / 4.0,
        ),
        (
            "x ~ dweib(2, 1); target += (a - 2) * log(x)",
            (ln_gamma(0.002) - ln_gamma(0.0005)).exp(),
        ),
    ] {
        for sample in by_each_method(&format!("{shape}; {law}"), "{}", BOTH) {
            assert_mean(sample.column("k"), odds / (1.0 + odds));
        }
    }
}

#[test]
fn no_end_absorbs_the_chain() {
    let statements = "r ~ dgamma(2, 3); p ~ dunif(0, 1); target += log(r) + (r - 1) * log(1 - p)";
    for sample in by_each_method(statements, "{}", &["envelope"]) {
        assert_mean(sample.column("r"), 2.0 / 3.0);
    }
}

/// The data say nothing, so b is the ratio of two gammas, whose logarithm is symmetric.
#[test]
fn a_chain_of_vague_gammas_passes_the_floats_at_both_ends() {
    for shape in [0.1, 0.004] {
        let statements = format!(
            "a ~ dgamma({shape}, 1); b ~ dgamma({shape}, a); x ~ dgamma(1e-9, b); y ~ dpois(x); l <- log(b)"
        );
        for sample in by_each_method(&statements, &data("y", 0.0), &["envelope"]) {
            let logs = sample.column("l");
            assert_share(logs.iter().map(|&log| log > 0.0), 0.5);
            assert_mean(
                logs.iter().map(|log| (log * shape).powi(2)),
                2.0 + 3.0 * shape * shape,
            );
        }
    }
}

#[test]
fn forward_draws_and_results_read_what_was_drawn() {
    let statements = "p ~ dbeta(0.05, 0.05); v ~ dbern(ilogit(logit(p) / 100))
        tau ~ dgamma(0.001, 0.001); x ~ dnorm(0, tau); z ~ dnorm(x * sqrt(tau), 1e12); u <- pow(tau / 1000, 0.001)
        q ~ dbeta(1, 0.01) T(0.5, ); w <- pow(2 * (1 - q), 0.01); e ~ dnorm(0, 1e-6); f <- probit(phi(e)) / 1000";
    for sample in by_each_method(statements, "{}", BOTH) {
        assert_mean(sample.column("v"), 0.5);
        for name in ["z", "f"] {
            assert_cdf(sample.column(name), normal_cdf);
        }
        for name in ["u", "w"] {
            assert_cdf(sample.column(name), |x| x.min(1.0));
        }
    }
}

#[test]
fn so_do_those_of_an_unknown_that_bears_on_the_data() {
    let statements = "p ~ dbeta(1, 0.02); y ~ dbern(p); x ~ dgamma(0.001, 1); z ~ dpois(x)
        v ~ dbern(pow(1 - p, 0.02)); u <- exp(0.001 * log(2 * x))";
    for sample in by_each_method(statements, r#"{"y": 1, "z": 0}"#, BOTH) {
        assert_mean(sample.column("v"), 0.5 * 1.02 / 1.04);
        assert_cdf(sample.column("u"), |x| x.min(1.0));
    }
}

#[test]
fn a_known_probability_keeps_its_complement() {
    let statements = "k ~ dbern(0.5); y ~ dbern(ilogit(36 + k))";
    for sample in by_each_method(statements, &data("y", 0.0), BOTH) {
        assert_mean(sample.column("k"), 1.0 / (1.0 + 1_f64.exp()));
    }
}

#[test]
fn a_result_reads_a_draw_that_is_beyond_the_floats_or_lost_beside_its_mean() {
    let forwards = "t ~ dgamma(0.001, 0.001); a ~ dnorm(0, t); b ~ dnorm(0, t); v[1] <- a > b; v[2] <- ilogit(a + b) > 0.5
        x ~ dnorm(5, 1 / t); v[3] <- step(x - 5); c ~ dunif(-t, t); v[4] <- step(c)
        s ~ dgamma(0.01, 1); d ~ dunif(1, 1 + s); v[5] <- (d - 1) / s; e ~ dnorm(0, 1) T(1, 1 + s / 1e9); v[6] <- (e - 1) / s * 1e9
        p ~ dbeta(1, 0.01); f ~ dunif(p, 1); v[7] <- (1 - f) / (1 - p); w ~ dweib(t / 1e9, 1) T(1, 2); v[8] <- log(w) / log(2)";
    for sample in by_each_method(forwards, "{}", BOTH) {
        (1..=8).for_each(|at| assert_mean(sample.column(&format!("v[{at}]")), 0.5));
    }
    for (statements, y, mean) in [
        (
            "t ~ dgamma(0.01, 0.01); m ~ dnorm(3, 1 / t); y ~ dnorm(m, 1); v <- step(m - 3)",
            3.0,
            0.5,
        ),
        (
            "x ~ dunif(1, 2); y ~ dpois(1e17 * (x - 1)); v <- (x - 1) * 1e17",
            0.0,
            1.0,
        ),
    ] {
        for sample in by_each_method(statements, &data("y", y), &["envelope"]) {
            assert_mean(sample.column("v"), mean);
        }
    }
}

#[test]
fn a_comparison_reads_what_was_drawn() {
    let (gammas, beta) = (
        "a ~ dgamma(0.001, 1); b ~ dgamma(0.001, 1)",
        "a ~ dbeta(1, 0.01)",
    );
    for (priors, test, chance) in [
        (gammas, "a == 0", 0.0),
        (gammas, "a * a < a", 0.999_78),
        (gammas, "step(a - b)", 0.5),
        (gammas, "pow(min(a, 2), 0.001) < 0.5", 0.5003),
        (beta, "a == 1", 0.0),
        (beta, "trunc(a)", 0.0),
    ] {
        let statements = format!("{priors}; k ~ dbern(0.5); y ~ dbern(ifelse(k, {test}, 0.5))");
        for sample in by_each_method(&statements, &data("y", 1.0), &["envelope"]) {
            assert_mean(sample.column("k"), chance / (chance + 0.5));
        }
    }
}

#[test]
fn a_chance_within_some_last_places_of_an_end_keeps_its_digits() {
    let (poisson, k) = (|mean: f64| mean * mean * (-mean).exp(), "k ~ dbern(0.5)");
    let share = |a: f64, b: f64| poisson(b) / (poisson(a) + poisson(b));
    for (statements, y, mean) in [
        (
            "k ~ dunif(1, 9); y ~ dbern(1 - exp(-k * 1e-15))".into(),
            1.0,
            728.0 / 120.0,
        ),
        (
            "k ~ dgamma(2, 1); y ~ dbern(1 - exp(-(k + 5) * 1e-17))".into(),
            1.0,
            16.0 / 7.0,
        ),
        (
            format!("{k}; y ~ dnegbin(1e15 / (1e15 + 2 + k), 1e15)"),
            2.0,
            share(2.0, 3.0),
        ),
        (
            format!("{k}; y ~ dnegbin(1e12 / (1e12 + 2 + k), 1e12)"),
            2.0,
            share(2.0, 3.0),
        ),
        (
            format!("{k}; y ~ dbin(2e-17, 1e17 * (1 + k))"),
            2.0,
            share(2.0, 4.0),
        ),
        // The datum is as far from the floor of the logarithm as from 0.
        (
            format!("{k}; y ~ dnorm(log(1 - ilogit(99 * k) + 2^-50), 1)"),
            -25.5 * 2_f64.ln(),
            0.5,
        ),
    ] {
        for sample in by_each_method(&statements, &data("y", y), &["envelope"]) {
            assert_mean(sample.column("k"), mean);
        }
    }
}

#[test]
fn one_less_a_sum_that_has_rounded_to_one_is_not_negative() {
    let statements = "a ~ dunif(0, 1); b ~ dunif(1e-30, 2e-30); rest[1] <- 1 - (a + (1 - a) + b)
        rest[2] <- 1 - (a + b + (1 - a)); c <- 1 - a * 1e-9; rest[3] <- 1 - ((c - 0.3) + 0.3 + (1 - c)); above <- ilogit(b) > 0.5 && phi(b) > 0.5";
    for sample in by_each_method(statements, "{}", BOTH) {
        for name in ["rest[1]", "rest[2]", "rest[3]"] {
            assert!(
                sample
                    .column(name)
                    .iter()
                    .all(|&rest| rest == 0.0 || rest.abs() > 1e-17)
            );
        }
        assert_mean(sample.column("above"), 1.0);
    }
}
