//! Counts points in a grid of bins, in bounded memory.
//!
//! Draws are independent, so the first of them show where the rest will fall. They are kept, and
//! choose the bins; later draws are only counted.

use std::borrow::Cow;

use super::scale::{Domain, Scale};

pub(super) const PILOT_SIZE: usize = 16_384;

pub(super) struct Binner<const D: usize> {
    domains: [Domain; D],
    pilot: Vec<[f64; D]>,
    /// Present once the pilot is full.
    counts: Option<Counts<D>>,
}

#[derive(Clone)]
pub(super) struct Counts<const D: usize> {
    pub scales: [Scale; D],
    /// The last coordinate varies fastest.
    pub cells: Vec<u64>,
    /// Points in no cell: far in a tail, or not finite.
    pub outside: u64,
}

impl<const D: usize> Counts<D> {
    fn add(&mut self, point: [f64; D]) {
        let mut axes = self.scales.iter().zip(point);
        match axes.try_fold(0, |cell, (scale, value)| {
            Some(cell * scale.bins + scale.bin(value)?)
        }) {
            Some(cell) => self.cells[cell] += 1,
            None => self.outside += 1,
        }
    }

    pub fn inside(&self) -> u64 {
        self.cells.iter().sum()
    }
}

impl<const D: usize> Binner<D> {
    pub fn new(domains: [Domain; D]) -> Self {
        Self {
            domains,
            pilot: Vec::new(),
            counts: None,
        }
    }

    pub fn add(&mut self, point: [f64; D]) {
        if let Some(counts) = &mut self.counts {
            return counts.add(point);
        }
        self.pilot.push(point);
        if self.pilot.len() == PILOT_SIZE {
            self.counts = Some(self.count_pilot());
        }
    }

    pub fn counts(&self) -> Cow<'_, Counts<D>> {
        self.counts
            .as_ref()
            .map_or_else(|| Cow::Owned(self.count_pilot()), Cow::Borrowed)
    }

    /// The pilot's finite values of one coordinate, sorted.
    pub fn sample(&self, coordinate: usize) -> Vec<f64> {
        let mut values: Vec<f64> = self.pilot.iter().map(|point| point[coordinate]).collect();
        values.retain(|value| value.is_finite());
        values.sort_by(f64::total_cmp);
        values
    }

    fn count_pilot(&self) -> Counts<D> {
        let per_side = if D == 1 { 2.4 } else { 1.4 } * (self.pilot.len() as f64).cbrt();
        let bins = (per_side as usize).max(10);
        let scales: [Scale; D] =
            std::array::from_fn(|i| Scale::choose(&self.sample(i), self.domains[i], bins));
        let cells = vec![0; scales.iter().map(|scale| scale.bins).product()];
        let mut counts = Counts {
            scales,
            cells,
            outside: 0,
        };
        self.pilot.iter().for_each(|&point| counts.add(point));
        counts
    }
}
