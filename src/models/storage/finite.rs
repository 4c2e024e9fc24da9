//! The store with a capacity.

use super::Flows;
use super::gentle::GentleDecay;
use super::shift_fold::ShiftFold;
use crate::chain::{Abreast, StepsAbreast};
use crate::coupler::{Coupler, Multiscale, MultiscaleNoise, MultishiftNoise};
use crate::lanes::{Row, Streams, each, vectorised};
use crate::variate::{exponential, exponential_abreast};
use crate::{BoundingChain, Bounds, Error, Fault, Independent, Stream, error};

/// The content of a store with a finite capacity, as an arrival finds it.
///
/// Arrivals are a Poisson process with rate λ. Each adds an exponential amount with rate μ, and
/// what exceeds the capacity is lost. Content u drains at the rate c + β·u, for outflow c and
/// release β. A step is one arrival and the wait for the next.
///
/// With no outflow, the law is Gamma(λ/β, μ) cut at the capacity. With outflow, it has an atom π₀
/// at 0 and density π₀·λ/(c + βx)·(1 + βx/c)^(λ/β)·e^(−μx), cut likewise. For no capacity, see
/// [`UnboundedStorage`](super::UnboundedStorage), and for no release, [`Workload`](super::Workload).
///
/// ```
/// use perfectsim::{Sampler, models::Storage};
///
/// let model = Storage::new(2.0, 2.0, 1.0, 1.5)?.with_outflow(0.5)?;
/// let contents = Sampler::new(&model, 1).batch(0..100)?;
/// assert!(contents.contains(&0.0) && contents.iter().all(|&x| x <= 1.5));
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Storage {
    flows: Flows,
    capacity: f64,
    multiscale: Multiscale,
    coupler: StorageCoupler,
    /// Takes the place of either coupler, where they would lose the decay in rounding.
    gentle: Option<GentleDecay>,
}

/// How [`Storage`] couples the decay between arrivals. The law is the same.
///
/// ```
/// use perfectsim::models::{Storage, StorageCoupler};
///
/// assert!(Storage::new(2.0, 2.0, 1.0, 10.0)?.with_coupler(StorageCoupler::ShiftFold).is_ok());
/// assert!(Storage::new(0.5, 2.0, 1.0, 10.0)?.with_coupler(StorageCoupler::ShiftFold).is_err());
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum StorageCoupler {
    /// The monotone [`Multiscale`] coupler, which serves all parameters.
    #[default]
    Multiscale,
    /// Corcoran and Schneider's shift-and-fold, against the layer of a full store and bounded by its
    /// hull. It needs an arrival rate above the release, and slows as the capacity grows. Past
    /// 10⁷ times the release it would lose the decay in rounding, and multiscale takes its place.
    ShiftFold,
}

/// The noise of one step of [`Storage`].
///
/// ```
/// use perfectsim::{Independent, Stream, models::{Storage, StorageNoise}};
///
/// let noise: StorageNoise = Storage::new(2.0, 2.0, 1.0, 10.0)?.noise(&mut Stream::new(1));
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct StorageNoise {
    jump: f64,
    decay: Decay,
}

#[derive(Debug, Clone, Copy)]
enum Decay {
    Multiscale(MultiscaleNoise),
    ShiftFold(ShiftFold),
    Gentle(GentleDecay, MultishiftNoise),
}

impl Storage {
    /// A store with no outflow. Every number lies between 10⁻¹⁰⁰ and 10¹⁰⁰.
    pub fn new(
        arrival_rate: f64,
        jump_rate: f64,
        release: f64,
        capacity: f64,
    ) -> Result<Self, Error> {
        let flows = Flows::new(arrival_rate, jump_rate, release)?;
        Ok(Self {
            flows,
            capacity: error::moderate("capacity", capacity)?,
            multiscale: Multiscale::new(flows.power)?,
            coupler: StorageCoupler::default(),
            gentle: GentleDecay::if_needed(&flows, capacity)?,
        })
    }

    /// Adds a constant outflow.
    ///
    /// The couplers work on content + outflow/release, so that may be at most 10⁶ times the smaller
    /// of the mean jump and the capacity. Past it, the content would lose too many digits.
    pub fn with_outflow(mut self, outflow: f64) -> Result<Self, Error> {
        self.flows = self.flows.with_outflow(outflow)?;
        let is_precise = self.flows.offset <= 1e6 * self.capacity.min(self.flows.jump_rate.recip());
        let cause = "with a finite capacity, outflow/release may be at most 1e6 times the smaller \
                     of the mean jump and the capacity; raise the release, or make it 0";
        error::require(is_precise, "outflow", outflow, cause)?;
        Ok(self)
    }

    /// Chooses the coupler.
    pub fn with_coupler(mut self, coupler: StorageCoupler) -> Result<Self, Error> {
        let applies = coupler != StorageCoupler::ShiftFold || self.flows.power > 1.0;
        let cause = "shift-and-fold needs it above 1; use the multiscale coupler";
        error::require(
            applies,
            "arrival rate over release",
            self.flows.power,
            cause,
        )?;
        self.coupler = coupler;
        Ok(self)
    }

    /// The log density, up to a constant. With outflow, its value at 0 is that of the atom.
    pub fn log_density(&self, content: f64) -> f64 {
        if content < 0.0 || content > self.capacity {
            return f64::NEG_INFINITY;
        }
        match &self.gentle {
            Some(gentle) => gentle.log_density(content, &self.flows),
            None => self.flows.log_density(content),
        }
    }

    /// The content just after the arrival.
    #[inline(always)]
    fn filled(&self, content: f64, jump: f64) -> f64 {
        let filled = content + jump;
        if filled > self.capacity {
            self.capacity
        } else {
            filled
        }
    }
}

impl BoundingChain for Storage {
    type State = f64;
    type Noise = StorageNoise;
    type Bounds = Bounds<f64>;

    #[inline(always)]
    fn step(&self, content: &mut f64, noise: &StorageNoise) -> Result<(), Fault> {
        let (filled, offset) = (self.filled(*content, noise.jump), self.flows.offset);
        let left = match &noise.decay {
            Decay::Multiscale(lattice) => self.multiscale.value(filled + offset, lattice) - offset,
            Decay::ShiftFold(layer) => layer.value(filled + offset) - offset,
            Decay::Gentle(gentle, lattice) => gentle.value(filled, &self.flows, lattice),
        };
        *content = left.clamp(0.0, self.capacity);
        Ok(())
    }

    #[inline(always)]
    fn step_bounds(&self, content: &mut Bounds<f64>, noise: &StorageNoise) -> Result<(), Fault> {
        let filled = Bounds::new(
            self.filled(content.lower, noise.jump),
            self.filled(content.upper, noise.jump),
        );
        let shifted = |ends: Bounds<f64>, by: f64| Bounds::new(ends.lower + by, ends.upper + by);
        let offset = self.flows.offset;
        let decaying = shifted(filled, offset);
        let left = match &noise.decay {
            Decay::Multiscale(lattice) => {
                shifted(self.multiscale.bounds(decaying, lattice), -offset)
            }
            Decay::ShiftFold(layer) => shifted(layer.hull(decaying), -offset),
            Decay::Gentle(gentle, lattice) => {
                filled.map_monotone(|filled| gentle.value(filled, &self.flows, lattice))
            }
        };
        *content = Bounds::new(
            left.lower.clamp(0.0, self.capacity),
            left.upper.clamp(0.0, self.capacity),
        );
        Ok(())
    }

    fn abreast(&self) -> Option<Abreast<'_, f64>> {
        let is_multiscale = self.coupler == StorageCoupler::Multiscale && self.gentle.is_none();
        is_multiscale.then_some(Abreast {
            chain: self,
            state: |content, _| content[0],
        })
    }
}

impl StepsAbreast for Storage {
    fn starts(&self) -> Vec<Bounds<f64>> {
        vec![self.start()]
    }

    fn step_abreast(&self, content: Bounds<&mut [Row]>, rng: &mut Streams) -> Option<()> {
        let (lower, upper) = (&mut content.lower[0], &mut content.upper[0]);
        let (offset, capacity) = (self.flows.offset, self.capacity);
        vectorised!({
            let exponentials = exponential_abreast(rng);
            let decaying = Bounds::by_lane(|lane| {
                let jump = exponentials[lane] / self.flows.jump_rate;
                let filled = |content| self.filled(content, jump) + offset;
                Bounds::new(filled(lower[lane]), filled(upper[lane]))
            });
            let left = self.multiscale.abreast::<false>(&decaying, rng);
            *lower = each(|lane| (left.lower[lane] - offset).clamp(0.0, capacity));
            *upper = each(|lane| (left.upper[lane] - offset).clamp(0.0, capacity));
        });
        Some(())
    }
}

impl Independent for Storage {
    fn start(&self) -> Bounds<f64> {
        Bounds::new(0.0, self.capacity)
    }

    #[inline(always)]
    fn noise(&self, rng: &mut Stream) -> StorageNoise {
        let Flows {
            power,
            jump_rate,
            offset,
            ..
        } = self.flows;
        StorageNoise {
            jump: exponential(rng) / jump_rate,
            decay: match (&self.gentle, self.coupler) {
                (Some(gentle), _) => Decay::Gentle(*gentle, rng.on_copy(|rng| gentle.noise(rng))),
                (None, StorageCoupler::Multiscale) => Decay::Multiscale(self.multiscale.noise(rng)),
                (None, StorageCoupler::ShiftFold) => {
                    Decay::ShiftFold(ShiftFold::new(power, self.capacity + offset, rng))
                }
            },
        }
    }
}
