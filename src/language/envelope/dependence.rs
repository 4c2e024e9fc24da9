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
        self.between(graph, value, value)
    }

    /// A sum that equals this one at the values from `low` to `high`.
    /// The comparisons that they settle are gone from it.
    pub fn between(&self, graph: &mut Graph, low: f64, high: f64) -> Sum {
        let mut made: Vec<Sum> = Vec::with_capacity(self.len());
        graph.work += self.len();
        // The coordinate is the first atom, since the others read it.
        let ends = |sum: &Sum| match sum.terms[..] {
            [] => Some([sum.constant; 2]),
            [(id, by)] if id == self.atoms[0] => {
                Some([low, high].map(|end| sum.constant + by * end))
            }
            _ => None,
        };
        let settled = |a: &Sum, b: &Sum| {
            let (a, b) = (ends(a)?, ends(b)?);
            a[0].partial_cmp(&b[0])
                .filter(|&order| a[1].partial_cmp(&b[1]) == Some(order))
        };
        for &id in &self.atoms {
            let now = |sum: &Sum| self.replaced(sum, &made);
            let atom = match &*graph.shared(id) {
                Atom::Coordinate(_) if low == high => low.into(),
                Atom::Coordinate(_) => Sum::atom(id),
                Atom::Curve(curve, a) => graph.curve(*curve, &now(a)),
                Atom::Product(a, b) => graph.multiply(&now(a), &now(b)),
                Atom::Join(curve, a, b) => graph.join(*curve, &now(a), &now(b)),
                Atom::Less(a, b) => match settled(a, b) {
                    Some(order) => f64::from(order.is_lt()).into(),
                    None => graph.less(&now(a), &now(b)),
                },
                Atom::Equal(a, b) => match settled(a, b) {
                    Some(order) => f64::from(order.is_eq()).into(),
                    None => graph.equal(&now(a), &now(b)),
                },
                Atom::Arm(arm, operands) => graph.arm(*arm, operands.iter().map(now).collect()),
                Atom::Select(index, options) => {
                    let index = now(index);
                    let place = |end: f64| (end as usize).min(options.len() - 1);
                    let [a, b] =
                        ends(&index).map_or([0, options.len() - 1], |ends| ends.map(place));
                    let possible = options[a.min(b)..=a.max(b)].iter().map(now).collect();
                    graph.select(&(index - a.min(b) as f64), possible)
                }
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

    /// The values at which the sum may jump, in order, if it reads the coordinate only by comparing
    /// it with constants.
    pub fn jumps(&self, graph: &Graph) -> Option<Vec<f64>> {
        let &coordinate = self.atoms.first()?;
        let mut jumps = Vec::new();
        for &id in self
            .atoms
            .iter()
            .filter(|&&id| graph[id].parts().any(|part| part == coordinate))
        {
            let Atom::Less(a, b) = &graph[id] else {
                return None;
            };
            let gap = a.clone() - b;
            let [(_, slope)] = gap.terms[..] else {
                return None;
            };
            if graph[id].parts().any(|part| part != coordinate) {
                return None;
            }
            jumps.push(-gap.constant / slope);
        }
        jumps.retain(|jump| jump.is_finite());
        jumps.sort_unstable_by(f64::total_cmp);
        jumps.dedup();
        self.sum
            .terms
            .iter()
            .all(|term| term.0 != coordinate)
            .then_some(jumps)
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
