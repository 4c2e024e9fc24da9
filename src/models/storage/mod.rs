//! A store that is filled at random times and drains in between.

mod finite;
mod gentle;
mod shift_fold;
mod unbounded;
mod workload;

pub use finite::{Storage, StorageCoupler, StorageNoise};
pub use unbounded::{UnboundedStorage, UnboundedStorageNoise};
pub use workload::Workload;

use super::log_gamma_kernel;
use crate::{Error, error};

/// The parameters that the law depends on, apart from the capacity.
#[derive(Debug, Clone, Copy)]
struct Flows {
    release: f64,
    /// Arrival rate over release: between arrivals, content decays by a factor U^(1/power).
    power: f64,
    jump_rate: f64,
    /// Outflow over release. Content plus this decays as content alone does with no outflow.
    offset: f64,
}

impl Flows {
    fn new(arrival_rate: f64, jump_rate: f64, release: f64) -> Result<Self, Error> {
        let cause = "it must be positive; the store with a constant outflow alone is a Workload";
        error::require(release != 0.0, "release", release, cause)?;
        let power =
            error::moderate("arrival rate", arrival_rate)? / error::moderate("release", release)?;
        Ok(Self {
            release,
            power: error::moderate("arrival rate over release", power)?,
            jump_rate: error::moderate("jump rate", jump_rate)?,
            offset: 0.0,
        })
    }

    fn with_outflow(self, outflow: f64) -> Result<Self, Error> {
        let offset = error::non_negative("outflow", outflow)? / self.release;
        error::require(
            offset <= 1e100,
            "outflow",
            outflow,
            "it may be at most 1e100 times the release",
        )?;
        Ok(Self { offset, ..self })
    }

    fn log_density(&self, content: f64) -> f64 {
        if self.offset == 0.0 || content < 0.0 {
            log_gamma_kernel(self.power, self.jump_rate, content)
        } else if content == 0.0 {
            0.0
        } else {
            let log_ratio = match content / self.offset {
                f64::INFINITY => content.ln() - self.offset.ln(),
                ratio => ratio.ln_1p(),
            };
            self.log_onset() + (self.power - 1.0) * log_ratio - self.jump_rate * content
        }
    }

    /// The log of the density just above 0, over the atom.
    fn log_onset(&self) -> f64 {
        self.power.ln() - self.offset.ln()
    }
}
