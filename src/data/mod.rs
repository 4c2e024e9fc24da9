//! A model's data, whether it came from a file or from Python: labels, graphs, matrices and tables.

mod labels;
mod matrix;
mod tables;
pub mod wording;

pub use crate::limits::MAX_NODES;
pub use labels::{Labels, normalize};
pub use matrix::{Asymmetry, Matrix};
pub use tables::{Columns, Counts, EdgeList, NodeTable};
