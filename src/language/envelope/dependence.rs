//! How a sum depends on one coordinate.

use super::graph::{Atom, Graph};
use super::sum::{AtomId, Sum};

/// A sum, and the atoms within it that read the coordinate of one unknown.
pub(super) struct Dependence<'a> {
    sum: &'a Sum,
    atoms: Vec<AtomId>,
}

impl<'a> Dependence<'a> {
    pub fn new(graph: &Graph, sum: &'a Sum, unknown: usize) -> Self {
        let atoms = graph.within(sum, |id| graph.atom_reads(id, unknown));
        Self { sum, atoms }
    }

    pub fn len(&self) -> usize {
        self.atoms.len()
    }

    /// The sum with a value for the coordinate.
    pub fn at(&self, graph: &mut Graph, value: f64) -> Sum {
        let mut made: Vec<Sum> = Vec::with_capacity(self.len());
        graph.work += self.len();
        for &id in &self.atoms {
            let now = |sum: &Sum| self.replaced(sum, &made);
            let atom = match &*graph.shared(id) {
                Atom::Coordinate(_) => value.into(),
                Atom::Curve(curve, a) => graph.curve(*curve, &now(a)),
                Atom::Product(a, b) => graph.multiply(&now(a), &now(b)),
                Atom::Join(curve, a, b) => graph.join(*curve, &now(a), &now(b)),
                Atom::Less(a, b) => graph.less(&now(a), &now(b)),
                Atom::Equal(a, b) => graph.equal(&now(a), &now(b)),
                Atom::Select(index, options) => match now(index).as_constant() {
                    Some(index) => now(&options[(index as usize).min(options.len() - 1)]),
                    None => graph.select(&now(index), options.iter().map(now).collect()),
                },
            };
            made.push(atom);
        }
        self.replaced(self.sum, &made)
    }

    fn replaced(&self, sum: &Sum, made: &[Sum]) -> Sum {
        let (mut constant, mut terms) = (sum.constant, Vec::new());
        for &(id, by) in &sum.terms {
            match self.atoms.binary_search(&id) {
                Ok(at) => {
                    constant += by * made[at].constant;
                    terms.extend(made[at].terms.iter().map(|term| (term.0, by * term.1)));
                }
                Err(_) => terms.push((id, by)),
            }
        }
        Sum::new(constant, terms)
    }

    /// What multiplies the coordinate, if the sum is linear in it.
    pub fn slope(&self, graph: &mut Graph) -> Option<Sum> {
        let mut slopes: Vec<Sum> = Vec::with_capacity(self.len());
        let place = |term: &(AtomId, f64)| Some((self.atoms.binary_search(&term.0).ok()?, term.1));
        let varies = |sum: &Sum| sum.terms.iter().any(|term| place(term).is_some());
        let of = |sum: &Sum, slopes: &[Sum]| {
            Sum::total(
                sum.terms
                    .iter()
                    .filter_map(place)
                    .map(|(at, by)| slopes[at].clone() * by),
            )
        };
        for &id in &self.atoms {
            let slope = match &*graph.shared(id) {
                Atom::Coordinate(_) => 1.0.into(),
                Atom::Product(a, b) if !varies(a) => graph.multiply(a, &of(b, &slopes)),
                Atom::Product(a, b) if !varies(b) => graph.multiply(&of(a, &slopes), b),
                _ => return None,
            };
            slopes.push(slope);
        }
        Some(of(self.sum, &slopes))
    }
}
