//! Draws as numbers, whatever the model's type.

use std::ops::Range;

use crate::{Cancel, Error};

/// What shapes a run's sampler, beside the model.
#[derive(Debug, Clone, Default)]
pub struct Settings {
    pub seed: u64,
    pub max_steps: Option<u64>,
    pub max_bytes: Option<usize>,
    /// Whether to find each draw's coupling time, and not just a look-back that sufficed.
    pub timed: bool,
    pub cancel: Cancel,
}

/// A sampler whose draws come out as numbers.
pub trait Source: Send + Sync {
    /// Replaces `batch` by these draws, or by those before the first that fails.
    fn draw_into(&self, indices: Range<u64>, batch: &mut Batch) -> Result<(), Error>;
}

/// Consecutive draws, as numbers.
#[derive(Debug, Default)]
pub struct Batch {
    pub first_index: u64,
    values: Vec<f64>,
    /// For each draw, where its values end and how far it looked back.
    draws: Vec<(usize, u64)>,
}

impl Batch {
    pub(super) fn restart(&mut self, first_index: u64) {
        self.first_index = first_index;
        self.values.clear();
        self.draws.clear();
    }

    #[inline]
    pub(super) fn push(&mut self, steps: u64, append: impl FnOnce(&mut Vec<f64>)) {
        append(&mut self.values);
        self.draws.push((self.values.len(), steps));
    }

    /// Adds a draw for each look-back, with equal shares of `values`.
    pub(super) fn extend(&mut self, values: &[f64], look_backs: &[u64]) {
        let (before, each) = (self.values.len(), values.len() / look_backs.len().max(1));
        self.values.extend_from_slice(values);
        let draws = look_backs.iter().enumerate();
        self.draws
            .extend(draws.map(|(draw, &steps)| (before + (draw + 1) * each, steps)));
    }

    pub fn len(&self) -> u64 {
        self.draws.len() as u64
    }

    pub fn is_empty(&self) -> bool {
        self.draws.is_empty()
    }

    /// The values of all the draws, one draw after another.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// Each draw's coupling time or look-back.
    pub fn steps(&self) -> impl Iterator<Item = u64> {
        self.draws.iter().map(|&(_, steps)| steps)
    }

    /// Each draw's values, and its coupling time or look-back.
    pub fn iter(&self) -> impl Iterator<Item = (&[f64], u64)> {
        self.draws.iter().scan(0, |start, &(end, steps)| {
            Some((&self.values[std::mem::replace(start, end)..end], steps))
        })
    }
}
