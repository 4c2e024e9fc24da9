//! The paths from every state at once, forwards and backwards.
//!
//! Half of the steps move all states by one shared uniform, which is quick where rows overlap. In
//! the others each state tosses its own coin to stay or to move by its own uniform, so any two
//! paths can meet, even on a cycle. Both kinds of step keep the stationary law.

use rand::RngExt;

use super::{MarkovChain, Unsolved};
use crate::{BoundingChain, Fault, Independent, Seed, StateSet, Stream, TimeReversal};

/// The states that some path of a [`MarkovChain`] is in.
///
/// ```
/// use perfectsim::{Independent, StateSet, models::{MarkovChain, Occupied}};
///
/// let chain = MarkovChain::from_entries(2, [(0, 1, 1.0), (1, 0, 1.0)])?;
/// let all: Occupied = chain.start();
/// assert!(all.contains(&1) && !all.contains(&2));
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Occupied(pub(crate) Vec<usize>);

impl StateSet for Occupied {
    type State = usize;

    fn contains(&self, state: &usize) -> bool {
        self.0.binary_search(state).is_ok()
    }

    fn single(&self) -> Option<usize> {
        (self.0.len() == 1).then(|| self.0[0])
    }

    fn size(&self) -> usize {
        self.0.len()
    }

    /// One width: the number of paths that have yet to merge.
    fn widths(&self) -> Vec<f64> {
        vec![self.0.len().saturating_sub(1) as f64]
    }
}

/// The noise of one step of a [`MarkovChain`]: a move for every state.
///
/// ```
/// use perfectsim::{Independent, Stream, models::{MarkovChain, MarkovChainNoise}};
///
/// let chain = MarkovChain::from_entries(2, [(0, 1, 1.0), (1, 0, 1.0)])?;
/// let noise: MarkovChainNoise = chain.noise(&mut Stream::new(1));
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct MarkovChainNoise {
    moves: Moves,
    /// The move that a step back has already decided, as (from, to).
    given: Option<(usize, usize)>,
}

#[derive(Debug, Clone, Copy)]
enum Moves {
    Shared(f64),
    Separate(Seed),
    /// A step back was asked of a chain that could not be reversed.
    Unsolved(Unsolved),
}

impl MarkovChain {
    #[inline]
    fn moved(&self, state: usize, noise: &MarkovChainNoise) -> Result<usize, Fault> {
        if state >= self.states() {
            return Err(Fault::Other(format!("the chain has no state {state}")));
        }
        if let Some((from, to)) = noise.given
            && from == state
        {
            return Ok(to);
        }
        match noise.moves {
            Moves::Shared(uniform) => Ok(self.kernel.target(state, uniform)),
            Moves::Separate(seed) => {
                let mut rng = seed.branch(state as u64).stream();
                let target = self.kernel.target(state, rng.random());
                Ok(if rng.random() { state } else { target })
            }
            Moves::Unsolved(why) => Err(Fault::Other(self.unsolved(why).to_string())),
        }
    }
}

impl BoundingChain for MarkovChain {
    type State = usize;
    type Noise = MarkovChainNoise;
    type Bounds = Occupied;

    #[inline]
    fn step(&self, state: &mut usize, noise: &MarkovChainNoise) -> Result<(), Fault> {
        *state = self.moved(*state, noise)?;
        Ok(())
    }

    fn step_bounds(&self, bounds: &mut Occupied, noise: &MarkovChainNoise) -> Result<(), Fault> {
        for state in &mut bounds.0 {
            self.step(state, noise)?;
        }
        bounds.0.sort_unstable();
        bounds.0.dedup();
        Ok(())
    }

    /// Paths merge quickly at first, so a typical step moves few of the states.
    fn step_cost(&self) -> Option<u64> {
        Some(4 + self.states() as u64 / 8)
    }
}

impl Independent for MarkovChain {
    fn start(&self) -> Occupied {
        Occupied((0..self.states()).collect())
    }

    #[inline]
    fn noise(&self, rng: &mut Stream) -> MarkovChainNoise {
        let moves = if rng.random() {
            Moves::Shared(rng.random())
        } else {
            Moves::Separate(Seed::new(rng))
        };
        MarkovChainNoise { moves, given: None }
    }
}

impl TimeReversal for MarkovChain {
    fn end(&self) -> usize {
        self.solution().map_or(self.class[0], |solved| solved.mode)
    }

    fn reverse_step(&self, state: &mut usize, rng: &mut Stream) -> MarkovChainNoise {
        let (mut noise, to) = (self.noise(rng), *state);
        let solved = match self.solution() {
            Ok(solved) => solved,
            Err(why) => {
                noise.moves = Moves::Unsolved(why);
                return noise;
            }
        };
        // Each kind of step keeps the law, so the kind is independent of where it led.
        let stayed = matches!(noise.moves, Moves::Separate(_)) && rng.random();
        if !stayed && to < self.states() {
            *state = solved.reversed.target(to, rng.random());
            if let Moves::Shared(uniform) = &mut noise.moves {
                *uniform = self.kernel.uniform_given(*state, to, *uniform);
            }
        }
        noise.given = Some((*state, to));
        noise
    }
}
