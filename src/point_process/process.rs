//! A conditional intensity on a window, as a dominated chain.

use super::grid::{Cells, Grid};
use super::lifetime::{Fate, scatter};
use super::pattern::Member;
use super::{BirthsAndDeaths, ConditionalIntensity, Pattern, PatternBounds, Point, Window};
use crate::variate::poisson;
use crate::{BoundingChain, Dominated, Error, Fault, Stream, error};

const MOST_POINTS: f64 = 2e6;
/// With more candidates than this for each birth, searches that stop early are the faster.
const CROWD: f64 = 40.0;

/// The point process with a given [`ConditionalIntensity`] on a window with a free boundary.
///
/// A step stores about 24 bytes for each point of the dominating process, whose mean count is the
/// bound times the area. A draw takes at least about the logarithm of that count in steps.
///
/// ```
/// use perfectsim::Sampler;
/// use perfectsim::point_process::{ConditionalIntensity, Interaction, Point, PointProcess, Window};
///
/// /// A Poisson process that thickens to the right.
/// struct Ramp;
///
/// impl ConditionalIntensity for Ramp {
///     fn bound(&self) -> f64 { 50.0 }
///     fn range(&self) -> f64 { 0.0 }
///     fn interaction(&self) -> Interaction { Interaction::Repulsive }
///     fn intensity(&self, (x, _): Point, _: &[Point]) -> f64 { 50.0 * x }
/// }
///
/// let process = PointProcess::new(Ramp, Window::UNIT)?;
/// let pattern = Sampler::new(&process, 1).draw(0)?;
/// assert!(process.log_density(&pattern).is_finite());
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct PointProcess<I> {
    pub(super) intensity: I,
    pub(super) window: Window,
    pub(super) cells: Cells,
    pub(super) bound: f64,
    pub(super) floor: f64,
    pub(super) range_squared: f64,
    /// The mean count of the dominating process.
    mean: f64,
}

impl<I: ConditionalIntensity> PointProcess<I> {
    /// The greatest share of the points that may gain or lose a neighbour when they are rounded.
    pub(crate) const MOST_BLURRED: f64 = 1e-4;

    /// The process on `window`. The intensity's bound times the area may be at most 2,000,000.
    ///
    /// It refuses a window so far from the origin that its floats are too coarse for the range.
    pub fn new(intensity: I, window: Window) -> Result<Self, Error> {
        let process = Self::at_any_resolution(intensity, window)?;
        process.check_resolution(Self::MOST_BLURRED)?;
        Ok(process)
    }

    /// For an intensity that only counts neighbours. They are found by their offsets in the window,
    /// so each draw is an exact one with its coordinates rounded.
    pub(crate) fn at_any_resolution(intensity: I, window: Window) -> Result<Self, Error> {
        let bound = error::non_negative("intensity bound", intensity.bound())?;
        let (floor, range) = (intensity.floor(), intensity.range());
        let cause = "it must lie between 0 and the bound";
        error::require(
            (0.0..=bound).contains(&floor),
            "intensity floor",
            floor,
            cause,
        )?;
        error::require(range >= 0.0, "range", range, "it must be 0 or more")?;
        let mean = bound * window.area();
        let cause = format!("intensity times area may be at most {MOST_POINTS}");
        error::require(
            mean <= MOST_POINTS,
            "expected number of points",
            mean,
            &cause,
        )?;
        Ok(Self {
            intensity,
            window,
            cells: Cells::new(&window, range, mean),
            bound,
            floor,
            range_squared: range * range,
            mean,
        })
    }

    /// Passes if rounding gives or takes a neighbour for at most about this share of the points.
    pub(crate) fn check_resolution(&self, most_blurred: f64) -> Result<(), Error> {
        let (range, Window { least, greatest }) = (self.intensity.range(), self.window);
        let blurred = self.bound * self.window.blurred_area(range);
        if blurred <= most_blurred || range == 0.0 || self.is_poisson() {
            return Ok(());
        }
        let cause = format!(
            "so far from the origin, floats are too coarse to tell which points lie within \
             {range:?} of each other: move the window towards the origin"
        );
        let edges = [least.0, greatest.0, least.1, greatest.1];
        Err(Error::parameter("window", edges, cause))
    }

    /// The conditional intensity.
    pub fn intensity(&self) -> &I {
        &self.intensity
    }

    /// The window.
    pub fn window(&self) -> Window {
        self.window
    }

    /// The log density with respect to the unit Poisson process, up to a constant: the sum of each
    /// point's log intensity given the points before it.
    pub fn log_density(&self, pattern: &Pattern) -> f64 {
        let mut earlier = Grid::new(self.cells, pattern.len());
        let mut sum = 0.0;
        for point in pattern.points() {
            if !self.window.contains(point) || sum == f64::NEG_INFINITY {
                return f64::NEG_INFINITY;
            }
            let offset = (point.0 - self.window.least.0, point.1 - self.window.least.1);
            let neighbours: Vec<Point> = earlier
                .around(offset)
                .filter(|&(_, distance)| distance < self.range_squared)
                .map(|(entry, _)| self.window.place(entry.offset))
                .collect();
            sum += self.intensity.intensity(point, &neighbours).ln();
            earlier.insert(offset, Fate::default(), true);
        }
        sum
    }

    /// Whether every birth is taken, so that the dominating process is the target.
    pub(super) fn is_poisson(&self) -> bool {
        self.floor == self.bound
    }

    pub(super) fn is_crowded(&self) -> bool {
        self.candidates() > CROWD
    }

    /// About how many entries a full search meets. Half as many dead are listed as living.
    fn candidates(&self) -> f64 {
        if self.is_poisson() {
            0.0
        } else {
            1.5 * self.mean * self.cells.share_listed
        }
    }
}

impl<I: ConditionalIntensity> BoundingChain for PointProcess<I> {
    type State = Pattern;
    type Noise = BirthsAndDeaths;
    type Bounds = PatternBounds;

    fn step(&self, pattern: &mut Pattern, noise: &BirthsAndDeaths) -> Result<(), Fault> {
        self.advance(pattern, noise)
    }

    fn step_bounds(&self, bounds: &mut PatternBounds, noise: &Self::Noise) -> Result<(), Fault> {
        self.advance(&mut bounds.upper, noise)
    }

    fn step_cost(&self) -> Option<u64> {
        let candidates = self.candidates();
        // A fit to timings, on the high side: long lists in a large grid miss the processor's cache.
        let misses = 7e-6 * self.mean * candidates.min(CROWD).powi(2);
        Some((30.0 + self.mean * (6.0 + 2.0 * candidates + misses)) as u64)
    }
}

impl<I: ConditionalIntensity> Dominated for PointProcess<I> {
    /// The dominating points, measured from the window's least corner.
    type Dominator = Vec<Point>;

    fn stationary(&self, rng: &mut Stream) -> Vec<Point> {
        let mut points = Vec::new();
        scatter(&mut points, poisson(self.mean, rng), &self.window, rng);
        points
    }

    fn step_back(&self, points: &mut Vec<Point>, rng: &mut Stream) -> BirthsAndDeaths {
        BirthsAndDeaths::before(points, self.mean, &self.window, rng)
    }

    fn bounds_under(&self, points: &Vec<Point>) -> PatternBounds {
        let members = points.iter().zip(0..).map(|(&offset, slot)| Member {
            offset,
            slot,
            certain: self.is_poisson(),
        });
        let upper = Pattern {
            window: Some(self.window),
            members: members.collect(),
        };
        PatternBounds { upper }
    }

    fn heap_bytes(&self, noise: &BirthsAndDeaths) -> Option<usize> {
        Some(noise.heap_bytes())
    }
}
