//! Parameters that each node has for itself, from a flag or from `--nodes`.

use std::path::Path;

use super::noted;
use crate::failure::Failure;
use crate::flags::values::List;
use crate::input::{self, KnownNodes, NodeTable};

/// One such parameter.
#[derive(Debug, Clone, Copy)]
pub struct PerNode<'a> {
    /// The flag's name, without its dashes.
    pub name: &'static str,
    given: Option<&'a List>,
    default: &'static [f64],
    /// What the library would refuse, checked early for a file so that the line can be named.
    rule: Rule,
}

#[derive(Debug, Clone, Copy)]
pub enum Rule {
    Any,
    Finite,
    Positive,
    Count,
}

impl Rule {
    pub fn broken_by(self, value: f64) -> Option<&'static str> {
        let (holds, cause) = match self {
            Self::Any => (!value.is_nan(), "it must be a number"),
            Self::Finite => (value.is_finite(), "it must be a finite number"),
            Self::Positive => (
                value.is_finite() && value > 0.0,
                "it must be positive and finite",
            ),
            Self::Count => (
                value >= 0.0 && value.fract() == 0.0,
                "it must be a whole number from 0",
            ),
        };
        (!holds).then_some(cause)
    }
}

/// The file of `--nodes`, once read.
#[derive(Debug)]
pub struct NodeFile<'a> {
    pub path: &'a Path,
    pub table: NodeTable,
}

impl<'a> NodeFile<'a> {
    pub fn read(
        path: &'a Path,
        parameters: &[PerNode<'_>],
        known: KnownNodes<'_>,
    ) -> Result<Self, Failure> {
        let names: Vec<&str> = parameters.iter().map(|parameter| parameter.name).collect();
        let table = noted(input::read_nodes(input::Source::Path(path), &names, known))?;
        Ok(Self { path, table })
    }
}

impl<'a> PerNode<'a> {
    pub fn new(
        name: &'static str,
        given: &'a Option<List>,
        default: &'static [f64],
        rule: Rule,
    ) -> Self {
        Self {
            name,
            given: given.as_ref(),
            default,
            rule,
        }
    }

    /// How many nodes the flag speaks of, if it is a list.
    pub fn implied_count(&self) -> Option<usize> {
        self.given
            .map(|list| list.0.len())
            .filter(|&length| length > 1)
    }

    /// A value for each of `count` nodes. `counted_by` says where that number comes from.
    pub fn values(
        &self,
        file: Option<&NodeFile<'_>>,
        count: usize,
        counted_by: &str,
    ) -> Result<Vec<f64>, Failure> {
        let name = self.name;
        let refusal = |value: f64| {
            self.rule
                .broken_by(value)
                .map(|cause| format!("invalid {name} {value:?}: {cause}"))
        };
        if let Some(NodeFile { path, table }) = file
            && let Some(column) = table.column(name)
        {
            if self.given.is_some() {
                let cause = format!(
                    "both --{name} and {} give the {name}; drop one",
                    path.display()
                );
                return Err(Failure::Input(cause));
            }
            for (&value, &line) in column.iter().zip(&table.lines) {
                if let Some(cause) = refusal(value) {
                    return Err(input::InputError::invalid(path, Some(line), cause).into());
                }
            }
            return Ok(column.to_vec());
        }

        let values = self.given.map_or(self.default, |list| &list.0);
        if let Some(cause) = values.iter().find_map(|&value| refusal(value)) {
            return Err(Failure::Input(cause));
        }
        match values {
            &[value] => Ok(vec![value; count]),
            _ if values.len() == count => Ok(values.to_vec()),
            _ => {
                let shown: Vec<String> = values.iter().take(8).map(f64::to_string).collect();
                let (more, default) = (values.len() > shown.len(), self.given.is_none());
                Err(Failure::Input(format!(
                    "--{name} {}{}{} has {} values, but {counted_by} gives {count} coordinates; \
                     give one value for all, or one for each",
                    shown.join(","),
                    if more { ",…" } else { "" },
                    if default { " (the default)" } else { "" },
                    values.len(),
                )))
            }
        }
    }
}
