//! Taylor series for the parts of a formula whose terms cancel at one point, or at infinity.
//!
//! No interval of x is narrow enough to enclose (x − sin x)/x³ near 0. With x − sin x written as x³
//! times a polynomial and its remainder, any interval is.

use std::cell::{Cell, RefCell};

use super::jet::TERMS;
use super::series::Series;
use super::split::Split;
use super::{Formula, Interval, Operator, Undefined, Wide};

/// A root this close to the point, relatively, is taken to be at it: π as typed is not quite π.
const ROUNDING: f64 = 4.0 * f64::EPSILON;
/// The most that a remainder may be, relative to the leading term.
const MOST_REMAINDER: f64 = 1e-12;
/// The most that dropped terms may have been, relative to the leading term at the full reach.
const MOST_DROPPED: f64 = 1e-7;
/// Longer formulas are not expanded, since that costs thousands of evaluations.
const MOST_INSTRUCTIONS: usize = 2000;
/// A series is tried against the formula itself this many times as far out as a root may be moved,
const CLEARANCE: f64 = 1024.0;
/// or at this ln s, which is past every float, where no root is moved.
const DEEP: f64 = -4096.0;
/// How many reaches are tried. They are ever further apart, and span the floats.
const TRIES: i32 = 90;

/// Holds from the point, where s = 0, to the reach, where s = 1.
#[derive(Clone, Debug)]
pub(crate) struct Expansion {
    /// x = point + reach·s, or x = reach/s if the point is infinite.
    point: f64,
    pub reach: f64,
    /// Each replaces the result of the operation with this number, counted in order of evaluation.
    parts: Vec<(usize, Part)>,
}

/// s^order times a polynomial, whose last coefficient is that of the remainder.
#[derive(Clone, Debug)]
struct Part {
    order: i32,
    coefficients: Vec<Interval>,
}

impl Formula {
    /// Expands about `point`, with a reach that is a power of two and no further from it than
    /// `reach`. It is `None` if nothing cancels there, or no reach gives series that are tight.
    pub fn expand(&self, point: f64, reach: f64) -> Option<Expansion> {
        if self.cost() > MOST_INSTRUCTIONS {
            return None;
        }
        let (mut exponent, nearer) = match point.is_finite() {
            true => (reach.abs().log2().floor() as i32, -1),
            false => (reach.abs().log2().ceil() as i32, 1),
        };
        for tried in 0..TRIES {
            let reach = libm::scalbn(reach.signum(), exponent);
            if !reach.is_normal() || point + reach / 4.0 == point && point.is_finite() {
                break;
            }
            if let Some(parts) = self.parts(point, reach) {
                return (!parts.is_empty()).then_some(Expansion {
                    point,
                    reach,
                    parts,
                });
            }
            exponent += nearer * (1 + (tried - 30).max(0) / 2);
        }
        None
    }

    fn parts(&self, point: f64, reach: f64) -> Option<Vec<(usize, Part)>> {
        let (x, slack) = match point {
            0.0 => (Series::linear(1, reach, 0.0), 0.0),
            f64::INFINITY | f64::NEG_INFINITY => (Series::linear(-1, reach, 0.0), 0.0),
            _ => (
                Series::linear(0, point, reach),
                ROUNDING * (point / reach).abs(),
            ),
        };
        let s = Wide::from((CLEARANCE * slack).ln().max(DEEP)).exp();
        let probe = match point.is_finite() {
            true => Split::new(point, s * reach.into()),
            false => (Wide::from(reach) / s).into(),
        };
        let (done, parts) = (Cell::new(0), RefCell::new(Vec::new()));
        // Each operation has its series, and its value at the probe.
        let record = |series: Option<Series>, value: Option<Split>| {
            let number = done.replace(done.get() + 1);
            if let Some(series) = &series
                && let Some(dropped) = series.dropped
            {
                let part = Part::new(series, dropped).ok_or(Undefined("a series"))?;
                if value.is_some_and(|value| part.is_refuted_by(s, value.whole()))
                    || part.may_belong_to_zero((point / reach).abs(), dropped)
                {
                    return Ok((None, value));
                }
                parts.borrow_mut().push((number, part));
            }
            Ok((series, value))
        };
        self.run(
            [(Some(x), Some(probe)); 2],
            |number| (Some(Series::constant(number)), Some(number.into())),
            |function, (series, value)| {
                record(
                    series.and_then(|a| a.call(function, slack)),
                    value.and_then(|a| a.call(function).ok()),
                )
            },
            |operator, a, b| {
                record(
                    a.0.zip(b.0)
                        .and_then(|(a, b)| a.combine(operator, b, slack)),
                    a.1.zip(b.1).and_then(|(a, b)| a.combine(operator, b).ok()),
                )
            },
        )
        .ok()?;
        Some(parts.into_inner())
    }
}

impl Part {
    /// `None` unless the leading term outweighs the rest, and what is not known is negligible.
    fn new(series: &Series, dropped: f64) -> Option<Self> {
        let width = |&k: &usize| series.nearby.0[k].width();
        let last = (0..TERMS).min_by(|a, b| width(a).total_cmp(&width(b)))?;
        let mut coefficients = series.at_end.0[..last].to_vec();
        coefficients.push(series.nearby.0[last]);
        let leading = coefficients[0].abs().low;
        let rest: f64 = coefficients[1..].iter().map(|term| term.abs().high).sum();
        let is_tight = width(&last) <= MOST_REMAINDER * leading
            && dropped <= MOST_DROPPED * leading
            && rest < leading / 2.0;
        is_tight.then_some(Self {
            order: series.order,
            coefficients,
        })
    }

    fn at(&self, s: Wide) -> Option<Wide> {
        let terms = self.coefficients.iter().rev();
        let smooth = terms.fold(Interval::ZERO, |sum, &term| term + s.value * sum);
        let power = s.combine(Operator::Power, f64::from(self.order).into());
        Some(power.ok()? * smooth.into())
    }

    /// Whether the true `value` at `s` shows that a dropped term was more than rounding. Plain
    /// intervals cannot tell exp(x) − 1 from 0 at 10⁻³⁰, but it has no root there.
    fn is_refuted_by(&self, s: Wide, value: Wide) -> bool {
        self.at(s)
            .is_some_and(|own| value.size().low > own.size().high + 1.0)
    }

    /// Whether the root is placed so vaguely that it may as well be at x = 0, which is `s` away.
    fn may_belong_to_zero(&self, s: f64, dropped: f64) -> bool {
        let there = (s > 0.0 && s < 1.0).then(|| self.at(s.into())).flatten();
        there.is_some_and(|there| (CLEARANCE * dropped).ln() > there.size().high)
    }
}

impl Expansion {
    /// The value of s at x = `origin` + `offset`. About a finite point other than 0, that point is the origin.
    pub(super) fn variable(&self, origin: f64, offset: Wide) -> Wide {
        if self.point == 0.0 && origin != 0.0 {
            (Wide::from(origin) + offset) / self.reach.into()
        } else if self.point.is_finite() {
            offset / self.reach.into()
        } else {
            Wide::from(self.reach) / (Wide::from(origin) + offset)
        }
    }

    /// Encloses the result of the operation with this number, if it has a series.
    pub(super) fn replacement(&self, operation: usize, s: Wide) -> Option<Wide> {
        let place = self
            .parts
            .binary_search_by_key(&operation, |part| part.0)
            .ok()?;
        self.parts[place].1.at(s)
    }
}
