//! Functions of discrete unknowns whose last place decides an outcome.
//!
//! The algebra writes k/10 as 0.1·k, and 2ᵏ as an exponential. At a tie in a comparison, that rounding
//! would move the whole mass of a value of k. So such an outcome is tabulated from the model's own arithmetic.

use std::collections::{BTreeMap, BTreeSet};

use super::graph::Graph;
use super::sum::Sum;
use super::translate::Translator;
use crate::language::expression::NEARLY_EQUAL;
use crate::language::{Expressions, Fine, Function, Id, Node, Operator, Range};

/// The most operations that one table may take, and how many count as one unit of the graph's work.
const MOST_OPERATIONS: f64 = 4_194_304.0;
const OPERATIONS_A_UNIT: usize = 8;
/// Only so many values of a count are listed, if the outcome is the same at the last of them and beyond.
const HEADS: [f64; 4] = [64.0, 1024.0, 16_384.0, 262_144.0];
/// Sums and products of multiples of one over this are exact.
const FINEST_FRACTION: f64 = 256.0;
/// The share of its terms by which a sum may miss the edge that the model's own arithmetic meets.
const SLACK: f64 = 1e-12;

pub(super) const UNTABULATED: &str = "an outcome that rounding may decide, at too many values of discrete unknowns to list; write it in whole numbers, as k <= 3 for k / 10 <= 0.3";

/// How closely an expression's sum follows its value in the model.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fidelity {
    Exact,
    /// An exact value plus one other number, which therefore ties with no exact value.
    Shifted,
    Rounded,
    /// It reads a continuous unknown. Where it is level, a jump reads it apart (see `terraces`).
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
            Node::Constant(x) if is_short(x) || x == NEARLY_EQUAL => Exact,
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
        if let Node::IfElse(_, level, _) = self.expressions[id]
            && [id, level].map(|id| self.fidelities[id.index()])
                == [Fidelity::Continuous, Fidelity::Rounded]
        {
            self.pin(level)?;
            return self.translate(id, &[]);
        }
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

    /// The guard that `guard` makes of an expression, given a slack by which it may miss an edge.
    ///
    /// A rounded one is tabulated if it can be. Otherwise what is within the slack is taken to be at the edge.
    pub fn guard_on(&mut self, id: Id, guard: &dyn Fn(&mut Graph, &Sum, f64) -> Sum) -> Sum {
        let value = self.done[id.index()].value.clone();
        let plain = guard(&mut self.graph, &value, 0.0);
        let fidelity = self.fidelities[id.index()];
        if plain.terms.is_empty()
            || fidelity < Fidelity::Rounded
            || !self.expressions.may_reach_an_end(id)
        {
            return plain;
        }
        let table = (fidelity == Fidelity::Rounded)
            .then(|| self.table(id, &|graph, x| guard(graph, &x.into(), 0.0)));
        table.flatten().unwrap_or_else(|| {
            let sizes = value.terms.iter().map(|term| term.1.abs());
            let size = sizes.fold(value.constant.abs(), f64::max);
            guard(&mut self.graph, &value, SLACK * size)
        })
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
        let whole = |&id: &Id| expressions.range(id).high - expressions.range(id).low + 1.0;
        let listed = leaves.iter().map(|&leaf| {
            let mut heads = HEADS.into_iter().filter(|&head| head < whole(&leaf));
            let head = heads.find(|&head| is_constant_past(expressions, &inner, leaf, head - 1.0));
            (leaf, head.unwrap_or(whole(&leaf)))
        });
        let listed = BTreeMap::from_iter(listed);
        let count = |id: &Id| listed[id];
        let operations = leaves.iter().map(count).product::<f64>() * inner.len() as f64;
        if operations.is_nan() || operations > MOST_OPERATIONS {
            return None;
        }
        self.graph.work += operations as usize / OPERATIONS_A_UNIT;

        let ids = Vec::from_iter(leaves.union(&inner).copied());
        let slot = |id: Id| ids.binary_search(&id).ok();
        let mut values = vec![Fine::from(0.0); ids.len()];
        let mut outcomes = Vec::new();
        for point in 0..operations as usize / inner.len() {
            let mut rest = point;
            for (at, id) in ids.iter().enumerate() {
                values[at] = if leaves.contains(id) {
                    let digit = rest % count(id) as usize;
                    rest /= count(id) as usize;
                    (expressions.range(*id).low + digit as f64).into()
                } else {
                    let constant = |id| Fine::from(expressions.as_constant(id).unwrap_or(f64::NAN));
                    let of = |id| slot(id).map_or_else(|| constant(id), |at| values[at]);
                    expressions[*id].fine(|_| f64::NAN.into(), of)
                };
            }
            outcomes.push(outcome(&mut self.graph, values[ids.len() - 1].value()));
        }
        for id in &leaves {
            let index = self.done[id.index()].value.clone() - expressions.range(*id).low;
            let rows = outcomes.chunks(count(id) as usize);
            outcomes = Vec::from_iter(rows.map(|row| by_runs(&mut self.graph, &index, row)));
        }
        outcomes.pop()
    }
}

/// Whether the last of the `inner` nodes has one value, once a leaf is so far above its least.
fn is_constant_past(
    expressions: &Expressions,
    inner: &BTreeSet<Id>,
    leaf: Id,
    distance: f64,
) -> bool {
    let mut last = expressions.range(leaf);
    last.low += distance;
    let mut ranges = BTreeMap::from([(leaf, last)]);
    for &id in inner {
        let of = |id| ranges.get(&id).copied().unwrap_or(expressions.range(id));
        // The ends of a range are right only to their last places.
        let is_below = |a: Range, b: Range| b.low - a.high > 1e-9 * a.high.abs().max(b.low.abs());
        last = match expressions[id] {
            _ if expressions.may_be_nan(id) => return false,
            Node::Combine(
                operator @ (Operator::Less | Operator::LessOrEqual | Operator::Equal),
                a,
                b,
            ) => match (is_below(of(a), of(b)), is_below(of(b), of(a))) {
                (false, false) => expressions.range(id),
                (is_less, _) => Range::point(f64::from(is_less && operator != Operator::Equal)),
            },
            Node::Combine(operator, a, b) => of(a).combine(operator, of(b)),
            Node::Apply(function, a) => of(a).apply(function),
            _ => expressions.range(id),
        };
        ranges.insert(id, last);
    }
    last.low == last.high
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
