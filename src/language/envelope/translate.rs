//! The model's expressions, as sums in the coordinates.

use std::f64::consts::{FRAC_PI_2, LN_2};

use super::curve::Curve;
use super::deviance::Form;
use super::graph::Graph;
use super::sum::Sum;
use super::ties::Fidelity;
use crate::language::{Expressions, Function, Id, Node, Operator, Range};

/// An expression, which has some value even where the model leaves it undefined.
#[derive(Clone, Default)]
pub(super) struct Translated {
    pub value: Sum,
    /// 0 where it is defined, and otherwise −∞.
    pub guard: Sum,
}

pub(super) struct Translator<'a> {
    pub expressions: &'a Expressions,
    pub graph: Graph,
    pub form: Form,
    /// By expression. Those that have not been needed are left at 0.
    pub done: Vec<Translated>,
    pub fidelities: Vec<Fidelity>,
    is_done: Vec<bool>,
    /// The most that the graph's work may reach.
    budget: usize,
}

impl<'a> Translator<'a> {
    pub fn new(expressions: &'a Expressions, form: Form, budget: usize) -> Self {
        Self {
            expressions,
            graph: Graph::default(),
            form,
            done: vec![Translated::default(); expressions.len()],
            fidelities: vec![Fidelity::Exact; expressions.len()],
            is_done: vec![false; expressions.len()],
            budget,
        }
    }

    /// Translates these and all that they read, or names what cannot be.
    pub fn translate_all(
        &mut self,
        roots: impl IntoIterator<Item = Id>,
        unknowns: &[Sum],
    ) -> Result<(), &'static str> {
        let (mut waiting, mut needed) = (Vec::from_iter(roots), Vec::new());
        while let Some(id) = waiting.pop() {
            if !std::mem::replace(&mut self.is_done[id.index()], true) {
                needed.push(id);
                waiting.extend(self.expressions[id].operands());
            }
        }
        needed.sort_unstable();
        self.check()?;
        needed
            .into_iter()
            .try_for_each(|id| self.translate(id, unknowns))
    }

    fn check(&self) -> Result<(), &'static str> {
        crate::cancel::checkpoint()
            .map_err(|_| "not been reached, since the work was cancelled")?;
        match self.graph.work > self.budget {
            true => Err("too many terms when it is written out in the unknowns"),
            false => Ok(()),
        }
    }

    pub fn of(&self, id: Id) -> &Translated {
        &self.done[id.index()]
    }

    pub fn translate(&mut self, id: Id, unknowns: &[Sum]) -> Result<(), &'static str> {
        let expressions = self.expressions;
        let mut in_domain = Sum::default();
        match expressions[id] {
            Node::Select { index: by, .. } | Node::IfElse(by, ..) => self.pin(by)?,
            Node::Apply(function, a) => {
                let ((low, high), range) = (function.domain(), expressions.range(a));
                in_domain = self.guard_on(a, &|graph, x, slack| {
                    between(graph, x, range, low - slack, high + slack)
                });
                if matches!(function, Function::Sin | Function::Cos | Function::Tan) {
                    let x = &self.done[a.index()].value;
                    in_domain = not_all_infinite(&mut self.graph, [x]);
                }
            }
            _ => {}
        }
        let value = |id: Id| self.done[id.index()].value.clone();
        let guard = |id: Id| self.done[id.index()].guard.clone();
        let graph = &mut self.graph;
        let mut choose = |index: Sum, by: Id, options: &[Id]| Translated {
            value: graph.select(&index, options.iter().map(|&id| value(id)).collect()),
            guard: graph.select(&index, options.iter().map(|&id| guard(id)).collect()) + guard(by),
        };
        let plain = |value: Sum, guard: Sum| Translated { value, guard };
        let mut translated = match expressions[id] {
            Node::Constant(x) if x.is_nan() => plain(Sum::default(), x.into()),
            Node::Constant(x) => plain(x.into(), Sum::default()),
            Node::Unknown(position) => plain(unknowns[position].clone(), Sum::default()),
            Node::Select {
                index,
                first,
                ref options,
            } => choose(value(index) - first as f64, index, options),
            // A test is never NaN, since the arena puts one that may be into a comparison.
            Node::IfElse(test, yes, no) if expressions.range(test) == Range::whole(0.0, 1.0) => {
                choose(value(test), test, &[no, yes])
            }
            Node::IfElse(test, yes, no) => {
                let fails = graph.equal(&value(test), &Sum::default());
                plain(
                    graph.select(&fails, vec![value(yes), value(no)]),
                    graph.select(&fails, vec![guard(yes), guard(no)]) + guard(test),
                )
            }
            Node::Apply(function, a) => plain(
                apply(graph, function, value(a), expressions.range(a)),
                in_domain + guard(a),
            ),
            Node::Combine(operator, a, b) => {
                let ranges = [a, b].map(|id| expressions.range(id));
                let (x, y) = (value(a), value(b));
                let (result, own) = combine(
                    graph,
                    operator,
                    &x,
                    &y,
                    ranges,
                    !expressions.may_reach_an_end(b),
                )?;
                let both = own + guard(a) + guard(b);
                match operator {
                    _ if both == Sum::default() => plain(result, both),
                    Operator::Less | Operator::LessOrEqual | Operator::Equal => plain(
                        if_defined(graph, &both, result, Sum::default()),
                        Sum::default(),
                    ),
                    Operator::Min | Operator::Max => {
                        plain(if_defined(graph, &guard(b), result, x), guard(a))
                    }
                    Operator::Multiply | Operator::Power => {
                        // 0 times what is undefined is 0, and its 0th power is 1, as is 1 to its power.
                        let (first, mut both) = (f64::from(operator == Operator::Power), both);
                        for (operand, id, settling) in [(x, a, first), (y, b, 0.0)] {
                            if expressions.range(id).contains(settling) {
                                let settles = graph.equal(&operand, &settling.into());
                                let spared = graph.join(Curve::Ramp, &guard(id), &both);
                                both = graph.select(&settles, vec![both, spared]);
                            }
                        }
                        plain(result, both)
                    }
                    _ => plain(result, both),
                }
            }
        };
        if self.may_tie(id) {
            translated.value = self.table_of_values(id)?;
        }
        self.fidelities[id.index()] = self.fidelity_of(id);
        self.graph.work += translated.value.terms.len() + translated.guard.terms.len();
        self.done[id.index()] = translated;
        self.check()
    }
}

/// `value` where a guard is 0, and `otherwise` where it is −∞.
fn if_defined(graph: &mut Graph, guard: &Sum, value: Sum, otherwise: Sum) -> Sum {
    let is_defined = graph.less(&(-1.0).into(), guard);
    graph.select(&is_defined, vec![otherwise, value])
}

/// The guard that keeps x, which is known to lie in `range`, from `low` to `high`.
pub(super) fn between(graph: &mut Graph, x: &Sum, range: Range, low: f64, high: f64) -> Sum {
    let mut guard = Sum::default();
    if range.low < low {
        guard = guard + graph.require_at_most(&low.into(), x);
    }
    if range.high > high {
        guard = guard + graph.require_at_most(x, &high.into());
    }
    guard
}

/// The guard against values that are all +∞.
fn not_all_greatest<const N: usize>(graph: &mut Graph, values: [&Sum; N]) -> Sum {
    if !values.iter().all(|x| graph.may_be_infinite(x)) {
        return Sum::default();
    }
    let lesser = Sum::total(values.map(|x| graph.less(x, &f64::MAX.into())));
    graph.require_less(&Sum::default(), &lesser)
}

/// The guard against values that are all infinite, of either sign.
fn not_all_infinite<const N: usize>(graph: &mut Graph, values: [&Sum; N]) -> Sum {
    if values.iter().any(|x| graph.is_finite(x)) {
        return Sum::default();
    }
    let sizes = values.map(|x| graph.curve(Curve::Abs, x));
    not_all_greatest(graph, sizes.each_ref())
}

/// The guard against x + y being ∞ − ∞.
fn has_sum(graph: &mut Graph, x: &Sum, y: &Sum) -> Sum {
    if graph.is_finite(x) || graph.is_finite(y) {
        return Sum::default();
    }
    not_all_greatest(graph, [x, &-y.clone()]) + not_all_greatest(graph, [&-x.clone(), y])
}

fn apply(graph: &mut Graph, function: Function, x: Sum, range: Range) -> Sum {
    use Function::*;
    let mut exp_of = |curve, x: &Sum, sign: f64| {
        let exponent = graph.curve(curve, x) * sign;
        graph.exp(&exponent)
    };
    let minus = -x.clone();
    match function {
        InverseLogit => exp_of(Curve::Softplus, &minus, -1.0),
        Tanh => exp_of(Curve::Softplus, &(minus * 2.0), -1.0) * 2.0 - 1.0,
        Phi => exp_of(Curve::LogPhi, &x, 1.0),
        InverseCLogLog => exp_of(Curve::LogGumbel, &x, 1.0),
        Sqrt => exp_of(Curve::Log, &x, 0.5),
        Negate => minus,
        Abs if range.low >= 0.0 => x,
        Abs => graph.curve(Curve::Abs, &x),
        Exp => graph.exp(&x),
        Log => graph.log(&x),
        LogGamma => graph.log_gamma(&x),
        Logit => graph.log(&x) - graph.log(&(minus + 1.0)),
        Atanh => (graph.log(&(x + 1.0)) - graph.log(&(minus + 1.0))) * 0.5,
        CLogLog => {
            let hazard = -graph.log(&(minus + 1.0));
            graph.log(&hazard)
        }
        Sinh => (graph.exp(&x) - graph.exp(&minus)) * 0.5,
        Cosh => {
            let log = graph.log_sum(&x, &minus) - LN_2;
            graph.exp(&log)
        }
        Tan => {
            let [sine, cosine] = [Sin, Cos].map(|wave| graph.curve(Curve::Other(wave), &x));
            let secant = reciprocal(graph, &cosine, Range::REAL);
            graph.multiply(&sine, &secant)
        }
        Acos => -graph.curve(Curve::Other(Asin), &x) + FRAC_PI_2,
        Acosh => {
            let square = graph.square(&x) - 1.0;
            let root = graph.power(&square, &0.5.into());
            graph.curve(Curve::Other(Asinh), &root)
        }
        Trunc if range.low >= 0.0 && range.high <= 1.0 => graph.at_most(&1.0.into(), &x),
        Sin | Cos | Atan | Asinh | Asin | Probit | Round | Trunc => {
            graph.curve(Curve::Other(function), &x)
        }
    }
}

fn reciprocal(graph: &mut Graph, x: &Sum, range: Range) -> Sum {
    whole_power(graph, x, range, -1.0)
}

fn whole_power(graph: &mut Graph, x: &Sum, range: Range, exponent: f64) -> Sum {
    if exponent == 2.0 {
        return graph.square(x);
    } else if exponent == 3.0 && range.low < 0.0 {
        let square = graph.square(x);
        return graph.multiply(&square, x);
    } else if range.low >= 0.0 {
        return graph.power(x, &exponent.into());
    }
    let size = graph.curve(Curve::Abs, x);
    let power = graph.power(&size, &exponent.into());
    if exponent % 2.0 == 0.0 {
        return power;
    }
    let is_negative = graph.less(x, &Sum::default());
    graph.select(&is_negative, vec![power.clone(), -power])
}

/// The result, and its own guard. If `y` `is_sloping`, it is almost never whole.
fn combine(
    graph: &mut Graph,
    operator: Operator,
    x: &Sum,
    y: &Sum,
    [first, second]: [Range; 2],
    is_sloping: bool,
) -> Result<(Sum, Sum), &'static str> {
    let mut guard = Sum::default();
    // Whether the least or the greatest of them may be too small for a float, or to be added to the other.
    let is_on_logs = match [x, y].map(|each| graph.may_underflow(each)) {
        [true, true] => true,
        [false, false] => false,
        _ => operator == Operator::Min && graph.is_positive(x) && graph.is_positive(y),
    };
    let is_share = operator == Operator::Divide
        && first.low > 0.0
        && first.is_finite()
        && first.high > 1e6
        && graph.is_finite(y)
        && (second.low >= first.high || graph.is_non_negative(&(y.clone() - x)));
    let result = match (operator, y.as_constant()) {
        (Operator::Add, _) => {
            guard = has_sum(graph, x, y);
            x.clone() + y
        }
        (Operator::Subtract, _) => {
            guard = has_sum(graph, x, &-y.clone());
            x.clone() - y
        }
        (Operator::Multiply, _) => {
            // As two terms, (shape − 1)·ln x cancels against a Jacobian, and a shape near 0 keeps its digits.
            let is_split = |shape: &Sum, other: &Sum| {
                let is_shape = shape.constant == -1.0 && graph.is_positive(&(shape.clone() + 1.0));
                is_shape && graph.is_finite(other) && !other.terms.is_empty()
            };
            match [(x, y), (y, x)]
                .into_iter()
                .find(|(shape, other)| is_split(shape, other))
            {
                Some((shape, other)) => graph.multiply(&(shape.clone() + 1.0), other) - other,
                None => graph.multiply(x, y),
            }
        }
        // A large number over a little more is a share, whose complement is then known.
        (Operator::Divide, None) if is_share => {
            let log_odds = graph.log(&(y.clone() - x)) - graph.log(x);
            let log = -graph.curve(Curve::Softplus, &log_odds);
            graph.exp(&log)
        }
        (Operator::Divide, divisor) => {
            let inverse = match divisor {
                Some(divisor) => divisor.recip().into(),
                None => reciprocal(graph, y, second),
            };
            if first.contains(0.0) && second.contains(0.0) && !graph.is_positive(y) {
                let size = graph.curve(Curve::Abs, x) + graph.curve(Curve::Abs, y);
                guard = graph.require_less(&Sum::default(), &size);
            }
            guard = guard + not_all_infinite(graph, [x, y]);
            graph.multiply(x, &inverse)
        }
        (Operator::Power, Some(exponent)) if exponent.fract() == 0.0 => {
            whole_power(graph, x, first, exponent)
        }
        (Operator::Power, None) if first.low < 0.0 && second.is_whole => {
            let (size, half) = (graph.curve(Curve::Abs, x), y.clone() * 0.5);
            let (power, whole) = (
                graph.power(&size, y),
                graph.curve(Curve::Other(Function::Trunc), &half),
            );
            let (is_negative, rest) = (
                graph.less(x, &Sum::default()),
                graph.curve(Curve::Abs, &(half - whole)),
            );
            let is_odd = graph.less(&0.25.into(), &rest);
            let turns = graph.multiply(&is_negative, &is_odd);
            graph.select(&turns, vec![power.clone(), -power])
        }
        (Operator::Power, None) if first.low < 0.0 && !is_sloping => {
            return Err("a power, which may or may not be whole, of a number that may be negative");
        }
        (Operator::Power, _) => {
            guard = between(graph, x, first, 0.0, f64::INFINITY);
            graph.power(x, y)
        }
        (Operator::Min | Operator::Max, _) if is_on_logs => {
            let sign = if operator == Operator::Max { 1.0 } else { -1.0 };
            let [x, y] = [x, y].map(|each| graph.log(each) * sign);
            let log = graph.join(Curve::Ramp, &x, &y) * sign;
            graph.exp(&log)
        }
        (Operator::Max, _) => graph.join(Curve::Ramp, x, y),
        (Operator::Min, _) => -graph.join(Curve::Ramp, &-x.clone(), &-y.clone()),
        (Operator::Less, _) => graph.less(x, y),
        (Operator::LessOrEqual, _) => graph.at_most(x, y),
        (Operator::Equal, _) => graph.equal(x, y),
    };
    Ok((result, guard))
}
