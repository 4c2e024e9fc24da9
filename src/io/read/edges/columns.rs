//! Finds the ends and the weight among the columns of a table of edges.

use super::doubts;
use super::header::{ENDS, WEIGHTS, heading, unnamed_frame};
use super::listing::{Listing, Weights};
use crate::data::wording::{counted, list, quote};
use crate::io::read::error::Problem;
use crate::io::read::frame::Frame;
use crate::io::read::notes::Notes;
use crate::io::read::options::{EdgeOptions, Header};
use crate::io::read::row::Row;
use crate::io::read::table::Table;
use crate::io::read::{cell, number};

/// The columns of the two ends, and of the weight.
type Roles = ([usize; 2], Option<usize>);

/// What the user says of the weights.
#[derive(Clone, Copy, PartialEq)]
enum Choice {
    Open,
    Unweighted,
    Column(usize),
}

pub(super) fn parse<'a>(
    table: &'a Table,
    options: EdgeOptions,
    notes: &mut Notes,
) -> Result<Listing<'a>, Problem> {
    let is_header = |row: Row| options.header != Header::No && heading(row, &ENDS).is_some();
    let (frame, declared, named) = match Frame::find(table, is_header, notes)? {
        Some(frame) => (frame, None, true),
        None => {
            let (frame, declared) = unnamed_frame(table, options, notes)?;
            (frame, declared, false)
        }
    };
    if frame.short_header && !frame.cells(0).all(|name| number::whole(name).is_some()) {
        let cause = "the rows have one cell more than the header; name every column";
        return Err(Problem::at(frame.rows[0].line, cause));
    }
    let choice = choose(&frame, options.weight)?;
    let ([from, to], weight) = if named {
        by_name(&frame, choice)?
    } else {
        by_position(&frame, choice, notes)?
    };
    if let Some(column) = weight.filter(|column| [from, to].contains(column)) {
        let cause = format!(
            "column {} holds nodes, so it cannot be the weight",
            frame.describe(column)
        );
        return Err(Problem::new(cause));
    }
    if named && choice == Choice::Open {
        let advice = "weights go in a column named \"weight\", or one that --weight names";
        frame.note_unused(&[from, to, weight.unwrap_or(to)], advice, notes);
    }

    let ends = [frame.labels(from, notes)?, frame.labels(to, notes)?];
    let weights = weight.map(|column| {
        let numbers = frame.numbers(&[column], notes);
        let values = frame.read(column, |cell| numbers.finite(cell))?;
        Ok(Weights {
            place: format!("column {}", frame.describe(column)),
            values,
        })
    });
    Ok(Listing {
        ends,
        lines: frame.rows.iter().map(|row| row.line).collect(),
        weights: weights.transpose()?,
        declared,
        ..Listing::default()
    })
}

fn choose(frame: &Frame, weight: Option<&str>) -> Result<Choice, Problem> {
    let name = match weight {
        None => return Ok(Choice::Open),
        Some("none") => return Ok(Choice::Unweighted),
        Some(name) => name,
    };
    let columns = frame.occupied();
    let by_number = || name.parse::<usize>().ok()?.checked_sub(1);
    let column = frame
        .column(name)?
        .or_else(by_number)
        .filter(|column| columns.contains(column));
    column.map(Choice::Column).ok_or_else(|| {
        let found = list(columns.iter().map(|&column| frame.describe(column)));
        let cause = format!(
            "there is no column {} for the weights; the columns are {found}",
            quote(name)
        );
        Problem::near(frame.header_line, cause)
    })
}

fn by_name(frame: &Frame, choice: Choice) -> Result<Roles, Problem> {
    let mut ends = None;
    for [from, to] in ENDS {
        if ends.is_none() {
            ends = frame.column(from)?.zip(frame.column(to)?);
        }
    }
    let (from, to) = ends.ok_or_else(|| Problem::new("there are no columns from and to"))?;
    let repeats = |row: &&Row| [from, to].iter().all(|&i| row.get(i) == frame.names[i]);
    if let Some(row) = frame.rows.iter().find(repeats) {
        return Err(Problem::at(
            row.line,
            "the header is repeated; delete this row",
        ));
    }
    let weight = match choice {
        Choice::Open => WEIGHTS
            .iter()
            .find_map(|name| frame.column(name).transpose())
            .transpose()?,
        Choice::Unweighted => None,
        Choice::Column(column) => Some(column),
    };
    Ok(([from, to], weight))
}

fn by_position(frame: &Frame, choice: Choice, notes: &mut Notes) -> Result<Roles, Problem> {
    let mut columns = frame.occupied();
    let has_header = frame.names.iter().any(|name| !name.is_empty());
    let (first, line) = (frame.names[columns[0]], frame.rows[0].line);
    let counts_up = || cell::count_up(frame.cells(columns[0]));
    let is_index = match columns[..] {
        [_, _, _] if has_header => cell::is_index_heading(first) || cell::key(first) == "id",
        [_, _, _] if matches!(choice, Choice::Column(_)) => false,
        [index, from, to] if doubts::may_be_indexed(frame, [index, from, to]) => {
            let cause = format!(
                "the first column counts the rows, so the columns can be from,to,weight or \
                 index,from,to; start the file with one of those headers, or pass --weight {} for the first",
                to + 1
            );
            return Err(Problem::at(line, cause));
        }
        [_, from, to] => counts_up() && frame.cells(from).chain(frame.cells(to)).all(cell::is_word),
        [_, _, _, _, ..] => (has_header && first.is_empty()) || counts_up(),
        _ => false,
    };
    if is_index {
        columns.remove(0);
        if !has_header {
            notes.add("took the first column for an index, since it counts the rows");
        }
    }
    // A column headed as the weight may stand anywhere.
    columns.sort_by_key(|&i| {
        (
            choice == Choice::Column(i),
            WEIGHTS.contains(&cell::key(frame.names[i]).as_str()),
        )
    });
    match (&columns[..], choice) {
        (&[from, to], Choice::Open) | (&[from, to, ..], Choice::Unweighted) => {
            Ok(([from, to], None))
        }
        (&[from, to, weight], Choice::Open) | (&[from, to, ..], Choice::Column(weight)) => {
            Ok(([from, to], Some(weight)))
        }
        _ => {
            let flag = if columns.len() > 3 {
                ", or pass --weight with a column's number or none"
            } else {
                ""
            };
            let cause = format!(
                "the table has {}, but an edge is from,to and an optional weight; \
                 name those columns in a header{flag}",
                counted(columns.len() + usize::from(is_index), "column")
            );
            Err(Problem::at(line, cause))
        }
    }
}
