//! Why a matrix is not a chain's.

use crate::Error;

/// Why a transition matrix was refused. Rows, columns and states count from 0.
///
/// ```
/// use perfectsim::models::{MarkovChain, TransitionError};
///
/// let error = MarkovChain::from_entries(2, [(0, 1, 1.0), (1, 0, 0.9)]).unwrap_err();
/// assert!(matches!(error, TransitionError::RowSum { row: 1, .. }));
/// ```
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum TransitionError {
    /// The matrix is empty or not square, or an entry lies outside it.
    #[error(
        "it has {rows} rows and {columns} columns, and must be square with a row for each state"
    )]
    #[non_exhaustive]
    Shape {
        /// The number of rows.
        rows: usize,
        /// The number of columns.
        columns: usize,
    },

    /// An entry is negative, infinite or NaN.
    #[error("the entry in row {row}, column {column} is {value}, which is not a probability")]
    #[non_exhaustive]
    Entry {
        /// The entry's row.
        row: usize,
        /// The entry's column.
        column: usize,
        /// The entry.
        value: f64,
    },

    /// A row's sum is further from 1 than rounding explains.
    #[error("row {row} sums to {sum}, not 1")]
    #[non_exhaustive]
    RowSum {
        /// The first such row.
        row: usize,
        /// Its sum.
        sum: f64,
    },

    /// The chain has more than one closed class.
    #[error(
        "states {first} and {second} are in different closed classes, \
         so there is no unique stationary law"
    )]
    #[non_exhaustive]
    ClosedClasses {
        /// A state of one closed class.
        first: usize,
        /// A state of another.
        second: usize,
    },
}

impl From<TransitionError> for Error {
    fn from(error: TransitionError) -> Self {
        Self::parameter("transition", format_args!("matrix"), error.to_string())
    }
}
