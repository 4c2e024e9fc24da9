//! Square matrices, whichever format they come in.

use super::error::Problem;
use super::labels::Labels;
use super::notes::Notes;
use super::{dense, market};

/// Mirrored entries may differ by this share of their size, …
const ROUNDING: f64 = 1e-9;
/// … plus this share of their diagonal entries, which covers the noise of a computed inverse.
const NOISE: f64 = 1e-12;

/// What a matrix is for, and so what it must satisfy.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MatrixKind {
    /// Any square matrix. Entries may be fractions such as 1/3.
    Transition,
    /// A symmetric matrix.
    Symmetric,
    /// A symmetric matrix with a zero diagonal.
    Graph,
}

/// A square matrix of finite entries, with at least one row.
#[derive(Debug)]
pub struct Matrix {
    /// The file's names for the rows, or else their numbers from 1.
    pub labels: Labels,
    /// Sorted by position, without repeats or zeros.
    entries: Vec<Entry>,
    /// The line of each row, if the file is a dense table.
    row_lines: Vec<usize>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub row: usize,
    pub column: usize,
    pub value: f64,
    pub line: usize,
}

impl Entry {
    pub fn position(&self) -> (usize, usize) {
        (self.row, self.column)
    }

    pub fn mirrored(self) -> Self {
        Self {
            row: self.column,
            column: self.row,
            ..self
        }
    }
}

impl Matrix {
    pub(super) fn new(labels: Labels, mut entries: Vec<Entry>, row_lines: Vec<usize>) -> Self {
        entries.retain(|entry| entry.value != 0.0);
        entries.sort_unstable_by_key(Entry::position);
        Self {
            labels,
            entries,
            row_lines,
        }
    }

    pub fn size(&self) -> usize {
        self.labels.count()
    }

    /// The non-zero entries of both triangles as `(row, column, value)`, from 0, row by row.
    pub fn triplets(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        self.entries
            .iter()
            .map(|entry| (entry.row, entry.column, entry.value))
    }

    /// The line of a row, or in a sparse file that of its first entry.
    pub fn line_of_row(&self, row: usize) -> Option<usize> {
        let first = self
            .entries
            .get(self.entries.partition_point(|entry| entry.row < row));
        let sparse = first
            .filter(|entry| entry.row == row)
            .map(|entry| entry.line);
        self.row_lines.get(row).copied().or(sparse)
    }

    /// The line of an entry, unless a sparse file leaves it out.
    pub fn line_of_entry(&self, row: usize, column: usize) -> Option<usize> {
        let sparse = self.entry(row, column).map(|entry| entry.line);
        self.row_lines.get(row).copied().or(sparse)
    }

    fn entry(&self, row: usize, column: usize) -> Option<&Entry> {
        let at = self
            .entries
            .binary_search_by_key(&(row, column), Entry::position)
            .ok()?;
        Some(&self.entries[at])
    }

    fn value(&self, row: usize, column: usize) -> f64 {
        self.entry(row, column).map_or(0.0, |entry| entry.value)
    }

    fn describe(&self, row: usize, column: usize) -> String {
        let (i, j) = (self.labels.describe(row), self.labels.describe(column));
        format!("entry ({i}, {j}) is {:?}", self.value(row, column))
    }

    /// Makes the matrix exactly symmetric, if only rounding keeps it from being so.
    fn symmetrized(self, notes: &mut Notes) -> Result<Self, Problem> {
        let mut entries = Vec::with_capacity(self.entries.len());
        let mut rounded = false;
        for &entry in &self.entries {
            let Entry {
                row,
                column,
                mut value,
                line,
            } = entry;
            let mirror = self.value(column, row);
            if mirror != value {
                let root = |i| self.value(i, i).abs().sqrt();
                let slack =
                    ROUNDING * value.abs().max(mirror.abs()) + NOISE * root(row) * root(column);
                if (value - mirror).abs() > slack {
                    let there = self
                        .line_of_entry(column, row)
                        .map(|line| format!(" on line {line}"));
                    let cause = format!(
                        "the matrix is not symmetric: {}, but {}{}",
                        self.describe(row, column),
                        self.describe(column, row),
                        there
                            .unwrap_or_else(|| "; list both, or declare the file symmetric".into())
                    );
                    return Err(Problem::at(line, cause));
                }
                rounded = true;
                value = value.midpoint(mirror);
                if mirror == 0.0 {
                    entries.push(Entry {
                        value,
                        ..entry.mirrored()
                    });
                }
            }
            entries.push(Entry { value, ..entry });
        }
        if rounded {
            notes.add("averaged mirrored entries that differ only by rounding");
        }
        Ok(Self::new(self.labels, entries, self.row_lines))
    }
}

pub(super) fn parse(text: &str, kind: MatrixKind, notes: &mut Notes) -> Result<Matrix, Problem> {
    let fractions = kind == MatrixKind::Transition;
    let matrix = if market::is_market(text) {
        market::parse(text, fractions)?
    } else {
        dense::parse(text, fractions, notes)?
    };
    if kind == MatrixKind::Graph
        && let Some(entry) = matrix
            .entries
            .iter()
            .find(|entry| entry.row == entry.column)
    {
        let described = matrix.describe(entry.row, entry.column);
        let cause = format!("{described}, which is a self-loop; set the diagonal to 0");
        return Err(Problem::at(entry.line, cause));
    }
    match kind {
        MatrixKind::Transition => Ok(matrix),
        MatrixKind::Symmetric | MatrixKind::Graph => matrix.symmetrized(notes),
    }
}
