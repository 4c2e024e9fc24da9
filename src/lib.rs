#![doc = include_str!("../README.md")]

// Each layer uses only those listed above it.
mod error;
mod formula;
mod normal;
mod root;
mod stream;

mod order;

mod chain;

pub mod coupler;

mod engine;

pub mod gibbs;
pub mod point_process;

pub mod mcmc;
pub mod slice;

pub mod models;

pub mod audit;

pub use chain::{BoundingChain, Dominated, Independent, Monotone, Sweep, TimeReversal};
pub use engine::{Draws, Sampler, TimedDraws};
pub use error::{Error, Fault};
pub use order::{Bounds, Ordered, StateSet};
pub use stream::{Seed, Stream};

// Their types and traits appear in ours, so users need these very versions.
pub use {nalgebra, nalgebra_sparse, rand, rand_distr};
