//! Expressions as polynomials, in one case of the discrete unknowns.

use std::cell::Cell;

use super::polynomial::{Algebra, Atom, Monomial, ONE, Polynomial};
use crate::language::{Expressions, Fine, Function, Id, Node, Operator};

/// A discrete unknown with at most this many values can be taken case by case.
pub(super) const MAX_CASES: f64 = 4096.0;
const MAX_DEPTH: usize = 100;
/// The rounding of a smaller term is of no account.
pub(super) const LARGE: f64 = 1e6;

/// Why an expression is no polynomial.
pub(super) enum Stop {
    /// It may be one once this unknown has a value.
    Split(usize),
    /// The density is 0 in this case.
    Impossible,
    /// This unknown enters through what the words say.
    Through(usize, &'static str),
    /// A clause about the node.
    Other(String),
}

pub(super) struct Expander<'a> {
    pub arena: &'a Expressions,
    pub algebra: Algebra,
    /// The values of the discrete unknowns that have been split on.
    pub case: Vec<(usize, f64)>,
    /// The sizes of the large constants that have cancelled in a factor, each times the indicator of its case.
    pub cancelled: Vec<(Monomial, f64)>,
    pub most_work: usize,
    pub depth: usize,
}

impl Expander<'_> {
    pub fn spend(&mut self, work: usize) -> Result<(), Stop> {
        self.algebra.work = self.algebra.work.saturating_add(work);
        if self.algebra.work > self.most_work || self.depth > MAX_DEPTH {
            return Err(Stop::Other(
                "is too large or too deep to multiply out".into(),
            ));
        }
        Ok(())
    }

    /// The terms of a sum with their factors. A running sum is deep, so this does not recurse.
    pub fn summands(&mut self, sum: Id) -> Result<Vec<(f64, Id)>, Stop> {
        let (mut waiting, mut found) = (vec![(1.0, sum)], Vec::new());
        while let Some((factor, id)) = waiting.pop() {
            self.spend(1)?;
            let constant = |id| self.arena.as_constant(id).filter(|value| value.is_finite());
            match self.arena[id] {
                Node::Apply(Function::Negate, a) => waiting.push((-factor, a)),
                Node::Combine(Operator::Add, a, b) => waiting.extend([(factor, b), (factor, a)]),
                Node::Combine(Operator::Subtract, a, b) => {
                    waiting.extend([(-factor, b), (factor, a)])
                }
                Node::Combine(operator, a, b) => match (operator, constant(a), constant(b)) {
                    (Operator::Multiply, Some(by), _) => waiting.push((factor * by, b)),
                    (Operator::Multiply, _, Some(by)) => waiting.push((factor * by, a)),
                    (Operator::Divide, _, Some(by)) => waiting.push((factor / by, a)),
                    _ => found.push((factor, id)),
                },
                _ => found.push((factor, id)),
            }
        }
        Ok(found)
    }

    pub fn polynomial(&mut self, id: Id) -> Result<Polynomial, Stop> {
        let mut terms = Vec::new();
        for (factor, id) in self.summands(id)? {
            self.depth += 1;
            let part = self.operation(id);
            self.depth -= 1;
            terms.extend(part?.scaled_terms(factor));
        }
        if !terms.iter().all(|term| term.1.is_finite()) {
            return Err(not_finite());
        }
        let sum: Polynomial = terms.into_iter().collect();
        if sum.as_constant().is_none() {
            return Ok(sum);
        }
        // Multiplying out rounds differently: (1/49)·49 is below 1, and a comparison would tell.
        let value = self.as_written(id)?.map(Fine::value);
        Ok(value
            .filter(|value| value.is_finite())
            .map_or(sum, Polynomial::constant))
    }

    /// An expression's value in this case, by its own operations. There is none if the case leaves it
    /// open, or if the depth or the work runs out.
    pub fn as_written(&mut self, id: Id) -> Result<Option<Fine>, Stop> {
        let (steps, is_open) = (Cell::new(0), Cell::new(false));
        let value = self.evaluate(id, MAX_DEPTH, &steps, &is_open);
        self.spend(steps.get())?;
        Ok((!is_open.get()).then_some(value))
    }

    fn evaluate(&self, id: Id, depth: usize, steps: &Cell<usize>, is_open: &Cell<bool>) -> Fine {
        steps.set(steps.get() + 1);
        let open = || {
            is_open.set(true);
            f64::NAN
        };
        if depth == 0 || steps.get() > self.most_work {
            return open().into();
        }
        let of = |operand| self.evaluate(operand, depth - 1, steps, is_open);
        if let Node::Combine(Operator::Multiply, a, b) = self.arena[id] {
            // A known factor of 0 settles a product.
            let was_open = is_open.replace(false);
            let [a, b] = [a, b].map(|factor| (of(factor), is_open.replace(false)));
            let is_settled = [a, b].iter().any(|each| !each.1 && each.0 == 0.0.into());
            is_open.set(was_open || (a.1 || b.1) && !is_settled);
            return a.0 * b.0;
        }
        self.arena[id].fine(
            |unknown| self.known(unknown).unwrap_or_else(open).into(),
            of,
        )
    }

    /// Adds up terms, and records what cancels among their constants.
    pub fn total(&mut self, terms: Vec<(Monomial, f64)>) -> Polynomial {
        let constants = terms.iter().filter(|term| term.0 == ONE);
        let size: f64 = constants.map(|term| term.1.abs()).sum();
        let total = Polynomial::from_iter(terms);
        let cancelled = size - total.coefficient(ONE).abs();
        if cancelled > LARGE {
            let mut indicator = ONE;
            for &(unknown, value) in &self.case {
                let own = self.algebra.monomial(Atom::Is(unknown, value as i64));
                indicator = self.algebra.product(indicator, own, 1.0);
            }
            self.cancelled.push((indicator, cancelled));
        }
        total
    }

    fn known(&self, unknown: usize) -> Option<f64> {
        let range = self.algebra.ranges[unknown];
        let chosen = self.case.iter().find(|chosen| chosen.0 == unknown);
        let only = (range.low == range.high).then_some(range.low);
        chosen.map(|chosen| chosen.1).or(only)
    }

    pub fn unknown(&mut self, unknown: usize) -> Polynomial {
        match self.known(unknown) {
            Some(value) => Polynomial::constant(value),
            None => self.algebra.atom(Atom::Value(unknown)),
        }
    }

    fn operation(&mut self, id: Id) -> Result<Polynomial, Stop> {
        let arena = self.arena;
        match arena[id] {
            Node::Constant(value) => Ok(Polynomial::constant(value)),
            Node::Unknown(unknown) => Ok(self.unknown(unknown)),
            Node::Apply(Function::Log, a) => self.log(a).map_err(|stop| match stop {
                Stop::Impossible => not_finite(),
                other => other,
            }),
            Node::Apply(Function::Sqrt, a) => {
                let base = self.polynomial(a)?;
                self.power(base, 0.5)
            }
            Node::Apply(function, a) => {
                let a = self.constant(a, "a function that no conjugate law has")?;
                Ok(Polynomial::constant(function.value(a)))
            }
            Node::Combine(Operator::Multiply, a, b) if a == b => {
                let base = self.polynomial(a)?;
                self.power(base, 2.0)
            }
            Node::Combine(Operator::Multiply, a, b) => {
                let (a, b) = (self.polynomial(a)?, self.polynomial(b)?);
                self.times(&a, &b)
            }
            Node::Combine(Operator::Divide, a, b) => {
                let (a, b) = (self.polynomial(a)?, self.polynomial(b)?);
                // As a product, 0/0 would be 0.
                if b.as_constant() == Some(0.0) {
                    return Err(not_finite());
                }
                let reciprocal = self.power(b, -1.0)?;
                self.times(&a, &reciprocal)
            }
            Node::Combine(Operator::Power, a, b) => {
                let (exponent, base) = (self.constant(b, "an exponent")?, self.polynomial(a)?);
                self.power(base, exponent)
            }
            Node::Combine(operator, a, b) => {
                let what = "a comparison, a minimum or a maximum";
                Ok(Polynomial::constant(
                    operator.value(self.constant(a, what)?, self.constant(b, what)?),
                ))
            }
            Node::IfElse(test, yes, no) => {
                let test = self.constant(test, "the test of an ifelse")?;
                self.polynomial(if test != 0.0 { yes } else { no })
            }
            Node::Select {
                index,
                first,
                ref options,
            } => {
                let index = self.constant(index, "an index")?;
                let option = options.get((index as usize).wrapping_sub(first));
                self.polynomial(*option.ok_or_else(not_finite)?)
            }
        }
    }

    pub fn times(&mut self, a: &Polynomial, b: &Polynomial) -> Result<Polynomial, Stop> {
        self.spend(a.terms().len().saturating_mul(b.terms().len()))?;
        Ok(self.algebra.times(a, b))
    }

    /// A value that must be known in this case, since it stands in `what`.
    pub fn constant(&mut self, id: Id, what: &'static str) -> Result<f64, Stop> {
        let polynomial = self.polynomial(id)?;
        polynomial
            .as_constant()
            .ok_or_else(|| self.stuck(&polynomial, what))
    }

    fn splittable(&self, polynomial: &Polynomial) -> Option<usize> {
        self.algebra
            .reads(polynomial.terms())
            .into_iter()
            .find(|&unknown| {
                let range = self.algebra.ranges[unknown];
                range.is_whole && range.high - range.low < MAX_CASES
            })
    }

    /// Asks for a split if one could help.
    pub fn stuck(&self, polynomial: &Polynomial, what: &'static str) -> Stop {
        match (
            self.splittable(polynomial),
            self.algebra.reads(polynomial.terms()).first(),
        ) {
            (Some(unknown), _) => Stop::Split(unknown),
            (None, Some(&unknown)) => Stop::Through(unknown, what),
            (None, None) => not_finite(),
        }
    }

    pub fn power(&mut self, base: Polynomial, exponent: f64) -> Result<Polynomial, Stop> {
        if let Some(base) = base.as_constant() {
            return Ok(Polynomial::constant(Operator::Power.value(base, exponent)));
        }
        if exponent == 1.0 || exponent == 2.0 {
            return Ok(if exponent == 1.0 {
                base
            } else {
                self.algebra.square(base)
            });
        }
        match base.as_term() {
            Some((monomial, factor)) if self.is_positive_product(&base) => {
                let raised = self.algebra.product(ONE, monomial, exponent);
                Ok(Polynomial::from_iter([(
                    raised,
                    libm::pow(factor, exponent),
                )]))
            }
            _ => Err(self.stuck(&base, "a divisor or a power")),
        }
    }

    /// Whether it is a positive constant times powers of continuous unknowns that are not negative.
    fn is_positive_product(&self, polynomial: &Polynomial) -> bool {
        let is_positive = |(atom, _): (&Atom, f64)| {
            let range = self.algebra.atom_range(atom);
            matches!(atom, Atom::Value(_)) && range.low >= 0.0 && !range.is_whole
        };
        let term = polynomial.as_term();
        term.is_some_and(|(monomial, factor)| {
            factor > 0.0 && self.algebra.factors(monomial).all(is_positive)
        })
    }

    /// The logarithm of an expression. That of a product is taken before it is multiplied out.
    pub fn log(&mut self, id: Id) -> Result<Polynomial, Stop> {
        let is_unsigned = |id| self.arena.range(id).low >= 0.0;
        match self.arena[id] {
            Node::Apply(Function::Exp, a) => self.polynomial(a),
            Node::Combine(Operator::Multiply, a, b) if is_unsigned(a) && is_unsigned(b) => {
                self.spend(1)?;
                self.depth += 1;
                let sum = self.log(a).and_then(|a| Ok(a.plus(1.0, &self.log(b)?)));
                self.depth -= 1;
                sum
            }
            _ => {
                let polynomial = self.polynomial(id)?;
                self.log_near_end(id, &polynomial, |x| x)
            }
        }
    }

    /// The logarithm of a polynomial, which is a function of an expression. A known value may have rounded to an end.
    pub fn log_near_end(
        &mut self,
        id: Id,
        polynomial: &Polynomial,
        function: fn(Fine) -> Fine,
    ) -> Result<Polynomial, Stop> {
        if polynomial
            .as_constant()
            .is_some_and(|value| value < 1e-6 || (value - 1.0).abs() < 1e-6)
            && let Some(log) = self.as_written(id)?.map(|value| function(value).log())
            && log.is_finite()
        {
            return Ok(Polynomial::constant(log));
        }
        self.log_of(polynomial)
    }

    pub fn log_of(&mut self, polynomial: &Polynomial) -> Result<Polynomial, Stop> {
        if polynomial.as_constant().is_some_and(|value| value <= 0.0) {
            return Err(Stop::Impossible);
        }
        if let Some((monomial, factor)) = polynomial
            .as_term()
            .filter(|_| self.is_positive_product(polynomial))
        {
            let unknowns = self
                .algebra
                .factors(monomial)
                .filter_map(|(atom, power)| match *atom {
                    Atom::Value(unknown) => Some((unknown, power)),
                    _ => None,
                });
            let unknowns: Vec<_> = unknowns.collect();
            let logs = unknowns
                .into_iter()
                .map(|(unknown, power)| (self.algebra.monomial(Atom::Log(unknown)), power));
            return Ok(logs.chain([(ONE, libm::log(factor))]).collect());
        }
        if let Some((scale, slopes)) = self.algebra.as_linear(polynomial)
            && let [(unknown, slope)] = slopes[..]
            && let range = self.algebra.ranges[unknown]
            && (scale > 0.0 && slope == -scale && range.high <= 1.0 && !range.is_whole)
        {
            return Ok(self
                .algebra
                .atom(Atom::LogComplement(unknown))
                .shifted(libm::log(scale)));
        }
        Err(self.stuck(
            polynomial,
            "the logarithm of a sum, or of what may be negative",
        ))
    }

    /// ln Γ(argument).
    pub fn log_gamma(&mut self, argument: &Polynomial) -> Result<Polynomial, Stop> {
        if let Some(value) = argument.as_constant() {
            return if value > 0.0 {
                Ok(Polynomial::constant(libm::lgamma(value)))
            } else {
                Err(Stop::Impossible)
            };
        }
        if let Some((constant, slopes)) = self.algebra.as_linear(argument)
            && let [(of, slope @ (1.0 | -1.0))] = slopes[..]
            && let range = self.algebra.range(argument)
            && (range.is_whole && range.low >= 1.0)
        {
            let (sign, offset) = (slope as i64, constant as i64 - 1);
            return Ok(self.algebra.atom(Atom::LogFactorial { of, sign, offset }));
        }
        Err(self.stuck(argument, "a gamma function"))
    }
}

fn not_finite() -> Stop {
    Stop::Other("has a term that is not a finite number".into())
}
