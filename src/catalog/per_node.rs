//! Parameters that each node has for itself, and nodes that are fixed.

use std::collections::HashMap;

use super::parameter::{Parameter, Type};
use super::value::{Value, shown_numbers};
use super::{Arguments, Refusal};
use crate::data::Labels;

pub(super) const NODES: Parameter = Parameter::new(
    "nodes",
    Type::Nodes(Arguments::per_node_names),
    "A table with a row for each node, and columns named like the parameters that they give",
);

pub(super) const FIX: Parameter = Parameter::new(
    "fix",
    Type::Assignments,
    "Condition on observed nodes, given by number, name or column",
);

/// What each value must be. The model checks that too, but cannot name the node or the line.
#[derive(Debug, Clone, Copy)]
pub(super) enum Rule {
    Any,
    Finite,
    Positive,
    Count,
}

impl Rule {
    pub(super) fn broken_by(self, value: f64) -> Option<&'static str> {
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

/// A model's nodes.
#[derive(Debug)]
pub(super) struct Nodes {
    pub labels: Labels,
    /// The parameter that says how many there are.
    pub counted_by: &'static str,
}

impl Nodes {
    /// Each node's value of a parameter: from its list, from its one value, or from the table of nodes.
    pub(super) fn values(
        &self,
        arguments: &mut Arguments,
        name: &'static str,
        rule: Rule,
    ) -> Result<Vec<f64>, Refusal> {
        let breach = |values: &[f64]| {
            let cause = |value: f64| {
                rule.broken_by(value)
                    .map(|cause| format!("invalid {name} {value:?}: {cause}"))
            };
            values
                .iter()
                .enumerate()
                .find_map(|(node, &value)| Some((node, cause(value)?)))
        };
        if let Some(Value::Nodes(table)) = arguments.value("nodes")
            && let Some(column) = table.column(name)
        {
            let origin = arguments.origin("nodes").unwrap_or("--nodes").to_owned();
            if arguments.is_given(name) {
                return Err(Refusal::of(
                    name,
                    format!("both --{name} and {origin} give the {name}; drop one"),
                ));
            }
            if let Some((node, cause)) = breach(column) {
                let refusal = Refusal::of("nodes", cause).at_node(self.labels.describe(node));
                return Err(refusal.on_line(table.lines.get(node).copied()));
            }
            let values = column.to_vec();
            arguments.settle(name, values.clone());
            arguments.set_origin(name, origin);
            return Ok(values);
        }

        let count = self.labels.count();
        let values = match arguments.value(name) {
            Some(Value::ByNode(pairs)) => self.arranged(name, pairs)?,
            _ => match arguments.numbers(name) {
                &[value] => {
                    let refusal = breach(&[value]).map(|(_, cause)| Refusal::of(name, cause));
                    crate::memory::room(count, count * size_of::<f64>())?;
                    return refusal.map_or_else(|| Ok(vec![value; count]), Err);
                }
                values if values.len() == count => values.to_vec(),
                values => {
                    let cause = format!(
                        "--{name} {}{} has {} values, but --{} gives {count} coordinates; \
                         give one value for all, or one for each",
                        shown_numbers(values),
                        if arguments.is_given(name) {
                            ""
                        } else {
                            " (the default)"
                        },
                        values.len(),
                        self.counted_by,
                    );
                    return Err(Refusal::of(name, cause));
                }
            },
        };
        match breach(&values) {
            Some((node, cause)) => {
                Err(Refusal::of(name, cause).at_node(self.labels.describe(node)))
            }
            None => Ok(values),
        }
    }

    /// Values that come with their nodes' names, in the order of the nodes.
    fn arranged(&self, name: &'static str, pairs: &[(String, f64)]) -> Result<Vec<f64>, Refusal> {
        let mut values = vec![None; self.labels.count()];
        for (node, value) in pairs {
            let index = self
                .labels
                .resolve(node)
                .map_err(|cause| Refusal::of(name, cause))?;
            if values[index].replace(*value).is_some() {
                return Err(
                    Refusal::of(name, "it has two values").at_node(self.labels.describe(index))
                );
            }
        }
        let missing =
            |index| Refusal::of(name, "it has no value").at_node(self.labels.describe(index));
        values
            .into_iter()
            .enumerate()
            .map(|(index, value)| value.ok_or_else(|| missing(index)))
            .collect()
    }

    /// The nodes of [`FIX`] with their values. `objection` says why a node cannot have a value.
    pub(super) fn fixed(
        &self,
        arguments: &Arguments,
        objection: impl Fn(usize, f64) -> Option<String>,
    ) -> Result<Vec<(usize, f64)>, Refusal> {
        let Some(Value::ByNode(pairs)) = arguments.value("fix") else {
            return Ok(Vec::new());
        };
        let mut seen = HashMap::new();
        let resolve = |(name, value): &(String, f64)| {
            let refuse = |cause| Refusal::of("fix", format!("--fix {name}={value}: {cause}"));
            let node = self.labels.resolve(name).map_err(refuse)?;
            let earlier = seen.insert(node, *value).filter(|earlier| earlier != value);
            let conflict = earlier.map(|earlier| format!("that node is also fixed to {earlier}"));
            objection(node, *value)
                .or(conflict)
                .map_or(Ok((node, *value)), |cause| Err(refuse(cause)))
        };
        pairs.iter().map(resolve).collect()
    }
}
