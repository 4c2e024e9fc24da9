//! What a caller says about a file.

use std::path::Path;
use std::str::FromStr;

use crate::data::wording::quote;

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

    /// This source, to be read under these assumptions.
    pub fn assuming(self, assume: Assume) -> Input<'a> {
        Input {
            source: self,
            assume,
        }
    }
}

/// A source, and what the user vouches for in it.
#[derive(Clone, Copy, Debug)]
pub struct Input<'a> {
    pub source: Source<'a>,
    pub assume: Assume,
}

impl<'a> From<Source<'a>> for Input<'a> {
    fn from(source: Source<'a>) -> Self {
        source.assuming(Assume::default())
    }
}

/// Readings that the user can impose on any table.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Assume {
    /// Every line that starts with # is a comment.
    pub comments: bool,
    /// No row holds totals.
    pub no_totals: bool,
    /// Rows are in the order of the nodes or states, whatever numbers stand beside them.
    pub row_order: bool,
}

impl FromStr for Assume {
    type Err = String;

    /// Reads a list such as `comments,row-order`.
    fn from_str(list: &str) -> Result<Self, String> {
        let mut assume = Self::default();
        for word in list.split(',') {
            *match word.trim() {
                "comments" => &mut assume.comments,
                "no-totals" => &mut assume.no_totals,
                "row-order" => &mut assume.row_order,
                other => {
                    let other = quote(other);
                    return Err(format!("{other} is not comments, no-totals or row-order"));
                }
            } = true;
        }
        Ok(assume)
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
