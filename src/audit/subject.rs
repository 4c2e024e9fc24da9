//! The chain under audit, its first draws, and what its work costs.

use rand::RngExt;

use super::{Audit, Auditable, Explore, Inspect, LogDensity};
use crate::engine::{self, Key};
use crate::{Error, Sampler, StateSet, Stream};

// Work is counted as in `BoundingChain::step_cost`, and never timed, so that a report can be
// repeated. A second is about 10⁸.
const PILOT_WORK: f64 = 2.5e7;
const MOST_PILOT_DRAWS: usize = 2000;
/// The work of the longest pass that a draw may take by default.
const PASS_WORK: f64 = 5e7;
const FEWEST_STEPS: f64 = 64.0;
const MOST_STEPS: f64 = 1_048_576.0;
/// The work that surrounds any call, however small the model.
const OVERHEAD: f64 = 8.0;

pub(super) struct Subject<'a, C: Auditable> {
    pub(super) chain: &'a C,
    pub(super) log_density: Option<&'a LogDensity<'a, C::State>>,
    pub(super) seed: u64,
    pub(super) effort: f64,
    pub(super) sampler: Sampler<'a, C>,
    /// The work of one step.
    pub(super) step_work: f64,
    /// The first draws. They set scales and budgets, so the test of the law uses later ones.
    pub(super) pilot: Vec<C::State>,
    /// A look-back that sufficed for each of them.
    pub(super) look_backs: Vec<u64>,
    /// The error that ended the pilot early.
    pub(super) interruption: Option<Error>,
    /// States that paths have reached, for a chain that gave no draw.
    visited: Vec<C::State>,
}

impl<'a, C: Auditable> Subject<'a, C> {
    /// A process with no state is the one that `Independent` chains are given.
    pub(super) const HAS_DOMINATOR: bool = size_of::<C::Dominator>() > 0;

    pub(super) fn new(audit: &'a Audit<'a, C>, seed: u64) -> Self {
        let step_work = engine::step_cost(audit.chain).max(1) as f64;
        let usual_steps = (PASS_WORK / step_work).clamp(FEWEST_STEPS, MOST_STEPS);
        let default_steps = (usual_steps * audit.effort.max(1.0)) as u64;
        let sampler = Sampler::new(audit.chain, seed);
        let mut subject = Self {
            chain: audit.chain,
            log_density: audit.log_density.as_deref(),
            seed,
            effort: audit.effort,
            sampler: sampler.max_steps(audit.max_steps.unwrap_or(default_steps)),
            step_work,
            pilot: Vec::new(),
            look_backs: Vec::new(),
            interruption: None,
            visited: Vec::new(),
        };
        subject.draw_pilot();
        if subject.pilot.is_empty() {
            subject.visited = (0..2).filter_map(|draw| subject.visit(draw)).collect();
        }
        subject
    }

    fn draw_pilot(&mut self) {
        let mut draws = self.sampler.draws(..);
        // A small effort should shorten the tests, and not blunt them with poor scales.
        let mut work_left = PILOT_WORK * self.effort.clamp(0.1, 10.0);
        while work_left > 0.0 && self.pilot.len() < MOST_PILOT_DRAWS {
            match draws.next() {
                Some(Ok(state)) => {
                    work_left -= self.draw_work(draws.look_back() as f64, &state);
                    self.look_backs.push(draws.look_back());
                    self.pilot.push(state);
                }
                stopped => {
                    self.interruption = stopped.and_then(Result::err);
                    break;
                }
            }
        }
    }

    /// The end of a path of one step.
    fn visit(&self, draw: u64) -> Option<C::State> {
        let key = Key::new(self.seed, draw);
        let mut dominator = self.chain.stationary(&mut key.present());
        let noise = self.chain.step_back(&mut dominator, &mut key.step(0));
        let bounds = self.chain.bounds_under(&dominator);
        let mut state = bounds.pick(None, &mut self.own_stream(Purpose::Visit, draw))?;
        engine::paths::step(self.chain, &mut state, &noise).ok()?;
        Some(state)
    }

    /// The work of a draw like `state`, from this look-back.
    pub(super) fn draw_work(&self, look_back: f64, state: &C::State) -> f64 {
        1.5 * (look_back + 1.0) * self.step_work + state.coordinates() as f64 / 8.0 + OVERHEAD
    }

    pub(super) fn mean_look_back(&self) -> f64 {
        self.look_backs.iter().sum::<u64>() as f64 / self.look_backs.len().max(1) as f64
    }

    /// The work of a step or of anything else that reads a whole state.
    pub(super) fn state_work(&self) -> f64 {
        let coordinates = self
            .typical_states()
            .first()
            .map_or(0, Inspect::coordinates);
        self.step_work.max(coordinates as f64) + OVERHEAD
    }

    /// How many things of this work fit in a budget, or `most` if that is fewer, at this effort.
    pub(super) fn afford(&self, budget: f64, work_each: f64, most: f64) -> u64 {
        ((budget / work_each).min(most) * self.effort) as u64
    }

    fn typical_states(&self) -> &[C::State] {
        if self.pilot.is_empty() {
            &self.visited
        } else {
            &self.pilot
        }
    }

    pub(super) fn typical(&self, rng: &mut Stream) -> Option<&C::State> {
        let states = self.typical_states();
        states.get(rng.random_range(0..states.len().max(1)))
    }

    /// A state of the set. One off the support is passed over, since no stationary path is there.
    pub(super) fn pick(&self, bounds: &C::Bounds, rng: &mut Stream) -> Option<C::State> {
        let has_weight = |state: &C::State| {
            self.log_density
                .is_none_or(|log_density| log_density(state) > f64::NEG_INFINITY)
        };
        (0..3).find_map(|_| {
            let state = bounds.pick(self.typical(rng), rng)?;
            (bounds.contains(&state) && has_weight(&state)).then_some(state)
        })
    }

    /// The bounds at time 0 in the past of a draw.
    pub(super) fn present_bounds(&self, draw: u64) -> C::Bounds {
        let dominator = self
            .chain
            .stationary(&mut Key::new(self.seed, draw).present());
        self.chain.bounds_under(&dominator)
    }

    /// Random numbers for the audit's own choices, which no draw's past shares.
    pub(super) fn own_stream(&self, purpose: Purpose, index: u64) -> Stream {
        Key::new(!self.seed, index).step(purpose as u64)
    }
}

#[derive(Clone, Copy)]
pub(super) enum Purpose {
    Visit,
    Trial,
    Stationarity,
    Moves,
}
