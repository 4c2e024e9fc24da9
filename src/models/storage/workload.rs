//! The store with no release: the workload of a single-server queue.

use rand::RngExt;
use rand::distr::Open01;

use crate::direct::{Direct, Source, offering_chain};
use crate::variate::exponential;
use crate::{Error, Fault, Stream, error};

/// A load this close to 1 may be 1 itself, with its three numbers rounded.
const ROUNDING: f64 = 2.0 * f64::EPSILON;

/// [`Storage`](super::Storage) with no release: the work that waits in a single-server queue.
///
/// Arrivals at rate λ each bring an exponential amount with rate μ, which is served at the constant
/// outflow c. What exceeds the capacity is lost. The law has an atom π₀ at 0 and the density
/// π₀·(λ/c)·e^(−(μ − λ/c)x) up to the capacity. It is drawn directly, so no load is slow.
///
/// ```
/// use perfectsim::{Sampler, models::Workload};
///
/// let queue = Workload::new(0.7, 1.0, 1.0, f64::INFINITY)?;
/// let idle = Sampler::new(&queue, 1).batch(0..10_000)?.into_iter().filter(|&x| x == 0.0);
/// assert!((2750..3250).contains(&idle.count()));
///
/// assert!(Workload::new(1.5, 1.0, 1.0, f64::INFINITY).is_err());
/// assert!(Workload::new(1.5, 1.0, 1.0, 20.0).is_ok());
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Workload(Direct<Law>);

offering_chain!(Workload, f64, 0);

#[derive(Debug, Clone)]
struct Law {
    capacity: f64,
    /// The density just above 0, over the atom.
    onset: f64,
    /// The rate at which the log density falls. It is negative in an overloaded queue.
    fall: f64,
    /// The share of an exponential law with rate |fall| that lies within the capacity.
    within: f64,
    atom: f64,
}

impl Workload {
    /// Every number lies between 10⁻¹⁰⁰ and 10¹⁰⁰, but the capacity may be infinite. The load
    /// λ/(μc) must then be below 1.
    pub fn new(
        arrival_rate: f64,
        jump_rate: f64,
        outflow: f64,
        capacity: f64,
    ) -> Result<Self, Error> {
        error::moderate("arrival rate", arrival_rate)?;
        error::moderate("jump rate", jump_rate)?;
        let cause = "with release 0 it must be positive, or the store never drains";
        error::require(outflow != 0.0, "outflow", outflow, cause)?;
        let onset = arrival_rate / error::moderate("outflow", outflow)?;
        // One rounding, since near a load of 1 the two terms cancel.
        let fall = jump_rate.mul_add(outflow, -arrival_rate) / outflow;
        if capacity == f64::INFINITY {
            let cause = format!(
                "the queue is overloaded and grows for ever, since its load, the arrival rate over \
                 jump rate times outflow, is {:?}; bring that below 1, or give a finite capacity",
                (onset / jump_rate) as f32
            );
            error::require(
                fall > ROUNDING * jump_rate,
                "arrival rate",
                arrival_rate,
                &cause,
            )?;
        } else {
            error::moderate("capacity", capacity)?;
        }
        let length = if fall == 0.0 {
            capacity
        } else {
            -(-fall * capacity).exp_m1() / fall
        };
        Ok(Self(Direct::new(Law {
            capacity,
            onset,
            fall,
            within: -(-fall.abs() * capacity).exp_m1(),
            atom: (1.0 + onset * length).recip(),
        })))
    }

    /// The log density, up to a constant. Its value at 0 is that of the atom.
    pub fn log_density(&self, content: f64) -> f64 {
        let law = self.0.source();
        // Measured from the likelier end, where the differences matter.
        let peak = if law.fall < 0.0 { law.capacity } else { 0.0 };
        if content < 0.0 || content > law.capacity {
            f64::NEG_INFINITY
        } else if content == 0.0 {
            law.fall * peak
        } else {
            law.onset.ln() - law.fall * (content - peak)
        }
    }
}

impl Source for Law {
    type State = f64;

    #[inline]
    fn draw(&self, rng: &mut Stream) -> Result<f64, Fault> {
        if rng.random::<f64>() < self.atom {
            return Ok(0.0);
        }
        if self.capacity == f64::INFINITY {
            return Ok(exponential(rng) / self.fall);
        }
        let uniform: f64 = rng.sample(Open01);
        if self.fall == 0.0 {
            return Ok(uniform * self.capacity);
        }
        let depth = (-(-uniform * self.within).ln_1p() / self.fall.abs()).min(self.capacity);
        Ok(if self.fall > 0.0 {
            depth
        } else {
            self.capacity - depth
        })
    }
}
