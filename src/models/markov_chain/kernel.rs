//! A sparse transition matrix that can be sampled row by row.

use std::ops::Range;

/// (row, column, weight).
pub(super) type Entry = (usize, usize, f64);

#[derive(Debug, Clone)]
pub(super) struct Kernel {
    /// Where each row begins in the lists below, and where the last one ends.
    starts: Vec<usize>,
    targets: Vec<usize>,
    probabilities: Vec<f64>,
    /// Running sums within each row. The last of a row is exactly 1.
    cumulative: Vec<f64>,
}

impl Kernel {
    /// Scales each row to sum to 1. Weights are positive, and no position comes twice.
    pub(super) fn new(states: usize, mut entries: Vec<Entry>) -> Self {
        entries.sort_unstable_by_key(|&(row, column, _)| (row, column));
        let mut kernel = Self {
            starts: (0..=states)
                .map(|state| entries.partition_point(|entry| entry.0 < state))
                .collect(),
            targets: entries.iter().map(|entry| entry.1).collect(),
            probabilities: Vec::with_capacity(entries.len()),
            cumulative: Vec::with_capacity(entries.len()),
        };
        for row in entries.chunk_by(|a, b| a.0 == b.0) {
            let total: f64 = row.iter().map(|entry| entry.2).sum();
            let mut sum = 0.0;
            for &(_, _, weight) in row {
                sum += weight;
                kernel.probabilities.push(weight / total);
                kernel.cumulative.push(sum / total);
            }
        }
        kernel
    }

    /// The kernel whose step from y to x has weight `law(x)`·K(x, y).
    pub(super) fn reversed(&self, law: impl Fn(usize) -> f64) -> Self {
        let flows = (0..self.states()).flat_map(|from| {
            let mass = law(from);
            self.row(from).map(move |(to, p)| (to, from, mass * p))
        });
        Self::new(self.states(), flows.filter(|flow| flow.2 > 0.0).collect())
    }

    pub(super) fn states(&self) -> usize {
        self.starts.len() - 1
    }

    /// The states that `from` can move to, with their probabilities.
    pub(super) fn row(&self, from: usize) -> impl Iterator<Item = (usize, f64)> {
        self.span(from)
            .map(|index| (self.targets[index], self.probabilities[index]))
    }

    /// Where a uniform on [0, 1) takes `from`. A row that underflow has emptied stays put.
    #[inline]
    pub(super) fn target(&self, from: usize, uniform: f64) -> usize {
        let span = self.span(from);
        let passed = self.cumulative[span.clone()].partition_point(|&sum| sum <= uniform);
        self.targets[span].get(passed).copied().unwrap_or(from)
    }

    /// Squeezes a uniform on [0, 1) into the uniforms that take `from` to `to`.
    pub(super) fn uniform_given(&self, from: usize, to: usize, uniform: f64) -> f64 {
        let span = self.span(from);
        let Ok(rank) = self.targets[span.clone()].binary_search(&to) else {
            return uniform;
        };
        let index = span.start + rank;
        let squeezed = self.cumulative[index] - self.probabilities[index] * (1.0 - uniform);
        squeezed.clamp(0.0, 1.0_f64.next_down())
    }

    #[inline]
    fn span(&self, row: usize) -> Range<usize> {
        self.starts[row]..self.starts[row + 1]
    }
}
