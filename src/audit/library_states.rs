//! The audit's hooks for the library's own states and bounds.

use std::fmt::Debug;

use rand::RngExt;

use super::{Explore, Inspect};
use crate::direct::AllOrOne;
use crate::models::{Occupied, Spins};
use crate::point_process::{Pattern, PatternBounds, Point};
use crate::slice::Heights;
use crate::{Bounds, Stream};

/// It holds no points until it holds one, so paths start from draws.
impl<P: Clone + PartialEq + Debug> Explore for Heights<P> {}

impl<S: Clone + PartialEq + Debug> Explore for AllOrOne<S> {
    fn pick(&self, typical: Option<&S>, _: &mut Stream) -> Option<S> {
        match self {
            Self::All => typical.cloned(),
            Self::One(only) => Some(only.clone()),
        }
    }

    fn around(&self, first: &S, second: &S) -> Option<Self> {
        Some(match first == second {
            true => Self::One(first.clone()),
            false => Self::All,
        })
    }
}

impl Inspect for Spins {
    fn coordinates(&self) -> usize {
        self.rows() * self.columns()
    }

    fn coordinate(&self, site: usize) -> f64 {
        self.get(site).unwrap_or(f64::NAN)
    }

    fn set_coordinate(&mut self, site: usize, value: f64) {
        // Only a site off the lattice is refused, and there nothing is to be stored.
        self.set(site, 1_f64.copysign(value)).ok();
    }
}

impl Explore for Occupied {
    fn pick(&self, _: Option<&usize>, rng: &mut Stream) -> Option<usize> {
        self.0
            .get(rng.random_range(0..self.0.len().max(1)))
            .copied()
    }

    fn around(&self, &first: &usize, &second: &usize) -> Option<Self> {
        let mut states = vec![first.min(second), first.max(second)];
        states.dedup();
        Some(Self(states))
    }
}

impl Explore for PatternBounds {
    fn pick(&self, _: Option<&Pattern>, rng: &mut Stream) -> Option<Pattern> {
        // Sparse patterns are the ones that a hard core allows.
        let uniform: f64 = rng.random();
        let share = [0.0, uniform.powi(4), uniform, uniform, 1.0][rng.random_range(0..5)];
        Some(self.select(|_| rng.random_bool(share)))
    }
}

/// The log density is with respect to a Poisson process of unit intensity.
impl Inspect for Pattern {
    /// A birth, a death or a relocation, in a rectangle that does not depend on this pattern.
    fn propose(&self, typical: &[Self], rng: &mut Stream) -> Option<(Self, f64)> {
        let patch = Patch::around_some_of(typical, rng)?;
        let (mut inside, outside): (Vec<_>, Vec<_>) = self
            .points()
            .zip(self.types())
            .partition(|&(point, _)| patch.holds(point));
        let types = typical
            .iter()
            .take(32)
            .flat_map(Pattern::types)
            .max()
            .unwrap_or(1);
        // A point of a later type could not be born again.
        if inside.iter().any(|&(_, kind)| kind > types) {
            return None;
        }
        let log_odds = |count: usize| (patch.area() * types as f64 / count as f64).ln();
        let (dies, is_born) = [(true, false), (false, true), (true, true)][rng.random_range(0..3)];
        let mut log_ratio = 0.0;
        if dies {
            if inside.is_empty() {
                return None;
            }
            log_ratio -= log_odds(inside.len());
            inside.swap_remove(rng.random_range(0..inside.len()));
        }
        if is_born {
            inside.push((patch.uniform(rng), rng.random_range(1..=types)));
            log_ratio += log_odds(inside.len());
        }
        Some((
            Self::with_types(inside.into_iter().chain(outside)),
            log_ratio,
        ))
    }

    fn summaries(&self) -> Vec<(&'static str, f64)> {
        let count = self.len() as f64;
        let mean = |of: fn(Point) -> f64| self.points().map(of).sum::<f64>() / count;
        vec![
            ("number of points", count),
            ("mean x", mean(|point| point.0)),
            ("mean y", mean(|point| point.1)),
            (
                "number of points of type 1",
                self.types().filter(|&kind| kind == 1).count() as f64,
            ),
        ]
    }
}

/// A rectangle, as its extents in x and in y.
struct Patch([Bounds<f64>; 2]);

impl Patch {
    /// A rectangle round this many points covers nearly all of their window.
    const POINTS: usize = 48;

    fn around_some_of(patterns: &[Pattern], rng: &mut Stream) -> Option<Self> {
        let (earlier, later) = patterns.split_at(rng.random_range(0..patterns.len().max(1)));
        let points = later.iter().chain(earlier).flat_map(Pattern::points);
        let mut sides = [Bounds::new(f64::INFINITY, f64::NEG_INFINITY); 2];
        for (x, y) in points.take(Self::POINTS) {
            for (side, value) in sides.iter_mut().zip([x, y]) {
                *side = Bounds::new(side.lower.min(value), side.upper.max(value));
            }
        }
        let widened = sides.map(|side| {
            let margin = 0.03 * side.width();
            Bounds::new(side.lower - margin, side.upper + margin)
        });
        sides
            .iter()
            .all(|side| side.width() > 0.0)
            .then_some(Self(widened))
    }

    fn area(&self) -> f64 {
        self.0[0].width() * self.0[1].width()
    }

    fn holds(&self, (x, y): Point) -> bool {
        let on = |side: Bounds<f64>, value| (side.lower..=side.upper).contains(&value);
        on(self.0[0], x) && on(self.0[1], y)
    }

    fn uniform(&self, rng: &mut Stream) -> Point {
        self.0
            .map(|side| side.lower + side.width() * rng.random::<f64>())
            .into()
    }
}
