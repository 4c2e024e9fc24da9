//! Matrices written out as tables, with or without names along their sides.

use std::collections::{HashMap, HashSet};

use super::cell;
use super::error::Problem;
use super::frame::{Frame, MAX_TITLES, skip_titles, skip_totals, usual_extent};
use super::notes::Notes;
use super::number::{self, in_column};
use super::separator::Separator;
use super::table::{Row, Table};
use crate::data::Labels;
use crate::data::Matrix;
use crate::data::wording::{counted, quote};

pub(super) fn parse(text: &str, fractions: bool, notes: &mut Notes) -> Result<Matrix, Problem> {
    let table = Table::parse(text, notes)?;
    let mut rows = table.rows();
    skip_totals(&mut rows, notes);
    let header = take_header(&mut rows, table.separator, notes);
    // Being square settles whether a header is one short, so the frame need not see it.
    let frame = Frame::new(None, rows, table.separator, notes)?;
    let size = frame.rows.len();
    let mut columns = frame.occupied();

    let first: Vec<&str> = frame.cells(columns[0]).collect();
    let are_names = |header: Row| {
        cell::count_up(first.iter().copied())
            || header.filled().count() == size
            || !number::is_number(first[0])
    };
    let has_row_names = columns.len() == size + 1
        && (first.iter().all(|name| cell::is_word(name)) || header.is_some_and(are_names));
    if has_row_names {
        columns.remove(0);
    }
    let mut headings: Option<Vec<&str>> = header.map(|header| header.filled().collect());
    if let Some(headings) = &mut headings
        && has_row_names
        && headings.len() == size + 1
    {
        headings.remove(0);
    }

    let numbers = frame.numbers(&columns, notes).with_fractions(fractions);
    let named = usize::from(!has_row_names && columns.len() != size && cell::is_word(first[0]));
    let mut entries = Vec::new();
    for (row, cells) in frame.rows.iter().enumerate() {
        for (column, &place) in columns.iter().enumerate().skip(named) {
            let (line, value) = (cells.line, numbers.finite(cells.get(place)));
            let value = value.map_err(|fault| in_column(line, &frame.describe(place), &fault))?;
            if value != 0.0 {
                entries.push((row, column, value));
            }
        }
    }
    if columns.len() != size {
        return Err(not_square(size, columns.len() - named, headings.as_deref()));
    }

    let lines: Vec<usize> = frame.rows.iter().map(|row| row.line).collect();
    let row_names = has_row_names
        .then_some(first)
        .filter(|names| !are_defaults(names));
    if let Some(names) = &row_names {
        check_names(names, |row| lines[row])?;
    }
    let mut names = row_names;
    if let Some((header, headings)) = header.zip(headings) {
        if headings.len() != size {
            let (found, wanted) = (counted(headings.len(), "name"), counted(size, "column"));
            return Err(Problem::at(
                header.line,
                format!("the header has {found} for {wanted}"),
            ));
        }
        if !are_defaults(&headings) {
            check_names(&headings, |_| header.line)?;
            match &names {
                Some(names) => {
                    let places = match_columns(&headings, names, header.line)?;
                    entries
                        .iter_mut()
                        .for_each(|entry| entry.1 = places[entry.1]);
                }
                None => names = Some(headings),
            }
        }
    }
    let labels = match names {
        Some(names) => Labels::named(names.into_iter().map(String::from).collect()),
        None => Labels::numbered(size),
    };
    Ok(Matrix::from_entries(labels, size, entries).with_row_lines(lines))
}

/// Removes the titles and the header from `rows`, and returns the header.
fn take_header<'a>(
    rows: &mut Vec<Row<'a>>,
    separator: Separator,
    notes: &mut Notes,
) -> Option<Row<'a>> {
    let is_text = |row: &&Row| {
        !row.filled().any(number::is_number)
            && row.filled().any(|c| cell::is_word(c) || c.starts_with('['))
    };
    let text = rows[..rows.len() - 1]
        .iter()
        .take(MAX_TITLES + 1)
        .take_while(is_text)
        .count();
    let has_numeric_header = is_numeric_header(&rows[text..]);
    let has_text_header = !has_numeric_header && text > 0 && {
        let (last, names) = (rows[text - 1], rows[text - 1].filled().count());
        // Spaces cut a title into cells, so only an empty row tells it from a header.
        let set_apart = separator == Separator::Spaces && rows[text].line > last.line + 1;
        !set_apart && (names > 1 || (rows.len() == text + 1 && usual_extent(&rows[text..]) <= 2))
    };
    skip_titles(rows, text - usize::from(has_text_header), notes);
    if has_numeric_header {
        notes.add_lines("read the numbers as column names", [rows[0].line]);
    }
    (has_numeric_header || has_text_header).then(|| rows.remove(0))
}

/// Whether a first row that holds numbers names the columns all the same.
fn is_numeric_header(rows: &[Row]) -> bool {
    let [first, body @ ..] = rows else {
        return false;
    };
    let mut names: Vec<&str> = first.filled().collect();
    let size = body.len();
    let Some(width) = body.first().map(|row| row.filled().count()) else {
        return false;
    };
    if width == size {
        // pandas numbers columns from 0, and R quotes its names.
        let unlike_data = names[0] == "0" || (first.quoted && !body[0].quoted);
        return names.len() == size && unlike_data && cell::count_up(names);
    }
    if names.len() == size + 1 && cell::is_word(names[0]) && size > 1 {
        names.remove(0);
    }
    if width != size + 1 || names.len() != size {
        return false;
    }
    // A symmetric matrix that lacks its first entry also repeats its first row down its side.
    let side = || body.iter().filter_map(|row| row.filled().next());
    let same = side().eq(names.iter().copied());
    let rising = names
        .iter()
        .map(|name| number::whole(name))
        .collect::<Option<Vec<_>>>();
    let rising = size > 1 && rising.is_some_and(|numbers| numbers.is_sorted_by(|a, b| a < b));
    let quoted = body.iter().all(|row| row.quoted);
    let worded = names
        .iter()
        .any(|name| !number::is_number(name) && !cell::is_missing(name));
    (same && (rising || quoted || worded))
        || (cell::count_up(names) && (cell::count_up(side()) || side().all(cell::is_word)))
}

/// Whether these are the names that R and pandas make up: 0, 1, …; V1, V2, …; `[,1]`, `[,2]`, …
fn are_defaults(names: &[&str]) -> bool {
    let bare = |prefix| {
        names
            .iter()
            .map(move |name| name.strip_prefix(prefix).unwrap_or(""))
    };
    ["", "V", "X", "[", "[,"]
        .into_iter()
        .any(|prefix| cell::count_up(bare(prefix).map(|name| name.trim_end_matches([',', ']']))))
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

fn check_names(names: &[&str], line: impl Fn(usize) -> usize) -> Result<(), Problem> {
    let mut seen = HashSet::new();
    for (i, &name) in names.iter().enumerate() {
        let fault = match name {
            "" => "the row has no name".into(),
            _ if !seen.insert(name) => format!("the name {} is used twice", quote(name)),
            _ => continue,
        };
        return Err(Problem::at(line(i), fault));
    }
    Ok(())
}

/// The row that each column belongs to.
fn match_columns(headings: &[&str], names: &[&str], line: usize) -> Result<Vec<usize>, Problem> {
    // R turns "New York" into New.York and "2nd" into X2nd, in column names only.
    let loose = |name: &str| {
        let name = name
            .strip_prefix('X')
            .filter(|rest| !rest.starts_with(char::is_alphabetic))
            .unwrap_or(name);
        name.to_lowercase()
            .replace(|c: char| !c.is_alphanumeric(), "")
    };
    let exact: HashMap<&str, usize> = names.iter().copied().zip(0..).collect();
    let similar: HashMap<String, usize> = names.iter().map(|name| loose(name)).zip(0..).collect();
    let mut taken = vec![false; names.len()];
    let place = |heading: &&str| match exact.get(heading).or_else(|| similar.get(&loose(heading))) {
        Some(&row) if !std::mem::replace(&mut taken[row], true) => Ok(row),
        _ => {
            let cause = format!(
                "column {} has no row of that name; use the same names",
                quote(heading)
            );
            Err(Problem::at(line, cause))
        }
    };
    headings.iter().map(place).collect()
}
