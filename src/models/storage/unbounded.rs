//! The store with no capacity, under the store with no outflow.

use rand::RngExt;
use rand_distr::Exp1;

use super::Flows;
use crate::coupler::Coupler;
use crate::gibbs::family::Gamma;
use crate::{Bounds, Dominated, Error, Monotone, Stream, Sweep};

/// [`Storage`](super::Storage) with no capacity.
///
/// Under the same arrivals, the store with no outflow is always the fuller. It is reversible, with
/// law Gamma(λ/β, μ), and so serves as the dominating process. Paths meet when they empty. With no
/// outflow it is the target itself, and the coupling time is 0.
///
/// ```
/// use perfectsim::{Sampler, models::UnboundedStorage};
///
/// let model = UnboundedStorage::new(2.0, 2.0, 1.0)?.with_outflow(0.5)?;
/// let contents = Sampler::new(&model, 1).batch(0..10_000)?;
/// let empty = contents.iter().filter(|&&x| x == 0.0).count();
/// assert!((1800..2200).contains(&empty));
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct UnboundedStorage {
    flows: Flows,
    dominating_law: Gamma,
}

/// The noise of one step of [`UnboundedStorage`]: the move of the dominating store.
///
/// ```
/// use perfectsim::models::{UnboundedStorage, UnboundedStorageNoise};
/// use perfectsim::{Dominated, Stream};
///
/// let model = UnboundedStorage::new(2.0, 2.0, 1.0)?;
/// let noise: UnboundedStorageNoise = model.step_back(&mut 1.0, &mut Stream::new(1));
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct UnboundedStorageNoise {
    before: f64,
    after: f64,
    /// The factor by which the wait shrinks the content.
    decay: f64,
    /// What the constant outflow removes besides.
    outflow: f64,
}

impl UnboundedStorage {
    /// A store with no outflow. Every number lies between 10⁻¹⁰⁰ and 10¹⁰⁰.
    pub fn new(arrival_rate: f64, jump_rate: f64, release: f64) -> Result<Self, Error> {
        let flows = Flows::new(arrival_rate, jump_rate, release)?;
        Ok(Self {
            flows,
            dominating_law: Gamma::new(flows.power)?,
        })
    }

    /// Adds a constant outflow.
    pub fn with_outflow(mut self, outflow: f64) -> Result<Self, Error> {
        self.flows = self.flows.with_outflow(outflow)?;
        Ok(self)
    }

    /// The log density, up to a constant. With outflow, its value at 0 is that of the atom.
    pub fn log_density(&self, content: f64) -> f64 {
        self.flows.log_density(content)
    }

    /// The noise of a plain step forward, for [`Audit::forward_noise`](crate::audit::Audit::forward_noise).
    ///
    /// ```
    /// let model = perfectsim::models::UnboundedStorage::new(2.0, 2.0, 1.0)?.with_outflow(0.5)?;
    /// let audit = perfectsim::audit::Audit::new(&model).effort(0.02);
    /// assert!(audit.forward_noise(|rng| model.forward_noise(rng)).run().passed_and_tested_law());
    /// # Ok::<(), perfectsim::Error>(())
    /// ```
    pub fn forward_noise(&self, rng: &mut Stream) -> UnboundedStorageNoise {
        let jump = rng.sample::<f64, _>(Exp1) / self.flows.jump_rate;
        let log_decay = -rng.sample::<f64, _>(Exp1) / self.flows.power;
        UnboundedStorageNoise {
            before: 0.0,
            after: jump * log_decay.exp(),
            decay: log_decay.exp(),
            outflow: -self.flows.offset * log_decay.exp_m1(),
        }
    }
}

impl Monotone for UnboundedStorage {
    type State = f64;
    type Noise = UnboundedStorageNoise;

    #[inline]
    fn update(&self, sweep: &mut Sweep<'_, f64>, noise: &Self::Noise) {
        // Measured down from the dominating store, so that rounding cannot lift a path above it.
        sweep.monotone(|content| {
            let shortfall = (noise.before - content) * noise.decay + noise.outflow;
            (noise.after - shortfall).clamp(0.0, f64::INFINITY)
        });
    }
}

impl Dominated for UnboundedStorage {
    type Dominator = f64;

    fn stationary(&self, rng: &mut Stream) -> f64 {
        let noise = self.dominating_law.noise(rng);
        self.dominating_law.value(self.flows.jump_rate, &noise)
    }

    #[inline]
    fn step_back(&self, dominator: &mut f64, rng: &mut Stream) -> Self::Noise {
        let after = *dominator;
        let released = rng.sample::<f64, _>(Exp1) / self.flows.jump_rate;
        let filled = after + released;
        *dominator = filled * (-rng.sample::<f64, _>(Exp1) / self.flows.power).exp();
        UnboundedStorageNoise {
            before: *dominator,
            after,
            decay: after / filled,
            outflow: self.flows.offset * (released / filled),
        }
    }

    fn bounds_under(&self, &dominator: &f64) -> Bounds<f64> {
        if self.flows.offset == 0.0 {
            Bounds::point(dominator)
        } else {
            Bounds::new(0.0, dominator)
        }
    }
}
