//! Sums compiled into a list of steps, and their values at a point.

use std::collections::HashMap;
use std::ops::Range;

use super::arm::{Arm, MOST_OPERANDS};
use super::curve::Curve;
use super::graph::{Atom, Graph};
use super::sum::{AtomId, Sum};
use crate::language::Function;

/// The position of a step, and of its value.
pub(super) type Slot = usize;

/// An [`Atom`] or a [`Sum`], whose operands are earlier steps.
#[derive(Debug, Clone)]
pub(super) enum Step {
    Input(usize),
    /// A constant, and a range of [`Tape::terms`].
    Linear(f64, Range<usize>),
    Curve(Curve, Slot),
    Product(Slot, Slot),
    Join(Curve, Slot, Slot),
    Less(Slot, Slot),
    Equal(Slot, Slot),
    Select(Slot, Box<[Slot]>),
    Arm(Arm, Box<[Slot]>),
}

#[derive(Debug, Default)]
pub(super) struct Tape {
    pub steps: Vec<Step>,
    pub terms: Vec<(Slot, f64)>,
    /// For each step, whether its value is always a whole number.
    pub is_whole: Vec<bool>,
    /// What the arms add to the cost.
    arms: u64,
}

impl Tape {
    /// The steps that a step reads.
    pub fn operands(&self, slot: Slot) -> impl Iterator<Item = Slot> {
        let (few, terms, options): (_, &[(Slot, f64)], &[Slot]) = match &self.steps[slot] {
            Step::Input(_) => ([None; 2], &[], &[]),
            Step::Linear(_, terms) => ([None; 2], &self.terms[terms.clone()], &[]),
            &Step::Curve(_, a) => ([Some(a), None], &[], &[]),
            &(Step::Product(a, b) | Step::Join(_, a, b) | Step::Less(a, b) | Step::Equal(a, b)) => {
                ([Some(a), Some(b)], &[], &[])
            }
            Step::Select(index, options) => ([Some(*index), None], &[], options),
            Step::Arm(_, operands) => ([None; 2], &[], operands),
        };
        few.into_iter()
            .flatten()
            .chain(terms.iter().map(|term| term.0))
            .chain(options.iter().copied())
    }

    /// About the time of an evaluation, in tens of nanoseconds.
    pub fn cost(&self) -> u64 {
        (self.steps.len() + self.terms.len() / 4) as u64 + self.arms
    }

    /// Whether it adds up alternatives or chooses among them, as a mixture does.
    pub fn is_mixed(&self) -> bool {
        self.steps.iter().any(|step| match *step {
            Step::Join(_, a, _) => !matches!(self.steps[a], Step::Arm(..)),
            _ => matches!(step, Step::Select(..)),
        })
    }

    /// Evaluates the steps after those in `values`, up to `end`.
    pub fn run(&self, inputs: &[f64], values: &mut Vec<f64>, end: usize) {
        for step in &self.steps[values.len()..end] {
            let value = match *step {
                Step::Input(position) => inputs[position],
                Step::Linear(mut total, ref terms) => {
                    for &(slot, by) in &self.terms[terms.start..terms.end] {
                        total += by * values[slot];
                    }
                    if total.is_nan() {
                        f64::NEG_INFINITY
                    } else {
                        total
                    }
                }
                Step::Curve(curve, a) => curve.value(values[a]),
                Step::Product(a, b) if values[a] == 0.0 || values[b] == 0.0 => 0.0,
                Step::Product(a, b) => values[a] * values[b],
                Step::Join(curve, a, b) => {
                    let (a, b) = (values[a], values[b]);
                    match -(a - b).abs() {
                        gap if gap > -40.0 => a.max(b) + curve.value(gap),
                        _ => a.max(b),
                    }
                }
                Step::Less(a, b) => f64::from(values[a] < values[b]),
                Step::Equal(a, b) => f64::from(values[a] == values[b]),
                Step::Select(index, ref options) => {
                    values[options[(values[index] as usize).min(options.len() - 1)]]
                }
                Step::Arm(arm, ref operands) => {
                    let at = |at: usize| operands.get(at).map_or(0.0, |&slot| values[slot]);
                    arm.value(&std::array::from_fn::<_, MOST_OPERANDS, _>(at))
                }
            };
            values.push(value);
        }
    }

    /// The value of the last step.
    pub fn value(&self, inputs: &[f64], values: &mut Vec<f64>) -> f64 {
        values.clear();
        values.reserve(self.steps.len());
        self.run(inputs, values, self.steps.len());
        values[self.steps.len() - 1]
    }
}

/// Writes a tape. A coordinate that is not defined otherwise is the input at its unknown's position.
pub(super) struct Recorder<'a> {
    graph: &'a Graph,
    pub tape: Tape,
    atoms: Vec<Option<Slot>>,
    sums: HashMap<Sum, Slot>,
    coordinates: HashMap<usize, Slot>,
}

impl<'a> Recorder<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        Self {
            graph,
            tape: Tape::default(),
            atoms: vec![None; graph.len()],
            sums: HashMap::new(),
            coordinates: HashMap::new(),
        }
    }

    fn push(&mut self, step: Step, is_whole: bool) -> Slot {
        self.tape.steps.push(step);
        self.tape.is_whole.push(is_whole);
        self.tape.steps.len() - 1
    }

    pub fn input(&mut self, position: usize, is_whole: bool) -> Slot {
        self.push(Step::Input(position), is_whole)
    }

    pub fn ramp(&mut self, slot: Slot) -> Slot {
        self.push(Step::Curve(Curve::Ramp, slot), false)
    }

    pub fn define(&mut self, unknown: usize, slot: Slot) {
        self.coordinates.insert(unknown, slot);
    }

    pub fn linear(&mut self, constant: f64, terms: Vec<(Slot, f64)>) -> Slot {
        let is_whole = |&(slot, by): &(Slot, f64)| self.tape.is_whole[slot] && by.fract() == 0.0;
        let is_whole = constant.fract() == 0.0 && terms.iter().all(is_whole);
        let start = self.tape.terms.len();
        self.tape.terms.extend(terms);
        self.push(
            Step::Linear(constant, start..self.tape.terms.len()),
            is_whole,
        )
    }

    /// Appends the steps that a sum still needs.
    pub fn record(&mut self, sum: &Sum) -> Slot {
        for id in self
            .graph
            .within(sum, |id| self.atoms[id as usize].is_none())
        {
            self.atoms[id as usize] = Some(self.atom(id));
        }
        self.sum(sum)
    }

    fn sum(&mut self, sum: &Sum) -> Slot {
        let slot = |id: AtomId| self.atoms[id as usize].expect("parts are recorded first");
        if let Some((id, 1.0)) = sum.as_term() {
            return slot(id);
        } else if let Some(&known) = self.sums.get(sum) {
            return known;
        }
        let terms = sum.terms.iter().map(|&(id, by)| (slot(id), by)).collect();
        let made = self.linear(sum.constant, terms);
        self.sums.insert(sum.clone(), made);
        made
    }

    fn atom(&mut self, id: AtomId) -> Slot {
        let atom = &self.graph[id];
        let slots = Vec::from_iter(atom.operands().map(|operand| self.sum(operand)));
        let keeps_whole = slots.iter().all(|&slot| self.tape.is_whole[slot]);
        let (step, is_whole) = match *atom {
            Atom::Coordinate(unknown) => match self.coordinates.get(&unknown) {
                Some(&slot) => return slot,
                None => (Step::Input(unknown), false),
            },
            Atom::Curve(curve, _) => {
                let is_whole = match curve {
                    Curve::Other(Function::Round | Function::Trunc) => true,
                    Curve::Abs | Curve::Ramp | Curve::Square => keeps_whole,
                    _ => false,
                };
                (Step::Curve(curve, slots[0]), is_whole)
            }
            Atom::Product(..) => (Step::Product(slots[0], slots[1]), keeps_whole),
            Atom::Join(curve, ..) => (
                Step::Join(curve, slots[0], slots[1]),
                keeps_whole && curve == Curve::Ramp,
            ),
            Atom::Less(..) => (Step::Less(slots[0], slots[1]), true),
            Atom::Equal(..) => (Step::Equal(slots[0], slots[1]), true),
            Atom::Select(..) => (Step::Select(slots[0], slots[1..].into()), keeps_whole),
            Atom::Arm(arm, _) => {
                self.tape.arms += arm.cost();
                (Step::Arm(arm, slots.into()), false)
            }
        };
        self.push(step, is_whole)
    }
}
