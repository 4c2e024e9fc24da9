//! Densities typed as formulas, against quadrature of the same functions written in Rust.

use std::f64::consts::{FRAC_PI_2, PI};

use perfectsim::models::Density;
use perfectsim::{Bounds, Error, Sampler};

use crate::support::fit::{assert_cdf, assert_share};
use crate::support::properties::{assert_draws_are_fixed, assert_sandwich, between};
use crate::support::quadrature::cdf;

type Function = fn(f64) -> f64;
type Constructor = fn(&str, Bounds<f64>) -> Result<Density, Error>;
const PLAIN: Constructor = Density::new;
const LOG: Constructor = Density::from_log;

fn draws(build: Constructor, formula: &str, lower: f64, upper: f64, count: u64) -> Vec<f64> {
    let density =
        build(formula, Bounds::new(lower, upper)).unwrap_or_else(|error| panic!("{error}"));
    // A draw that needed more steps than this would not be quick.
    let sampler = Sampler::new(&density, 1).max_steps(16);
    sampler.draws(0..count).map(Result::unwrap).collect()
}

/// `breaks` are the ends of the support, with any kinks and narrow peaks between them.
#[track_caller]
fn assert_law(build: Constructor, formula: &str, density: Function, breaks: &[f64]) {
    let values = draws(build, formula, breaks[0], breaks[breaks.len() - 1], 40_000);
    assert!(values.iter().all(|&x| density(x) > 0.0), "{formula}");
    assert_cdf(values, cdf(density, breaks));
}

/// Returns the place that the refusal names, if any.
#[track_caller]
fn assert_refused(
    build: Constructor,
    formula: &str,
    [lower, upper]: [f64; 2],
    words: &str,
) -> Option<f64> {
    let error = build(formula, Bounds::new(lower, upper))
        .map(|_| formula)
        .unwrap_err()
        .to_string();
    assert!(error.contains(words), "{error}");
    error
        .split_once("x = ")?
        .1
        .split([' ', ',', ';'])
        .next()?
        .parse()
        .ok()
}

#[test]
fn the_targets_of_the_lecture_notes() {
    assert_law(
        PLAIN,
        "exp(-sqrt(x))/2",
        |x| (-x.sqrt()).exp(),
        &[0.0, 400.0],
    );
    assert_law(
        PLAIN,
        "exp(-(x-0.25)^2/2/0.025^2)/0.025 + exp(-(x-0.5)^2/2/0.05^2)/0.05 + exp(-(x-0.75)^2/2/0.025^2)/0.025",
        |x| {
            let parts = [(0.25, 0.025), (0.5, 0.05), (0.75, 0.025)];
            parts
                .map(|(mean, sd)| (-0.5 * ((x - mean) / sd).powi(2)).exp() / sd)
                .iter()
                .sum()
        },
        &[0.0, 0.25, 0.5, 0.75, 1.0],
    );
    assert_law(
        PLAIN,
        "abs(sin(x)) + 3*abs(cos(x)) + x",
        |x| x.sin().abs() + 3.0 * x.cos().abs() + x,
        &[-1.0, 0.0, FRAC_PI_2, 2.0],
    );
    assert_law(
        PLAIN,
        "(1 + sin(3*x)^2)*(1 + cos(5*x)^4)*exp(-x^2/2)",
        |x| {
            (1.0 + (3.0 * x).sin().powi(2)) * (1.0 + (5.0 * x).cos().powi(4)) * (-x * x / 2.0).exp()
        },
        &[-4.0, -2.0, 0.0, 2.0, 4.0],
    );
    let posterior = |x: f64| x.powi(51) * (-24.0 * x).exp() / (x + 1.0).powi(2);
    assert_law(
        PLAIN,
        "x^50*exp(-24*x)*x/(x+1)^2",
        posterior,
        &[0.0, 2.0, 5.0],
    );
    assert_law(
        LOG,
        "51*ln(x) - 24*x - 2*log1p(x)",
        posterior,
        &[0.0, 2.0, 5.0],
    );
}

#[test]
fn densities_that_touch_zero_or_the_edge_of_a_domain() {
    assert_law(PLAIN, "x - x^2", |x| x - x * x, &[0.0, 1.0]);
    assert_law(PLAIN, "sqrt(x - x^2)", |x| (x - x * x).sqrt(), &[0.0, 1.0]);
    assert_law(PLAIN, "sqrt(1-x^2)", |x| (1.0 - x * x).sqrt(), &[-1.0, 1.0]);
    assert_law(PLAIN, "x^2 - 2*x + 1", |x| (x - 1.0).powi(2), &[0.0, 3.0]);
    assert_law(PLAIN, "sin(x)", f64::sin, &[0.0, PI]);
    assert_law(PLAIN, "x^x", |x| x.powf(x), &[0.0, 2.0]);
    assert_law(
        PLAIN,
        "exp(-1/(1-x^2))",
        |x| (-1.0 / (1.0 - x * x)).exp(),
        &[-1.0, 1.0],
    );
    assert_law(
        PLAIN,
        "exp(-1/x^2)",
        |x| (-1.0 / (x * x)).exp(),
        &[-1.0, 0.0, 1.0],
    );
    assert_law(
        PLAIN,
        "2^x/gamma(x)",
        |x| x.exp2() / libm::tgamma(x),
        &[0.0, 9.0],
    );
    assert_law(LOG, "ln(x)", |x| x, &[0.0, 1.0]);
    assert_law(LOG, "ln(x - x^2)", |x| x - x * x, &[0.0, 1.0]);
    assert_law(LOG, "x*ln(x)", |x| x.powf(x), &[0.0, 1.0]);
}

#[test]
fn plateaus_jumps_and_regions_of_zero() {
    assert_law(PLAIN, "1", |_| 1.0, &[-3.0, 5.0]);
    assert_law(LOG, "0", |_| 1.0, &[-1e300, 1e300]);
    assert_law(PLAIN, "min(x, 0.5)", |x| x.min(0.5), &[0.0, 0.5, 1.0]);
    assert_law(
        PLAIN,
        "floor(10*x)",
        |x| (10.0 * x).floor(),
        &[0.0, 0.1, 0.2, 0.3, 0.4],
    );
    for (build, formula) in [(PLAIN, "max(0, sin(x))"), (LOG, "ln(max(0, sin(x)))")] {
        assert_law(
            build,
            formula,
            |x| x.sin().max(0.0),
            &[-1.0, 0.0, PI, 2.0 * PI, 8.0],
        );
    }
}

#[test]
fn a_spike_keeps_its_half_of_the_mass_however_narrow() {
    for (centre, width) in [(0.3, 1e-4), (0.3, 1e-8), (0.712_345, 1e-12), (0.0, 1e-200)] {
        // A triangle of area 1 on a floor of area 1.
        let formula = format!("1 + max(0, 1 - abs(x - {centre})*2/{width:e})*2/{width:e}");
        let values = draws(PLAIN, &formula, -0.1, 0.9, 40_000);
        let offsets = values.iter().map(|x| (x - centre) * 2.0 / width);
        assert_share(offsets.clone().map(|t| t.abs() < 1.0), 0.5 + width / 2.0);
        assert_cdf(offsets.filter(|t| t.abs() < 1.0), |t| {
            0.5 + t - t * t.abs() / 2.0
        });
    }
    let values = draws(
        PLAIN,
        "1 + exp(-((x - 0.3)/1e-9)^2)/1e-9/sqrt(pi)",
        0.0,
        1.0,
        40_000,
    );
    assert_share(values.iter().map(|x| (x - 0.3).abs() < 1e-8), 0.5);
}

#[test]
fn the_ratio_to_the_bound_is_sliced_correctly_where_the_bound_stays_loose() {
    // No subdivision follows these waves, so the bound is flat and all the shape is in the ratio.
    let density = Density::new("1 + sin(1e8*x)", Bounds::new(0.0, 1.0)).unwrap();
    let sampler = Sampler::new(&density, 1);
    let phases = sampler
        .draws(0..40_000)
        .map(|x| (1e8 * x.unwrap()) % (2.0 * PI));
    assert_cdf(phases, |t| (t + 1.0 - t.cos()) / (2.0 * PI));
}

#[test]
fn log_formulas_reach_past_the_range_of_a_float() {
    assert_law(LOG, "-1000 - x^2", |x| (-x * x).exp(), &[-3.0, 0.0, 5.0]);
    assert_law(LOG, "5000 - x", |x| (-x).exp(), &[0.0, 10.0, 1e6]);
    assert_law(
        PLAIN,
        "exp(-x^2)",
        |x| (-x * x).exp(),
        &[-1e9, -6.0, 0.0, 6.0, 1e9],
    );
    assert_law(
        PLAIN,
        "1/(1 + exp(-x))",
        |x| 1.0 / (1.0 + (-x).exp()),
        &[-2000.0, -40.0, 5.0],
    );
}

#[test]
fn so_do_plain_formulas() {
    for formula in [
        "exp(-1000 - x^2)",
        "exp(-735 - x^2)",
        "exp(-740 - x^2)*1e300",
    ] {
        assert_law(PLAIN, formula, |x| (-x * x).exp(), &[-3.0, 3.0]);
    }
    assert_law(PLAIN, "exp(-x)^0.01", |x| (-x / 100.0).exp(), &[0.0, 800.0]);
    let gamma = |x: f64| (500.0 * (x / 500.0).ln() + 500.0 - x).exp();
    assert_law(PLAIN, "x^500*exp(-x)", gamma, &[0.0, 400.0, 600.0, 900.0]);
}

#[test]
fn a_spike_finer_than_the_floats_has_its_true_mass() {
    for (spike, area) in [
        ("1e16*exp(-((x-0.005)*1e25)^2)", 1e-9),
        ("1e16*exp(-((x-0.005-4e-19)*1e19)^2)", 1e-3),
        ("1e20*exp(-((x-0.005)*1e20)^2)", 1.0),
    ] {
        let values = draws(PLAIN, &format!("1+{spike}"), 0.0, 1.0, 200_000);
        let mass = area * PI.sqrt();
        assert_share(
            values.iter().map(|x| (x - 0.005).abs() < 1e-17),
            mass / (1.0 + mass),
        );
    }
    // Neighbouring floats are two standard deviations apart.
    let values = draws(LOG, "-(x - 1e16)^2/2", 0.0, 2e16, 20_000);
    assert_share(values.iter().map(|&x| x == 1e16), libm::erf(0.5_f64.sqrt()));
}

#[test]
fn what_rounding_spoils_is_refused_with_advice() {
    assert_refused(LOG, "-1e15 - x^2", [-3.0, 3.0], "drop any large constant");
    for formula in [
        "1 + 1e16*exp(-((3*x - 0.015)*1e25)^2)",
        "1 + 1e40*exp(-((x - 0.005 - 4e-19)*1e40)^2)",
    ] {
        let place = assert_refused(PLAIN, formula, [0.0, 1.0], "shift x").unwrap();
        assert!((place - 0.005).abs() < 1e-15, "{formula} at {place}");
    }
}

#[test]
fn negative_and_undefined_places_are_named() {
    for (build, formula, reason, from, to) in [
        (PLAIN, "x - 0.25", "negative", 0.0, 0.25),
        (PLAIN, "-1", "negative", 0.0, 1.0),
        (
            PLAIN,
            "1 - 2*exp(-((x - 0.3)/1e-9)^2)",
            "negative",
            0.3 - 1e-9,
            0.3 + 1e-9,
        ),
        (
            PLAIN,
            "sqrt(x - 1e-30)",
            "where sqrt has no real value",
            0.0,
            1e-30,
        ),
        (
            PLAIN,
            "max(0, (x - 0.5)^0.5)",
            "a fractional power",
            0.0,
            0.5,
        ),
        (LOG, "ln(0.9 - x)", "where ln has no real value", 0.9, 1.0),
        (LOG, "0/0", "undefined", 0.0, 1.0),
    ] {
        let place = assert_refused(build, formula, [0.0, 1.0], reason).unwrap();
        assert!(from < place && place < to, "{formula} at {place}");
    }
}

#[test]
fn an_improper_density_is_refused_at_its_place() {
    const INF: f64 = f64::INFINITY;
    for (build, formula, support, pole) in [
        (PLAIN, "1/x", [0.0, 2.0], 0.0),
        (PLAIN, "1/(2 - x)", [0.0, 2.0], 2.0),
        (PLAIN, "1/abs(x^2 - 2)", [0.0, 2.0], 2_f64.sqrt()),
        (PLAIN, "abs(tan(x))", [0.0, 2.0], FRAC_PI_2),
        (PLAIN, "1/sin(x)", [1.0, PI], PI),
        (PLAIN, "1/(exp(x) - 1)", [0.0, INF], 0.0),
        (LOG, "-ln(x) - x", [0.0, INF], 0.0),
        (PLAIN, "1", [0.0, INF], INF),
        (PLAIN, "1/(x*ln(x))", [2.0, INF], INF),
        (PLAIN, "sin(x)^2/x", [0.0, INF], INF),
        (PLAIN, "exp(-x)", [-INF, INF], -INF),
        (PLAIN, "exp(-x) + 1e-200/(1 + x)", [0.0, INF], INF),
        (
            PLAIN,
            "exp(-x^2) + 1/abs(x - 1e200)^1.5",
            [-INF, INF],
            1e200,
        ),
    ] {
        let place = assert_refused(build, formula, support, "improper").unwrap();
        assert!(
            place == pole || (place - pole).abs() < 1e-12,
            "{formula} at {place}"
        );
    }
    // These are proper, but 8e-4 and 1e-5 of them lie beyond reach.
    assert_refused(PLAIN, "x^-1.01", [1.0, INF], "so slowly towards x = inf");
    assert_refused(
        PLAIN,
        "1/(x*ln(x)^2)",
        [0.0, 0.5],
        "so slowly towards x = 0",
    );
    assert_refused(PLAIN, "exp(-x)*(1 - x/1e6)", [0.0, INF], "negative");
    assert_refused(PLAIN, "sin(x)/x", [0.0, INF], "negative");
}

#[test]
fn other_refusals_give_their_reason() {
    assert_refused(PLAIN, "0", [0.0, 1.0], "zero everywhere");
    assert_refused(PLAIN, "max(0, -x)", [0.0, 1.0], "zero everywhere");
    assert_refused(LOG, "ln(0)", [0.0, 1.0], "zero everywhere");
    assert_refused(PLAIN, "x - x", [0.0, 1.0], "at every point tried");
    assert_refused(LOG, "1e7*x - 1e7*x", [0.0, 1.0], "limit on subdivision");
    assert_refused(PLAIN, "2x", [0.0, 1.0], "\n  2x\n   ^");
    assert_refused(PLAIN, "1", [1.0, 0.0], "invalid support");
    assert_refused(PLAIN, "1", [0.0, f64::NAN], "invalid support");
    let long = Density::new(&"π+".repeat(1000), Bounds::new(0.0, 1.0)).unwrap_err();
    assert!(long.to_string().len() < 500);
}

#[test]
fn a_form_with_no_value_is_refused_on_a_stretch_and_passes_at_a_point() {
    for form in [
        "max(x - 2, 0)/H",
        "ln(H/9)/ln(H/18)",
        "sin(ln(H))",
        "cos(1/H)",
        "atan(ln(H) - ln(2*H))",
    ] {
        let form = form.replace('H', "max(abs(x + 0.3) - 0.001, 0)");
        assert_refused(
            PLAIN,
            &format!("1 + 0.01*{form}"),
            [-1.0, 1.0],
            "at x = -0.",
        );
        assert_refused(
            LOG,
            &format!("0.01*{form} - x^2"),
            [-1.0, f64::INFINITY],
            "at x = -0.",
        );
    }
    for formula in [
        "2 + cos(1/x)",
        "2 + sin(ln(abs(x)))",
        "ln(abs(x)/9)/ln(abs(x)/18)",
    ] {
        assert_share(
            draws(PLAIN, formula, -1.0, 1.0, 4000)
                .iter()
                .map(|&x| x > 0.0),
            0.5,
        );
    }
}

#[test]
fn an_operand_that_settles_a_result_makes_up_for_a_form_with_no_value() {
    let density = |x: f64| {
        if x > 0.0 {
            x * (2.0 + x.ln().sin())
        } else {
            0.0
        }
    };
    for (build, formula) in [
        (PLAIN, "H*(2 + sin(ln(H)))"),
        (PLAIN, "H/(1/(2 + sin(ln(H))))"),
        (LOG, "ln(H) + ln(2 + sin(ln(H)))"),
    ] {
        assert_law(
            build,
            &formula.replace('H', "max(x, 0)"),
            density,
            &[-1.0, 0.0, 1.0],
        );
    }
}

#[test]
fn the_log_density_is_that_of_the_formula() {
    let density = Density::new("3*x", Bounds::new(0.0, 2.0)).unwrap();
    assert_eq!(density.log_density(2.0), 6_f64.ln());
    for outside in [-1.0, 0.0, 2.5] {
        assert_eq!(density.log_density(outside), f64::NEG_INFINITY);
    }
    let density = Density::from_log("-1000 - x", Bounds::new(0.0, 2.0)).unwrap();
    assert_eq!(density.log_density(1.0), -1001.0);

    let density = Density::new("sin(x)/x/sqrt(1 - x)", Bounds::new(0.0, 1.0)).unwrap();
    assert!(density.log_density(0.0).abs() < 1e-9);
    assert!((density.log_density(0.99) - (0.99_f64.sin() / 0.099).ln()).abs() < 1e-9);
    assert_eq!(density.log_density(1.0), f64::INFINITY);
}

#[test]
fn bounds_hold_every_path_and_the_schedule_changes_no_draw() {
    let support = Bounds::new(-1.0, 8.0);
    for formula in ["1", "max(0, sin(x))", "exp(-x^2)"] {
        let density = Density::new(formula, support).unwrap();
        assert_draws_are_fixed(&density, 2);
        for seed in 0..200 {
            assert_sandwich(&density, seed, |_, rng| between(&support, rng));
        }
    }
}
