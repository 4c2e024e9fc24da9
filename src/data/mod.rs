//! A model's data, whether it came from a file or from Python: labels, graphs, matrices and tables.

mod labels;
mod matrix;
mod tables;
pub mod wording;

pub use labels::{Labels, normalize};
pub use matrix::{Asymmetry, Matrix};
pub use tables::{Columns, Counts, EdgeList, NodeTable};

/// The most nodes in a graph, and the most rows in a matrix.
pub const MAX_NODES: usize = 10_000_000;
