//! The forms 0/0, ∞/∞, ∞ − ∞ and sin ∞, which have no value.
//!
//! Intervals read an infinite end as a large number, and so enclose these forms as if they had one.
//! That is right at a single point. But `max`, `floor` and their like can hold an operand at exactly
//! 0 along a stretch, and its logarithm or reciprocal at infinity.

use super::{Function, Interval, Operator, Wide};

/// The operation that a form with an infinite operand is blamed on. 0/0 is blamed on its division.
pub(crate) const ON_INFINITY: &str = "an operation on infinity";

fn may_be_zero(a: Wide) -> bool {
    a.value.contains(0.0) && a.size().low == f64::NEG_INFINITY
}

/// What intervals tell of whether something holds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Holds {
    Nowhere,
    Perhaps,
    Throughout,
}

/// Whether it is infinite, and has not merely overflowed.
fn is_infinite(a: Wide) -> Holds {
    if a.value.low.is_finite() && a.value.high.is_finite() {
        return Holds::Nowhere;
    }
    match a.size() {
        Interval {
            low: f64::INFINITY, ..
        } => Holds::Throughout,
        Interval {
            high: f64::INFINITY,
            ..
        } => Holds::Perhaps,
        _ => Holds::Nowhere,
    }
}

impl Function {
    /// Whether its value is such a form.
    #[inline]
    pub(super) fn is_indeterminate(&self, argument: Wide) -> Holds {
        match self.is_periodic() {
            true => is_infinite(argument),
            false => Holds::Nowhere,
        }
    }
}

impl Operator {
    /// Whether an operand of exactly 0 or ±∞ has made the result such, whatever the other is.
    pub(super) fn is_settled_by(self, operand: Wide, result: Wide) -> bool {
        let adds = matches!(self, Self::Add | Self::Subtract);
        let absorbs =
            |Interval { low, high }| low == high && (low.is_infinite() || low == 0.0 && !adds);
        absorbs(operand.value) && absorbs(result.value)
    }

    /// Whether its result is such a form. A certain 0/0 is left to the division to refuse.
    #[inline]
    pub(super) fn is_indeterminate(self, a: Wide, b: Wide) -> Holds {
        let both_infinite = || is_infinite(a).min(is_infinite(b));
        let (x, y) = match self {
            Self::Divide if may_be_zero(b) && may_be_zero(a) => {
                return both_infinite().max(Holds::Perhaps);
            }
            Self::Divide => return both_infinite(),
            Self::Add => (a.value, -b.value),
            Self::Subtract => (a.value, b.value),
            _ => return Holds::Nowhere,
        };
        // The form is x − y, for infinities of one sign.
        if x.high.min(y.high) < f64::INFINITY && x.low.max(y.low) > f64::NEG_INFINITY {
            return Holds::Nowhere;
        }
        match x.low.min(y.low) > 0.0 || x.high.max(y.high) < 0.0 {
            true => both_infinite(),
            false => both_infinite().min(Holds::Perhaps),
        }
    }
}
