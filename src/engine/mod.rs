//! Turns a chain into draws. Nothing here knows about a particular model.

mod batch;
mod budget;
mod cftp;
mod draws;
mod explain;
mod fill;
mod key;
mod past;
pub(crate) mod paths;
mod read_once;
mod sampler;
mod schedule;
mod tape;
mod window;

pub(crate) use batch::collect;
pub(crate) use budget::{default_steps, step_cost};
pub use draws::{Draws, TimedDraws};
pub(crate) use key::Key;
pub use sampler::Sampler;

use crate::Dominated;
use budget::{Budget, Stop};
use explain::explain;
use past::Past;
use schedule::Schedule;

/// What one thread keeps from draw to draw, so that a draw allocates at most its result.
struct Workspace<'a, C: Dominated> {
    past: Past<'a, C>,
    schedule: Schedule,
    /// A draw that was handed back, for its memory.
    spare: Option<C::State>,
    budget: Budget,
    /// The ε of ε-coupling. The exact algorithms ignore it.
    tolerance: f64,
    /// Whether [`Found::steps`] must be the coupling time, which takes a search of its own.
    timed: bool,
}

/// A draw, and the look-back or the steps that it took.
struct Found<S> {
    state: S,
    steps: u64,
}

type Outcome<C> = Result<Found<<C as crate::BoundingChain>::State>, Stop>;

/// Makes the draw whose key the workspace holds.
type Algorithm<C> = fn(&mut Workspace<'_, C>) -> Outcome<C>;
