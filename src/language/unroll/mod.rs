//! From statements and data to the joint law.
//!
//! The loops are run first, to learn which turn of which statement defines each element. The turns
//! are then resolved, each after those that it reads, so statements may come in any order.

mod calls;
mod cycles;
mod evaluate;
mod laws;
mod layout;
mod lookup;
mod value;

use std::collections::HashMap;

use super::joint::{Cell, Variable, element_name};
use super::mistake::Flaw;
use super::syntax::{Relation, Right, Statement};
use super::{Data, Expressions, Id, Joint, Operator, Term};
use cycles::Read;
use value::Value;

/// The most turns of statements and loops, and the most elements that they define.
const MAX_NODES: usize = 2_000_000;
/// The most operations in all the unrolled expressions.
const MAX_OPERATIONS: usize = 20_000_000;
/// The most distinct numbers and operations, which are what takes the memory.
const MAX_EXPRESSIONS: usize = 4_000_000;

/// One turn of a relation.
struct Turn<'a> {
    relation: &'a Relation<'a>,
    counters: Vec<(&'a str, f64)>,
    /// What it defines, once the shapes are known.
    array: usize,
    offsets: Vec<usize>,
    shape: Vec<usize>,
    progress: Progress,
}

#[derive(Clone, Copy, PartialEq)]
enum Progress {
    Fresh,
    /// It waits for turns that it reads.
    Waiting,
    Done,
}

/// A name of the data or of the model.
struct Named<'a> {
    name: &'a str,
    data: Option<&'a super::data::Array>,
    /// `None` until every statement that defines it has been laid out, or until its one `<-` has a value.
    shape: Option<Vec<usize>>,
    /// Empty if no statement defines it.
    slots: Vec<Slot>,
}

#[derive(Clone, Copy, PartialEq)]
enum Slot {
    Empty,
    DefinedBy(usize),
    Resolved(Id),
}

/// Why an expression has no value yet.
enum Halt {
    Flaw(Flaw),
    /// It reads these turns.
    Needs(Vec<usize>),
    /// It reads a name whose statements have not been laid out.
    TooEarly(Flaw),
}

impl From<Flaw> for Halt {
    fn from(flaw: Flaw) -> Self {
        Self::Flaw(flaw)
    }
}

fn flaw<T>(place: usize, reason: impl Into<String>) -> Result<T, Halt> {
    Err(Flaw::new(place, reason).into())
}

struct Unroller<'a> {
    joint: Joint,
    arrays: Vec<Named<'a>>,
    /// How many of the arrays the model defines. They come first.
    defined: usize,
    positions: HashMap<&'a str, usize>,
    withheld: HashMap<&'a str, &'a str>,
    turns: Vec<Turn<'a>>,
    /// Those of the turn at hand, outermost first.
    counters: Vec<(&'a str, f64)>,
    /// The values of calls, by their place and the counters that they read.
    remembered: HashMap<(usize, Vec<u64>), Value>,
    /// The turn at hand, unless it is working out an index.
    reader: Option<usize>,
    reads: Vec<Read>,
    nodes: usize,
    operations: usize,
}

pub(super) fn unroll<'a>(
    text: &str,
    statements: &'a [Statement<'a>],
    data: &'a Data,
) -> Result<(Joint, Vec<String>), Flaw> {
    let mut unroller = Unroller {
        joint: Joint {
            expressions: Expressions::default(),
            unknowns: Vec::new(),
            observations: Vec::new(),
            terms: Vec::new(),
            variables: Vec::new(),
            text: text.into(),
        },
        arrays: Vec::new(),
        defined: 0,
        positions: HashMap::new(),
        withheld: data.withheld().collect(),
        turns: Vec::new(),
        counters: Vec::new(),
        remembered: HashMap::new(),
        reader: None,
        reads: Vec::new(),
        nodes: 0,
        operations: 0,
    };
    unroller.lay_out(statements, data)?;
    for turn in 0..unroller.turns.len() {
        unroller.resolve(vec![turn]).map_err(Halt::into_flaw)?;
    }
    let idle = unroller.idle_data();
    unroller.refuse_cycles_through_data()?;
    let variables = unroller.arrays[..unroller.defined]
        .iter()
        .map(Named::variable);
    unroller.joint.variables = variables.collect();
    Ok((unroller.joint, idle))
}

impl Halt {
    fn into_flaw(self) -> Flaw {
        match self {
            Self::Flaw(flaw) | Self::TooEarly(flaw) => flaw,
            Self::Needs(_) => unreachable!("`resolve` meets every need"),
        }
    }
}

impl Named<'_> {
    fn datum(&self, offset: usize) -> Option<f64> {
        let value = self.data?.values()[offset];
        (!value.is_nan()).then_some(value)
    }

    fn element(&self, offset: usize) -> String {
        element_name(self.name, self.shape.as_deref().unwrap_or_default(), offset)
    }

    fn variable(&self) -> Variable {
        let cell = |(offset, slot): (usize, &Slot)| match (self.datum(offset), *slot) {
            (Some(value), _) => Cell::Datum(value),
            (None, Slot::Resolved(id)) => Cell::Drawn(id),
            _ => Cell::Undefined,
        };
        Variable {
            name: self.name.into(),
            shape: self.shape.clone().unwrap_or_default(),
            cells: self.slots.iter().enumerate().map(cell).collect(),
            levels: Vec::new(),
        }
    }
}

impl Unroller<'_> {
    /// Counts operations before they are made.
    fn spend(&mut self, operations: usize, place: usize) -> Result<(), Halt> {
        let before = self.operations;
        self.operations = before.saturating_add(operations);
        if self.operations > MAX_OPERATIONS {
            return flaw(
                place,
                format!("the unrolled model passes the limit of {MAX_OPERATIONS} operations"),
            );
        }
        if self.joint.expressions.len() > MAX_EXPRESSIONS {
            let reason = format!(
                "the unrolled model passes the limit of {MAX_EXPRESSIONS} distinct numbers and operations"
            );
            return flaw(place, reason);
        }
        if before >> 14 != self.operations >> 14 {
            crate::cancel::checkpoint().map_err(|fault| Flaw::new(place, fault.to_string()))?;
        }
        Ok(())
    }

    /// Resolves these turns and all that they read. A chain of them can be as long as the data, so
    /// the stack is explicit.
    fn resolve(&mut self, mut stack: Vec<usize>) -> Result<(), Halt> {
        let outer = std::mem::take(&mut self.counters);
        let mut outcome = Ok(());
        while let (Some(&turn), Ok(())) = (stack.last(), &outcome) {
            if self.turns[turn].progress == Progress::Done {
                stack.pop();
                continue;
            }
            self.turns[turn].progress = Progress::Waiting;
            self.counters.clone_from(&self.turns[turn].counters);
            self.reader = Some(turn);
            match self.define(turn) {
                Ok(()) => self.turns[turn].progress = Progress::Done,
                Err(Halt::Needs(needed)) => {
                    let is_waiting =
                        |&&turn: &&usize| self.turns[turn].progress == Progress::Waiting;
                    match needed.iter().find(is_waiting) {
                        Some(&start) => outcome = Err(self.cycle(start, &stack, "").into()),
                        None => stack.extend(needed.into_iter().rev()),
                    }
                }
                Err(halt) => outcome = Err(halt),
            }
        }
        for turn in stack {
            if self.turns[turn].progress == Progress::Waiting {
                self.turns[turn].progress = Progress::Fresh;
            }
        }
        (self.counters, self.reader) = (outer, None);
        outcome
    }

    fn define(&mut self, turn: usize) -> Result<(), Halt> {
        let Relation {
            place, ref right, ..
        } = *self.turns[turn].relation;
        match right {
            Right::Law(law) => self.define_by_law(turn, law),
            Right::Term(expression) => {
                let items = self.evaluate(expression)?;
                let value = self
                    .joint
                    .expressions
                    .reduce(Operator::Add, items.items(), 0.0);
                if let Some(value) = self
                    .joint
                    .expressions
                    .as_constant(value)
                    .filter(|value| !value.is_finite())
                {
                    return flaw(
                        expression.place,
                        format!(
                            "this term is {value}{}, so the model has no density",
                            self.at_counters()
                        ),
                    );
                }
                self.joint.terms.push(Term { value, place });
                Ok(())
            }
            Right::Value(link, expression) => {
                let mut value = self.evaluate(expression)?;
                if let Some(link) = *link {
                    value = self.map(&[value], place, |arena, x| arena.apply(link, x[0]))?;
                }
                let array = self.turns[turn].array;
                if self.arrays[array].shape.is_none() {
                    let size = value.items().len();
                    self.count_nodes(size.saturating_sub(1), place)?;
                    self.arrays[array].shape = Some(value.shape().to_vec());
                    self.arrays[array].slots = vec![Slot::Empty; size];
                    self.turns[turn].shape = value.shape().to_vec();
                    self.turns[turn].offsets = (0..size).collect();
                }
                let Turn {
                    array,
                    offsets,
                    shape,
                    ..
                } = &self.turns[turn];
                if value.shape() != shape {
                    let (left, right) = (
                        value::size_in_words(shape),
                        value::size_in_words(value.shape()),
                    );
                    return flaw(
                        place,
                        format!("the left side is {left}, and the right side is {right}"),
                    );
                }
                let array = &mut self.arrays[*array];
                for (&offset, &id) in offsets.iter().zip(value.items()) {
                    if array.datum(offset).is_some() {
                        return flaw(
                            place,
                            format!(
                                "{} is defined by '<-', so the data may not give it",
                                array.element(offset)
                            ),
                        );
                    }
                    if self
                        .joint
                        .expressions
                        .as_constant(id)
                        .is_some_and(f64::is_nan)
                    {
                        return flaw(
                            expression.place,
                            format!(
                                "{} is not a number: a function is outside its domain",
                                array.element(offset)
                            ),
                        );
                    }
                    array.slots[offset] = Slot::Resolved(id);
                }
                Ok(())
            }
        }
    }

    /// Such as " at i = 3, j = 1", or nothing outside loops.
    fn at_counters(&self) -> String {
        let each = self
            .counters
            .iter()
            .map(|(name, value)| format!("{name} = {value}"));
        match each.collect::<Vec<_>>().join(", ") {
            words if words.is_empty() => words,
            words => format!(" at {words}"),
        }
    }
}
