//! The noise and the bounds of a step that forgets the state.

use crate::{Fault, Seed, StateSet, Stream};

/// Every state, or just one: the bounds of a chain whose paths all meet at once.
///
/// ```
/// use perfectsim::{StateSet, direct::AllOrOne};
///
/// assert!(AllOrOne::All.contains(&"anything"));
/// assert_eq!(AllOrOne::One(3).single(), Some(3));
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum AllOrOne<S> {
    /// Every state.
    All,
    /// This state alone.
    One(S),
}

impl<S: Clone + PartialEq> StateSet for AllOrOne<S> {
    type State = S;

    fn contains(&self, state: &S) -> bool {
        match self {
            Self::All => true,
            Self::One(only) => only == state,
        }
    }

    #[inline]
    fn single(&self) -> Option<S> {
        self.single_reusing(&mut None)
    }

    #[inline]
    fn single_reusing(&self, spare: &mut Option<S>) -> Option<S> {
        let Self::One(only) = self else { return None };
        match spare {
            Some(state) => state.clone_from(only),
            None => return Some(only.clone()),
        }
        spare.take()
    }
}

/// The noise of a [`Direct`](super::Direct) or [`Rejection`](super::Rejection) step: the state
/// that every path moves to, if there is one.
///
/// The work is done when the noise is drawn, so passes through it repeat none, and a rejected
/// proposal is not stored.
///
/// ```
/// use perfectsim::{BoundingChain, Independent, Stream, direct::Direct};
///
/// let seven = Direct::new(|_: &mut Stream| 7);
/// let (mut state, offer) = (0, seven.noise(&mut Stream::new(1)));
/// seven.step(&mut state, &offer)?;
/// assert_eq!(state, 7);
/// # Ok::<(), perfectsim::Fault>(())
/// ```
#[derive(Debug, Clone)]
pub struct Offer<S>(Result<Option<S>, Box<Fault>>);

impl<S: Clone + PartialEq> Offer<S> {
    #[inline]
    pub(super) fn new(
        rng: &mut Stream,
        make: impl FnOnce(&mut Stream) -> Result<Option<S>, Fault>,
    ) -> Self {
        // The engine judges stored noise by the words taken from `rng`, and would stop storing
        // after a few long proposals. Behind a seed each counts as the little that it leaves.
        let made = make(&mut Seed::new(rng).stream());
        Self(match made {
            Ok(Some(state)) if state.ne(&state) => {
                Err(Box::new(Fault::Other("a draw holds NaN".into())))
            }
            made => made.map_err(Box::new),
        })
    }

    #[inline]
    pub(crate) fn step(&self, state: &mut S) -> Result<(), Fault> {
        if let Some(offered) = self.state()? {
            state.clone_from(offered);
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn step_bounds(&self, bounds: &mut AllOrOne<S>) -> Result<(), Fault> {
        if let Some(offered) = self.state()? {
            *bounds = AllOrOne::One(offered.clone());
        }
        Ok(())
    }

    #[inline]
    fn state(&self) -> Result<&Option<S>, Fault> {
        self.0.as_ref().map_err(|fault| Fault::clone(fault))
    }
}

/// The random words that `work` takes from a fixed stream, as a guess at its cost.
pub(super) fn words_taken<T>(work: impl FnOnce(&mut Stream) -> T) -> u64 {
    let mut rng = Stream::new(0);
    work(&mut rng);
    rng.words_drawn() as u64 + 1
}
