//! The draws and the bounds of a [`SpinChain`](super::SpinChain).

use std::fmt;
use std::ops::Deref;

use super::{BinaryBounds, BondBounds, ColourSets};
use crate::direct::AllOrOne;
use crate::{Bounds, Fault, StateSet};

/// A draw of a [`SpinChain`](super::SpinChain). It reads as a slice, with a value for each node.
///
/// ```
/// use perfectsim::{Sampler, gibbs::Graph, models::SpinSystem};
///
/// let chain = SpinSystem::potts(4, &[0.0; 4], &Graph::complete(3, 1.0)?)?.chain()?;
/// let colours = Sampler::new(&chain, 1).draw(0)?;
/// assert!(colours.len() == 3 && colours[0] <= 4.0);
/// let colours: Vec<f64> = colours.into();
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Clone, PartialEq)]
pub struct SpinState {
    pub(crate) values: Vec<f64>,
    /// For the cluster method, a bit for each edge, set if it is open.
    pub(crate) bonds: Vec<u64>,
}

impl SpinState {
    pub(crate) fn new(values: Vec<f64>) -> Self {
        let bonds = Vec::new();
        Self { values, bonds }
    }
}

impl Deref for SpinState {
    type Target = [f64];

    #[inline]
    fn deref(&self) -> &[f64] {
        &self.values
    }
}

impl AsRef<[f64]> for SpinState {
    fn as_ref(&self) -> &[f64] {
        self
    }
}

impl From<SpinState> for Vec<f64> {
    fn from(state: SpinState) -> Self {
        state.values
    }
}

impl fmt::Debug for SpinState {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.values.fmt(formatter)?;
        match self.bonds.is_empty() {
            true => Ok(()),
            false => write!(formatter, " with bonds {:x?}", self.bonds),
        }
    }
}

/// The bounds of a [`SpinChain`](super::SpinChain), whose form depends on its method.
///
/// ```
/// use perfectsim::{Independent, Sampler, StateSet, gibbs::Graph, models::SpinSystem};
///
/// let chain = SpinSystem::ising(&[0.0; 3], &Graph::complete(3, 1.0)?)?.chain()?;
/// assert!(chain.start().contains(&Sampler::new(&chain, 1).draw(0)?));
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug)]
pub struct SpinBounds(pub(crate) Summary);

#[derive(Debug, Clone)]
pub(crate) enum Summary {
    Between(Bounds<Vec<f64>>),
    Binary(BinaryBounds),
    Colours(ColourSets),
    Bonds(BondBounds),
    Direct(AllOrOne<Vec<f64>>),
}

impl StateSet for SpinBounds {
    type State = SpinState;

    fn contains(&self, state: &SpinState) -> bool {
        match &self.0 {
            Summary::Between(bounds) => bounds.contains(&state.values),
            Summary::Binary(bounds) => bounds.ends().contains(&state.values),
            Summary::Colours(sets) => sets.contains(&state.values),
            Summary::Bonds(bonds) => bonds.contains(state),
            Summary::Direct(set) => set.contains(&state.values),
        }
    }

    fn single(&self) -> Option<SpinState> {
        self.single_reusing(&mut None)
    }

    #[inline]
    fn single_reusing(&self, spare: &mut Option<SpinState>) -> Option<SpinState> {
        let only = match &self.0 {
            Summary::Between(Bounds { lower, upper }) if lower == upper => lower,
            Summary::Direct(AllOrOne::One(only)) => only,
            Summary::Binary(bounds) if bounds.have_met() => {
                let mut values = spare.take().map(Vec::from).unwrap_or_default();
                bounds.write_lower(&mut values);
                return Some(SpinState::new(values));
            }
            Summary::Between(_) | Summary::Binary(_) | Summary::Direct(AllOrOne::All) => {
                return None;
            }
            Summary::Colours(sets) => return sets.single().map(SpinState::new),
            Summary::Bonds(bonds) => return bonds.single_reusing(spare),
        };
        let mut values = spare.take().map(Vec::from).unwrap_or_default();
        values.clone_from(only);
        Some(SpinState::new(values))
    }

    fn check(&self) -> Result<(), Fault> {
        match &self.0 {
            Summary::Between(bounds) => bounds.check(),
            _ => Ok(()),
        }
    }

    fn size(&self) -> usize {
        match &self.0 {
            Summary::Between(bounds) => bounds.size(),
            Summary::Binary(bounds) => bounds.nodes(),
            Summary::Colours(sets) => sets.size(),
            Summary::Bonds(bonds) => bonds.size(),
            Summary::Direct(set) => set.size(),
        }
    }

    fn widths(&self) -> Vec<f64> {
        match &self.0 {
            Summary::Between(bounds) => bounds.widths(),
            Summary::Binary(bounds) => bounds.ends().widths(),
            Summary::Colours(sets) => sets.widths(),
            Summary::Bonds(bonds) => bonds.widths(),
            Summary::Direct(set) => set.widths(),
        }
    }
}

// By hand, because the derived `clone_from` would not reuse the allocations.
impl Clone for SpinBounds {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }

    fn clone_from(&mut self, source: &Self) {
        match (&mut self.0, &source.0) {
            (Summary::Between(bounds), Summary::Between(source)) => bounds.clone_from(source),
            (Summary::Binary(bounds), Summary::Binary(source)) => bounds.clone_from(source),
            (Summary::Colours(sets), Summary::Colours(source)) => sets.clone_from(source),
            (Summary::Bonds(bonds), Summary::Bonds(source)) => bonds.clone_from(source),
            (summary, source) => *summary = source.clone(),
        }
    }
}
