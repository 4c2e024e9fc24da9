//! Normal means and coefficients, against linear algebra and quadrature.

use perfectsim::nalgebra::{DMatrix, DVector};
use perfectsim::special::normal_cdf;

use super::{Sample, assert_audit_passes, gibbs};
use crate::support::fit::{assert_cdf, assert_mean};
use crate::support::quadrature::{cdf, integrate};

const X: [f64; 8] = [11.0, 12.5, 13.0, 14.5, 15.0, 16.5, 17.0, 19.0];
const Z: [f64; 8] = [1.0, 1.4, 1.3, 2.0, 1.9, 2.6, 2.4, 3.1];
const Y: [f64; 8] = [2.1, 3.9, 3.2, 5.6, 4.4, 6.8, 5.9, 8.3];

fn data() -> String {
    format!(r#"{{"x": {X:?}, "z": {Z:?}, "y": {Y:?}}}"#)
}

/// The log density of Y under this normal law, less a constant, and its precision times the residual.
fn evidence(mean: DVector<f64>, covariance: DMatrix<f64>) -> (f64, DVector<f64>) {
    let (factor, residual) = (
        covariance.cholesky().unwrap(),
        DVector::from_row_slice(&Y) - mean,
    );
    let solved = factor.solve(&residual);
    (
        -0.5 * (factor.ln_determinant() + residual.dot(&solved)),
        solved,
    )
}

#[test]
fn a_sample_has_its_mean_and_its_spread_under_any_of_the_usual_priors() {
    let squares = |mu: f64| Y.iter().map(|y| (y - mu).powi(2)).sum::<f64>();
    let likelihood = "for (i in 1:8) { y[i] ~ dnorm(mu, tau) }";
    let vague = gibbs(
        &format!("tau ~ dgamma(0.001, 0.001); {likelihood}; mu ~ dnorm(1, 0.2)"),
        &data(),
    );
    let density =
        |mu: f64| (-0.1 * (mu - 1.0).powi(2)).exp() / (0.001 + squares(mu) / 2.0).powf(4.001);
    assert_cdf(
        Sample::of(&vague, 10_000).column("mu"),
        cdf(density, &[-30.0, 5.0, 30.0]),
    );

    let flat = gibbs(
        &format!("{likelihood}; tau <- pow(sigma, -2); sigma ~ dunif(0, 3); mu ~ dunif(4.5, 100)"),
        &data(),
    );
    let joint =
        |mu: f64, sigma: f64| (-8.0 * sigma.ln() - squares(mu) / (2.0 * sigma * sigma)).exp();
    let sample = Sample::of(&flat, 3000);
    let moment = |f: &dyn Fn(f64, f64) -> f64| {
        integrate(
            |mu| integrate(|sigma| f(mu, sigma) * joint(mu, sigma), 0.1, 3.0),
            4.5,
            15.0,
        )
    };
    assert_mean(
        sample.column("mu"),
        moment(&|mu, _| mu) / moment(&|_, _| 1.0),
    );
    assert_mean(
        sample.column("sigma"),
        moment(&|_, sigma| sigma) / moment(&|_, _| 1.0),
    );
    assert_audit_passes(&flat);
}

#[test]
fn a_regression_on_uncentred_correlated_or_repeated_covariates_is_exact() {
    for (third, column, precision) in [("z[i]", Z, 1e-4), ("x[i]", X, 2.0)] {
        let statements = format!(
            "for (i in 1:8) {{ y[i] ~ dnorm(b[1] + b[2] * x[i] + {third} * b[3], tau) }}
             tau ~ dgamma(2, 0.5); for (j in 1:3) {{ b[j] ~ dnorm(j - 2, {precision} * j) }}"
        );
        let model = gibbs(&statements, &data());
        assert!(model.account().contains("independent combinations of b"));
        let design = DMatrix::from_fn(8, 3, |i, j| [1.0, X[i], column[i]][j]);
        let prior_mean = DVector::from_row_slice(&[-1.0, 0.0, 1.0]);
        let prior = DMatrix::from_diagonal(&DVector::from_fn(3, |j, _| {
            1.0 / (precision * (j + 1) as f64)
        }));
        let given = |tau: f64| {
            let covariance = &design * &prior * design.transpose() + DMatrix::identity(8, 8) / tau;
            let (log_evidence, solved) = evidence(&design * &prior_mean, covariance);
            (
                tau * (log_evidence - 0.5 * tau).exp(),
                &prior_mean + &prior * design.transpose() * solved,
            )
        };
        let (sample, total) = (
            Sample::of(&model, 10_000),
            integrate(|tau| given(tau).0, 1e-3, 80.0),
        );
        assert_mean(
            sample.column("tau"),
            integrate(|tau| tau * given(tau).0, 1e-3, 80.0) / total,
        );
        for j in 0..3 {
            let mean = integrate(|tau| given(tau).0 * given(tau).1[j], 1e-3, 80.0) / total;
            assert_mean(sample.column(&format!("b[{}]", j + 1)), mean);
        }
        assert_audit_passes(&model);
    }
}

#[test]
fn group_effects_with_a_known_spread_have_their_normal_law() {
    let model = gibbs(
        "for (j in 1:8) { y[j] ~ dnorm(effect[j], pow(z[j], -2)); effect[j] ~ dnorm(mu, 1 / 4) }; mu ~ dnorm(0, 1e-6)",
        &data(),
    );
    let weights = Z.map(|z| 1.0 / (4.0 + z * z));
    let precision = 1e-6 + weights.iter().sum::<f64>();
    let mean = weights
        .iter()
        .zip(Y)
        .map(|(weight, y)| weight * y)
        .sum::<f64>()
        / precision;
    let sample = Sample::of(&model, 10_000);
    assert_cdf(sample.column("mu"), |mu| {
        normal_cdf((mu - mean) * precision.sqrt())
    });
    assert_mean(sample.column("effect[1]"), (mean / 4.0 + Y[0]) / 1.25);
}

/// A term c·x·y, a truncation or a third precision rules out the change of variables.
#[test]
fn normals_that_read_each_other_start_from_a_proved_box() {
    let field = gibbs(
        "a ~ dnorm(1e7, 2); b ~ dnorm(0, 1); target += 0.8 * a * b",
        "{}",
    );
    assert!(field.account().contains("proved a starting box for a, b"));
    let determinant = 2.0 - 0.64;
    assert_cdf(Sample::of(&field, 3000).column("b"), |b| {
        normal_cdf((b - 1.6e7 / determinant) * (determinant / 2.0_f64).sqrt())
    });

    let statements = "for (i in 1:4) { y[i] ~ dnorm(m + d, s); y[i + 4] ~ dnorm(m - d, t) }
        m ~ dnorm(4, 1); d ~ dnorm(0, 1); s ~ dgamma(9, 9); t ~ dgamma(9, 18)";
    let groups = gibbs(statements, &data());
    assert!(groups.account().contains("proved a starting box for m, d"));
    let group = |y: &[f64], centre: f64, rate: f64| {
        (rate + y.iter().map(|y| (y - centre).powi(2) / 2.0).sum::<f64>()).powi(-11)
    };
    let joint = |m: f64, d: f64| {
        (-0.5 * ((m - 4.0).powi(2) + d * d)).exp()
            * group(&Y[..4], m + d, 9.0)
            * group(&Y[4..], m - d, 18.0)
    };
    let moment = |power| {
        integrate(
            |d| d.powi(power) * integrate(|m| joint(m, d), 1.0, 9.0),
            -5.0,
            3.0,
        )
    };
    assert_mean(Sample::of(&groups, 2000).column("d"), moment(1) / moment(0));
}

#[test]
fn coefficients_whose_prior_shares_the_precision_are_integrated_out() {
    let design = DMatrix::from_fn(8, 3, |i, j| [1.0, X[i], Z[i]][j]);
    for (first, first_variance) in [
        ("0.1 * tau", (|tau| 10.0 / tau) as fn(f64) -> f64),
        ("0.01", |_| 100.0),
    ] {
        let statements = format!(
            "for (i in 1:8) {{ y[i] ~ dnorm(a + b * x[i] + c * z[i], tau) }}; tau ~ dgamma(0.01, 0.5)
             a ~ dnorm(0, {first}); b ~ dnorm(1, 2 * tau); c ~ dnorm(0, tau); next ~ dnorm(c, 1)"
        );
        let model = gibbs(&statements, &data());
        assert!(model.account().contains("integrated out"));
        // The density of tau, and that times the mean square of c.
        let given = |tau: f64| {
            let variances = [first_variance(tau), 0.5 / tau, 1.0 / tau];
            let prior = DMatrix::from_diagonal(&DVector::from_row_slice(&variances));
            let covariance = &design * &prior * design.transpose() + DMatrix::identity(8, 8) / tau;
            let (log_evidence, solved) = evidence(design.column(1).into(), covariance);
            let precision = prior.try_inverse().unwrap() + tau * design.transpose() * &design;
            let mean = design.column(2).dot(&solved) / tau;
            let density = tau.powf(-0.99) * (log_evidence - 0.5 * tau).exp();
            let variance = precision.try_inverse().unwrap()[(2, 2)];
            [1.0, tau, mean * mean + variance].map(|value| density * value)
        };
        let [total, tau, square] = [0, 1, 2].map(|at| integrate(|tau| given(tau)[at], 1e-4, 60.0));
        let sample = Sample::of(&model, 10_000);
        let squares = |name| sample.column(name).into_iter().map(|x| x * x);
        assert_mean(sample.column("tau"), tau / total);
        assert_mean(squares("c"), square / total);
        assert_mean(squares("next"), square / total + 1.0);
        assert_audit_passes(&model);
    }
}
