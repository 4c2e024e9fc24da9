//! Normal laws on an interval, coupled through their slices.

use rand::RngExt;
use rand_distr::{Exp1, Open01};

use crate::coupler::{Coupler, Shrinkage, floor};
use crate::normal::fall_to_quantile;
use crate::{Bounds, Error, Seed, Stream, error};

/// The width of a cell, in standard deviations. Most slices then touch one cell, and fill much of it.
const CELL: f64 = 8.0;
/// From this many standard deviations, rounding may name a cell that is not quite the right one.
const COARSE: f64 = 1e6;

/// A normal law restricted to an interval, by its **mean** before the restriction. The draw rises
/// with the mean.
///
/// The slice goes through the quantile at a shared probability, so both its ends rise with the
/// mean. The line is cut into fixed cells, each with a [`Shrinkage`] coupler, and the draw is the
/// first of their tries to land in the slice. The interval may be very narrow, or any distance
/// into a tail, and the mean may be so large that floats are coarser than the standard deviation.
///
/// ```
/// use perfectsim::{Stream, coupler::Coupler, gibbs::family::TruncatedNormal};
///
/// let positive = TruncatedNormal::new(1.0, 0.0, f64::INFINITY)?;
/// let noise = positive.noise(&mut Stream::new(1));
/// assert!(0.0 < positive.value(-40.0, &noise));
/// assert!(positive.value(-40.0, &noise) <= positive.value(1.0, &noise));
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct TruncatedNormal {
    deviation: f64,
    support: Bounds<f64>,
}

/// The noise of [`TruncatedNormal`].
///
/// ```
/// use perfectsim::gibbs::family::{TruncatedNormal, TruncatedNormalNoise};
/// use perfectsim::{Stream, coupler::Coupler};
///
/// let noise: TruncatedNormalNoise = TruncatedNormal::new(1.0, 0.0, 6.0)?.noise(&mut Stream::new(1));
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct TruncatedNormalNoise {
    /// The probability whose quantile the slice is drawn through.
    probability: f64,
    /// How far below the log density there it lies.
    depth: f64,
    cells: Seed,
}

impl TruncatedNormal {
    /// The family from `lower` to `upper`, either of which may be infinite. Equal ends give a
    /// constant. The standard deviation, before the restriction, lies between 10⁻¹⁰⁰ and 10¹⁰⁰.
    pub fn new(deviation: f64, lower: f64, upper: f64) -> Result<Self, Error> {
        error::require(
            lower <= upper && lower < f64::INFINITY && upper > f64::NEG_INFINITY,
            "interval",
            lower..=upper,
            "it holds no number",
        )?;
        Ok(Self {
            deviation: error::moderate("standard deviation", deviation)?,
            support: Bounds::new(lower, upper),
        })
    }

    #[inline]
    fn restrict(&self, x: f64) -> f64 {
        x.clamp(self.support.lower, self.support.upper)
    }

    /// How far the slice reaches to each side of `mode`, before the interval cuts it.
    #[inline]
    fn reach(&self, mean: f64, mode: f64, noise: &TruncatedNormalNoise) -> f64 {
        let gap = (mode - mean).abs() / self.deviation;
        if !gap.is_finite() {
            return 0.0;
        }
        let standard = |end: f64| (end - mean) / self.deviation;
        let (from, to) = (standard(self.support.lower), standard(self.support.upper));
        let width = self.support.width() / self.deviation;
        let fall = if to >= 0.0 {
            fall_to_quantile(from, to, width, noise.probability)
        } else {
            fall_to_quantile(-to, -from, width, 1.0 - noise.probability)
        };
        // √(gap² + level) − gap, without the cancellation.
        let level = 2.0 * (fall + noise.depth).max(f64::MIN_POSITIVE);
        let root = if gap < 1e150 {
            (gap * gap + level).sqrt()
        } else {
            gap
        };
        self.deviation * (0.5 * level) / root.midpoint(gap)
    }

    /// A uniform point within `reach` of `mode`, that rises with both ends of that slice.
    #[inline]
    fn point_near(&self, mode: f64, reach: f64, cells: &Seed) -> f64 {
        let (lower, upper) = (self.restrict(mode - reach), self.restrict(mode + reach));
        if lower == upper {
            return mode;
        }
        // Zero lies in the middle of a cell, unless the support ends short of it.
        let width = CELL * self.deviation;
        let origin = self.restrict(0.0) - 0.5 * width;
        let cell_of = |x: f64| floor((x - origin) / width) as i64;
        let edge = |cell: i64| self.restrict(origin + cell as f64 * width);
        // Each cell measures from its own point nearest 0, so that only the draw is rounded to the
        // floats around it, and not the slice.
        let shrinkage = |cell: i64| {
            let (start, end) = (edge(cell), edge(cell.saturating_add(1)));
            let anchor = start.max(0.0).min(end);
            let (root, middle) = (Bounds::new(start - anchor, end - anchor), mode - anchor);
            let part = Bounds::new(
                root.lower.max(middle - reach),
                root.upper.min(middle + reach),
            );
            let tries = Shrinkage::replaying(root, cells.branch(cell as u64));
            (part.lower < part.upper).then_some((tries, part, anchor))
        };

        let slack = if mode.abs() < COARSE * self.deviation {
            0
        } else {
            1 + (4.0 * f64::EPSILON * mode.abs() / width).min(64.0) as i64
        };
        let first = cell_of(lower).saturating_sub(slack);
        let last = cell_of(upper).saturating_add(slack);
        let point = if first == last {
            shrinkage(first).map(|(tries, part, anchor)| anchor + tries.point_in(part))
        } else {
            (first..=last)
                .filter_map(shrinkage)
                .map(|(tries, part, anchor)| (tries.first_arrival(part, width), anchor))
                .min_by(|(a, _), (b, _)| a.0.total_cmp(&b.0))
                .map(|((_, place), anchor)| anchor + place)
        };
        point.map_or(mode, |point| self.restrict(point))
    }
}

impl Coupler for TruncatedNormal {
    type Noise = TruncatedNormalNoise;

    #[inline]
    fn noise(&self, rng: &mut Stream) -> TruncatedNormalNoise {
        TruncatedNormalNoise {
            probability: rng.sample(Open01),
            depth: rng.sample(Exp1),
            cells: Seed::new(rng),
        }
    }

    #[inline]
    fn value(&self, mean: f64, noise: &TruncatedNormalNoise) -> f64 {
        let mode = self.restrict(mean);
        if !mode.is_finite() {
            return mode;
        }
        self.point_near(mode, self.reach(mean, mode, noise), &noise.cells)
    }

    #[inline]
    fn bounds(&self, mean: Bounds<f64>, noise: &TruncatedNormalNoise) -> Bounds<f64> {
        mean.map_monotone(|mean| self.value(mean, noise))
    }

    fn support(&self) -> Bounds<f64> {
        self.support
    }
}
