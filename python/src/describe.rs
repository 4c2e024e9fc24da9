//! The catalogue's entries and schemas, as Python objects.

use perfectsim::catalog::front::{self, ENTRIES, Kind, MatrixUse, Names, Type};
use perfectsim::data::Labels;
use pyo3::prelude::*;

/// A model of the catalogue.
#[pyclass(frozen, get_all, module = "perfectsim._perfectsim")]
pub struct Entry {
    name: &'static str,
    law: &'static str,
    details: &'static str,
    columns: &'static str,
    parameters: Vec<Parameter>,
    examples: Vec<Vec<(&'static str, &'static str)>>,
}

/// One of a model's parameters.
#[pyclass(frozen, get_all, module = "perfectsim._perfectsim")]
#[derive(Clone)]
pub struct Parameter {
    name: &'static str,
    alias: Option<&'static str>,
    takes: &'static str,
    choices: Vec<&'static str>,
    help: &'static str,
    default: Option<&'static str>,
    is_data: bool,
    is_required: bool,
    /// Whether it is in a group of which one must be given.
    is_alternative: bool,
    /// Whether its value names columns, if the model has a table.
    names_columns: bool,
    row_length: Option<&'static str>,
}

/// Columns that hold like quantities.
#[pyclass(frozen, get_all, module = "perfectsim._perfectsim")]
pub struct Block {
    name: String,
    /// What each column is for: "node" or "unit", unless the block is one value.
    of: Option<&'static str>,
    labels: Option<Listed>,
    dtype: &'static str,
    lattice: Option<(usize, usize)>,
    width: usize,
}

/// Labels as names, or as the first and the end of a range.
#[derive(Clone, IntoPyObject, IntoPyObjectRef)]
pub enum Listed {
    Names(Vec<String>),
    Range((usize, usize)),
}

/// Every model, in the order of the help.
#[pyfunction]
pub fn entries() -> Vec<Entry> {
    let describe = |entry: &&front::Entry| Entry {
        name: entry.name,
        law: entry.law,
        details: entry.details,
        columns: entry.columns,
        parameters: (entry.all_parameters())
            .map(|parameter| Parameter::new(parameter, entry))
            .collect(),
        examples: entry.examples.iter().map(|pairs| pairs.to_vec()).collect(),
    };
    ENTRIES.iter().map(describe).collect()
}

impl Parameter {
    fn new(parameter: &front::Parameter, entry: &front::Entry) -> Self {
        Self {
            name: parameter.name,
            alias: parameter.alias,
            takes: type_name(parameter.takes),
            choices: match parameter.takes {
                Type::Choice(choices) => choices.into(),
                Type::Method => entry.method_names().collect(),
                _ => Vec::new(),
            },
            help: parameter.help,
            default: parameter.default,
            is_data: parameter.takes.is_data(),
            is_required: parameter.is_required,
            is_alternative: parameter.group.is_some_and(|group| group.is_required),
            names_columns: matches!(parameter.takes, Type::Texts)
                || parameter.placeholder == Some("COLUMN"),
            row_length: parameter.row_length,
        }
    }
}

/// The key in the package's table of types. Any other type is given as on the command line.
fn type_name(takes: Type) -> &'static str {
    match takes {
        Type::Number => "number",
        Type::Count => "count",
        Type::Numbers | Type::Exactly(_) => "numbers",
        Type::PerNode => "per node",
        Type::Assignments => "assignments",
        Type::Scalars => "scalars",
        Type::Program => "path",
        Type::Variables => "variables",
        Type::Texts => "texts",
        Type::Switch => "switch",
        Type::Sides => "sides",
        Type::Edges => "edges",
        Type::Matrix { used_as, .. } => match used_as {
            MatrixUse::Rectangular => "rectangular matrix",
            MatrixUse::Transition => "square matrix",
            MatrixUse::Symmetric | MatrixUse::Graph => "symmetric matrix",
        },
        Type::Nodes(_) => "nodes",
        Type::Region => "region",
        Type::Counts | Type::Columns(_) => "table",
        _ if takes.is_data() => "file",
        _ => "text",
    }
}

impl From<&front::Block> for Block {
    fn from(block: &front::Block) -> Self {
        Self {
            name: block.name.clone(),
            of: match block.names {
                Names::Single => None,
                Names::Nodes(_) => Some("node"),
                _ => Some("unit"),
            },
            labels: block.labels().map(Listed::from),
            dtype: dtype(block.kind),
            lattice: block.lattice,
            width: block.width(),
        }
    }
}

impl From<&Labels> for Listed {
    fn from(labels: &Labels) -> Self {
        let first = labels.first_number().unwrap_or_default();
        match labels.names() {
            Some(names) => Self::Names(names.into()),
            None => Self::Range((first, first + labels.count())),
        }
    }
}

pub fn dtype(kind: Kind) -> &'static str {
    match kind {
        Kind::Small => "int8",
        Kind::Whole => "int64",
        Kind::Real => "float64",
    }
}
