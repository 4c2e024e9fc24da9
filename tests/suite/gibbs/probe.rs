//! One update on its own, at states and boxes of our choosing.

use perfectsim::gibbs::{Conditional, Formula, Gibbs};
use perfectsim::rand::RngExt;
use perfectsim::{BoundingChain, Bounds, Error, Seed, StateSet, Stream};

/// Bounds on each of the three inputs.
pub type Inputs = [Bounds<f64>; 3];

pub fn inputs() -> [Formula; 3] {
    ["a", "b", "c"].map(Formula::coordinate)
}

/// A chain whose sweep leaves the inputs alone and draws a fourth coordinate. `b` and `c` are known
/// not to be negative.
pub struct Probe(Gibbs);

impl Probe {
    pub fn new(law: Conditional) -> Result<Self, Error> {
        let builder = Gibbs::builder()
            .conditional("a", Conditional::normal(0, 1))
            .conditional("b", Conditional::gamma(1, 1))
            .conditional("c", Conditional::gamma(1, 1))
            .conditional("result", law)
            .bound_unbounded(Bounds::new(-1e9, 1e9));
        let builder = (0..3).fold(builder, |builder, input| builder.fix(input, 1.0));
        builder.build().map(Self)
    }

    /// Nothing, if the update is a fault.
    pub fn at(&self, [a, b, c]: [f64; 3], seed: &Seed) -> Option<f64> {
        let mut state = vec![a, b, c, 0.0];
        self.0.step(&mut state, seed).ok().map(|()| state[3])
    }

    pub fn over(&self, [a, b, c]: Inputs, seed: &Seed) -> Option<Bounds<f64>> {
        let lower = vec![a.lower, b.lower, c.lower, 0.0];
        let mut bounds = Bounds::new(lower, vec![a.upper, b.upper, c.upper, 0.0]);
        self.0.step_bounds(&mut bounds, seed).ok()?;
        Some(Bounds::new(bounds.lower[3], bounds.upper[3]))
    }

    /// Bounds hold the result at corners and inside, and equal it on a point. Returns how many
    /// results there were.
    #[track_caller]
    pub fn assert_encloses(&self, sides: Inputs, is_whole: [bool; 3], rng: &mut Stream) -> u32 {
        let (seed, mut results) = (Seed::new(rng), 0);
        let bounds = self.over(sides, &seed);
        for _ in 0..8 {
            let mut state = sides.map(|side| inside(side, rng));
            for (x, _) in state.iter_mut().zip(is_whole).filter(|pair| pair.1) {
                *x = x.round();
            }
            let value = self.at(state, &seed);
            let on_point = self.over(state.map(Bounds::point), &seed);
            let Some(value) = value else { continue };
            assert_eq!(on_point, Some(Bounds::point(value)), "at {state:?}");
            assert!(
                bounds.is_some_and(|bounds| bounds.contains(&value)),
                "{value:?} at {state:?} is not in {bounds:?}, over {sides:?}"
            );
            results += 1;
        }
        results
    }
}

/// A finite point of `side`, often at an end.
fn inside(side: Bounds<f64>, rng: &mut Stream) -> f64 {
    let (lower, upper) = (side.lower.max(-1e14), side.upper.min(1e14));
    let gap = (upper - lower) * rng.random::<f64>().powi(8);
    let near = [lower, upper, lower + gap, upper - gap][rng.random_range(0..4)];
    near.clamp(lower, upper)
}

/// An interval from `start`: a point, a few floats wide, of ordinary width, or unbounded.
pub fn side_from(start: f64, rng: &mut Stream) -> Bounds<f64> {
    let width = match rng.random_range(0..8) {
        0 => 0.0,
        1 => f64::INFINITY,
        2 | 3 => start.abs() * f64::EPSILON * rng.random_range(1.0..20.0),
        _ => start.abs().max(0.1) * rng.random_range(-8.0..3.0_f64).exp(),
    };
    Bounds::new(start, start + width)
}
