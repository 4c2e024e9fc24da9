//! Counts with their exposures.

use std::collections::HashMap;

use super::error::Problem;
use super::frame::Frame;
use super::notes::Notes;
use super::table::Table;
use super::{cell, totals};
use crate::data::Counts;
use crate::data::wording::{counted, quote, span};

pub(super) fn parse(
    table: &Table,
    count: &str,
    exposure: &str,
    names: Option<&str>,
    notes: &mut Notes,
) -> Result<Counts, Problem> {
    let wanted = Vec::from_iter([count, exposure].into_iter().chain(names));
    let (mut frame, columns) = Frame::with_columns(table, &wanted, notes)?;
    let (count, exposure) = (columns[0], columns[1]);
    if !table.assume.no_totals {
        totals::skip_opening(&mut frame.rows, |_| false, notes);
    }

    let numbers = frame.numbers(&[count, exposure], notes);
    let counts = frame.read(count, |cell| numbers.count(cell))?;
    let exposures = frame.read(exposure, |cell| numbers.non_negative(cell))?;
    for ((row, &count), &exposure) in frame.rows.iter().zip(&counts).zip(&exposures) {
        if count > 0 && exposure == 0.0 {
            let cause = format!("a count of {count} is impossible with an exposure of 0");
            return Err(Problem::at(row.line, cause));
        }
    }
    let real_counts: Vec<f64> = counts.iter().map(|&count| count as f64).collect();
    if !table.assume.no_totals {
        refuse_totals(&frame, &[&real_counts, &exposures])?;
    }
    let names = columns
        .get(2)
        .map(|&column| unit_names(&frame, column, notes));
    let names = names.transpose()?;
    notes.add(format!(
        "read {}; the counts in column {} are {}, and the exposures in column {} are {}",
        counted(counts.len(), "unit"),
        frame.describe(count),
        span(real_counts),
        frame.describe(exposure),
        span(exposures.iter().copied()),
    ));
    Ok(Counts {
        counts,
        exposures,
        names,
    })
}

fn refuse_totals(frame: &Frame, columns: &[&[f64]]) -> Result<(), Problem> {
    const WAYS_OUT: &str =
        "delete the row if it holds totals, or pass --assume no-totals if it is a unit";
    for row in &frame.rows {
        if let Some(label) = row.filled().next().filter(|label| cell::is_total(label)) {
            let cause = format!("{} is among the data; {WAYS_OUT}", quote(label));
            return Err(Problem::at(row.line, cause));
        }
    }
    match totals::find_sum(columns) {
        Some(row) => Err(Problem::at(
            frame.rows[row].line,
            format!("the count and the exposure are the sums of all the others; {WAYS_OUT}"),
        )),
        None => Ok(()),
    }
}

fn unit_names(frame: &Frame, column: usize, notes: &mut Notes) -> Result<Vec<String>, Problem> {
    let names = frame.labels(column, notes)?;
    let mut lines = HashMap::new();
    for (&name, row) in names.iter().zip(&frame.rows) {
        if let Some(earlier) = lines.insert(name, row.line) {
            let cause = format!("the name {} is already on line {earlier}", quote(name));
            return Err(Problem::at(row.line, cause));
        }
    }
    Ok(names.into_iter().map(String::from).collect())
}
