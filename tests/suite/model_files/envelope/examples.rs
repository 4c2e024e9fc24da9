//! The example files that need an envelope. No method is asked for.

use perfectsim::catalog::{Arguments, Method, Model};
use perfectsim::special::ln_gamma;

use super::super::conjugate_examples::{numbers, read};
use super::super::{Sample, assert_audit_passes};
use super::{DRAWS, Grid, law, logistic, logs, total};
use crate::support::fit::{assert_cdf, assert_frequencies, assert_mean, assert_share};
use crate::support::quadrature::cdf;

/// The model, its draws and its data.
fn example(name: &str, data: &str) -> (Model, Sample, String) {
    let json = read(&format!("{data}.json"));
    let given = Arguments::new("model")
        .and_then(|given| given.with("text", read(&format!("{name}.bug"))))
        .and_then(|given| given.with("data", json.as_str()));
    let model = given.unwrap().build().unwrap();
    assert_eq!(model.method(), Method::Envelope);
    let sample = Sample::of(&model, DRAWS);
    (model, sample, json)
}

#[test]
fn linkage() {
    let (_, sample, _) = example("linkage", "linkage");
    let density = |t: f64| (2.0 + t).powi(125) * (1.0 - t).powi(38) * t.powi(34);
    assert_cdf(sample.column("theta"), cdf(density, &[0.0, 0.6, 1.0]));
}

#[test]
fn pumps_with_an_unknown_shape() {
    let (model, sample, json) = example("pumps-unknown-shape", "pumps");
    assert_eq!(
        model.account(),
        "integrated out lambda; bounded the density of shape, beta"
    );
    let [failures, hours] = ["failures", "hours"].map(|name| numbers(&json, name));
    let grid = Grid::new(&[(-4.0, 2.5, 50), (-12.0, 3.5, 90)], &|x| {
        let pump = |(&n, &t)| law::mixed_poisson(n, t, x[0].exp(), x[1].exp());
        law::log_gamma(x[0], 1.0, 1.0)
            + law::log_gamma(x[1], 0.1, 1.0)
            + total(failures.iter().zip(&hours), pump)
    });
    grid.assert_fits(logs(&sample, "shape"), &|x| x[0]);
    grid.assert_fits(logs(&sample, "beta"), &|x| x[1]);
    let rate = grid.mean(&|x| (x[0].exp() + failures[6]) / (x[1].exp() + hours[6]));
    assert_mean(sample.column("lambda[7]"), rate);
    grid.assert_evidence(&model);
    assert_audit_passes(&model);
}

#[test]
fn schools() {
    let (model, sample, json) = example("schools", "schools");
    let [estimates, errors] = ["estimate", "error"].map(|name| numbers(&json, name));
    let grid = Grid::new(&[(-18.0, 26.0, 40), (-14.0, 6.0, 100)], &|x| {
        let variance = (2.0 * x[1]).exp();
        let school = |(&y, error): (&f64, &f64)| law::normal(y, x[0], variance + error * error);
        let half_cauchy = (0.4 / std::f64::consts::PI / (1.0 + variance / 25.0)).ln();
        law::normal(x[0], 0.0, 25.0)
            + half_cauchy
            + x[1]
            + total(estimates.iter().zip(&errors), school)
    });
    grid.assert_fits(sample.column("overall"), &|x| x[0]);
    grid.assert_fits(logs(&sample, "spread"), &|x| x[1]);
    let trust = |x: &[f64]| 1.0 / (1.0 + 225.0 * (-2.0 * x[1]).exp());
    let first = |x: &[f64]| x[0] + trust(x) * (28.0 - x[0]);
    let effects = sample.column("effect[1]");
    let square = grid.mean(&|x| first(x).powi(2) + 225.0 * trust(x));
    assert_mean(effects.iter().map(|effect| effect * effect), square);
    assert_mean(effects, grid.mean(&first));
    grid.assert_evidence(&model);
}

#[test]
fn dyes() {
    let (model, sample, json) = example("dyes", "dyes");
    let yields = numbers(&json, "yield");
    let means = Vec::from_iter(
        yields
            .chunks(5)
            .map(|batch| batch.iter().sum::<f64>() / 5.0),
    );
    let grand = means.iter().sum::<f64>() / 6.0;
    let within = total(yields.iter().enumerate(), |(i, y)| {
        (y - means[i / 5]).powi(2)
    });
    let between = total(&means, |mean| 5.0 * (mean - grand).powi(2));
    // The covariance of the data has three eigenvalues, of multiplicities 24, 5 and 1.
    let grid = Grid::new(&[(-10.5, -6.0, 40), (-18.0, 11.0, 120)], &|x| {
        let own = (-x[0]).exp();
        let batch = own + 5.0 * (-x[1]).exp();
        24.0 * law::normal((within / 24.0).sqrt(), 0.0, own)
            + 5.0 * law::normal((between / 5.0).sqrt(), 0.0, batch)
            + law::normal(grand * 30_f64.sqrt(), 0.0, batch + 30e10)
            + total(x, |&log| law::log_gamma(log, 1e-3, 1e-3))
    });
    grid.assert_fits(logs(&sample, "within"), &|x| x[0]);
    grid.assert_fits(logs(&sample, "between"), &|x| x[1]);
    assert_mean(sample.column("overall"), grand);
    let trust = grid.mean(&|x| 1.0 / (1.0 + (x[1] - x[0]).exp() / 5.0));
    assert_mean(
        sample.column("level[5]"),
        grand + trust * (means[4] - grand),
    );
    grid.assert_evidence(&model);
}

#[test]
fn prevalence() {
    let (model, sample, _) = example("prevalence", "prevalence");
    let grid = Grid::new(&[(0.0, 1.0, 50), (0.0, 0.9, 45), (0.7, 1.0, 40)], &|x| {
        let positive = x[0] * x[1] + (1.0 - x[0]) * (1.0 - x[2]);
        law::beta(x[1], 4.44, 13.31)
            + law::beta(x[2], 71.25, 3.75)
            + law::binomial(40.0, positive, 162.0)
    });
    for (axis, name) in ["infected", "sensitivity", "specificity"]
        .into_iter()
        .enumerate()
    {
        grid.assert_fits(sample.column(name), &|x| x[axis]);
    }
    grid.assert_evidence(&model);
}

#[test]
fn logistic_regression() {
    let (model, sample, json) = example("logistic", "logistic");
    let [cured, dose, age] = ["cured", "dose", "age"].map(|name| numbers(&json, name));
    let grid = Grid::new(&[(-1.2, 1.8, 15), (-0.8, 2.5, 15), (-1.0, 1.8, 15)], &|b| {
        let patient = |i: usize| {
            logistic((2.0 * cured[i] - 1.0) * (b[0] + b[1] * dose[i] + b[2] * age[i])).ln()
        };
        total(0..cured.len(), patient) + total(b, |&b| law::normal(b, 0.0, 1e4))
    });
    for axis in 0..3 {
        grid.assert_fits(sample.column(&format!("b[{}]", axis + 1)), &|b| b[axis]);
    }
    grid.assert_evidence(&model);
}

#[test]
fn a_mixture_visits_both_modes_equally() {
    let (model, sample, json) = example("mixture", "mixture");
    let seen = numbers(&json, "seen");
    let parts = |x: &[f64], y: f64| {
        [(1.0 - x[2], x[0]), (x[2], x[1])]
            .map(|(share, centre)| share * law::normal(y, centre, 1.0).exp())
    };
    // This is one mode, counted twice.
    let grid = Grid::new(&[(-1.9, 1.5, 16), (2.6, 5.0, 14), (0.2, 0.96, 14)], &|x| {
        2_f64.ln()
            + total(&x[..2], |&centre| law::normal(centre, 0.0, 100.0))
            + total(&seen, |&y| parts(x, y).iter().sum::<f64>().ln())
    });
    let [first, second, shares, groups] =
        ["centre[1]", "centre[2]", "share", "group[5]"].map(|name| sample.column(name));
    let draws = || 0..first.len();
    let is_swapped = |i: usize| first[i] > second[i];
    let upper = |values: &[f64]| {
        draws()
            .map(|i| (f64::from(is_swapped(i)) - values[i]).abs())
            .collect()
    };
    assert_share(draws().map(is_swapped), 0.5);
    grid.assert_fits(
        draws().map(|i| (second[i] - first[i]).abs()).collect(),
        &|x| x[1] - x[0],
    );
    grid.assert_fits(upper(&shares), &|x| x[2]);
    assert_mean(
        upper(&groups),
        grid.mean(&|x| 1.0 / (1.0 + parts(x, seen[4])[0] / parts(x, seen[4])[1])),
    );
    grid.assert_evidence(&model);
}

#[test]
fn change_point() {
    let (model, sample, json) = example("change-point", "change-point");
    let counts = numbers(&json, "disasters");
    let shape_and_rate =
        |years: &[f64]| (1.0 + years.iter().sum::<f64>(), 1.0 + years.len() as f64);
    let grid = Grid::new(&[(0.5, 112.5, 112)], &|last| {
        let (early, late) = counts.split_at(last[0] as usize);
        total([early, late].map(shape_and_rate), |(shape, rate)| {
            ln_gamma(shape) - shape * rate.ln()
        }) - total(&counts, |count| ln_gamma(count + 1.0))
            - 112_f64.ln()
    });
    let chances = Vec::from_iter(grid.points.iter().map(|point| point.1));
    assert_frequencies(
        sample.column("last").iter().map(|&last| last as usize - 1),
        &chances,
    );
    let early = grid.mean(&|last| {
        let (shape, rate) = shape_and_rate(&counts[..last[0] as usize]);
        shape / rate
    });
    assert_mean(sample.column("early"), early);
    grid.assert_evidence(&model);
}
