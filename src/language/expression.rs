//! Scalar expressions in the unknowns, held in one arena.

use std::collections::HashMap;
use std::f64::consts::FRAC_1_SQRT_2;
use std::hash::{Hash, Hasher};
use std::ops::Index;
use std::sync::Arc;

use super::terraces::Terrace;
use super::traits::{Relief, Traits};
use super::{Fine, Range};

/// JAGS's `equals` and its indices allow a difference below this.
pub(crate) const NEARLY_EQUAL: f64 = 16.0 * f64::EPSILON;

/// An expression. Its operands have smaller ids, and equal expressions have equal ids.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Id(u32);

impl Id {
    /// Its position in the arena, for tables with an entry for each expression.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One operation. Each but `Constant` depends on some unknown.
///
/// A sum or a product of an array is a balanced tree. A chain of `<-` can make an expression as
/// deep as the data are long, so walk the arena in order and do not recurse without a limit.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Node {
    Constant(f64),
    /// The unknown at this position in [`Joint::unknowns`](super::Joint::unknowns).
    Unknown(usize),
    Apply(Function, Id),
    Combine(Operator, Id, Id),
    /// The second if the first is not 0, as NaN is not, and otherwise the third.
    IfElse(Id, Id, Id),
    /// `options[index - first]`. The index is proved to be whole and to name one of the options.
    Select {
        index: Id,
        first: usize,
        options: Arc<[Id]>,
    },
}

/// A function of one number. It is NaN outside its domain.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Function {
    Negate,
    Abs,
    Exp,
    Log,
    Sqrt,
    Logit,
    InverseLogit,
    /// The standard normal quantile.
    Probit,
    /// The standard normal distribution function.
    Phi,
    /// ln(−ln(1 − x)).
    CLogLog,
    InverseCLogLog,
    /// Of a positive number.
    LogGamma,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
    /// To the nearest whole number, with halves upwards.
    Round,
    Trunc,
}

/// A function of two numbers. A comparison gives 0 or 1, and the rest of logic is written with them.
///
/// As in JAGS, a comparison with NaN is false. So `Min` and `Max` give the first if either is NaN.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    Add,
    Subtract,
    /// As in JAGS, 0 times anything is 0.
    Multiply,
    Divide,
    Power,
    Min,
    Max,
    Less,
    LessOrEqual,
    Equal,
}

impl Function {
    pub fn value(self, x: f64) -> f64 {
        match self {
            Self::Negate => -x,
            Self::Abs => x.abs(),
            Self::Exp => libm::exp(x),
            Self::Log => libm::log(x),
            Self::Sqrt => x.sqrt(),
            Self::Logit => libm::log(x) - libm::log1p(-x),
            Self::InverseLogit if x < -40.0 => libm::exp(x),
            Self::InverseLogit => 1.0 / (1.0 + libm::exp(-x)),
            Self::Probit if x == 0.0 || x == 1.0 => (x - 0.5) * f64::INFINITY,
            Self::Probit if 0.0 < x && x < 1.0 => spec_math::cephes64::ndtri(x),
            Self::Phi => 0.5 * libm::erfc(-x * FRAC_1_SQRT_2),
            Self::CLogLog => libm::log(-libm::log1p(-x)),
            Self::InverseCLogLog => -libm::expm1(-libm::exp(x)),
            Self::LogGamma if x >= 0.0 => libm::lgamma(x),
            Self::Probit | Self::LogGamma => f64::NAN,
            Self::Sin => libm::sin(x),
            Self::Cos => libm::cos(x),
            Self::Tan => libm::tan(x),
            Self::Asin => libm::asin(x),
            Self::Acos => libm::acos(x),
            Self::Atan => libm::atan(x),
            Self::Sinh => libm::sinh(x),
            Self::Cosh => libm::cosh(x),
            Self::Tanh => libm::tanh(x),
            Self::Asinh => libm::asinh(x),
            Self::Acosh => libm::acosh(x),
            Self::Atanh => libm::atanh(x),
            Self::Round => (x + 0.5).floor(),
            Self::Trunc => x.trunc(),
        }
    }
}

impl Operator {
    pub fn value(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply if a == 0.0 || b == 0.0 => 0.0,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Power if b == 2.0 => a * a,
            Self::Power => libm::pow(a, b),
            Self::Min if b < a => b,
            Self::Max if b > a => b,
            Self::Min | Self::Max => a,
            Self::Less => f64::from(a < b),
            Self::LessOrEqual => f64::from(a <= b),
            Self::Equal => f64::from(a == b),
        }
    }
}

impl Node {
    /// The expressions that it reads directly.
    pub fn operands(&self) -> impl Iterator<Item = Id> + '_ {
        let (few, many): ([Option<Id>; 3], &[Id]) = match self {
            Self::Constant(_) | Self::Unknown(_) => ([None; 3], &[]),
            &Self::Apply(_, a) => ([Some(a), None, None], &[]),
            &Self::Combine(_, a, b) => ([Some(a), Some(b), None], &[]),
            &Self::IfElse(a, b, c) => ([a, b, c].map(Some), &[]),
            Self::Select { index, options, .. } => ([Some(*index), None, None], options),
        };
        few.into_iter().flatten().chain(many.iter().copied())
    }

    /// The option of a `Select` at this index.
    #[inline]
    pub fn chosen(&self, index: f64) -> Option<Id> {
        let Self::Select { first, options, .. } = self else {
            return None;
        };
        let at = index - *first as f64;
        options.get(at as usize).filter(|_| at >= 0.0).copied()
    }
}

// A NaN is unequal to itself, so the arena keeps it out of its table.
impl Eq for Node {}

impl Hash for Node {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Self::Constant(value) => (value + 0.0).to_bits().hash(state),
            Self::Unknown(position) => position.hash(state),
            Self::Apply(function, a) => (function, a).hash(state),
            Self::Combine(operator, a, b) => (operator, a, b).hash(state),
            Self::IfElse(a, b, c) => (a, b, c).hash(state),
            Self::Select { index, options, .. } => (index, options).hash(state),
        }
    }
}

/// The arena. Adding to it folds constants and shares what is already there.
///
/// A route may clone it, to add expressions of its own.
#[derive(Debug, Clone, Default)]
pub(crate) struct Expressions {
    nodes: Vec<Node>,
    traits: Vec<Traits>,
    known: HashMap<Node, Id>,
    not_a_number: Option<Id>,
    pub(super) terraces: HashMap<Id, Terrace>,
}

impl Index<Id> for Expressions {
    type Output = Node;

    fn index(&self, id: Id) -> &Node {
        &self.nodes[id.index()]
    }
}

impl Expressions {
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Every expression, each after its operands.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (Id, &Node)> {
        let numbered = self.nodes.iter().enumerate();
        numbered.map(|(index, node)| (Id(index as u32), node))
    }

    /// Its value, if it depends on no unknown.
    pub fn as_constant(&self, id: Id) -> Option<f64> {
        match self[id] {
            Node::Constant(value) => Some(value),
            _ => None,
        }
    }

    pub fn range(&self, id: Id) -> Range {
        self.traits(id).range
    }

    pub(super) fn traits(&self, id: Id) -> Traits {
        self.traits[id.index()]
    }

    pub fn may_be_nan(&self, id: Id) -> bool {
        self.traits(id).may_be_nan
    }

    /// Whether an end of its range may have mass, though it depends on unknowns.
    pub fn may_reach_an_end(&self, id: Id) -> bool {
        self.traits(id).relief < Relief::Sloping && self.as_constant(id).is_none()
    }

    /// The value of every expression at these values of the unknowns, by [`Id::index`].
    pub fn values(&self, unknowns: &[Fine]) -> Vec<Fine> {
        let mut values: Vec<Fine> = Vec::with_capacity(self.len());
        for node in &self.nodes {
            values.push(node.fine(|at| unknowns[at], |id| values[id.index()]));
        }
        values
    }

    /// The roots and all that they read, each after its operands.
    pub fn needed_by(&self, roots: impl IntoIterator<Item = Id>) -> Vec<Id> {
        let mut waiting: std::collections::BinaryHeap<Id> = roots.into_iter().collect();
        let mut needed = Vec::new();
        while let Some(id) = waiting.pop() {
            if needed.last() != Some(&id) {
                needed.push(id);
                waiting.extend(self[id].operands());
            }
        }
        needed.reverse();
        needed
    }

    pub(super) fn add(&mut self, node: Node, range: Range) -> Id {
        let next = Id(self.nodes.len() as u32);
        let id = match node {
            Node::Constant(value) if value.is_nan() => *self.not_a_number.get_or_insert(next),
            _ => *self.known.entry(node.clone()).or_insert(next),
        };
        if id == next {
            self.traits
                .push(Traits::of(&node, range, |id| self.traits(id)));
            self.nodes.push(node);
        }
        id
    }

    pub fn constant(&mut self, value: f64) -> Id {
        // Adding 0 turns −0 into 0.
        self.add(Node::Constant(value + 0.0), Range::point(value))
    }

    pub fn unknown(&mut self, position: usize, support: Range) -> Id {
        self.add(Node::Unknown(position), support)
    }

    pub fn apply(&mut self, function: Function, a: Id) -> Id {
        if let Some(a) = self.as_constant(a) {
            return self.constant(function.value(a));
        }
        let plain = self.add(Node::Apply(function, a), self.range(a).apply(function));
        match function {
            Function::Round | Function::Trunc => {
                self.apart_on_terraces(plain, [a], |arena, [a]| arena.apply(function, a))
            }
            _ => plain,
        }
    }

    pub fn combine(&mut self, operator: Operator, a: Id, b: Id) -> Id {
        use Operator::*;
        match (operator, self.as_constant(a), self.as_constant(b)) {
            (_, Some(a), Some(b)) => self.constant(operator.value(a, b)),
            (Add | Subtract, _, Some(0.0)) | (Multiply | Divide | Power, _, Some(1.0)) => a,
            (Add, Some(0.0), _) | (Multiply, Some(1.0), _) => b,
            (Multiply, Some(0.0), _) => a,
            (Multiply, _, Some(0.0)) => b,
            (Power, Some(1.0), _) | (Power, _, Some(0.0)) => self.constant(1.0),
            _ => {
                let is_extremum = matches!(operator, Min | Max);
                let commutes = matches!(operator, Add | Multiply | Equal)
                    || is_extremum && !self.may_be_nan(a) && !self.may_be_nan(b);
                let (a, b) = if commutes && b < a { (b, a) } else { (a, b) };
                let mut range = self.range(a).combine(operator, self.range(b));
                if is_extremum && self.may_be_nan(b) {
                    range = range.hull(self.range(a));
                } else if operator == Power && (self.may_be_nan(a) || self.may_be_nan(b)) {
                    range = range.hull(Range::point(1.0));
                }
                let plain = self.add(Node::Combine(operator, a, b), range);
                match operator {
                    Less | LessOrEqual | Equal => {
                        self.apart_on_terraces(plain, [a, b], |arena, [a, b]| {
                            arena.combine(operator, a, b)
                        })
                    }
                    _ => plain,
                }
            }
        }
    }

    /// 1 where `x` is not 0, and otherwise 0.
    pub fn truth(&mut self, x: Id) -> Id {
        let (range, zero) = (self.range(x), self.constant(0.0));
        if range.is_whole && range.low >= 0.0 && range.high <= 1.0 && !self.may_be_nan(x) {
            return x;
        }
        let opposite = self.combine(Operator::Equal, x, zero);
        self.combine(Operator::Equal, opposite, zero)
    }

    /// The least or the greatest item. The order counts where one may be NaN.
    pub fn extremum(&mut self, operator: Operator, items: &[Id]) -> Id {
        match items {
            [first, rest @ ..] if rest.iter().any(|&item| self.may_be_nan(item)) => {
                (rest.iter()).fold(*first, |so_far, &item| self.combine(operator, so_far, item))
            }
            _ => self.reduce(operator, items, f64::NAN),
        }
    }

    /// Joins the items in a balanced tree, or gives `empty` if there are none.
    pub fn reduce(&mut self, operator: Operator, items: &[Id], empty: f64) -> Id {
        match items {
            [] => self.constant(empty),
            &[only] => only,
            _ => {
                let (left, right) = items.split_at(items.len() / 2);
                let [a, b] = [left, right].map(|half| self.reduce(operator, half, empty));
                self.combine(operator, a, b)
            }
        }
    }

    pub fn if_else(&mut self, test: Id, yes: Id, no: Id) -> Id {
        match self.as_constant(test) {
            Some(0.0) => no,
            Some(_) => yes,
            None if yes == no => yes,
            None if self.may_be_nan(test) || self.traits(test).relief == Relief::Terraced => {
                let test = self.truth(test);
                self.if_else(test, yes, no)
            }
            None => self.add(
                Node::IfElse(test, yes, no),
                self.range(yes).hull(self.range(no)),
            ),
        }
    }

    /// The caller has proved that the index names one of the options.
    pub fn select(&mut self, index: Id, first: usize, options: Arc<[Id]>) -> Id {
        if let Some(index) = self.as_constant(index) {
            return options[index as usize - first];
        }
        if options.iter().all(|&option| option == options[0]) {
            return options[0];
        }
        let ranges = options.iter().map(|&option| self.range(option));
        let range = ranges.reduce(Range::hull).unwrap_or(Range::REAL);
        let node = Node::Select {
            index,
            first,
            options,
        };
        self.add(node, range)
    }
}
