//! A model's data, whether it came from a file or from Python: labels, graphs, matrices and tables.

mod labels;
mod matrix;
mod tables;
pub(crate) mod totals;
pub mod wording;

pub use crate::limits::MAX_NODES;
pub(crate) use labels::sort_naturally;
pub use labels::{Labels, normalize};
pub use matrix::{Asymmetry, Matrix};
pub use tables::{Columns, Counts, EdgeList, NodeTable};
