//! Finds the header of a dense matrix, if it has one.

use super::names::{are_same_set, is_same_name};
use super::shape::Wanted;
use crate::io::read::error::Problem;
use crate::io::read::frame::{MAX_TITLES, skip_titles, usual_extent};
use crate::io::read::notes::Notes;
use crate::io::read::options::MatrixKind;
use crate::io::read::row::Row;
use crate::io::read::separator::Separator;
use crate::io::read::{cell, number};

/// Removes the titles and the header from `rows`, and returns the header.
pub(super) fn take_header<'a>(
    rows: &mut Vec<Row<'a>>,
    separator: Separator,
    wanted: Wanted,
    notes: &mut Notes,
) -> Result<Option<Row<'a>>, Problem> {
    let is_text = |row: &&Row| {
        !row.filled().any(number::is_number)
            && row.filled().any(|c| cell::is_word(c) || c.starts_with('['))
    };
    let text = rows[..rows.len() - 1]
        .iter()
        .take(MAX_TITLES + 1)
        .take_while(is_text)
        .count();
    let has_numeric_header = if wanted.is_square() {
        is_numeric_header(&rows[text..], wanted.kind)
    } else {
        is_numeric_header_of_any_shape(&rows[text..])?
    };
    let has_text_header = !has_numeric_header && text > 0 && {
        let (last, names) = (rows[text - 1], rows[text - 1].filled().count());
        // Spaces cut a title into cells, so only an empty row tells it from a header.
        let set_apart = separator == Separator::Spaces && rows[text].line > last.line + 1;
        !set_apart && (names > 1 || (rows.len() == text + 1 && usual_extent(&rows[text..]) <= 2))
    };
    skip_titles(rows, text - usize::from(has_text_header), notes);
    if has_numeric_header {
        notes.add_lines("took the numbers for column names", [rows[0].line]);
    }
    Ok((has_numeric_header || has_text_header).then(|| rows.remove(0)))
}

/// Whether a first row that holds numbers names the columns of a square matrix all the same.
fn is_numeric_header(rows: &[Row], kind: MatrixKind) -> bool {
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
        let are_numbers = unlike_data && cell::count_up(names.iter().copied());
        return names.len() == size && (are_numbers || are_states(&names, kind));
    }
    let is_text = |cell| !number::is_number(cell) && !cell::is_missing(cell);
    let is_caption =
        cell::is_word(names[0]) || (kind == MatrixKind::Transition && is_text(names[0]));
    let has_corner = names.len() == size + 1 && is_caption && size > 1;
    if has_corner {
        names.remove(0);
    }
    if width != size + 1 || names.len() != size {
        return false;
    }
    let side: Vec<&str> = body.iter().filter_map(|row| row.filled().next()).collect();
    // A symmetric matrix that lacks its first entry also repeats its first row down its side.
    let reordered = !names.iter().zip(&side).all(|(a, b)| is_same_name(a, b));
    let wholes: Option<Vec<u64>> = names.iter().map(|name| number::whole(name)).collect();
    let are_ids = wholes.is_some_and(|numbers| {
        let distinct = cell::are_distinct(names.iter().copied());
        size > 1 && distinct && (size > 2 || has_corner || numbers.is_sorted())
    });
    let quoted = body.iter().all(|row| row.quoted);
    let worded = names.iter().any(|name| is_text(name));
    let states = are_states(&names, kind);
    let unlike_data = reordered
        || are_ids
        || quoted
        || worded
        || states
        || (has_corner && kind == MatrixKind::Transition);
    let is_default = |names: &[&str]| cell::count_up(names.iter().copied());
    (are_same_set(&names, &side) && unlike_data)
        || (is_default(&names)
            && (is_default(&side) || side.iter().all(|name| cell::is_word(name))))
        || (states && (has_corner || is_default(&side)))
}

/// Whether numbers must be the labels of a chain's states, since they cannot be its probabilities.
pub(super) fn are_states(cells: &[&str], kind: MatrixKind) -> bool {
    let values = || cells.iter().map(|cell| cell.parse::<f64>());
    kind == MatrixKind::Transition
        && values().all(|value| value.is_ok_and(f64::is_finite))
        && values()
            .flatten()
            .any(|value| !(0.0..=1.0).contains(&value))
        && cell::are_distinct(cells.iter().copied())
}

/// As `is_numeric_header`, where the shape cannot tell.
fn is_numeric_header_of_any_shape(rows: &[Row]) -> Result<bool, Problem> {
    let [first, body @ ..] = rows else {
        return Ok(false);
    };
    if body.is_empty() || !cell::count_up(first.filled()) {
        return Ok(false);
    }
    let (names, width) = (first.filled().count(), body[0].filled().count());
    let is_name = |row: &Row| cell::is_word(row.get(0));
    if width == names + 1 {
        return Ok(cell::count_up(body.iter().map(|row| row.get(0))) || body.iter().all(is_name));
    }
    let are_floats = body.iter().all(|row| {
        row.filled()
            .all(|cell| !cell::is_digits(cell.trim_start_matches('-')))
    });
    if names > 1 && first.get(0) == "0" && are_floats {
        let cause = "this can be a row, or the header that pandas puts over unnamed columns; \
                     write its first number as 0.0 if it is a row, or else delete it";
        return Err(Problem::at(first.line, cause));
    }
    Ok(first.quoted && !body[0].quoted)
}
