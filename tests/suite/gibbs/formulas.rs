//! A formula has the value that it reads as, and its bounds hold that value to the last bit.

use perfectsim::gibbs::{Conditional, Family, Formula};
use perfectsim::rand::RngExt;
use perfectsim::{Bounds, Seed, Stream};

use super::probe::{Inputs, Probe, inputs, side_from};

const INFINITY: f64 = f64::INFINITY;

/// The draw is the parameter.
struct Identity;

impl Family for Identity {
    type Noise = ();

    fn parameters(&self) -> Vec<(&'static str, Bounds<f64>)> {
        vec![("value", Bounds::new(-INFINITY, INFINITY))]
    }
    fn noise(&self, _: &mut Stream) {}
    fn value(&self, at: &[f64], (): &()) -> f64 {
        at[0]
    }
    fn bounds(&self, over: &[Bounds<f64>], (): &()) -> Bounds<f64> {
        over[0]
    }
}

fn probe(formula: Formula) -> Option<Probe> {
    Probe::new(Conditional::new(Identity, [formula])).ok()
}

#[track_caller]
fn assert_bounds(formula: Formula, sides: [(f64, f64); 3], (least, most): (f64, f64)) {
    let sides = sides.map(|(lower, upper)| Bounds::new(lower, upper));
    let seed = Seed::new(&mut Stream::new(1));
    let found = probe(formula).unwrap().over(sides, &seed).unwrap();
    let is_near = |x: f64, y: f64| x == y || (x - y).abs() <= 1e-11 * (1.0 + y.abs().min(1e9));
    assert!(
        is_near(found.lower, least) && is_near(found.upper, most),
        "{found:?} is not {least} to {most}"
    );
}

/// A random formula, and its value at `state` by plain arithmetic.
fn random_formula(depth: u32, state: [f64; 3], rng: &mut Stream) -> (Formula, f64) {
    if depth == 0 {
        let (choice, number) = (rng.random_range(0..4), rng.random_range(-3.0..3.0));
        return match inputs().into_iter().nth(choice) {
            Some(input) => (input, state[choice]),
            None => (number.into(), number),
        };
    }
    let [(f, x), (g, y), (h, z)] =
        [(); 3].map(|()| random_formula(rng.random_range(0..depth), state, rng));
    let (b, at_b) = (Formula::coordinate("b"), state[1]);
    match rng.random_range(0..18) {
        0 => (f + g, x + y),
        1 => (f - 0.3 * g, x - 0.3 * y),
        2 => (f * g, x * y),
        3 => (f / g, x / y),
        4 => ((f - g) / 3.0, (x - y) / 3.0),
        5 => (f.exp(), x.exp()),
        6 => (f.ln(), x.ln()),
        7 => (f.sqrt(), x.sqrt()),
        8 => {
            let power = [-2.0, -1.0, 0.7, 2.0, 3.0, 4.0][rng.random_range(0..6)];
            (f.pow(power), x.powf(power))
        }
        9 => (f.abs().pow(g), x.abs().powf(y)),
        10 => (f.min(g), if x < y || x.is_nan() { x } else { y }),
        11 => (f.max(g), if x > y || x.is_nan() { x } else { y }),
        12 => (&f * &f, x * x),
        13 => (
            Formula::sum_of_squares([1.0 - &f, &g - 2.0 * &f, h, (f + 1.0) / 3.0]),
            (1.0 - x).powi(2) + (y - 2.0 * x).powi(2) + z * z + ((x + 1.0) / 3.0).powi(2),
        ),
        14 => (
            Formula::weighted_mean([(f.abs(), g), (b, h), (0.5.into(), 1.0.into())]),
            (x.abs() * y + at_b * z + 0.5) / (x.abs() + at_b + 0.5),
        ),
        15 => (
            (0.2 + 3.0 * &b * f + g) / (0.7 + 2.0 * &b),
            (0.2 + 3.0 * at_b * x + y) / (0.7 + 2.0 * at_b),
        ),
        16 => (f.exp() / (f.exp() + &g), x.exp() / (x.exp() + y)),
        _ => (
            (2.0 / &b + f / &b) / (1.0 + 3.0 / &b),
            (2.0 + x) / (at_b + 3.0),
        ),
    }
}

fn random_box(rng: &mut Stream) -> Inputs {
    let mut sides = [(); 3].map(|()| {
        let start =
            [0.0, 1.0, rng.random_range(-9.0..7.0_f64).exp()][rng.random_range(0..5).min(2)];
        side_from(start, rng)
    });
    match rng.random_range(0..3) {
        0 => sides[0] = sides[0].map_antimonotone(|x| -x),
        1 => sides[0].lower = -sides[1].upper,
        _ => {}
    }
    sides
}

#[test]
fn random_formulas_have_their_plain_values_and_stay_within_their_bounds() {
    let mut rng = Stream::new(1);
    let (mut compared, mut enclosed) = (0, 0);
    for _ in 0..3000 {
        let state = [-2.0, 0.1, 0.1].map(|least| rng.random_range(least..2.0));
        let (formula, expected) = random_formula(rng.random_range(1..4), state, &mut rng);
        let Some(probe) = probe(formula) else {
            continue;
        };
        // Elsewhere the value is at the mercy of rounding.
        if (1e-6..1e6).contains(&expected.abs())
            && let Some(found) = probe.at(state, &Seed::new(&mut rng))
        {
            assert!((found / expected - 1.0).abs() < 1e-7, "{found} {expected}");
            compared += 1;
        }
        for _ in 0..12 {
            enclosed += probe.assert_encloses(random_box(&mut rng), [false; 3], &mut rng);
        }
    }
    assert!(
        compared > 2000 && enclosed > 200_000,
        "{compared} {enclosed}"
    );
}

#[test]
fn a_sum_of_squares_is_sharp_however_it_is_written() {
    let [a, b, _] = inputs();
    let (y, any) = ([1.0, 2.0, 6.0], (0.0, 0.0));
    let squares = Formula::sum_of_squares(y.map(|y| y - &a));
    assert_bounds(squares.clone(), [(0.0, 4.0), any, any], (14.0, 41.0));
    assert_bounds(squares.clone(), [(4.0, 5.0), any, any], (17.0, 26.0));
    assert_bounds(squares, [(-INFINITY, INFINITY), any, any], (14.0, INFINITY));
    let by_hand: Formula = y.iter().map(|y| (y - &a) / 3.0).map(|z| -(&z * &z)).sum();
    assert_bounds(by_hand, [(0.0, 4.0), any, any], (-41.0 / 9.0, -14.0 / 9.0));

    // The fitted line is 3 + 2.5x, and leaves 1.5.
    let line = [-1.0, 0.0, 1.0].into_iter().zip(y);
    let residuals = Formula::sum_of_squares(line.map(|(x, y)| y - &a - x * &b));
    assert_bounds(residuals, [(2.0, 5.0), (0.5, 3.0), any], (1.5, 21.5));
}

#[test]
fn a_weighted_mean_is_sharp_however_it_is_written() {
    let [a, b, c] = inputs();
    let sides = [(3.0, 4.0), (1.0, 3.0), (0.5, 2.0)];
    let written = Formula::weighted_mean([(b.clone(), &a), (c.clone(), &1.0.into())]);
    assert_bounds(written, sides, (5.0 / 3.0, 25.0 / 7.0));
    assert_bounds((&a * &b + &c) / (&b + &c), sides, (5.0 / 3.0, 25.0 / 7.0));
    assert_bounds(&b / (&b + &c), sides, (1.0 / 3.0, 6.0 / 7.0));
    assert_bounds((&a / &b) / (1.0 + 1.0 / &b), sides, (0.75, 2.0));

    let unbounded = [(3.0, 4.0), (0.0, INFINITY), (0.0, INFINITY)];
    assert_bounds(
        (2.0 + 5.0 * &b * &a) / (1.0 + 5.0 * &b),
        unbounded,
        (2.0, 4.0),
    );
    let odds = (&b - &c).exp();
    assert_bounds(&odds / (1.0 + &odds), unbounded, (0.0, 1.0));
}

#[test]
fn a_weighted_mean_takes_its_extremes_at_corners_of_the_weights() {
    let mut rng = Stream::new(2);
    for _ in 0..300 {
        let values = [(); 4].map(|()| rng.random_range(-5.0..5.0));
        let sides = [(); 3].map(|()| {
            let least = rng.random_range(-40.0..10.0_f64).exp();
            (least, least * rng.random_range(0.0..60.0_f64).exp())
        });
        let means = (0..8).map(|corner| {
            let weight = |i: usize| [sides[i].0, sides[i].1][corner >> i & 1];
            let top = values[3] + (0..3).map(|i| weight(i) * values[i]).sum::<f64>();
            top / (1.0 + (0..3).map(weight).sum::<f64>())
        });
        let least = means.clone().fold(INFINITY, f64::min);
        let weights = inputs().into_iter().chain([1.0.into()]);
        let mean = Formula::weighted_mean(weights.zip(values));
        assert_bounds(mean, sides, (least, means.fold(-INFINITY, f64::max)));
    }
}

#[test]
fn other_forms_keep_what_is_known_of_them() {
    let [a, b, c] = inputs();
    let sides = [(-1.0, 2.0), (0.0, INFINITY), (1.0, 2.0)];
    assert_bounds(&a - 0.5 * &a, sides, (-0.5, 1.0));
    assert_bounds(&a * &a, sides, (0.0, 4.0));
    assert_bounds(a.pow(3), sides, (-1.0, 8.0));
    assert_bounds(0.0 * &b + &c, sides, (1.0, 2.0));
    assert_bounds(1.0 / (1.0 - (-&b).exp()), sides, (1.0, INFINITY));
    let options = [
        Formula::from(9),
        3.0 * &a,
        Formula::from(7),
        Formula::from(-9),
    ];
    assert_bounds(c.select(options.clone()), sides, (-3.0, 7.0));
    assert_bounds(b.select(options), sides, (-9.0, 9.0));
}
