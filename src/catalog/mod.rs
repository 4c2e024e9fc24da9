//! The shipped models by name, each with its defaults and its automatic choice of method.
//!
//! The command line and the Python package are both made from this catalogue. A model's name is its
//! command, and each parameter is named like its flag. Nodes are numbered from 0.
//!
//! ```
//! use perfectsim::catalog::Arguments;
//!
//! let model = Arguments::new("ising")?
//!     .with("lattice", "8x8")?
//!     .with("periodic", true)?
//!     .with("interaction", 0.2)?
//!     .build()?;
//! let draws = model.sample(1, 0..10)?;
//! assert_eq!((draws.len(), draws[0].len()), (10, 64));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod arguments;
mod entries;
#[doc(hidden)]
mod entry;
mod graph;
mod method;
mod model;
#[doc(hidden)]
mod parameter;
mod per_node;
mod points;
mod refusal;
#[doc(hidden)]
mod runner;
#[doc(hidden)]
mod schema;
#[doc(hidden)]
mod source;
mod text;
#[doc(hidden)]
mod value;

pub use arguments::Arguments;
pub use method::Method;
pub use model::Model;
pub use refusal::Refusal;

/// What the front ends need. It is outside the promise of compatibility.
#[doc(hidden)]
pub mod front {
    pub use super::entries::ENTRIES;
    pub use super::entry::{Entry, Example};
    pub use super::graph::counted_nodes;
    pub use super::method::{ALGORITHM, Algorithm};
    pub use super::model::Fact;
    pub use super::parameter::{Group, MatrixUse, Parameter, Type};
    pub use super::refusal::Place;
    pub use super::runner::AuditSettings;
    pub use super::schema::{Block, Kind, Layout, Marginal, Names, Schema, Statistic};
    pub use super::source::{Batch, Settings, Source};
    pub use super::text::{brief, count, fresh_seed_from, number};
    pub use super::value::Value;
}
