//! The forms 0/0, ∞/∞, ∞ − ∞ and sin ∞, which have no value.
//!
//! Intervals read an infinite end as a large number, and so enclose these forms as if they had one.
//! That is right at a single point. But `max`, `floor` and their like can hold an operand at exactly
//! 0 along a stretch, and its logarithm or reciprocal at infinity.

use super::{Function, Interval, Operator, Undefined, Wide};

/// The operation that a form with an infinite operand is blamed on. 0/0 is blamed on its division.
pub(crate) const ON_INFINITY: &str = "an operation on infinity";

fn may_be_zero(a: Wide) -> bool {
    a.value.contains(0.0) && a.size().low == f64::NEG_INFINITY
}

/// Bounds on whether it is infinite, and has not merely overflowed: whether it may be, and must be.
fn is_infinite(a: Wide) -> [bool; 2] {
    if a.value.low.is_finite() && a.value.high.is_finite() {
        return [false; 2];
    }
    let Interval { low, high } = a.size();
    [high, low].map(|end| end == f64::INFINITY)
}

fn verdict([is_possible, is_certain]: [bool; 2]) -> Result<bool, Undefined> {
    match is_certain {
        true => Err(Undefined(ON_INFINITY)),
        false => Ok(is_possible),
    }
}

impl Function {
    /// Whether its value may be such a form. It fails if the value must be.
    #[inline]
    pub(super) fn may_be_indeterminate(&self, argument: Wide) -> Result<bool, Undefined> {
        verdict(is_infinite(argument).map(|holds| holds && self.is_periodic()))
    }
}

impl Operator {
    /// Whether its result may be such a form. It fails if an infinite operand shows that it must be.
    #[inline]
    pub(super) fn may_be_indeterminate(self, a: Wide, b: Wide) -> Result<bool, Undefined> {
        let both_infinite = || {
            let (first, second) = (is_infinite(a), is_infinite(b));
            [first[0] && second[0], first[1] && second[1]]
        };
        let (x, y) = match self {
            Self::Divide => {
                return Ok(verdict(both_infinite())? || may_be_zero(b) && may_be_zero(a));
            }
            Self::Add => (a.value, -b.value),
            Self::Subtract => (a.value, b.value),
            _ => return Ok(false),
        };
        // The form is x − y, for infinities of one sign.
        let (up, down) = (x.high.min(y.high), x.low.max(y.low));
        if up < f64::INFINITY && down > f64::NEG_INFINITY {
            return Ok(false);
        }
        let has_one_sign = x.low.min(y.low) > 0.0 || x.high.max(y.high) < 0.0;
        let [is_possible, are_infinite] = both_infinite();
        verdict([is_possible, are_infinite && has_one_sign])
    }
}
