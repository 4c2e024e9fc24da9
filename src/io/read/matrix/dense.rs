//! Matrices written out as tables, with or without names along their sides.

use super::header::{are_states, take_header};
use super::names::{Side, are_same_set, arrange};
use super::shape::Wanted;
use crate::data::wording::{counted, quote};
use crate::data::{Labels, Matrix};
use crate::io::read::decimal::in_column;
use crate::io::read::error::{Problem, checkpoint};
use crate::io::read::frame::{Frame, MAX_TITLES};
use crate::io::read::notes::Notes;
use crate::io::read::options::Assume;
use crate::io::read::row::Row;
use crate::io::read::table::Table;
use crate::io::read::{cell, number, totals};

pub(super) fn parse(
    text: &str,
    wanted: Wanted,
    assume: Assume,
    notes: &mut Notes,
) -> Result<Matrix, Problem> {
    refuse_wide(text, wanted, assume)?;
    let mut table = Table::parse(text, assume, notes)?;
    // States may be named yes and no, so these are entries only beyond the last row's name.
    let is_logical = |row: &Row| {
        row.filled()
            .skip(1)
            .any(|cell| number::logical(cell).is_some())
    };
    if table.rows().last().is_some_and(is_logical) {
        table.rewrite(|cell| {
            number::logical(cell).map_or(cell, |value| if value == 1.0 { "1" } else { "0" })
        });
    }
    let mut rows = table.rows();
    if !assume.no_totals {
        totals::skip_closing(&mut rows, notes);
    }
    let header = take_header(&mut rows, table.separator, wanted, notes)?;
    // The shape settles whether a header is one short, so the frame need not see it.
    let frame = Frame::new(None, rows, &table, notes)?;
    let size = frame.rows.len();
    let mut columns = frame.occupied();
    let mut headings: Option<Vec<&str>> = header.map(|header| header.filled().collect());

    let first: Vec<&str> = frame.cells(columns[0]).collect();
    let named = are_row_names(&first, headings.as_deref(), columns.len(), wanted);
    if named {
        columns.remove(0);
        if let Some(headings) = headings
            .as_mut()
            .filter(|names| names.len() == columns.len() + 1)
        {
            headings.remove(0);
        }
    }
    let width = columns.len();
    if wanted.is_square() && width != size {
        // A bad cell is the better clue, but the names of the rows are no bad cells.
        let numeric = &columns[usize::from(cell::is_word(first[0]))..];
        entries(&frame, numeric, wanted, notes)?;
        return Err(not_square(size, numeric.len(), headings.as_deref()));
    }
    wanted
        .check(size as u64, width as u64)
        .map_err(Problem::new)?;
    let mut entries = entries(&frame, &columns, wanted, notes)?;

    let mut lines: Vec<usize> = frame.rows.iter().map(|row| row.line).collect();
    let side = named.then(|| Side {
        names: first,
        lines: lines.clone(),
    });
    let top = header.zip(headings).map(|(header, names)| Side {
        lines: vec![header.line; names.len()],
        names,
    });
    if let Some(top) = top.as_ref().filter(|top| top.names.len() != width) {
        let (found, needed) = (counted(top.names.len(), "name"), counted(width, "column"));
        return Err(Problem::near(
            header.map(|header| header.line),
            format!("the header has {found} for {needed}"),
        ));
    }
    if !wanted.is_square() {
        let own = |side: Option<Side>| side.map_or(Ok(None), |side| side.own());
        let labels = own(side)?.map_or(Labels::numbered(size), Labels::named);
        let mut matrix = Matrix::from_entries(labels, width, entries).with_row_lines(lines);
        matrix.column_names = own(top)?;
        return Ok(matrix);
    }
    let arranged = arrange(
        [side.as_ref(), top.as_ref()],
        size,
        (wanted.kind, assume),
        notes,
    )?;
    if let Some(places) = &arranged.rows {
        entries
            .iter_mut()
            .for_each(|entry| entry.0 = places[entry.0]);
        places
            .iter()
            .zip(&frame.rows)
            .for_each(|(&place, row)| lines[place] = row.line);
    }
    if let Some(places) = &arranged.columns {
        entries
            .iter_mut()
            .for_each(|entry| entry.1 = places[entry.1]);
    }
    Ok(Matrix::from_entries(arranged.labels, size, entries).with_row_lines(lines))
}

/// The first lines show the size of a square matrix, so the rest of a large one need not be split.
fn refuse_wide(text: &str, wanted: Wanted, assume: Assume) -> Result<(), Problem> {
    let end = text
        .match_indices('\n')
        .nth(MAX_TITLES + 1)
        .map(|(end, _)| end);
    let Some(end) = end.filter(|&end| wanted.is_square() && end / MAX_TITLES > wanted.most_rows)
    else {
        return Ok(());
    };
    let Ok(top) = Table::parse(&text[..end], assume, &mut Notes::default()) else {
        return Ok(());
    };
    let rows = top.rows();
    let last = rows[rows.len() - 1];
    let (numbers, most) = (
        last.filled().filter(|cell| number::is_number(cell)).count(),
        wanted.most_rows,
    );
    // One of the numbers may name the row.
    if numbers.saturating_sub(1) > most {
        let cause = format!(
            "the row has {numbers} numbers, but the matrix may have at most {most} rows and columns"
        );
        return Err(Problem::at(last.line, cause));
    }
    Ok(())
}

/// Whether the `first` of `width` columns names the rows.
fn are_row_names(first: &[&str], headings: Option<&[&str]>, width: usize, wanted: Wanted) -> bool {
    let are_words = first.iter().all(|name| cell::is_word(name));
    let counts_up = cell::count_up(first.iter().copied());
    let is_unheaded = headings.is_some_and(|names| names.len() + 1 == width);
    if !wanted.is_square() {
        let is_index =
            |names: &[&str]| counts_up && cell::is_index_heading(names[0]) && names[0] != "X";
        return width > 1 && (are_words || is_unheaded || headings.is_some_and(is_index));
    }
    let fits = |names: &[&str]| {
        counts_up || !number::is_number(first[0]) || are_same_set(&names[1..], first)
    };
    width == first.len() + 1
        && (are_words
            || is_unheaded
            || headings.map_or_else(|| are_states(first, wanted.kind), fits))
}

fn entries(
    frame: &Frame,
    columns: &[usize],
    wanted: Wanted,
    notes: &mut Notes,
) -> Result<Vec<(usize, usize, f64)>, Problem> {
    let numbers = frame
        .numbers(columns, notes)
        .with_fractions(wanted.takes_fractions());
    let mut entries = Vec::new();
    for (row, cells) in frame.rows.iter().enumerate() {
        checkpoint(row)?;
        for (column, &place) in columns.iter().enumerate() {
            let value = numbers.finite(cells.get(place));
            let value =
                value.map_err(|fault| in_column(cells.line, &frame.describe(place), &fault))?;
            if value != 0.0 {
                entries.push((row, column, value));
            }
        }
    }
    Ok(entries)
}

fn not_square(rows: usize, columns: usize, headings: Option<&[&str]>) -> Problem {
    let fix = match headings.and_then(<[_]>::last) {
        Some(name) if cell::is_total(name) => format!("; delete the {} column", quote(name)),
        _ => String::new(),
    };
    let (rows, columns) = (counted(rows, "row"), counted(columns, "column"));
    Problem::new(format!(
        "the matrix has {rows} and {columns} of numbers, but must be square{fix}"
    ))
}
