//! The data of a model file: JSON, an R dump, or a table with a column for each vector.

use std::collections::HashSet;

use super::error::Problem;
use super::frame::{Frame, no_such_column};
use super::notes::Notes;
use super::options::Assume;
use super::table::Table;
use super::{cell, number, totals};
use crate::data::wording::{counted, list, quote};
use crate::language::{Array, Data, names_in, names_with_laws, suggestion};

pub(super) fn parse(
    text: &str,
    model: &str,
    assume: Assume,
    notes: &mut Notes,
) -> Result<Data, Problem> {
    let mentioned = names_in(model);
    let data = match Data::parse(text) {
        Some(data) => data.map_err(|mistake| Problem::at(mistake.line(), mistake.cause()))?,
        None => columns(&Table::parse(text, assume, notes)?, &mentioned, notes)?,
    };
    notes.add(format!("read {}", data.describe()));
    note_misspelt(&data, model, &mentioned, notes);
    Ok(data)
}

/// Observations under a wrong name would leave unknowns in their place, and give the prior.
fn note_misspelt(data: &Data, model: &str, mentioned: &HashSet<&str>, notes: &mut Notes) {
    const MOST_COMPARISONS: usize = 1_000_000;
    // Short names such as x1 and b1 are near each other by chance.
    const LONG_NAME: usize = 5;
    let mut absent = names_with_laws(model);
    for name in data.names() {
        absent.remove(name);
    }
    let unused = data.names().filter(|name| !mentioned.contains(name));
    for name in unused.take(MOST_COMPARISONS / absent.len().max(1)) {
        let may_be_meant = |own: &&str| name.len() >= LONG_NAME || own.eq_ignore_ascii_case(name);
        let nearest = suggestion(name, absent.iter().copied().filter(may_be_meant));
        if !nearest.is_empty() {
            notes.add(format!("the model does not use {}{nearest}", quote(name)));
        }
    }
}

/// Only the columns that the model mentions are read, so the others may hold anything.
fn columns(table: &Table, mentioned: &HashSet<&str>, notes: &mut Notes) -> Result<Data, Problem> {
    let frame = Frame::find(
        table,
        |row| row.filled().any(|name| mentioned.contains(name)),
        notes,
    )?;
    let mut frame =
        frame.ok_or_else(|| no_such_column(table, |_| "whose name is in the model".into()))?;
    if !table.assume.no_totals {
        totals::skip_opening(&mut frame.rows, |_| false, notes);
    }
    let (mut data, mut columns) = (Data::default(), Vec::new());
    for &name in &frame.names {
        match mentioned.contains(name) {
            true => columns.extend(frame.column(name)?),
            false => data.withhold(name, "was not read".into()),
        }
    }
    let numbers = frame.numbers(&columns, notes);
    let value = |text| match number::logical(text) {
        Some(truth) => Ok(truth),
        None if cell::is_missing(text) && !cell::SPREADSHEET_ERRORS[1..].contains(&text) => {
            Ok(f64::NAN)
        }
        None => numbers.finite(text),
    };
    let mut incomplete = Vec::new();
    for column in columns {
        let values = frame.read(column, value)?;
        match values.iter().filter(|value| value.is_nan()).count() {
            0 => {}
            missing => incomplete.push(format!(
                "{} in {}",
                counted(missing, "value"),
                frame.describe(column)
            )),
        }
        data.insert(frame.names[column], Array::vector(values));
    }
    if !incomplete.is_empty() {
        notes.add(format!("took as missing {}", list(incomplete)));
    }
    Ok(data)
}
