//! A Gibbs chain under a dominating process that the user supplies.

use std::any::Any;

use super::Gibbs;
use super::block::Imputed;
use crate::{BoundingChain, Bounds, Dominated, Fault, Independent, Seed, Stream};

/// Bounds for a Gibbs chain that move with a stationary Markov chain of their own.
///
/// The contract is that of [`Dominated`]: a path within the bounds before a sweep is within them
/// after it. To keep it, the process chooses the noise of the coordinates that it bounds.
///
/// ```
/// use perfectsim::coupler::Coupler;
/// use perfectsim::gibbs::family::{Exponential, GammaNoise};
/// use perfectsim::gibbs::{DominatingProcess, Gibbs, Parameter, SweepNoise};
/// use perfectsim::{Bounds, Sampler, Stream};
///
/// /// Coordinate 0 at rate 1, the least it can have. The state is the noise that last updated it.
/// struct AtLeastRate;
///
/// impl DominatingProcess for AtLeastRate {
///     type State = GammaNoise;
///
///     fn stationary(&self, rng: &mut Stream) -> GammaNoise {
///         Exponential::new().noise(rng)
///     }
///     fn step_back(&self, state: &mut GammaNoise, noise: &mut SweepNoise, rng: &mut Stream) {
///         noise.impute(0, std::mem::replace(state, self.stationary(rng)));
///     }
///     fn bounds(&self, state: &GammaNoise, coordinate: usize) -> Bounds<f64> {
///         let top = [Exponential::new().value(1.0, state), f64::INFINITY];
///         Bounds::new(0.0, top[coordinate])
///     }
/// }
///
/// let model = Gibbs::builder()
///     .coordinate(Exponential::new(), Parameter::new(|x| 1.0 + x[1]).rises_with([1]))
///     .coordinate(Exponential::new(), Parameter::new(|x| 1.0 + x[0]).rises_with([0]))
///     .build_under(AtLeastRate)?;
/// let draw = Sampler::new(&model, 1).draw(0)?;
/// # Ok::<(), perfectsim::Error>(())
/// ```
pub trait DominatingProcess {
    /// The state of the process.
    type State;

    /// Draws the process at time 0 from its stationary law.
    fn stationary(&self, rng: &mut Stream) -> Self::State;

    /// Moves the process one sweep into the past, and [imputes](SweepNoise::impute) the noise of
    /// that sweep forward, given the move.
    fn step_back(&self, state: &mut Self::State, noise: &mut SweepNoise, rng: &mut Stream);

    /// Bounds on one coordinate of every path, at the time when the process is at `state`.
    fn bounds(&self, state: &Self::State, coordinate: usize) -> Bounds<f64>;
}

/// The noise of one sweep under a [`DominatingProcess`]: fresh, except where it is imputed.
///
/// ```
/// use perfectsim::gibbs::SweepNoise;
///
/// fn force_a_low_uniform(noise: &mut SweepNoise) {
///     noise.impute(0, 0.1_f64);
/// }
/// ```
#[derive(Debug)]
pub struct SweepNoise {
    seed: Seed,
    imputed: Vec<Imputed>,
    heap_bytes: usize,
}

impl SweepNoise {
    /// Sets a coordinate's noise, whose type must be its family's `Coupler::Noise`.
    ///
    /// A coordinate that the model does not have is ignored.
    pub fn impute<N: Any + Send + Sync>(&mut self, coordinate: usize, noise: N) {
        if let Some(slot) = self.imputed.get_mut(coordinate) {
            *slot = Some(Box::new(noise));
            self.heap_bytes += size_of::<N>() + ALLOCATION_OVERHEAD;
        }
    }
}

const ALLOCATION_OVERHEAD: usize = 24;

/// A [`Gibbs`] chain under a [`DominatingProcess`], from
/// [`build_under`](super::GibbsBuilder::build_under).
///
/// ```
/// use perfectsim::gibbs::{DominatedGibbs, DominatingProcess};
/// use perfectsim::{Error, Sampler};
///
/// fn first_draw(model: &DominatedGibbs<impl DominatingProcess>) -> Result<Vec<f64>, Error> {
///     Sampler::new(model, 1).draw(0)
/// }
/// ```
#[derive(Debug)]
pub struct DominatedGibbs<P> {
    gibbs: Gibbs,
    process: P,
}

impl<P> DominatedGibbs<P> {
    pub(super) fn new(gibbs: Gibbs, process: P) -> Self {
        Self { gibbs, process }
    }
}

impl<P> BoundingChain for DominatedGibbs<P> {
    type State = Vec<f64>;
    type Noise = SweepNoise;
    type Bounds = Bounds<Vec<f64>>;

    fn step(&self, state: &mut Vec<f64>, noise: &SweepNoise) -> Result<(), Fault> {
        self.gibbs.sweep(state, &noise.seed, &noise.imputed)
    }

    fn step_bounds(&self, bounds: &mut Self::Bounds, noise: &SweepNoise) -> Result<(), Fault> {
        self.gibbs.sweep_bounds(bounds, &noise.seed, &noise.imputed)
    }

    fn step_cost(&self) -> Option<u64> {
        self.gibbs.step_cost()
    }

    fn coordinate_name(&self, coordinate: usize) -> Option<String> {
        self.gibbs.coordinate_name(coordinate)
    }

    fn bounded_on_trust(&self) -> &[usize] {
        self.gibbs.bounded_on_trust()
    }
}

impl<P: DominatingProcess> Dominated for DominatedGibbs<P> {
    type Dominator = P::State;

    fn stationary(&self, rng: &mut Stream) -> P::State {
        self.process.stationary(rng)
    }

    fn step_back(&self, state: &mut P::State, rng: &mut Stream) -> SweepNoise {
        let dimension = self.gibbs.dimension();
        let mut noise = SweepNoise {
            seed: Seed::new(rng),
            imputed: (0..dimension).map(|_| None).collect(),
            heap_bytes: dimension * size_of::<Imputed>(),
        };
        self.process.step_back(state, &mut noise, rng);
        noise
    }

    fn bounds_under(&self, state: &P::State) -> Self::Bounds {
        let mut bounds = self.gibbs.start();
        for coordinate in (0..self.gibbs.dimension()).filter(|&i| !self.gibbs.is_fixed(i)) {
            let Bounds { lower, upper } = self.process.bounds(state, coordinate);
            // Written so that a NaN from the process is kept, for the engine to refuse.
            if lower > bounds.lower[coordinate] || lower.is_nan() {
                bounds.lower[coordinate] = lower;
            }
            if upper < bounds.upper[coordinate] || upper.is_nan() {
                bounds.upper[coordinate] = upper;
            }
        }
        bounds
    }

    fn heap_bytes(&self, noise: &SweepNoise) -> Option<usize> {
        Some(noise.heap_bytes)
    }
}
