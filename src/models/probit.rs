//! The posterior of a probit regression.

use nalgebra::DMatrix;

use super::tilting::{
    Coordinate, Filter, LogEstimate, Observations, Order, Tilt, Tilted, diagonal, dot,
};
use crate::direct::{Rejection, offering_chain};
use crate::normal::log_mass;
use crate::{Bounds, Error, error};

/// The most prior standard deviation of a linear predictor. The filter loses that many digits.
const MOST_SPREAD: f64 = 1e10;

/// The coefficients β of a probit regression, given its data: P(yᵢ = 1) = Φ(xᵢ·β), with independent
/// N(0, s²) priors. Separated data, and more coefficients than observations, are no obstacle.
///
/// Each response is the sign of xᵢ·β plus a standard normal. Those latent values are a normal
/// vector on an orthant, which minimax tilting draws, and β given them is normal. The share of
/// proposals accepted falls as observations and coefficients are added.
///
/// ```
/// use perfectsim::{Sampler, models::Probit, nalgebra::{self, dmatrix}};
///
/// // The first column gives an intercept. The second separates the responses.
/// let design = dmatrix![1.0, -2.0; 1.0, -1.0; 1.0, 1.0; 1.0, 3.0];
/// let model = Probit::new(&design, &[false, false, true, true], 5.0)?;
/// let draws = Sampler::new(&model, 1).batch(0..1000)?;
/// assert!(draws.iter().filter(|beta| beta[1] > 0.0).count() > 990);
/// assert!(model.log_marginal_likelihood()?.value < 0.0);
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug)]
pub struct Probit {
    chain: Rejection<Tilted<Filter>>,
    /// The rows of the design, negated where the response is false.
    rows: Vec<Vec<f64>>,
    prior_deviation: f64,
}

impl Probit {
    /// The posterior for a `design` with a row for each response and a column for each coefficient.
    ///
    /// No intercept is added. There may be 20,000 rows and 2000 columns, but rows × columns × the
    /// larger of the two is at most 4·10⁹. A row's length times `prior_deviation` is at most 10¹⁰.
    pub fn new(
        design: &DMatrix<f64>,
        responses: &[bool],
        prior_deviation: f64,
    ) -> Result<Self, Error> {
        error::moderate("prior standard deviation", prior_deviation)?;
        let (rows, size) = (signed_rows(design, responses)?, design.ncols());
        let mut latent = Observations::new(&rows, 1.0, diagonal(size, prior_deviation))?;
        for (i, spread) in latent.deviations().enumerate() {
            let name = format!("prior spread of observation {} (from 1)", i + 1);
            let cause = "the length of a row times the prior standard deviation must be at most \
                1e10: centre and scale the covariates, or narrow the prior";
            error::require(spread <= MOST_SPREAD, &name, spread, cause)?;
        }
        let positive = |i| Coordinate::new(i, 0.0, Bounds::new(0.0, f64::INFINITY), 0.0);
        // Its own noise keeps the others from determining a latent value.
        let undefined = |i: usize| Error::parameter("observation", i + 1, "it has no spread");
        let order = Order::new(
            &mut latent,
            (0..rows.len()).map(positive).collect(),
            &undefined,
        )?;
        let factor = latent.filter(&order, prior_deviation);
        let tilt = Tilt::new(&factor, &order)?;
        let output = latent.into_output(&vec![0.0; size], &order, &tilt.z, false);
        Ok(Self {
            chain: tilt.into_chain(factor, output)?,
            rows,
            prior_deviation,
        })
    }

    /// The probability of the responses under the prior.
    ///
    /// It is estimated on each call, in about a second at most. The error is a cancellation.
    pub fn log_marginal_likelihood(&self) -> Result<LogEstimate, Error> {
        self.chain.proposal().log_probability()
    }

    /// The log density, up to a constant. It is NaN unless there is a value for each coefficient.
    pub fn log_density(&self, coefficients: &[f64]) -> f64 {
        if coefficients.len() != self.rows[0].len() {
            return f64::NAN;
        }
        let log_chance =
            |row: &Vec<f64>| log_mass(-dot(row, coefficients), f64::INFINITY, f64::INFINITY);
        let log_prior = |beta: &f64| -0.5 * (beta / self.prior_deviation).powi(2);
        let terms = self.rows.iter().map(log_chance);
        terms.chain(coefficients.iter().map(log_prior)).sum()
    }
}

offering_chain!(Probit, Vec<f64>, chain);

fn signed_rows(design: &DMatrix<f64>, responses: &[bool]) -> Result<Vec<Vec<f64>>, Error> {
    let (name, shape @ (count, size)) = ("shape of the design", design.shape());
    error::require(
        count > 0 && size > 0,
        name,
        shape,
        "it needs a row and a column",
    )?;
    let fits = count <= 20_000 && size <= 2000 && count * size * count.max(size) <= 4_000_000_000;
    let cause = "there may be 20,000 observations and 2000 coefficients, \
        and their product times the larger of the two may be 4e9";
    error::require(fits, name, shape, cause)?;
    let cause = format!("the design has {count} rows, and each needs one");
    error::require(
        responses.len() == count,
        "number of responses",
        responses.len(),
        &cause,
    )?;
    let entry = |i: usize, j: usize| match design[(i, j)] {
        value if !value.is_finite() => {
            let cause = format!(
                "at row {}, column {} (from 1), it must be finite",
                i + 1,
                j + 1
            );
            Err(Error::parameter("entry of the design", value, cause))
        }
        value => Ok(if responses[i] { value } else { -value }),
    };
    (0..count)
        .map(|i| (0..size).map(|j| entry(i, j)).collect())
        .collect()
}
