//! A summary of states, of any type.

use std::fmt;

use super::shelf::Shelf;
use super::state::State;
use crate::audit::{Explore, Inspect};
use crate::{Bounds, Stream};

/// Its methods are those of [`StateSet`](crate::StateSet) and [`Explore`].
pub(crate) struct Set<'a> {
    shelves: &'a dyn Sets,
    pub(super) place: usize,
}

impl<'a> Set<'a> {
    pub(crate) fn contains(&self, state: &State<'_>) -> bool {
        self.shelves.contains(self.place, state.place)
    }

    pub(crate) fn single(&self) -> Option<State<'a>> {
        self.shelves.single(self.place)
    }

    pub(crate) fn is_sound(&self) -> bool {
        self.shelves.is_sound(self.place)
    }

    pub(crate) fn size(&self) -> usize {
        self.shelves.size(self.place)
    }

    pub(crate) fn pick(&self, typical: Option<&State<'_>>, rng: &mut Stream) -> Option<State<'a>> {
        let typical = typical.map(|state| state.place);
        self.shelves.pick(self.place, typical, rng)
    }

    pub(crate) fn around(&self, first: &State<'_>, second: &State<'_>) -> Option<Self> {
        self.shelves.around(self.place, first.place, second.place)
    }

    pub(crate) fn has_ends(&self) -> bool {
        self.shelves.has_ends(self.place)
    }

    pub(crate) fn ends(&self) -> Option<Bounds<State<'a>>> {
        self.shelves.ends(self.place)
    }
}

/// The numbers that one coordinate spans, least first whichever way it is ordered.
pub(crate) fn side(ends: &Bounds<State<'_>>, index: usize) -> Bounds<f64> {
    let (a, b) = (ends.lower.coordinate(index), ends.upper.coordinate(index));
    Bounds::new(a.min(b), a.max(b))
}

impl Clone for Set<'_> {
    fn clone(&self) -> Self {
        Self {
            shelves: self.shelves,
            place: self.shelves.copy(self.place),
        }
    }
}

impl Drop for Set<'_> {
    fn drop(&mut self) {
        self.shelves.release(self.place);
    }
}

impl fmt::Debug for Set<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.shelves.format(self.place, formatter)
    }
}

trait Sets {
    fn copy(&self, place: usize) -> usize;
    fn release(&self, place: usize);
    fn format(&self, place: usize, formatter: &mut fmt::Formatter<'_>) -> fmt::Result;
    fn contains(&self, place: usize, state: usize) -> bool;
    fn single(&self, place: usize) -> Option<State<'_>>;
    fn is_sound(&self, place: usize) -> bool;
    fn size(&self, place: usize) -> usize;
    fn pick(&self, place: usize, typical: Option<usize>, rng: &mut Stream) -> Option<State<'_>>;
    fn around(&self, place: usize, first: usize, second: usize) -> Option<Set<'_>>;
    fn has_ends(&self, place: usize) -> bool;
    fn ends(&self, place: usize) -> Option<Bounds<State<'_>>>;
}

/// Chains with one type of bounds share this code.
pub(super) struct Shelves<B: Explore> {
    pub(super) sets: Shelf<B>,
    pub(super) states: Shelf<B::State>,
}

impl<B: Explore<State: Inspect>> Shelves<B> {
    pub(super) fn new() -> Self {
        Self {
            sets: Shelf::new(),
            states: Shelf::new(),
        }
    }

    pub(super) fn hold(&self, set: B) -> Set<'_> {
        Set {
            shelves: self,
            place: self.sets.put(set),
        }
    }
}

impl<B: Explore<State: Inspect>> Sets for Shelves<B> {
    fn copy(&self, place: usize) -> usize {
        self.sets.copy(place)
    }

    fn release(&self, place: usize) {
        self.sets.release(place);
    }

    fn format(&self, place: usize, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&*self.sets.get(place), formatter)
    }

    fn contains(&self, place: usize, state: usize) -> bool {
        self.sets.get(place).contains(&self.states.get(state))
    }

    fn single(&self, place: usize) -> Option<State<'_>> {
        Some(self.states.hold(self.sets.get(place).single()?))
    }

    fn is_sound(&self, place: usize) -> bool {
        self.sets.get(place).check().is_ok()
    }

    fn size(&self, place: usize) -> usize {
        self.sets.get(place).size()
    }

    fn pick(&self, place: usize, typical: Option<usize>, rng: &mut Stream) -> Option<State<'_>> {
        let typical = typical.map(|typical| self.states.get(typical));
        let state = self.sets.get(place).pick(typical.as_deref(), rng)?;
        drop(typical);
        Some(self.states.hold(state))
    }

    fn around(&self, place: usize, first: usize, second: usize) -> Option<Set<'_>> {
        let (first, second) = (self.states.get(first), self.states.get(second));
        let set = self.sets.get(place).around(&first, &second)?;
        Some(self.hold(set))
    }

    fn has_ends(&self, place: usize) -> bool {
        self.sets.get(place).ends().is_some()
    }

    fn ends(&self, place: usize) -> Option<Bounds<State<'_>>> {
        let set = self.sets.get(place);
        let Bounds { lower, upper } = set.ends()?;
        let lower = self.states.hold(lower.clone());
        Some(Bounds::new(lower, self.states.hold(upper.clone())))
    }
}
