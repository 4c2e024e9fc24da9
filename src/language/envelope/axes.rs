//! The scale on which an envelope takes each unknown. A continuous one runs over the whole line.

use super::curve::Curve;
use super::graph::{Atom, Graph};
use super::sum::Sum;
use crate::language::{Distribution, Joint, Node, Operator, Scale, Unknown};

impl Scale {
    /// That of each unknown.
    pub(super) fn all(joint: &Joint) -> Vec<Self> {
        let mut is_used = vec![false; joint.expressions.len()];
        let laws = joint.unknowns.iter().map(|unknown| &unknown.law);
        let laws = laws.chain(joint.observations.iter().map(|datum| &datum.law));
        let terms = joint.terms.iter().map(|term| term.value);
        for id in laws.flat_map(|law| law.inputs()).chain(terms) {
            is_used[id.index()] = true;
        }
        for (id, node) in joint.expressions.iter().rev() {
            let compares = matches!(
                node,
                Node::Combine(Operator::Less | Operator::LessOrEqual, ..)
            );
            if is_used[id.index()] && !compares {
                node.operands()
                    .for_each(|operand| is_used[operand.index()] = true);
            }
        }
        let scale = |unknown: &Unknown| Self::of(unknown, !is_used[unknown.id.index()]);
        joint.unknowns.iter().map(scale).collect()
    }

    fn of(unknown: &Unknown, is_only_compared: bool) -> Self {
        let (low, high) = (unknown.support.low, unknown.support.high);
        let is_uniform = unknown.law.distribution == Distribution::Uniform;
        let log = |end, direction| Self::Log { end, direction };
        match (low.is_finite(), high.is_finite()) {
            _ if unknown.support.is_whole => Self::Whole(low, high),
            (false, false) => Self::Real,
            // A change point and a coefficient with a wide prior are best left linear.
            _ if is_uniform && (is_only_compared || low < 0.0 && 0.0 < high) => Self::Real,
            (true, true) => Self::Logit(low, high),
            (true, false) => log(low, 1.0),
            (false, true) => log(high, -1.0),
        }
    }

    /// The unknown at this position, and the logarithm of its derivative in the coordinate.
    pub(super) fn expressed(self, graph: &mut Graph, unknown: usize) -> (Sum, Sum) {
        let u = graph.add(Atom::Coordinate(unknown));
        match self {
            Self::Whole(..) | Self::Real => (u, Sum::default()),
            Self::Log { end, direction } => (graph.exp(&u) * direction + end, u),
            Self::Logit(low, high) => {
                let [share, rest] = [-u.clone(), u].map(|u| -graph.curve(Curve::Softplus, &u));
                let x = graph.exp(&share) * (high - low) + low;
                (x, share + rest + (high - low).ln())
            }
        }
    }
}
