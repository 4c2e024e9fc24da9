//! A state of any type.

use std::fmt;

use super::shelf::Shelf;
use crate::Stream;
use crate::audit::Inspect;

/// Its methods are those of [`Inspect`].
pub(crate) struct State<'a> {
    shelf: &'a dyn States,
    pub(super) place: usize,
}

impl State<'_> {
    pub(crate) fn coordinates(&self) -> usize {
        self.shelf.coordinates(self.place)
    }

    pub(crate) fn coordinate(&self, index: usize) -> f64 {
        self.shelf.coordinate(self.place, index)
    }

    pub(crate) fn set_coordinate(&mut self, index: usize, value: f64) {
        self.shelf.set_coordinate(self.place, index, value);
    }

    /// Replaces `values` by all the coordinates.
    pub(crate) fn read(&self, values: &mut Vec<f64>) {
        values.resize(self.coordinates(), 0.0);
        self.shelf.read(self.place, values);
    }

    pub(crate) fn values(&self) -> Vec<f64> {
        let mut values = Vec::new();
        self.read(&mut values);
        values
    }

    pub(crate) fn summaries(&self) -> Vec<(&'static str, f64)> {
        self.shelf.summaries(self.place)
    }

    /// The `pilot` must be the first states that were made, which lie side by side as a slice.
    pub(crate) fn propose(&self, pilot: &[Self], rng: &mut Stream) -> Option<(Self, f64)> {
        debug_assert!(
            pilot
                .last()
                .is_some_and(|last| last.place + 1 == pilot.len())
        );
        self.shelf.propose(self.place, pilot.len(), rng)
    }

    pub(crate) fn first_difference(&self, other: &Self) -> Option<usize> {
        let shared = self.coordinates().min(other.coordinates());
        (0..shared).find(|&index| self.coordinate(index) != other.coordinate(index))
    }
}

impl Clone for State<'_> {
    fn clone(&self) -> Self {
        Self {
            shelf: self.shelf,
            place: self.shelf.copy(self.place),
        }
    }
}

impl Drop for State<'_> {
    fn drop(&mut self) {
        self.shelf.release(self.place);
    }
}

impl PartialEq for State<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.shelf.equal(self.place, other.place)
    }
}

impl fmt::Debug for State<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.shelf.format(self.place, formatter)
    }
}

trait States {
    fn copy(&self, place: usize) -> usize;
    fn release(&self, place: usize);
    fn equal(&self, first: usize, second: usize) -> bool;
    fn format(&self, place: usize, formatter: &mut fmt::Formatter<'_>) -> fmt::Result;
    fn coordinates(&self, place: usize) -> usize;
    fn coordinate(&self, place: usize, index: usize) -> f64;
    fn set_coordinate(&self, place: usize, index: usize, value: f64);
    fn read(&self, place: usize, values: &mut [f64]);
    fn summaries(&self, place: usize) -> Vec<(&'static str, f64)>;
    fn propose(&self, place: usize, pilot: usize, rng: &mut Stream) -> Option<(State<'_>, f64)>;
}

impl<S: Inspect> Shelf<S> {
    pub(super) fn hold(&self, state: S) -> State<'_> {
        State {
            shelf: self,
            place: self.put(state),
        }
    }
}

impl<S: Inspect> States for Shelf<S> {
    fn copy(&self, place: usize) -> usize {
        Shelf::copy(self, place)
    }

    fn release(&self, place: usize) {
        Shelf::release(self, place);
    }

    fn equal(&self, first: usize, second: usize) -> bool {
        *self.get(first) == *self.get(second)
    }

    fn format(&self, place: usize, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&*self.get(place), formatter)
    }

    fn coordinates(&self, place: usize) -> usize {
        self.get(place).coordinates()
    }

    fn coordinate(&self, place: usize, index: usize) -> f64 {
        self.get(place).coordinate(index)
    }

    fn set_coordinate(&self, place: usize, index: usize, value: f64) {
        self.get_mut(place).set_coordinate(index, value);
    }

    fn read(&self, place: usize, values: &mut [f64]) {
        let state = self.get(place);
        for (index, value) in values.iter_mut().enumerate() {
            *value = state.coordinate(index);
        }
    }

    fn summaries(&self, place: usize) -> Vec<(&'static str, f64)> {
        self.get(place).summaries()
    }

    fn propose(&self, place: usize, pilot: usize, rng: &mut Stream) -> Option<(State<'_>, f64)> {
        let (state, log_ratio) = self.get(place).propose(&self.first(pilot), rng)?;
        Some((self.hold(state), log_ratio))
    }
}
