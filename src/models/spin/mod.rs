//! Models with finitely many values at each node of a graph, and their three exact methods.
//!
//! `docs/spin-models.md` has the argument for each.

mod adjacency;
mod binary;
mod chain;
mod choice;
mod clusters;
mod colour_sets;
mod elimination;
mod lattice;
mod potts;
mod reduced;
mod score;
mod state;
mod system;

pub use chain::{SpinChain, SpinMethod};
pub use colour_sets::ColourSets;
pub use potts::Potts;
pub use state::{SpinBounds, SpinState};
pub use system::SpinSystem;

pub(crate) use binary::BinaryBounds;
pub(crate) use clusters::BondBounds;
pub(crate) use colour_sets::check_colours;
pub(crate) use lattice::UniformLattice;
pub(crate) use state::Summary;

use crate::Fault;
use crate::cancel::{self, BETWEEN_CHECKPOINTS, now_and_then as checkpoint};

/// Lets a step be cancelled, at every so many values of a loop's `count`.
#[inline]
fn pause(count: usize) -> Result<(), Fault> {
    match (count + 1).is_multiple_of(BETWEEN_CHECKPOINTS) {
        true => cancel::checkpoint(),
        false => Ok(()),
    }
}
