use std::f64::consts::{E, PI};

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::parser::{MAX_LENGTH, MAX_NESTING};
use super::{Formula, Function, Interval};

fn value(text: &str, x: f64) -> f64 {
    Formula::parse(text).unwrap().value(x)
}

fn enclose(text: &str, low: f64, high: f64) -> Interval {
    Formula::parse(text)
        .unwrap()
        .enclose(Interval::new(low, high))
        .unwrap()
        .values
}

fn error(text: &str) -> String {
    Formula::parse(text).unwrap_err().to_string()
}

#[test]
fn precedence_and_spelling_are_the_usual_ones() {
    for (text, expected) in [
        ("-x^2", -9.0),
        ("(-x)^2", 9.0),
        ("2^-x", 0.125),
        ("2^x^2", 512.0),
        ("2**x**2", 512.0),
        ("2^-x*8", 1.0),
        ("1 - x - 2", -4.0),
        ("36/x/2", 6.0),
        ("1 + 2*x^2", 19.0),
        ("2*-x - -+1", -5.0),
        ("1.5e2 + .5 + 2. + 25E-2", 152.75),
        ("MAX(X, Pi) + min(x, e)", PI + E),
        ("pow(x, 2) − 2×π", 9.0 - 2.0 * PI),
        ("\u{feff}x\t+\r\n1", 4.0),
    ] {
        assert_eq!(value(text, 3.0), expected, "{text}");
    }
}

#[test]
fn each_name_computes_its_function() {
    let x = 0.5_f64;
    for (name, expected) in [
        ("abs", x),
        ("sqrt", x.sqrt()),
        ("cbrt", x.cbrt()),
        ("exp", x.exp()),
        ("expm1", x.exp_m1()),
        ("ln", x.ln()),
        ("log", x.ln()),
        ("log2", -1.0),
        ("log10", x.log10()),
        ("log1p", x.ln_1p()),
        ("sin", x.sin()),
        ("cos", x.cos()),
        ("tan", x.tan()),
        ("arcsin", PI / 6.0),
        ("acos", PI / 3.0),
        ("atan", x.atan()),
        ("sinh", x.sinh()),
        ("cosh", x.cosh()),
        ("tanh", x.tanh()),
        ("asinh", x.asinh()),
        ("atanh", x.atanh()),
        ("erf", 0.520_499_877_813_046_5),
        ("erfc", 0.479_500_122_186_953_5),
        ("gamma", PI.sqrt()),
        ("lgamma", PI.ln() / 2.0),
        ("floor", 0.0),
        ("ceil", 1.0),
    ] {
        assert!(
            (value(&format!("{name}(x)"), x) - expected).abs() < 1e-14,
            "{name}"
        );
    }
    assert!((value("acosh(x)", 1.25) - 2.0_f64.ln()).abs() < 1e-14);
}

#[test]
fn no_operation_hides_an_undefined_operand() {
    for text in [
        "max(0, sqrt(x))",
        "min(ln(x), 0)",
        "sqrt(x)^0",
        "1^sqrt(x)",
        "x^0.5",
        "gamma(x)",
    ] {
        let formula = Formula::parse(text).unwrap();
        assert!(formula.value(-0.5).is_nan(), "{text}");
        assert!(
            formula.enclose(Interval::new(-2.0, -1.0)).is_err(),
            "{text}"
        );
        assert!(
            formula
                .enclose(Interval::new(-1.0, 1.0))
                .unwrap()
                .maybe_undefined,
            "{text}"
        );
    }
}

#[test]
fn a_syntax_error_points_at_its_place() {
    assert_eq!(
        error("1 + 2x"),
        "at character 6, an operator is missing; write a product with *, as in 2*x\n  1 + 2x\n       ^"
    );
    for (text, marked, reason) in [
        ("0,5*x", ',', "decimals with a point"),
        ("exp(-0,5*x)", ',', "decimals with a point"),
        ("π*y", 'y', "'y' is unknown"),
        ("2*(x+1", '(', "never closed"),
        ("x)", ')', "closes nothing"),
        ("x*/2", '/', "is expected"),
        ("sin x", 'x', "needs brackets"),
        ("max(x)", ')', "second argument"),
        ("x(1-x)", '(', "operator is missing"),
        ("x+1.2.3", '1', "not a number"),
        ("x*1e999", '1', "range of a float"),
        ("x*1e-999", '1', "range of a float"),
        ("\t\n|x", '|', "abs(x)"),
        (&format!("{0}${0}", "x+".repeat(100)), '$', "no meaning"),
    ] {
        let message = error(text);
        let lines: Vec<_> = message.lines().collect();
        assert!(lines[0].contains(reason), "{message}");
        assert_eq!(
            lines[1].chars().nth(lines[2].len() - 1),
            Some(marked),
            "{message}"
        );
    }
    assert!(error(" ").contains("empty"));
    assert!(error("x +").contains("ends before"));
}

#[test]
fn length_and_nesting_are_limited_but_flat_sums_are_not_nested() {
    let terms = MAX_LENGTH / 2;
    assert_eq!(value(&vec!["x"; terms].join("+"), 1.0), terms as f64);
    assert!(error(&vec!["x"; terms + 1].join("+")).contains("limit of 100000 characters"));
    let nested = format!("{}x{}", "(1+".repeat(MAX_NESTING), ")".repeat(MAX_NESTING));
    assert_eq!(value(&nested, 0.0), MAX_NESTING as f64);
    for opener in ["(", "-", "x^", "sin("] {
        assert!(
            error(&opener.repeat(20_000)).contains("levels of nesting"),
            "{opener}"
        );
    }
}

#[test]
fn rounding_is_outward_and_only_when_inexact() {
    assert_eq!(enclose("1 - x^2", -1.0, 1.0), Interval::new(0.0, 1.0));
    assert_eq!(enclose("3*x/4", 1.0, 2.0), Interval::new(0.75, 1.5));
    assert_eq!(enclose("1/x", 0.0, 2.0), Interval::new(0.5, f64::INFINITY));
    assert_eq!(
        enclose("1 + x", -1e-30, 1e-30),
        Interval::new(1.0_f64.next_down(), 1.0_f64.next_up())
    );
    // The nearest float to a third is below it, and the nearest to a tenth is above.
    let third = 1.0_f64 / 3.0;
    assert_eq!(
        enclose("1/x", 3.0, 10.0),
        Interval::new(0.1_f64.next_down(), third.next_up())
    );
    assert_eq!(
        enclose("3*x", third, third),
        Interval::new(1.0_f64.next_down(), 1.0)
    );
    for underflows in ["x*x", "x/1e200", "x^3", "exp(-1/x)"] {
        let values = enclose(underflows, 1e-200, 1e-200);
        assert!(values.low == 0.0 && values.high > 0.0, "{underflows}");
    }
}

fn formulas() -> impl Strategy<Value = String> {
    let leaf = prop_oneof![
        4 => Just("x".to_owned()),
        1 => (-4..5).prop_map(|n| format!("({n})")),
        1 => (-3.0..3.0).prop_map(|n| format!("({n})")),
    ];
    leaf.prop_recursive(4, 16, 2, |inner| {
        let functions = prop::sample::select(Function::names().chain(["-"]).collect::<Vec<_>>());
        let infix = prop::sample::select(vec!["+", "-", "*", "/", "^"]);
        let named = prop::sample::select(vec!["min", "max"]);
        prop_oneof![
            4 => (functions, inner.clone()).prop_map(|(f, a)| format!("({f}({a}))")),
            4 => (inner.clone(), infix, inner.clone()).prop_map(|(a, op, b)| format!("({a}{op}{b})")),
            1 => (named, inner.clone(), inner).prop_map(|(f, a, b)| format!("{f}({a},{b})")),
        ]
    })
}

/// Whether the formula passes through an infinite value at `x`. There the sign of a zero or an
/// overflow decides the computed value, and the exact one does not exist or is not computed.
fn meets_infinity(formula: &Formula, x: f64) -> bool {
    let finite = |value: f64| {
        if value.is_infinite() {
            Err(super::Undefined(""))
        } else {
            Ok(value)
        }
    };
    let call = |function: &Function, a| finite(function.value(a));
    formula
        .run(
            [x; 2],
            |n| n,
            call,
            |operator, a, b| finite(operator.value(a, b)),
        )
        .is_err()
}

proptest! {
    #![proptest_config(Config {
        cases: 10_000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn an_interval_holds_the_values_of_its_formula(
        text in formulas(),
        low in prop_oneof![-2.0..2.0, -50.0..50.0, (-3..3).prop_map(f64::from)],
        log_width in prop_oneof![-16.0..0.0, -1.0..1.5],
    ) {
        let formula = Formula::parse(&text).unwrap();
        let x = Interval::new(low, low + 10.0_f64.powf(log_width));
        let enclosure = formula.enclose(x);
        for step in 0..=16 {
            let point = (low + x.width() * f64::from(step) / 16.0).min(x.high);
            if meets_infinity(&formula, point) {
                continue;
            }
            let value = formula.value(point);
            if !value.is_nan() {
                let holds = enclosure.is_ok_and(|found| found.values.contains(value));
                prop_assert!(holds, "{value} at {point} is outside {enclosure:?}");
            }
        }
    }

    #[test]
    fn any_text_is_parsed_or_refused(text in "[-+*/^(), .0-9exπ²\n]{0,12}") {
        match Formula::parse(&text) {
            Ok(formula) => prop_assert!(formula.cost() > 0),
            Err(error) => prop_assert!(error.to_string().ends_with('^')),
        }
    }
}
