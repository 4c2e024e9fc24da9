//! Wilson's read-once coupling from the past.
//!
//! Time is cut into independent blocks, each of which coalesces with probability at least 1/2. The
//! state just before a coalescent block, other than the first, is an exact draw.

use super::tape::Tape;
use super::{Found, Outcome, Stop, Workspace, paths};
use crate::{Independent, StateSet, Stream};

pub(super) fn read_once<C: Independent>(workspace: &mut Workspace<'_, C>) -> Outcome<C>
where
    C::State: Clone,
{
    let mut blocks = Blocks {
        start: workspace.past.start(0)?.1.clone(),
        tape: &workspace.past.tape,
        rng: workspace.past.tape.key.present(),
        steps: 0,
        max_steps: workspace.budget.max_steps,
    };
    let mut state = loop {
        if let Some(state) = blocks.run(None)? {
            break state;
        }
    };
    loop {
        let before = state.clone();
        if blocks.run(Some(&mut state))?.is_some() {
            return Ok(Found {
                state: before,
                steps: blocks.steps,
            });
        }
    }
}

struct Blocks<'a, C: Independent> {
    tape: &'a Tape<'a, C>,
    start: C::Bounds,
    rng: Stream,
    steps: u64,
    max_steps: u64,
}

impl<C: Independent> Blocks<'_, C> {
    /// Carries `path` through one block. Returns the state that the block coalesces to, if it does.
    ///
    /// A block lasts as long as an independent twin takes to coalesce. That needs no tuning, and by
    /// symmetry the block itself coalesces at least half of the time.
    fn run(&mut self, mut path: Option<&mut C::State>) -> Result<Option<C::State>, Stop> {
        let (mut bounds, mut twin) = (self.start.clone(), self.start.clone());
        while twin.single().is_none() {
            paths::step_bounds(self.tape.chain, &mut twin, &self.noise()?)?;
            let noise = self.noise()?;
            paths::step_bounds(self.tape.chain, &mut bounds, &noise)?;
            if let Some(state) = &mut path {
                paths::step(self.tape.chain, state, &noise)?;
            }
        }
        Ok(bounds.single())
    }

    fn noise(&mut self) -> Result<C::Noise, Stop> {
        if self.steps == self.max_steps {
            return Err(Stop::Steps);
        }
        self.tape.checkpoint()?;
        self.steps += 1;
        Ok(self.tape.chain.noise(&mut self.rng))
    }
}
