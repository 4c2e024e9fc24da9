//! Cuts the support into cells on which the density is tightly enclosed, or finds why it cannot.
//!
//! Heights and masses are natural logarithms throughout.

use std::collections::{BinaryHeap, VecDeque};

use super::cell::Cell;
use super::curve::{Curve, log_mean};
use super::layout::Layout;
use super::refusal::Refusal;
use super::region::{Axis, Region};
use crate::cancel;
use crate::formula::{ON_INFINITY, log_difference, log_sum};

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
/// The share that could hide between any two neighbouring coordinates.
const MAX_HIDDEN: f64 = 1e-7;
/// The share that may be extrapolated to lie beyond a horizon.
const MAX_BEYOND: f64 = 1e-12;
/// Where in each cell the density is tried. They avoid round numbers, where formulas jump.
const PROBES: [f64; 3] = [0.003_183_098_9, 0.483_941_449, 0.996_321_205_6];

/// Cells that tile the regions of the layout.
pub(super) fn subdivide(curve: &Curve, layout: &Layout) -> Result<Vec<Cell>, Refusal> {
    let max_splits = MAX_SPLITS.min(MAX_WORK / curve.formula.cost());
    search_for_flaws(curve, &layout.regions, max_splits / 8)?;
    let mut refinement = Refinement {
        curve,
        open: (layout
            .regions
            .iter()
            .map(|&region| Cell::new(curve, region)))
        .collect::<Result<_, _>>()?,
        unresolved: Vec::new(),
        splits: 0,
        max_splits,
    };
    refinement.reduce_doubt()?;
    while refinement.split_coarse_cells()? {
        refinement.reduce_doubt()?;
    }
    let mass = refinement.check()?;
    if let Some(horizon) = layout
        .horizons
        .iter()
        .find(|horizon| horizon.beyond - mass > MAX_BEYOND.ln())
    {
        return Err(Refusal::Beyond {
            place: horizon.place,
            share: (1.0 + (mass - horizon.beyond).exp()).recip(),
        });
    }
    refinement.unresolved.extend(refinement.open);
    Ok(refinement.unresolved)
}

fn checkpoint() -> Result<(), Refusal> {
    cancel::checkpoint().map_err(|_| Refusal::Cancelled)
}

/// Looks for a negative or undefined point wherever the enclosure allows one, widest parts first.
pub(super) fn search_for_flaws(
    curve: &Curve,
    regions: &[Region],
    max_splits: usize,
) -> Result<(), Refusal> {
    let mut regions = VecDeque::from_iter(regions.iter().copied());
    for _ in 0..2 * max_splits {
        let Some(region) = regions.pop_front() else {
            break;
        };
        checkpoint()?;
        if curve.over(&region)?.is_doubtful
            && let Some(parts) = region.bisect()
        {
            match curve.at(&region, parts[0].span.high) {
                // It may be a single point, as for sin(1/x). A stretch shows in a smaller part.
                Ok(_)
                | Err(Refusal::Undefined {
                    operation: ON_INFINITY,
                    ..
                }) => {}
                Err(flaw) => return Err(flaw),
            }
            regions.extend(parts);
        }
    }
    Ok(())
}

struct Refinement<'a> {
    curve: &'a Curve,
    open: BinaryHeap<Cell>,
    /// The cells that needed a split and could not have one.
    unresolved: Vec<Cell>,
    splits: usize,
    max_splits: usize,
}

impl Refinement<'_> {
    fn cells(&self) -> impl Iterator<Item = &Cell> + Clone {
        self.open.iter().chain(&self.unresolved)
    }

    fn split(&mut self, cell: Cell) -> Result<(), Refusal> {
        checkpoint()?;
        let parts = match cell.region.bisect() {
            None if cell.mass() == f64::INFINITY => {
                let place = cell.region.place();
                return Err(Refusal::Unbounded { place });
            }
            parts => parts.or_else(|| cell.region.part_gap()),
        };
        match parts.filter(|_| self.splits < self.max_splits) {
            Some(parts) => {
                for part in parts {
                    self.open.push(Cell::new(self.curve, part)?);
                }
            }
            None => self.unresolved.push(cell),
        }
        self.splits += 1;
        Ok(())
    }

    /// Keeps splitting the cell with the most mass in doubt.
    fn reduce_doubt(&mut self) -> Result<(), Refusal> {
        // Totals span too many orders of magnitude to be kept up to date, so they are summed afresh.
        let mut next_total = self.splits;
        while self.splits < self.max_splits {
            if self.splits == next_total {
                let mass = log_sum(self.cells().map(Cell::mass));
                let doubt = log_sum(self.open.iter().map(|cell| cell.doubt));
                let progress = self.splits as f64 / self.max_splits as f64;
                let allowed = (WANTED_DOUBT + DOUBT_CONCEDED * progress).ln();
                // A difference, since adding to a loose bound's huge logarithm would change nothing.
                if doubt == f64::NEG_INFINITY || doubt - mass <= allowed {
                    break;
                }
                next_total += 1 + self.splits / 4;
            }
            let Some(cell) = self.open.pop() else { break };
            self.split(cell)?;
        }
        Ok(())
    }

    /// Splits each cell that could hide a spike between two coordinates. Says whether there was one.
    fn split_coarse_cells(&mut self) -> Result<bool, Refusal> {
        let least_accepted = log_sum(self.cells().map(Cell::mass)) + LEAST_FILL.ln();
        let mass = log_sum(self.cells().map(Cell::sure_mass)).max(least_accepted);
        let is_coarse = |cell: &Cell| cell.hidden_mass() - mass > MAX_HIDDEN.ln();
        let (coarse, fine): (Vec<_>, Vec<_>) = self.open.drain().partition(is_coarse);
        self.open = fine.into();
        let was_any = !coarse.is_empty();
        coarse.into_iter().try_for_each(|cell| self.split(cell))?;
        Ok(was_any)
    }

    /// Refuses cells from which draws would be wrong, or would never finish. Returns about their mass.
    fn check(&self) -> Result<f64, Refusal> {
        let (bound, place) = total(self.cells().map(|cell| (cell.mass(), cell)));
        if bound == f64::INFINITY {
            return Err(Refusal::Unbounded { place });
        }
        if bound == f64::NEG_INFINITY {
            return Err(Refusal::Zero);
        }

        let (mut masses, mut errors) = (Vec::new(), Vec::new());
        for cell in self.cells() {
            checkpoint()?;
            let share = cell.log_length - (PROBES.len() as f64).ln();
            for fraction in PROBES {
                let (height, error) = probe(self.curve, cell, cell.region.along(fraction))?;
                masses.push(share + height);
                errors.push((share + error, cell));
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
        let (error, place) = total(self.unresolved.iter().map(|cell| (cell.doubt, cell)));
        if is_too_much(error) {
            return Err(Refusal::Unresolved { place });
        }
        if mass - bound < LEAST_FILL.ln() {
            let (_, place) = total(self.cells().map(|cell| (cell.doubt, cell)));
            return Err(Refusal::Loose { place });
        }
        Ok(mass)
    }
}

/// The log density as computed at a coordinate, and how far the density may be from that.
fn probe(curve: &Curve, cell: &Cell, coordinate: f64) -> Result<(f64, f64), Refusal> {
    let exact = curve
        .over(&cell.region.point(coordinate))
        .map(|found| found.range.clamp(cell.heights));
    let height = match exact {
        Ok(exact) if cell.region.axis != Axis::Floats => log_mean(exact),
        _ => curve.at(&cell.region, coordinate)?,
    };
    let of_logarithm = height + (height.abs() * f64::EPSILON).ln();
    // Only an end of the support can lack a value here, and it has no mass.
    let error = exact.map_or(f64::NEG_INFINITY, |exact| {
        log_difference(exact).max(of_logarithm)
    });
    Ok((height, error))
}

/// The sum of masses, and the place of the cell with the largest.
fn total<'a>(masses: impl Iterator<Item = (f64, &'a Cell)> + Clone) -> (f64, f64) {
    let largest = masses.clone().max_by(|a, b| a.0.total_cmp(&b.0));
    (
        log_sum(masses.map(|(mass, _)| mass)),
        largest.map_or(f64::NAN, |(_, cell)| cell.region.place()),
    )
}
