//! Reads users' files: counts, edge lists, per-node parameters and matrices.
//!
//! Bytes become text (`text`), text becomes cells (`separator`, `table`), and cells get a header
//! and a body (`frame`). Each reader returns its result with notes on whatever it skipped or
//! assumed, for the caller to print.

mod cell;
mod columns;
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
mod options;
mod separator;
mod table;
#[cfg(test)]
mod tests;
mod text;

pub use crate::data::{Counts, EdgeList, Labels, MAX_NODES, Matrix, NodeTable};
pub use error::InputError;
pub use nodes::KnownNodes;
pub use options::{EdgeOptions, Header, MatrixKind, NodeIds, Source};

use crate::data::Columns;
use error::Problem;
use notes::Notes;

/// What a file holds, with notes that each name the file.
pub type Loaded<T> = Result<(T, Vec<String>), InputError>;

/// Reads a column of counts, a column of exposures, and perhaps a column of names.
pub fn read_counts(
    source: Source<'_>,
    count: &str,
    exposure: &str,
    names: Option<&str>,
) -> Loaded<Counts> {
    load(source, |text, notes| {
        counts::parse(text, count, exposure, names, notes)
    })
}

/// Reads named columns of numbers, in which TRUE and yes are 1, and FALSE and no are 0.
pub fn read_columns(source: Source<'_>, names: &[&str]) -> Loaded<Columns> {
    load(source, |text, notes| columns::parse(text, names, notes))
}

/// Reads an undirected graph from a list of edges.
pub fn read_edges(source: Source<'_>, _options: EdgeOptions<'_>) -> Loaded<EdgeList> {
    load(source, edges::parse)
}

/// Reads those of `parameters` that the file has a column for.
pub fn read_nodes(
    source: Source<'_>,
    parameters: &[&str],
    known: KnownNodes<'_>,
) -> Loaded<NodeTable> {
    load(source, |text, notes| {
        nodes::parse(text, parameters, known, notes)
    })
}

/// Reads a matrix of at most `most_rows` rows from a dense table or a Matrix Market file.
pub fn read_matrix(source: Source<'_>, kind: MatrixKind, most_rows: usize) -> Loaded<Matrix> {
    load(source, |text, notes| {
        matrix::parse(text, kind, most_rows, notes)
    })
}

fn load<T>(
    source: Source<'_>,
    parse: impl FnOnce(&str, &mut Notes) -> Result<T, Problem>,
) -> Loaded<T> {
    let bytes = match source {
        Source::Path(path) => text::read_bytes(path)?,
        Source::Text { bytes, .. } => bytes.to_vec(),
    };
    let mut notes = Notes::default();
    let value = text::decode(bytes, &mut notes)
        .and_then(|text| parse(&text, &mut notes))
        .map_err(|problem| problem.in_file(source.name()))?;
    Ok((value, notes.naming(source.name())))
}
