//! The shapes that a matrix may have.

use crate::io::read::options::MatrixKind;
use crate::limits::MAX_NODES;

/// What the caller wants of a matrix.
#[derive(Clone, Copy)]
pub(in crate::io::read) struct Wanted {
    pub kind: MatrixKind,
    pub most_rows: usize,
}

impl Wanted {
    pub fn is_square(self) -> bool {
        self.kind != MatrixKind::Rectangular
    }

    pub fn takes_fractions(self) -> bool {
        matches!(self.kind, MatrixKind::Transition | MatrixKind::Rectangular)
    }

    /// The numbers of rows and columns, if they are allowed.
    pub fn check(self, rows: u64, columns: u64) -> Result<(usize, usize), String> {
        let most = self.most_rows.min(MAX_NODES);
        if self.is_square() && rows != columns {
            Err(format!(
                "the matrix is {rows} by {columns}, but must be square"
            ))
        } else if !(1..=most as u64).contains(&rows) {
            Err(format!(
                "the matrix has {rows} rows, but must have 1 to {most}"
            ))
        } else if !(1..=MAX_NODES as u64).contains(&columns) {
            Err(format!(
                "the matrix has {columns} columns, but must have 1 to {MAX_NODES}"
            ))
        } else {
            Ok((rows as usize, columns as usize))
        }
    }
}
