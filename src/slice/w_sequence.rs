//! Mira, Møller and Roberts's perfect slice sampler.

use rand::RngExt;
use rand_distr::Exp1;

use super::Target;
use super::target::height;
use crate::{BoundingChain, Bounds, Fault, Independent, Seed, StateSet, Stream};

/// The perfect slice sampler of Mira, Møller and Roberts, for any bounded density.
///
/// All paths share a step's sequence W₁, W₂, …, in which each point is uniform on a cover of the
/// slice through the best point before it. A path moves to the first that lies in its own slice.
/// That keeps the order by density, so two heights bound every path.
///
/// A density that is NaN or above its bound at any point tried makes the draw a [`Fault`]. Like
/// every slice sampler, it is slow to find and to leave a tall, narrow peak over a wide base.
///
/// Reference: Algorithm 1 of Hörmann and Leydold, *Improved Perfect Slice Sampling* (2003).
///
/// ```
/// use perfectsim::slice::{Bounded, WSequence};
/// use perfectsim::{Sampler, rand::RngExt};
///
/// let waves = |x: &f64| (1.0 + (3.0 * x).sin().powi(2)).ln();
/// let target = Bounded::new(waves, 2f64.ln(), |_level, rng| rng.random_range(0.0..10.0))?;
/// let draws = Sampler::new(&WSequence::new(target), 1).batch(0..100)?;
/// assert!(draws.iter().all(|x| (0.0..10.0).contains(x)));
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct WSequence<T> {
    target: T,
}

/// The bounds of a [`WSequence`]: a range of log densities, until the paths share one point.
///
/// Paths at equal heights may still be at different points, so equal heights are not coalescence.
/// The set does not hold the density, so before coalescence `contains` rules out no point.
///
/// ```
/// use perfectsim::slice::{Unimodal, WSequence};
/// use perfectsim::{Bounds, Independent, StateSet};
///
/// let flat = WSequence::new(Unimodal::new(|_| 0.0, Bounds::new(0.0, 1.0), 0.5)?);
/// assert_eq!(flat.start().single(), None);
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Heights<P> {
    range: Bounds<f64>,
    shared: Option<P>,
}

impl<P> Heights<P> {
    /// Every point whose log density is at most `bound`.
    pub(crate) fn up_to(bound: f64) -> Self {
        Self {
            range: Bounds::new(f64::NEG_INFINITY, bound),
            shared: None,
        }
    }

    /// Records that every path has moved to `point`.
    pub(crate) fn meet_at(&mut self, point: P) {
        self.shared = Some(point);
    }
}

impl<P: Clone + PartialEq> StateSet for Heights<P> {
    type State = P;

    fn contains(&self, state: &P) -> bool {
        self.shared.as_ref().is_none_or(|shared| shared == state)
    }

    fn single(&self) -> Option<P> {
        self.shared.clone()
    }
}

impl<T: Target> WSequence<T> {
    /// The chain whose stationary law is `target`.
    pub fn new(target: T) -> Self {
        Self { target }
    }

    /// The density that is sampled.
    pub fn target(&self) -> &T {
        &self.target
    }

    /// Steps the range of heights, and returns the new point if every path moves to the same one.
    ///
    /// The sequence and its greatest length depend on the seed alone. So whether a path moves
    /// depends on its level alone, and if it does it is uniform on its slice: the law is kept.
    fn advance(&self, heights: &mut Bounds<f64>, seed: &Seed) -> Result<Option<T::Point>, Fault> {
        let mut rng = seed.stream();
        let depth: f64 = rng.sample(Exp1);
        // The lowest level is finite, so that no path moves to a point of zero density.
        let levels = heights.map_monotone(|height| (height - depth).max(f64::MIN));
        let mut best = f64::NEG_INFINITY;
        for _ in 0..self.target.max_proposals() {
            let point = self.target.sample_cover(best, &mut rng);
            let height = height(&self.target, &point)?;
            let lowest_moves = best < levels.lower && levels.lower <= height;
            if lowest_moves {
                heights.lower = height;
            }
            if levels.upper <= height {
                heights.upper = height;
                return Ok(lowest_moves.then_some(point));
            }
            best = best.max(height);
        }
        Ok(None)
    }
}

impl<T: Target> BoundingChain for WSequence<T> {
    type State = T::Point;
    type Noise = Seed;
    type Bounds = Heights<T::Point>;

    fn step(&self, state: &mut T::Point, seed: &Seed) -> Result<(), Fault> {
        let mut heights = Bounds::point(height(&self.target, state)?);
        if let Some(point) = self.advance(&mut heights, seed)? {
            *state = point;
        }
        Ok(())
    }

    fn step_bounds(&self, bounds: &mut Self::Bounds, seed: &Seed) -> Result<(), Fault> {
        if let Some(point) = self.advance(&mut bounds.range, seed)? {
            bounds.meet_at(point);
        }
        Ok(())
    }

    // A hopeless step uses every proposal, each of which costs several numbers' work.
    fn step_cost(&self) -> Option<u64> {
        Some(4 * u64::from(self.target.max_proposals()))
    }
}

impl<T: Target> Independent for WSequence<T> {
    fn start(&self) -> Self::Bounds {
        Heights::up_to(self.target.log_bound())
    }

    fn noise(&self, rng: &mut Stream) -> Seed {
        Seed::new(rng)
    }
}
