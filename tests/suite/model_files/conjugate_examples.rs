//! The example files that Gibbs bounds serve, against quadrature and least squares.

use perfectsim::catalog::Arguments;
use perfectsim::nalgebra::{DMatrix, DVector};

use super::{INFINITY, Sample};
use crate::support::fit::{assert_cdf, assert_frequencies, assert_mean};
use crate::support::quadrature::{cdf, integrate};

pub fn read(file: &str) -> String {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/models");
    std::fs::read_to_string(format!("{folder}/{file}")).unwrap()
}

fn sample(name: &str, (parameter, value): (&str, &str)) -> Sample {
    let given = Arguments::new("model")
        .and_then(|given| given.with("text", read(&format!("{name}.bug"))))
        .and_then(|given| given.with(parameter, value)?.with("method", "gibbs"));
    Sample::of(&given.unwrap().build().unwrap(), 5000)
}

/// The numbers under a name in JSON, row by row.
pub fn numbers(json: &str, name: &str) -> Vec<f64> {
    let mut parts = json.split('"').skip_while(|&part| part != name);
    let items = parts.nth(1).unwrap().split([':', '[', ']', ',', '}']);
    items.filter_map(|item| item.trim().parse().ok()).collect()
}

#[test]
fn pumps() {
    let json = read("pumps.json");
    let [failures, hours] = ["failures", "hours"].map(|name| numbers(&json, name));
    let density = |beta: f64| {
        let unit = |(n, t): (&f64, &f64)| 1.802 * beta.ln() - (1.802 + n) * (beta / t).ln_1p();
        let units: f64 = failures.iter().zip(&hours).map(unit).sum();
        (units - 0.99 * beta.ln() - beta).exp()
    };
    let draws = sample("pumps", ("data", &json)).column("beta");
    assert_cdf(draws, cdf(density, &[0.0, 2.0, 30.0]));
}

#[test]
fn auto_gamma() {
    let density = |x: f64| (-2.0 * x).exp() / (x * (3.0 + x)).sqrt();
    let draws = sample("auto-gamma", ("data", "{}")).column("first");
    assert_cdf(draws, cdf(density, &[0.0, 1.0, INFINITY]));
}

/// The priors on the coefficients are so wide that they move no mean by a tenth of its error here.
#[test]
fn normal_line_and_regression() {
    for (name, response, covariates, coefficients) in [
        ("normal", "measured", None, &["truth"][..]),
        ("line", "y", Some("x"), &["intercept", "slope"]),
        (
            "regression",
            "response",
            Some("design"),
            &["intercept", "slope[1]", "slope[2]", "slope[3]"],
        ),
    ] {
        let json = read(&format!("{name}.json"));
        let y = DVector::from_vec(numbers(&json, response));
        let x = covariates.map_or(Vec::new(), |name| numbers(&json, name));
        let design = DMatrix::from_row_slice(y.len(), coefficients.len() - 1, &x);
        let design = design.insert_column(0, 1.0);
        let inverse = (design.transpose() * &design).try_inverse().unwrap();
        let fitted = &inverse * design.transpose() * &y;
        let shape = 0.001 + (y.len() - coefficients.len()) as f64 / 2.0;
        let rate = 0.001 + (&y - &design * &fitted).norm_squared() / 2.0;

        let sample = sample(name, ("data", &json));
        assert_mean(sample.column("precision"), shape / rate);
        for (j, coefficient) in coefficients.iter().enumerate() {
            let gaps = sample.column(coefficient).into_iter();
            let gaps = gaps.map(|value| value - fitted[j]);
            assert_mean(gaps.clone(), 0.0);
            let variance = inverse[(j, j)] * rate / (shape - 1.0);
            assert_mean(gaps.map(|gap| gap * gap), variance);
        }
    }
}

#[test]
fn schools_with_a_known_spread() {
    let json = read("schools.json");
    let [estimates, errors] = ["estimate", "error"].map(|name| numbers(&json, name));
    let density = |mean: f64| {
        let school = |(y, error): (&f64, &f64)| (y - mean).powi(2) / (25.0 + error * error);
        let squares: f64 = estimates.iter().zip(&errors).map(school).sum();
        (-0.5 * (squares + 1e-6 * mean * mean)).exp()
    };
    let draws = sample("schools-known-spread", ("data", &json)).column("overall");
    assert_cdf(draws, cdf(density, &[-50.0, 8.0, 70.0]));
}

#[test]
fn zero_inflated() {
    let json = read("zero-inflated.json");
    let catches = numbers(&json, "catch");
    let total: f64 = catches.iter().sum();
    let empty = catches.iter().filter(|&&catch| catch == 0.0).count() as f64;
    let others = catches.len() as f64 - empty;
    let joint = |share: f64, usual: f64| {
        let zeros = empty * (1.0 - share + share * (-usual).exp()).ln();
        let rest = others * (share.ln() - usual) + total * usual.ln();
        (zeros + rest - 0.9 * usual.ln() - 0.1 * usual + 60.0).exp()
    };
    let density = |share: f64| integrate(|usual| joint(share, usual), 1.0, 4.5);
    let mean = integrate(|share| share * density(share), 0.3, 1.0) / integrate(density, 0.3, 1.0);
    let draws = sample("zero-inflated", ("data", &json)).column("share");
    assert_mean(draws, mean);
}

#[test]
fn lattice() {
    let mut weights = [0.0; 10];
    for state in 0..1_u32 << 9 {
        let up = |row: u32, column: u32| state >> (row % 3 * 3 + column % 3) & 1;
        let agreements = |(row, column)| {
            let neighbours = [up(row + 1, column), up(row, column + 1)].into_iter();
            neighbours.filter(|&other| other == up(row, column)).count()
        };
        let total: usize = (0..9)
            .map(|site| (site / 3, site % 3))
            .map(agreements)
            .sum();
        weights[state.count_ones() as usize] += (0.5 * total as f64).exp();
    }
    let draws = sample("lattice", ("set", "L=3,J=0.25")).column("magnetisation");
    let count = |magnetisation: f64| (4.5 * (magnetisation + 1.0)).round() as usize;
    assert_frequencies(draws.into_iter().map(count), &weights);
}
