//! What is known of a value from the supports of the unknowns alone.

use super::{Function, Operator};

/// A closed range that holds a value wherever it is defined.
///
/// It is not rounded outwards, so an end is right only to its last places. Signs and whole ends
/// are exact.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Range {
    pub low: f64,
    pub high: f64,
    /// Whether the value is always a whole number.
    pub is_whole: bool,
}

impl Range {
    pub const REAL: Self = Self::real(f64::NEG_INFINITY, f64::INFINITY);
    pub const NON_NEGATIVE: Self = Self::real(0.0, f64::INFINITY);
    pub const UNIT: Self = Self::real(0.0, 1.0);

    pub const fn real(low: f64, high: f64) -> Self {
        Self {
            low,
            high,
            is_whole: false,
        }
    }

    pub const fn whole(low: f64, high: f64) -> Self {
        Self {
            low,
            high,
            is_whole: true,
        }
    }

    pub fn point(value: f64) -> Self {
        Self::spanning([value], value.fract() == 0.0)
    }

    pub fn contains(self, value: f64) -> bool {
        self.low <= value && value <= self.high && (!self.is_whole || value.fract() == 0.0)
    }

    pub fn is_finite(self) -> bool {
        self.low.is_finite() && self.high.is_finite()
    }

    pub fn hull(self, other: Self) -> Self {
        let ends = [self.low, self.high, other.low, other.high];
        Self::spanning(ends, self.is_whole && other.is_whole)
    }

    fn spanning<const N: usize>(values: [f64; N], is_whole: bool) -> Self {
        if values.iter().any(|value| value.is_nan()) {
            return Self::REAL;
        }
        Self {
            low: values.into_iter().fold(f64::INFINITY, f64::min),
            high: values.into_iter().fold(f64::NEG_INFINITY, f64::max),
            is_whole,
        }
    }

    fn magnitude(self) -> Self {
        let nearest = 0.0_f64.max(self.low).max(-self.high);
        Self::spanning([nearest, self.high.max(-self.low)], self.is_whole)
    }

    pub fn apply(self, function: Function) -> Self {
        use Function::*;
        let ends = |range: Self, from: f64, to: f64, is_whole| {
            let at = |end: f64| function.value(end.clamp(from, to));
            Self::spanning([at(range.low), at(range.high)], is_whole)
        };
        let (from, to) = (f64::NEG_INFINITY, f64::INFINITY);
        match function {
            Negate => ends(self, from, to, self.is_whole),
            Round | Trunc => ends(self, from, to, true),
            Abs => self.magnitude(),
            Cosh => ends(self.magnitude(), from, to, false),
            Exp | InverseLogit | Phi | InverseCLogLog | Atan | Sinh | Tanh | Asinh => {
                ends(self, from, to, false)
            }
            Log | Sqrt => ends(self, 0.0, to, false),
            Acosh => ends(self, 1.0, to, false),
            Logit | Probit | CLogLog => ends(self, 0.0, 1.0, false),
            Asin | Acos | Atanh => ends(self, -1.0, 1.0, false),
            Sin | Cos => Self::real(-1.0, 1.0),
            Tan | LogGamma => Self::REAL,
        }
    }

    pub fn combine(self, operator: Operator, other: Self) -> Self {
        use Operator::*;
        let is_whole = self.is_whole && other.is_whole;
        let at = |a, b| operator.value(a, b);
        let corners = |a: Self, b: Self, is_whole| {
            let (low, high) = (a.low, a.high);
            let values = [
                at(low, b.low),
                at(low, b.high),
                at(high, b.low),
                at(high, b.high),
            ];
            Self::spanning(values, is_whole)
        };
        match operator {
            Add | Min | Max => Self::spanning(
                [at(self.low, other.low), at(self.high, other.high)],
                is_whole,
            ),
            Subtract => Self::spanning(
                [at(self.low, other.high), at(self.high, other.low)],
                is_whole,
            ),
            Multiply => corners(self, other, is_whole),
            Divide if other.low == other.high => corners(self, other, false),
            Divide if other.low >= 0.0 => self.combine(
                Multiply,
                Self::real(1.0 / other.high, 1.0 / other.low.abs()),
            ),
            Divide if other.high <= 0.0 => self
                .combine(Divide, other.magnitude())
                .apply(Function::Negate),
            Divide => Self::REAL,
            Power if self.low >= 0.0 || other.low == other.high && other.low % 2.0 == 0.0 => {
                corners(self.magnitude(), other, is_whole && other.low >= 0.0)
            }
            Power => Self::REAL,
            Less | LessOrEqual | Equal => Self::whole(0.0, 1.0),
        }
    }
}
