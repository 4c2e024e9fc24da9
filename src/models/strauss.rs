//! The Strauss and hard-core point processes.

use crate::point_process::{
    BirthsAndDeaths, ConditionalIntensity, Interaction, Pattern, PatternBounds, Point,
    PointProcess, Window,
};
use crate::{BoundingChain, Dominated, Error, Fault, Stream, error};

/// The most close pairs that one step may have to count.
const MOST_PAIRS: f64 = 2e8;
const TABULATED: usize = 64;

/// The point process with density ∝ intensityⁿ·gammaˢ, for n points of which s pairs are closer
/// than the radius. Gamma 0 is the hard-core process, and gamma 1 is Poisson.
///
/// The boundary is free: there are no points outside the window. Dense, strongly repulsive patterns
/// do not couple in any useful time, and end in a budget error.
///
/// ```
/// use perfectsim::{Sampler, models::Strauss, point_process::Window};
///
/// let model = Strauss::new(100.0, 0.5, 0.05, Window::UNIT)?;
/// let patterns = Sampler::new(&model, 1).batch(0..100)?;
/// let points: usize = patterns.iter().map(|pattern| pattern.len()).sum();
/// assert!((7000..8000).contains(&points));
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Strauss {
    process: PointProcess<Penalty>,
}

/// The conditional intensity: a factor of gamma for each neighbour.
#[derive(Debug, Clone)]
struct Penalty {
    gamma: f64,
    radius: f64,
    by_count: [f64; TABULATED],
}

impl Strauss {
    /// The process on `window`, with gamma between 0 and 1.
    ///
    /// Intensity times area may be at most 2,000,000. Where gamma is so near 1 that each point's
    /// many neighbours must all be counted, there may be at most 2·10⁸ such pairs.
    ///
    /// A hard core is refused in a window so far from the origin that rounding would break it.
    pub fn new(intensity: f64, gamma: f64, radius: f64, window: Window) -> Result<Self, Error> {
        error::non_negative("intensity", intensity)?;
        error::non_negative("gamma", gamma)?;
        let cause = "above 1 the density cannot be normalised";
        error::require(gamma <= 1.0, "gamma", gamma, cause)?;
        error::non_negative("radius", radius)?;
        let penalty = Penalty {
            gamma,
            radius,
            by_count: std::array::from_fn(|count| intensity * gamma.powi(count as i32)),
        };
        let process =
            PointProcess::at_any_resolution(penalty, window)?.with_rising_factor(|_| gamma);
        if gamma == 0.0 {
            // Rounding must not make a pattern impossible.
            process.check_resolution(PointProcess::<Penalty>::MOST_BLURRED)?;
        }

        // A birth's count of neighbours stops once it has passed the mark.
        let reach = (2.0 * radius).min(window.width()) * (2.0 * radius).min(window.height());
        let counted = (intensity * reach).min(1.0 / (1.0 - gamma));
        let pairs = intensity * window.area() * counted;
        let cause = format!(
            "each step would count about {pairs:.2e} close pairs, and the limit is \
             {MOST_PAIRS:e}: lower the intensity or the radius"
        );
        let feasible = gamma == 1.0 || pairs <= MOST_PAIRS;
        error::require(feasible, "intensity", intensity, &cause)?;
        Ok(Self { process })
    }

    /// Refuses a window in which close pairs, counted from the coordinates, would miss their law.
    /// A soft core is more lenient than a hard one, since pairs that rounding carries in and out
    /// nearly cancel.
    pub(crate) fn with_visible_pairs(self) -> Result<Self, Error> {
        self.process.check_resolution(0.05)?;
        Ok(self)
    }

    /// The log density with respect to the unit Poisson process, up to a constant.
    pub fn log_density(&self, pattern: &Pattern) -> f64 {
        let (penalty, window) = (self.process.intensity(), self.process.window());
        if !pattern.points().all(|point| window.contains(point)) {
            return f64::NEG_INFINITY;
        }
        let lengthwise = |(x, y)| {
            if window.width() < window.height() {
                (y, x)
            } else {
                (x, y)
            }
        };
        let pairs = close_pairs(pattern.points().map(lengthwise).collect(), penalty.radius);
        super::log_power(penalty.bound(), pattern.len() as f64)
            + super::log_power(penalty.gamma, pairs as f64)
    }
}

fn close_pairs(mut points: Vec<Point>, radius: f64) -> usize {
    points.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let later_neighbours = |(index, &(x, y)): (usize, &Point)| {
        points[index + 1..]
            .iter()
            .take_while(|other| other.0 - x < radius)
            .filter(|other| (other.0 - x).hypot(other.1 - y) < radius)
            .count()
    };
    points.iter().enumerate().map(later_neighbours).sum()
}

impl ConditionalIntensity for Penalty {
    fn bound(&self) -> f64 {
        self.by_count[0]
    }

    fn range(&self) -> f64 {
        self.radius
    }

    #[inline]
    fn interaction(&self) -> Interaction {
        Interaction::Repulsive
    }

    #[inline]
    fn intensity(&self, _: Point, neighbours: &[Point]) -> f64 {
        match self.by_count.get(neighbours.len()) {
            Some(&value) => value,
            None => self.bound() * self.gamma.powf(neighbours.len() as f64),
        }
    }

    fn floor(&self) -> f64 {
        if self.gamma == 1.0 || self.radius == 0.0 {
            self.bound()
        } else {
            0.0
        }
    }
}

impl BoundingChain for Strauss {
    type State = Pattern;
    type Noise = BirthsAndDeaths;
    type Bounds = PatternBounds;

    fn step(&self, pattern: &mut Pattern, noise: &BirthsAndDeaths) -> Result<(), Fault> {
        self.process.step(pattern, noise)
    }

    fn step_bounds(&self, bounds: &mut PatternBounds, noise: &Self::Noise) -> Result<(), Fault> {
        self.process.step_bounds(bounds, noise)
    }

    fn step_cost(&self) -> Option<u64> {
        self.process.step_cost()
    }
}

impl Dominated for Strauss {
    type Dominator = Vec<Point>;

    fn stationary(&self, rng: &mut Stream) -> Vec<Point> {
        self.process.stationary(rng)
    }

    fn step_back(&self, points: &mut Vec<Point>, rng: &mut Stream) -> BirthsAndDeaths {
        self.process.step_back(points, rng)
    }

    fn bounds_under(&self, points: &Vec<Point>) -> PatternBounds {
        self.process.bounds_under(points)
    }

    fn heap_bytes(&self, noise: &BirthsAndDeaths) -> Option<usize> {
        self.process.heap_bytes(noise)
    }
}
