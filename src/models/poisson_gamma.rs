//! The posterior of the hierarchical Poisson–gamma model for counts.

use nalgebra_sparse::CooMatrix;

use super::log_gamma_kernel;
use super::scaling::Scaling;
use crate::chain::Abreast;
use crate::coupler::Coupler;
use crate::gibbs::family::Gamma;
use crate::gibbs::{Gibbs, GibbsBuilder};
use crate::variate::exponential;
use crate::{BoundingChain, Bounds, Error, Fault, Independent, Seed, Stream, error};

/// Below this, β is nothing beside any exposure, and its density is a plain power.
const TINY: f64 = 1e-300;
/// With a smaller shape, β is above the smallest float in fewer than one draw in a million.
const LEAST_BETA_SHAPE: f64 = 1e-9;

/// The posterior of `[β, λ₁, λ₂, …]`, where countᵢ ~ Poisson(λᵢ·exposureᵢ), λᵢ ~ Gamma(shape, rate β)
/// and β ~ Gamma(hyper shape, hyper rate).
///
/// A unit with no exposure says nothing about β, and its λ is drawn from Gamma(shape, β). A value
/// below the smallest float is 0, and one above the largest is infinite. Such a λ is, often, under a
/// vague prior with next to no data.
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
    /// It moves β and the exposed units.
    gibbs: Gibbs,
    units: Vec<Unit>,
    /// The coordinates of the units with no exposure, and their law given β.
    unexposed: (Vec<usize>, Scaling),
    shape: f64,
    hyper_shape: f64,
    hyper_rate: f64,
    /// The shape of β given the exposed units.
    beta_shape: f64,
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
    /// lie between 10⁻¹⁰⁰ and 10¹⁰⁰. The hyper shape plus a shape for each exposed unit is at most
    /// 10¹⁰⁰, and at least 10⁻⁹ if any unit has no exposure.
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

        // Units with no exposure are integrated out of β's conditional, and drawn after each sweep.
        let mut unexposed = Vec::new();
        let mut beta_reads = CooMatrix::new(1, units.len() + 1);
        let mut lambdas_read = CooMatrix::new(units.len(), units.len() + 1);
        for (index, unit) in units.iter().enumerate() {
            lambdas_read.push(index, 0, 1.0);
            if unit.exposure > 0.0 {
                beta_reads.push(0, index + 1, 1.0);
            } else {
                unexposed.push(index + 1);
            }
        }
        let beta_shape = hyper_shape + shape * beta_reads.nnz() as f64;
        let cause = "the hyper shape plus a shape for each exposed unit may be at most 1e100";
        error::require(beta_shape <= 1e100, "shape", shape, cause)?;
        let cause = "β is almost surely below the smallest float, \
                     so a unit with no exposure has no rate that a float can hold";
        let is_visible = unexposed.is_empty() || beta_shape >= LEAST_BETA_SHAPE;
        error::require(is_visible, "hyper shape", hyper_shape, cause)?;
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
        let builder = Gibbs::builder()
            .linear([beta], &[hyper_rate], &beta_reads)
            .linear(lambdas, exposures, &lambdas_read);
        let skip = |builder: GibbsBuilder, &coordinate| builder.fix(coordinate, 0.0);
        Ok(Self {
            gibbs: unexposed.iter().fold(builder, skip).build()?,
            units,
            unexposed: (unexposed, Scaling::new(shape)?),
            shape,
            hyper_shape,
            hyper_rate,
            beta_shape,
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

    /// Draws the units with no exposure given β, in one path or in a lower and an upper bound.
    fn draw_unexposed<const PATHS: usize>(&self, mut paths: [&mut [f64]; PATHS], seed: &Seed) {
        let ((coordinates, given_beta), mut rng) = (&self.unexposed, seed.branch(0).stream());
        // A tiny β has lost digits, or all of them, which its λ need. So it is drawn again, as a
        // logarithm, given that it is tiny.
        let log_tiny = TINY.ln() - exponential(&mut rng) / self.beta_shape;
        let mut betas = paths.each_ref().map(|path| path[0]);
        for path in paths.iter_mut().filter(|path| path[0] < TINY) {
            path[0] = log_tiny.exp().min(TINY);
        }
        // The greater β gives the lesser λ.
        betas.reverse();
        for &coordinate in coordinates {
            let standard = given_beta.noise(&mut rng);
            for (path, beta) in paths.iter_mut().zip(betas) {
                path[coordinate] = if beta < TINY {
                    standard.over_exp(log_tiny)
                } else {
                    given_beta.value(beta, &standard)
                };
            }
        }
    }

    /// β's prior, times β^shape from the prior of each of this many units.
    fn log_beta_factor(&self, units: usize, beta: f64) -> f64 {
        let shape = self.hyper_shape + self.shape * units as f64;
        log_gamma_kernel(shape, self.hyper_rate, beta)
    }
}

impl BoundingChain for PoissonGamma {
    type State = Vec<f64>;
    type Noise = Seed;
    type Bounds = Bounds<Vec<f64>>;

    #[inline]
    fn step(&self, state: &mut Vec<f64>, seed: &Seed) -> Result<(), Fault> {
        self.gibbs.step(state, seed)?;
        if !self.unexposed.0.is_empty() {
            self.draw_unexposed([state], seed);
        }
        Ok(())
    }

    #[inline]
    fn step_bounds(&self, bounds: &mut Self::Bounds, seed: &Seed) -> Result<(), Fault> {
        self.gibbs.step_bounds(bounds, seed)?;
        if !self.unexposed.0.is_empty() {
            self.draw_unexposed([&mut bounds.lower, &mut bounds.upper], seed);
        }
        Ok(())
    }

    fn step_cost(&self) -> Option<u64> {
        self.gibbs.step_cost()
    }

    fn abreast(&self) -> Option<Abreast<'_, Vec<f64>>> {
        self.gibbs.abreast().filter(|_| self.unexposed.0.is_empty())
    }
}

impl Independent for PoissonGamma {
    fn start(&self) -> Self::Bounds {
        let mut start = self.gibbs.start();
        start.upper.fill(f64::INFINITY);
        start
    }

    #[inline]
    fn noise(&self, rng: &mut Stream) -> Seed {
        self.gibbs.noise(rng)
    }
}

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
