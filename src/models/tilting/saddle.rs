//! The saddle point of the log weight. It decides how many proposals are accepted, and not their law.
//!
//! A point is given by the centres t of the coordinates' proposals. Let yₖ be the mean of N(tₖ, 1)
//! on its interval, so that y is always in the box. The least log weight at y over all shifts is
//! concave in y, and Newton's method climbs it to where y = U·Uᵀ·(y − t).

use super::factor::{Proposals, divide};
use super::triangle::{add_multiple, dot};
use super::{Factor, keep_going};
use crate::Error;
use crate::normal::NormalInterval;

/// Near the top each step squares the error, so after one this short little is left.
const LAST_STEP: f64 = 1e-5;
/// Steps whose gain is lost in rounding can still settle the coordinates that are near their means.
const IDLE_STEPS: u32 = 8;

pub(super) struct Point {
    pub(super) centres: Vec<f64>,
    /// Each yₖ less the mode of its proposal.
    pub(super) excesses: Vec<f64>,
    pub(super) proposals: Proposals,
    height: f64,
    /// How much of the height could be rounding.
    rounding: f64,
}

impl Point {
    fn new(factor: &impl Factor, sides: &[NormalInterval], centres: Vec<f64>) -> Self {
        let (mut proposals, mut excesses, mut height) = (Proposals::default(), Vec::new(), 0.0);
        for (side, &centre) in sides.iter().zip(&centres) {
            let seen = side.seen_from(centre);
            let (gap, (excess, variance)) = (seen.nearest(0.0), seen.moments());
            height += excess * (gap + 0.5 * excess) + seen.log_spread();
            excesses.push(excess);
            proposals.y.push(side.nearest(centre) + excess);
            proposals.slopes.push(gap + excess);
            proposals.variances.push(variance);
        }
        proposals.z = factor.forwards(&proposals.y, divide);
        let square = dot(&proposals.z, &proposals.z);
        Self {
            // This turns NaN into the lowest height.
            height: (height - 0.5 * square).max(f64::NEG_INFINITY),
            rounding: 1e-12 * (square + sides.len() as f64),
            centres,
            excesses,
            proposals,
        }
    }

    /// The most that `step` moves any proposal, in that proposal's standard deviations.
    fn length(&self, step: &[f64]) -> f64 {
        let moves = step
            .iter()
            .zip(&self.centres)
            .zip(&self.proposals.variances);
        moves.fold(0.0, |most, ((step, centre), variance)| {
            most.max((step.abs() - 1e-14 * centre.abs()) * variance.sqrt())
        })
    }

    /// How far yₖ is from the lower end of its `side`, and from the upper.
    fn room(&self, k: usize, side: NormalInterval) -> [f64; 2] {
        let [below, above] = match self.centres[k] {
            centre if centre <= side.from => [0.0, side.width],
            centre if centre >= side.to => [side.width, 0.0],
            centre => [centre - side.from, side.to - centre],
        };
        [below + self.excesses[k], above - self.excesses[k]]
    }

    /// The centres after a share of `step`, on the path that is straight in y.
    fn along(&self, sides: &[NormalInterval], step: &[f64], share: f64) -> Vec<f64> {
        let centre = |(k, &side): (usize, &NormalInterval)| {
            let (step, variance) = (share * step[k], self.proposals.variances[k]);
            let ([below, above], rise) = (self.room(k, side), step * variance);
            let (below, above) = (below + rise, above - rise);
            if step.abs() * variance.sqrt() < LAST_STEP {
                self.centres[k] + step
            } else if below.min(above) > 9.0 {
                self.proposals.y[k] + rise
            } else if below < above {
                side.from + centre_for_mean(below, side.width)
            } else {
                side.to - centre_for_mean(above, side.width)
            }
        };
        sides.iter().enumerate().map(centre).collect()
    }

    /// A point at least as high, by Newton's `step` in the centres.
    ///
    /// The whole step crosses any distance into or out of a tail. But it bends the path of y, which
    /// a nearly singular covariance punishes, so a path that is straight in y competes with it.
    fn after(&self, factor: &impl Factor, sides: &[NormalInterval], step: &[f64]) -> Option<Self> {
        let mut centres = self.centres.clone();
        add_multiple(&mut centres, 1.0, step);
        let whole = Self::new(factor, sides, centres);
        let to_the_end = |(k, &side): (usize, &NormalInterval)| {
            let rise = step[k] * self.proposals.variances[k];
            self.room(k, side)[usize::from(rise > 0.0)] / rise.abs()
        };
        let ends = sides.iter().enumerate().map(to_the_end);
        let longest = ends.fold(1.0, |share: f64, end| share.min(0.9 * end));
        let is_no_lower = |next: &Self, than: &Self| next.height >= than.height - self.rounding;
        let straight = (0..30)
            .map(|halvings| self.along(sides, step, longest * 0.5_f64.powi(halvings)))
            .map(|centres| Self::new(factor, sides, centres))
            .find(|next| is_no_lower(next, self));
        match is_no_lower(&whole, straight.as_ref().unwrap_or(self)) {
            true => Some(whole),
            false => straight,
        }
    }
}

/// The centre at which a normal law on (0, `width`) has this `mean`, which is in the lower half.
fn centre_for_mean(mean: f64, width: f64) -> f64 {
    let side = NormalInterval {
        from: 0.0,
        to: width,
        width,
    };
    let guess = mean - mean.recip() + (width - mean).recip();
    (0..6).fold(guess, |centre, _| {
        let (excess, variance) = side.seen_from(centre).moments();
        centre + (mean - side.nearest(centre) - excess) / variance
    })
}

/// The highest point found, from these centres or from the factor's own guess.
pub(super) fn climb(
    factor: &impl Factor,
    sides: &[NormalInterval],
    centres: Vec<f64>,
) -> Result<Point, Error> {
    let start = Point::new(factor, sides, centres);
    let guess = factor
        .guess()
        .map(|centres| Point::new(factor, sides, centres));
    let mut point = guess
        .filter(|guess| guess.height > start.height)
        .unwrap_or(start);
    // Most models take under 10 steps. Ends that a wide law meets one after another take more.
    let work = factor.products(sides.len()) as f64 * factor.memory_length() as f64;
    let mut idle_steps = 0;
    for _ in 0..(2e10 / (work + 1.0)).clamp(20.0, 300.0) as u32 {
        keep_going()?;
        let Some(step) = factor.newton_step(&point.proposals)? else {
            break;
        };
        let Some(next) = point.after(factor, sides, &step) else {
            break;
        };
        let is_idle = next.height <= point.height + point.rounding;
        idle_steps = if is_idle { idle_steps + 1 } else { 0 };
        let is_last = point.length(&step) < LAST_STEP || idle_steps == IDLE_STEPS;
        point = next;
        if is_last {
            break;
        }
    }
    Ok(point)
}
