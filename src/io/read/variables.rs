//! The data of a model file: JSON, the formats of R and WinBUGS, or a table with a column for each vector.

use std::collections::HashSet;

use super::decimal::Numbers;
use super::error::Problem;
use super::frame::{Frame, MAX_TITLES, no_such_column};
use super::notes::Notes;
use super::options::Assume;
use super::row::Row;
use super::separator::Separator;
use super::table::Table;
use super::{cell, number, totals};
use crate::data::totals as sums;
use crate::data::wording::{list, quote};
use crate::language::{Data, Datum, Uses};

pub(super) fn parse(
    text: &str,
    uses: &Uses,
    counts: &[usize],
    assume: Assume,
    notes: &mut Notes,
) -> Result<Data, Problem> {
    let mut data = match Data::parse(text) {
        Some(data) => data.map_err(|mistake| Problem::at(mistake.line(), mistake.cause()))?,
        None => columns(&Table::parse(text, assume, notes)?, uses, counts, notes)?,
    };
    data.orient(uses);
    notes.add(format!("read {}", data.describe()));
    data.misspelt(uses)
        .into_iter()
        .for_each(|note| notes.add(note));
    Ok(data)
}

/// Strings from another program, with their reading as numbers if they spell some. `levels` are those of a factor.
pub fn read_strings(shape: Vec<usize>, cells: &[Option<&str>], levels: Option<&[&str]>) -> Datum {
    let filled = || {
        cells
            .iter()
            .map(|cell| cell::trim(cell.unwrap_or_default()))
    };
    let numbers = Numbers::of_cells((1..).zip(filled()), Separator::Comma, &mut Notes::default());
    // Python's own spellings come first.
    let read = |cell: &str| {
        cell.parse()
            .or_else(|_| value(&numbers, cell).map_err(|_| cell.to_owned()))
    };
    match filled().map(read).collect() {
        Ok(values) => Datum::numbers(shape.clone(), values).with_text(shape, cells, levels),
        Err(cell) if are_mostly_numbers(filled()) && levels.is_none() => Datum::slip(&cell),
        Err(cell) => Datum::no_numbers(&cell).with_text(shape, cells, levels),
    }
}

fn value(numbers: &Numbers, text: &str) -> Result<f64, String> {
    match number::logical(text) {
        Some(truth) => Ok(truth),
        None if cell::is_missing(text) && !cell::SPREADSHEET_ERRORS[1..].contains(&text) => {
            Ok(f64::NAN)
        }
        None => numbers.finite(text),
    }
}

/// A word among these is more likely a slip than a level.
fn are_mostly_numbers<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let filled = cells.filter(|cell| !cell::is_missing(cell));
    filled
        .map(|cell| if number::is_number(cell) { 1 } else { -1 })
        .sum::<i64>()
        > 0
}

/// Only the columns that the model mentions are read, so the others may hold anything.
fn columns(
    table: &Table,
    uses: &Uses,
    counts: &[usize],
    notes: &mut Notes,
) -> Result<Data, Problem> {
    let mut frame = frame(table, uses, notes)?;
    if !table.assume.no_totals {
        totals::skip_opening(&mut frame.rows, |_| false, notes);
    }
    let (mut data, mut columns) = (Data::default(), Vec::new());
    for &name in &frame.names {
        match uses.mentions(name) {
            true => columns.extend(frame.column(name)?),
            false => data.add(name, Datum::unusable("was not read")),
        }
    }
    let numbers = frame.numbers(&columns, notes);
    if !table.assume.no_totals {
        skip_sums(&mut frame, &columns, &numbers, counts, &mut data, notes)?;
    }
    restore_gaps(table, &mut frame, &columns, uses, counts, notes);
    let shape = || vec![frame.rows.len()];
    for column in columns {
        let name = frame.names[column];
        let values = frame.read(column, |text| value(&numbers, text));
        let read = values.map(|values| Datum::numbers(shape(), values));
        let datum = match uses
            .allows_text(name)
            .then(|| labels(&frame, column))
            .flatten()
        {
            Some(labels) => {
                read.unwrap_or(Datum::unusable("holds text"))
                    .with_text(shape(), &labels, None)
            }
            None => read?,
        };
        data.add(name, datum);
    }
    Ok(data.into_columns())
}

/// The cells of a column of text. "None" is a usual level, and so is a quoted "NA".
fn labels<'a>(frame: &Frame<'a>, column: usize) -> Option<Vec<Option<&'a str>>> {
    let label = |row: &Row<'a>| {
        let text = row.get(column);
        (!cell::is_missing(text) || text == "None" || row.is_quoted_name(column)).then_some(text)
    };
    let is_text = !are_mostly_numbers(frame.cells(column))
        && !frame
            .cells(column)
            .any(|text| cell::SPREADSHEET_ERRORS[1..].contains(&text));
    is_text.then(|| frame.rows.iter().map(label).collect())
}

/// The header is the first row with a name of the model, unless that is a title or a row of data.
fn frame<'a>(table: &'a Table, uses: &Uses, notes: &mut Notes) -> Result<Frame<'a>, Problem> {
    let rows = table.rows();
    let names =
        |row: Row<'a>| HashSet::<&str>::from_iter(row.filled().filter(|name| uses.mentions(name)));
    let has_value = |row: Row| {
        row.filled()
            .any(|text| number::is_number(text) || cell::is_missing(text))
    };
    // A title may mention a column too. The row below it then has no value, and shows itself the better header.
    let is_title = |at: usize| {
        rows.get(at + 1).is_some_and(|&next| {
            let (own, below) = (names(rows[at]), names(next));
            let heads_number = |(column, name)| {
                uses.mentions(name)
                    && rows
                        .get(at + 2)
                        .is_some_and(|row| number::is_number(row.get(column)))
            };
            let has_more = below.len() > own.len() && below.is_superset(&own);
            !has_value(next) && (has_more || next.cells().enumerate().any(heads_number))
        })
    };
    let first = (0..rows.len().min(MAX_TITLES + 1)).find(|&at| !names(rows[at]).is_empty());
    let is_under_header = |at: usize| {
        let comment = table
            .leading_comment()
            .filter(|&row| !names(row).is_empty());
        let mut above = rows[..at].iter().copied().chain(comment);
        let starts_with_number = number::is_number(rows[at].get(0));
        has_value(rows[at])
            && above.any(|row| starts_with_number || row.extent() >= rows[at].extent())
    };
    let header = first
        .filter(|&at| !is_under_header(at))
        .and_then(|first| (first..rows.len()).find(|&at| !is_title(at)));
    let is_header = |row: Row| match header {
        Some(at) => row.line == rows[at].line,
        None => row.line < rows[0].line && row.filled().any(|name| uses.mentions(name)),
    };
    Frame::find(table, is_header, notes)?.ok_or_else(|| {
        let problem = no_such_column(table, |_| "whose name is in the model".into());
        let folded: HashSet<String> = rows
            .iter()
            .take(MAX_TITLES + 1)
            .take_while(|&&row| !has_value(row))
            .flat_map(|row| row.filled())
            .map(str::to_lowercase)
            .collect();
        let mut near = Vec::from_iter(
            uses.names()
                .filter(|name| folded.contains(&name.to_lowercase())),
        );
        near.sort_unstable();
        match near.is_empty() {
            true => problem,
            false => problem.adding(&format!(
                "; letter case matters, and the model has {}",
                list(near.into_iter().map(quote))
            )),
        }
    })
}

/// Drops the rows whose label and values both show totals, and doubts a last row that only adds up.
fn skip_sums(
    frame: &mut Frame,
    columns: &[usize],
    numbers: &Numbers,
    counts: &[usize],
    data: &mut Data,
    notes: &mut Notes,
) -> Result<(), Problem> {
    let read = |&column: &usize| {
        let cells = frame.cells(column);
        Vec::from_iter(cells.map(|text| numbers.finite(text).unwrap_or(f64::NAN)))
    };
    let values = Vec::from_iter(columns.iter().map(read));
    let values = Vec::from_iter(values.iter().map(Vec::as_slice));
    // Totals are labelled at the start of their row, where a remark does not stand.
    let is_labelled = |row: &Row| row.filled().take(2).any(sums::is_label);
    let is_labelled = Vec::from_iter(frame.rows.iter().map(is_labelled));
    let mut found = sums::labelled(&values, &is_labelled);
    if let Some(last) = frame
        .rows
        .last()
        .filter(|_| found.is_empty() && sums::is_last(&values))
    {
        let totals = Vec::from_iter(
            values
                .iter()
                .filter_map(|column| column.last())
                .filter(|total| !total.is_nan()),
        );
        let is_no_chance = totals.len() > 1
            || totals
                .iter()
                .any(|total| total.abs() >= 10.0 || total.fract() != 0.0);
        let rows = frame.rows.len();
        let has_label = !number::is_number(last.get(0)) && !continues_series(&frame.rows);
        let is_counted = counts.contains(&rows) || counts.contains(&(rows - 1));
        if is_no_chance && has_label && !is_counted {
            let cause = "this row is the sum of all the others; delete it if it holds totals, or pass --assume no-totals if it is data";
            return Err(Problem::at(last.line, cause));
        }
        data.note(format!(
            "warning: the last row of a table, on line {}, is the sum of the others, and is taken as data; delete it if it holds totals",
            last.line
        ));
    }
    found
        .iter_mut()
        .for_each(|row| *row = frame.rows[*row].line);
    frame
        .rows
        .retain(|row| found.binary_search(&row.line).is_err());
    notes.add_lines("skipped a row of totals", found);
    Ok(())
}

/// Whether the last row's label is like an earlier one, as `d` is like `c`, and `site 10` like `site 9`.
fn continues_series(rows: &[Row]) -> bool {
    let pattern = |row: &Row| {
        let label = row.get(0);
        let stem = match label.rsplit_once([' ', '_', '-']).unwrap_or(("", label)) {
            (stem, end) if end.len() == 1 => stem,
            _ => label,
        };
        (!label.is_empty()).then(|| {
            stem.replace(char::is_numeric, "")
                .trim_end_matches([' ', '_', '-'])
                .to_owned()
        })
    };
    let mut patterns = rows.iter().rev().map(pattern);
    let last = patterns.next().flatten();
    last.is_some() && patterns.any(|earlier| earlier == last)
}

/// Puts back the empty rows, as missing values, so that the later ones keep their places.
fn restore_gaps(
    table: &Table,
    frame: &mut Frame,
    columns: &[usize],
    uses: &Uses,
    counts: &[usize],
    notes: &mut Notes,
) {
    let (header, Some(&last)) = (frame.header_line.unwrap_or(0), frame.rows.last()) else {
        return;
    };
    let is_single = frame.names.len() == 1;
    let is_double_spaced = frame.rows.len() > 1
        && frame
            .rows
            .iter()
            .zip(1..)
            .all(|(row, place)| row.line == header + 2 * place);
    // A row with no covariate is no case. It only parts the others, unless the model counts the rows.
    let has_law = |&column: &usize| uses.has_law(frame.names[column]);
    let only_parts =
        columns.iter().any(has_law) && !columns.iter().all(has_law) && !uses.reads_positions();
    let (mut kept, mut skipped) = (Vec::new(), Vec::new());
    for gap in table.gaps.iter().filter(|gap| gap.line > header) {
        let is_row = match (gap.has_cells, gap.line < last.line) {
            (true, true) => !only_parts,
            (true, false) => is_single,
            (false, true) => is_single && !is_double_spaced,
            (false, false) => continue,
        };
        if is_row { &mut kept } else { &mut skipped }.push(gap.line);
    }
    let is_counted = |gaps: usize| counts.contains(&(frame.rows.len() + gaps));
    if is_counted(0) && !is_counted(kept.len()) && !uses.reads_positions() {
        skipped.append(&mut kept);
        skipped.sort_unstable();
    }
    frame
        .rows
        .extend(kept.iter().map(|&line| last.emptied(line)));
    frame.rows.sort_by_key(|row| row.line);
    notes.add_lines("took an empty row for missing values", kept);
    notes.add_lines("skipped an empty row", skipped);
}
