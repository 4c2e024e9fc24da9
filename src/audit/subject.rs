//! The chain under audit, its first draws, and what its work costs.

use rand::{Rng, RngExt};

use super::claims::{Given, Options};
use super::clock::Clock;
use super::erased::{Algorithm, Chain, Set, State};
use crate::engine::Key;
use crate::{Error, Stream};

// Work is counted as in `BoundingChain::step_cost`, so that a report can be repeated. A second is
// about 10⁸. The clock matters only where that count misleads.
const PILOT_WORK: f64 = 2.5e7;
/// Tests of a law take the draws from this one on, which tell nothing of the pilot or its length.
pub(super) const MOST_PILOT_DRAWS: u64 = 2000;
/// The shares of the time limit after which the pilot starts no draw, and gives up on one.
const PILOT_TIME: f64 = 0.2;
const LONGEST_WAIT: f64 = 0.7;
/// The work of the longest pass that a draw may take by default.
const PASS_WORK: f64 = 5e7;
const FEWEST_STEPS: f64 = 64.0;
const MOST_STEPS: f64 = 1_048_576.0;
/// The work that surrounds any call, however small the model.
const OVERHEAD: f64 = 8.0;

pub(super) struct Subject<'a> {
    pub(super) chain: &'a dyn Chain,
    pub(super) given: Given,
    pub(super) probabilities: &'a [(String, f64)],
    pub(super) seed: u64,
    pub(super) effort: f64,
    pub(super) max_steps: u64,
    /// The work of one step.
    step_work: f64,
    /// The first draws. They set scales and budgets, so the test of the law uses later ones.
    pub(super) pilot: Vec<State<'a>>,
    /// A look-back that sufficed for each of them.
    pub(super) look_backs: Vec<u64>,
    /// The error that ended the pilot early.
    pub(super) interruption: Option<Error>,
    /// Whether the clock did.
    pub(super) is_pilot_cut: bool,
    /// Other states that paths have reached.
    pub(super) reached: Vec<State<'a>>,
}

impl<'a> Subject<'a> {
    pub(super) fn new(chain: &'a dyn Chain, given: Given, options: &'a Options, seed: u64) -> Self {
        let step_work = chain.step_cost().max(1) as f64;
        let usual_steps = (PASS_WORK / step_work).clamp(FEWEST_STEPS, MOST_STEPS);
        let default_steps = (usual_steps * options.effort.max(1.0)) as u64;
        Self {
            chain,
            given,
            probabilities: &options.probabilities,
            seed,
            effort: options.effort,
            max_steps: options.max_steps.unwrap_or(default_steps),
            step_work,
            pilot: Vec::new(),
            look_backs: Vec::new(),
            interruption: None,
            is_pilot_cut: false,
            reached: Vec::new(),
        }
    }

    /// Makes at most this many draws. It must come before any other state is made.
    pub(super) fn draw_pilot(&mut self, most: usize, clock: &Clock) {
        clock.until(LONGEST_WAIT, || {
            let chain = self.chain;
            let sampler = chain.sampler(Algorithm::FromThePast, self.seed, self.max_steps);
            let mut next_draw = sampler.draws(0);
            // A small effort should shorten the tests, and not blunt them with poor scales.
            let mut work_left = PILOT_WORK * self.effort.clamp(0.1, 10.0);
            while work_left > 0.0 && self.pilot.len() < most {
                if !self.pilot.is_empty() && clock.is_past(PILOT_TIME) {
                    self.is_pilot_cut = true;
                    return;
                }
                match next_draw() {
                    Ok((state, look_back)) => {
                        work_left -= self.draw_work(look_back as f64, &state);
                        self.look_backs.push(look_back);
                        self.pilot.push(state);
                    }
                    Err(error) => {
                        self.is_pilot_cut = matches!(error, Error::Cancelled { .. });
                        self.interruption = Some(error);
                        return;
                    }
                }
            }
        });
    }

    /// The work of a draw like `state`, from this look-back.
    pub(super) fn draw_work(&self, look_back: f64, state: &State<'_>) -> f64 {
        1.5 * (look_back + 1.0) * self.step_work + state.coordinates() as f64 / 8.0 + OVERHEAD
    }

    pub(super) fn mean_look_back(&self) -> f64 {
        self.look_backs.iter().sum::<u64>() as f64 / self.look_backs.len().max(1) as f64
    }

    /// The work of a step or of anything else that reads a whole state.
    pub(super) fn state_work(&self) -> f64 {
        let coordinates = self.typical_states().first().map_or(0, State::coordinates);
        self.step_work.max(coordinates as f64) + OVERHEAD
    }

    /// How many things of this work fit in a budget, or `most` if that is fewer, at this effort.
    pub(super) fn afford(&self, budget: f64, work_each: f64, most: f64) -> u64 {
        ((budget / work_each).min(most) * self.effort) as u64
    }

    fn typical_states(&self) -> &[State<'a>] {
        if self.pilot.is_empty() {
            &self.reached
        } else {
            &self.pilot
        }
    }

    pub(super) fn typical(&self, rng: &mut Stream) -> Option<&State<'a>> {
        let states = self.typical_states();
        states.get(rng.random_range(0..states.len().max(1)))
    }

    /// The bounds at time 0 in the past of a draw.
    pub(super) fn present_bounds(&self, draw: u64) -> Set<'a> {
        let mut rng = Key::new(self.seed, draw).present();
        self.chain.stationary(&mut rng).bounds_under()
    }

    /// What a sentence calls a coordinate.
    pub(super) fn name(&self, coordinate: usize) -> String {
        let name = self.chain.coordinate_name(coordinate);
        name.unwrap_or_else(|| format!("coordinate {coordinate}"))
    }

    /// Random numbers for the audit's own choices, which no draw's past shares.
    pub(super) fn own_stream(&self, purpose: Purpose, index: u64) -> Stream {
        Key::new(!self.seed, index).step(purpose as u64)
    }
}

/// A stream for one call of the chain, which like the engine's is not read again afterwards.
pub(super) fn fork(rng: &mut Stream) -> Stream {
    Stream::new(rng.next_u64())
}

#[derive(Clone, Copy)]
pub(super) enum Purpose {
    Visit,
    Trial,
    Stationarity,
    Moves,
    Excursion,
    ForwardSteps,
    StepsBack,
    ReverseStep,
}
