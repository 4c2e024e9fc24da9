//! Written expressions, at the counters of one turn.

use super::value::{Value, size_in_words};
use super::{Halt, MAX_NODES, Unroller, flaw};
use crate::language::syntax::{Expression, Form};
use crate::language::{Expressions, Function, Id, Operator};

/// Whether an expression reads a name.
fn mentions(expression: &Expression, counter: &str) -> bool {
    let within = |inner: &Expression| mentions(inner, counter);
    match &expression.form {
        Form::Number(_) => false,
        Form::Name(name) => *name == counter,
        Form::Element(_, indices) => indices.iter().flatten().any(within),
        Form::Call(_, arguments) => arguments.iter().any(within),
        Form::Prefix(_, inner) => within(inner),
        Form::Chain(first, links) => within(first) || links.iter().any(|link| within(&link.2)),
    }
}

fn is_zero(arena: &mut Expressions, x: Id) -> Id {
    let zero = arena.constant(0.0);
    arena.combine(Operator::Equal, x, zero)
}

fn infix(arena: &mut Expressions, symbol: &str, a: Id, b: Id) -> Id {
    use Operator::*;
    let (operator, a, b) = match symbol {
        "+" => (Add, a, b),
        "-" => (Subtract, a, b),
        "*" => (Multiply, a, b),
        "/" => (Divide, a, b),
        "<" => (Less, a, b),
        ">" => (Less, b, a),
        "<=" => (LessOrEqual, a, b),
        ">=" => (LessOrEqual, b, a),
        "==" => (Equal, a, b),
        "!=" => (Equal, arena.combine(Equal, a, b), arena.constant(0.0)),
        "&&" => (Multiply, arena.truth(a), arena.truth(b)),
        "||" => (Max, arena.truth(a), arena.truth(b)),
        _ => (Power, a, b),
    };
    arena.combine(operator, a, b)
}

impl Unroller<'_> {
    pub(super) fn evaluate(&mut self, expression: &Expression) -> Result<Value, Halt> {
        let place = expression.place;
        self.spend(1, place)?;
        match &expression.form {
            &Form::Number(value) => Ok(self.number(value)),
            Form::Name(name) => match self.counters.iter().rfind(|counter| counter.0 == *name) {
                Some(&(_, value)) => Ok(self.number(value)),
                None => self.look_up(name, &[], place),
            },
            Form::Element(name, indices) => self.look_up(name, indices, place),
            Form::Call(name, arguments) => self.remembered_call(expression, name, arguments),
            Form::Prefix(symbol, inner) => {
                let inner = self.evaluate(inner)?;
                self.map(&[inner], place, |arena, x| match *symbol {
                    "-" => arena.apply(Function::Negate, x[0]),
                    _ => is_zero(arena, x[0]),
                })
            }
            Form::Chain(first, links) => self.chain(first, links),
        }
    }

    /// A call such as mean(x) inside a loop is worked out once, which keeps set-up linear.
    fn remembered_call(
        &mut self,
        call: &Expression,
        name: &str,
        arguments: &[Expression],
    ) -> Result<Value, Halt> {
        let read = self
            .counters
            .iter()
            .filter(|counter| mentions(call, counter.0));
        let key = (
            call.place,
            read.map(|counter| counter.1.to_bits()).collect::<Vec<_>>(),
        );
        if key.1.len() == self.counters.len() {
            return self.call(name, arguments, call.place);
        }
        if let Some(value) = self.remembered.get(&key) {
            return Ok(value.clone());
        }
        let value = self.call(name, arguments, call.place)?;
        self.remembered.insert(key, value.clone());
        Ok(value)
    }

    /// Evaluates them all, and gathers their needs so that a long list is not begun many times.
    pub(super) fn evaluate_all<'e>(
        &mut self,
        expressions: impl IntoIterator<Item = &'e Expression<'e>>,
    ) -> Result<Vec<Value>, Halt> {
        let (mut values, mut needed) = (Vec::new(), Vec::new());
        for expression in expressions {
            match self.evaluate(expression) {
                Err(Halt::Needs(turns)) => needed.extend(turns),
                outcome => values.push(outcome?),
            }
        }
        if needed.is_empty() {
            Ok(values)
        } else {
            Err(Halt::Needs(needed))
        }
    }

    fn chain(
        &mut self,
        first: &Expression,
        links: &[(&'static str, usize, Expression)],
    ) -> Result<Value, Halt> {
        let operands =
            self.evaluate_all([first].into_iter().chain(links.iter().map(|link| &link.2)))?;
        let mut left = operands[0].clone();
        for (&(symbol, place, _), right) in links.iter().zip(operands.into_iter().skip(1)) {
            left = match symbol {
                ":" => self.range(&left, &right, place)?,
                "%*%" => self.matrix_product(&left, &right, place)?,
                _ => self.map(&[left, right], place, |arena, x| {
                    infix(arena, symbol, x[0], x[1])
                })?,
            };
        }
        Ok(left)
    }

    pub(super) fn number(&mut self, value: f64) -> Value {
        Value::Scalar(self.joint.expressions.constant(value))
    }

    /// Applies a function of up to three scalars to each element. A scalar goes with every element.
    pub(super) fn map(
        &mut self,
        arguments: &[Value],
        place: usize,
        function: impl Fn(&mut Expressions, &[Id]) -> Id,
    ) -> Result<Value, Halt> {
        let at = |position: usize| -> [Id; 3] {
            std::array::from_fn(|which| match &arguments[which.min(arguments.len() - 1)] {
                Value::Scalar(id) => *id,
                Value::Array(_, items) => items[position],
            })
        };
        let mut arrays = arguments
            .iter()
            .filter(|value| matches!(value, Value::Array(..)));
        let Some(first) = arrays.next() else {
            return Ok(Value::Scalar(function(&mut self.joint.expressions, &at(0))));
        };
        if let Some(other) = arrays.find(|other| other.shape() != first.shape()) {
            return mismatch(first, other, place);
        }
        self.spend(first.items().len(), place)?;
        let items = (0..first.items().len())
            .map(|position| function(&mut self.joint.expressions, &at(position)));
        Ok(Value::new(first.shape().to_vec(), items.collect()))
    }

    pub(super) fn constants(
        &self,
        value: &Value,
        place: usize,
        what: &str,
    ) -> Result<Vec<f64>, Halt> {
        let constants = value
            .items()
            .iter()
            .map(|&id| self.joint.expressions.as_constant(id));
        match constants.collect() {
            Some(constants) => Ok(constants),
            None => flaw(
                place,
                format!("{what} must follow from the data, and this depends on an unknown"),
            ),
        }
    }

    /// As in JAGS, a range that would run backwards is empty.
    pub(super) fn range_length(&self, from: f64, to: f64, place: usize) -> Result<usize, Halt> {
        match from.fract() == 0.0 && to.fract() == 0.0 {
            true => Ok((to - from + 1.0) as usize),
            false => flaw(
                place,
                format!(
                    "the ends of a range must be whole, and these are {from} and {to}{}",
                    self.at_counters()
                ),
            ),
        }
    }

    fn range(&mut self, from: &Value, to: &Value, place: usize) -> Result<Value, Halt> {
        let [from, to] = [from, to].map(|end| self.constants(end, place, "a range"));
        let (&[from], &[to]) = (&from?[..], &to?[..]) else {
            return flaw(place, "each end of a range must be one number");
        };
        let length = self.range_length(from, to, place)?;
        if length > MAX_NODES {
            let reason = format!("this range passes the limit of {MAX_NODES} numbers");
            return flaw(place, reason);
        }
        self.spend(length, place)?;
        let items = (0..length).map(|step| self.joint.expressions.constant(from + step as f64));
        Ok(Value::vector(items.collect()))
    }

    fn matrix_product(&mut self, a: &Value, b: &Value, place: usize) -> Result<Value, Halt> {
        let (rows, inner, columns) = match (a.shape(), b.shape()) {
            ([], []) => (1, 1, 1),
            (&[n], &[m]) if n == m => (1, n, 1),
            (&[rows, n], &[m]) if n == m => (rows, n, 1),
            (&[n], &[m, columns]) if n == m => (1, n, columns),
            (&[rows, n], &[m, columns]) if n == m => (rows, n, columns),
            _ => return mismatch(a, b, place),
        };
        self.spend(
            rows.saturating_mul(columns).saturating_mul(2 * inner + 1),
            place,
        )?;
        let entry = |position: usize| {
            let (row, column) = (position / columns, position % columns);
            let pairs =
                (0..inner).map(|k| (a.items()[row * inner + k], b.items()[k * columns + column]));
            sum_of_products(&mut self.joint.expressions, pairs)
        };
        Ok(Value::new(
            vec![rows, columns],
            (0..rows * columns).map(entry).collect(),
        ))
    }
}

pub(super) fn sum_of_products(
    arena: &mut Expressions,
    pairs: impl Iterator<Item = (Id, Id)>,
) -> Id {
    let products: Vec<_> = pairs
        .map(|(a, b)| arena.combine(Operator::Multiply, a, b))
        .collect();
    arena.reduce(Operator::Add, &products, 0.0)
}

pub(super) fn mismatch<T>(a: &Value, b: &Value, place: usize) -> Result<T, Halt> {
    let [a, b] = [a, b].map(|value| size_in_words(value.shape()));
    flaw(place, format!("the sizes do not match: {a}, and {b}"))
}
