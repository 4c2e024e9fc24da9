//! The numbers that a model reads, by name.

mod json;
mod scanner;

use std::collections::BTreeMap;

use super::Mistake;

/// The most indices of an array.
pub(super) const MAX_RANK: usize = 16;

/// A scalar or an array. NaN marks a missing value.
#[derive(Debug, Clone, PartialEq)]
pub struct Array {
    shape: Vec<usize>,
    values: Vec<f64>,
}

impl Array {
    /// The last index runs fastest, and a scalar has an empty shape. It is `None` unless the shape
    /// fits the values.
    pub fn new(shape: Vec<usize>, values: Vec<f64>) -> Option<Self> {
        let size = shape
            .iter()
            .try_fold(1_usize, |size, &n| size.checked_mul(n));
        (size == Some(values.len()) && shape.len() <= MAX_RANK).then_some(Self { shape, values })
    }

    pub(super) fn shape(&self) -> &[usize] {
        &self.shape
    }

    pub(super) fn values(&self) -> &[f64] {
        &self.values
    }
}

/// Named arrays.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Data {
    arrays: BTreeMap<String, Array>,
}

impl Data {
    /// Reads an object whose members are numbers or nested lists of them.
    pub fn from_json(text: &str) -> Result<Self, Mistake> {
        json::read(text).map_err(|flaw| flaw.within(text))
    }

    /// Sets a name, and returns what it held.
    pub fn insert(&mut self, name: impl Into<String>, array: Array) -> Option<Array> {
        self.arrays.insert(name.into(), array)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (&str, &Array)> {
        self.arrays
            .iter()
            .map(|(name, array)| (name.as_str(), array))
    }
}

/// The items of an array of this shape, with the order of its indices reversed.
pub(super) fn transposed<T: Copy>(shape: &[usize], items: &[T]) -> Vec<T> {
    let source = |mut position: usize| {
        shape.iter().fold(0, |offset, &length| {
            let index = position % length;
            position /= length;
            offset * length + index
        })
    };
    (0..items.len())
        .map(|position| items[source(position)])
        .collect()
}
