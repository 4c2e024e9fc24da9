//! Runs of Metropolis moves, on one draw or on a pair.

use rand::RngExt;
use rand_distr::Exp1;

use crate::Stream;
use crate::audit::clock;
use crate::audit::erased::{Chain, State};
use crate::audit::statistics::{Climb, Profile, Real, stride};

/// One move's change of log density counts for at most this, so that a few cannot drown the rest.
const LARGEST_RISE: f64 = 4.0;
/// From this many continuous coordinates on, some moves carry them all at once.
const CROWD: usize = 16;
/// From this many on, most do: there are too few moves to learn about any one coordinate.
const MULTITUDE: usize = 1024;

pub(super) struct Walker<'a> {
    pub(super) draw: State<'a>,
    pub(super) state: State<'a>,
    /// The log density at `state`. No move starts or ends where it is not finite.
    height: f64,
}

impl<'a> Walker<'a> {
    pub(super) fn new(draw: State<'a>, height: f64) -> Self {
        Self {
            state: draw.clone(),
            draw,
            height,
        }
    }
}

pub(super) struct Walk<'s, 'a> {
    chain: &'a dyn Chain,
    pilot: &'s [State<'a>],
    profiles: &'s [Profile],
    /// The coordinates that are not fixed. There are none if the state proposes its own moves.
    free: Vec<usize>,
    /// Those of them that are continuous.
    reals: Vec<(usize, &'s Real)>,
}

impl<'s, 'a> Walk<'s, 'a> {
    pub(super) fn new(
        chain: &'a dyn Chain,
        pilot: &'s [State<'a>],
        profiles: &'s [Profile],
        has_own_moves: bool,
    ) -> Self {
        let is_free = |&index: &usize| !has_own_moves && !profiles[index].is_fixed();
        let free: Vec<_> = (0..profiles.len()).filter(is_free).collect();
        let reals = free
            .iter()
            .filter_map(|&index| Some((index, profiles[index].real()?)));
        let reals = reals.filter(|(_, real)| real.log_spread > 0.0).collect();
        Self {
            chain,
            pilot,
            profiles,
            free,
            reals,
        }
    }

    pub(super) fn can_swap(&self) -> bool {
        self.free.len() > 1
    }

    /// Makes independent choices of move, so that the run is reversible as a whole. Returns `None`
    /// if no move was accepted, or if the clock broke the run off.
    pub(super) fn run(
        &self,
        walkers: &mut [Walker<'a>],
        moves: u64,
        rng: &mut Stream,
    ) -> Option<Climb> {
        let is_usable = |walker: &Walker<'a>| {
            walker.height.is_finite()
                && (self.free.is_empty() || walker.state.coordinates() == self.profiles.len())
        };
        if !walkers.iter().all(is_usable) {
            return None;
        }
        let mut climb: Option<Climb> = None;
        let limited = |rise: f64| rise.clamp(-LARGEST_RISE, LARGEST_RISE);
        for _ in 0..moves {
            if clock::is_up() {
                return None;
            }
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
                let proposal = walker.state.propose(self.pilot, rng);
                proposal.and_then(|proposal| self.move_whole(walker, proposal, rng))
            } else if self.carries_all(rng) {
                let proposal = self.carry_all(&walker.state, rng);
                proposal.and_then(|proposal| self.move_whole(walker, proposal, rng))
            } else {
                self.move_coordinate(walker, rng)
            };
            if let Some(rise) = rise {
                climb.get_or_insert_default().by_moves += limited(rise);
            }
        }
        climb.filter(|_| !clock::is_up())
    }

    fn carries_all(&self, rng: &mut Stream) -> bool {
        match self.reals.len() {
            ..CROWD => false,
            CROWD..MULTITUDE => rng.random_ratio(1, 8),
            _ => rng.random_ratio(2, 3),
        }
    }

    /// Shifts or scales every continuous coordinate by one small step.
    ///
    /// Each move costs a whole log density. An error that n coordinates share is √n times plainer
    /// to this move than to a move of one.
    fn carry_all(&self, state: &State<'a>, rng: &mut Stream) -> Option<(State<'a>, f64)> {
        let (stride, scales) = (stride(rng), rng.random());
        let precisions = self.reals.iter().map(|(_, real)| real.log_spread.powi(-2));
        let log_factor = stride / precisions.sum::<f64>().sqrt();
        let (factor, shift) = (log_factor.exp(), stride / (self.reals.len() as f64).sqrt());
        let (mut proposal, mut carried) = (state.clone(), 0.0);
        for &(index, real) in &self.reals {
            let x = state.coordinate(index);
            if real.is_ordinary(x) {
                proposal.set_coordinate(
                    index,
                    if scales {
                        x * factor
                    } else {
                        x + shift * real.spread
                    },
                );
                if !real.is_ordinary(proposal.coordinate(index)) {
                    return None;
                }
                carried += 1.0;
            }
        }
        Some((proposal, if scales { carried * log_factor } else { 0.0 }))
    }

    fn move_whole(
        &self,
        walker: &mut Walker<'a>,
        (proposal, log_ratio): (State<'a>, f64),
        rng: &mut Stream,
    ) -> Option<f64> {
        let height = self.chain.log_density(&proposal);
        let rise = accept(height - walker.height, log_ratio, rng)?;
        (walker.state, walker.height) = (proposal, height);
        // The rise alone depends on the base measure: a birth's is mostly the unit of area.
        Some(rise + log_ratio)
    }

    fn move_coordinate(&self, walker: &mut Walker<'a>, rng: &mut Stream) -> Option<f64> {
        let (index, profile) = self.choose(rng);
        let old = walker.state.coordinate(index);
        let (new, log_ratio) = profile.propose(old, rng).filter(|&(new, _)| new != old)?;
        walker.state.set_coordinate(index, new);
        if profile.is_faithful(new, walker.state.coordinate(index)) {
            let height = self.chain.log_density(&walker.state);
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
    fn swap(
        &self,
        first: &mut Walker<'a>,
        second: &mut Walker<'a>,
        rng: &mut Stream,
    ) -> Option<f64> {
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
        let heights = [&first.state, &second.state].map(|state| self.chain.log_density(state));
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
