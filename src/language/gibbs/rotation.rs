//! A linear change of variables that makes normal unknowns independent given all the others.
//!
//! Let a group β enter the log density only as −w₀‖A₀β − a₀‖² − w₁‖A₁β − a₁‖², with weights in the
//! other unknowns and A₀ of full rank. One matrix T makes the columns of both A₀T and A₁T
//! orthogonal, and in β = Tγ + β₀ each square then holds a single γ.

use std::collections::BTreeMap;

use nalgebra::{DMatrix, DVector};

use super::energy::Energy;
use super::polynomial::{Atom, Monomial, ONE, Polynomial};
use crate::language::Range;

const MOST_UNKNOWNS: usize = 200;
/// The most entries of the dense rows, times the unknowns.
const MOST_WORK: usize = 400_000_000;
/// A pivot below this share of its column leaves too few digits.
const LEAST_PIVOT: f64 = 1e-7;

/// β = matrix·γ + origin, where γ has taken the places of these unknowns.
#[derive(Debug)]
pub(super) struct Rotation {
    pub unknowns: Vec<usize>,
    pub matrix: DMatrix<f64>,
    pub origin: DVector<f64>,
}

/// The term −weight·size·(offset + slopes·β)².
pub(super) struct Row {
    pub monomial: Monomial,
    pub weight: Monomial,
    pub size: f64,
    pub offset: f64,
    pub slopes: Vec<(usize, f64)>,
}

fn root(parents: &mut [usize], mut node: usize) -> usize {
    while parents[node] != node {
        parents[node] = parents[parents[node]];
        node = parents[node];
    }
    node
}

impl Energy {
    /// For each unknown, whether it may lie anywhere on the line.
    pub fn free(&self) -> Vec<bool> {
        let ranges = self.algebra.ranges.iter();
        ranges.map(|range| *range == Range::REAL).collect()
    }

    pub fn replace(&mut self, mut removed: Vec<Monomial>, added: Vec<(Monomial, f64)>) {
        if !removed.is_empty() {
            removed.sort_unstable();
            let kept = self
                .sum
                .terms()
                .filter(|term| removed.binary_search(&term.0).is_err());
            self.sum = kept.chain(added).filter(|term| term.0 != ONE).collect();
        }
    }

    /// Changes the variables of each group that allows it.
    pub fn rotate(&mut self) -> Vec<Rotation> {
        let is_free = self.free();
        let mut parents: Vec<usize> = (0..is_free.len()).collect();
        let mut members = Vec::new();
        for term in self.sum.terms() {
            let mut free = self
                .algebra
                .reads([term])
                .into_iter()
                .filter(|&unknown| is_free[unknown]);
            let Some(first) = free.next() else { continue };
            for other in free {
                let joined = root(&mut parents, other);
                parents[joined] = root(&mut parents, first);
            }
            members.push((first, term));
        }
        let mut groups = BTreeMap::<usize, Vec<_>>::new();
        for (first, term) in members {
            groups
                .entry(root(&mut parents, first))
                .or_default()
                .push(term);
        }
        let (mut rotations, mut removed, mut added) = (Vec::new(), Vec::new(), Vec::new());
        for terms in groups.into_values() {
            let mut unknowns = self.algebra.reads(terms.iter().copied());
            unknowns.retain(|&unknown| is_free[unknown]);
            let count = unknowns.len();
            if !(2..=MOST_UNKNOWNS).contains(&count)
                || terms.len() * count * count > MOST_WORK
                || crate::cancel::checkpoint().is_err()
            {
                continue;
            }
            let rows: Option<Vec<Row>> =
                terms.iter().map(|&term| self.row(term, &is_free)).collect();
            if let Some(rows) = rows
                && let Some(rotation) = self.diagonalise(unknowns, &rows, &mut added)
            {
                removed.extend(rows.iter().map(|row| row.monomial));
                rotations.push(rotation);
            }
        }
        self.replace(removed, added);
        rotations
    }

    pub fn row(&mut self, (monomial, factor): (Monomial, f64), is_free: &[bool]) -> Option<Row> {
        let (own, weight) = self.algebra.partition(monomial, |algebra, atom| {
            let mut reads = false;
            algebra.visit_atom(atom, &mut |unknown| reads |= is_free[unknown]);
            reads
        });
        let (offset, slopes) = match self.algebra.as_power(own)? {
            (&Atom::Value(unknown), 2.0) => (0.0, vec![(unknown, 1.0)]),
            (Atom::Square(base), 1.0) => self.algebra.as_linear(base)?,
            _ => return None,
        };
        let is_row = factor < 0.0 && slopes.iter().all(|slope| is_free[slope.0]);
        is_row.then_some(Row {
            monomial,
            weight,
            size: -factor,
            offset,
            slopes,
        })
    }

    /// Appends the group's new terms to `added`.
    fn diagonalise(
        &mut self,
        unknowns: Vec<usize>,
        rows: &[Row],
        added: &mut Vec<(Monomial, f64)>,
    ) -> Option<Rotation> {
        let mut classes = BTreeMap::<Monomial, Vec<&Row>>::new();
        rows.iter()
            .for_each(|row| classes.entry(row.weight).or_default().push(row));
        if classes.len() > 2 {
            return None;
        }
        let count = unknowns.len();
        let mut triangles: Vec<_> = classes
            .into_iter()
            .map(|(weight, rows)| (weight, triangle(&rows, &unknowns)))
            .collect();
        let has_full_rank = |r: &DMatrix<f64>| {
            (0..count).all(|j| r[(j, j)].abs() > LEAST_PIVOT * r.column(j).norm())
        };
        let (weight, first) =
            triangles.remove(triangles.iter().position(|each| has_full_rank(&each.1))?);
        let mut matrix = first
            .view((0, 0), (count, count))
            .solve_upper_triangular(&DMatrix::identity(count, count))?;
        let origin = -(&matrix * first.view((0, count), (count, 1))).column(0);

        let mut terms = vec![(weight, -first[(count, count)].powi(2))];
        let mut squares: Vec<_> = (0..count).map(|j| (weight, j, 0.0, 1.0)).collect();
        if let Some((weight, second)) = triangles.pop() {
            let slopes = second.columns(0, count);
            let mut residual = second.column(count) + slopes * &origin;
            let mut design = slopes * &matrix;
            orthogonalise(&mut design, &mut matrix, &slopes.abs())?;
            for (j, column) in design.column_iter().enumerate() {
                let length = column.norm();
                if length > 0.0 {
                    let offset = column.dot(&residual) / length;
                    residual -= column * (offset / length);
                    squares.push((weight, j, offset, length));
                }
            }
            terms.push((weight, -residual.norm_squared()));
        }
        for (weight, j, offset, slope) in squares {
            let base = self
                .algebra
                .atom(Atom::Value(unknowns[j]))
                .scaled(slope)
                .shifted(offset);
            let square = self.algebra.square(base);
            terms.extend(
                self.algebra
                    .times(&square, &Polynomial::from_iter([(weight, -1.0)]))
                    .terms(),
            );
        }
        let mut numbers = matrix
            .iter()
            .chain(&origin)
            .chain(terms.iter().map(|term| &term.1));
        numbers.all(|number| number.is_finite()).then_some(())?;
        added.extend(terms);
        Some(Rotation {
            unknowns,
            matrix,
            origin,
        })
    }
}

/// The square R of QR for the rows' slopes and then their offsets, which has the same sum of squares.
fn triangle(rows: &[&Row], unknowns: &[usize]) -> DMatrix<f64> {
    let count = unknowns.len();
    let mut dense = DMatrix::zeros(rows.len().max(count + 1), count + 1);
    // With the largest rows first, Householder's method keeps the digits of the small ones.
    let size = |row: &Row| {
        row.size
            * row
                .slopes
                .iter()
                .map(|slope| slope.1 * slope.1)
                .sum::<f64>()
    };
    let mut rows: Vec<_> = rows.iter().map(|row| (size(row), row)).collect();
    rows.sort_by(|a, b| b.0.total_cmp(&a.0));
    for (i, (_, row)) in rows.into_iter().enumerate() {
        let scale = row.size.sqrt();
        dense[(i, count)] = scale * row.offset;
        for &(unknown, slope) in &row.slopes {
            dense[(i, unknowns.partition_point(|&other| other < unknown))] = scale * slope;
        }
    }
    dense.qr().unpack_r()
}

/// Turns pairs of columns, in both matrices, until those of `design` are orthogonal (Hestenes 1958).
/// Unlike a bidiagonal SVD, it keeps the digits of a short column beside a long one.
///
/// A column that is only the rounding of its product `magnitudes`·|matrix| becomes 0.
fn orthogonalise(
    design: &mut DMatrix<f64>,
    matrix: &mut DMatrix<f64>,
    magnitudes: &DMatrix<f64>,
) -> Option<()> {
    let count = design.ncols();
    let rounding = 4.0 * (count + 4) as f64 * f64::EPSILON;
    for _ in 0..60 {
        crate::cancel::checkpoint().ok()?;
        let noise = magnitudes * matrix.abs();
        for (mut column, noise) in design.column_iter_mut().zip(noise.column_iter()) {
            if column.norm() <= rounding * noise.norm() {
                column.fill(0.0);
            }
        }
        let mut is_done = true;
        for (i, j) in (0..count).flat_map(|j| (0..j).map(move |i| (i, j))) {
            let (a, b) = (design.column(i), design.column(j));
            let (cross, first, second) = (a.dot(&b), a.norm_squared(), b.norm_squared());
            if cross.abs() <= rounding * first.sqrt() * second.sqrt() {
                continue;
            }
            is_done = false;
            let ratio = (second - first) / (2.0 * cross);
            let tangent = 1_f64.copysign(ratio) / (ratio.abs() + ratio.hypot(1.0));
            let cosine = tangent.hypot(1.0).recip();
            for turned in [&mut *design, &mut *matrix] {
                let (mut a, mut b) = turned.columns_range_pair_mut(i, j);
                for (a, b) in a.iter_mut().zip(b.iter_mut()) {
                    (*a, *b) = (cosine * (*a - tangent * *b), cosine * (*b + tangent * *a));
                }
            }
        }
        if is_done {
            return Some(());
        }
    }
    None
}
