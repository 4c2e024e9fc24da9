//! Turns a formula into an expression, in the form whose bounds are sharpest.

use std::collections::{BTreeMap, HashMap};

use super::expression::{Atom, Expression};
use super::{Formula, MAX_DEPTH, MAX_SIZE, Node, Operation, ratio, squares};
use crate::Bounds;

/// What a model's formulas may read.
pub(in crate::gibbs) struct Scope<'a> {
    pub(in crate::gibbs) coordinates: HashMap<&'a str, usize>,
    /// Bounds on every state.
    pub(in crate::gibbs) support: Bounds<&'a [f64]>,
}

impl Scope<'_> {
    /// Readies a parameter of the coordinate `own`, or says what is wrong with it.
    pub(in crate::gibbs) fn compile(
        &self,
        formula: &Formula,
        own: usize,
    ) -> Result<Expression, String> {
        if formula.is_too_large() {
            return Err(format!(
                "a formula may nest {MAX_DEPTH} deep and have {MAX_SIZE} terms"
            ));
        }
        let (mut slopes, mut calls) = (BTreeMap::<usize, f64>::new(), Vec::new());
        for (coefficient, node) in &formula.terms {
            let coefficient = finite(*coefficient)?;
            match &**node {
                Node::Coordinate(name) => {
                    *slopes.entry(self.find(name, own)?).or_default() += coefficient;
                }
                Node::Call(operation, formulas) => {
                    let mut operands = Vec::with_capacity(formulas.len());
                    for operand in formulas {
                        operands.push(self.compile(operand, own)?);
                    }
                    calls.push((coefficient, self.call(*operation, operands)));
                }
            }
        }
        let linear = slopes.into_iter();
        let linear = linear.map(|(coordinate, slope)| (slope, Atom::Coordinate(coordinate)));
        let sum = Expression::new(finite(formula.constant)?, linear.chain(calls).collect());
        Ok(squares::reduce(sum))
    }

    fn find(&self, name: &str, own: usize) -> Result<usize, String> {
        match self.coordinates.get(name) {
            None => Err(format!(
                "it reads {name:?}, and no coordinate has that name"
            )),
            Some(&coordinate) if coordinate == own => Err(format!(
                "it reads {name:?}, but a full conditional depends on the other coordinates only"
            )),
            Some(&coordinate) => Ok(coordinate),
        }
    }

    fn call(&self, operation: Operation, mut operands: Vec<Expression>) -> Atom {
        match (operation, &operands[..]) {
            (Operation::Product, [left, right]) if left == right => {
                operands.pop();
                Atom::call(Operation::Square, operands)
            }
            (Operation::Quotient, [top, bottom]) => {
                let mean = ratio::as_weighted_mean(top, bottom, &self.support);
                mean.unwrap_or_else(|| Atom::call(operation, operands))
            }
            _ => Atom::call(operation, operands),
        }
    }
}

fn finite(number: f64) -> Result<f64, String> {
    if number.is_finite() {
        return Ok(number);
    }
    Err(format!(
        "it holds {number:?}, and its numbers must be finite"
    ))
}
