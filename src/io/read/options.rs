//! What a caller says about a file.

use std::path::Path;

/// Where a reader gets its bytes.
#[derive(Clone, Copy, Debug)]
pub enum Source<'a> {
    /// A file, or standard input if the path is `-`.
    Path(&'a Path),
    /// Bytes in memory, with a name for messages.
    Text { name: &'a str, bytes: &'a [u8] },
}

impl<'a> Source<'a> {
    /// What messages call it.
    pub fn name(self) -> &'a Path {
        match self {
            Self::Path(path) if path == Path::new("-") => Path::new("standard input"),
            Self::Path(path) => path,
            Self::Text { name, .. } => Path::new(name),
        }
    }
}

/// Settles what an edge list leaves open.
#[derive(Clone, Copy, Debug, Default)]
pub struct EdgeOptions<'a> {
    pub node_ids: NodeIds,
    /// The column of weights, by name or number, or "none".
    pub weight: Option<&'a str>,
    pub header: Header,
}

/// Whether numbers in an edge list are places in a range, or names.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum NodeIds {
    /// Names if they have leading zeros or lie far apart.
    #[default]
    Auto,
    Names,
    Numbers,
}

/// Whether the first row of an edge list is a header.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Header {
    /// Refuse the file if the row can be either.
    #[default]
    Auto,
    Yes,
    No,
}

/// What a matrix is for, and so what it must satisfy.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MatrixKind {
    /// Any square matrix. Entries may be fractions such as 1/3.
    Transition,
    /// A symmetric matrix.
    Symmetric,
    /// A symmetric matrix with a zero diagonal.
    Graph,
    /// A matrix of any shape, whose header may name its columns.
    Rectangular,
}
