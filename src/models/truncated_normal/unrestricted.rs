//! A normal law before its restriction, with a dense square root.

use std::borrow::Cow;

use nalgebra_sparse::{CooMatrix, CsrMatrix};

use super::check_mean;
use super::matrix::Scaled;
use crate::models::tilting::{LEAST_VARIANCE, Triangle, dot, keep_going};
use crate::{Bounds, Error, StateSet, error};

/// The most rows of a matrix that is inverted, or factored for tilting.
pub(super) const MAX_DENSE_ROWS: usize = 2000;

/// Which matrix describes the law.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Given {
    Covariance,
    Precision,
}

impl Given {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Covariance => "covariance",
            Self::Precision => "precision",
        }
    }

    /// The coordinates that have no variance, and the matrix with variance 1 in their place.
    pub(super) fn constants(
        self,
        matrix: &CsrMatrix<f64>,
    ) -> (Vec<usize>, Cow<'_, CsrMatrix<f64>>) {
        let size = matrix.nrows();
        if self == Self::Precision || size != matrix.ncols() {
            return (Vec::new(), Cow::Borrowed(matrix));
        }
        let mut varies = vec![false; size];
        for (i, j, _) in matrix.triplet_iter().filter(|entry| *entry.2 != 0.0) {
            (varies[i], varies[j]) = (true, true);
        }
        let constants = Vec::from_iter((0..size).filter(|&i| !varies[i]));
        if constants.is_empty() {
            return (constants, Cow::Borrowed(matrix));
        }
        let mut ones = CooMatrix::new(size, size);
        constants.iter().for_each(|&i| ones.push(i, i, 1.0));
        (constants, Cow::Owned(matrix + CsrMatrix::from(&ones)))
    }
}

/// Fixes each of the `constants` at its mean, which its side must hold.
pub(super) fn fix_constants(
    constants: &[usize],
    mean: &[f64],
    sides: &mut [Bounds<f64>],
) -> Result<(), Error> {
    for &i in constants {
        if !sides[i].contains(&mean[i]) {
            let (place, value) = (i + 1, mean[i]);
            let cause =
                format!("coordinate {place} (from 1) has variance 0, so it is always {value:?}");
            return Err(Error::parameter(
                "interval",
                sides[i].lower..=sides[i].upper,
                cause,
            ));
        }
        sides[i] = Bounds::point(mean[i]);
    }
    Ok(())
}

#[derive(Debug)]
pub(super) struct Unrestricted {
    pub(super) mean: Vec<f64>,
    pub(super) constants: Vec<usize>,
    pub(super) given: Given,
    /// The square roots of the given matrix's diagonal, and its factor once that is scaled to 1.
    roots: Vec<f64>,
    factor: Triangle,
}

impl Unrestricted {
    pub(super) fn new(mean: &[f64], matrix: &CsrMatrix<f64>, given: Given) -> Result<Self, Error> {
        let (name, size) = (given.name(), matrix.nrows());
        let cause =
            format!("tilting factors it densely, so at most {MAX_DENSE_ROWS} rows are taken");
        error::require(
            size <= MAX_DENSE_ROWS,
            &format!("{name} of dimension"),
            size,
            &cause,
        )?;
        let (constants, matrix) = given.constants(matrix);
        let scaled = Scaled::new(name, &matrix)?;
        check_mean(mean, size)?;
        let Some(factor) = scaled.factor(LEAST_VARIANCE)? else {
            scaled.eigenvalue_floor(name)?;
            return Err(singular(given, size));
        };
        Ok(Self {
            mean: mean.to_vec(),
            constants,
            given,
            roots: scaled.roots,
            factor,
        })
    }

    /// The rows of a matrix R for which the covariance is R·Rᵀ, with variance 1 for constants.
    pub(super) fn root(&self) -> Result<Vec<Vec<f64>>, Error> {
        let row = |(i, &root): (usize, &f64)| {
            keep_going()?;
            let mut row = vec![0.0; self.roots.len()];
            if self.given == Given::Precision {
                row[i] = root.recip();
                self.factor.solve(&mut row);
            } else {
                let entries = row.iter_mut().zip(&self.factor.rows()[i]);
                entries.for_each(|(entry, scaled)| *entry = root * scaled);
            }
            Ok(row)
        };
        self.roots.iter().enumerate().map(row).collect()
    }

    /// The entry (i, j) of the covariance, from its [`root`](Self::root), which is triangular.
    pub(super) fn covariance(&self, root: &[Vec<f64>], i: usize, j: usize) -> f64 {
        match self.given {
            Given::Covariance => dot(&root[i][..=i.min(j)], &root[j]),
            Given::Precision => dot(&root[i][i.max(j)..], &root[j][i.max(j)..]),
        }
    }

    /// The log density at `x` less that at `centre`, which keeps its digits far from the mean.
    pub(super) fn log_density_from(&self, centre: &[f64], x: &[f64]) -> f64 {
        if self.constants.iter().any(|&i| x[i] != self.mean[i]) {
            return f64::NEG_INFINITY;
        }
        let (near, far) = (self.whitened(x, centre), self.whitened(centre, &self.mean));
        -0.5 * dot(&near, &near) - dot(&near, &far)
    }

    /// R⁻¹·(x − origin).
    fn whitened(&self, x: &[f64], origin: &[f64]) -> Vec<f64> {
        let offsets = x
            .iter()
            .zip(origin)
            .map(|(x, origin)| x - origin)
            .zip(&self.roots);
        if self.given == Given::Precision {
            let scaled = Vec::from_iter(offsets.map(|(offset, root)| offset * root));
            return self.factor.transposed_times(&scaled);
        }
        let mut scaled = Vec::from_iter(offsets.map(|(offset, root)| offset / root));
        self.factor.solve(&mut scaled);
        scaled
    }
}

pub(super) fn singular(given: Given, size: usize) -> Error {
    let cause = "it is singular, or too nearly so to tell, and must be positive definite";
    Error::parameter(format!("{} of dimension", given.name()), size, cause)
}
