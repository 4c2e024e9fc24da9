//! The value of a parameter.

use std::collections::HashSet;

use nalgebra::DMatrix;
use nalgebra_sparse::CsrMatrix;

use super::parameter::{MatrixUse, Type};
use super::text;
use crate::data::{Columns, Counts, EdgeList, Labels, Matrix, NodeTable};
use crate::gibbs::Graph;
use crate::language::Data;
use crate::point_process::Region;

/// A longer list is shown by its range.
const LONGEST_SHOWN: usize = 8;

#[derive(Debug)]
pub enum Value {
    Number(f64),
    Count(u64),
    Numbers(Vec<f64>),
    /// Nodes as a user would name them, each with a value.
    ByNode(Vec<(String, f64)>),
    /// Text, or any other value as it would be typed.
    Text(String),
    Texts(Vec<String>),
    Switch(bool),
    Sides(usize, usize),
    Edges(Box<EdgeList>),
    Matrix(Box<Matrix>),
    Nodes(Box<NodeTable>),
    Counts(Box<Counts>),
    Columns(Box<Columns>),
    Region(Box<Region>),
    Variables(Box<Data>),
}

impl Value {
    /// Reads a value as it is typed.
    pub fn parse(takes: Type, typed: &str) -> Result<Self, String> {
        let items = || typed.split(',');
        Ok(match takes {
            Type::Number => Self::Number(text::number(typed)?),
            Type::Count => Self::Count(text::count(typed)?),
            Type::Numbers | Type::PerNode | Type::Exactly(_) => {
                let numbers = items().map(text::number).collect::<Result<_, _>>()?;
                return Self::Numbers(numbers).conform(takes);
            }
            Type::Scalars if !items().all(|item| item.contains('=')) => {
                return Err(expected(takes));
            }
            Type::Program => Self::Text(typed.into()),
            Type::Variables => {
                let data = Data::parse(typed).ok_or_else(|| expected(takes))?;
                Self::Variables(data.map_err(|mistake| mistake.to_string())?.into())
            }
            Type::Assignments | Type::Scalars => {
                Self::ByNode(items().map(text::assignment).collect::<Result<_, _>>()?)
            }
            Type::Text => Self::Text(typed.into()),
            Type::Texts => Self::Texts(items().map(|item| item.trim().into()).collect()),
            Type::Method => Self::Text(typed.trim().to_ascii_lowercase()),
            Type::Choice(choices) => {
                let is_meant =
                    |choice: &&&str| choice.eq_ignore_ascii_case(&typed.trim().replace('_', "-"));
                let refusal = || format!("{typed:?} is not one of {}", choices.join(", "));
                Self::Text((*choices.iter().find(is_meant).ok_or_else(refusal)?).into())
            }
            Type::Switch => Self::Switch(typed.parse().map_err(|_| expected(takes))?),
            Type::Sides => text::sides(typed).map(|(rows, columns)| Self::Sides(rows, columns))?,
            _ => return Err(expected(takes)),
        })
    }

    /// The value in the one form that entries expect of its type.
    pub(super) fn conform(self, takes: Type) -> Result<Self, String> {
        Ok(match (self, takes) {
            (Self::Text(typed), _) => return Self::parse(takes, &typed),
            (Self::Number(number), Type::Count) => Self::Count(
                text::count(&number.to_string())
                    .map_err(|cause| format!("{cause}, not {number}"))?,
            ),
            (
                Self::Count(count),
                Type::Number | Type::Numbers | Type::PerNode | Type::Exactly(_),
            ) => {
                return Self::Number(count as f64).conform(takes);
            }
            (Self::Number(number), Type::Numbers | Type::PerNode | Type::Exactly(_)) => {
                return Self::Numbers(vec![number]).conform(takes);
            }
            (Self::Numbers(numbers), Type::Exactly(length)) if numbers.len() != length => {
                return Err(format!("{}, and found {}", expected(takes), numbers.len()));
            }
            (Self::Sides(rows, columns), Type::Sides) if rows.min(columns) == 0 => {
                return Err(format!("{}, not {rows}x{columns}", expected(takes)));
            }
            (Self::Matrix(matrix), Type::Matrix { used_as, most_rows }) => {
                let (rows, columns) = (matrix.size(), matrix.columns());
                if rows != columns && used_as != MatrixUse::Rectangular {
                    return Err(format!(
                        "the matrix has {rows} rows and {columns} columns, so it is not square"
                    ));
                }
                if !(1..=most_rows).contains(&rows) {
                    return Err(format!(
                        "the matrix has {rows} rows, and may have from 1 to {most_rows}"
                    ));
                }
                if let Some((row, column, value)) =
                    matrix.triplets().find(|entry| !entry.2.is_finite())
                {
                    let row = matrix.labels.describe(row);
                    return Err(format!(
                        "row {row} has {value} at position {column}, which is not a finite number"
                    ));
                }
                Self::Matrix(matrix)
            }
            (value @ Self::Number(_), Type::Number)
            | (value @ Self::Count(_), Type::Count)
            | (value @ Self::Numbers(_), Type::Numbers | Type::PerNode | Type::Exactly(_))
            | (value @ Self::ByNode(_), Type::PerNode | Type::Assignments | Type::Scalars)
            | (value @ Self::Variables(_), Type::Variables)
            | (value @ Self::Texts(_), Type::Texts)
            | (value @ Self::Switch(_), Type::Switch)
            | (value @ Self::Sides(..), Type::Sides)
            | (value @ Self::Edges(_), Type::Edges)
            | (value @ Self::Nodes(_), Type::Nodes(_))
            | (value @ Self::Region(_), Type::Region)
            | (value @ Self::Counts(_), Type::Counts)
            | (value @ Self::Columns(_), Type::Columns(_)) => value,
            _ => return Err(expected(takes)),
        })
    }

    /// The value of a parameter that is given again. Where its flag may be repeated, both count.
    pub(super) fn followed_by(self, later: Self, takes: Type) -> Self {
        match (self, later, takes) {
            (Self::Variables(mut data), Self::Variables(more), _) => {
                data.join(*more);
                Self::Variables(data)
            }
            (Self::ByNode(mut values), Self::ByNode(more), Type::Assignments | Type::Scalars) => {
                let replaced: HashSet<_> = more.iter().map(|(name, _)| name).collect();
                values.retain(|(name, _)| !replaced.contains(name));
                Self::ByNode([values, more].concat())
            }
            (Self::Texts(mut texts), Self::Texts(more), _) => {
                let repeated: HashSet<_> = more.iter().collect();
                texts.retain(|text| !repeated.contains(text));
                Self::Texts([texts, more].concat())
            }
            (_, later, _) => later,
        }
    }

    /// A short form for a summary. Data have none.
    pub(super) fn shown(&self) -> Option<String> {
        Some(match self {
            Self::Number(number) => text::exact(*number),
            Self::Count(count) => count.to_string(),
            Self::Numbers(numbers) => shown_numbers(numbers),
            Self::ByNode(values) if values.len() > LONGEST_SHOWN => {
                format!("{} values", values.len())
            }
            Self::ByNode(values) => {
                let show =
                    |(node, value): &(String, f64)| format!("{node}={}", text::exact(*value));
                values.iter().map(show).collect::<Vec<_>>().join(",")
            }
            Self::Text(text) => text.clone(),
            Self::Texts(texts) => texts.join(","),
            Self::Switch(is_on) => if *is_on { "yes" } else { "no" }.into(),
            Self::Sides(rows, columns) => format!("{rows}x{columns}"),
            _ => return None,
        })
    }
}

pub(super) fn shown_numbers(numbers: &[f64]) -> String {
    if numbers.len() <= LONGEST_SHOWN {
        let shown: Vec<String> = numbers.iter().copied().map(text::exact).collect();
        return shown.join(",");
    }
    let end =
        |pick: fn(f64, f64) -> f64| text::exact(numbers.iter().copied().fold(numbers[0], pick));
    format!(
        "{} values from {} to {}",
        numbers.len(),
        end(f64::min),
        end(f64::max)
    )
}

fn expected(takes: Type) -> String {
    let what = match takes {
        Type::Number => "one number",
        Type::Count => "a whole number from 0",
        Type::Numbers => "a number or a list of numbers",
        Type::Exactly(length) => return format!("expected {length} numbers"),
        Type::PerNode => "one number for all nodes, or one for each",
        Type::Assignments => "nodes with their values",
        Type::Text | Type::Choice(_) | Type::Method => "text",
        Type::Scalars => "names with single numbers, such as N=10,rate=0.5",
        Type::Program => "the text of a model",
        Type::Variables => "data as JSON or an R dump",
        Type::Texts => "a list of names",
        Type::Switch => "true or false",
        Type::Sides => "rows and columns, each at least 1",
        Type::Edges => "a graph",
        Type::Region => "a region",
        Type::Matrix { .. } => "a matrix",
        Type::Nodes(_) | Type::Counts | Type::Columns(_) => "a table",
    };
    format!("expected {what}")
}

macro_rules! values_from {
    ($($from:ty => $convert:expr,)*) => {$(
        impl From<$from> for Value {
            fn from(value: $from) -> Self {
                $convert(value)
            }
        }
    )*};
}

values_from! {
    f64 => Self::Number,
    i32 => |number| Self::Number(f64::from(number)),
    u64 => Self::Count,
    usize => |count| Self::Count(count as u64),
    bool => Self::Switch,
    &str => |text: &str| Self::Text(text.into()),
    String => Self::Text,
    &[f64] => |numbers: &[f64]| Self::Numbers(numbers.into()),
    Vec<f64> => Self::Numbers,
    &Graph => |graph: &Graph| Self::Edges(Box::new(EdgeList { labels: Labels::numbered_from(0, graph.nodes()), edges: graph.edges().collect() })),
    &Region => |region: &Region| Self::Region(Box::new(region.clone())),
    &DMatrix<f64> => |matrix: &DMatrix<f64>| Self::from(&CsrMatrix::from(matrix)),
    &CsrMatrix<f64> => |matrix: &CsrMatrix<f64>| {
        let entries = matrix.triplet_iter().map(|(row, column, &value)| (row, column, value));
        let labels = Labels::numbered_from(0, matrix.nrows());
        Self::Matrix(Box::new(Matrix::from_entries(labels, matrix.ncols(), entries.collect())))
    },
}

impl<const N: usize> From<[f64; N]> for Value {
    fn from(numbers: [f64; N]) -> Self {
        Self::Numbers(numbers.into())
    }
}
