//! Chains that can step the bounds of many draws at once.

use crate::Bounds;
use crate::lanes::{Row, Streams};

/// An [`Independent`](super::Independent) chain on real coordinates, with a draw in each lane.
pub trait StepsAbreast {
    /// The bounds of each coordinate at the start.
    fn starts(&self) -> Vec<Bounds<f64>>;

    /// Gives each lane the very bits of `step_bounds`, with the `noise` of that lane's stream.
    ///
    /// It gives up where a lane has a fault, which the draw will meet again when it is made alone.
    fn step_abreast(&self, bounds: Bounds<&mut [Row]>, rng: &mut Streams) -> Option<()>;
}

/// What the engine needs to make a chain's draws abreast.
#[allow(missing_debug_implementations)]
pub struct Abreast<'a, S> {
    pub(crate) chain: &'a dyn StepsAbreast,
    pub(crate) state: StateOf<S>,
}

/// Makes the state with these coordinates, in the memory of a spare one.
pub(crate) type StateOf<S> = fn(&[f64], Option<S>) -> S;
