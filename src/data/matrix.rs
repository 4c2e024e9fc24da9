//! Matrices with labelled rows.

use super::labels::Labels;
use crate::limits::are_mirrored;

/// A row, a column and a value.
type Entry = (usize, usize, f64);

/// A matrix of finite entries, which need not be square.
#[derive(Clone, Debug)]
pub struct Matrix {
    /// The rows' names or numbers. In a square matrix they are also the columns'.
    pub labels: Labels,
    /// The names that a file gives to the columns of a rectangular matrix.
    pub column_names: Option<Vec<String>>,
    columns: usize,
    /// Sorted by position, without repeats or zeros.
    entries: Vec<Entry>,
    /// The line of each row, if the file has a row to a line.
    row_lines: Vec<usize>,
    /// The line of each position, sorted, if the file has an entry to a line.
    entry_lines: Vec<((usize, usize), usize)>,
}

/// An entry that differs from its mirror image by more than rounding.
#[derive(Clone, Debug, PartialEq)]
pub struct Asymmetry {
    pub row: usize,
    pub column: usize,
    /// The entry's line, if the matrix is from a file.
    pub line: Option<usize>,
    pub cause: String,
}

fn position(&(row, column, _): &Entry) -> (usize, usize) {
    (row, column)
}

impl Matrix {
    /// A matrix from `(row, column, value)`, counted from 0 and within its shape, in any order.
    /// Repeated entries add up.
    pub fn from_entries(labels: Labels, columns: usize, mut entries: Vec<Entry>) -> Self {
        if !entries.is_sorted_by_key(position) {
            entries.sort_by_key(position);
        }
        entries.dedup_by(|repeat, first| {
            let same = position(repeat) == position(first);
            if same {
                first.2 += repeat.2;
            }
            same
        });
        entries.retain(|&(_, _, value)| value != 0.0);
        Self {
            labels,
            column_names: None,
            columns,
            entries,
            row_lines: Vec::new(),
            entry_lines: Vec::new(),
        }
    }

    /// Records the line of each row.
    pub fn with_row_lines(self, row_lines: Vec<usize>) -> Self {
        Self { row_lines, ..self }
    }

    /// Records the line of each `(row, column)`, sorted by position.
    pub fn with_entry_lines(self, entry_lines: Vec<((usize, usize), usize)>) -> Self {
        Self {
            entry_lines,
            ..self
        }
    }

    /// The number of rows.
    pub fn size(&self) -> usize {
        self.labels.count()
    }

    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The non-zero entries as `(row, column, value)`, from 0, row by row.
    pub fn triplets(&self) -> impl ExactSizeIterator<Item = Entry> + Clone {
        self.entries.iter().copied()
    }

    /// The line of a row, or in a sparse file that of its first entry.
    pub fn line_of_row(&self, row: usize) -> Option<usize> {
        let before = self.entry_lines.partition_point(|((i, _), _)| *i < row);
        let first = self.entry_lines.get(before).filter(|((i, _), _)| *i == row);
        let sparse = first.map(|(_, line)| line);
        self.row_lines.get(row).or(sparse).copied()
    }

    /// The line of an entry, unless a sparse file leaves it out.
    pub fn line_of_entry(&self, row: usize, column: usize) -> Option<usize> {
        let lines = &self.entry_lines;
        let found = lines.binary_search_by_key(&(row, column), |&(position, _)| position);
        let sparse = found.ok().map(|at| lines[at].1);
        self.row_lines.get(row).copied().or(sparse)
    }

    /// An entry of a square matrix and its value, for a message.
    pub fn describe(&self, row: usize, column: usize) -> String {
        let (i, j) = (self.labels.describe(row), self.labels.describe(column));
        let found = self.entries.binary_search_by_key(&(row, column), position);
        let value = found.map_or(0.0, |at| self.entries[at].2);
        format!("entry ({i}, {j}) is {value:?}")
    }

    /// The matrix made exactly symmetric, if only rounding keeps it from being so, and whether any
    /// entry changed.
    pub fn symmetrized(mut self) -> Result<(Self, bool), Asymmetry> {
        let size = self.size();
        if self.columns != size {
            return Err(Asymmetry {
                row: 0,
                column: 0,
                line: None,
                cause: format!(
                    "the matrix is {size} by {}, but must be square",
                    self.columns
                ),
            });
        }
        let (mut next, mut diagonal) = (vec![usize::MAX; size], vec![0.0; size]);
        for (at, &(row, column, value)) in self.entries.iter().enumerate().rev() {
            next[row] = at;
            if row == column {
                diagonal[row] = value;
            }
        }
        let (mut rounded, mut added) = (false, Vec::new());
        for at in 0..self.entries.len() {
            let (row, column, value) = self.entries[at];
            // Each row's entries are asked for as mirrors from left to right.
            let (cursor, wanted) = (&mut next[column], (column, row));
            while (self.entries.get(*cursor)).is_some_and(|entry| position(entry) < wanted) {
                *cursor += 1;
            }
            let found = self.entries.get_mut(*cursor);
            let found = found.filter(|entry| position(entry) == wanted);
            let mirror = found.as_ref().map_or(0.0, |entry| entry.2);
            if mirror == value {
                continue;
            }
            let scale = diagonal[row].abs().sqrt() * diagonal[column].abs().sqrt();
            if !are_mirrored(value, mirror, scale) {
                return Err(self.asymmetry(row, column));
            }
            let average = value.midpoint(mirror);
            match found {
                Some(entry) => entry.2 = average,
                None => added.push((column, row, average)),
            }
            self.entries[at].2 = average;
            rounded = true;
        }
        if rounded {
            self.entries.extend(added);
            self.entries.retain(|&(_, _, value)| value != 0.0);
            self.entries.sort_by_key(position);
        }
        Ok((self, rounded))
    }

    fn asymmetry(&self, row: usize, column: usize) -> Asymmetry {
        let line = self.line_of_entry(row, column);
        let there = match (line, self.line_of_entry(column, row)) {
            (_, Some(line)) => format!(" on line {line}"),
            (Some(_), None) => "; list both, or declare the file symmetric".into(),
            (None, None) => String::new(),
        };
        Asymmetry {
            row,
            column,
            line,
            cause: format!(
                "the matrix is not symmetric: {}, but {}{there}",
                self.describe(row, column),
                self.describe(column, row),
            ),
        }
    }
}
