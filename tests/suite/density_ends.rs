//! Typed densities with infinite ends, poles and limits, against closed forms and quadrature.

use std::f64::consts::{FRAC_PI_2, PI, SQRT_2};

use perfectsim::models::Density;
use perfectsim::{Bounds, Sampler};
use proptest::prelude::*;
use spec_math::cephes64::{igam, igamc, incbet};

use crate::support::fit::{assert_cdf, assert_mean, assert_share};
use crate::support::properties::{assert_draws_are_fixed, seeded};
use crate::support::quadrature::cdf;

const INF: f64 = f64::INFINITY;
const LINE: [f64; 2] = [-INF, INF];
const HALF_LINE: [f64; 2] = [0.0, INF];
const UNIT: [f64; 2] = [0.0, 1.0];

/// A formula that starts with `log:` is a log formula.
fn density(formula: &str, [lower, upper]: [f64; 2]) -> Density {
    let support = Bounds::new(lower, upper);
    let built = match formula.strip_prefix("log:") {
        Some(log) => Density::from_log(log, support),
        None => Density::new(formula, support),
    };
    built.unwrap_or_else(|error| panic!("{error}"))
}

fn draws(formula: &str, support: [f64; 2], count: u64) -> Vec<f64> {
    let density = density(formula, support);
    // A draw that needed more steps than this would not be quick.
    let sampler = Sampler::new(&density, 1).max_steps(16);
    sampler.draws(0..count).map(Result::unwrap).collect()
}

#[track_caller]
fn assert_law(formulas: &[&str], support: [f64; 2], law: impl Fn(f64) -> f64) {
    for formula in formulas {
        assert_cdf(draws(formula, support, 20_000), &law);
    }
}

#[track_caller]
fn assert_density(formulas: &[&str], support: [f64; 2], density: fn(f64) -> f64) {
    for formula in formulas {
        assert_cdf(draws(formula, support, 20_000), cdf(density, &support));
    }
}

fn normal(z: f64) -> f64 {
    libm::erfc(-z / SQRT_2) / 2.0
}

#[test]
fn laws_on_the_whole_line() {
    let cauchy = ["1/(pi*(1 + x^2))", "log:-log1p(x*x)"];
    assert_law(&cauchy, LINE, |x| 0.5 + x.atan() / PI);
    let student = |x: f64| 0.5 + x / (2.0 + x * x).sqrt() / 2.0;
    assert_law(&["(1 + x^2/2)^(-3/2)"], LINE, student);
    let logistic = [
        "exp(-x)/(1 + exp(-x))^2",
        "1/cosh(x/2)^2",
        "1 - tanh(x/2)^2",
    ];
    assert_law(&logistic, LINE, |x| 1.0 / (1.0 + (-x).exp()));
    let gumbel = ["exp(-(x + exp(-x)))", "exp(-x)*exp(-exp(-x))"];
    assert_law(&gumbel, LINE, |x| (-(-x).exp()).exp());
    assert_law(&["exp(-(x + 1e9)^2/2)"], LINE, |x| normal(x + 1e9));
    assert_law(&["exp(-x^2)*exp(x^2/2)"], LINE, normal);
    let skewed = "exp(-x^2/2)*(1 + erf(x/sqrt(2)))";
    assert_law(&[skewed], LINE, |x| normal(x).powi(2));
}

#[test]
fn laws_on_a_half_line() {
    let gamma = ["x^(-0.9)*exp(-x)", "log:-0.9*ln(x) - x"];
    assert_law(&gamma, HALF_LINE, |x| igam(0.1, x));
    let lognormal = ["exp(-ln(x)^2/2)/(x*sqrt(2*pi))", "x^(-1 - log(x)/2)"];
    assert_law(&lognormal, HALF_LINE, |x| normal(x.ln()));
    assert_law(&["exp(-sqrt(x))/sqrt(x)"], HALF_LINE, |x| {
        -(-x.sqrt()).exp_m1()
    });
    assert_law(&["x^-4*exp(-2/x)"], HALF_LINE, |x| igamc(3.0, 2.0 / x));
    let levy = "exp(-1/(2*(x - 3)))/(x - 3)^1.5";
    assert_law(&[levy], [3.0, INF], |x| 2.0 * normal(-(x - 3.0).powf(-0.5)));
    assert_law(&["(-x)^-1.1"], [-INF, -1.0], |x| (-x).powf(-0.1));
    assert_law(&["1/x - 1/(x + 1)"], [1.0, INF], |x| {
        (2.0 * x / (x + 1.0)).log2()
    });
    assert_law(&["exp(-x/1e305)"], HALF_LINE, |x| -(-x / 1e305).exp_m1());
}

#[test]
fn plancks_law_in_frequency_and_in_wavelength() {
    let planck = [
        "x^3/(exp(x)-1)",
        "x^3*e^-x/(1 - e^-x)",
        "log:3*ln(x) - ln(expm1(x))",
    ];
    assert_density(&planck, HALF_LINE, |x| x.powi(3) / x.exp_m1());
    assert_mean(draws(planck[0], HALF_LINE, 200_000), 3.832_229);
    let wavelengths = draws("1/(x^5*(exp(2.5e-6/x) - 1))", HALF_LINE, 50_000);
    assert_mean(wavelengths.iter().map(|x| 2.5e-6 / x), 3.832_229);
    assert_draws_are_fixed(&density(planck[0], HALF_LINE), 2);
}

#[test]
fn poles_where_the_floats_are_coarse() {
    let arcsine = ["1/(pi*sqrt(x*(1 - x)))", "1/sqrt(x - x^2)"];
    assert_law(&arcsine, UNIT, |x| x.sqrt().asin() / FRAC_PI_2);
    // As floats, 0.01 is less than the square of 0.1.
    assert_law(&["1/sqrt(0.01 - x^2)"], [-0.1, 0.1], |x| {
        0.5 + (x / 0.1).asin() / PI
    });
    assert_density(&["exp(-0.01/(0.01 - x^2))"], [-0.1, 0.1], |x| {
        (-0.01 / (0.01 - x * x).abs()).exp()
    });
    let tangent = |x: f64| incbet(0.75, 0.25, x.sin().powi(2));
    assert_law(&["sqrt(tan(x))"], [0.0, FRAC_PI_2], tangent);
    let inside = |x: f64| 0.5 + (x - 0.3).abs().sqrt().copysign(x - 0.3) / 2.0;
    assert_law(&["abs(x - 0.3)^-0.5"], [-0.7, 1.3], inside);
    let beside_a_limit = "expm1(x)/(exp(x) - 1)/sqrt(abs(x - 0.01))";
    assert_share(
        draws(beside_a_limit, [0.0, 0.82], 20_000)
            .iter()
            .map(|&x| x < 0.01),
        0.1,
    );
}

#[test]
fn mass_nearer_to_a_pole_than_any_float_is_drawn_as_the_pole() {
    let beta = draws("(1 - x)^-0.99", UNIT, 100_000);
    assert_share(
        beta.iter().map(|&x| x == 1.0),
        (f64::EPSILON / 4.0).powf(0.01),
    );
    let power = draws("x^-0.999", UNIT, 100_000);
    assert_share(power.iter().map(|&x| x == 0.0), (-1.075_f64).exp2());
}

#[test]
fn a_root_close_to_an_end_or_a_pole_stays_where_it_is() {
    // Each is x^-0.99, or nearly, and over half of the mass from 0 lies below 1e-30.
    let power = |x: f64| (x.powf(0.01) - 0.501_187) / (0.630_957 - 0.501_187);
    let bases = ["exp(x) - 1", "ln(1 + x)", "sqrt(1 + x) - 1", "1 - exp(-x)"];
    for base in bases {
        assert_law(&[&format!("({base})^-0.99")], [1e-30, 1e-20], power);
        let shifted = format!("({})^-0.99", base.replace("x)", "(x + 1e-30))"));
        for (formula, lower) in [(format!("({base})^-0.99"), 1e-30), (shifted, 0.0)] {
            let draws = draws(&formula, [lower, 1e-3], 20_000);
            let share = (0.630_957 - 0.501_187) / (0.933_254 - 0.501_187);
            assert_share(draws.iter().map(|&x| x < 1e-20), share);
        }
    }
    assert_law(&["1/(exp(x) - 1)"], [1e-30, 1e-5], |x| {
        (x.log10() + 30.0) / 25.0
    });
    // No arithmetic here tells these from 0 at the end, so they need the series about 0.
    for base in ["sqrt(2 + x) - sqrt(2)", "exp(1 + x) - e", "1 - erfc(x)"] {
        let log_uniform = |x: f64| (x.log10() + 30.0) / 25.0;
        assert_law(&[&format!("1/({base})")], [1e-30, 1e-5], log_uniform);
    }
    assert_law(&["1/(sin(x) - x)"], [-1.0, -1e-10], |x| (1e-10 / x).powi(2));
    let beside_a_limit = "x/(exp(x) - 1)*abs(x - 1e-30)^-0.5";
    assert_law(&[beside_a_limit], [0.0, 1e-4], |x| 100.0 * x.sqrt());
}

#[test]
fn limits_of_any_order() {
    assert_density(&["sin(x)/x"], [0.0, 3.0], |x| x.sin() / x);
    assert_density(&["sin(x)/x"], [-2.0, 3.0], |x| x.sin() / x);
    assert_density(&["sin(x)/(pi - x)"], [0.0, PI], |x| {
        (PI - x).sin() / (PI - x)
    });
    assert_density(&["-x*ln(x)"], UNIT, |x| -x * x.ln());
    assert_density(&["ln(x)/(x - 1)"], UNIT, |x| x.ln() / (x - 1.0));
    assert_density(&["(1 - cos(x))/x^2"], [0.0, 9.0], |x| {
        ((x / 2.0).sin() / x).powi(2)
    });
    assert_density(&["(x - sin(x))/x^3"], [0.0, 5.0], |x| {
        let x = x.max(1e-4);
        (x - x.sin()) / x.powi(3)
    });
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn a_gamma_law_is_the_same_at_any_place_and_scale_and_in_a_mirror(
        log_shape in -0.5..2.0_f64,
        log_scale in -250.0..250.0_f64,
        log_shift in -6.0..5.0_f64,
        side in prop_oneof![Just(1.0), Just(-1.0)],
    ) {
        let [shape, scale, shift] = [log_shape, log_scale, log_scale + log_shift].map(|log| 10_f64.powf(log));
        let distance = format!("({side}*(x - {shift:e}))");
        let formula = format!("{distance}^{}*exp(-{distance}/{scale:e})", shape - 1.0);
        let support = if side > 0.0 { [shift, INF] } else { [-INF, shift] };
        let scores = draws(&formula, support, 10_000).into_iter().map(|x| side * (x - shift) / scale);
        assert_cdf(scores, |score| igam(shape, score));
    }
}
