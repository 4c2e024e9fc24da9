//! Outcomes of discrete unknowns that a last place decides.

use super::enveloped;

/// With k and j uniform on 1 to 60, the marginal likelihood is the share of their values that are possible.
#[test]
fn each_is_decided_as_the_file_states_it() {
    type IsPossible = fn(f64, f64) -> bool;
    let cases: [(&str, IsPossible); 10] = [
        ("one ~ dbern(k / 10 <= 0.3)", |k, _| k <= 3.0),
        ("one ~ dbern(step(0.3 - k / 10))", |k, _| k <= 3.0),
        ("one ~ dbern(pow(2, k) >= 8)", |k, _| k >= 3.0),
        ("one ~ dbern(trunc(sqrt(k)) == 5)", |k, _| {
            k.sqrt().trunc() == 5.0
        }),
        ("one ~ dbern(k / j == 0.2)", |k, j| 5.0 * k == j),
        ("one ~ dbern((k - 1) * 0.1 <= 0.2)", |k, _| k <= 3.0),
        ("one ~ dbern(ifelse(k / 10 - 0.3, 0, 1))", |k, _| k == 3.0),
        ("eight ~ dbin(1, pow(2, min(k, 4)))", |k, _| k == 3.0),
        ("one ~ dunif(k / 49 - 1, k / 49)", |k, _| k >= 49.0),
        ("target += 1e-9 * sqrt(0.3 - k / 10)", |k, _| k <= 3.0),
    ];
    let data = format!(r#"{{"one": 1, "eight": 8, "w": {:?}}}"#, [1; 60]);
    for (statement, is_possible) in cases {
        let model = enveloped(&format!("k ~ dcat(w); j ~ dcat(w); {statement}"), &data);
        let pairs = (1..=60).flat_map(|k| (1..=60).map(move |j| (f64::from(k), f64::from(j))));
        let share = pairs.filter(|&(k, j)| is_possible(k, j)).count() as f64 / 3600.0;
        let found = model.facts()[0].value;
        assert!((found - share.ln()).abs() < 1e-6, "{statement}: {found}");
    }
}

#[test]
fn a_count_with_no_limit_is_listed_until_its_outcome_settles() {
    for (test, most) in [
        ("k / 10 <= 0.3", 3),
        ("sqrt(k) * 0.1 <= 1.7", 288),
        ("k * 0.1 <= 7 / 10", 6),
    ] {
        let model = enveloped(
            &format!("k ~ dnegbin(0.01, 1); one ~ dbern({test})"),
            r#"{"one": 1}"#,
        );
        let fact = &model.facts()[0];
        let gap = fact.value - (1.0 - 0.99_f64.powi(most + 1)).ln();
        assert!(
            gap.abs() < 1e-6 + 5.0 * fact.standard_error.unwrap(),
            "{test}: {gap}"
        );
    }
}
