//! The bounds of random cells, at all scales, against the density at points in them.

use rand::RngExt;

use super::cell::Surveyor;
use super::curve::Curve;
use super::deviance::Form;
use super::enclose::Enclosures;
use super::frame::Frame;
use super::marginal::Marginal;
use crate::Stream;
use crate::formula::Interval;
use crate::language::gibbs::bearing_on_data;
use crate::language::{Joint, compiled};

fn assert_cells_hold(joint: &Joint, form: Form, cells: u32) {
    let marginal = Marginal::new(joint, &bearing_on_data(joint), form).unwrap();
    let frame = Frame::new(&marginal, None);
    let tape = frame.tape(&marginal);
    let is_whole = Vec::from_iter(frame.scales.iter().map(|scale| scale.is_whole()));
    let mut surveyor = Surveyor::new(&tape, is_whole.clone());
    let (mut exact, mut rng) = (Enclosures::new(&tape), Stream::new(1));
    for _ in 0..cells {
        let reach = [1.0, 3.0, 8.0, 200.0][rng.random_range(0..4)];
        let mut side = |&is_whole: &bool| {
            let low = f64::sinh(rng.random_range(-reach..reach));
            let high = low + f64::exp(rng.random_range(-4.0..reach));
            match is_whole {
                true => Interval::new(
                    low.abs().min(1e9).round(),
                    (low.abs() + high - low).min(2e9).round(),
                ),
                false => Interval::new(low, high),
            }
        };
        let cell = surveyor.cell(is_whole.iter().map(&mut side).collect(), None);
        for _ in 0..8 {
            let mut point = [0.0; super::MOST_AXES];
            for (axis, side) in cell.sides.iter().enumerate() {
                let inside = side.low + side.width() * rng.random::<f64>().powi(3);
                let z = [side.low, side.high, inside.min(side.high)][rng.random_range(0..3)];
                point[axis] = if is_whole[axis] { z.floor() } else { z };
            }
            let sides = point.map(Interval::point);
            let (truth, top) = (
                exact.over(&sides[..is_whole.len()]),
                cell.ceiling_at(&point),
            );
            let floor = cell.floor_at(&point);
            assert!(
                truth.low <= top && floor <= truth.high,
                "{truth:?} at {point:?} in {cell:?}"
            );
            let computed = tape.value(&point, &mut Vec::new());
            assert!(
                truth.contains(computed) || computed.abs() > 1e300,
                "{computed} is not in {truth:?} at {point:?}"
            );
        }
    }
}

#[test]
fn planes_enclose_the_density() {
    for statements in [
        "a ~ dnorm(0, 0.1); b ~ dt(0, 1, 1); for (i in 1:3) { y[i] ~ dbin(ilogit(a + b * (i + 5)), 9) }",
        "a ~ dnorm(0, 1); b ~ dnorm(0, 1); y[1] ~ dbin(phi(a * b), 4); y[2] ~ dbin(icloglog(a - b), 7)",
        "w ~ dbeta(2, 1); t ~ dexp(1); for (k in 1:2) { m[k] ~ dnorm(0, 0.1) }
            for (i in 1:3) { z[i] ~ dbern(w); y[i] ~ dnorm(m[z[i] + 1], t) }",
        "a ~ dexp(1); b ~ dexp(1); for (i in 1:3) { r[i] ~ dgamma(a, b); y[i] ~ dpois(r[i] * i) }",
        "a ~ dexp(1); b ~ dexp(1); for (i in 1:3) { q[i] ~ dbeta(a, b); y[i] ~ dgamma(a, b) }",
        "n ~ dpois(9); s ~ dunif(0, 5); y[3] ~ dbin(0.4, n); y[1] ~ dt(n, 1 / s^2, s)",
        "a ~ dnorm(0, 1); t ~ dexp(1); for (i in 1:3) { y[i] ~ dnorm(a, t) T(, 9) }",
        "a ~ dunif(-2, 3); b ~ dnorm(0, 1) T(a, ); target += sin(a * b) + max(a, b^3) - abs(a) / b + trunc(a)",
    ] {
        let data = r#"{"y": [1, 4, 8], "q": [0.2, 0.3, 0.9]}"#;
        assert_cells_hold(
            &compiled(&format!("model {{ {statements} }}"), data),
            Form::Collected,
            2000,
        );
        assert_cells_hold(
            &compiled(&format!("model {{ {statements} }}"), data),
            Form::Deviances,
            200,
        );
    }
}

#[test]
fn planes_enclose_truncated_laws() {
    for law in [
        "y[i] ~ dnorm(m + i / 9, a) T(0, 9)",
        "y[i] ~ dlnorm(m, a) T(a / 9, 9)",
        "y[i] ~ dgamma(a, exp(m)) T(0.5, )",
        "y[i] ~ dt(m, 2, a) T(0.5, 9)",
        "y[i] ~ dweib(a, exp(m)) T(0.5, 9)",
        "q[i] ~ dbeta(a, exp(m)) T(0.1, )",
        "y[i] ~ dpois(a * exp(m)) T(, 200)",
        "y[i] ~ dbin(ilogit(m), 9 + round(min(a, 50))) T(1, 8)",
        "y[i] ~ dnegbin(ilogit(m), a) T(1, 300)",
    ] {
        let text = format!("model {{ m ~ dnorm(0, 1); a ~ dexp(1); for (i in 1:3) {{ {law} }} }}");
        println!("{law}");
        let data = if law.starts_with('y') {
            r#"{"y": [1, 4, 8]}"#
        } else {
            r#"{"q": [0.2, 0.3, 0.9]}"#
        };
        assert_cells_hold(&compiled(&text, data), Form::Collected, 150);
    }
}

#[test]
fn curves_and_their_slopes_are_within_their_stated_errors() {
    use crate::language::Function::*;
    let curves = [
        Curve::Exp,
        Curve::Log,
        Curve::Softplus,
        Curve::Excess,
        Curve::LogSoftplus,
        Curve::LogFactorial,
        Curve::Stirling,
        Curve::LogPhi,
        Curve::LogMills,
        Curve::LogGumbel,
    ];
    let curves = [
        &curves[..],
        &[Probit, Sin, Cos, Atan, Asinh, Asin].map(Curve::Other),
    ]
    .concat();
    let mut wrong = Vec::new();
    for (name, x, values) in
        crate::reference::rows(include_str!("../../../tests/reference/curves.txt"))
    {
        let is_named = |curve: &&Curve| {
            format!("{curve:?}")
                .trim_start_matches("Other(")
                .trim_end_matches(')')
                == name
        };
        let curve = curves
            .iter()
            .find(is_named)
            .map_or_else(|| Curve::Rising(x[1].to_bits()), |curve| *curve);
        let found = [curve.at(x[0]), curve.slope(x[0])];
        if !found
            .iter()
            .zip(&values)
            .all(|(found, &value)| found.contains(value))
        {
            wrong.push(format!("{name} at {x:?}: {values:?} is not in {found:?}"));
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}
