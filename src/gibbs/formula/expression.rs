//! A formula made ready for sweeps: its coordinates are numbers, and like terms are joined.

use super::Operation;
use crate::Bounds;

/// A constant plus terms, summed in order.
#[derive(Debug, Clone, PartialEq)]
pub(in crate::gibbs) struct Expression {
    /// Never −0, and so neither is the sum.
    pub(super) constant: f64,
    /// No coefficient is 0, which would turn an infinite bound into NaN.
    pub(super) terms: Vec<(f64, Atom)>,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Atom {
    Coordinate(usize),
    Call(Box<Call>),
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Call {
    pub(super) operation: Operation,
    pub(super) operands: Vec<Expression>,
}

impl Expression {
    pub(super) fn new(constant: f64, mut terms: Vec<(f64, Atom)>) -> Self {
        terms.retain(|&(coefficient, _)| coefficient != 0.0);
        Self {
            constant: constant + 0.0,
            terms,
        }
    }

    /// The one term of an expression that is nothing more.
    pub(super) fn as_atom(&self) -> Option<&Atom> {
        match &self.terms[..] {
            [(1.0, atom)] if self.constant == 0.0 => Some(atom),
            _ => None,
        }
    }

    #[inline]
    pub(in crate::gibbs) fn at(&self, state: &[f64]) -> f64 {
        let mut sum = self.constant;
        for (coefficient, atom) in &self.terms {
            let term = match atom {
                Atom::Coordinate(coordinate) => state[*coordinate],
                Atom::Call(call) => call.at(state),
            };
            sum += coefficient * term;
        }
        sum
    }

    /// Holds every result of [`at`](Self::at) in the box, and meets when the box does. Both ends
    /// are NaN or neither is, and they are only if every result is.
    #[inline]
    pub(in crate::gibbs) fn over(&self, state: &Bounds<&[f64]>) -> Bounds<f64> {
        let mut sum = Bounds::point(self.constant);
        for (coefficient, atom) in &self.terms {
            let term = match atom {
                Atom::Coordinate(at) => Bounds::new(state.lower[*at], state.upper[*at]),
                Atom::Call(call) => call.over(state),
            };
            let (first, second) = (coefficient * term.lower, coefficient * term.upper);
            sum.lower += if first < second { first } else { second };
            sum.upper += if first > second { first } else { second };
        }
        // One end alone met ∞ − ∞.
        if sum.lower.is_nan() != sum.upper.is_nan() {
            return crate::coupler::LINE;
        }
        sum
    }
}

impl Atom {
    pub(super) fn call(operation: Operation, operands: Vec<Expression>) -> Self {
        Self::Call(Box::new(Call {
            operation,
            operands,
        }))
    }

    /// The operands, if this is a call of `operation`.
    pub(super) fn operands_of(&self, operation: Operation) -> Option<&[Expression]> {
        match self {
            Self::Call(call) if call.operation == operation => Some(&call.operands),
            _ => None,
        }
    }

    pub(super) fn times(self, coefficient: f64) -> Expression {
        Expression::new(0.0, vec![(coefficient, self)])
    }
}

impl Call {
    fn at(&self, state: &[f64]) -> f64 {
        self.operation.at(
            &self.operands,
            #[inline]
            |operand| operand.at(state),
        )
    }

    fn over(&self, state: &Bounds<&[f64]>) -> Bounds<f64> {
        self.operation.over(
            &self.operands,
            #[inline]
            |operand| operand.over(state),
        )
    }
}

/// Hands `then` the result for each item. A few results need no allocation.
#[inline]
pub(in crate::gibbs) fn with_each<I, T: Copy, R>(
    items: &[I],
    blank: T,
    result: impl Fn(&I) -> T,
    then: impl FnOnce(&[T]) -> R,
) -> R {
    let (mut few, mut many) = ([blank; 6], Vec::new());
    let results = few.get_mut(..items.len()).unwrap_or_else(|| {
        many.resize(items.len(), blank);
        &mut many
    });
    for (slot, item) in results.iter_mut().zip(items) {
        *slot = result(item);
    }
    then(results)
}
