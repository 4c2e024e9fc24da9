//! Hörmann and Leydold's perfect slice sampler.

use std::fmt;

use rand::RngExt;
use rand_distr::Exp1;

use super::target::height;
use super::{Target, Unimodal};
use crate::{BoundingChain, Bounds, Fault, Independent, Stream};

/// How far below its level, relatively, rounding may leave a point of a slice.
const SLICE_TOLERANCE: f64 = 1e-6;
/// A constant in the log density counts towards that for no more than this.
const LARGEST_CONSTANT: f64 = 1e4;

/// The perfect slice sampler of Hörmann and Leydold, for a [`Unimodal`] density.
///
/// Levels come from Wilson's multiscale coupler, so paths at nearby heights share a slice. Each
/// then moves to the same fraction of its slice, which makes them meet.
///
/// For a falling density this is Algorithm 3 of *Improved Perfect Slice Sampling* (2003). With a
/// mode inside the support the move does not keep the order by density, so the bounds are the hull
/// of the moves from every level.
///
/// ```
/// use perfectsim::slice::{MultiscaleSlice, Unimodal};
/// use perfectsim::{Bounds, Sampler};
///
/// let half_cauchy = Unimodal::new(|x| -(x * x).ln_1p(), Bounds::new(0.0, 1000.0), 0.0)?;
/// let draws = Sampler::new(&MultiscaleSlice::new(half_cauchy), 1).batch(0..100)?;
/// assert!(draws.iter().any(|&x| x < 1.0));
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Clone)]
pub struct MultiscaleSlice<F, I = fn(f64) -> Bounds<f64>> {
    target: Unimodal<F, I>,
}

/// The randomness of one step of a [`MultiscaleSlice`].
///
/// ```
/// use perfectsim::slice::{MultiscaleSlice, MultiscaleSliceNoise, Unimodal};
/// use perfectsim::{Bounds, Independent, Stream};
///
/// let chain = MultiscaleSlice::new(Unimodal::new(|x| -x, Bounds::new(0.0, 9.0), 0.0)?);
/// let noise: MultiscaleSliceNoise = chain.noise(&mut Stream::new(1));
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct MultiscaleSliceNoise {
    /// The levels form a lattice, here in the logarithm because densities may underflow.
    highest_level: f64,
    spacing: f64,
    fraction: f64,
}

impl MultiscaleSliceNoise {
    /// The lattice point at or below `height`, which is lower by a standard exponential.
    fn level(&self, height: f64) -> f64 {
        let layers_down = ((self.highest_level - height) / self.spacing)
            .ceil()
            .max(0.0);
        self.highest_level - layers_down * self.spacing
    }
}

impl<F: Fn(f64) -> f64, I: Fn(f64) -> Bounds<f64>> MultiscaleSlice<F, I> {
    /// The chain whose stationary law is `target`.
    pub fn new(target: Unimodal<F, I>) -> Self {
        Self { target }
    }

    /// The density that is sampled.
    pub fn target(&self) -> &Unimodal<F, I> {
        &self.target
    }

    fn point_in_slice(&self, level: f64, fraction: f64) -> Result<f64, Fault> {
        let slice = self.target.slice(level);
        let x = self.target.between(slice.lower, slice.upper, fraction);
        let height = height(&self.target, &x)?;
        let peak = self.target.log_bound();
        let size = 1.0 + (peak - level) + peak.abs().min(LARGEST_CONSTANT);
        if height < level - SLICE_TOLERANCE * size {
            return Err(Fault::Other(format!(
                "the log density is {height:?} at {x:?}, inside what should be its slice at level \
                 {level:?}: it is not unimodal, or its inverse is wrong"
            )));
        }
        Ok(x)
    }
}

impl<F: Fn(f64) -> f64, I: Fn(f64) -> Bounds<f64>> BoundingChain for MultiscaleSlice<F, I> {
    type State = f64;
    type Noise = MultiscaleSliceNoise;
    type Bounds = Bounds<f64>;

    fn step(&self, x: &mut f64, noise: &Self::Noise) -> Result<(), Fault> {
        *x = self.point_in_slice(noise.level(height(&self.target, x)?), noise.fraction)?;
        Ok(())
    }

    fn step_bounds(&self, x: &mut Bounds<f64>, noise: &Self::Noise) -> Result<(), Fault> {
        let target = &self.target;
        if x.lower == x.upper {
            self.step(&mut x.lower, noise)?;
            x.upper = x.lower;
            return Ok(());
        }
        let lowest = noise.level(height(target, &x.lower)?.min(height(target, &x.upper)?));
        let highest = noise.level(height(target, &target.mode.max(x.lower).min(x.upper))?);
        *x = if lowest >= highest {
            Bounds::point(self.point_in_slice(lowest, noise.fraction)?)
        } else {
            let (wide, narrow) = (target.slice(lowest), target.slice(highest));
            Bounds::new(
                target.between(wide.lower, narrow.upper, noise.fraction),
                target.between(narrow.lower, wide.upper, noise.fraction),
            )
        };
        Ok(())
    }
}

impl<F: Fn(f64) -> f64, I: Fn(f64) -> Bounds<f64>> Independent for MultiscaleSlice<F, I> {
    fn start(&self) -> Bounds<f64> {
        self.target.support
    }

    fn noise(&self, rng: &mut Stream) -> Self::Noise {
        // Two exponentials around the peak make a Gamma(2) spacing with a uniform phase.
        let [below, above]: [f64; 2] = [rng.sample(Exp1), rng.sample(Exp1)];
        MultiscaleSliceNoise {
            highest_level: self.target.log_bound() - below,
            spacing: below + above,
            fraction: rng.random(),
        }
    }
}

impl<F, I> fmt::Debug for MultiscaleSlice<F, I> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_tuple("MultiscaleSlice")
            .field(&self.target)
            .finish()
    }
}
