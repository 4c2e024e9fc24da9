//! A chain on k variables, assembled from their full conditionals.
//!
//! For each coordinate, give a [`family`] and its parameter as a function of the other coordinates,
//! and say whether it rises or falls with each. The library does the coupling and the crossover.
//!
//! ```
//! use perfectsim::Sampler;
//! use perfectsim::gibbs::{Gibbs, Parameter, family::Gamma};
//!
//! // Density ∝ x·y²·exp(−x − y − xy).
//! let model = Gibbs::builder()
//!     .coordinate(Gamma::new(2.0)?, Parameter::new(|x| 1.0 + x[1]).rises_with([1]))
//!     .coordinate(Gamma::new(3.0)?, Parameter::new(|x| 1.0 + x[0]).rises_with([0]))
//!     .build()?;
//! let draw: Vec<f64> = Sampler::new(&model, 1).draw(0)?;
//! # Ok::<(), perfectsim::Error>(())
//! ```
//!
//! The conditionals must come from one joint density. Nothing here can tell whether they do:
//! [`audit`](crate::audit) can.

mod block;
mod builder;
mod chain;
mod dominated;
mod exact_sum;
pub mod family;
mod graph;
mod linear;
mod parameter;

pub use builder::GibbsBuilder;
pub use chain::Gibbs;
pub use dominated::{DominatedGibbs, DominatingProcess, SweepNoise};
pub use graph::Graph;
pub use parameter::{Others, Parameter};
