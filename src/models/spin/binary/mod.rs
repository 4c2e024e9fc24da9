//! The Gibbs chain of a model with two values at each free node, eight nodes at a time.
//!
//! A node takes its higher value when its log odds exceed the log odds of a uniform. A pass in
//! single precision settles nearly every such comparison, with a margin for all its errors, and the
//! rest are made in full. So the outcome is always that of the full comparison.

mod bounds;
mod layout;
mod sweep;

use std::sync::Arc;

use rand::RngExt;
use rand::distr::Open01;

pub(crate) use bounds::BinaryBounds;
pub(super) use layout::Layout;

use super::reduced::Reduced;
use super::score::{Score, Wide};
use crate::{Error, Fault, Seed};
use bounds::Coding;
use layout::NOBODY;
use sweep::{STREAMS, Sweep};

/// How many nodes are updated at once.
const WIDTH: usize = 8;

#[derive(Debug)]
pub(super) struct Binary {
    model: Reduced,
    /// The node at each place.
    nodes: Vec<u32>,
    coding: Arc<Coding>,
    sweep: Sweep,
}

impl Binary {
    pub(super) fn new(model: Reduced, layout: Layout) -> Result<Self, Error> {
        let sweep = Sweep::new(&model, &layout)?;
        let highest = |node| model.value(node, model.sizes[node] as usize - 1);
        let values = |node| [model.value(node, 0), highest(node)];
        let coding = Coding {
            values: (0..model.nodes()).map(values).collect(),
            length: layout.nodes.len(),
            places: layout.places,
        };
        Ok(Self {
            model,
            nodes: layout.nodes,
            coding: Arc::new(coding),
            sweep,
        })
    }

    pub(super) fn start(&self) -> BinaryBounds {
        BinaryBounds::all(&self.coding)
    }

    pub(super) fn step(&self, x: &mut Vec<f64>, seed: &Seed) -> Result<(), Fault> {
        if x.len() != self.model.nodes() {
            let cause = format!("a state of this model has {} nodes", self.model.nodes());
            return Err(Fault::Other(cause));
        }
        let mut spins = self.coding.encode(x);
        self.update(&mut spins, seed)?;
        self.coding.decode(&spins, x);
        Ok(())
    }

    pub(super) fn step_bounds(&self, bounds: &mut BinaryBounds, seed: &Seed) -> Result<(), Fault> {
        if bounds.spins.len() != self.nodes.len() {
            return Err(Fault::Other("the bounds are another model's".into()));
        }
        self.update(&mut bounds.spins, seed)
    }

    pub(super) fn step_cost(&self) -> u64 {
        (self.nodes.len() + self.model.free.entries() / 4) as u64
    }

    fn update(&self, spins: &mut [f32], seed: &Seed) -> Result<(), Fault> {
        self.sweep.run(spins, seed, &|spins, place, digits| {
            self.in_full(spins, place, digits, seed)
        })
    }

    /// The new spin at a place, whose uniform begins with these binary `digits`.
    fn in_full(&self, spins: &[f32], place: usize, digits: u32, seed: &Seed) -> f32 {
        let node = self.nodes[place] as usize;
        if self.nodes[place] == NOBODY || self.model.sizes[node] == 1 {
            return 1.0;
        }
        // The later digits have a branch to themselves, so reading them moves no other uniform.
        let mut later = seed.branch((STREAMS + place) as u64).stream();
        let rest: f64 = later.sample(Open01);
        let threshold = ((f64::from(digits) + rest) / (f64::from(!digits) + (1.0 - rest))).ln();
        let is_up = |towards: f64| {
            let is_high =
                |other: usize, weight: f64| match spins[self.coding.places[other] as usize] {
                    0.0 => weight * towards > 0.0,
                    spin => spin > 0.0,
                };
            match self.model.is_strong[node] {
                true => {
                    log_odds::<Wide>(&self.model, node, is_high, &mut Vec::new())
                        > Wide::of(threshold)
                }
                false => log_odds::<f64>(&self.model, node, is_high, &mut Vec::new()) > threshold,
            }
        };
        f32::from(is_up(-1.0)) + f32::from(is_up(1.0)) - 1.0
    }
}

/// The log odds of a free node's higher value, given which (neighbour, weight) have theirs.
///
/// Terms are added in one order, so rounding keeps the sum monotone in each.
fn log_odds<S: Score>(
    model: &Reduced,
    node: usize,
    is_high: impl Fn(usize, f64) -> bool,
    scores: &mut Vec<S>,
) -> S {
    model.own(node, scores);
    let edges = model.free.edges(node);
    edges.fold(scores[1] - scores[0], |sum, (other, weight)| {
        sum + pull(model, node, weight, is_high(other, weight))
    })
}

/// What an edge adds to a free node's log odds. All free nodes have the same two values.
#[inline]
fn pull<S: Score>(model: &Reduced, node: usize, weight: f64, is_other_high: bool) -> S {
    let (low, high) = (model.value(node, 0), model.value(node, 1));
    let other = if is_other_high { high } else { low };
    model.pair::<S>(weight, high, other) - model.pair(weight, low, other)
}

#[cfg(test)]
mod tests;
