//! The numbers that a model reads, by name.

mod dump;
mod json;
mod scanner;

use std::collections::BTreeMap;

use super::Mistake;
use crate::data::wording::{list, quote};
use crate::formula::Flaw;

/// The most indices of an array.
pub(super) const MAX_RANK: usize = 16;

/// A scalar or an array. The last index runs fastest, and NaN marks a missing value.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Array {
    shape: Vec<usize>,
    values: Vec<f64>,
}

impl Array {
    pub(crate) fn scalar(value: f64) -> Self {
        Self {
            shape: Vec::new(),
            values: vec![value],
        }
    }

    #[cfg(feature = "io")]
    pub(crate) fn vector(values: Vec<f64>) -> Self {
        Self {
            shape: vec![values.len()],
            values,
        }
    }

    fn fits(shape: &[usize], count: usize) -> bool {
        let size = shape
            .iter()
            .try_fold(1_usize, |size, &length| size.checked_mul(length));
        size == Some(count) && shape.len() <= MAX_RANK
    }

    pub(super) fn shape(&self) -> &[usize] {
        &self.shape
    }

    pub(super) fn values(&self) -> &[f64] {
        &self.values
    }
}

/// The values of one name as they are read.
#[derive(Default)]
struct Reading {
    values: Vec<f64>,
    is_not_numeric: bool,
}

impl Reading {
    fn add_text(&mut self) {
        self.values.push(f64::NAN);
        self.is_not_numeric = true;
    }
}

/// Named arrays.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Data {
    arrays: BTreeMap<String, Array>,
    /// Names that hold no numbers, each with a clause that says so. Only their use is a mistake.
    withheld: BTreeMap<String, String>,
}

impl Data {
    /// Reads JSON or an R dump, if the text starts as one of them.
    pub(crate) fn parse(text: &str) -> Option<Result<Self, Mistake>> {
        let mut scanner = scanner::Scanner::new(text);
        let data = match scanner.accept("{") || scanner.accept("[") {
            true => json::read(text),
            false => dump::is_dump(text).then(|| dump::read(text))?,
        };
        Some(data.map_err(|flaw| flaw.within(text)))
    }

    fn add_read(
        &mut self,
        name: &str,
        place: usize,
        shape: Vec<usize>,
        reading: Reading,
    ) -> Result<(), Flaw> {
        if self.arrays.contains_key(name) || self.withheld.contains_key(name) {
            return Err(Flaw::new(place, format!("{} is given twice", quote(name))));
        }
        match reading.is_not_numeric {
            true => self.withhold(
                name,
                "holds text or a list, where numbers are needed".into(),
            ),
            false => self.insert(
                name,
                Array {
                    shape,
                    values: reading.values,
                },
            ),
        }
        Ok(())
    }

    pub(crate) fn insert(&mut self, name: &str, array: Array) {
        self.arrays.insert(name.into(), array);
    }

    pub(crate) fn withhold(&mut self, name: &str, clause: String) {
        self.withheld.insert(name.into(), clause);
    }

    /// Adds the data of another file, or gives a name for which the two have different values.
    #[cfg(feature = "io")]
    pub(crate) fn join(&mut self, other: Self) -> Result<(), String> {
        self.withheld.extend(other.withheld);
        for (name, array) in other.arrays {
            let bits =
                |array: &Array| Vec::from_iter(array.values.iter().map(|value| value.to_bits()));
            if self
                .arrays
                .get(&name)
                .is_some_and(|own| own.shape != array.shape || bits(own) != bits(&array))
            {
                return Err(name);
            }
            self.arrays.insert(name, array);
        }
        Ok(())
    }

    /// Its names with their sizes.
    pub fn describe(&self) -> String {
        let describe = |(name, array): (&str, &Array)| match &array.shape[..] {
            [] => quote(name),
            shape => format!(
                "{} ({})",
                quote(name),
                Vec::from_iter(shape.iter().map(usize::to_string)).join(" × ")
            ),
        };
        if self.arrays.is_empty() {
            "no numbers".into()
        } else {
            list(self.iter().map(describe))
        }
    }

    /// Every name, with or without numbers.
    #[cfg(feature = "io")]
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        let withheld = self.withheld().map(|each| each.0);
        self.iter().map(|each| each.0).chain(withheld)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (&str, &Array)> {
        self.arrays
            .iter()
            .map(|(name, array)| (name.as_str(), array))
    }

    /// The names that hold no numbers, and why.
    pub(super) fn withheld(&self) -> impl Iterator<Item = (&str, &str)> {
        let only = self
            .withheld
            .iter()
            .filter(|(name, _)| !self.arrays.contains_key(*name));
        only.map(|(name, clause)| (name.as_str(), clause.as_str()))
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
