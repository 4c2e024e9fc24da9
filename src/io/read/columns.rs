//! Named columns of numbers.

use super::error::Problem;
use super::frame::Frame;
use super::notes::Notes;
use super::number;
use super::table::Table;
use crate::data::Columns;

pub(super) fn parse(text: &str, names: &[&str], notes: &mut Notes) -> Result<Columns, Problem> {
    let table = Table::parse(text, notes)?;
    let (frame, columns) = Frame::with_columns(&table, names, notes)?;
    let numbers = frame.numbers(&columns, notes);
    let value = |cell| number::logical(cell).map_or_else(|| numbers.finite(cell), Ok);
    let values = columns.iter().map(|&column| frame.read(column, value));
    Ok(Columns {
        values: values.collect::<Result<_, _>>()?,
        lines: frame.rows.iter().map(|row| row.line).collect(),
    })
}
