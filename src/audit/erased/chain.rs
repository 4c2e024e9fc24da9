//! A chain of any type, with what the user said of its law.

use super::set::{Set, Shelves};
use super::state::State;
use crate::audit::claims::Claims;
use crate::audit::{Explore, Inspect};
use crate::engine::{self, paths};
use crate::{Dominated, Error, Fault, Sampler, Stream, cancel};

pub(crate) trait Chain {
    fn step_cost(&self) -> u64;
    fn has_dominator(&self) -> bool;
    fn coordinate_name(&self, coordinate: usize) -> Option<String>;
    fn bounded_on_trust(&self) -> &[usize];
    fn stationary(&self, rng: &mut Stream) -> Box<dyn Process<'_> + '_>;
    /// It stops with the work that the thread is doing now.
    fn sampler(&self, algorithm: Algorithm, seed: u64, max_steps: u64) -> Box<dyn Source<'_> + '_>;

    /// It is true if no support was given.
    fn is_in_support(&self, state: &State<'_>) -> bool;
    /// It is 0 on the support if no density was given.
    fn log_density(&self, state: &State<'_>) -> f64;
    fn is_in_event(&self, event: usize, state: &State<'_>) -> bool;
    /// It is the chain's own noise if no forward law was given, which is right for independent noise.
    fn forward_noise(&self, rng: &mut Stream) -> Noise<'_>;
    fn reverse_step(&self, state: &mut State<'_>, rng: &mut Stream) -> Option<Noise<'_>>;
}

#[derive(Clone, Copy)]
pub(crate) enum Algorithm {
    FromThePast,
    Fill,
}

/// The dominating process at one time.
pub(crate) trait Process<'a> {
    fn step_back(&mut self, rng: &mut Stream) -> Noise<'a>;
    fn bounds_under(&self) -> Set<'a>;
}

/// A draw, and the look-back or the steps that it took.
type Draw<'a> = Result<(State<'a>, u64), Error>;

pub(crate) trait Source<'a> {
    /// Each call of the result makes the next draw.
    fn draws(&self, first: u64) -> Box<dyn FnMut() -> Draw<'a> + '_>;
}

/// The noise of one step. Its steps are checked as the engine's are, and fail once work is stopped.
pub(crate) struct Noise<'a>(Box<dyn Steps + 'a>);

impl Noise<'_> {
    pub(crate) fn step(&self, state: &mut State<'_>) -> Result<(), Fault> {
        cancel::checkpoint()?;
        self.0.step(state.place)
    }

    pub(crate) fn step_bounds(&self, bounds: &mut Set<'_>) -> Result<(), Fault> {
        cancel::checkpoint()?;
        self.0.step_bounds(bounds.place)
    }
}

trait Steps {
    fn step(&self, place: usize) -> Result<(), Fault>;
    fn step_bounds(&self, place: usize) -> Result<(), Fault>;
}

pub(crate) struct Adapter<'a, C: Dominated<Bounds: Explore>> {
    chain: &'a C,
    claims: &'a Claims<'a, C>,
    shelves: Shelves<C::Bounds>,
}

/// One of a chain's own values, beside the chain.
struct Typed<'a, C: Dominated<Bounds: Explore>, T>(&'a Adapter<'a, C>, T);

impl<'a, C: Dominated<State: Inspect, Bounds: Explore>> Adapter<'a, C> {
    pub(crate) fn new(chain: &'a C, claims: &'a Claims<'a, C>) -> Self {
        Self {
            chain,
            claims,
            shelves: Shelves::new(),
        }
    }

    pub(crate) fn state(&self, state: &State<'_>) -> C::State {
        self.shelves.states.get(state.place).clone()
    }

    pub(crate) fn bounds(&self, bounds: &Set<'_>) -> C::Bounds {
        self.shelves.sets.get(bounds.place).clone()
    }

    fn hold(&self, noise: C::Noise) -> Noise<'_> {
        Noise(Box::new(Typed(self, noise)))
    }
}

impl<C: Dominated<State: Inspect, Bounds: Explore>> Chain for Adapter<'_, C> {
    fn step_cost(&self) -> u64 {
        engine::step_cost(self.chain)
    }

    /// A process with no state is the one that `Independent` chains are given.
    fn has_dominator(&self) -> bool {
        size_of::<C::Dominator>() > 0
    }

    fn coordinate_name(&self, coordinate: usize) -> Option<String> {
        self.chain.coordinate_name(coordinate)
    }

    fn bounded_on_trust(&self) -> &[usize] {
        self.chain.bounded_on_trust()
    }

    fn stationary(&self, rng: &mut Stream) -> Box<dyn Process<'_> + '_> {
        Box::new(Typed(self, self.chain.stationary(rng)))
    }

    fn sampler(&self, algorithm: Algorithm, seed: u64, max_steps: u64) -> Box<dyn Source<'_> + '_> {
        let sampler = match (algorithm, &self.claims.reversal) {
            (Algorithm::Fill, Some(reversal)) => (reversal.fill)(self.chain, seed),
            _ => Sampler::new(self.chain, seed),
        };
        Box::new(Typed(self, sampler.max_steps(max_steps)))
    }

    fn is_in_support(&self, state: &State<'_>) -> bool {
        let Some(support) = &self.claims.support else {
            return true;
        };
        support(&self.shelves.states.get(state.place))
    }

    fn log_density(&self, state: &State<'_>) -> f64 {
        match &self.claims.log_density {
            _ if !self.is_in_support(state) => f64::NEG_INFINITY,
            Some(log_density) => log_density(&self.shelves.states.get(state.place)),
            None => 0.0,
        }
    }

    fn is_in_event(&self, event: usize, state: &State<'_>) -> bool {
        self.claims.events[event](&self.shelves.states.get(state.place))
    }

    fn forward_noise(&self, rng: &mut Stream) -> Noise<'_> {
        match &self.claims.forward_noise {
            Some(forward_noise) => self.hold(forward_noise(rng)),
            None => Chain::stationary(self, rng).step_back(rng),
        }
    }

    fn reverse_step(&self, state: &mut State<'_>, rng: &mut Stream) -> Option<Noise<'_>> {
        let reverse_step = self.claims.reversal.as_ref()?.reverse_step;
        let mut state = self.shelves.states.get_mut(state.place);
        Some(self.hold(reverse_step(self.chain, &mut state, rng)))
    }
}

impl<C: Dominated<State: Inspect, Bounds: Explore>> Steps for Typed<'_, C, C::Noise> {
    fn step(&self, place: usize) -> Result<(), Fault> {
        let Self(adapter, noise) = self;
        let mut state = adapter.shelves.states.get_mut(place);
        paths::step(adapter.chain, &mut state, noise)
    }

    fn step_bounds(&self, place: usize) -> Result<(), Fault> {
        let Self(adapter, noise) = self;
        let mut bounds = adapter.shelves.sets.get_mut(place);
        paths::step_bounds(adapter.chain, &mut bounds, noise)
    }
}

impl<'a, C: Dominated<State: Inspect, Bounds: Explore>> Process<'a> for Typed<'a, C, C::Dominator> {
    fn step_back(&mut self, rng: &mut Stream) -> Noise<'a> {
        self.0.hold(self.0.chain.step_back(&mut self.1, rng))
    }

    fn bounds_under(&self) -> Set<'a> {
        self.0.shelves.hold(self.0.chain.bounds_under(&self.1))
    }
}

impl<'a, C: Dominated<State: Inspect, Bounds: Explore>> Source<'a>
    for Typed<'a, C, Sampler<'a, C>>
{
    fn draws(&self, first: u64) -> Box<dyn FnMut() -> Draw<'a> + '_> {
        let mut draws = self.1.draws(first..);
        Box::new(move || {
            // Draws end only after an error, and no check goes on after one.
            let state = draws.next().ok_or(Error::Cancelled { draw: first })??;
            Ok((self.0.shelves.states.hold(state), draws.look_back()))
        })
    }
}
