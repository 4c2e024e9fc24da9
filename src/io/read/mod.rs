//! Reads users' files: counts, columns, graphs, per-node parameters and matrices.
//!
//! Bytes become text (`bytes`, `text`), text becomes cells (`separator`, `row`, `table`), and cells
//! get a header and a body (`frame`). Each reader returns its result with notes for the caller to
//! print: whatever it skipped or assumed, and last a line that says what it read.

mod bytes;
mod cell;
mod columns;
mod counts;
mod decimal;
mod edges;
mod error;
mod foreign;
mod frame;
mod hashed;
mod labels;
mod matrix;
mod node_key;
mod nodes;
mod notes;
mod number;
mod options;
mod region;
mod row;
mod separator;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod totals;
mod variables;

pub use error::InputError;
pub use nodes::KnownNodes;
pub use options::{Assume, EdgeOptions, Header, Input, MatrixKind, NodeIds, Source};
pub use variables::read_strings;

use crate::data::{Columns, Counts, EdgeList, Matrix, NodeTable};
use crate::language::{Data, Uses};
use crate::point_process::Region;
use error::Problem;
use notes::Notes;
use table::Table;

/// What a file holds, with notes that each name the file.
pub type Loaded<T> = Result<(T, Vec<String>), InputError>;

/// Reads a column of counts, a column of exposures, and perhaps a column of names.
pub fn read_counts<'a>(
    input: impl Into<Input<'a>>,
    count: &str,
    exposure: &str,
    names: Option<&str>,
) -> Loaded<Counts> {
    load_text(input.into(), |text, assume, notes| {
        counts::parse(
            &Table::parse(text, assume, notes)?,
            count,
            exposure,
            names,
            notes,
        )
    })
}

/// Reads named columns of numbers, in which TRUE and yes are 1, and FALSE and no are 0.
pub fn read_columns<'a>(input: impl Into<Input<'a>>, names: &[&str]) -> Loaded<Columns> {
    load_text(input.into(), |text, assume, notes| {
        columns::parse(&Table::parse(text, assume, notes)?, names, notes)
    })
}

/// Reads polygons from GeoJSON, from WKT, or from a table of vertices.
pub fn read_region<'a>(input: impl Into<Input<'a>>) -> Loaded<Region> {
    load_text(input.into(), region::parse)
}

/// Reads the text of a model.
pub fn read_program<'a>(input: impl Into<Input<'a>>) -> Loaded<String> {
    load_text(input.into(), |text, _, _| Ok(text.into()))
}

/// Reads a model's data. Of a table, those are the columns that the model `uses`.
/// `counts` are the numbers of rows that the user has stated, which settle a doubtful row.
pub(super) fn read_variables(input: Input<'_>, uses: &Uses, counts: &[usize]) -> Loaded<Data> {
    load_text(input, |text, assume, notes| {
        variables::parse(text, uses, counts, assume, notes)
    })
}

/// Reads an undirected graph from a list of edges, or from a GAL, GWT or INLA file.
pub fn read_edges<'a>(input: impl Into<Input<'a>>, options: EdgeOptions<'_>) -> Loaded<EdgeList> {
    load_text(input.into(), |text, assume, notes| {
        edges::parse(text, options, assume, notes)
    })
}

/// Brings the notes of [`read_edges`] up to date, after something else added to the graph's nodes.
pub fn restate_edges(notes: &mut [String], source: Source<'_>, graph: &EdgeList) {
    let opening = format!("{}: read ", source.name().display());
    if let Some(line) = notes.last_mut()
        && let Some((_, weights)) = line
            .strip_prefix(&opening)
            .and_then(|rest| rest.split_once("; "))
    {
        *line = format!("{opening}{}; {weights}", edges::describe(graph));
    }
}

/// Reads those of `parameters` that the file has a column for.
pub fn read_nodes<'a>(
    input: impl Into<Input<'a>>,
    parameters: &[&str],
    known: KnownNodes<'_>,
) -> Loaded<NodeTable> {
    load_text(input.into(), |text, assume, notes| {
        nodes::parse(text, parameters, known, assume, notes)
    })
}

/// Reads a matrix of at most `most_rows` rows from a dense table, or a Matrix Market or `.npy` file.
pub fn read_matrix<'a>(
    input: impl Into<Input<'a>>,
    kind: MatrixKind,
    most_rows: usize,
) -> Loaded<Matrix> {
    let Input { source, assume } = input.into();
    load(source, |bytes, notes| {
        matrix::parse(bytes, matrix::Wanted { kind, most_rows }, assume, notes)
    })
}

fn load_text<T>(
    input: Input<'_>,
    parse: impl FnOnce(&str, Assume, &mut Notes) -> Result<T, Problem>,
) -> Loaded<T> {
    load(input.source, |bytes, notes| {
        parse(&text::decode(bytes, notes)?, input.assume, notes)
    })
}

fn load<T>(
    source: Source<'_>,
    parse: impl FnOnce(Vec<u8>, &mut Notes) -> Result<T, Problem>,
) -> Loaded<T> {
    let mut notes = Notes::default();
    let value = parse(bytes::read(source)?, &mut notes)
        .map_err(|problem| problem.in_file(source.name()))?;
    Ok((value, notes.naming(source.name())))
}
