//! The chain under audit with its types hidden, so that the checks are compiled once for all chains.
//!
//! States and sets need not be `'static`, which rules out `Any`. They lie on a shelf of their own
//! type instead, and the checks hold their places on it.

mod chain;
mod set;
mod shelf;
mod state;

pub(super) use chain::{Adapter, Algorithm, Chain, Noise};
pub(super) use set::{Set, side};
pub(super) use state::State;
