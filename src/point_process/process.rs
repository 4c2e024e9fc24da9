//! A conditional intensity on a region, as a dominated chain.

use std::sync::Arc;

use super::bands::Bands;
use super::grid::{Cells, Grid};
use super::ground::{Ground, is_nowhere};
use super::lifetime::Fate;
use super::pattern::Member;
use super::squeeze::Squeeze;
use super::{
    BirthsAndDeaths, ConditionalIntensity, Pattern, PatternBounds, Point, Region, Window, types,
};
use crate::variate::poisson;
use crate::{BoundingChain, Dominated, Error, Fault, Stream, error};

const MOST_POINTS: f64 = 2e6;
/// The most work that one step of a process on a region may take.
const MOST_WORK: u64 = 1 << 34;
/// With more candidates than this for each birth, searches that stop early are the faster.
const CROWD: f64 = 40.0;

/// The point process with a given [`ConditionalIntensity`] on a [`Window`] or a [`Region`].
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
    ground: Arc<Ground>,
    pub(super) window: Window,
    /// No point that the intensity is given lies beyond this one.
    limit: Point,
    pub(super) cells: Cells,
    pub(super) bands: Option<Bands>,
    pub(super) bound: f64,
    pub(super) floor: f64,
    pub(super) range_squared: f64,
    pub(super) squeeze: Option<Arc<Squeeze>>,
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

    /// As [`new`](Self::new), on any region. On a torus the range is at most half of each side.
    pub fn on(intensity: I, region: impl Into<Region>) -> Result<Self, Error> {
        Self::on_ground(intensity, region.into(), None)?.checked_for_use()
    }

    /// As [`on`](Self::on), with the intensity at (x, y) multiplied by a formula in `x` and `y`.
    ///
    /// Interval arithmetic bounds the formula, so no peak is missed. One that is negative or
    /// unbounded on the region is refused. Its syntax is that of [`Density`](crate::models::Density).
    pub fn with_trend(intensity: I, region: impl Into<Region>, trend: &str) -> Result<Self, Error> {
        Self::on_ground(intensity, region.into(), Some(trend))?.checked_for_use()
    }

    fn checked_for_use(self) -> Result<Self, Error> {
        self.check_resolution(Self::MOST_BLURRED)?;
        let cause =
            "each step would look at too many close pairs: lower the intensity or the range";
        let is_feasible = self.step_cost().is_some_and(|work| work <= MOST_WORK);
        error::require(is_feasible, "expected number of points", self.mean, cause)?;
        Ok(self)
    }

    /// For an intensity that only counts neighbours. They are found by their offsets in the window,
    /// so each draw is an exact one with its coordinates rounded.
    pub(crate) fn at_any_resolution(intensity: I, window: Window) -> Result<Self, Error> {
        Self::on_ground(intensity, window.into(), None)
    }

    fn on_ground(intensity: I, region: Region, trend: Option<&str>) -> Result<Self, Error> {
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
        let (window, is_torus) = (region.window(), region.is_torus());
        let half_side = window.width().min(window.height()) / 2.0;
        let cause = format!(
            "on a torus it may be at most half of the shorter side, which is {half_side:?}"
        );
        error::require(
            !is_torus || range <= half_side,
            "range of interaction",
            range,
            &cause,
        )?;
        let type_shares = intensity
            .as_pairwise()
            .map(|pairwise| pairwise.type_shares());
        let ground = Ground::new(region, trend, type_shares.unwrap_or_default())?;
        let mean = bound * ground.mass;
        let cause = format!("intensity times area may be at most {MOST_POINTS}");
        error::require(
            mean <= MOST_POINTS,
            "expected number of points",
            mean,
            &cause,
        )?;
        let area = ground.mass / ground.typical_bound;
        let cells = match ground.is_even() {
            true => Cells::new(&window, range, mean),
            false => Cells::uneven(&window, range, mean, area),
        };
        let process = Self {
            intensity,
            window,
            limit: if is_torus {
                (f64::INFINITY, f64::INFINITY)
            } else {
                window.greatest
            },
            cells: if is_torus {
                cells.wrapped(&window, range, ground.has_types())
            } else {
                cells
            },
            bands: Bands::new(&window, range, mean, area).filter(|_| !is_torus),
            ground: Arc::new(ground),
            bound,
            floor,
            range_squared: range * range,
            squeeze: None,
            mean,
        };
        Ok(match process.intensity.as_pairwise() {
            Some(pairwise) if pairwise.is_rising => {
                let pairwise = pairwise.clone();
                process.with_rising_factor(|distance| pairwise.factor_at(distance, [0; 2]))
            }
            _ => process,
        })
    }

    /// Speeds up an intensity that is its bound times this factor for each neighbour. The factor
    /// must never fall as the distance grows.
    pub(crate) fn with_rising_factor(mut self, factor: impl Fn(f64) -> f64) -> Self {
        if !self.is_crowded() && !self.is_poisson() {
            self.squeeze = Squeeze::new(self.intensity.range(), factor).map(Arc::new);
        }
        self
    }

    /// Passes if rounding gives or takes a neighbour for at most about this share of the points.
    pub(crate) fn check_resolution(&self, most_blurred: f64) -> Result<(), Error> {
        let range = self.intensity.range();
        let blurred = self.bound * self.ground.typical_bound * self.window.blurred_area(range);
        if blurred <= most_blurred || range == 0.0 || self.is_poisson() {
            return Ok(());
        }
        let cause = format!(
            "so far from the origin, floats are too coarse to tell which points lie within \
             {range:?} of each other: move the window towards the origin"
        );
        Err(Error::parameter("window", self.window.edges(), cause))
    }

    /// The conditional intensity.
    pub fn intensity(&self) -> &I {
        &self.intensity
    }

    /// The window, or the smallest that holds the region.
    pub fn window(&self) -> Window {
        self.window
    }

    /// The region.
    pub fn region(&self) -> &Region {
        &self.ground.region
    }

    /// The log density with respect to the unit Poisson process, up to a constant: the sum of each
    /// point's log intensity given the points before it.
    pub fn log_density(&self, pattern: &Pattern) -> f64 {
        let mut earlier = Grid::new(self.cells, pattern.len());
        let mut sum = 0.0;
        for (point, member) in pattern.points().zip(&pattern.members) {
            sum += self.ground.log_weight(point, member.kind);
            if sum == f64::NEG_INFINITY {
                return sum;
            }
            let mut offset = (point.0 - self.window.least.0, point.1 - self.window.least.1);
            if self.ground.has_types() {
                offset = types::stamped(offset, member.kind);
            }
            let neighbours: Vec<Point> = earlier
                .around(offset)
                .filter(|&(_, distance)| distance < self.range_squared)
                .map(|(entry, _)| self.place(entry.offset))
                .collect();
            sum += self
                .intensity
                .intensity(self.place(offset), &neighbours)
                .ln();
            earlier.insert(offset, Fate::default(), true);
        }
        sum
    }

    /// The point that the intensity is given for an offset. Pairs need only the offsets.
    #[inline(always)]
    pub(super) fn place(&self, offset: Point) -> Point {
        if self.intensity.as_pairwise().is_some() {
            return offset;
        }
        let (least, limit) = (self.window.least, self.limit);
        (
            (least.0 + offset.0).min(limit.0),
            (least.1 + offset.1).min(limit.1),
        )
    }

    /// The type of a dominating point, from 0.
    #[inline(always)]
    pub(super) fn kind(&self, offset: Point) -> u8 {
        match self.intensity.as_pairwise().is_some() && self.ground.has_types() {
            true => types::of(offset),
            false => 0,
        }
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
        // A list holds 24/π entries for each living point within range.
        let own = self.intensity.cost(candidates / 7.6);
        Some((30.0 + self.mean * (6.0 + 2.0 * candidates + misses + own)) as u64)
    }
}

impl<I: ConditionalIntensity> Dominated for PointProcess<I> {
    /// The dominating points, measured from the window's least corner. One that a trend has
    /// thinned away is NaN.
    type Dominator = Vec<Point>;

    fn stationary(&self, rng: &mut Stream) -> Vec<Point> {
        let mut points = Vec::new();
        self.ground
            .scatter(&mut points, poisson(self.mean, rng), rng);
        points
    }

    fn step_back(&self, points: &mut Vec<Point>, rng: &mut Stream) -> BirthsAndDeaths {
        BirthsAndDeaths::before(points, self.mean, &self.ground, rng)
    }

    fn bounds_under(&self, points: &Vec<Point>) -> PatternBounds {
        let placed = points
            .iter()
            .zip(0..)
            .filter(|(offset, _)| !is_nowhere(**offset));
        let members = placed.map(|(&offset, slot)| Member {
            offset,
            slot,
            certain: self.is_poisson(),
            kind: self.kind(offset),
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
