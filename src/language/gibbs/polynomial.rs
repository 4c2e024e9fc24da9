//! Sums of products of the few functions that conjugate laws are made of.

use std::collections::{BTreeMap, HashMap};
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use crate::language::terms::collect_like;
use crate::language::{Function, Operator, Range, Scale};

/// A function of the unknowns, which are known by their positions in the joint law.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) enum Atom {
    Value(usize),
    /// 1 if the unknown has this value, and otherwise 0.
    Is(usize, i64),
    Log(usize),
    /// ln(1 − x).
    LogComplement(usize),
    /// ln (sign·x + offset)!.
    LogFactorial {
        of: usize,
        sign: i64,
        offset: i64,
    },
    /// It stays whole, since multiplying it out would lose both digits and its sign.
    Square(Rc<Polynomial>),
}

/// A product of powers of atoms, by its position in the [`Algebra`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Monomial(usize);

pub(super) const ONE: Monomial = Monomial(0);

/// Monomials in order, each once and with a coefficient that is not 0.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Polynomial(Vec<(Monomial, f64)>);

// Coefficients are checked to be finite before they are used.
impl Eq for Polynomial {}

impl Hash for Polynomial {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.terms()
            .for_each(|(monomial, factor)| (monomial, factor.to_bits()).hash(state));
    }
}

impl FromIterator<(Monomial, f64)> for Polynomial {
    fn from_iter<I: IntoIterator<Item = (Monomial, f64)>>(terms: I) -> Self {
        let mut terms = Vec::from_iter(terms);
        collect_like(&mut terms);
        Self(terms)
    }
}

impl Polynomial {
    pub fn constant(value: f64) -> Self {
        Self::from_iter([(ONE, value)])
    }

    pub fn terms(&self) -> impl ExactSizeIterator<Item = (Monomial, f64)> + '_ {
        self.0.iter().copied()
    }

    pub fn as_term(&self) -> Option<(Monomial, f64)> {
        match self.0[..] {
            [] => Some((ONE, 0.0)),
            [term] => Some(term),
            _ => None,
        }
    }

    pub fn as_constant(&self) -> Option<f64> {
        self.as_term()
            .filter(|term| term.0 == ONE)
            .map(|term| term.1)
    }

    pub fn coefficient(&self, monomial: Monomial) -> f64 {
        let found = self.0.binary_search_by_key(&monomial, |term| term.0);
        found.map_or(0.0, |at| self.0[at].1)
    }

    pub fn scaled_terms(&self, by: f64) -> impl Iterator<Item = (Monomial, f64)> + '_ {
        self.terms()
            .map(move |(monomial, factor)| (monomial, by * factor))
    }

    pub fn scaled(&self, by: f64) -> Self {
        self.scaled_terms(by).collect()
    }

    pub fn plus(&self, factor: f64, other: &Self) -> Self {
        self.terms().chain(other.scaled_terms(factor)).collect()
    }

    pub fn shifted(&self, by: f64) -> Self {
        self.terms().chain([(ONE, by)]).collect()
    }
}

/// An atom by its position, and the bits of its power.
type Power = (usize, u64);

/// Holds each atom and each monomial once.
pub(super) struct Algebra {
    /// Where each unknown lies.
    pub ranges: Vec<Range>,
    /// How each unknown follows from its coordinate in the chain.
    pub scales: Vec<Scale>,
    /// The terms made so far.
    pub work: usize,
    atoms: Vec<Atom>,
    atom_positions: HashMap<Atom, usize>,
    monomials: Vec<Rc<[Power]>>,
    monomial_positions: HashMap<Rc<[Power]>, Monomial>,
}

impl Algebra {
    pub fn new(ranges: Vec<Range>, scales: Vec<Scale>) -> Self {
        Self {
            ranges,
            scales,
            work: 0,
            atoms: Vec::new(),
            atom_positions: HashMap::new(),
            monomials: vec![Rc::from([])],
            monomial_positions: HashMap::from([(Rc::from([]), ONE)]),
        }
    }

    fn intern(&mut self, powers: &[Power]) -> Monomial {
        self.work += powers.len();
        if let Some(&known) = self.monomial_positions.get(powers) {
            return known;
        }
        let (monomial, powers) = (Monomial(self.monomials.len()), Rc::from(powers));
        self.monomials.push(Rc::clone(&powers));
        self.monomial_positions.insert(powers, monomial);
        monomial
    }

    pub fn monomial(&mut self, atom: Atom) -> Monomial {
        let position = *self.atom_positions.entry(atom).or_insert_with_key(|atom| {
            self.atoms.push(atom.clone());
            self.atoms.len() - 1
        });
        self.intern(&[(position, 1_f64.to_bits())])
    }

    pub fn atom(&mut self, atom: Atom) -> Polynomial {
        Polynomial(vec![(self.monomial(atom), 1.0)])
    }

    pub fn factors(&self, monomial: Monomial) -> impl ExactSizeIterator<Item = (&Atom, f64)> {
        let powers = self.monomials[monomial.0].iter();
        powers.map(|&(atom, power)| (&self.atoms[atom], f64::from_bits(power)))
    }

    /// The one atom of a monomial that has no other, and its power.
    pub fn as_power(&self, monomial: Monomial) -> Option<(&Atom, f64)> {
        let mut factors = self.factors(monomial);
        factors.next().filter(|_| factors.len() == 0)
    }

    /// The constant and the slopes of a polynomial that is linear in the coordinates.
    pub fn as_linear(&self, polynomial: &Polynomial) -> Option<(f64, Vec<(usize, f64)>)> {
        let (mut constant, mut slopes) = (0.0, Vec::new());
        for (monomial, factor) in polynomial.terms() {
            match self.as_power(monomial) {
                _ if monomial == ONE => constant += factor,
                Some((&Atom::Value(unknown), 1.0)) if self.scales[unknown].is_plain() => {
                    slopes.push((unknown, factor))
                }
                Some((&Atom::Is(unknown, value), _)) => {
                    let (offset, slope) = self.indicator_as_line(unknown, value)?;
                    constant += factor * offset;
                    slopes.push((unknown, factor * slope));
                }
                _ => return None,
            }
        }
        Some((constant, slopes))
    }

    /// The offset and the slope of an indicator, if the unknown has just two neighbouring values.
    pub fn indicator_as_line(&self, unknown: usize, value: i64) -> Option<(f64, f64)> {
        let Range { low, high, .. } = self.ranges[unknown];
        (high - low == 1.0).then_some(if value as f64 == high {
            (-low, 1.0)
        } else {
            (high, -1.0)
        })
    }

    /// The atoms that pass the test, and the others.
    pub fn partition(
        &mut self,
        monomial: Monomial,
        test: impl Fn(&Self, &Atom) -> bool,
    ) -> (Monomial, Monomial) {
        let powers = self.monomials[monomial.0].iter();
        let (chosen, others): (Vec<Power>, Vec<Power>) =
            powers.partition(|power| test(self, &self.atoms[power.0]));
        match (chosen.is_empty(), others.is_empty()) {
            (true, _) => (ONE, monomial),
            (_, true) => (monomial, ONE),
            _ => (self.intern(&chosen), self.intern(&others)),
        }
    }

    /// a·bᵏ.
    pub fn product(&mut self, a: Monomial, b: Monomial, k: f64) -> Monomial {
        if b == ONE || (a == ONE && k == 1.0) {
            return a.max(b);
        }
        let scaled = |monomial: Monomial, by: f64| {
            let powers = self.monomials[monomial.0].iter();
            powers.map(move |&(atom, power)| (Monomial(atom), by * f64::from_bits(power)))
        };
        // Powers add up as coefficients do.
        let joined: Polynomial = scaled(a, 1.0).chain(scaled(b, k)).collect();
        let powers: Vec<Power> = joined
            .terms()
            .map(|(atom, power)| (atom.0, power.to_bits()))
            .collect();
        self.intern(&powers)
    }

    pub fn times(&mut self, a: &Polynomial, b: &Polynomial) -> Polynomial {
        self.work += a.0.len() * b.0.len();
        let pairs = a.terms().flat_map(|a| b.terms().map(move |b| (a, b)));
        pairs
            .map(|(a, b)| (self.product(a.0, b.0, 1.0), a.1 * b.1))
            .collect()
    }

    pub fn square(&mut self, base: Polynomial) -> Polynomial {
        match base.as_term() {
            Some(_) => self.times(&base, &base),
            None => self.atom(Atom::Square(base.into())),
        }
    }

    /// Calls `visit` with each unknown that an atom reads, perhaps more than once.
    pub fn visit_atom(&self, atom: &Atom, visit: &mut dyn FnMut(usize)) {
        match *atom {
            Atom::Value(of)
            | Atom::Is(of, _)
            | Atom::Log(of)
            | Atom::LogComplement(of)
            | Atom::LogFactorial { of, .. } => visit(of),
            Atom::Square(ref base) => base.terms().for_each(|term| self.visit(term.0, visit)),
        }
    }

    fn visit(&self, monomial: Monomial, visit: &mut dyn FnMut(usize)) {
        self.factors(monomial)
            .for_each(|(atom, _)| self.visit_atom(atom, visit));
    }

    /// The unknowns that these terms read, in order.
    pub fn reads(&self, terms: impl IntoIterator<Item = (Monomial, f64)>) -> Vec<usize> {
        let mut unknowns = Vec::new();
        for (monomial, _) in terms {
            self.visit(monomial, &mut |unknown| unknowns.push(unknown));
        }
        unknowns.sort_unstable();
        unknowns.dedup();
        unknowns
    }

    pub fn atom_range(&self, atom: &Atom) -> Range {
        match *atom {
            Atom::Value(unknown) => self.ranges[unknown],
            Atom::Is(..) => Range::whole(0.0, 1.0),
            Atom::Log(unknown) => self.ranges[unknown].apply(Function::Log),
            Atom::LogComplement(_) => Range::real(f64::NEG_INFINITY, 0.0),
            Atom::LogFactorial { .. } | Atom::Square(_) => Range::NON_NEGATIVE,
        }
    }

    pub fn term_range(&self, (monomial, factor): (Monomial, f64)) -> Range {
        self.factors(monomial)
            .fold(Range::point(factor), |product, (atom, power)| {
                let raised = match self.atom_range(atom) {
                    range if power == 1.0 => range,
                    range => range.combine(Operator::Power, Range::point(power)),
                };
                product.combine(Operator::Multiply, raised)
            })
    }

    /// A bound from below, which knows that just one of an unknown's indicators is 1.
    pub fn least(&self, polynomial: &Polynomial) -> f64 {
        let (mut least, mut cases) = (0.0, BTreeMap::<usize, Vec<f64>>::new());
        for term in polynomial.terms() {
            match self.as_power(term.0) {
                Some((&Atom::Is(unknown, _), _)) => cases.entry(unknown).or_default().push(term.1),
                _ => least += self.term_range(term).low,
            }
        }
        let of_cases = cases.into_iter().map(|(unknown, factors)| {
            let Range { low, high, .. } = self.ranges[unknown];
            let of_others = if high - low < factors.len() as f64 {
                f64::INFINITY
            } else {
                0.0
            };
            factors.into_iter().fold(of_others, f64::min)
        });
        least + of_cases.sum::<f64>()
    }

    pub fn range(&self, polynomial: &Polynomial) -> Range {
        let terms = polynomial.terms().map(|term| self.term_range(term));
        terms.fold(Range::point(0.0), |sum, term| {
            sum.combine(Operator::Add, term)
        })
    }
}
