//! What is known of an expression from its operations and the supports of the unknowns.

use super::{Function, Id, Node, Operator, Range};

#[derive(Debug, Clone, Copy)]
pub(super) struct Traits {
    pub range: Range,
    pub may_be_nan: bool,
    may_be_infinite: bool,
    pub relief: Relief,
}

/// How an expression follows the continuous unknowns, apart from its jumps.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Relief {
    Level,
    /// It is level in places, as max(x, 3) is, so some of its values have mass.
    Terraced,
    Sloping,
}

impl Traits {
    /// Those of a node with this range, given those of its operands.
    pub fn of(node: &Node, range: Range, of: impl Fn(Id) -> Self) -> Self {
        use {Function::*, Operator::*, Relief::*};
        let (mut may_be_nan, mut may_be_infinite) = (false, false);
        let (mut least, mut most) = (Sloping, Level);
        let is_ifelse = matches!(node, Node::IfElse(..));
        let is_choice = is_ifelse || matches!(node, Node::Select { .. });
        for (at, operand) in node.operands().map(&of).enumerate() {
            may_be_nan |= operand.may_be_nan && !(is_ifelse && at == 0);
            may_be_infinite |= operand.may_be_infinite;
            if !(is_choice && at == 0) {
                (least, most) = (least.min(operand.relief), most.max(operand.relief));
            }
        }
        let mixed = if least == most { most } else { Terraced };
        let relief = match *node {
            Node::Constant(value) => {
                (may_be_nan, may_be_infinite) = (value.is_nan(), value.is_infinite());
                Level
            }
            Node::Unknown(_) if range.is_whole => Level,
            Node::Unknown(_) => Sloping,
            Node::Apply(function, a) => {
                let ((low, high), own) = (function.domain(), of(a).range);
                may_be_nan |= own.low < low || own.high > high;
                may_be_nan |= may_be_infinite && matches!(function, Sin | Cos | Tan);
                may_be_infinite |=
                    matches!(function, Log | LogGamma | Logit | Probit | CLogLog | Atanh)
                        && (own.low <= low || own.high >= high && high.is_finite());
                if matches!(function, Round | Trunc) {
                    Level
                } else {
                    most
                }
            }
            Node::Combine(Less | LessOrEqual | Equal, ..) => {
                (may_be_nan, may_be_infinite) = (false, false);
                Level
            }
            Node::Combine(Min | Max, a, _) => {
                may_be_nan = of(a).may_be_nan;
                mixed
            }
            Node::Combine(operator, a, b) => {
                let [a, b] = [a, b].map(&of);
                let [is_a_zero, is_b_zero] = [a, b].map(|each| each.range.contains(0.0));
                may_be_nan |= match operator {
                    Power => a.range.low < 0.0 && !b.range.is_whole,
                    Divide if is_a_zero && is_b_zero => true,
                    _ => operator != Multiply && a.may_be_infinite && b.may_be_infinite,
                };
                may_be_infinite |= operator == Divide && is_b_zero
                    || operator == Power && is_a_zero && b.range.low < 0.0;
                let [by_a, by_b] = operator.is_settled_by_zero();
                let settles = by_a && is_a_zero && a.relief < Sloping
                    || by_b && is_b_zero && b.relief < Sloping;
                if settles { most.min(Terraced) } else { most }
            }
            Node::IfElse(..) | Node::Select { .. } => mixed,
        };
        Self {
            range,
            may_be_nan,
            may_be_infinite: may_be_infinite && !range.is_finite(),
            relief,
        }
    }
}

impl Function {
    /// The ends of the numbers at which it has a value.
    pub fn domain(self) -> (f64, f64) {
        use Function::*;
        match self {
            Log | Sqrt | LogGamma => (0.0, f64::INFINITY),
            Logit | Probit | CLogLog => (0.0, 1.0),
            Asin | Acos | Atanh => (-1.0, 1.0),
            Acosh => (1.0, f64::INFINITY),
            _ => (f64::NEG_INFINITY, f64::INFINITY),
        }
    }
}

impl Operator {
    /// For each operand, whether its being 0 makes the other of no account.
    pub(super) fn is_settled_by_zero(self) -> [bool; 2] {
        [
            matches!(self, Self::Multiply | Self::Divide),
            matches!(self, Self::Multiply | Self::Power),
        ]
    }
}
