//! A formula read as a log density.

use super::refusal::Refusal;
use crate::formula::{Enclosure, Formula, Interval, Undefined};

/// Whether a formula gives the density or its logarithm.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Scale {
    Plain,
    Log,
}

impl Scale {
    pub fn formula_name(self) -> &'static str {
        match self {
            Self::Plain => "formula",
            Self::Log => "log formula",
        }
    }

    /// The least value that a formula may take.
    fn floor(self) -> f64 {
        match self {
            Self::Plain => 0.0,
            Self::Log => f64::NEG_INFINITY,
        }
    }

    fn log_density(self, value: f64) -> f64 {
        match self {
            Self::Plain => value.max(0.0).ln(),
            Self::Log => value,
        }
    }
}

#[derive(Debug, Clone)]
pub(super) struct Curve {
    pub formula: Formula,
    pub scale: Scale,
    pub support: Interval,
}

impl Curve {
    /// The log density at a point of the support. An end where it has no value counts as 0.
    pub fn at(&self, x: f64) -> Result<f64, Refusal> {
        let value = self.formula.value(x);
        if self.scale.floor() <= value && value < f64::INFINITY {
            Ok(self.scale.log_density(value))
        } else if x == self.support.low || x == self.support.high {
            Ok(f64::NEG_INFINITY)
        } else {
            // Rounding alone may have left a domain or gone below 0. The enclosure can tell.
            Ok(self.over(Interval::point(x))?.low)
        }
    }

    /// Encloses the log density over part of the support.
    pub fn over(&self, x: Interval) -> Result<Interval, Refusal> {
        let Interval { low, high } = self.enclose(x)?.values;
        Ok(Interval::new(
            self.scale.log_density(low),
            self.scale.log_density(high),
        ))
    }

    /// Whether the formula may be negative or undefined somewhere in `x`.
    pub fn is_doubtful(&self, x: Interval) -> Result<bool, Refusal> {
        let enclosure = self.enclose(x)?;
        Ok(enclosure.maybe_undefined || enclosure.values.low < self.scale.floor())
    }

    fn enclose(&self, x: Interval) -> Result<Enclosure, Refusal> {
        let place = x.low.midpoint(x.high);
        match self.formula.enclose(x) {
            Err(Undefined(operation)) => Err(Refusal::Undefined { place, operation }),
            Ok(found) if found.values.high < self.scale.floor() => Err(Refusal::Negative { place }),
            Ok(found) => Ok(found),
        }
    }
}
