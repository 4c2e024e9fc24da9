//! Cells that cover a region, made finer where the most mass is in doubt.

use std::collections::BinaryHeap;

use super::cell::{Cell, Surveyor};
use crate::formula::{Interval, log_sum};

/// A side is not split once it is this short, for its distance from the centre.
const FINEST: f64 = 1e-13;
/// A cell is loose if the logarithms of its two masses are this far apart.
const LOOSE: f64 = 10.0;
/// A side that is this many times shorter than another is seldom worth splitting.
const ASPECT: f64 = 8.0;

pub(super) struct Cover {
    pub cells: BinaryHeap<Cell>,
}

impl Cover {
    pub fn new(surveyor: &mut Surveyor, boxes: impl IntoIterator<Item = Box<[Interval]>>) -> Self {
        let cells = boxes.into_iter().map(|sides| surveyor.cell(sides, None));
        Self {
            cells: cells.filter(|cell| cell.mass > f64::NEG_INFINITY).collect(),
        }
    }

    pub fn mass(&self) -> f64 {
        log_sum(self.cells.iter().map(|cell| cell.mass))
    }

    pub fn sure_mass(&self) -> f64 {
        log_sum(self.cells.iter().map(|cell| cell.sure_mass))
    }

    pub fn heaviest(&self) -> Option<&Cell> {
        self.cells
            .iter()
            .max_by(|a, b| a.mass.total_cmp(&b.mass).then(a.depth.cmp(&b.depth)))
    }

    /// Splits cells until the surveyor has made `count` in all. It is false if it stops short,
    /// since no split can help or the work is cancelled.
    pub fn refine(&mut self, surveyor: &mut Surveyor, count: u64) -> bool {
        while surveyor.count < count {
            let is_settled = self
                .cells
                .peek()
                .is_none_or(|cell| cell.doubt == f64::NEG_INFINITY);
            if is_settled || crate::cancel::checkpoint().is_err() {
                return false;
            }
            let Some(mut cell) = self.cells.pop() else {
                return false;
            };
            if let Some(halves) = split(surveyor, &cell) {
                self.cells.extend(
                    halves
                        .into_iter()
                        .filter(|half| half.mass > f64::NEG_INFINITY),
                );
                continue;
            }
            let is_unbounded = cell.mass == f64::INFINITY;
            cell.doubt = f64::NEG_INFINITY;
            self.cells.push(cell);
            if is_unbounded {
                return false;
            }
        }
        true
    }
}

/// A way to split a cell.
struct Cut {
    axis: usize,
    length: f64,
    parts: [Interval; 2],
}

/// Takes the split that leaves the least in doubt, among those worth trying.
fn split(surveyor: &mut Surveyor, cell: &Cell) -> Option<[Cell; 2]> {
    let cut = |(axis, &side): (usize, &Interval)| {
        let parts = parts(side, surveyor.is_whole[axis])?;
        Some(Cut {
            axis,
            length: length(side),
            parts,
        })
    };
    let mut cuts = Vec::from_iter(cell.sides.iter().enumerate().filter_map(cut));
    cuts.sort_by(|a, b| b.length.total_cmp(&a.length));
    let longest = cuts.first()?.length;
    if cell.mass - cell.sure_mass > LOOSE && cuts.len() > 1 {
        cuts = vec![cuts.swap_remove(most_to_blame(surveyor, cell, &cuts))];
    } else {
        cuts.retain(|cut| cut.length >= longest / (2.0 * ASPECT));
    }
    let trial = |cut: Cut| {
        let halves = cut.parts.map(|part| {
            let mut sides = cell.sides.clone();
            sides[cut.axis] = part;
            surveyor.cell(sides, Some(cell))
        });
        (log_sum(halves.iter().map(|half| half.doubt)), halves)
    };
    let best = cuts
        .into_iter()
        .map(trial)
        .min_by(|a, b| a.0.total_cmp(&b.0));
    best.map(|best| best.1)
}

/// Where the bounds are far apart, one split may gain nothing although a few would gain much. So
/// the side is taken along which alone the bound is highest. A short one is taken only if that bound
/// is above the summit, and so is surely loose. `cuts` run from the longest.
fn most_to_blame(surveyor: &mut Surveyor, cell: &Cell, cuts: &[Cut]) -> usize {
    let within = |aspect: f64| cuts.partition_point(|cut| cut.length >= cuts[0].length / aspect);
    let (mut best, mut highest) = (0, f64::NEG_INFINITY);
    for (at, cut) in cuts.iter().enumerate() {
        let top = surveyor.top_along(cell, cut.axis);
        if top > highest + 1.0 && (at < within(ASPECT) || top > surveyor.summit.0 + 3.0) {
            (best, highest) = (at, top);
        }
    }
    if highest > surveyor.summit.0 - 2.0 * LOOSE || surveyor.is_mixed {
        return best;
    }
    // No side is loose alone, as on a narrow ridge. Then it is the one whose removal helps most.
    let mut lowest = f64::INFINITY;
    for (at, cut) in cuts[..within(ASPECT * ASPECT)].iter().enumerate() {
        let top = surveyor.top_across(cell, cut.axis);
        if top < lowest - 1.0 {
            (best, lowest) = (at, top);
        }
    }
    best
}

/// The length of a side, on a scale that shrinks what is far from the centre.
fn length(side: Interval) -> f64 {
    let squeezed = |end: f64| end.clamp(-1e300, 1e300).asinh().asinh();
    squeezed(side.high) - squeezed(side.low)
}

/// A long side loses a piece near its inner end, where the mass is likeliest.
fn parts(side: Interval, is_whole: bool) -> Option<[Interval; 2]> {
    let Interval { low, high } = side;
    let near = side.abs().low;
    let cut = if side.width() <= 1.0 + near {
        low.midpoint(high)
    } else if low < 0.0 && 0.0 < high {
        0.0
    } else {
        let even = near.asinh().midpoint(side.abs().high.asinh()).sinh();
        even.min(2.0 + near * (2.0 + near / 8.0))
            .copysign(low + high)
    };
    let (last, first) = match is_whole {
        true => (cut.floor(), cut.floor() + 1.0),
        false if side.width() < FINEST * (1.0 + near) => return None,
        false => (cut, cut),
    };
    (low < first && last < high).then_some([Interval::new(low, last), Interval::new(first, high)])
}
