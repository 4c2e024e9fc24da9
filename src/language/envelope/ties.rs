//! Functions of discrete unknowns whose last place decides an outcome.
//!
//! The algebra writes k/10 as 0.1·k, and 2ᵏ as an exponential. At a tie in a comparison, that rounding
//! would move the whole mass of a value of k. So such an outcome is tabulated from the model's own arithmetic.

use std::collections::BTreeSet;

use super::graph::Graph;
use super::sum::Sum;
use super::translate::Translator;
use crate::language::{Function, Id, Node, Operator};

/// The most operations that one table may take, and how many count as one unit of the graph's work.
const MOST_OPERATIONS: f64 = 4_194_304.0;
const OPERATIONS_A_UNIT: usize = 8;
/// Sums and products of multiples of one over this are exact.
const FINEST_FRACTION: f64 = 256.0;

pub(super) const UNTABULATED: &str = "an outcome that rounding may decide, at too many values of discrete unknowns to list; write it in whole numbers, as k <= 3 for k / 10 <= 0.3";

/// How closely an expression's sum follows its value in the model.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fidelity {
    Exact,
    /// An exact value plus one other number, which therefore ties with no exact value.
    Shifted,
    Rounded,
    /// It reads a continuous unknown, so a tie has no mass.
    Continuous,
}

impl Translator<'_> {
    /// That of a node whose operands have been translated.
    pub fn fidelity_of(&self, id: Id) -> Fidelity {
        use {Fidelity::*, Function::*, Operator::*};
        let (node, of) = (&self.expressions[id], |id: Id| self.fidelities[id.index()]);
        let worst = node.operands().map(of).max().unwrap_or(Exact);
        let is_short = |x: f64| x.is_infinite() || (x * FINEST_FRACTION).fract() == 0.0;
        let constant = |id| self.expressions.as_constant(id);
        let halves = |x: f64| x.to_bits() << 12 == 0;
        match *node {
            Node::Constant(x) if is_short(x) => Exact,
            Node::Constant(_) => Shifted,
            Node::Unknown(_) if !self.expressions.range(id).is_whole => Continuous,
            Node::Apply(Round | Trunc, _) | Node::Combine(Less | LessOrEqual | Equal, ..) => Exact,
            Node::IfElse(_, yes, no) => of(yes).max(of(no)),
            Node::Combine(Add | Subtract, a, b) if [of(a), of(b)] == [Shifted; 2] => Rounded,
            Node::Combine(Multiply, ..) if worst == Exact => Exact,
            Node::Combine(Divide, _, b) if worst == Exact && constant(b).is_some_and(halves) => {
                Exact
            }
            Node::Combine(Power, _, b) if worst == Exact && constant(b) == Some(2.0) => Exact,
            Node::Unknown(_)
            | Node::Select { .. }
            | Node::Apply(Negate | Abs, _)
            | Node::Combine(Add | Subtract | Min | Max, ..) => worst,
            _ => worst.max(Rounded),
        }
    }

    /// Whether a node jumps, at a place that its operands' rounding may cross.
    pub fn may_tie(&self, id: Id) -> bool {
        use {Fidelity::*, Function::*, Operator::*};
        let of = |id: Id| self.fidelities[id.index()];
        match self.expressions[id] {
            Node::Apply(Round | Trunc, a) => of(a) == Rounded,
            Node::Combine(Less | LessOrEqual | Equal, a, b) => {
                of(a).max(of(b)) == Rounded || [of(a), of(b)] == [Shifted; 2]
            }
            _ => false,
        }
    }

    /// Makes a rounded expression's sum give its very values, as an index, a size or an end must.
    pub fn pin(&mut self, id: Id) -> Result<(), &'static str> {
        if self.fidelities[id.index()] == Fidelity::Rounded {
            self.done[id.index()].value = self.table_of_values(id)?;
            self.fidelities[id.index()] = match self.expressions.range(id).is_whole {
                true => Fidelity::Exact,
                false => Fidelity::Shifted,
            };
        }
        Ok(())
    }

    pub fn table_of_values(&mut self, id: Id) -> Result<Sum, &'static str> {
        // Where it is undefined its guard speaks, and any value will do.
        let defined = |_: &mut Graph, x: f64| Sum::from(if x.is_nan() { 0.0 } else { x });
        self.table(id, &defined).ok_or(UNTABULATED)
    }

    /// The guard that `guard` makes of an expression, from a table where it is rounded and has one.
    pub fn guard_on(&mut self, id: Id, guard: &dyn Fn(&mut Graph, &Sum) -> Sum) -> Sum {
        let plain = guard(&mut self.graph, &self.done[id.index()].value);
        if plain.terms.is_empty() || self.fidelities[id.index()] != Fidelity::Rounded {
            return plain;
        }
        self.table(id, &|graph, x| guard(graph, &x.into()))
            .unwrap_or(plain)
    }

    /// An `outcome` of a node's value, by the values of the exact whole numbers that it is made from.
    fn table(&mut self, root: Id, outcome: &dyn Fn(&mut Graph, f64) -> Sum) -> Option<Sum> {
        let expressions = self.expressions;
        let (mut inner, mut leaves) = (BTreeSet::from([root]), BTreeSet::new());
        let mut waiting = Vec::from_iter(expressions[root].operands());
        while let Some(id) = waiting.pop() {
            self.graph.work += 1;
            if expressions.as_constant(id).is_some() {
                continue;
            }
            if self.fidelities[id.index()] == Fidelity::Exact && expressions.range(id).is_whole {
                leaves.insert(id);
            } else if self.fidelities[id.index()] == Fidelity::Continuous {
                return None;
            } else if inner.insert(id) {
                waiting.extend(expressions[id].operands());
            }
        }
        let count = |&id: &Id| expressions.range(id).high - expressions.range(id).low + 1.0;
        let operations = leaves.iter().map(count).product::<f64>() * inner.len() as f64;
        if operations.is_nan() || operations > MOST_OPERATIONS {
            return None;
        }
        self.graph.work += operations as usize / OPERATIONS_A_UNIT;

        let ids = Vec::from_iter(leaves.union(&inner).copied());
        let slot = |id: Id| ids.binary_search(&id).ok();
        let mut values = vec![0.0; ids.len()];
        let mut outcomes = Vec::new();
        for point in 0..operations as usize / inner.len() {
            let mut rest = point;
            for (at, id) in ids.iter().enumerate() {
                values[at] = if leaves.contains(id) {
                    let digit = rest % count(id) as usize;
                    rest /= count(id) as usize;
                    expressions.range(*id).low + digit as f64
                } else {
                    let constant = |id| expressions.as_constant(id).unwrap_or(f64::NAN);
                    let of = |id| slot(id).map_or_else(|| constant(id), |at| values[at]);
                    expressions[*id].value(&[], of)
                };
            }
            outcomes.push(outcome(&mut self.graph, values[ids.len() - 1]));
        }
        for id in &leaves {
            let index = self.done[id.index()].value.clone() - expressions.range(*id).low;
            let rows = outcomes.chunks(count(id) as usize);
            outcomes = Vec::from_iter(rows.map(|row| by_runs(&mut self.graph, &index, row)));
        }
        outcomes.pop()
    }
}

/// The option at an index, by comparisons between the runs of equal options. A change point has two runs.
fn by_runs(graph: &mut Graph, index: &Sum, options: &[Sum]) -> Sum {
    let starts = (0..options.len()).filter(|&at| at == 0 || options[at] != options[at - 1]);
    among(graph, index, options, &Vec::from_iter(starts))
}

fn among(graph: &mut Graph, index: &Sum, options: &[Sum], starts: &[usize]) -> Sum {
    if let [only] = starts {
        return options[*only].clone();
    }
    let (earlier, later) = starts.split_at(starts.len() / 2);
    let is_later = graph.less(&(later[0] as f64 - 0.5).into(), index);
    let halves = [earlier, later].map(|half| among(graph, index, options, half));
    graph.select(&is_later, halves.into())
}
