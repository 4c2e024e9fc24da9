//! A part of a formula as s^order times a smooth function of s, for s from 0 to 1.

use super::function::{COS, EXP, LN, SIN};
use super::jet::{Jet, TERMS};
use super::{Function, Interval, Operator};

/// The values of s. Rounding may carry it just past 1.
const RANGE: Interval = Interval::new(0.0, 1.001);
/// A part of a higher order than this, or a lower than its negative, is not followed.
const HIGHEST_ORDER: i32 = 64;

#[derive(Clone, Copy, Debug)]
pub(super) struct Series {
    pub order: i32,
    /// The smooth function's coefficients at s = 0.
    pub at_end: Jet,
    /// Its coefficients at every s, which bound the remainder of Taylor's formula.
    pub nearby: Jet,
    /// If leading terms cancelled in the last operation, what rounding had left of them.
    pub dropped: Option<f64>,
}

impl Series {
    /// first + slope·s, times s^order.
    pub fn linear(order: i32, first: f64, slope: f64) -> Self {
        let jet = |points: Interval| {
            Jet::constant(Interval::point(slope)).times_variable(points)
                + Jet::constant(Interval::point(first))
        };
        Self {
            order,
            at_end: jet(Interval::ZERO),
            nearby: jet(RANGE),
            dropped: None,
        }
    }

    pub fn constant(value: f64) -> Self {
        // Zero has every order, and with a high one it never leads a sum.
        Self::linear(if value == 0.0 { HIGHEST_ORDER / 2 } else { 0 }, value, 0.0)
    }

    fn map(self, order: i32, change: impl Fn(Jet) -> Option<Jet>) -> Option<Self> {
        self.zip(self, order, |jet, _| change(jet))
    }

    fn zip(self, other: Self, order: i32, join: impl Fn(Jet, Jet) -> Option<Jet>) -> Option<Self> {
        let at_end = join(self.at_end, other.at_end)?;
        let is_smooth = at_end.0[..2].iter().all(|term| term.width().is_finite());
        (is_smooth && order.abs() <= HIGHEST_ORDER).then_some(Self {
            order,
            at_end,
            nearby: join(self.nearby, other.nearby)?,
            dropped: None,
        })
    }

    /// The same part, written with a lower order.
    fn lowered(mut self, order: i32) -> Self {
        while self.order > order {
            self.at_end = self.at_end.times_variable(Interval::ZERO);
            self.nearby = self.nearby.times_variable(RANGE);
            self.order -= 1;
        }
        self
    }

    /// Drops leading terms that are 0 but for rounding, or whose root is within `slack` of s = 0.
    fn cancelled(mut self, slack: f64) -> Option<Self> {
        for count in 1..TERMS {
            let [first, second] = [0, 1].map(|k| self.at_end.0[k].abs());
            if first.low > slack * count as f64 * second.low {
                return Some(self);
            }
            self = Self {
                order: self.order + 1,
                at_end: self.at_end.over_variable(),
                nearby: self.nearby.over_variable(),
                dropped: Some(self.dropped.unwrap_or(0.0) + first.high),
            };
        }
        None
    }

    /// `None` where the result has no such series, or it is not known here.
    pub fn call(self, function: &Function, slack: f64) -> Option<Self> {
        let third = Interval::point(1.0) / Interval::point(3.0);
        match function.name {
            "-" => self.map(self.order, |jet| Some(-jet)),
            "abs" => self.map(self.order, |jet| match jet.0[0] {
                first if first.low > 0.0 => Some(jet),
                first if first.high < 0.0 => Some(-jet),
                _ => Some(Jet([Interval::ENTIRE; TERMS])),
            }),
            "sqrt" => self.power(Interval::point(0.5)),
            "cbrt" => self.power(third),
            "tan" => {
                let (sine, cosine) = (self.call(SIN, slack)?, self.call(COS, slack)?);
                Some(Self {
                    dropped: sine.dropped.or(cosine.dropped),
                    ..sine.combine(Operator::Divide, cosine, slack)?
                })
            }
            _ if self.order < 0 => None,
            "exp" => self.lowered(0).map(0, |jet| jet.call(function)),
            _ => (self.lowered(0).map(0, |jet| jet.call(function)))?.cancelled(slack),
        }
    }

    pub fn combine(self, operator: Operator, other: Self, slack: f64) -> Option<Self> {
        match operator {
            Operator::Add | Operator::Subtract => {
                let order = self.order.min(other.order);
                let sum = self
                    .lowered(order)
                    .zip(other.lowered(order), order, |a, b| {
                        Some(if operator == Operator::Add {
                            a + b
                        } else {
                            a + -b
                        })
                    })?;
                if self.order == other.order {
                    sum.cancelled(slack)
                } else {
                    Some(sum)
                }
            }
            Operator::Multiply => self.zip(other, self.order + other.order, |a, b| Some(a * b)),
            Operator::Divide => self.zip(other, self.order - other.order, |a, b| Some(a / b)),
            Operator::Power if other.is_constant() => self.power(other.nearby.0[0]),
            Operator::Power => {
                let log = self
                    .call(LN, 0.0)?
                    .combine(Operator::Multiply, other, slack)?;
                log.call(EXP, slack)
            }
            Operator::Min | Operator::Max => None,
        }
    }

    fn is_constant(&self) -> bool {
        self.order == 0 && self.nearby.0[1] == Interval::ZERO
    }

    fn power(self, exponent: Interval) -> Option<Self> {
        let order = exponent * Interval::point(self.order.into());
        if order.width() != 0.0
            || order.low.fract() != 0.0
            || order.low.abs() > HIGHEST_ORDER.into()
        {
            return None;
        }
        // Products keep a polynomial exact, where the recurrence would divide.
        self.map(order.low as i32, |jet| {
            match (exponent.low, exponent.high) {
                (2.0, 2.0) => Some(jet * jet),
                _ => Some(jet.power(exponent)),
            }
        })
    }
}
