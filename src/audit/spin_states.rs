//! The audit's hooks for the states and bounds of spin models.

use rand::RngExt;
use rand::seq::IteratorRandom;

use super::{Explore, Inspect};
use crate::models::{BondBounds, ColourSets, SpinBounds, SpinState, Summary};
use crate::{Bounds, Stream};

impl Explore for ColourSets {
    fn pick(&self, _: Option<&Vec<f64>>, rng: &mut Stream) -> Option<Vec<f64>> {
        // A colour's score is most extreme when all neighbours take it, or none does.
        let (favourite, loyalty) = (rng.random_range(1..=self.colours()), random_share(rng));
        let colour = |node| {
            let has_favourite = self.possible(node).any(|colour| colour == favourite);
            match has_favourite && rng.random_bool(loyalty) {
                true => Some(favourite as f64),
                false => self.possible(node).choose(rng).map(|colour| colour as f64),
            }
        };
        (0..self.nodes()).map(colour).collect()
    }

    fn around(&self, first: &Vec<f64>, second: &Vec<f64>) -> Option<Self> {
        let mut sets = self.clone();
        for (node, (&first, &second)) in first.iter().zip(second).enumerate() {
            sets.set(node, [first as usize, second as usize]).ok()?;
        }
        Some(sets)
    }
}

/// The coordinates are the nodes' values. Bonds are behind them, as a means of drawing them.
impl Inspect for SpinState {
    fn coordinates(&self) -> usize {
        self.values.len()
    }

    fn coordinate(&self, node: usize) -> f64 {
        self.values.coordinate(node)
    }

    fn set_coordinate(&mut self, node: usize, value: f64) {
        self.values.set_coordinate(node, value);
    }
}

impl Explore for SpinBounds {
    fn pick(&self, typical: Option<&SpinState>, rng: &mut Stream) -> Option<SpinState> {
        let values = typical.map(|state| &state.values);
        match &self.0 {
            Summary::Between(bounds) => bounds.pick(values, rng).map(SpinState::new),
            Summary::Binary(bounds) => Some(SpinState::new(corner(&bounds.ends(), rng))),
            Summary::Colours(sets) => sets.pick(values, rng).map(SpinState::new),
            Summary::Bonds(bonds) => bonds.pick(typical, rng),
            Summary::Direct(set) => set.pick(values, rng).map(SpinState::new),
        }
    }

    fn around(&self, first: &SpinState, second: &SpinState) -> Option<Self> {
        let (a, b) = (&first.values, &second.values);
        Some(Self(match &self.0 {
            Summary::Between(bounds) => Summary::Between(bounds.around(a, b)?),
            Summary::Binary(bounds) => {
                Summary::Binary(bounds.between(&bounds.ends().around(a, b)?))
            }
            Summary::Colours(sets) => Summary::Colours(sets.around(a, b)?),
            Summary::Bonds(bonds) => Summary::Bonds(bonds.around(first, second)?),
            Summary::Direct(set) => Summary::Direct(set.around(a, b)?),
        }))
    }
}

impl Explore for BondBounds {
    fn pick(&self, typical: Option<&SpinState>, rng: &mut Stream) -> Option<SpinState> {
        let share = random_share(rng);
        let between = |(lower, upper): (&u64, &u64)| {
            let open = (0..64).fold(0, |open, _| open << 1 | u64::from(rng.random_bool(share)));
            lower | upper & open
        };
        let values = match typical {
            Some(typical) if self.values.is_empty() => typical.values.clone(),
            _ => self.values.clone(),
        };
        let bonds = self.lower.iter().zip(&self.upper).map(between).collect();
        Some(SpinState { values, bonds })
    }

    fn around(&self, first: &SpinState, second: &SpinState) -> Option<Self> {
        let words = || first.bonds.iter().zip(&second.bonds);
        Some(Self {
            lower: words().map(|(a, b)| a & b).collect(),
            upper: words().map(|(a, b)| a | b).collect(),
            values: match first == second {
                true => first.values.clone(),
                false => Vec::new(),
            },
            edges: self.edges.clone(),
        })
    }
}

/// A state with each node at one of its two ends.
fn corner(ends: &Bounds<Vec<f64>>, rng: &mut Stream) -> Vec<f64> {
    let share = random_share(rng);
    let either = |(&low, &high)| if rng.random_bool(share) { high } else { low };
    ends.lower.iter().zip(&ends.upper).map(either).collect()
}

/// A probability that is often 0 or 1, which reach the corners of a set.
fn random_share(rng: &mut Stream) -> f64 {
    rng.random_range(-0.25..1.25_f64).clamp(0.0, 1.0)
}
