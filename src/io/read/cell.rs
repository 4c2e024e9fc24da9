//! What a cell's text looks like.

use std::collections::HashSet;

use unicode_normalization::UnicodeNormalization;

use super::number;

/// What Excel shows in place of a value.
pub(super) const SPREADSHEET_ERRORS: [&str; 7] = [
    "#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!",
];

/// Case counts, since "Nan" and "Na" can be names.
const MISSING: [&str; 15] = [
    "", "NA", "N/A", "n/a", "<NA>", "NaN", "nan", "NAN", "NULL", "null", "None", "-", "–", ".", "?",
];

const TOTALS: [&str; 10] = [
    "total",
    "totals",
    "grandtotal",
    "subtotal",
    "sum",
    "summe",
    "gesamt",
    "totale",
    "totaal",
    "somme",
];

pub(super) fn is_padding(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{FEFF}' | '\u{200B}')
}

pub(super) fn trim(text: &str) -> &str {
    text.trim_matches(is_padding)
}

pub(super) fn is_missing(cell: &str) -> bool {
    MISSING.contains(&cell) || SPREADSHEET_ERRORS.contains(&cell)
}

/// Whether a cell reads as a name or a title, and not as a number with a slip in it.
pub(super) fn is_word(cell: &str) -> bool {
    let first = cell.chars().find(|c| c.is_alphanumeric());
    first.is_some_and(char::is_alphabetic) && !is_missing(cell) && !number::is_number(cell)
}

pub(super) fn is_total(cell: &str) -> bool {
    cell.len() < 16 && cell.starts_with(char::is_alphabetic) && TOTALS.contains(&key(cell).as_str())
}

/// A column name without its letter case, spaces and punctuation.
pub(super) fn key(name: &str) -> String {
    let kept = name
        .nfkc()
        .filter(|&c| !is_padding(c) && !"_-.:".contains(c));
    kept.flat_map(char::to_lowercase).collect()
}

/// Whether a header cell is what R, pandas or readr put over row names.
pub(super) fn is_index_heading(name: &str) -> bool {
    ["", "X", "...1", "Unnamed: 0", "index", "#"].contains(&name)
}

/// Whether a cell is digits and nothing else.
pub(super) fn is_digits(cell: &str) -> bool {
    !cell.is_empty() && cell.bytes().all(|byte| byte.is_ascii_digit())
}

pub(super) fn are_distinct<'a>(cells: impl IntoIterator<Item = &'a str>) -> bool {
    let mut seen = HashSet::new();
    cells.into_iter().all(|cell| seen.insert(cell))
}

/// Whether a line is a comment by its first characters.
pub(super) fn is_comment(line: &str) -> bool {
    let line = trim(line);
    match line.strip_prefix('#') {
        // A column may be headed "#", and a row may start with an error or a too narrow cell.
        Some(rest) => {
            !rest.trim_start_matches('#').starts_with([',', ';', '\t'])
                && !SPREADSHEET_ERRORS
                    .iter()
                    .any(|error| line.starts_with(error))
        }
        None => line.starts_with("% ") || line.starts_with("```"),
    }
}

/// The trimmed lines that hold more than a comment, each with its number.
pub(super) fn content_lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let lines = (1..).zip(text.lines().map(trim));
    lines.filter(|(_, line)| !line.is_empty() && !is_comment(line))
}

/// Whether the cells are 0, 1, 2, … or 1, 2, 3, …
pub(super) fn count_up<'a>(cells: impl IntoIterator<Item = &'a str>) -> bool {
    let mut numbers = cells.into_iter().map(number::whole);
    match numbers.next() {
        Some(Some(first @ (0 | 1))) => numbers.zip(first + 1..).all(|(n, next)| n == Some(next)),
        _ => false,
    }
}
