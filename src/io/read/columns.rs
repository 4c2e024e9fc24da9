//! Named columns of numbers.

use super::error::Problem;
use super::frame::Frame;
use super::notes::Notes;
use super::table::Table;
use super::{number, totals};
use crate::data::Columns;
use crate::data::wording::{counted, list};

pub(super) fn parse(table: &Table, names: &[&str], notes: &mut Notes) -> Result<Columns, Problem> {
    let (mut frame, columns) = Frame::with_columns(table, names, notes)?;
    if !table.assume.no_totals {
        totals::skip_opening(&mut frame.rows, |_| false, notes);
    }
    let numbers = frame.numbers(&columns, notes);
    let value = |cell| number::logical(cell).map_or_else(|| numbers.finite(cell), Ok);
    let values = columns.iter().map(|&column| frame.read(column, value));
    let values = values.collect::<Result<_, _>>()?;
    notes.add(format!(
        "read {} of {}",
        counted(frame.rows.len(), "row"),
        list(columns.iter().map(|&column| frame.describe(column)))
    ));
    let lines = frame.rows.iter().map(|row| row.line).collect();
    Ok(Columns { values, lines })
}
