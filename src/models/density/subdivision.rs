//! Cuts the support into cells on which the density is tightly enclosed, or finds why it cannot.
//!
//! Heights and masses are natural logarithms throughout.

use std::cmp::Ordering;
use std::collections::{BinaryHeap, VecDeque};

use super::curve::Curve;
use super::refusal::Refusal;
use crate::formula::Interval;

const MAX_SPLITS: usize = 1 << 17;
/// Splits times the formula's instructions: a long formula gets fewer splits.
const MAX_WORK: usize = 1 << 25;
/// Splitting stops when the enclosures leave no more than this share of the mass in doubt.
const WANTED_DOUBT: f64 = 0.02;
/// That share grows by this much over all the splits, because doubt costs only speed in draws.
const DOUBT_CONCEDED: f64 = 0.5;
/// At the limit on splits, the density must fill this share of its bound.
const LEAST_FILL: f64 = 1e-3;
/// The share of the mass that floating point may get wrong.
const MAX_ERROR: f64 = 1e-6;
/// Where in each cell the density is tried. They avoid round numbers, where formulas jump.
const PROBES: [f64; 3] = [0.003_183_098_9, 0.483_941_449, 0.996_321_205_6];

#[derive(Debug, Clone)]
pub(super) struct Cell {
    pub span: Interval,
    pub heights: Interval,
    /// The mass between the two heights.
    doubt: f64,
}

impl Cell {
    fn new(curve: &Curve, span: Interval) -> Result<Self, Refusal> {
        let heights = curve.over(span)?;
        Ok(Self {
            span,
            heights,
            doubt: span.width().ln() + log_difference(heights),
        })
    }

    /// The mass under the upper height.
    pub fn mass(&self) -> f64 {
        self.span.width().ln() + self.heights.high
    }

    /// The end that is shorter to write: a cell that closes in on a pole usually has it as an end.
    fn place(&self) -> f64 {
        let Interval { low, high } = self.span;
        [low, high]
            .into_iter()
            .min_by_key(|end| format!("{end:?}").len())
            .unwrap_or(low)
    }
}

// Among unbounded cells the narrowest comes first, so that a pole is reached quickly.
impl Ord for Cell {
    fn cmp(&self, other: &Self) -> Ordering {
        let narrower = || other.span.width().total_cmp(&self.span.width());
        self.doubt.total_cmp(&other.doubt).then_with(narrower)
    }
}

impl PartialOrd for Cell {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Cell {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Cell {}

/// Cells that tile the support, from left to right.
pub(super) fn subdivide(curve: &Curve) -> Result<Vec<Cell>, Refusal> {
    let max_splits = MAX_SPLITS.min(MAX_WORK / curve.formula.cost());
    search_for_flaws(curve, max_splits / 8)?;
    let mut cells = refine(curve, max_splits)?;
    cells.sort_by(|a, b| a.span.low.total_cmp(&b.span.low));
    check(curve, &cells)?;
    Ok(cells)
}

/// Looks for a negative or undefined point wherever the enclosure allows one, widest parts first.
fn search_for_flaws(curve: &Curve, max_splits: usize) -> Result<(), Refusal> {
    let mut spans = VecDeque::from([curve.support]);
    for _ in 0..2 * max_splits {
        let Some(span) = spans.pop_front() else { break };
        if curve.is_doubtful(span)?
            && let Some(halves) = span.bisect()
        {
            curve.at(halves[0].high)?;
            spans.extend(halves);
        }
    }
    Ok(())
}

/// Keeps halving the cell with the most mass in doubt.
fn refine(curve: &Curve, max_splits: usize) -> Result<Vec<Cell>, Refusal> {
    let mut open = BinaryHeap::from([Cell::new(curve, curve.support)?]);
    let mut indivisible = Vec::new();
    // Totals span too many orders of magnitude to be kept up to date, so they are summed afresh.
    let mut next_total = 0;
    for splits in 0..max_splits {
        if splits == next_total {
            let mass = log_sum(open.iter().chain(&indivisible).map(Cell::mass));
            let doubt = log_sum(open.iter().map(|cell| cell.doubt));
            let allowed = WANTED_DOUBT + DOUBT_CONCEDED * splits as f64 / max_splits as f64;
            if mass < f64::INFINITY && doubt <= mass + allowed.ln() {
                break;
            }
            next_total += 1 + splits / 4;
        }
        let Some(cell) = open.pop() else { break };
        match cell.span.bisect() {
            Some(halves) => {
                for half in halves {
                    open.push(Cell::new(curve, half)?);
                }
            }
            None if cell.mass() == f64::INFINITY => {
                return Err(Refusal::Unbounded {
                    place: cell.place(),
                });
            }
            None => indivisible.push(cell),
        }
    }
    indivisible.extend(open);
    Ok(indivisible)
}

/// Refuses cells from which draws would be wrong, or would never finish.
fn check(curve: &Curve, cells: &[Cell]) -> Result<(), Refusal> {
    let (bound, place) = total(cells.iter().map(|cell| (cell.mass(), cell)));
    if bound == f64::INFINITY {
        return Err(Refusal::Unbounded { place });
    }
    if bound == f64::NEG_INFINITY {
        return Err(Refusal::Zero);
    }

    let (mut masses, mut errors) = (Vec::new(), Vec::new());
    for cell in cells {
        let share = cell.span.width().ln() - (PROBES.len() as f64).ln();
        for fraction in PROBES {
            let x = cell.span.low + fraction * cell.span.width();
            let height = curve.at(x)?;
            masses.push(share + height);
            errors.push((share + rounding_error(curve, cell, x, height), cell));
        }
    }
    let mass = log_sum(masses.into_iter());
    if mass == f64::NEG_INFINITY {
        return Err(Refusal::Vanishing);
    }

    let is_too_much = |error: f64| error - mass > MAX_ERROR.ln();
    let (error, place) = total(errors.into_iter());
    if is_too_much(error) {
        return Err(Refusal::Imprecise { place });
    }
    let indivisible = cells.iter().filter(|cell| cell.span.bisect().is_none());
    let (error, place) = total(indivisible.map(|cell| (cell.doubt, cell)));
    if is_too_much(error) {
        return Err(Refusal::Unresolved { place });
    }
    if mass - bound < LEAST_FILL.ln() {
        let (_, place) = total(cells.iter().map(|cell| (cell.doubt, cell)));
        return Err(Refusal::Loose { place });
    }
    Ok(())
}

/// How far the density at `x` may be from the one computed, whose logarithm is `height`.
fn rounding_error(curve: &Curve, cell: &Cell, x: f64, height: f64) -> f64 {
    // Only an end of the support can lack a value here, and it has no mass.
    let Ok(exact) = curve.over(Interval::point(x)) else {
        return f64::NEG_INFINITY;
    };
    let of_logarithm = height + (height.abs() * f64::EPSILON).ln();
    log_difference(exact.clamp(cell.heights)).max(of_logarithm)
}

/// The sum of masses, and the place of the cell with the largest.
fn total<'a>(masses: impl Iterator<Item = (f64, &'a Cell)> + Clone) -> (f64, f64) {
    let largest = masses.clone().max_by(|a, b| a.0.total_cmp(&b.0));
    (
        log_sum(masses.map(|(mass, _)| mass)),
        largest.map_or(f64::NAN, |(_, cell)| cell.place()),
    )
}

/// ln Σ exp(term).
pub(super) fn log_sum(terms: impl Iterator<Item = f64> + Clone) -> f64 {
    let largest = terms.clone().fold(f64::NEG_INFINITY, f64::max);
    if largest.is_infinite() {
        return largest;
    }
    largest + terms.map(|term| (term - largest).exp()).sum::<f64>().ln()
}

/// ln(exp(high) − exp(low)).
fn log_difference(Interval { low, high }: Interval) -> f64 {
    if high.is_infinite() {
        high
    } else {
        high + (-(low - high).min(0.0).exp_m1()).ln()
    }
}
