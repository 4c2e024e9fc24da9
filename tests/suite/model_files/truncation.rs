//! Truncated laws: at known parameters however extreme, and as the law of data at unknown ones.

use perfectsim::special::ln_gamma;

use super::envelope::{Grid, enveloped};
use super::{Sample, assert_audit_passes, by_each_method, data};
use crate::support::fit::{assert_cdf, assert_frequencies, assert_mean};

const BOTH: &[&str] = &["gibbs", "envelope"];

#[test]
fn a_narrow_cut_of_a_wide_law_is_nearly_level() {
    for (statements, low, high) in [
        (
            "x ~ dunif(0.499999, 0.500001); y ~ dbin(x, 1e8)",
            0.499_999,
            0.500_001,
        ),
        ("x ~ dt(0, 1, 3) T(0, 1e-7)", 0.0, 1e-7),
        ("x ~ dt(1e12, 1, 3) T(0, 1)", 0.0, 1.0),
        ("x ~ dgamma(1e10, 1) T(1e10, 1e10 + 9)", 1e10, 1e10 + 9.0),
        ("x ~ dbeta(1e9, 1e9) T(0.5, 0.5 + 1e-9)", 0.5, 0.5 + 1e-9),
        ("x ~ dlnorm(0, 1e-20) T(1000, 1001)", 1000.0, 1001.0),
    ] {
        for sample in by_each_method(statements, &data("y", 5e7), BOTH) {
            let mut draws = sample.column("x");
            assert_cdf(draws.clone(), |x| (x - low) / (high - low));
            draws.sort_by(f64::total_cmp);
            draws.dedup();
            assert!(draws.len() > sample.draws.len() * 9 / 10, "{statements}");
        }
    }
    for law in [
        "dbin(0.5, 1e7)",
        "dpois(5e6)",
        "dnegbin(0.5, 5e6)",
        "dnegbin(1e-30, 0.5)",
    ] {
        for sample in by_each_method(&format!("x ~ {law} T(4999990, 5000010)"), "{}", BOTH) {
            assert_frequencies(
                sample
                    .column("x")
                    .iter()
                    .map(|x| (x - 4_999_990.0) as usize),
                &[1.0; 21],
            );
        }
    }
}

/// The logarithm of a density at x, less any constant, for the parameters a and b.
type Shape = fn(f64, f64, f64) -> f64;

/// The divisor is Simpson's rule or a sum, over ends that stand for the truncation's.
fn log_likelihood(
    shape: Shape,
    [low, high]: [f64; 2],
    is_whole: bool,
    data: &[f64],
    [a, b]: [f64; 2],
) -> f64 {
    let (panels, step) = if is_whole {
        ((high - low) as u32, 1.0)
    } else {
        (300, (high / low).ln() / 300.0)
    };
    let top = shape(data[0], a, b);
    let term = |at: u32| {
        let x = if is_whole {
            low + f64::from(at)
        } else {
            low * (step * f64::from(at)).exp()
        };
        let simpson = f64::from(if at.is_multiple_of(panels) {
            1
        } else {
            2 << (at % 2)
        }) * x
            * step
            / 3.0;
        (shape(x, a, b) - top).exp() * if is_whole { 1.0 } else { simpson }
    };
    let log_mass = top + (0..=panels).map(term).sum::<f64>().ln();
    data.iter().map(|&x| shape(x, a, b) - log_mass).sum()
}

#[test]
fn data_from_each_truncated_law_tell_its_parameters() {
    let (reals, shares, counts) = (
        [0.6, 1.1, 1.3, 1.9, 2.8],
        [0.35, 0.4, 0.62, 0.7, 0.85],
        [2.0, 2.0, 3.0, 4.0, 6.0],
    );
    let cases: [(&str, [f64; 2], &[f64; 5], Shape); 11] = [
        ("dnorm(a, b) T(0.5, 3)", [0.5, 3.0], &reals, |x, a, b| {
            -0.5 * b * (x - a).powi(2)
        }),
        (
            "dlnorm(log(a), b) T(0.5, 3)",
            [0.5, 3.0],
            &reals,
            |x, a, b| -0.5 * b * (x / a).ln().powi(2) - x.ln(),
        ),
        ("dt(a, 1, b) T(0.5, 3)", [0.5, 3.0], &reals, |x, a, b| {
            -0.5 * (b + 1.0) * ((x - a).powi(2) / b).ln_1p()
        }),
        ("dt(a, b, 3) T(0.5, )", [0.5, 1e5], &reals, |x, a, b| {
            -2.0 * (b * (x - a).powi(2) / 3.0).ln_1p()
        }),
        ("dgamma(a, b) T(0.5, )", [0.5, 1e4], &reals, |x, a, b| {
            (a - 1.0) * x.ln() - b * x
        }),
        ("dgamma(a + 1, b) T(, 3)", [1e-7, 3.0], &reals, |x, a, b| {
            a * x.ln() - b * x
        }),
        ("dweib(a, b) T(0.5, 3)", [0.5, 3.0], &reals, |x, a, b| {
            (a - 1.0) * x.ln() - b * x.powf(a)
        }),
        ("dbeta(a, b) T(0.3, 0.9)", [0.3, 0.9], &shares, |x, a, b| {
            (a - 1.0) * x.ln() + (b - 1.0) * (1.0 - x).ln()
        }),
        ("dpois(a + b) T(2, )", [2.0, 120.0], &counts, |x, a, b| {
            x * (a + b).ln() - ln_gamma(x + 1.0)
        }),
        (
            "dbin(a / (a + b), 9) T(2, 7)",
            [2.0, 7.0],
            &counts,
            |x, a, b| x * (a / b).ln() - ln_gamma(x + 1.0) - ln_gamma(10.0 - x),
        ),
        (
            "dnegbin(b / (1 + b), a) T(2, 40)",
            [2.0, 40.0],
            &counts,
            |x, a, b| ln_gamma(x + a) - ln_gamma(x + 1.0) - x * b.ln_1p(),
        ),
    ];
    for (law, ends, y, shape) in cases {
        println!("{law}");
        let statements =
            format!("a ~ dlnorm(0.5, 4); b ~ dlnorm(0, 4); for (i in 1:5) {{ y[i] ~ {law} }}");
        let model = enveloped(&statements, &format!(r#"{{"y": {y:?}}}"#));
        let grid = Grid::new(&[(-2.5, 3.5, 24), (-3.0, 3.0, 24)], &|logs| {
            let prior = (4.0 / std::f64::consts::TAU).ln()
                - 2.0 * ((logs[0] - 0.5).powi(2) + logs[1].powi(2));
            prior + log_likelihood(shape, ends, y == &counts, y, [logs[0].exp(), logs[1].exp()])
        });
        let sample = Sample::of(&model, 4000);
        for (axis, name) in ["a", "b"].into_iter().enumerate() {
            grid.assert_fits(sample.column(name), &|logs| logs[axis].exp());
        }
        grid.assert_evidence(&model);
    }
}

#[test]
fn vague_priors_and_unknown_ends_are_served() {
    for statements in [
        "m ~ dnorm(0, 1); y ~ dnorm(m, 1) T(0, 2)",
        "m ~ dnorm(0, 1e-4); t ~ dgamma(1, 0.1); y ~ dnorm(m, t) T(0, 2)",
        "u ~ dgamma(3, 1); a ~ dexp(1); y ~ dgamma(a, 1) T(, u)",
        "m ~ dnorm(0, 0.1); r ~ dgamma(2, 1); y ~ dnegbin(r / (r + exp(m)), r) T(1, )",
        "r ~ dexp(1); k ~ dpois(r) T(2, ); y ~ dnorm(k, 1)",
    ] {
        println!("{statements}");
        assert_audit_passes(&enveloped(statements, &data("y", 1.0)));
    }
}

#[test]
fn a_parameter_that_leaves_no_mass_between_the_ends_has_no_weight() {
    for (law, y) in [
        ("dpois(2 * z) T(1, 9)", 1.0),
        ("dbin(z / 2, 4) T(1, )", 1.0),
        ("dbin(1 - z / 2, 5) T(2, 4)", 4.0),
        ("dnegbin(1 - z / 2, 2) T(2, 7)", 2.0),
        ("dnegbin(0.5, z) T(2, 7)", 2.0),
        ("dnorm(0, 1) T(1, 1 + z)", 1.0),
    ] {
        for sample in by_each_method(
            &format!("z ~ dbern(0.5); y ~ {law}"),
            &data("y", y),
            &["envelope"],
        ) {
            assert_mean(sample.column("z"), 1.0);
        }
    }
    let kept = "z ~ dbern(0.5); y ~ dpois(z) T(, 1)";
    for sample in by_each_method(kept, &data("y", 0.0), &["envelope"]) {
        assert_mean(sample.column("z"), 1.0 / 3.0);
    }
}

#[test]
fn a_datum_may_lie_at_an_end_of_the_support() {
    for (law, y, weight) in [
        (
            "dgamma(1, t) T(, 2)",
            0.0,
            (|t| t / (1.0 - (-2.0 * t).exp())) as fn(f64) -> f64,
        ),
        ("dbeta(t, 1) T(0.3, )", 1.0, |t| t / (1.0 - 0.3_f64.powf(t))),
    ] {
        let model = enveloped(&format!("t ~ dunif(0.1, 5); y ~ {law}"), &data("y", y));
        let grid = Grid::new(&[(0.1, 5.0, 400)], &|t| (weight(t[0]) / 4.9).ln());
        grid.assert_fits(Sample::of(&model, 4000).column("t"), &|t| t[0]);
        grid.assert_evidence(&model);
    }
}
