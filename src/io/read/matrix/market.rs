//! The Matrix Market format.

use super::shape::Wanted;
use crate::data::wording::{counted, quote};
use crate::data::{Labels, Matrix};
use crate::io::read::decimal::Numbers;
use crate::io::read::error::{Problem, checkpoint};
use crate::io::read::foreign::after_market_banner;
use crate::io::read::{cell, number};

struct Format {
    coordinate: bool,
    pattern: bool,
    symmetric: bool,
}

impl Format {
    fn parse(banner: &str) -> Result<Self, String> {
        let banner = after_market_banner(banner).unwrap_or(banner).to_lowercase();
        match banner.split_whitespace().collect::<Vec<_>>()[..] {
            [
                "matrix",
                layout @ ("coordinate" | "array"),
                field @ ("real" | "double" | "integer" | "unsigned-integer" | "pattern"),
                symmetry @ ("general" | "symmetric"),
            ] if (layout, field) != ("array", "pattern") => Ok(Self {
                coordinate: layout == "coordinate",
                pattern: field == "pattern",
                symmetric: symmetry == "symmetric",
            }),
            _ => Err(format!(
                "cannot read {}; expected \"matrix\", then coordinate or array, \
                 then real, integer or (for coordinate) pattern, then general or symmetric",
                quote(cell::trim(&banner))
            )),
        }
    }

    /// The numbers of rows and columns, and of entries to come.
    fn parse_size(&self, line: &str, wanted: Wanted) -> Result<((usize, usize), u64), String> {
        let numbers: Option<Vec<u64>> = line.split_whitespace().map(number::whole).collect();
        let (rows, columns, entries) = match (numbers.as_deref(), self.coordinate) {
            (Some(&[rows, columns, entries]), true) => (rows, columns, Some(entries)),
            (Some(&[rows, columns]), false) => (rows, columns, None),
            (_, true) => return Err(format!("{} is not: rows columns entries", quote(line))),
            (_, false) => return Err(format!("{} is not: rows columns", quote(line))),
        };
        let shape = wanted.check(rows, columns)?;
        if self.symmetric && rows != columns {
            return Err(format!("a symmetric matrix cannot be {rows} by {columns}"));
        }
        let all = if self.symmetric {
            rows * (rows + 1) / 2
        } else {
            rows * columns
        };
        Ok((shape, entries.unwrap_or(all)))
    }
}

pub(super) fn parse(text: &str, wanted: Wanted) -> Result<Matrix, Problem> {
    let mut lines = (1..)
        .zip(text.lines().map(cell::trim))
        .filter(|(_, line)| !line.is_empty());
    let (line, banner) = lines.next().unwrap_or_default();
    let format = Format::parse(banner).map_err(|cause| Problem::at(line, cause))?;
    let mut lines = lines.filter(|(_, line)| !line.starts_with(['%', '#']));
    let (size_line, sizes) = lines
        .next()
        .ok_or_else(|| Problem::new("the size line is missing"))?;
    let ((rows, columns), declared) = format
        .parse_size(sizes, wanted)
        .map_err(|cause| Problem::at(size_line, cause))?;

    let numbers = Numbers::with_points().with_fractions(wanted.takes_fractions());
    let index = |word: &str, size: usize| match number::whole(word) {
        Some(index) if (1..=size as u64).contains(&index) => Ok(index as usize - 1),
        _ => Err(format!("{} is not an index from 1 to {size}", quote(word))),
    };
    // An array runs down each column, from the diagonal if it is symmetric.
    let top = |column| if format.symmetric { column } else { 0 };
    let mut places =
        (0..columns).flat_map(|column| (top(column)..rows).map(move |row| (row, column)));
    let mut words = Vec::new();
    let mut parse_entry = |content| {
        words.clear();
        words.extend(str::split_whitespace(content).take(4));
        match (&words[..], format.coordinate, format.pattern) {
            (&[i, j], true, true) => Ok(((index(i, rows)?, index(j, columns)?), 1.0)),
            (&[i, j, value], true, false) => Ok((
                (index(i, rows)?, index(j, columns)?),
                numbers.finite(value)?,
            )),
            (&[value], false, _) => Ok((places.next().unwrap_or_default(), numbers.finite(value)?)),
            (_, true, true) => Err(format!("{} is not: row column", quote(content))),
            (_, true, false) => Err(format!("{} is not: row column value", quote(content))),
            (_, false, _) => Err(format!("{} is not a single value", quote(content))),
        }
    };

    let (mut entries, mut origins, mut found) = (Vec::new(), Vec::new(), 0);
    for (line, content) in lines {
        checkpoint(found)?;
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
    Ok(Matrix::from_entries(Labels::numbered(rows), columns, entries).with_entry_lines(origins))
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
