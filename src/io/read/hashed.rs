//! Tells a row whose name starts with # from a comment.

use std::collections::HashSet;

use super::row::Row;
use super::{cell, number};

pub(super) enum Verdict {
    Comment,
    /// A row that seems to have been commented out.
    DisabledRow,
    Row,
}

pub(super) fn may_be_name(text: &str) -> bool {
    text.strip_prefix('#')
        .is_some_and(|rest| rest.starts_with(char::is_alphanumeric))
}

/// A line that starts with # is a row only if it has the shape of the `plain` rows, and the table
/// shows that the # belongs to the name.
pub(super) fn judge(hashed: &[Row], plain: &[Row]) -> Vec<Verdict> {
    let (Some(&first), Some(&last)) = (plain.first(), plain.last()) else {
        return hashed.iter().map(|_| Verdict::Comment).collect();
    };
    let header_only = plain.len() == 1 && first.filled().all(cell::is_word);
    let widths: HashSet<usize> = plain.iter().map(|row| row.len()).collect();
    let numeric: Vec<usize> = (1..last.len())
        .filter(|&i| number::is_number(last.get(i)))
        .collect();
    // One value is enough, so that a row with a bad cell is refused and not skipped.
    let is_value = |cell: &str| number::is_number(cell) || cell::is_missing(cell);
    let has_shape = |row: Row| {
        let has_value = || {
            numeric.is_empty()
                || numeric
                    .iter()
                    .take_while(|&&i| i < row.len())
                    .any(|&i| is_value(row.get(i)))
        };
        row.len() > 1 && widths.contains(&row.len()) && has_value()
    };
    let is_numbered =
        |name: &str| name.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c));
    let any_numbered = plain.iter().any(|row| is_numbered(row.get(0)));
    let later_cells = plain.iter().flat_map(|row| row.cells().skip(1));
    let mentioned: HashSet<&str> = later_cells.filter(|cell| may_be_name(cell)).collect();

    let verdict = |&row: &Row| {
        let (name, below) = (row.get(0), row.line > first.line);
        // Without its #, "#1" would be unlike the other names.
        let stands_out = is_numbered(&name[1..]) && !any_numbered;
        if !has_shape(row) {
            Verdict::Comment
        } else if mentioned.contains(name)
            || may_be_name(row.get(1))
            || (below && (header_only || stands_out))
        {
            Verdict::Row
        } else if below && !number::is_number(last.get(0)) {
            Verdict::DisabledRow
        } else {
            Verdict::Comment
        }
    };
    hashed.iter().map(verdict).collect()
}
