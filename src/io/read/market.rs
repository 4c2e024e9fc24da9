//! The Matrix Market format.

use super::cell;
use super::error::Problem;
use super::number::{self, Numbers};
use crate::data::Labels;
use crate::data::MAX_NODES;
use crate::data::Matrix;
use crate::data::wording::{counted, quote};

const BANNER: &str = "matrixmarket";

pub(super) fn is_market(text: &str) -> bool {
    let start = cell::trim(text)
        .strip_prefix('%')
        .map(|rest| rest.trim_start_matches(['%', ' ']));
    let word = start.and_then(|start| start.get(..BANNER.len()));
    word.is_some_and(|word| word.eq_ignore_ascii_case(BANNER))
}

struct Format {
    coordinate: bool,
    pattern: bool,
    symmetric: bool,
}

impl Format {
    fn parse(banner: &str) -> Result<Self, String> {
        let banner = banner.trim_start_matches(['%', ' ']).to_lowercase();
        match banner.split_whitespace().collect::<Vec<_>>()[..] {
            [
                BANNER,
                "matrix",
                layout @ ("coordinate" | "array"),
                field @ ("real" | "double" | "integer" | "pattern"),
                symmetry @ ("general" | "symmetric"),
            ] if (layout, field) != ("array", "pattern") => Ok(Self {
                coordinate: layout == "coordinate",
                pattern: field == "pattern",
                symmetric: symmetry == "symmetric",
            }),
            _ => Err(format!(
                "cannot read {}; expected \"matrix\", then coordinate or array, \
                 then real, integer or (for coordinate) pattern, then general or symmetric",
                quote(cell::trim(&banner[BANNER.len()..]))
            )),
        }
    }

    /// The number of rows, and of entries to come.
    fn parse_size(&self, line: &str) -> Result<(usize, u64), String> {
        let numbers: Option<Vec<u64>> = line.split_whitespace().map(number::whole).collect();
        let (rows, columns, entries) = match (numbers.as_deref(), self.coordinate) {
            (Some(&[rows, columns, entries]), true) => (rows, columns, Some(entries)),
            (Some(&[rows, columns]), false) => (rows, columns, None),
            (_, true) => return Err(format!("{} is not: rows columns entries", quote(line))),
            (_, false) => return Err(format!("{} is not: rows columns", quote(line))),
        };
        if rows != columns {
            return Err(format!(
                "the matrix is {rows} by {columns}, but must be square"
            ));
        }
        if !(1..=MAX_NODES as u64).contains(&rows) {
            return Err(format!(
                "the matrix has {rows} rows, but must have 1 to {MAX_NODES}"
            ));
        }
        let all = if self.symmetric {
            rows * (rows + 1) / 2
        } else {
            rows * rows
        };
        Ok((rows as usize, entries.unwrap_or(all)))
    }
}

pub(super) fn parse(text: &str, fractions: bool) -> Result<Matrix, Problem> {
    let mut lines = (1..)
        .zip(text.lines().map(cell::trim))
        .filter(|(_, line)| !line.is_empty());
    let (line, banner) = lines.next().unwrap_or_default();
    let format = Format::parse(banner).map_err(|cause| Problem::at(line, cause))?;
    let mut lines = lines.filter(|(_, line)| !line.starts_with(['%', '#']));
    let (size_line, sizes) = lines
        .next()
        .ok_or_else(|| Problem::new("the size line is missing"))?;
    let (size, declared) = format
        .parse_size(sizes)
        .map_err(|cause| Problem::at(size_line, cause))?;

    let numbers = Numbers::with_points().with_fractions(fractions);
    let index = |word: &str| match number::whole(word) {
        Some(index) if (1..=size as u64).contains(&index) => Ok(index as usize - 1),
        _ => Err(format!("{} is not an index from 1 to {size}", quote(word))),
    };
    // An array runs down each column, from the diagonal if it is symmetric.
    let top = |column| if format.symmetric { column } else { 0 };
    let mut places = (0..size).flat_map(|column| (top(column)..size).map(move |row| (row, column)));
    let mut words = Vec::new();
    let mut parse_entry = |content| {
        words.clear();
        words.extend(str::split_whitespace(content).take(4));
        match (&words[..], format.coordinate, format.pattern) {
            (&[i, j], true, true) => Ok(((index(i)?, index(j)?), 1.0)),
            (&[i, j, value], true, false) => Ok(((index(i)?, index(j)?), numbers.finite(value)?)),
            (&[value], false, _) => Ok((places.next().unwrap_or_default(), numbers.finite(value)?)),
            (_, true, true) => Err(format!("{} is not: row column", quote(content))),
            (_, true, false) => Err(format!("{} is not: row column value", quote(content))),
            (_, false, _) => Err(format!("{} is not a single value", quote(content))),
        }
    };

    let (mut entries, mut origins, mut found) = (Vec::new(), Vec::new(), 0);
    for (line, content) in lines {
        found += 1;
        if found as u64 > declared {
            let cause =
                format!("this entry is beyond the {declared} that line {size_line} declares");
            return Err(Problem::at(line, cause));
        }
        let ((row, column), value) =
            parse_entry(content).map_err(|cause| Problem::at(line, cause))?;
        entries.push((row, column, value));
        origins.push(((row, column), line));
        if format.symmetric && row != column {
            entries.push((column, row, value));
            origins.push(((column, row), line));
        }
    }
    if (found as u64) < declared {
        let found = counted(found, "line");
        let cause =
            format!("{declared} entries are declared, but the file ends after {found} of them");
        return Err(Problem::at(size_line, cause));
    }
    origins.sort_unstable();
    refuse_repeats(&origins, format.symmetric)?;
    Ok(Matrix::from_entries(Labels::numbered(size), size, entries).with_entry_lines(origins))
}

/// Some programs add repeated entries up and others keep one, so neither is safe to assume.
fn refuse_repeats(origins: &[((usize, usize), usize)], symmetric: bool) -> Result<(), Problem> {
    let Some(&[((row, column), line), (_, again)]) =
        origins.windows(2).find(|pair| pair[0].0 == pair[1].0)
    else {
        return Ok(());
    };
    let fix = if symmetric {
        "a symmetric file lists one triangle"
    } else {
        "list it once"
    };
    let cause = format!(
        "entry ({}, {}) is already set on line {line}; {fix}",
        row + 1,
        column + 1
    );
    Err(Problem::at(again, cause))
}
