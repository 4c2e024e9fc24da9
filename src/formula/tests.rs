use std::f64::consts::{E, PI};

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::parser::{MAX_LENGTH, MAX_NESTING};
use super::{Formula, Function, Interval, Wide};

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

#[test]
fn sizes_past_the_floats_match_those_found_with_1500_digits() {
    // The formula, x as an origin and an offset, whether the value is negative, and ln |value|.
    for (text, origin, offset, is_negative, size) in [
        ("x^4*exp(-x)", 0.0, 100000.0, false, -99953.94829814),
        ("sqrt(x^9)*cbrt(x^-7)", 0.0, 1e200, false, 997.7868736308),
        (
            "ln(x^3)*log2(x^-5)*log10(x^2)",
            0.0,
            1e200,
            true,
            21.33072729238,
        ),
        (
            "sin(x^2)*erf(x^2)/tan(x^3)",
            0.0,
            1e-200,
            false,
            -460.3962363612,
        ),
        ("gamma(x^2)*lgamma(x^2)", 0.0, 1e-200, false, 927.85953419),
        (
            "log1p(x^2)*asinh(-x^2)*acosh(x^3)",
            0.0,
            1e200,
            true,
            20.88320996796,
        ),
        ("expm1(x)*sinh(-x)/cosh(3*x)", 0.0, 900.0, true, -900.0),
        ("gamma(x)*erfc(x)", 0.0, 300.0, false, -88597.0740855),
        ("erfc(x)", 0.0, 26.0, false, -679.8311997632),
        (
            "exp(-x) - exp(-1.001*x)",
            0.0,
            2000.0,
            false,
            -2000.145413458,
        ),
        (
            "max(exp(-x), exp(-2*x)) + min(-exp(-x)/2, 0)",
            0.0,
            2000.0,
            false,
            -2000.693147181,
        ),
        ("(-x^2)^3", 0.0, 1e-200, true, -2763.102111593),
        ("1 - tanh(x)^2", 0.0, -500.0, false, -998.6137056389),
        ("1 + erf(x)", 0.0, -40.0, false, -1604.261556653),
        ("2 - erfc(x)", 0.0, -30.0, false, -903.9741171106),
        (
            "(1 - cos(x))*(cosh(x) - 1)*(2^x - 1)",
            0.0,
            1e-200,
            false,
            -2304.337900276,
        ),
        ("ln(1 + x)", 0.0, 1e-20, false, -46.05170185988),
        ("1 - 1/(1 + exp(-x))", 0.0, 1000.0, false, -1000.0),
        (
            "(1 - sqrt(x))*ln(x)*(1 - x^0.3)",
            1.0,
            -1e-200,
            true,
            -1383.448175781,
        ),
        (
            "acos(x)*atanh(-x)*log1p(-x)",
            1.0,
            -1e-200,
            false,
            -218.3388792477,
        ),
        (
            "acosh(x)*(abs(-x) - 1)",
            1.0,
            1e-200,
            false,
            -690.4289543079,
        ),
    ] {
        let formula = Formula::parse(text).unwrap();
        let (found, _) = formula.enclose_finely(origin, offset.into(), None).unwrap();
        assert_eq!(found.is_negative(), is_negative, "{text}");
        assert!(
            (found.size() - Interval::point(size)).abs().high < 1e-7,
            "{text}: {found:?}"
        );
    }
}

#[test]
fn a_series_encloses_a_limit_tightly() {
    for (text, point, limit) in [
        ("(x - sin(x))/x^3", 0.0, 1.0 / 6.0),
        ("(tan(x) - atan(x))/(asin(x) - asinh(x))", 0.0, 2.0),
        ("(atanh(x) - tanh(x))/(sinh(x) - x)", 0.0, 4.0),
        ("1/x - 1/expm1(x)", 0.0, 0.5),
        ("(x - log1p(x))/(cosh(x) - 1)", 0.0, 1.0),
        ("(1 - erfc(x))/erf(2*x)", 0.0, 0.5),
        ("(x^x - x)/(1 - x + ln(x))", 1.0, -2.0),
        ("log2(x)/log10(x)*log10(2)", 1.0, 1.0),
        ("(acos(x) - pi/3)/(acosh(4*x) - acosh(2))", 0.5, -0.5),
        ("(1 + cos(x))/sin(x)^2", PI, 0.5),
        ("x*(sqrt(1 + x^2) - abs(x))", f64::INFINITY, 0.5),
    ] {
        let formula = Formula::parse(text).unwrap();
        let expansion = formula.expand(point, 1.0).expect(text);
        let (origin, offset) = match point.is_finite() {
            true => (point, Wide::from(-2000.0).exp()),
            false => (0.0, 1e200.into()),
        };
        let (found, _) = formula
            .enclose_finely(origin, offset, Some(&expansion))
            .unwrap();
        assert!(
            (found.value - Interval::point(limit)).abs().high < 1e-9,
            "{text}: {found:?}"
        );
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
    fn a_fine_enclosure_meets_that_of_each_point(
        text in formulas(),
        origin in prop_oneof![Just(0.0), (-2..3).prop_map(f64::from)],
        log_offset in prop_oneof![-300.0..300.0, -12.0..3.0],
        side in prop_oneof![Just(1.0), Just(-1.0)],
    ) {
        let formula = Formula::parse(&text).unwrap();
        let near = Interval::point(side * 10.0_f64.powf(log_offset));
        let offsets = near * Interval::new(1.0, 1.5);
        let point = Interval::point(origin) + near * Interval::point(1.25);
        let fine = formula.enclose_finely(origin, offsets.into(), None);
        if let (Ok((fine, false)), Ok(plain)) = (fine, formula.enclose(point)) {
            prop_assert!(fine.value.intersect(plain.values).is_some(), "{fine:?} misses {plain:?}");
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

proptest! {
    #![proptest_config(Config {
        cases: 300,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn a_series_holds_out_to_its_reach(text in formulas(), point in 0..3, share in 0.01..1.0) {
        let point = f64::from(point) / 2.0;
        let at_point = text.replace("exp", "EXP").replace("max", "MAX").replace('x', &format!("{point}"));
        let formula = Formula::parse(&format!("{text} - {at_point}")).unwrap();
        if let Some(expansion) = formula.expand(point, 1.0) {
            let offset = Wide::from(expansion.reach * share);
            let [with, without] = [Some(&expansion), None].map(|series| formula.enclose_finely(point, offset, series));
            if let (Ok((with, _)), Ok((without, _))) = (with, without) {
                prop_assert!((with.value - without.value).abs().low < 1e-12, "{with:?} misses {without:?}");
            }
        }
    }
}

#[test]
fn the_sign_of_zero_does_not_turn_a_power_round() {
    let formula = Formula::parse("6^(-x)^(-1)").unwrap();
    assert_eq!(formula.value(0.0), f64::INFINITY);
}

#[test]
fn each_function_is_within_its_stated_error() {
    for (name, x, values) in
        crate::reference::rows(include_str!("../../tests/reference/functions.txt"))
    {
        let found = enclose(&format!("{name}(x)"), x[0], x[0]);
        assert!(
            found.contains(values[0]),
            "{name}({x:?}) is {values:?}, not {found:?}"
        );
    }
}
