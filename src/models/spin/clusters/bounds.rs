//! The states of the cluster chain whose bonds lie between two sets of bonds.

use std::fmt;
use std::sync::Arc;

use crate::StateSet;
use crate::models::SpinState;
use crate::models::spin::colour_sets::ones;

pub(crate) struct BondBounds {
    pub(crate) edges: Arc<Edges>,
    /// A bit for each edge, set if it is open.
    pub(crate) lower: Vec<u64>,
    pub(crate) upper: Vec<u64>,
    /// Empty, which allows any values, until a step has left the bonds equal and coloured them.
    pub(crate) values: Vec<f64>,
}

/// The graph that bonds lie on.
#[derive(Debug)]
pub(crate) struct Edges {
    pub(super) nodes: usize,
    /// Each edge's nodes. A field is an edge to one more node, whose cluster has colour 0.
    pub(super) ends: Vec<[u32; 2]>,
}

impl StateSet for BondBounds {
    type State = SpinState;

    fn contains(&self, state: &SpinState) -> bool {
        let mut words = state.bonds.iter().zip(self.lower.iter().zip(&self.upper));
        state.bonds.len() == self.lower.len()
            && words.all(|(word, (lower, upper))| lower & !word == 0 && word & !upper == 0)
            && (self.values.is_empty() || self.values == state.values)
    }

    fn single(&self) -> Option<SpinState> {
        self.single_reusing(&mut None)
    }

    fn single_reusing(&self, spare: &mut Option<SpinState>) -> Option<SpinState> {
        if self.values.is_empty() {
            return None;
        }
        let mut state = spare.take().unwrap_or_else(|| SpinState::new(Vec::new()));
        state.values.clone_from(&self.values);
        state.bonds.clone_from(&self.lower);
        Some(state)
    }

    fn size(&self) -> usize {
        self.edges.ends.len()
    }

    /// How many of each node's bonds are in doubt.
    fn widths(&self) -> Vec<f64> {
        let mut widths = vec![0.0; self.edges.nodes + 1];
        let words = self.lower.iter().zip(&self.upper);
        for (ends, (lower, upper)) in self.edges.ends.chunks(64).zip(words) {
            for node in ones(lower ^ upper).flat_map(|bit| ends[bit]) {
                widths[node as usize] += 1.0;
            }
        }
        widths.pop();
        widths
    }
}

// By hand, because the derived `clone_from` would not reuse the allocations.
impl Clone for BondBounds {
    fn clone(&self) -> Self {
        Self {
            edges: Arc::clone(&self.edges),
            lower: self.lower.clone(),
            upper: self.upper.clone(),
            values: self.values.clone(),
        }
    }

    fn clone_from(&mut self, source: &Self) {
        if !Arc::ptr_eq(&self.edges, &source.edges) {
            self.edges = Arc::clone(&source.edges);
        }
        self.lower.clone_from(&source.lower);
        self.upper.clone_from(&source.upper);
        self.values.clone_from(&source.values);
    }
}

impl fmt::Debug for BondBounds {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:x?} to {:x?}", self.lower, self.upper)
    }
}
