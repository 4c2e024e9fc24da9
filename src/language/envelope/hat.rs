//! The finished envelope, and points drawn under it.

use rand::RngExt;
use rand::distr::weighted::WeightedIndex;

use super::cell::{Cell, Point};
use super::tape::Tape;
use crate::Stream;
use crate::formula::log_sum;

/// A cell with less than this share of the mass, as a logarithm, has a weight of 0 as a float.
const NEVER_DRAWN: f64 = -750.0;

pub(super) struct Hat {
    cells: Vec<Cell>,
    by_mass: WeightedIndex<f64>,
    is_whole: Vec<bool>,
    /// The logarithm of its integral.
    pub mass: f64,
}

/// What some points drawn with a fixed seed show.
pub(super) struct Trial {
    /// The mean of the density over the envelope, which is the chance of acceptance.
    pub acceptance: f64,
    pub standard_error: f64,
    /// The point at which that ratio was greatest.
    pub best: Point,
}

impl Hat {
    /// There is none if the mass is 0 or infinite.
    pub fn new<'a>(
        cells: impl Iterator<Item = &'a Cell> + Clone,
        is_whole: &[bool],
    ) -> Option<Self> {
        let mass =
            Some(log_sum(cells.clone().map(|cell| cell.mass))).filter(|mass| mass.is_finite())?;
        let cells = Vec::from_iter(cells.filter(|cell| cell.mass - mass > NEVER_DRAWN).cloned());
        let by_mass = WeightedIndex::new(cells.iter().map(|cell| (cell.mass - mass).exp())).ok()?;
        Some(Self {
            cells,
            by_mass,
            is_whole: is_whole.to_vec(),
            mass,
        })
    }

    /// A point, the logarithm of the envelope there, and its cell.
    #[inline]
    pub fn draw(&self, rng: &mut Stream) -> (Point, f64, &Cell) {
        let cell = &self.cells[rng.sample(&self.by_mass)];
        let (point, height) = cell.draw(&self.is_whole, rng);
        (point, height, cell)
    }

    pub fn trial(&self, tape: &Tape, seed: u64, count: u64) -> Trial {
        let (mut rng, mut values) = (Stream::new(seed), Vec::new());
        let (mut total, mut squares, mut best) = (0.0, 0.0, (-1.0, Point::default()));
        for _ in 0..count {
            if crate::cancel::checkpoint().is_err() {
                total = f64::NAN;
                break;
            }
            let (point, height, _) = self.draw(&mut rng);
            let ratio = (tape.value(&point, &mut values) - height).exp();
            (total, squares) = (total + ratio, squares + ratio * ratio);
            if ratio > best.0 {
                best = (ratio, point);
            }
        }
        let (count, acceptance) = (count as f64, total / count as f64);
        Trial {
            acceptance,
            standard_error: ((squares / count - acceptance * acceptance).max(0.0) / (count - 1.0))
                .sqrt(),
            best: best.1,
        }
    }
}
