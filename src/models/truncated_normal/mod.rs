//! The multivariate normal law restricted to a box.

mod choice;
mod envelope;
mod growth;
mod matrix;
mod rounding;
mod tilted;
mod unrestricted;

use nalgebra_sparse::CsrMatrix;

pub(crate) use self::choice::{NormalChain, NormalOnBox};
use self::matrix::Scaled;
pub use self::tilted::TiltedNormal;
pub(crate) use self::unrestricted::Given;
use self::unrestricted::MAX_DENSE_ROWS;
use crate::coupler::Coupler;
use crate::gibbs::Gibbs;
use crate::gibbs::family::TruncatedNormal;
use crate::normal::log_mass;
use crate::{Bounds, Error, StateSet, error};

/// A sub-Gaussian variable is this many of its units from its mean with probability under 10⁻³⁴⁷.
const NEGLIGIBLE_TAIL: f64 = 40.0;
/// The work of updating both bounds of a coordinate, in the engine's units: 30 near the mean, and
/// up to 90 in the tails, where bounds that never meet end up.
const COORDINATE_COST: u64 = 50;

/// Density ∝ exp(−(x − mean)ᵀ·Q·(x − mean)/2) on a box, where Q is the precision.
///
/// Sides may be infinite, and equal ends fix a coordinate, which keeps its place in every draw.
/// This is the Gibbs chain, which suits a large sparse precision. Strong correlation slows or stops
/// its coupling: see [`dependence`](Self::dependence), and [`TiltedNormal`] for another method.
///
/// A sweep reads coordinates as floats. So a model is refused if correlated coordinates lie so far
/// from 0, about 10¹² standard deviations, that rounding them would change the law.
///
/// ```
/// use perfectsim::{Sampler, models::MultivariateTruncatedNormal, nalgebra::{self, dmatrix}};
///
/// let precision = dmatrix![1.0, -0.6; -0.6, 1.0];
/// let (lower, upper) = ([0.0, 40.0], [6.0, f64::INFINITY]);
/// let model = MultivariateTruncatedNormal::from_precision(&[0.0; 2], &precision, &lower, &upper)?;
/// let draw = Sampler::new(&model, 1).draw(0)?;
/// assert!(draw[0] < 6.0 && draw[1] > 40.0);
/// # Ok::<(), perfectsim::Error>(())
/// ```
///
/// # Infinite sides
///
/// The chain runs on a finite part of the box, which leaves out a mass below 10⁻³⁰⁰. Let p be the
/// box's point nearest the mean in each coordinate, d = ‖p − mean‖ in Q's norm, and sᵢ² ≥ (Q⁻¹)ᵢᵢ.
/// The mode is the mean's projection on the box, so it is within d of p. A normal law restricted to
/// a convex set, even a flat one, is strongly log-concave. So its expectation is within √k of its
/// mode, and coordinate i is sub-Gaussian about its expectation with variance proxy sᵢ². Hence
/// |xᵢ − pᵢ| ≤ sᵢ·(d + √k + 40) for all k coordinates, but for a mass of 2k·e⁻⁸⁰⁰ < k·10⁻³⁴⁷.
#[derive(Debug)]
pub struct MultivariateTruncatedNormal {
    gibbs: Gibbs,
    mean: Vec<f64>,
    precision: Scaled,
    sides: Vec<Bounds<f64>>,
    /// How far rounding can move the law, in standard deviations.
    rounding: f64,
}

impl MultivariateTruncatedNormal {
    /// The model for a symmetric positive definite `precision`: a `&DMatrix`, or a sparse matrix.
    ///
    /// A strictly diagonally dominant matrix is checked in linear time. Another may have to be
    /// factored, and is refused if that is harder than for about 3000 dense rows or a 300×300
    /// lattice. `mean` is that of the law before the restriction.
    pub fn from_precision(
        mean: &[f64],
        precision: impl Into<CsrMatrix<f64>>,
        lower: &[f64],
        upper: &[f64],
    ) -> Result<Self, Error> {
        Self::new("precision", mean, &precision.into(), lower, upper)
    }

    /// The model for a symmetric positive definite `covariance` of at most 2000 rows.
    ///
    /// It and `mean` are those of the law before the restriction.
    pub fn from_covariance(
        mean: &[f64],
        covariance: impl Into<CsrMatrix<f64>>,
        lower: &[f64],
        upper: &[f64],
    ) -> Result<Self, Error> {
        let covariance = covariance.into();
        let (name, rows) = ("covariance of dimension", covariance.nrows());
        let cause =
            "its inverse is dense, so at most 2000 rows are taken: give a precision instead";
        error::require(rows <= MAX_DENSE_ROWS, name, rows, cause)?;
        let covariance = Scaled::new("covariance", &covariance)?;
        covariance.eigenvalue_floor("covariance")?;
        let precision = covariance
            .inverse()?
            .ok_or_else(|| Error::parameter(name, rows, "it is too nearly singular to invert"))?;
        Self::new("inverse covariance", mean, &precision, lower, upper)
    }

    fn new(
        name: &str,
        mean: &[f64],
        precision: &CsrMatrix<f64>,
        lower: &[f64],
        upper: &[f64],
    ) -> Result<Self, Error> {
        let precision = Scaled::new(name, precision)?;
        check_mean(mean, precision.roots.len())?;
        let sides = checked_sides(lower, upper, mean.len())?;
        let floor = precision.eigenvalue_floor(name)?;
        let finite_sides = finite_part(mean, &precision, floor, &sides)?;
        Ok(Self {
            rounding: rounding::of_sweeps(mean, &precision, floor, &sides, &finite_sides)?,
            gibbs: assemble(mean, &precision, &sides, &finite_sides)?,
            mean: mean.to_vec(),
            precision,
            sides,
        })
    }

    /// The spectral radius of the matrix |Qᵢⱼ|/Qᵢᵢ, i ≠ j, over the coordinates that are not fixed.
    /// For two coordinates it is the size of their correlation.
    ///
    /// This says why a draw runs out of steps. Each sweep scales the gap between the bounds by about
    /// its square. So the coupling time grows as 1/(1 − dependence), and from 1 on the bounds meet
    /// only if the box holds them together. It is an estimate from below, by the power method.
    pub fn dependence(&self) -> f64 {
        self.precision.radius_among(|i| self.sides[i].width() > 0.0)
    }

    /// The log density, up to a constant. It is NaN unless `x` has a value for each coordinate.
    pub fn log_density(&self, x: &[f64]) -> f64 {
        if x.len() != self.mean.len() {
            return f64::NAN;
        }
        let is_inside = |(side, x): (&Bounds<f64>, &f64)| side.contains(x) && x.is_finite();
        if !self.sides.iter().zip(x).all(is_inside) {
            return f64::NEG_INFINITY;
        }
        -0.5 * self.precision.quadratic_form(|i| x[i] - self.mean[i])
    }

    /// One coordinate's log density, up to a constant. It is known for at most two coordinates,
    /// and a fixed coordinate has none.
    pub fn marginal_log_density(&self, coordinate: usize, x: f64) -> Option<f64> {
        let side = self.sides.get(coordinate)?;
        if self.sides.len() > 2 || side.width() == 0.0 {
            return None;
        }
        if !(side.contains(&x) && x.is_finite()) {
            return Some(f64::NEG_INFINITY);
        }
        let standard = |i: usize, x: f64| self.precision.roots[i] * (x - self.mean[i]);
        let own = standard(coordinate, x);
        let Some(&link) = self.precision.links.values().first() else {
            return Some(-0.5 * own * own);
        };
        // Given this coordinate, the other's standard value plus link·own is a standard normal.
        let (other, side) = (1 - coordinate, self.sides[1 - coordinate]);
        let [from, to] = [side.lower, side.upper].map(|end| standard(other, end) + link * own);
        let log_other = if side.width() == 0.0 {
            -0.5 * from * from
        } else {
            log_mass(from, to, self.precision.roots[other] * side.width())
        };
        Some(log_other - 0.5 * (1.0 - link * link) * own * own)
    }

    fn sweep_cost(&self) -> Option<u64> {
        Some(COORDINATE_COST * self.mean.len() as u64 + self.precision.links.nnz() as u64 / 4)
    }
}

sample_by_gibbs!(MultivariateTruncatedNormal, Self::sweep_cost);

fn check_mean(mean: &[f64], dimension: usize) -> Result<(), Error> {
    error::one_each("means", mean.len(), dimension)?;
    mean.iter()
        .try_for_each(|&mean| error::finite("mean", mean).map(drop))
}

fn checked_sides(lower: &[f64], upper: &[f64], count: usize) -> Result<Vec<Bounds<f64>>, Error> {
    error::one_each("lower ends", lower.len(), count)?;
    error::one_each("upper ends", upper.len(), count)?;
    let side = |(&lower, &upper)| Ok(TruncatedNormal::new(1.0, lower, upper)?.support());
    lower.iter().zip(upper).map(side).collect()
}

/// The part of the box that holds all but a negligible mass, as the type's docs prove.
fn finite_part(
    mean: &[f64],
    precision: &Scaled,
    eigenvalue_floor: f64,
    sides: &[Bounds<f64>],
) -> Result<Vec<Bounds<f64>>, Error> {
    let nearest = |i: usize| mean[i].clamp(sides[i].lower, sides[i].upper);
    let distance = precision
        .quadratic_form(|i| nearest(i) - mean[i])
        .abs()
        .sqrt();
    error::require(
        distance <= 1e100,
        "distance from the mean to the box",
        distance,
        "it must be at most 1e100 standard deviations",
    )?;
    let units = distance + (mean.len() as f64).sqrt() + NEGLIGIBLE_TAIL;
    let cut = |(i, side): (usize, &Bounds<f64>)| {
        let reach = units / (precision.roots[i] * eigenvalue_floor.sqrt());
        Bounds::new(
            side.lower.max(nearest(i) - reach),
            side.upper.min(nearest(i) + reach),
        )
    };
    Ok(sides.iter().enumerate().map(cut).collect())
}

/// The conditionals are cut to the finite sides, so that no path can leave the starting bounds.
fn assemble(
    mean: &[f64],
    precision: &Scaled,
    given: &[Bounds<f64>],
    sides: &[Bounds<f64>],
) -> Result<Gibbs, Error> {
    let roots = &precision.roots;
    let (mut weights, mut intercepts) = (precision.links.clone(), mean.to_vec());
    for (i, j, weight) in weights.triplet_iter_mut() {
        *weight *= -roots[j] / roots[i];
        match given[j].single() {
            // A fixed value cancels against its mean before either is rounded.
            Some(value) => intercepts[i] += std::mem::take(weight) * (value - mean[j]),
            None => intercepts[i] -= *weight * mean[j],
        }
    }
    let family = |(root, side): (&f64, &Bounds<f64>)| {
        TruncatedNormal::new(root.recip(), side.lower, side.upper)
    };
    let families: Vec<_> = roots
        .iter()
        .zip(sides)
        .map(family)
        .collect::<Result<_, _>>()?;
    let mut builder = Gibbs::builder().linear(families, &intercepts, weights);
    for (coordinate, side) in sides.iter().enumerate() {
        if let Some(value) = side.single() {
            builder = builder.fix(coordinate, value);
        }
    }
    builder.build()
}
