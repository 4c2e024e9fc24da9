//! Matrices, whichever format they come in.

use super::error::Problem;
use super::notes::Notes;
use super::options::MatrixKind;
use super::{dense, market};
use crate::data::Matrix;

pub(super) fn parse(
    text: &str,
    kind: MatrixKind,
    most_rows: usize,
    notes: &mut Notes,
) -> Result<Matrix, Problem> {
    let fractions = kind == MatrixKind::Transition;
    let matrix = if market::is_market(text) {
        market::parse(text, fractions)?
    } else {
        dense::parse(text, fractions, notes)?
    };
    if matrix.size() > most_rows {
        let rows = matrix.size();
        return Err(Problem::new(format!(
            "the matrix has {rows} rows, but must have 1 to {most_rows}"
        )));
    }
    if kind == MatrixKind::Graph
        && let Some((node, ..)) = matrix.triplets().find(|(row, column, _)| row == column)
    {
        let described = matrix.describe(node, node);
        let cause = format!("{described}, which is a self-loop; set the diagonal to 0");
        return Err(Problem::near(matrix.line_of_entry(node, node), cause));
    }
    if matches!(kind, MatrixKind::Transition | MatrixKind::Rectangular) {
        return Ok(matrix);
    }
    let (matrix, rounded) = matrix
        .symmetrized()
        .map_err(|fault| Problem::near(fault.line, fault.cause))?;
    if rounded {
        notes.add("averaged mirrored entries that differ only by rounding");
    }
    Ok(matrix)
}
