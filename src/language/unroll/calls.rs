//! The functions of the language.

use super::evaluate::{mismatch, sum_of_products};
use super::value::Value;
use super::{Halt, Unroller, flaw};
use crate::data::wording::counted;
use crate::language::expression::NEARLY_EQUAL;
use crate::language::mistake::suggestion;
use crate::language::syntax::{Expression, Form};
use crate::language::{Distribution, Expressions, Function, Id, Operator};

const SCALAR: [(&str, Function); 31] = {
    use Function::*;
    [
        ("abs", Abs),
        ("exp", Exp),
        ("log", Log),
        ("sqrt", Sqrt),
        ("logit", Logit),
        ("ilogit", InverseLogit),
        ("probit", Probit),
        ("phi", Phi),
        ("cloglog", CLogLog),
        ("icloglog", InverseCLogLog),
        ("loggam", LogGamma),
        ("sin", Sin),
        ("cos", Cos),
        ("tan", Tan),
        ("asin", Asin),
        ("acos", Acos),
        ("atan", Atan),
        ("arcsin", Asin),
        ("arccos", Acos),
        ("arctan", Atan),
        ("sinh", Sinh),
        ("cosh", Cosh),
        ("tanh", Tanh),
        ("asinh", Asinh),
        ("acosh", Acosh),
        ("atanh", Atanh),
        ("arcsinh", Asinh),
        ("arccosh", Acosh),
        ("arctanh", Atanh),
        ("round", Round),
        ("trunc", Trunc),
    ]
};

/// The other functions, with their numbers of arguments. `None` is any number.
const OTHERS: [(&str, Option<usize>); 17] = [
    ("logfact", Some(1)),
    ("step", Some(1)),
    ("pow", Some(2)),
    ("equals", Some(2)),
    ("ifelse", Some(3)),
    ("sum", None),
    ("prod", None),
    ("min", None),
    ("max", None),
    ("c", None),
    ("mean", Some(1)),
    ("sd", Some(1)),
    ("inprod", Some(2)),
    ("rep", Some(2)),
    ("t", Some(1)),
    ("length", Some(1)),
    ("dim", Some(1)),
];

const UNSUPPORTED: [&str; 7] = [
    "interp.lin",
    "inverse",
    "logdet",
    "mexp",
    "order",
    "rank",
    "sort",
];

fn unknown_function(name: &str) -> String {
    let is_of_a_law = |(law, _): &(&str, _)| {
        ["d", "p", "q", "logdensity."]
            .iter()
            .any(|prefix| name.strip_prefix(prefix) == Some(&law[1..]))
    };
    if Distribution::NAMES.iter().any(is_of_a_law) {
        format!("the function {name} is not supported; a distribution stands only after '~'")
    } else if UNSUPPORTED.contains(&name) {
        format!("the function {name} is not supported")
    } else {
        let known = SCALAR
            .map(|known| known.0)
            .into_iter()
            .chain(OTHERS.map(|known| known.0));
        format!(
            "the function {name} is unknown or not supported{}",
            suggestion(name, known)
        )
    }
}

fn mean(arena: &mut Expressions, items: &[Id], divisor: f64) -> Id {
    let (sum, divisor) = (
        arena.reduce(Operator::Add, items, 0.0),
        arena.constant(divisor),
    );
    arena.combine(Operator::Divide, sum, divisor)
}

fn equals(arena: &mut Expressions, a: Id, b: Id) -> Id {
    if arena.range(a).is_whole && arena.range(b).is_whole {
        return arena.combine(Operator::Equal, a, b);
    }
    let gap = arena.combine(Operator::Subtract, a, b);
    let (gap, allowed) = (
        arena.apply(Function::Abs, gap),
        arena.constant(NEARLY_EQUAL),
    );
    arena.combine(Operator::Less, gap, allowed)
}

impl Unroller<'_> {
    pub(super) fn call(
        &mut self,
        name: &str,
        arguments: &[Expression],
        place: usize,
    ) -> Result<Value, Halt> {
        use Operator::*;
        let scalar = SCALAR.iter().find(|known| known.0 == name);
        let wanted = match OTHERS.iter().find(|known| known.0 == name) {
            Some(known) => known.1,
            None if scalar.is_some() => Some(1),
            None => return flaw(place, unknown_function(name)),
        };
        if let Some(wanted) = wanted.filter(|&wanted| wanted != arguments.len()) {
            return flaw(
                place,
                format!("{name} takes {}", counted(wanted, "argument")),
            );
        }
        if matches!(name, "length" | "dim") {
            return self.size(name, &arguments[0]);
        }
        let values = self.evaluate_all(arguments)?;
        if let Some(&(_, function)) = scalar {
            return self.map(&values, place, |arena, x| arena.apply(function, x[0]));
        }
        match name {
            "logfact" => self.map(&values, place, |arena, x| {
                let one = arena.constant(1.0);
                let next = arena.combine(Add, x[0], one);
                arena.apply(Function::LogGamma, next)
            }),
            "step" => self.map(&values, place, |arena, x| {
                let zero = arena.constant(0.0);
                arena.combine(LessOrEqual, zero, x[0])
            }),
            "pow" => self.map(&values, place, |arena, x| arena.combine(Power, x[0], x[1])),
            "equals" => self.map(&values, place, |arena, x| equals(arena, x[0], x[1])),
            "ifelse" => self.map(&values, place, |arena, x| arena.if_else(x[0], x[1], x[2])),
            "rep" => self.repeat(&values[0], &values[1], place),
            _ => self.of_arrays(name, &values, place),
        }
    }

    fn of_arrays(&mut self, name: &str, values: &[Value], place: usize) -> Result<Value, Halt> {
        use Operator::*;
        self.spend(values.iter().map(|value| value.items().len()).sum(), place)?;
        let items: Vec<Id> = values.iter().flat_map(Value::by_columns).collect();
        let count = items.len() as f64;
        let arena = &mut self.joint.expressions;
        Ok(Value::Scalar(match name {
            "c" => return Ok(Value::vector(items)),
            "t" if values[0].shape().len() > 2 => return flaw(place, "t takes a matrix"),
            "t" if values[0].shape().len() == 1 => {
                return Ok(Value::Array(vec![1, items.len()], items.into()));
            }
            "t" => {
                return Ok(Value::new(
                    values[0].shape().iter().rev().copied().collect(),
                    items,
                ));
            }
            "sum" => arena.reduce(Add, &items, 0.0),
            "prod" => arena.reduce(Multiply, &items, 1.0),
            "min" | "max" => {
                let operator = if name == "min" { Min } else { Max };
                let given = values.iter().filter(|value| !value.items().is_empty());
                let each = Vec::from_iter(
                    given.map(|value| arena.extremum(operator, &value.by_columns())),
                );
                arena.extremum(operator, &each)
            }
            "mean" => mean(arena, &items, count),
            "sd" => {
                let (centre, two) = (mean(arena, &items, count), arena.constant(2.0));
                let square = |&item: &Id| {
                    let gap = arena.combine(Subtract, item, centre);
                    arena.combine(Power, gap, two)
                };
                let squares: Vec<_> = items.iter().map(square).collect();
                let variance = mean(arena, &squares, count - 1.0);
                arena.apply(Function::Sqrt, variance)
            }
            _ if values[0].items().len() != values[1].items().len() => {
                return mismatch(&values[0], &values[1], place);
            }
            _ => {
                let (a, b) = items.split_at(items.len() / 2);
                sum_of_products(arena, a.iter().copied().zip(b.iter().copied()))
            }
        }))
    }

    /// `length` and `dim` need no values, so they serve for unknowns and for data with gaps.
    fn size(&mut self, function: &str, of: &Expression) -> Result<Value, Halt> {
        let shape = match &of.form {
            Form::Name(name) if !self.counters.iter().any(|counter| counter.0 == *name) => {
                let array = self.array_named(name, of.place)?;
                self.arrays[array].shape.clone().unwrap_or_default()
            }
            Form::Element(name, indices) => {
                let (_, _, lists, selectors) = self.address(name, indices, of.place)?;
                self.spend(lists.iter().map(Vec::len).sum(), of.place)?;
                let length =
                    |(list, selector): (&Vec<_>, Option<Id>)| selector.map_or(list.len(), |_| 1);
                lists.iter().zip(selectors).map(length).collect()
            }
            _ => self.evaluate(of)?.shape().to_vec(),
        };
        if function == "length" || shape.is_empty() {
            return Ok(self.number(shape.iter().map(|&length| length as f64).product()));
        }
        let lengths = shape
            .iter()
            .map(|&length| self.joint.expressions.constant(length as f64));
        Ok(Value::vector(lengths.collect()))
    }

    fn repeat(&mut self, value: &Value, times: &Value, place: usize) -> Result<Value, Halt> {
        let counts = self.constants(times, place, "the count of rep")?;
        if !counts
            .iter()
            .all(|count| *count >= 0.0 && count.fract() == 0.0)
        {
            return flaw(place, "the count of rep must be a whole number from 0");
        }
        let items = value.by_columns();
        if let [count] = counts[..] {
            self.spend((count * items.len() as f64) as usize, place)?;
            return Ok(Value::vector(items.repeat(count as usize)));
        }
        if counts.len() != items.len() {
            return mismatch(value, times, place);
        }
        self.spend(counts.iter().sum::<f64>() as usize, place)?;
        let runs = items
            .into_iter()
            .zip(counts)
            .flat_map(|(item, count)| std::iter::repeat_n(item, count as usize));
        Ok(Value::vector(runs.collect()))
    }
}
