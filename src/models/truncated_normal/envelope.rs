//! Cholesky's test of positive definiteness, at a cost that is known beforehand.
//!
//! The factor of a row starts no earlier than the row's own first entry, and a breadth-first
//! numbering keeps that near the diagonal. `nalgebra_sparse` neither renumbers nor limits its fill.

use nalgebra::DVectorView;
use nalgebra_sparse::CsrMatrix;

use crate::cancel;

/// The numbers in the factor: 320 MB.
const MAX_ENTRIES: f64 = 4e7;
/// The sum of the rows' squared lengths: a few seconds.
const MAX_WORK: f64 = 1e10;

/// A renumbering of a symmetric matrix with no diagonal, and the shape of its factor.
pub(super) struct Envelope<'a> {
    links: &'a CsrMatrix<f64>,
    /// The old number of each row, and the new number of each old one.
    order: Vec<usize>,
    place: Vec<usize>,
    /// How many entries each row of the factor has before its diagonal.
    lengths: Vec<usize>,
}

impl<'a> Envelope<'a> {
    /// `None` if factoring would take too much time or memory.
    pub(super) fn new(links: &'a CsrMatrix<f64>) -> Option<Self> {
        // The first search ends at the rim of each component, which is where to start the second.
        let order = reversed_search(
            links,
            &reversed_search(links, &Vec::from_iter(0..links.nrows())),
        );
        let mut place = vec![0; order.len()];
        for (new, &old) in order.iter().enumerate() {
            place[old] = new;
        }
        let length = |(new, &old): (usize, &usize)| {
            let neighbours = links.pattern().lane(old).iter();
            new - neighbours.fold(new, |first, &other| first.min(place[other]))
        };
        let lengths: Vec<usize> = order.iter().enumerate().map(length).collect();
        let total = |power| lengths.iter().map(|&n| (n as f64).powi(power)).sum::<f64>();
        (total(1) <= MAX_ENTRIES && total(2) <= MAX_WORK).then_some(Self {
            links,
            order,
            place,
            lengths,
        })
    }

    /// How far rounding in [`is_definite`](Self::is_definite) can move an eigenvalue.
    pub(super) fn rounding(&self) -> f64 {
        let band = self.lengths.iter().fold(0, |most, &n| n.max(most)) as f64 + 2.0;
        band * band * f64::EPSILON
    }

    /// Whether the matrix is positive definite with this number all along its diagonal.
    ///
    /// It is false once the work has been cancelled.
    pub(super) fn is_definite(&self, diagonal: f64) -> bool {
        // Each row ends with its diagonal entry.
        let mut factor: Vec<Vec<f64>> = Vec::with_capacity(self.order.len());
        for (i, (&old, &length)) in self.order.iter().zip(&self.lengths).enumerate() {
            let (first, mut row) = (i - length, vec![0.0; length + 1]);
            let links = self.links.row(old);
            for (&other, &link) in links.col_indices().iter().zip(links.values()) {
                if self.place[other] < i {
                    row[self.place[other] - first] = link;
                }
            }
            for (at, earlier) in factor[first..].iter().enumerate() {
                let (before, pivot) = earlier.split_at(earlier.len() - 1);
                row[at] = (row[at] - dot_of_ends(&row[..at], before)) / pivot[0];
            }
            let pivot = diagonal - dot_of_ends(&row, &row);
            if pivot <= 0.0 || pivot.is_nan() || cancel::checkpoint().is_err() {
                return false;
            }
            row[length] = pivot.sqrt();
            factor.push(row);
        }
        true
    }
}

/// The dot product of two rows that end in the same column.
fn dot_of_ends(a: &[f64], b: &[f64]) -> f64 {
    let shared = a.len().min(b.len());
    let [a, b] = [a, b].map(|row| DVectorView::from_slice(&row[row.len() - shared..], shared));
    a.dot(&b)
}

/// All nodes in reversed breadth-first order, entering each component at its first of `starts`.
fn reversed_search(links: &CsrMatrix<f64>, starts: &[usize]) -> Vec<usize> {
    let (mut order, mut seen) = (Vec::with_capacity(starts.len()), vec![false; starts.len()]);
    for start in starts {
        let (mut next, mut found) = (order.len(), std::slice::from_ref(start));
        loop {
            let is_new = |&&node: &&usize| !std::mem::replace(&mut seen[node], true);
            order.extend(found.iter().filter(is_new));
            let Some(&node) = order.get(next) else { break };
            (next, found) = (next + 1, links.pattern().lane(node));
        }
    }
    order.reverse();
    order
}
