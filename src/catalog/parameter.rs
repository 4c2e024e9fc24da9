//! What a model asks for.

use super::Arguments;

/// A flag of a command, and a keyword of a Python class.
///
/// Help and errors write another parameter as `--name`, which each front end spells in its own way.
#[derive(Debug, Clone, Copy)]
pub struct Parameter {
    pub name: &'static str,
    pub takes: Type,
    pub help: &'static str,
    /// The default, as it would be typed.
    pub default: Option<&'static str>,
    /// What the help calls its value.
    pub placeholder: Option<&'static str>,
    pub is_required: bool,
    pub group: Option<Group>,
    pub alias: Option<&'static str>,
    /// The section of the help that it stands in.
    pub heading: Option<&'static str>,
    /// For a list that may hold a row for each node, the parameter that is a row's length.
    pub row_length: Option<&'static str>,
}

/// Parameters of which at most one may be given.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Group {
    pub name: &'static str,
    pub is_required: bool,
}

/// What a parameter's value is. Those from `Edges` on are data, which a command reads from a file.
#[derive(Debug, Clone, Copy)]
pub enum Type {
    Number,
    /// A whole number from 0.
    Count,
    /// A list of any length.
    Numbers,
    /// A list of this length.
    Exactly(usize),
    /// A list, one value for all nodes, values by node, or a column of `nodes`.
    PerNode,
    /// Values for some of the nodes.
    Assignments,
    /// Numbers by name.
    Scalars,
    Text,
    Texts,
    Choice(&'static [&'static str]),
    /// `auto`, or one of the entry's methods.
    Method,
    Switch,
    /// The rows and columns of a lattice.
    Sides,
    Edges,
    Matrix {
        used_as: MatrixUse,
        most_rows: usize,
    },
    /// A table with a row for each node. The function names the columns that may be there.
    Nodes(fn(&Arguments) -> Vec<String>),
    /// A table with the columns that the parameters `count`, `exposure` and `names` name.
    Counts,
    /// Polygons with holes.
    Region,
    /// A table of numbers. The function names the columns that must be there.
    Columns(fn(&Arguments) -> Vec<String>),
    /// The text of a model.
    Program,
    /// Named arrays from any number of files. The parameter `file` or `text` is the model that reads them.
    Variables,
}

/// What a matrix is for, and so what it must satisfy.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum MatrixUse {
    Transition,
    Symmetric,
    Graph,
    Rectangular,
}

impl Type {
    pub fn is_data(self) -> bool {
        matches!(
            self,
            Self::Edges
                | Self::Matrix { .. }
                | Self::Nodes(_)
                | Self::Counts
                | Self::Region
                | Self::Program
                | Self::Variables
                | Self::Columns(_)
        )
    }
}

impl Parameter {
    pub(super) const fn new(name: &'static str, takes: Type, help: &'static str) -> Self {
        Self {
            name,
            takes,
            help,
            default: None,
            placeholder: None,
            is_required: false,
            group: None,
            alias: None,
            heading: None,
            row_length: None,
        }
    }

    /// One number, with its default.
    pub(super) const fn number(
        name: &'static str,
        default: &'static str,
        help: &'static str,
    ) -> Self {
        Self::new(name, Type::Number, help).default(default)
    }

    /// A number for each node, with its default.
    pub(super) const fn per_node(
        name: &'static str,
        default: &'static str,
        help: &'static str,
    ) -> Self {
        Self::new(name, Type::PerNode, help).default(default)
    }

    pub(super) const fn default(mut self, text: &'static str) -> Self {
        self.default = Some(text);
        self
    }

    pub(super) const fn placeholder(mut self, text: &'static str) -> Self {
        self.placeholder = Some(text);
        self
    }

    pub(super) const fn required(mut self) -> Self {
        self.is_required = true;
        self
    }

    /// At most one parameter of this group may be given.
    pub(super) const fn at_most_one_of(mut self, name: &'static str) -> Self {
        self.group = Some(Group {
            name,
            is_required: false,
        });
        self
    }

    /// Exactly one parameter of this group must be given.
    pub(super) const fn one_of(mut self, name: &'static str) -> Self {
        self.group = Some(Group {
            name,
            is_required: true,
        });
        self
    }

    pub(super) const fn in_rows_of(mut self, length: &'static str) -> Self {
        self.row_length = Some(length);
        self
    }

    pub(super) const fn under(mut self, heading: &'static str) -> Self {
        self.heading = Some(heading);
        self
    }
}
