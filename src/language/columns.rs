//! The values that a draw reports: the monitored names, or every unknown and named result.

use std::collections::HashSet;
use std::sync::Arc;

use super::coordinates::Reader;
use super::joint::{Cell, Variable};
use super::mistake::suggestion;
use super::program::Program;
use super::{Fine, Joint, Node, Scale};
use crate::data::wording::{list, quote};

/// Columns of one variable.
pub(crate) struct Group {
    pub name: String,
    /// Such as "2,3" for each column, unless the group is one value.
    pub indices: Option<Vec<String>>,
    pub is_whole: bool,
}

#[derive(Clone, Copy)]
enum Source {
    Constant(f64),
    /// A position among the unknowns and then the program's values.
    Scratch(usize),
}

pub(crate) struct Columns {
    joint: Arc<Joint>,
    program: Program,
    sources: Vec<Source>,
    /// Whether the columns are the unknowns, in their order.
    is_identity: bool,
}

/// A variable, the offsets of its chosen elements, and whether one was named by its indices.
type Choice<'a> = (&'a Variable, Vec<usize>, bool);

impl Columns {
    /// `monitor` holds names, elements and slices between commas.
    pub fn new(joint: &Arc<Joint>, monitor: Option<&str>) -> Result<(Self, Vec<Group>), String> {
        let drawn = |variable| (variable, drawn_offsets(variable), false);
        let choices: Vec<Choice> = match monitor {
            Some(monitor) => monitored(joint, monitor)?,
            None => joint
                .variables
                .iter()
                .map(drawn)
                .filter(|choice| !choice.1.is_empty())
                .collect(),
        };
        let cells = || {
            choices.iter().flat_map(|(variable, offsets, _)| {
                offsets.iter().map(|&offset| variable.cells[offset])
            })
        };
        let computed = cells().filter_map(|cell| match cell {
            Cell::Drawn(id) => joint.expressions[id].operands().next().map(|_| id),
            _ => None,
        });
        let program = Program::new(&joint.expressions, computed);
        let source = |cell| match cell {
            Cell::Drawn(id) => match joint.expressions[id] {
                Node::Constant(value) => Source::Constant(value),
                Node::Unknown(position) => Source::Scratch(position),
                _ => Source::Scratch(joint.unknowns.len() + program.slot(id)),
            },
            Cell::Datum(value) => Source::Constant(value),
            Cell::Undefined => Source::Constant(f64::NAN),
        };
        let sources: Vec<Source> = cells().map(source).collect();
        let is_in_place = |(column, source): (usize, &Source)| matches!(*source, Source::Scratch(at) if at == column);
        let is_identity =
            sources.len() == joint.unknowns.len() && sources.iter().enumerate().all(is_in_place);
        let groups = choices.iter().map(|choice| group(joint, choice)).collect();
        Ok((
            Self {
                joint: Arc::clone(joint),
                program,
                sources,
                is_identity,
            },
            groups,
        ))
    }

    /// Replaces the unknowns' coordinates from `start` on by the columns.
    #[inline]
    pub fn report(&self, scales: &[Scale], values: &mut Vec<f64>, start: usize) {
        let reader = Reader::new(scales, &values[start..]);
        let mut computed: Vec<Fine> = Vec::with_capacity(self.program.ids().len());
        for &id in self.program.ids() {
            let unknown = |at: usize| reader.value(&values[start..], at);
            let of = |id| computed[self.program.slot(id)];
            computed.push(self.joint.expressions[id].fine(unknown, of));
        }
        for (at, scale) in scales.iter().enumerate().filter(|each| !each.1.is_plain()) {
            let (value, support) = (&mut values[start + at], self.joint.unknowns[at].support);
            *value = scale.value(*value).clamp(support.low, support.high);
        }
        values.truncate(start + scales.len());
        if self.is_identity {
            return;
        }
        values.extend(computed.into_iter().map(Fine::value));
        let end = values.len();
        for source in &self.sources {
            values.push(match *source {
                Source::Constant(value) => value,
                Source::Scratch(at) => values[start + at],
            });
        }
        values.drain(start..end);
    }
}

fn drawn_offsets(variable: &Variable) -> Vec<usize> {
    (0..variable.cells.len())
        .filter(|&offset| matches!(variable.cells[offset], Cell::Drawn(_)))
        .collect()
}

fn monitored<'a>(joint: &'a Joint, monitor: &str) -> Result<Vec<Choice<'a>>, String> {
    let monitor: String = monitor.split_whitespace().collect();
    let mut is_inside = false;
    let items = monitor.split(|c| {
        is_inside = c == '[' || (is_inside && c != ']');
        c == ',' && !is_inside
    });
    let mut seen = HashSet::new();
    let choose = |item: &str| {
        let name = item.split('[').next().unwrap_or_default();
        let Some(variable) = joint
            .variables
            .iter()
            .find(|variable| variable.name == name)
        else {
            let names = || {
                joint
                    .variables
                    .iter()
                    .map(|variable| variable.name.as_str())
            };
            let (known, nearest) = (list(names().map(String::from)), suggestion(name, names()));
            return Err(format!(
                "--monitor names {}, and the model defines only {known}{nearest}",
                quote(name)
            ));
        };
        let mut chosen = addressed(variable, &item[name.len()..]).unwrap_or_default();
        chosen.retain(|&offset| variable.cells[offset] != Cell::Undefined);
        if chosen.is_empty() {
            return Err(format!(
                "--monitor names {}, and the model defines no such element",
                quote(item)
            ));
        }
        match chosen
            .iter()
            .all(|&offset| seen.insert((&variable.name, offset)))
        {
            true => {
                let is_element = item != name && chosen.len() == 1;
                Ok((variable, chosen, is_element))
            }
            false => Err(format!("--monitor names {} twice", quote(item))),
        }
    };
    items.map(choose).collect()
}

/// The labels of an axis's first positions. It has none if one could be taken for a later position.
fn labels(variable: &Variable, axis: usize) -> &[String] {
    let levels = variable
        .levels
        .get(axis)
        .and_then(Option::as_deref)
        .unwrap_or_default();
    let later = levels.len() + 1..=variable.shape[axis];
    let is_later = |level: &String| level.parse().is_ok_and(|index| later.contains(&index));
    if levels.iter().any(is_later) {
        &[]
    } else {
        levels
    }
}

/// The offsets that indices such as `[2,]`, `[1:3]` or `[north]` name, if they lie in the array.
fn addressed(variable: &Variable, indices: &str) -> Option<Vec<usize>> {
    let shape = &variable.shape;
    if matches!(indices, "" | "[]") {
        return Some((0..shape.iter().product()).collect());
    }
    let indices = Vec::from_iter(indices.strip_prefix('[')?.strip_suffix(']')?.split(','));
    (indices.len() == shape.len()).then_some(())?;
    let mut offsets = vec![0];
    for (axis, (index, &length)) in indices.into_iter().zip(shape).enumerate() {
        let is_meant = |label: &String| {
            label
                .chars()
                .filter(|c| !c.is_whitespace())
                .eq(index.chars())
        };
        let labelled = labels(variable, axis).iter().position(is_meant);
        let (from, to) = match index.split_once(':').unwrap_or((index, index)) {
            _ if index.is_empty() => (1, length),
            _ if let Some(at) = labelled => (at + 1, at + 1),
            (from, to) => (from.parse().ok()?, to.parse().ok()?),
        };
        (from >= 1 && to <= length).then_some(())?;
        let within = |start: usize| (from - 1..to).map(move |index| start * length + index);
        offsets = offsets.into_iter().flat_map(within).collect();
    }
    Some(offsets)
}

fn group(joint: &Joint, &(variable, ref offsets, is_element): &Choice) -> Group {
    // Only a count with a known limit surely fits an integer type, as does a discrete unknown.
    let is_whole = |&offset: &usize| match variable.cells[offset] {
        Cell::Drawn(id) => {
            let range = joint.expressions.range(id);
            range.is_whole
                && (range.high.max(-range.low) < 1e15
                    || matches!(joint.expressions[id], Node::Unknown(_)))
        }
        Cell::Datum(value) => value.fract() == 0.0 && value.abs() < 1e15,
        Cell::Undefined => false,
    };
    let axes = Vec::from_iter((0..variable.shape.len()).map(|axis| labels(variable, axis)));
    let index = |&(mut offset): &usize| {
        let mut indices = vec![String::new(); axes.len()];
        for ((index, labels), length) in indices.iter_mut().zip(&axes).zip(&variable.shape).rev() {
            let at = offset % length;
            *index = labels
                .get(at)
                .cloned()
                .unwrap_or_else(|| (at + 1).to_string());
            offset /= length;
        }
        indices.join(",")
    };
    let is_single = is_element || variable.shape.is_empty();
    Group {
        name: if is_element && !variable.shape.is_empty() {
            format!("{}[{}]", variable.name, index(&offsets[0]))
        } else {
            variable.name.clone()
        },
        indices: (!is_single).then(|| offsets.iter().map(index).collect()),
        is_whole: offsets.iter().all(is_whole),
    }
}
