//! A formula read as a log density.

use super::refusal::Refusal;
use super::region::{Axis, Region};
use crate::formula::{Expansion, Formula, Interval, ON_INFINITY, Undefined, Wide};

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
}

#[derive(Debug, Clone)]
pub(super) struct Curve {
    pub formula: Formula,
    pub scale: Scale,
    pub support: Interval,
    pub expansions: Vec<Expansion>,
}

/// What is certain of the density on a region.
#[derive(Debug, Clone, Copy)]
pub(super) struct Heights {
    /// Encloses the log density, wherever there is one.
    pub range: Interval,
    /// Whether the formula may be negative or undefined somewhere in it.
    pub is_doubtful: bool,
}

impl Curve {
    /// The log density at a coordinate of a region. An end where it has no value counts as 0.
    pub fn at(&self, region: &Region, coordinate: f64) -> Result<f64, Refusal> {
        self.at_within(region, coordinate, Interval::ENTIRE)
    }

    /// As [`at`](Self::at), where rounding is settled in favour of the `known` bounds.
    pub fn at_within(
        &self,
        region: &Region,
        coordinate: f64,
        known: Interval,
    ) -> Result<f64, Refusal> {
        let x = region.x(coordinate);
        let is_end = !region.is_logarithmic() && (x == self.support.low || x == self.support.high);
        let enclosure = || {
            self.over(&region.point(coordinate))
                .map(|found| found.range)
        };
        if region.axis != Axis::Floats {
            return match enclosure() {
                Err(_) if is_end => Ok(f64::NEG_INFINITY),
                found => found.map(|range| log_mean(range.intersect(known).unwrap_or(range))),
            };
        }
        match (self.scale, self.formula.value(x)) {
            (Scale::Plain, value @ 0.0..f64::INFINITY) => Ok(value.ln()),
            (Scale::Log, value @ ..f64::INFINITY) => Ok(value),
            _ if is_end => Ok(f64::NEG_INFINITY),
            // Rounding alone may have left a domain or gone below 0. The enclosure can tell.
            _ => Ok(enclosure()?.low),
        }
    }

    pub fn over(&self, region: &Region) -> Result<Heights, Refusal> {
        let found = if region.axis == Axis::Floats {
            let enclosure = self.formula.enclose(region.span);
            enclosure.and_then(|found| {
                // Plain intervals only doubt such a form. They cannot tell that a quotient by 0 is infinite.
                let finely = || self.formula.enclose_finely(0.0, region.span.into(), None);
                match found.maybe_undefined.then(finely) {
                    Some(Err(flaw @ Undefined(ON_INFINITY))) => Err(flaw),
                    _ => Ok((Wide::from(found.values), found.maybe_undefined)),
                }
            })
        } else {
            let expansion = region
                .expansion
                .map(|index| &self.expansions[usize::from(index)]);
            self.formula
                .enclose_finely(region.origin, region.offset(), expansion)
        };
        let place = || region.x(region.cut());
        let (values, maybe_undefined) =
            found.map_err(|Undefined(operation)| Refusal::Undefined {
                place: place(),
                operation,
            })?;
        let Interval { low, high } = values.value;
        let range = match self.scale {
            Scale::Log => values.value,
            Scale::Plain if values.is_negative() => {
                return Err(Refusal::Negative { place: place() });
            }
            Scale::Plain if high <= 0.0 => Interval::point(f64::NEG_INFINITY),
            Scale::Plain if low >= 0.0 => values.size(),
            Scale::Plain => {
                let largest = Wide::from(high).size().high.min(values.size().high);
                Interval::new(f64::NEG_INFINITY, largest)
            }
        };
        Ok(Heights {
            range,
            is_doubtful: maybe_undefined || (self.scale == Scale::Plain && low < 0.0),
        })
    }
}

/// The log of the mean of two densities, given as logs.
pub(super) fn log_mean(Interval { low, high }: Interval) -> f64 {
    if high.is_infinite() {
        return high;
    }
    high + ((low - high).exp_m1() / 2.0).ln_1p()
}
