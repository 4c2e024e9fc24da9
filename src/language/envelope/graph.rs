//! The nonlinear parts of a log density, each held once.

use std::collections::{HashMap, HashSet};
use std::ops::Index;
use std::rc::Rc;

use super::arm::Arm;
use super::curve::Curve;
use super::sum::{AtomId, Sum};
use crate::language::Function;

/// A function of the coordinates. It has a value everywhere, which may be infinite.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) enum Atom {
    /// That of the unknown at this position, on its [`Scale`](crate::language::Scale).
    Coordinate(usize),
    Curve(Curve, Sum),
    /// 0 times anything is 0. If only one factor is an exponential, it is the first.
    Product(Sum, Sum),
    /// a + curve(b − a): ln(eᵃ + eᵇ) by `Softplus`, and the greater by `Ramp`.
    Join(Curve, Sum, Sum),
    Less(Sum, Sum),
    Equal(Sum, Sum),
    /// The option at a whole index from 0.
    Select(Sum, Vec<Sum>),
    Arm(Arm, Vec<Sum>),
}

impl Atom {
    pub fn operands(&self) -> impl Iterator<Item = &Sum> {
        let (few, many): ([Option<&Sum>; 2], &[Sum]) = match self {
            Self::Coordinate(_) => ([None; 2], &[]),
            Self::Curve(_, a) => ([Some(a), None], &[]),
            Self::Product(a, b) | Self::Join(_, a, b) | Self::Less(a, b) | Self::Equal(a, b) => {
                ([Some(a), Some(b)], &[])
            }
            Self::Select(index, options) => ([Some(index), None], options),
            Self::Arm(_, operands) => ([None; 2], operands),
        };
        few.into_iter().flatten().chain(many)
    }

    /// The atoms in its operands.
    pub fn parts(&self) -> impl Iterator<Item = AtomId> {
        self.operands()
            .flat_map(|sum| &sum.terms)
            .map(|term| term.0)
    }
}

struct Entry {
    atom: Rc<Atom>,
    /// The unknowns that it depends on, in order.
    reads: Rc<[usize]>,
    is_non_negative: bool,
    is_finite: bool,
    depth: u32,
}

#[derive(Default)]
pub(super) struct Graph {
    entries: Vec<Entry>,
    known: HashMap<Rc<Atom>, AtomId>,
    /// About the number of terms that have been handled. It bounds the memory too.
    pub work: usize,
}

impl Index<AtomId> for Graph {
    type Output = Atom;

    fn index(&self, id: AtomId) -> &Atom {
        &self.entries[id as usize].atom
    }
}

impl Graph {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Adds an atom as it is. The methods in `algebra` simplify first.
    pub fn add(&mut self, atom: Atom) -> Sum {
        self.work += 8 + atom.parts().count();
        if let Some(&id) = self.known.get(&atom) {
            return Sum::atom(id);
        }
        let mut reads: Vec<usize> = match atom {
            Atom::Coordinate(unknown) => vec![unknown],
            _ => Vec::new(),
        };
        atom.parts().for_each(|id| reads.extend(self.reads(id)));
        self.work += reads.len();
        reads.sort_unstable();
        reads.dedup();
        let is_non_negative = match &atom {
            Atom::Coordinate(_) | Atom::Arm(..) => false,
            Atom::Curve(curve, _) => curve.values().low >= 0.0,
            Atom::Less(..) | Atom::Equal(..) => true,
            Atom::Product(a, b) => self.is_non_negative(a) && self.is_non_negative(b),
            Atom::Join(_, a, b) => self.is_non_negative(a) || self.is_non_negative(b),
            Atom::Select(_, options) => options.iter().all(|option| self.is_non_negative(option)),
        };
        let is_finite = match &atom {
            Atom::Curve(Curve::Log, a) if !self.is_positive(a) => false,
            Atom::Curve(Curve::LogFactorial, a) if !self.is_non_negative(a) => false,
            Atom::Curve(Curve::Other(Function::Probit), _) | Atom::Arm(..) => false,
            _ => atom.operands().all(|operand| self.is_finite(operand)),
        };
        let depth = 1 + atom.parts().map(|id| self.depth(id)).max().unwrap_or(0);
        let (atom, id) = (Rc::new(atom), self.len() as AtomId);
        self.known.insert(Rc::clone(&atom), id);
        self.entries.push(Entry {
            atom,
            reads: reads.into(),
            is_non_negative,
            is_finite,
            depth,
        });
        Sum::atom(id)
    }

    /// The atom, in a form that can be kept while the graph grows.
    pub fn shared(&self, id: AtomId) -> Rc<Atom> {
        Rc::clone(&self.entries[id as usize].atom)
    }

    pub fn reads(&self, id: AtomId) -> &[usize] {
        &self.entries[id as usize].reads
    }

    pub fn depth(&self, id: AtomId) -> u32 {
        self.entries[id as usize].depth
    }

    pub fn atom_reads(&self, id: AtomId, unknown: usize) -> bool {
        self.reads(id).binary_search(&unknown).is_ok()
    }

    pub fn sum_reads(&self, sum: &Sum, unknown: usize) -> bool {
        sum.terms
            .iter()
            .any(|term| self.atom_reads(term.0, unknown))
    }

    /// The argument, if the atom is this curve.
    pub fn argument(&self, id: AtomId, curve: Curve) -> Option<&Sum> {
        match &self[id] {
            Atom::Curve(own, argument) if *own == curve => Some(argument),
            _ => None,
        }
    }

    /// The argument, if the sum is this curve and nothing else.
    pub fn sole_argument(&self, sum: &Sum, curve: Curve) -> Option<&Sum> {
        let (id, _) = sum.as_term().filter(|term| term.1 == 1.0)?;
        self.argument(id, curve)
    }

    /// This and the next two are true only if that is proved.
    pub fn is_non_negative(&self, sum: &Sum) -> bool {
        let adds =
            |&(id, by): &(AtomId, f64)| by > 0.0 && self.entries[id as usize].is_non_negative;
        sum.constant >= 0.0 && sum.terms.iter().all(adds)
    }

    pub fn is_positive(&self, sum: &Sum) -> bool {
        let lifts = |&(id, _): &(AtomId, f64)| {
            self.argument(id, Curve::Exp).is_some() && self.entries[id as usize].is_finite
        };
        self.is_non_negative(sum) && (sum.constant > 0.0 || sum.terms.iter().any(lifts))
    }

    pub fn is_finite(&self, sum: &Sum) -> bool {
        let is_finite = |term: &(AtomId, f64)| self.entries[term.0 as usize].is_finite;
        sum.constant.is_finite() && sum.terms.iter().all(is_finite)
    }

    /// Whether it may be +∞.
    pub fn may_be_infinite(&self, sum: &Sum) -> bool {
        let may_add_infinity = |&(id, by): &(AtomId, f64)| {
            let entry = &self.entries[id as usize];
            match &self[id] {
                _ if entry.is_finite => false,
                Atom::Curve(Curve::Log, a) if self.is_finite(a) => by < 0.0,
                Atom::Curve(Curve::LogFactorial, a) if self.is_finite(a) => by > 0.0,
                _ => by > 0.0 || !entry.is_non_negative,
            }
        };
        sum.constant == f64::INFINITY || sum.terms.iter().any(may_add_infinity)
    }

    /// The wanted atoms that a sum reaches through wanted ones, each after its parts.
    pub fn within(&self, sum: &Sum, is_wanted: impl Fn(AtomId) -> bool) -> Vec<AtomId> {
        let mut waiting: Vec<AtomId> = sum.terms.iter().map(|term| term.0).collect();
        let (mut seen, mut found) = (HashSet::new(), Vec::new());
        while let Some(id) = waiting.pop() {
            if is_wanted(id) && seen.insert(id) {
                found.push(id);
                waiting.extend(self[id].parts());
            }
        }
        found.sort_unstable();
        found
    }
}
