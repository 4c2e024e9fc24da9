//! Typed formulas in one variable, evaluated at a point or enclosed over an interval.
//!
//! Its lexer and its grammar also read the expressions of model files.

mod expansion;
mod function;
mod grammar;
mod indeterminate;
mod interval;
mod jet;
mod lexer;
mod logarithms;
mod operator;
mod parser;
mod series;
mod split;
mod syntax_error;
#[cfg(test)]
mod tests;
mod wide;

use std::cell::Cell;

pub(crate) use expansion::Expansion;
use function::Function;
pub(crate) use grammar::{Expression, Form, Grammar, Parser, Usage};
use indeterminate::Holds;
pub(crate) use indeterminate::ON_INFINITY;
pub(crate) use interval::Interval;
pub(crate) use lexer::{Dialect, Token, tokens};
pub(crate) use logarithms::{log_difference, log_sum};
use operator::Operator;
use split::Split;
pub(crate) use syntax_error::Flaw;
use syntax_error::SyntaxError;
pub(crate) use wide::Wide;

/// A formula in `x`, held in postfix order so that evaluating and dropping it need no recursion.
#[derive(Clone, Debug)]
pub(crate) struct Formula {
    program: Vec<Instruction>,
    /// Whether only a factor of 0 makes up for an operand with no value, as in a model file.
    pub is_strict: bool,
}

#[derive(Clone, Copy, Debug)]
enum Instruction {
    Number(f64),
    /// x, or in the plane x and y, by number from 0.
    Variable(usize),
    Call(&'static Function),
    Combine(Operator),
}

/// Holds every value that a formula takes on an interval, both exact and as computed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Enclosure {
    pub values: Interval,
    /// Whether some operation may be outside its domain on part of the interval.
    pub maybe_undefined: bool,
}

/// Names an operation that is outside its domain on the whole of an interval.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Undefined(pub &'static str);

impl Formula {
    pub fn parse(text: &str) -> Result<Self, SyntaxError> {
        parser::parse(text, &["x"]).map(|program| Self {
            program,
            is_strict: false,
        })
    }

    /// A formula in `x` and `y`.
    pub fn parse_in_plane(text: &str) -> Result<Self, SyntaxError> {
        parser::parse(text, &["x", "y"]).map(|program| Self {
            program,
            is_strict: false,
        })
    }

    /// How many instructions one evaluation takes.
    pub fn cost(&self) -> usize {
        self.program.len()
    }

    /// The value at `x` in floating point, or NaN where there is none.
    pub fn value(&self, x: f64) -> f64 {
        self.value_in_plane([x; 2])
    }

    pub fn value_in_plane(&self, point: [f64; 2]) -> f64 {
        self.run(
            point,
            |number| number,
            |function, argument| Ok(function.value(argument)),
            |operator, left, right| Ok(operator.value(left, right)),
        )
        .unwrap_or(f64::NAN)
    }

    /// Encloses the values at all the points of `x` where the formula is defined.
    pub fn enclose(&self, x: Interval) -> Result<Enclosure, Undefined> {
        self.enclose_in_plane([x; 2])
    }

    pub fn enclose_in_plane(&self, sides: [Interval; 2]) -> Result<Enclosure, Undefined> {
        self.run(
            sides.map(Enclosure::from),
            |number| Interval::point(number).into(),
            |function, argument| {
                let mut result = function.enclose(argument.values)?;
                result.maybe_undefined |=
                    function.is_indeterminate(argument.values.into()) > Holds::Nowhere;
                Ok(result.after(argument))
            },
            |operator, left, right| {
                let mut result = operator.enclose(left.values, right.values)?;
                let (a, b) = (left.values.into(), right.values.into());
                result.maybe_undefined |= operator.is_indeterminate(a, b) > Holds::Nowhere;
                Ok(result.after(left).after(right))
            },
        )
    }

    /// As [`enclose`](Self::enclose) for x = `origin` + `offset`, where the offset may be finer than
    /// the floats and the values may pass their range. Also says whether some may be undefined.
    pub fn enclose_finely(
        &self,
        origin: f64,
        offset: Wide,
        expansion: Option<&Expansion>,
    ) -> Result<(Wide, bool), Undefined> {
        let near = expansion.map(|expansion| (expansion, expansion.variable(origin, offset)));
        let (done, maybe_undefined) = (Cell::new(0), Cell::new(false));
        let replacement = || {
            let operation = done.replace(done.get() + 1);
            near.and_then(|(expansion, s)| expansion.replacement(operation, s))
        };
        let doubt = |is_doubtful: bool| maybe_undefined.set(maybe_undefined.get() | is_doubtful);
        let is_certain = |form: Holds| {
            doubt(form > Holds::Nowhere);
            form == Holds::Throughout
        };
        // Each value says whether it has none, since the other operand may yet settle a result alone.
        let (values, has_none) = self.run(
            [(Split::new(origin, offset), false); 2],
            |number| (number.into(), false),
            |function, (argument, has_none)| match replacement() {
                Some(values) => Ok((values.into(), has_none)),
                None => {
                    let whole = argument.whole();
                    doubt(whole.value.clamp(function.domain) != whole.value);
                    let has_none = has_none | is_certain(function.is_indeterminate(whole));
                    Ok((argument.call(function)?, has_none))
                }
            },
            |operator, (left, left_has_none), (right, right_has_none)| match replacement() {
                Some(values) => Ok((values.into(), left_has_none | right_has_none)),
                None => {
                    let (a, b) = (left.whole(), right.whole());
                    doubt(operator.may_be_undefined(a.value, b.value));
                    let result = left.combine(operator, right)?;
                    let is_spared_by = |other: Wide, has_none: bool| {
                        let may_spare = !self.is_strict
                            || operator == Operator::Multiply && other.value == Interval::ZERO;
                        may_spare && !has_none && operator.is_settled_by(other, result.whole())
                    };
                    let has_none = is_certain(operator.is_indeterminate(a, b))
                        || (left_has_none && !is_spared_by(b, right_has_none))
                        || (right_has_none && !is_spared_by(a, left_has_none));
                    Ok((result, has_none))
                }
            },
        )?;
        if has_none {
            return Err(Undefined(ON_INFINITY));
        }
        Ok((values.whole(), maybe_undefined.get()))
    }

    fn run<T: Copy>(
        &self,
        variables: [T; 2],
        constant: impl Fn(f64) -> T,
        call: impl Fn(&Function, T) -> Result<T, Undefined>,
        combine: impl Fn(Operator, T, T) -> Result<T, Undefined>,
    ) -> Result<T, Undefined> {
        let mut below = Vec::with_capacity(8);
        let mut top = variables[0];
        for instruction in &self.program {
            match *instruction {
                Instruction::Number(n) => below.push(std::mem::replace(&mut top, constant(n))),
                Instruction::Variable(i) => below.push(std::mem::replace(&mut top, variables[i])),
                Instruction::Call(function) => top = call(function, top)?,
                Instruction::Combine(operator) => {
                    let left = below.pop().expect("the parser emits both operands first");
                    top = combine(operator, left, top)?;
                }
            }
        }
        Ok(top)
    }
}

impl Enclosure {
    /// Carries over any doubt about an operand.
    fn after(mut self, operand: Self) -> Self {
        self.maybe_undefined |= operand.maybe_undefined;
        self
    }
}

impl From<Interval> for Enclosure {
    fn from(values: Interval) -> Self {
        Self {
            values,
            maybe_undefined: false,
        }
    }
}
