//! Partial orders, and sets of states.

mod bounds;
mod ordered;

pub use bounds::Bounds;
pub use ordered::Ordered;

use crate::Fault;

/// A summary of a set of states: what a bounding chain steps in place of every path at once.
///
/// [`Bounds`] is the usual one. Any other will do, such as a bit for each state:
///
/// ```
/// use perfectsim::StateSet;
///
/// #[derive(Clone)]
/// struct Mask(u64);
///
/// impl StateSet for Mask {
///     type State = u32;
///     fn contains(&self, state: &u32) -> bool {
///         self.0 >> state & 1 == 1
///     }
///     fn single(&self) -> Option<u32> {
///         self.0.is_power_of_two().then(|| self.0.trailing_zeros())
///     }
/// }
///
/// assert_eq!(Mask(0b100).single(), Some(2));
/// ```
pub trait StateSet: Clone {
    /// The states that the set holds.
    type State;

    /// Whether the set holds `state`.
    fn contains(&self, state: &Self::State) -> bool;

    /// The set's only state, if it has coalesced. This is equality, never a tolerance.
    fn single(&self) -> Option<Self::State>;

    /// As [`single`](Self::single), but it may take a `spare` state and reuse its memory.
    fn single_reusing(&self, _spare: &mut Option<Self::State>) -> Option<Self::State> {
        self.single()
    }

    /// Refuses a set that no sound step could give. The engine asks after every step.
    fn check(&self) -> Result<(), Fault> {
        Ok(())
    }

    /// Refuses a state that no sound step could give. The engine asks after every step.
    fn check_state(_state: &Self::State) -> Result<(), Fault> {
        Ok(())
    }

    /// About how many numbers the summary holds. It scales the default step budget.
    fn size(&self) -> usize {
        1
    }

    /// How far the set is from a single state in each coordinate: 0 where it has met.
    ///
    /// A draw that runs out of budget reports these in its [`Diagnosis`](crate::Diagnosis).
    fn widths(&self) -> Vec<f64> {
        Vec::new()
    }
}
