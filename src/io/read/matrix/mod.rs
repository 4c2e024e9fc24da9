//! Matrices, whichever format they come in.

mod dense;
mod header;
mod market;
mod names;
mod npy;
mod shape;

pub(super) use shape::Wanted;

use super::error::Problem;
use super::foreign::{NPY, after_market_banner};
use super::notes::Notes;
use super::options::{Assume, MatrixKind};
use super::{labels, text};
use crate::data::Matrix;
use crate::data::wording::{counted, span};

pub(super) fn parse(
    bytes: Vec<u8>,
    wanted: Wanted,
    assume: Assume,
    notes: &mut Notes,
) -> Result<Matrix, Problem> {
    let mut matrix = if let Some(array) = bytes.strip_prefix(NPY) {
        npy::parse(array, wanted)?
    } else {
        let text = text::decode(bytes, notes)?;
        match after_market_banner(&text) {
            Some(_) => market::parse(&text, wanted)?,
            None => dense::parse(&text, wanted, assume, notes)?,
        }
    };
    if wanted.kind == MatrixKind::Graph
        && let Some((node, ..)) = matrix.triplets().find(|(row, column, _)| row == column)
    {
        let described = matrix.describe(node, node);
        let cause = format!("{described}, which is a self-loop; set the diagonal to 0");
        return Err(Problem::near(matrix.line_of_entry(node, node), cause));
    }
    if matches!(wanted.kind, MatrixKind::Symmetric | MatrixKind::Graph) {
        let rounded;
        (matrix, rounded) = matrix
            .symmetrized()
            .map_err(|fault| Problem::near(fault.line, fault.cause))?;
        if rounded {
            notes.add("averaged mirrored entries that differ only by rounding");
        }
    }
    notes.add(format!("read {}", describe(&matrix, wanted.kind)));
    Ok(matrix)
}

fn describe(matrix: &Matrix, kind: MatrixKind) -> String {
    let entries = matrix.triplets().len();
    let values = || span(matrix.triplets().map(|(_, _, value)| value));
    match kind {
        MatrixKind::Transition => {
            format!(
                "{} and {}",
                labels::describe(&matrix.labels, "state"),
                counted(entries, "possible move")
            )
        }
        MatrixKind::Graph => format!(
            "{} and {}; the weights are {}",
            labels::describe(&matrix.labels, "node"),
            counted(entries / 2, "edge"),
            values()
        ),
        MatrixKind::Symmetric | MatrixKind::Rectangular => format!(
            "{} and {}; the entries other than 0 are {}",
            counted(matrix.size(), "row"),
            counted(matrix.columns(), "column"),
            values()
        ),
    }
}
