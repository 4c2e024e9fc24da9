//! The states of the cluster chain whose bonds lie between two sets of bonds.

use crate::StateSet;
use crate::models::SpinState;

#[derive(Debug, Default)]
pub(crate) struct BondBounds {
    /// A bit for each edge, set if it is open.
    pub(crate) lower: Vec<u64>,
    pub(crate) upper: Vec<u64>,
    /// Empty, which allows any values, until a step has left the bonds equal and coloured them.
    pub(crate) values: Vec<f64>,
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
        64 * self.lower.len()
    }
}

// By hand, because the derived `clone_from` would not reuse the allocations.
impl Clone for BondBounds {
    fn clone(&self) -> Self {
        let mut copy = Self::default();
        copy.clone_from(self);
        copy
    }

    fn clone_from(&mut self, source: &Self) {
        self.lower.clone_from(&source.lower);
        self.upper.clone_from(&source.upper);
        self.values.clone_from(&source.values);
    }
}
