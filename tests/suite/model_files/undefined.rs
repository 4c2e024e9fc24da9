//! Where a term is 0/0, ∞/∞, ∞ − ∞ or sin ∞, the density is 0, whatever the terms would cancel to.

use super::{Density, Sample, arguments};
use crate::support::fit::assert_frequencies;

fn sample(statements: &str) -> Result<Sample, String> {
    let model = arguments(statements, "{}").and_then(|given| given.build());
    Ok(Sample::of(
        &model.map_err(|refusal| refusal.to_string())?,
        10_000,
    ))
}

#[test]
fn on_a_short_stretch() {
    let gap = "x ~ dunif(-1, 1); h <- max(abs(x + 0.3) - 0.002, 0)";
    let pole = "log(abs(x - 0.37)) / 2";
    for term in [
        "max(x - 0.9, 0) / h",
        "0.01 * sin(log(h))",
        "0.01 * cos(1 / h)",
        "0.01 * h / (2 + cos(1 / h))",
        "0.01 * (log(h) - log(2 * h))",
        "0.01 * arctan(log(h) - log(h + h^2))",
    ] {
        let by_planes = sample(&format!("{gap}; target += {term}")).unwrap();
        assert!(by_planes.column("h").iter().all(|&h| h > 0.0), "{term}");
        let by_steps = sample(&format!("{gap}; target += {term} - {pole}"));
        assert!(
            by_steps.is_err_and(|cause| cause.contains("as a formula in x")),
            "{term}"
        );
    }
}

#[test]
fn at_a_count() {
    let terms: [(&str, Density); 4] = [
        ("k / k", |_| 0.0),
        ("log(k) - log(2 * k)", |_| 0.0),
        ("log(k / 9) / log(k / 18)", |k| {
            (k / 9.0).ln() / (k / 18.0).ln()
        }),
        ("-exp(log(k) - log(k + k^2))", |k| -1.0 / (1.0 + k)),
    ];
    for (term, value) in terms {
        for other in ["", "+ sin(x)"] {
            let statements = format!("k ~ dbin(0.5, 3); x ~ dexp(1); target += {term} {other}");
            let counts = sample(&statements).unwrap().column("k");
            assert!(!counts.contains(&0.0), "{statements}");
            let weights =
                [(1.0, 3.0), (2.0, 3.0), (3.0, 1.0)].map(|(k, ways)| ways * value(k).exp());
            assert_frequencies(counts.iter().map(|&k| k as usize - 1), &weights);
        }
    }
}
