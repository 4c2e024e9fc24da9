//! Runs of Metropolis moves, on one draw or on a pair.

use rand::RngExt;
use rand_distr::Exp1;

use super::profile::Profile;
use crate::Stream;
use crate::audit::{Inspect, LogDensity};

/// One move's change of log density counts for at most this, so that a few cannot drown the rest.
const LARGEST_RISE: f64 = 4.0;

pub(super) struct Walker<S> {
    pub(super) draw: S,
    pub(super) state: S,
    /// The log density at `state`. No move starts or ends where it is not finite.
    height: f64,
}

impl<S: Clone> Walker<S> {
    pub(super) fn new(draw: S, height: f64) -> Self {
        Self {
            state: draw.clone(),
            draw,
            height,
        }
    }
}

/// How far a run raised the log density, by each kind of move.
#[derive(Clone, Copy, Default)]
pub(super) struct Climb {
    pub(super) by_moves: f64,
    pub(super) by_swaps: f64,
}

pub(super) struct Walk<'a, S> {
    log_density: &'a LogDensity<'a, S>,
    pilot: &'a [S],
    profiles: &'a [Profile],
    /// The coordinates that are not fixed. There are none if the state proposes its own moves.
    free: Vec<usize>,
}

impl<'a, S: Inspect> Walk<'a, S> {
    pub(super) fn new(
        log_density: &'a LogDensity<'a, S>,
        pilot: &'a [S],
        profiles: &'a [Profile],
        has_own_moves: bool,
    ) -> Self {
        let is_free = |&index: &usize| !has_own_moves && !profiles[index].is_fixed();
        let free = (0..profiles.len()).filter(is_free).collect();
        Self {
            log_density,
            pilot,
            profiles,
            free,
        }
    }

    pub(super) fn can_swap(&self) -> bool {
        self.free.len() > 1
    }

    /// Makes independent choices of move, so that the run is reversible as a whole. Returns `None`
    /// if no move was accepted.
    pub(super) fn run(
        &self,
        walkers: &mut [Walker<S>],
        moves: u64,
        rng: &mut Stream,
    ) -> Option<Climb> {
        let is_usable = |walker: &Walker<S>| {
            walker.height.is_finite()
                && (self.free.is_empty() || walker.state.coordinates() == self.profiles.len())
        };
        if !walkers.iter().all(is_usable) {
            return None;
        }
        let mut climb: Option<Climb> = None;
        let limited = |rise: f64| rise.clamp(-LARGEST_RISE, LARGEST_RISE);
        for _ in 0..moves {
            if let [first, second] = walkers
                && rng.random_ratio(1, 8)
            {
                if let Some(rise) = self.swap(first, second, rng) {
                    climb.get_or_insert_default().by_swaps += limited(rise);
                }
                continue;
            }
            let walker = &mut walkers[rng.random_range(0..walkers.len())];
            let rise = if self.free.is_empty() {
                self.move_whole(walker, rng)
            } else {
                self.move_coordinate(walker, rng)
            };
            if let Some(rise) = rise {
                climb.get_or_insert_default().by_moves += limited(rise);
            }
        }
        climb
    }

    fn move_whole(&self, walker: &mut Walker<S>, rng: &mut Stream) -> Option<f64> {
        let (proposal, log_ratio) = walker.state.propose(self.pilot, rng)?;
        let height = (self.log_density)(&proposal);
        let rise = accept(height - walker.height, log_ratio, rng)?;
        (walker.state, walker.height) = (proposal, height);
        // The rise alone depends on the base measure: a birth's is mostly the unit of area.
        Some(rise + log_ratio)
    }

    fn move_coordinate(&self, walker: &mut Walker<S>, rng: &mut Stream) -> Option<f64> {
        let (index, profile) = self.choose(rng);
        let old = walker.state.coordinate(index);
        let (new, log_ratio) = profile.propose(old, rng).filter(|&(new, _)| new != old)?;
        walker.state.set_coordinate(index, new);
        if profile.is_faithful(new, walker.state.coordinate(index)) {
            let height = (self.log_density)(&walker.state);
            if let Some(rise) = accept(height - walker.height, log_ratio, rng) {
                walker.height = height;
                return Some(rise);
            }
        }
        walker.state.set_coordinate(index, old);
        None
    }

    /// Exchanges one coordinate of two draws. That keeps every marginal and needs no base measure,
    /// so it tests the dependence alone.
    fn swap(&self, first: &mut Walker<S>, second: &mut Walker<S>, rng: &mut Stream) -> Option<f64> {
        let (index, profile) = self.choose(rng);
        let (a, b) = (
            first.state.coordinate(index),
            second.state.coordinate(index),
        );
        if a == b || !profile.is_portable(a) || !profile.is_portable(b) {
            return None;
        }
        first.state.set_coordinate(index, b);
        second.state.set_coordinate(index, a);
        let heights = [&first.state, &second.state].map(self.log_density);
        let rise = accept(
            (heights[0] - first.height) + (heights[1] - second.height),
            0.0,
            rng,
        );
        if rise.is_some() {
            [first.height, second.height] = heights;
        } else {
            first.state.set_coordinate(index, a);
            second.state.set_coordinate(index, b);
        }
        rise
    }

    fn choose(&self, rng: &mut Stream) -> (usize, &Profile) {
        let index = self.free[rng.random_range(0..self.free.len())];
        (index, &self.profiles[index])
    }
}

/// Metropolis's rule. Returns the rise of an accepted move.
fn accept(rise: f64, log_ratio: f64, rng: &mut Stream) -> Option<f64> {
    (rise.is_finite() && rise + log_ratio + rng.sample::<f64, _>(Exp1) > 0.0).then_some(rise)
}
