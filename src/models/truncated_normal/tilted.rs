//! The restricted normal law by minimax tilting.

use nalgebra::DMatrix;
use nalgebra_sparse::CsrMatrix;

use super::unrestricted::{Given, Unrestricted, fix_constants, singular};
use super::{checked_sides, rounding};
use crate::direct::{Rejection, offering_chain};
use crate::models::tilting::{
    Cholesky, Coordinate, Dense, LogEstimate, Observations, Order, Output, Tilt, Tilted, dot,
};
use crate::{Bounds, Error, StateSet, error};

/// A normal law restricted to a box, or by linear constraints, drawn by minimax tilting (Botev 2017).
///
/// It is [rejection sampling](Rejection), so strong correlation and far tails cost little. The
/// set-up grows with the cube of the dimension, which is at most 2000, and a proposal with its
/// square. For a larger sparse precision, use [`MultivariateTruncatedNormal`](super::MultivariateTruncatedNormal).
///
/// The mean and the matrix, a `&DMatrix` or a sparse one, are those of the law before the
/// restriction. Sides may be infinite, and equal ends fix a coordinate. The matrix is symmetric and
/// positive definite, except that a coordinate with variance 0 is a constant.
///
/// ```
/// use perfectsim::{Sampler, models::TiltedNormal, nalgebra::DMatrix};
///
/// // Nine normals with correlation 1/2 are all positive with probability 1/10.
/// let covariance = DMatrix::from_fn(9, 9, |i, j| if i == j { 1.0 } else { 0.5 });
/// let model = TiltedNormal::from_covariance(&[0.0; 9], &covariance, &[0.0; 9], &[f64::INFINITY; 9])?;
/// assert!(Sampler::new(&model, 1).draw(0)?.iter().all(|&x| x >= 0.0));
/// assert!((model.log_probability()?.value.exp() - 0.1).abs() < 0.001);
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug)]
pub struct TiltedNormal {
    pub(super) chain: Rejection<Tilted<Dense>>,
    law: Unrestricted,
    sides: Vec<Bounds<f64>>,
    /// The rows whose products with x have those sides, unless x itself has them.
    constraints: Option<Vec<Vec<f64>>>,
}

impl TiltedNormal {
    /// The law with this covariance, on the box from `lower` to `upper`.
    pub fn from_covariance(
        mean: &[f64],
        covariance: impl Into<CsrMatrix<f64>>,
        lower: &[f64],
        upper: &[f64],
    ) -> Result<Self, Error> {
        Self::on_box(mean, &covariance.into(), Given::Covariance, lower, upper)
    }

    /// The law with this precision, on the box from `lower` to `upper`.
    pub fn from_precision(
        mean: &[f64],
        precision: impl Into<CsrMatrix<f64>>,
        lower: &[f64],
        upper: &[f64],
    ) -> Result<Self, Error> {
        Self::on_box(mean, &precision.into(), Given::Precision, lower, upper)
    }

    /// The law with this covariance, given that `lower` ≤ A·x ≤ `upper`, where A is `constraints`.
    ///
    /// The rows of A must be independent. A draw meets them up to the rounding of A·x.
    ///
    /// ```
    /// use perfectsim::{Sampler, models::TiltedNormal, nalgebra::{self, DMatrix, dmatrix}};
    ///
    /// // Three increasing normals that sum to 1.
    /// let rows = dmatrix![-1.0, 1.0, 0.0; 0.0, -1.0, 1.0; 1.0, 1.0, 1.0];
    /// let (lower, upper) = ([0.0, 0.0, 1.0], [f64::INFINITY, f64::INFINITY, 1.0]);
    /// let identity = DMatrix::identity(3, 3);
    /// let model = TiltedNormal::constrained_from_covariance(&[0.0; 3], &identity, &rows, &lower, &upper)?;
    /// let x = Sampler::new(&model, 1).draw(0)?;
    /// assert!(x.is_sorted() && (x.iter().sum::<f64>() - 1.0).abs() < 1e-12);
    /// # Ok::<(), perfectsim::Error>(())
    /// ```
    pub fn constrained_from_covariance(
        mean: &[f64],
        covariance: impl Into<CsrMatrix<f64>>,
        constraints: &DMatrix<f64>,
        lower: &[f64],
        upper: &[f64],
    ) -> Result<Self, Error> {
        let law = Unrestricted::new(mean, &covariance.into(), Given::Covariance)?;
        Self::constrained(law, constraints, lower, upper)
    }

    /// As [`constrained_from_covariance`](Self::constrained_from_covariance), from the precision.
    pub fn constrained_from_precision(
        mean: &[f64],
        precision: impl Into<CsrMatrix<f64>>,
        constraints: &DMatrix<f64>,
        lower: &[f64],
        upper: &[f64],
    ) -> Result<Self, Error> {
        let law = Unrestricted::new(mean, &precision.into(), Given::Precision)?;
        Self::constrained(law, constraints, lower, upper)
    }

    /// The probability of the restriction under the normal law, given the sides with equal ends.
    ///
    /// It is estimated on each call, in about a second at most. The error is a cancellation.
    pub fn log_probability(&self) -> Result<LogEstimate, Error> {
        self.chain.proposal().log_probability()
    }

    /// The log density, up to a constant. It is NaN unless `x` has a value for each coordinate.
    pub fn log_density(&self, x: &[f64]) -> f64 {
        if x.len() != self.law.mean.len() {
            return f64::NAN;
        }
        let centre = self.chain.proposal().output.centre();
        let meets = |(side, row): (&Bounds<f64>, &Vec<f64>)| {
            let sizes = [x, centre, &self.law.mean].map(|x| absolute_dot(row, x));
            let slack = 1e-13 * sizes.iter().sum::<f64>();
            (side.lower - slack..=side.upper + slack).contains(&dot(row, x))
        };
        let is_inside = match &self.constraints {
            Some(rows) => self.sides.iter().zip(rows).all(meets),
            None => self.sides.iter().zip(x).all(|(side, x)| side.contains(x)),
        };
        if is_inside && x.iter().all(|x| x.is_finite()) {
            self.law.log_density_from(centre, x)
        } else {
            f64::NEG_INFINITY
        }
    }

    pub(super) fn on_box(
        mean: &[f64],
        matrix: &CsrMatrix<f64>,
        given: Given,
        lower: &[f64],
        upper: &[f64],
    ) -> Result<Self, Error> {
        let (law, size) = (Unrestricted::new(mean, matrix, given)?, mean.len());
        let mut sides = checked_sides(lower, upper, size)?;
        fix_constants(&law.constants, mean, &mut sides)?;
        let (order, factor) = {
            let root = law.root()?;
            let covariance = |i, j| law.covariance(&root, i, j);
            let mut cholesky = Cholesky::new(size, &covariance);
            let coordinates = (0..size).map(|i| Coordinate::new(i, mean[i], sides[i], 0.0));
            let order = Order::new(&mut cholesky, coordinates.collect(), &|_| {
                singular(given, size)
            })?;
            let factor = cholesky.into_factor(&order);
            (order, factor)
        };
        let tilt = Tilt::new(&factor, &order)?;
        for (k, own) in order.free.iter().enumerate() {
            let (spread, shift) = (
                own.deviation * tilt.spreads[k],
                tilt.errors[k] * tilt.spreads[k],
            );
            rounding::check("coordinate", own.index, tilt.anchors[k], spread, shift)?;
        }
        let output = Output::coordinates(order, &tilt.anchors);
        Ok(Self {
            chain: tilt.into_chain(factor, output)?,
            law,
            sides,
            constraints: None,
        })
    }

    fn constrained(
        law: Unrestricted,
        constraints: &DMatrix<f64>,
        lower: &[f64],
        upper: &[f64],
    ) -> Result<Self, Error> {
        let rows = checked_rows(constraints, law.mean.len())?;
        let sides = checked_sides(lower, upper, rows.len())?;
        let mut root = law.root()?;
        law.constants.iter().for_each(|&i| root[i].fill(0.0));
        let mut observations = Observations::new(&rows, 0.0, root)?;
        for (i, deviation) in observations.deviations().enumerate() {
            let name = format!("standard deviation of constraint {} (from 1)", i + 1);
            error::moderate(&name, deviation)?;
        }
        let coordinate = |(i, row): (usize, &Vec<f64>)| {
            Coordinate::new(
                i,
                dot(row, &law.mean),
                sides[i],
                absolute_dot(row, &law.mean),
            )
        };
        let dependent = |i: usize| {
            let cause = "the rows must be independent, but on the coordinates that vary this one \
                is a combination of others, or too nearly so to tell";
            Error::parameter("constraint (from 1)", i + 1, cause)
        };
        let coordinates = rows.iter().enumerate().map(coordinate).collect();
        let order = Order::new(&mut observations, coordinates, &dependent)?;
        let factor = observations.dense(&order)?;
        let tilt = Tilt::new(&factor, &order)?;

        let output = observations.into_output(&law.mean, &order, &tilt.z, true);
        // A draw is a sum that reaches each row from the mean, so nothing here is measured from an end.
        let cause = "floats cannot hold the law that far out: it must be at most about 1e12";
        let distance = 2.0 * order.fixed_error() / f64::EPSILON;
        let name = "distance of an equality from 0 or from its mean, in standard deviations,";
        error::require(
            order.fixed_error() <= rounding::TOLERANCE,
            name,
            distance,
            cause,
        )?;
        for (k, own) in order.free.iter().enumerate() {
            let spread = own.deviation * tilt.spreads[k];
            let of_sum = 0.5 * f64::EPSILON * absolute_dot(&rows[own.index], output.centre());
            let shift = (own.deviation * tilt.errors[k] + of_sum) / spread;
            rounding::check("constraint", own.index, tilt.anchors[k], spread, shift)?;
        }
        Ok(Self {
            chain: tilt.into_chain(factor, output)?,
            law,
            sides,
            constraints: Some(rows),
        })
    }
}

offering_chain!(TiltedNormal, Vec<f64>, chain);

fn absolute_dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a * b).abs()).sum()
}

fn checked_rows(constraints: &DMatrix<f64>, size: usize) -> Result<Vec<Vec<f64>>, Error> {
    error::one_each("columns of constraints", constraints.ncols(), size)?;
    let count = constraints.nrows();
    let cause =
        format!("the rows must be independent, and {size} coordinates allow at most {size}");
    error::require(count <= size, "number of constraints", count, &cause)?;
    let entry = |i, j| error::finite("entry of the constraints", constraints[(i, j)]);
    (0..count)
        .map(|i| (0..size).map(|j| entry(i, j)).collect())
        .collect()
}
