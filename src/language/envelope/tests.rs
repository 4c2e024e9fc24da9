//! The bounds of random cells, at all scales, against the density at points in them.

use rand::RngExt;

use super::cell::Surveyor;
use super::curve::Curve;
use super::enclose::Enclosures;
use super::frame::Frame;
use super::marginal::Marginal;
use crate::Stream;
use crate::formula::Interval;
use crate::language::gibbs::bearing_on_data;
use crate::language::{Joint, compiled};

fn assert_cells_hold(joint: &Joint, cells: u32) {
    let marginal = Marginal::new(joint, &bearing_on_data(joint)).unwrap();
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
        assert_cells_hold(&compiled(&format!("model {{ {statements} }}"), data), 2000);
    }
}

#[test]
fn rising_factorials_and_their_slopes_are_sums() {
    for n in [1_u32, 2, 13, 14, 300] {
        let curve = Curve::Rising(f64::from(n).to_bits());
        for log in [-800.0, -9.0, 0.0, 2.6, 2.8, 15.0, 60.0, 650.0_f64] {
            let others = || (1..n).map(|j| log.exp() + f64::from(j));
            let value = log + others().map(f64::ln).sum::<f64>();
            let slope = 1.0 + others().map(|x| log.exp() / x).sum::<f64>();
            assert!(
                curve.at(log).contains(value) && curve.slope(log).contains(slope),
                "{n} at {log}"
            );
        }
    }
}
