//! A symmetric matrix, scaled to a unit diagonal.

use nalgebra::DMatrix;
use nalgebra_sparse::{CooMatrix, CsrMatrix};

use super::envelope::Envelope;
use crate::limits::{ROUNDING, are_mirrored};
use crate::models::tilting::{Triangle, dot, keep_going};
use crate::{Error, cancel, error};

/// A margin of dominance below this could be rounding.
const LEAST_MARGIN: f64 = 1e-7;
/// The entries that one run of the power method may visit.
const POWER_WORK: usize = 200_000_000;

/// The matrix with entries `rootsᵢ·rootsⱼ·(δᵢⱼ + linksᵢⱼ)`.
#[derive(Debug)]
pub(super) struct Scaled {
    /// The square roots of the diagonal.
    pub(super) roots: Vec<f64>,
    /// Symmetric, with no diagonal and no stored zero.
    pub(super) links: CsrMatrix<f64>,
}

impl Scaled {
    /// Refuses a matrix that is not square, finite and symmetric, with a positive diagonal.
    pub(super) fn new(name: &str, matrix: &CsrMatrix<f64>) -> Result<Self, Error> {
        let shape = (matrix.nrows(), matrix.ncols());
        let (is_square, cause) = (shape.0 == shape.1, "it must be square and not empty");
        error::require(
            is_square && shape.0 > 0,
            &format!("{name} shape"),
            shape,
            cause,
        )?;
        let entry = |i, j| matrix.get_entry(i, j).map_or(0.0, |at| at.into_value());
        let refuse = |i: usize, j: usize, cause: &str| {
            let cause = format!("at row {}, column {} (from 1), {cause}", i + 1, j + 1);
            Err(Error::parameter(
                format!("{name} entry"),
                entry(i, j),
                cause,
            ))
        };

        if let Some((i, j, _)) = matrix.triplet_iter().find(|at| !at.2.is_finite()) {
            return refuse(i, j, "it must be a finite number");
        }
        let mut roots = Vec::with_capacity(shape.0);
        for i in 0..shape.0 {
            let diagonal = entry(i, i);
            if diagonal <= 0.0 {
                return refuse(i, i, "a positive definite matrix has a positive diagonal");
            } else if !(1e-150..=1e150).contains(&diagonal) {
                return refuse(i, i, "the diagonal must lie between 1e-150 and 1e150");
            }
            roots.push(diagonal.sqrt());
        }
        keep_going()?;
        let mut halves = matrix.filter(|i, j, _| i != j);
        for (count, (i, j, value)) in halves.triplet_iter_mut().enumerate() {
            cancel::now_and_then(count)?;
            let (unit, mirrored) = (roots[i] * roots[j], entry(j, i));
            if !are_mirrored(*value, mirrored, unit) {
                let cause = format!("it must be symmetric, but the mirrored entry is {mirrored:?}");
                return refuse(i, j, &cause);
            } else if value.abs() > (1.0 + ROUNDING) * unit {
                let cause = "the matrix is not positive definite, \
                    since this entry's square exceeds the product of its two diagonal entries";
                return refuse(i, j, cause);
            }
            *value *= 0.5 / unit;
        }
        let mirrored = halves.transpose();
        keep_going()?;
        let sums = halves + mirrored;
        keep_going()?;
        let links = sums.filter(|_, _, &link| link != 0.0);
        Ok(Self { roots, links })
    }

    /// xᵀ·matrix·x.
    pub(super) fn quadratic_form(&self, x: impl Fn(usize) -> f64) -> f64 {
        let scaled = |i: usize| self.roots[i] * x(i);
        let own: f64 = (0..self.roots.len()).map(|i| scaled(i).powi(2)).sum();
        let links = self.links.triplet_iter();
        links.fold(own, |sum, (i, j, link)| sum + link * scaled(i) * scaled(j))
    }

    /// The scaled matrix's dense factor, unless a pivot is not above `least`.
    pub(super) fn factor(&self, least: f64) -> Result<Option<Triangle>, Error> {
        let (links, size) = (DMatrix::from(&self.links), self.roots.len());
        let row = |i: usize| [&links.as_slice()[i * size..][..i], &[1.0]].concat();
        Triangle::new((0..size).map(row), least)
    }

    /// The inverse, which is dense, or `None` if the matrix is not positive definite.
    pub(super) fn inverse(&self) -> Result<Option<CsrMatrix<f64>>, Error> {
        let Some(factor) = self.factor(0.0)? else {
            return Ok(None);
        };
        let size = self.roots.len();
        let (mut columns, mut inverse) = (Vec::new(), DMatrix::zeros(size, size));
        for (i, root) in self.roots.iter().enumerate() {
            keep_going()?;
            let mut column = vec![0.0; size];
            column[i] = root.recip();
            factor.solve(&mut column);
            columns.push(column);
            for (j, earlier) in columns.iter().enumerate() {
                let entry = dot(&columns[i][i..], &earlier[i..]);
                (inverse[(i, j)], inverse[(j, i)]) = (entry, entry);
            }
        }
        Ok(Some(CsrMatrix::from(&inverse)))
    }

    /// A positive number below every eigenvalue of the scaled matrix, or why there is none.
    pub(super) fn eigenvalue_floor(&self, name: &str) -> Result<f64, Error> {
        // No eigenvalue of the links exceeds the spectral radius of their absolute values. From
        // this start, the first bound on that is the test for diagonal dominance.
        let mut margin = 0.0_f64;
        for radius in power_method(&self.links, self.roots.clone()) {
            margin = margin.max(1.0 - radius.at_most);
            if margin > 0.01 || radius.at_least >= 1.0 {
                break;
            }
        }
        let floor = if margin >= LEAST_MARGIN {
            Ok(margin)
        } else {
            self.floor_by_factoring()
        };
        keep_going()?;
        let size = self.roots.len();
        // Half is left for rounding.
        floor
            .map(|floor| 0.5 * floor)
            .map_err(|cause| Error::parameter(format!("{name} of dimension"), size, cause))
    }

    fn floor_by_factoring(&self) -> Result<f64, &'static str> {
        let envelope = Envelope::new(&self.links).ok_or(
            "it is not diagonally dominant, and too large to test for positive definiteness \
             by factoring (the limit is about 3000 dense rows, or a 300×300 lattice)",
        )?;
        let least = (4.0 * envelope.rounding()).max(1e-12);
        [1e-2, 1e-5, least]
            .into_iter()
            .find(|&floor| floor >= least && envelope.is_definite(1.0 - floor))
            .ok_or_else(|| {
                if envelope.is_definite(1.0 + least) {
                    "it is singular, or too nearly so to tell, and must be positive definite"
                } else {
                    "it is not positive definite: it has a negative eigenvalue"
                }
            })
    }

    /// An estimate, from below, of the spectral radius of the absolute links among some coordinates.
    pub(super) fn radius_among(&self, includes: impl Fn(usize) -> bool) -> f64 {
        let links = self.links.filter(|i, j, _| includes(i) && includes(j));
        let estimates = power_method(&links, vec![1.0; links.nrows()]);
        estimates.fold(0.0, |best, radius| radius.at_least.max(best))
    }

    /// The same for how far-off bounds move each other. `is_far` is asked of each coordinate's
    /// lower end (`false`) and upper end (`true`), and the other ends stay where they are.
    pub(super) fn radius_of_ends(&self, is_far: impl Fn(usize, bool) -> bool) -> f64 {
        let place = |i: usize, is_upper| 2 * i + usize::from(is_upper);
        let mut links = CooMatrix::new(2 * self.roots.len(), 2 * self.roots.len());
        for (i, j, &link) in self.links.triplet_iter() {
            for own in [false, true] {
                // A negative link attracts, and so ties ends of the same kind.
                let other = own == (link < 0.0);
                if is_far(i, own) && is_far(j, other) {
                    links.push(place(i, own), place(j, other), link);
                }
            }
        }
        let links = CsrMatrix::from(&links);
        let estimates = power_method(&links, vec![1.0; links.nrows()]);
        estimates.fold(0.0, |best, radius| radius.at_least.max(best))
    }
}

struct Radius {
    /// Rayleigh's quotient.
    at_least: f64,
    /// Collatz and Wielandt's bound, which any positive vector gives.
    at_most: f64,
}

/// Ever closer bounds on the spectral radius of the absolute values of a symmetric matrix.
fn power_method(links: &CsrMatrix<f64>, mut vector: Vec<f64>) -> impl Iterator<Item = Radius> {
    let steps = (POWER_WORK / (links.nnz() + 4 * links.nrows())).clamp(1, 200);
    let steps = (0..steps).take_while(|_| keep_going().is_ok());
    steps.map(move |_| {
        let mut image = vec![0.0; vector.len()];
        for (i, j, link) in links.triplet_iter() {
            image[i] += link.abs() * vector[j];
        }
        let (mut product, mut square, mut at_most, mut largest) = (0.0, 0.0, 0.0_f64, 0.0_f64);
        for (&x, &y) in vector.iter().zip(&image) {
            (product, square) = (product + x * y, square + x * x);
            (at_most, largest) = (at_most.max(y / x), largest.max(x + y));
        }
        // Adding the vector itself keeps a bipartite graph from making it oscillate.
        for (x, y) in vector.iter_mut().zip(image) {
            *x = ((*x + y) / largest).max(1e-150);
        }
        Radius {
            at_least: product / square,
            at_most,
        }
    })
}
