//! How far a draw may go, and why it stopped.

use super::key::Key;
use crate::{Diagnosis, Dominated, Error, Fault, StateSet};

/// Work that the default budget allows one pass: a few seconds.
const USUAL_WORK: u64 = 1 << 28;
/// Large models may use up to this much work to reach [`FEW_STEPS`].
const MOST_WORK: u64 = 1 << 31;
const FEW_STEPS: u64 = 512;
const MOST_STEPS: u64 = 1 << 20;
const DEFAULT_BYTES: usize = 256 << 20;

#[derive(Debug, Clone, Copy)]
pub(super) struct Budget {
    pub(super) max_steps: u64,
    pub(super) max_bytes: usize,
}

impl Budget {
    /// The default, which depends on the cost of a step alone, so that it fails the same draws everywhere.
    pub(super) fn for_cost(cost: u64) -> Self {
        let steps_within = |work: u64| work / cost.max(1);
        let steps = steps_within(USUAL_WORK).max(steps_within(MOST_WORK).min(FEW_STEPS));
        Self {
            max_steps: steps.clamp(1, MOST_STEPS),
            max_bytes: DEFAULT_BYTES,
        }
    }
}

/// The steps that a draw may take by default, if each has this cost.
pub(crate) fn default_steps(cost: u64) -> u64 {
    Budget::for_cost(cost).max_steps
}

/// The work of one step: the chain's own figure, or else a guess from one trial.
pub(crate) fn step_cost<C: Dominated>(chain: &C) -> u64 {
    chain.step_cost().unwrap_or_else(|| trial_cost(chain))
}

fn trial_cost<C: Dominated>(chain: &C) -> u64 {
    let key = Key::new(0, 0);
    let mut dominator = chain.stationary(&mut key.present());
    let mut rng = key.step(0);
    chain.step_back(&mut dominator, &mut rng);
    (rng.words_drawn() + chain.bounds_under(&dominator).size()) as u64
}

/// The memory that storing `noise` takes, given how many random words went into it.
#[inline]
pub(super) fn stored_bytes<C: Dominated>(chain: &C, noise: &C::Noise, words: usize) -> usize {
    let heap = if std::mem::needs_drop::<C::Noise>() {
        chain.heap_bytes(noise).unwrap_or(16 * words)
    } else {
        0
    };
    size_of::<C::Noise>() + heap
}

/// Why there is no draw.
pub(super) enum Stop {
    Steps,
    Memory { steps: u64 },
    Fault(Fault),
    Cancelled,
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

impl Stop {
    #[cold]
    pub(super) fn into_error(
        self,
        draw: u64,
        budget: Budget,
        diagnosis: Option<Box<Diagnosis>>,
    ) -> Error {
        match self {
            Self::Steps => Error::StepsExhausted {
                draw,
                max_steps: budget.max_steps,
                diagnosis,
            },
            Self::Memory { steps } => Error::MemoryExhausted {
                draw,
                steps,
                max_bytes: budget.max_bytes,
                diagnosis,
            },
            Self::Cancelled => Error::Cancelled { draw },
            Self::Fault(fault) => Error::Fault {
                draw,
                fault,
                name: None,
            },
        }
    }
}
