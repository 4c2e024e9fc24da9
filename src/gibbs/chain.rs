//! The finished chain: one sweep is one step.

use std::fmt;

use super::GibbsBuilder;
use super::block::{Block, Context, Imputed};
use super::names::Names;
use crate::chain::{Abreast, StepsAbreast};
use crate::lanes::{Row, Streams, vectorised};
use crate::{BoundingChain, Bounds, Error, Fault, Independent, Seed, StateSet, Stream, error};

/// A Gibbs sampler with bounds, made by [`Gibbs::builder`]. A draw is a `Vec<f64>`, in which
/// discrete coordinates are whole numbers.
///
/// A step is one sweep and costs O(coordinates + dependences). Its noise is one [`Seed`].
///
/// ```
/// use perfectsim::gibbs::{Gibbs, Parameter, family::Exponential};
///
/// let model = Gibbs::builder().coordinate(Exponential::new(), Parameter::new(|_| 2.0)).build()?;
/// assert_eq!(model.dimension(), 1);
/// # Ok::<(), perfectsim::Error>(())
/// ```
pub struct Gibbs {
    blocks: Vec<Box<dyn Block>>,
    start: Bounds<Vec<f64>>,
    fixed: Vec<bool>,
    names: Names,
    cost: u64,
    goes_abreast: bool,
    pub(super) growth_error: Option<Error>,
    pub(super) bounded_on_trust: Vec<usize>,
}

impl Gibbs {
    /// A builder with no coordinates yet.
    pub fn builder() -> GibbsBuilder {
        GibbsBuilder::default()
    }

    /// The number of coordinates.
    pub fn dimension(&self) -> usize {
        self.fixed.len()
    }

    pub(super) fn new(
        blocks: Vec<Box<dyn Block>>,
        start: Bounds<Vec<f64>>,
        names: Names,
        edges: usize,
    ) -> Self {
        let dimension = start.lower.len();
        Self {
            goes_abreast: blocks.iter().all(|block| block.abreast().is_some()),
            blocks,
            start,
            fixed: vec![false; dimension],
            names,
            growth_error: None,
            bounded_on_trust: Vec::new(),
            // A coupler takes as long as a few plain updates, and a term of a sum much less.
            cost: (4 * dimension + edges / 4) as u64,
        }
    }

    /// The chain, or at once the error that its samplers would give.
    pub(crate) fn unless_growing(mut self) -> Result<Self, Error> {
        self.growth_error.take().map_or(Ok(self), Err)
    }

    /// Conditions on an observed value, in constant time. It only narrows the start, so a chain
    /// that was bounded stays so.
    pub(crate) fn fix(&mut self, coordinate: usize, value: f64) -> Result<(), Error> {
        self.narrow(coordinate, Bounds::point(value))?;
        self.fixed[coordinate] = true;
        Ok(())
    }

    /// Cuts a coordinate's start down to its part within `bounds`.
    pub(super) fn narrow(&mut self, coordinate: usize, bounds: Bounds<f64>) -> Result<(), Error> {
        self.check_coordinate(coordinate)?;
        let (least, most) = (self.start.lower[coordinate], self.start.upper[coordinate]);
        let (lower, upper) = (least.max(bounds.lower), most.min(bounds.upper));
        let is_usable = lower <= upper && lower < f64::INFINITY && upper > f64::NEG_INFINITY;
        if bounds.check().is_err() || !is_usable {
            let name = format!("restriction of {} to", self.names.label(coordinate));
            let cause = format!("it takes values from {least:?} to {most:?}");
            return Err(Error::parameter(name, bounds.lower..=bounds.upper, cause));
        }
        (self.start.lower[coordinate], self.start.upper[coordinate]) = (lower, upper);
        Ok(())
    }

    /// Puts an end of `bounds` in the place of each infinite end of the start.
    pub(super) fn narrow_infinite_ends(&mut self, bounds: Bounds<f64>) -> Result<(), Error> {
        let (given, cause) = (
            bounds.lower..=bounds.upper,
            "they must be numbers, least first",
        );
        error::require(bounds.check().is_ok(), "bounds", given, cause)?;
        for coordinate in 0..self.dimension() {
            let choose = |end: f64, given| if end.is_finite() { end } else { given };
            let lower = choose(self.start.lower[coordinate], bounds.lower);
            let upper = choose(self.start.upper[coordinate], bounds.upper);
            self.narrow(coordinate, Bounds::new(lower, upper))?;
        }
        Ok(())
    }

    pub(super) fn check_coordinate(&self, coordinate: usize) -> Result<(), Error> {
        if coordinate < self.dimension() {
            return Ok(());
        }
        let cause = format!("the model's coordinates are 0 to {}", self.dimension() - 1);
        Err(Error::parameter("coordinate", coordinate, cause))
    }

    pub(super) fn is_fixed(&self, coordinate: usize) -> bool {
        self.fixed[coordinate]
    }

    /// The first coordinate that trial sweeps leave with an infinite bound.
    pub(super) fn first_unbounded(&self) -> Option<usize> {
        fn unbounded(bounds: &Bounds<Vec<f64>>) -> impl Iterator<Item = usize> {
            let ends = bounds.lower.iter().zip(&bounds.upper).enumerate();
            ends.filter(|(_, (low, high))| low.is_infinite() || high.is_infinite())
                .map(|(coordinate, _)| coordinate)
        }
        let infinite_ends = |bounds: &Bounds<Vec<f64>>| {
            let ends = bounds.lower.iter().chain(&bounds.upper);
            ends.filter(|end| end.is_infinite()).count()
        };

        // A bound may come in only by luck, as when a count must first leave 0.
        let patience = ((1 << 24) / self.cost).clamp(4, 1024);
        let (mut bounds, mut rng) = (self.start(), Stream::new(0));
        let (mut fewest, mut idle_sweeps) = (infinite_ends(&bounds), 0);
        while fewest > 0 && idle_sweeps < patience {
            // A fault is for the first draw to report.
            self.step_bounds(&mut bounds, &Seed::new(&mut rng)).ok()?;
            let remaining = infinite_ends(&bounds);
            idle_sweeps = if remaining < fewest {
                0
            } else {
                idle_sweeps + 1
            };
            fewest = fewest.min(remaining);
        }
        unbounded(&bounds).next()
    }

    #[inline]
    pub(super) fn sweep(
        &self,
        state: &mut [f64],
        seed: &Seed,
        imputed: &[Imputed],
    ) -> Result<(), Fault> {
        self.check_lengths([state.len(); 2])?;
        let mut context = self.context(seed, imputed);
        self.blocks
            .iter()
            .try_for_each(|block| block.sweep(state, &mut context))
    }

    #[inline]
    pub(super) fn sweep_bounds(
        &self,
        Bounds { lower, upper }: &mut Bounds<Vec<f64>>,
        seed: &Seed,
        imputed: &[Imputed],
    ) -> Result<(), Fault> {
        self.check_lengths([lower.len(), upper.len()])?;
        let mut context = self.context(seed, imputed);
        self.blocks
            .iter()
            .try_for_each(|block| block.sweep_bounds(lower, upper, &mut context))
    }

    #[inline]
    fn check_lengths(&self, lengths: [usize; 2]) -> Result<(), Fault> {
        if lengths == [self.dimension(); 2] {
            return Ok(());
        }
        Err(Fault::Other(format!(
            "a state of this model has {} coordinates",
            self.dimension()
        )))
    }

    #[inline]
    fn context<'a>(&'a self, seed: &Seed, imputed: &'a [Imputed]) -> Context<'a> {
        Context {
            rng: seed.stream(),
            fixed: &self.fixed,
            imputed,
            names: &self.names,
        }
    }
}

impl BoundingChain for Gibbs {
    type State = Vec<f64>;
    type Noise = Seed;
    type Bounds = Bounds<Vec<f64>>;

    #[inline]
    fn step(&self, state: &mut Vec<f64>, seed: &Seed) -> Result<(), Fault> {
        self.sweep(state, seed, &[])
    }

    #[inline]
    fn step_bounds(&self, bounds: &mut Self::Bounds, seed: &Seed) -> Result<(), Fault> {
        self.sweep_bounds(bounds, seed, &[])
    }

    fn step_cost(&self) -> Option<u64> {
        Some(self.cost)
    }

    fn coordinate_name(&self, coordinate: usize) -> Option<String> {
        self.names.get(coordinate).map(String::from)
    }

    fn growth_error(&self) -> Option<&Error> {
        self.growth_error.as_ref()
    }

    fn bounded_on_trust(&self) -> &[usize] {
        &self.bounded_on_trust
    }

    fn abreast(&self) -> Option<Abreast<'_, Vec<f64>>> {
        let state = |values: &[f64], spare: Option<Vec<f64>>| {
            let mut state = spare.unwrap_or_default();
            values.clone_into(&mut state);
            state
        };
        self.goes_abreast.then_some(Abreast { chain: self, state })
    }
}

impl StepsAbreast for Gibbs {
    fn starts(&self) -> Vec<Bounds<f64>> {
        let ends = self.start.lower.iter().zip(&self.start.upper);
        Vec::from_iter(ends.map(|(&lower, &upper)| Bounds::new(lower, upper)))
    }

    fn step_abreast(&self, mut bounds: Bounds<&mut [Row]>, rng: &mut Streams) -> Option<()> {
        // The stream of a step's seed starts one word into the step's own.
        vectorised!(rng.next_words());
        let mut blocks = self.blocks.iter();
        blocks.try_for_each(|block| {
            block
                .abreast()?
                .sweep_abreast(&mut bounds, &self.fixed, rng)
        })
    }
}

impl Independent for Gibbs {
    fn start(&self) -> Self::Bounds {
        self.start.clone()
    }

    #[inline]
    fn noise(&self, rng: &mut Stream) -> Seed {
        Seed::new(rng)
    }
}

impl fmt::Debug for Gibbs {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Gibbs({} coordinates)", self.dimension())
    }
}
