//! The posterior of the hierarchical Poisson–gamma model for counts.

use nalgebra_sparse::CooMatrix;

use super::log_gamma_kernel;
use super::scaling::Scaling;
use crate::gibbs::Gibbs;
use crate::gibbs::family::Gamma;
use crate::{Error, error};

/// The posterior of `[β, λ₁, λ₂, …]`, where countᵢ ~ Poisson(λᵢ·exposureᵢ), λᵢ ~ Gamma(shape, rate β)
/// and β ~ Gamma(hyper shape, hyper rate).
///
/// A unit with no exposure says nothing about β, and its λ is drawn from Gamma(shape, β). A value
/// below the smallest float is 0. If β is, which takes a vague prior and next to no data, the λ of
/// such a unit is infinite.
///
/// ```
/// use perfectsim::{Sampler, models::PoissonGamma};
///
/// let model = PoissonGamma::new(&[5, 1, 0], &[94.3, 15.7, 0.0], 1.802, 0.01, 1.0)?;
/// let draw = Sampler::new(&model, 1).draw(0)?;
/// let (beta, lambdas) = (draw[0], &draw[1..]);
/// assert!(beta > 0.0 && lambdas.len() == 3);
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug)]
pub struct PoissonGamma {
    gibbs: Gibbs,
    units: Vec<Unit>,
    shape: f64,
    hyper_shape: f64,
    hyper_rate: f64,
}

#[derive(Debug, Clone, Copy)]
struct Unit {
    count: f64,
    exposure: f64,
}

impl PoissonGamma {
    /// The posterior given a count and an exposure for each unit, of which there is at least one.
    ///
    /// An exposure may be 0 if its count is. Other exposures, and the prior's three parameters,
    /// lie between 10⁻¹⁰⁰ and 10¹⁰⁰.
    pub fn new(
        counts: &[u64],
        exposures: &[f64],
        shape: f64,
        hyper_shape: f64,
        hyper_rate: f64,
    ) -> Result<Self, Error> {
        error::moderate("shape", shape)?;
        error::moderate("hyper shape", hyper_shape)?;
        error::moderate("hyper rate", hyper_rate)?;
        let units = units(counts, exposures)?;

        // Units with no exposure are integrated out of β's conditional. Nothing reads them, and
        // they follow β in the sweep, so each sweep ends with them drawn given β.
        let mut beta_reads = CooMatrix::new(1, units.len() + 1);
        let mut lambdas_read = CooMatrix::new(units.len(), units.len() + 1);
        for (index, unit) in units.iter().enumerate() {
            lambdas_read.push(index, 0, 1.0);
            if unit.exposure > 0.0 {
                beta_reads.push(0, index + 1, 1.0);
            }
        }
        let beta_shape = hyper_shape + shape * beta_reads.nnz() as f64;
        let beta_rate = |beta: f64| {
            let means = exposed(&units).map(|unit| (shape + unit.count) / (unit.exposure + beta));
            hyper_rate + means.sum::<f64>()
        };
        // Only speed depends on how near this comes to the posterior mean.
        let typical = (0..8).fold(0.0, |beta, _| beta_shape / beta_rate(beta));
        let beta = Gamma::new(beta_shape)?.near(beta_rate(typical).min(1e100))?;
        let lambdas = units.iter().map(|unit| Scaling::new(shape + unit.count));
        let lambdas: Vec<_> = lambdas.collect::<Result<_, _>>()?;

        // β goes first. Once its bounds meet, every λ's do in the same sweep, so only β needs a
        // coupler that can make them meet.
        let gibbs = Gibbs::builder()
            .linear([beta], &[hyper_rate], &beta_reads)
            .linear(lambdas, exposures, &lambdas_read)
            .build();
        if let Err(Error::Unbounded { .. }) = gibbs {
            let cause = "β is almost surely below the smallest float, \
                         so a unit with no exposure has no finite rate";
            return Err(Error::parameter("hyper shape", hyper_shape, cause));
        }
        Ok(Self {
            gibbs: gibbs?,
            units,
            shape,
            hyper_shape,
            hyper_rate,
        })
    }

    /// The log density, up to a constant.
    pub fn log_density(&self, x: &[f64]) -> f64 {
        if x.len() != self.units.len() + 1 || !x.iter().all(|x| (0.0..f64::INFINITY).contains(x)) {
            return f64::NEG_INFINITY;
        }
        let (beta, lambdas) = (x[0], &x[1..]);
        let own = self.units.iter().zip(lambdas).map(|(unit, &lambda)| {
            log_gamma_kernel(self.shape + unit.count, unit.exposure + beta, lambda)
        });
        self.log_beta_factor(self.units.len(), beta) + own.sum::<f64>()
    }

    /// One coordinate's log density, up to a constant. It is known for β, coordinate 0.
    pub fn marginal_log_density(&self, coordinate: usize, x: f64) -> Option<f64> {
        (coordinate == 0).then(|| {
            let integrals = exposed(&self.units)
                .map(|unit| (self.shape + unit.count) * (unit.exposure + x.max(0.0)).ln());
            self.log_beta_factor(exposed(&self.units).count(), x) - integrals.sum::<f64>()
        })
    }

    /// β's prior, times β^shape from the prior of each of this many units.
    fn log_beta_factor(&self, units: usize, beta: f64) -> f64 {
        let shape = self.hyper_shape + self.shape * units as f64;
        log_gamma_kernel(shape, self.hyper_rate, beta)
    }
}

sample_by_gibbs!(PoissonGamma);

fn exposed(units: &[Unit]) -> impl Iterator<Item = &Unit> {
    units.iter().filter(|unit| unit.exposure > 0.0)
}

fn units(counts: &[u64], exposures: &[f64]) -> Result<Vec<Unit>, Error> {
    let cause = "the model needs at least one";
    error::require(!counts.is_empty(), "number of counts", 0, cause)?;
    if exposures.len() != counts.len() {
        let cause = format!("there are {} counts, and each needs one", counts.len());
        return Err(Error::parameter(
            "number of exposures",
            exposures.len(),
            cause,
        ));
    }
    let unit = |(&count, &exposure): (&u64, &f64)| {
        if error::non_negative("exposure", exposure)? > 0.0 {
            error::moderate("exposure", exposure)?;
        } else {
            let cause = "its exposure is 0, so no rate could have produced it";
            error::require(count == 0, "count", count, cause)?;
        }
        Ok(Unit {
            count: count as f64,
            exposure,
        })
    };
    counts.iter().zip(exposures).map(unit).collect()
}
