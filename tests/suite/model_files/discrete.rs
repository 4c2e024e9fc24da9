//! Discrete unknowns, against enumeration.

use super::{assert_audit_passes, gibbs};
use crate::support::fit::assert_frequencies;

/// The model's columns are `count` unknowns, each with `values` whole values from `low`.
#[track_caller]
fn assert_law(
    statements: &str,
    data: &str,
    (count, low, values): (u32, usize, usize),
    weight: impl Fn(&[usize]) -> f64,
) {
    let state = |code: usize| {
        Vec::from_iter((0..count).map(|place| low + code / values.pow(place) % values))
    };
    let weights: Vec<f64> = (0..values.pow(count))
        .map(|code| weight(&state(code)))
        .collect();
    let code = |draw: Vec<f64>| {
        draw.iter()
            .rfold(0, |code, &value| code * values + value as usize - low)
    };
    assert_frequencies(
        gibbs(statements, data)
            .sample(1, 0..10_000)
            .unwrap()
            .into_iter()
            .map(code),
        &weights,
    );
}

#[test]
fn a_field_on_a_graph_has_its_law() {
    let data = r#"{"from": [1, 1, 2, 3], "to": [2, 3, 3, 4], "w": [0.25, -0.8, 1.1, 0.5]}"#;
    let edges = [(0, 1, 0.25), (0, 2, -0.8), (1, 2, 1.1), (2, 3, 0.5)];
    let field = |x: &[usize], pair: fn(f64, f64) -> f64| {
        edges
            .iter()
            .map(|&(i, j, w)| w * pair(x[i] as f64, x[j] as f64))
            .sum::<f64>()
            .exp()
    };
    let model = |prior, term| {
        format!(
            "for (e in 1:length(from)) {{ target += w[e] * {term} }}; for (i in 1:4) {{ x[i] ~ {prior} }}"
        )
    };
    let prior =
        |x: &[usize], weights: &[f64]| x.iter().map(|&value| weights[value]).product::<f64>();

    assert_law(
        &model("dbern(0.3)", "x[from[e]] * x[to[e]]"),
        data,
        (4, 0, 2),
        |x| prior(x, &[0.7, 0.3]) * field(x, |a, b| a * b),
    );
    assert_law(
        &model("dbin(0.2, 2)", "x[from[e]] * x[to[e]]"),
        data,
        (4, 0, 3),
        |x| prior(x, &[0.64, 0.32, 0.04]) * field(x, |a, b| a * b),
    );
    assert_law(
        &model("dcat(c(1, 2, 4))", "(x[from[e]] == x[to[e]])"),
        data,
        (4, 1, 3),
        |x| prior(x, &[0.0, 1.0, 2.0, 4.0]) * field(x, |a, b| f64::from(a == b)),
    );
    assert_law(
        &model("dpois(1.5) T(1, 3)", "(x[from[e]] - x[to[e]])^2 / 3"),
        data,
        (4, 1, 3),
        |x| prior(x, &[0.0, 1.0, 0.75, 0.375]) * field(x, |a, b| (a - b).powi(2) / 3.0),
    );
}

#[test]
fn a_hidden_chain_has_its_law_with_weights_that_do_not_add_up_to_one() {
    let data = r#"{"P": [[6, 3, 1], [1, 1, 1], [1, 2, 4]], "mean": [0, 2, 5], "y": [0, 3, 0]}"#;
    let statements = "z[1] ~ dcat(P[2, ]); for (t in 2:3) { z[t] ~ dcat(P[z[t - 1], ]) }; for (t in 1:3) { y[t] ~ dpois(mean[z[t]]) }";
    let moves = [
        [0.6, 0.3, 0.1],
        [1.0 / 3.0; 3],
        [1.0 / 7.0, 2.0 / 7.0, 4.0 / 7.0],
    ];
    assert_law(statements, data, (3, 1, 3), |z| {
        let seen =
            |t: usize, y| [0.0_f64, 2.0, 5.0].map(|mean| mean.powi(y) * (-mean).exp())[z[t] - 1];
        moves[z[0] - 1][z[1] - 1] * moves[z[1] - 1][z[2] - 1] * seen(0, 0) * seen(1, 3) * seen(2, 0)
    });
    assert_audit_passes(&gibbs(statements, data));
}

#[test]
fn a_switch_between_precisions_and_means_passes_the_audit() {
    let statements = "for (i in 1:3) { wild[i] ~ dbern(p); y[i] ~ dnorm(mu + wild[i], ifelse(wild[i], 0.5, 1)) }; mu ~ dnorm(0, 1); p ~ dbeta(4, 6)";
    assert_audit_passes(&gibbs(statements, r#"{"y": [0.3, -0.4, 2.2]}"#));
}

/// In floats 49/49 is 1, and (1/49)·49 is not.
#[test]
fn a_comparison_sees_the_value_that_is_written() {
    let statements = "k ~ dcat(rep(1, 49)); target += 3 * trunc(k / 49) + 2 * (k / 10 == 0.3)";
    assert_law(statements, "{}", (1, 1, 49), |k| match k[0] {
        49 => 3_f64.exp(),
        3 => 2_f64.exp(),
        _ => 1.0,
    });
}

#[test]
fn a_mixture_of_counts_with_far_apart_means_has_its_law() {
    let statements = "z ~ dcat(c(1, 1, 2)); n ~ dbin(0.3 * z, 12); y ~ dnorm(n, 0.5)";
    let weight = |code: usize| {
        let (z, n) = (code / 13 + 1, (code % 13) as f64);
        let p = 0.3 * z as f64;
        let ways = -libm::lgamma(n + 1.0) - libm::lgamma(13.0 - n);
        let seen = -0.25 * (n - 7.0).powi(2);
        [1.0, 1.0, 2.0][z - 1] * (ways + seen).exp() * p.powf(n) * (1.0 - p).powf(12.0 - n)
    };
    let draws = gibbs(statements, r#"{"y": 7}"#).sample(1, 0..3000).unwrap();
    let code = |draw: Vec<f64>| (13.0 * (draw[0] - 1.0) + draw[1]) as usize;
    assert_frequencies(
        draws.into_iter().map(code),
        &Vec::from_iter((0..39).map(weight)),
    );
}

#[test]
fn a_count_whose_law_is_chosen_by_another_unknown_has_their_joint_law() {
    let data = r#"{"p": [0.2, 0.5, 0.9, 0.4], "size": [3, 3, 4, 5]}"#;
    let statements = "z ~ dbin(0.5, 3); n ~ dbin(0.5, 3); y ~ dbin(p[z + 1], size[z + 1] + n); target += n * z / 4";
    let choose = |n: usize, k: usize| (0..k).map(|j| (n - j) as f64 / (j + 1) as f64).product();
    let binomial = |k: usize, n: usize, p: f64| -> f64 {
        let ways: f64 = choose(n, k);
        ways * p.powi(k as i32) * (1.0 - p).powi((n - k) as i32)
    };
    assert_law(
        statements,
        &data.replace('}', r#", "y": 2}"#),
        (2, 0, 4),
        |x| {
            let (z, n) = (x[0], x[1]);
            let seen = binomial(2, [3, 3, 4, 5][z] + n, [0.2, 0.5, 0.9, 0.4][z]);
            binomial(z, 3, 0.5) * binomial(n, 3, 0.5) * seen * ((n * z) as f64 / 4.0).exp()
        },
    );
}
