//! A chain on k variables, assembled from their full conditionals.
//!
//! Give each coordinate a name and its [`Conditional`], whose parameters are [`Formula`]s in the other
//! coordinates. The library bounds the formulas and does the coupling.
//!
//! ```
//! use perfectsim::Sampler;
//! use perfectsim::gibbs::{Conditional, Formula, Gibbs};
//!
//! // Density ∝ x·y²·exp(−x − y − xy).
//! let [x, y] = ["x", "y"].map(Formula::coordinate);
//! let model = Gibbs::builder()
//!     .conditional("x", Conditional::gamma(2.0, 1.0 + y))
//!     .conditional("y", Conditional::gamma(3.0, 1.0 + x))
//!     .build()?;
//! let draw: Vec<f64> = Sampler::new(&model, 1).draw(0)?;
//! # Ok::<(), perfectsim::Error>(())
//! ```
//!
//! A [`family`] with one varying parameter can instead take any Rust function, as a [`Parameter`],
//! if you say whether it rises or falls with each coordinate. One model may use both ways.
//!
//! ```
//! use perfectsim::Sampler;
//! use perfectsim::gibbs::{Gibbs, Parameter, family::Gamma};
//!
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
mod conditional;
mod dominated;
mod exact_sum;
pub mod family;
mod formula;
mod graph;
mod growth;
mod linear;
mod names;
mod parameter;

pub use builder::GibbsBuilder;
pub use chain::Gibbs;
pub(crate) use conditional::{Beta, LogGamma, MeanAndPrecision, ShapeAndRate};
pub use conditional::{Conditional, Family};
pub use dominated::{DominatedGibbs, DominatingProcess, SweepNoise};
pub use formula::Formula;
pub use graph::Graph;
pub use parameter::{Others, Parameter};
