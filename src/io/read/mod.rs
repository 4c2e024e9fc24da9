//! Reads users' files: counts, edge lists, per-node parameters and matrices.
//!
//! Bytes become text (`text`), text becomes cells (`separator`, `table`), and cells get a header
//! and a body (`frame`). Each reader returns its result with notes on whatever it skipped or
//! assumed, for the caller to print.

mod cell;
mod counts;
mod dense;
mod edge_columns;
mod edges;
mod error;
mod frame;
mod labels;
mod market;
mod matrix;
mod nodes;
mod notes;
mod number;
mod separator;
mod table;
#[cfg(test)]
mod tests;
mod text;

use std::path::Path;

pub use counts::Counts;
pub use edges::EdgeList;
pub use error::InputError;
pub use labels::Labels;
pub use matrix::{Matrix, MatrixKind};
pub use nodes::{KnownNodes, NodeTable};

use error::Problem;
use notes::Notes;

/// The most nodes in a graph, and the most rows in a matrix.
pub const MAX_NODES: usize = 10_000_000;

/// What a file holds, with notes that each name the file.
pub type Loaded<T> = Result<(T, Vec<String>), InputError>;

/// Reads a column of counts and a column of exposures.
pub fn read_counts(path: &Path, count: &str, exposure: &str) -> Loaded<Counts> {
    load(path, |text, notes| {
        counts::parse(text, count, exposure, notes)
    })
}

/// Reads an undirected graph from a list of edges.
pub fn read_edges(path: &Path) -> Loaded<EdgeList> {
    load(path, edges::parse)
}

/// Reads those of `parameters` that the file has a column for.
pub fn read_nodes(path: &Path, parameters: &[&str], known: KnownNodes<'_>) -> Loaded<NodeTable> {
    load(path, |text, notes| {
        nodes::parse(text, parameters, known, notes)
    })
}

/// Reads a square matrix from a dense table or a Matrix Market file.
pub fn read_matrix(path: &Path, kind: MatrixKind) -> Loaded<Matrix> {
    load(path, |text, notes| matrix::parse(text, kind, notes))
}

fn load<T>(path: &Path, parse: impl FnOnce(&str, &mut Notes) -> Result<T, Problem>) -> Loaded<T> {
    let mut notes = Notes::default();
    let value = text::decode(text::read_bytes(path)?, &mut notes)
        .and_then(|text| parse(&text, &mut notes))
        .map_err(|problem| problem.in_file(path))?;
    Ok((value, notes.naming(path)))
}
