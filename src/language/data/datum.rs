//! What one name of the data holds: numbers, text, or nothing that a model can use.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::MAX_RANK;
use crate::data::wording::quote;
use crate::data::{normalize, sort_naturally};

/// A scalar or an array. The last index runs fastest, and NaN marks a missing value.
#[derive(Debug, Clone)]
pub(crate) struct Array {
    pub(super) shape: Vec<usize>,
    pub(super) values: Vec<f64>,
}

impl Array {
    pub(super) fn fits(shape: &[usize], count: usize) -> bool {
        let size = shape
            .iter()
            .try_fold(1_usize, |size, &length| size.checked_mul(length));
        size == Some(count) && shape.len() <= MAX_RANK
    }

    pub(crate) fn shape(&self) -> &[usize] {
        &self.shape
    }

    pub(crate) fn values(&self) -> &[f64] {
        &self.values
    }
}

impl PartialEq for Array {
    fn eq(&self, other: &Self) -> bool {
        let is_same = |(a, b): (&f64, &f64)| a == b || (a.is_nan() && b.is_nan());
        self.shape == other.shape && self.values.iter().zip(&other.values).all(is_same)
    }
}

/// The distinct values of some text, in the order of their indices.
pub(crate) type Levels = Arc<[String]>;

/// Text, as the place from 1 of each cell among the levels.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Text {
    pub levels: Levels,
    pub codes: Array,
}

/// The value of one name. A column of yes and no is both numbers and text, and its use decides.
#[derive(Debug, Clone, PartialEq)]
pub struct Datum {
    /// Or a clause that says why there are none. Only their use is then a mistake.
    pub(super) numbers: Result<Array, String>,
    pub(super) text: Option<Text>,
}

impl Datum {
    /// An array whose last index runs fastest, with NaN for a missing value.
    pub fn numbers(shape: Vec<usize>, values: Vec<f64>) -> Self {
        if !Array::fits(&shape, values.len()) {
            return Self::unusable(format!("is no array of at most {MAX_RANK} indices"));
        }
        Self {
            numbers: Ok(Array { shape, values }),
            text: None,
        }
    }

    /// `clause` follows "NAME in the data" in the message of a model that uses it.
    pub fn unusable(clause: impl Into<String>) -> Self {
        Self {
            numbers: Err(clause.into()),
            text: None,
        }
    }

    /// Text of which this cell is no number.
    pub(crate) fn no_numbers(cell: &str) -> Self {
        Self::unusable(format!(
            "holds text, such as {}, where numbers are needed; text serves only as an index",
            quote(cell)
        ))
    }

    /// Numbers among which this cell is none.
    pub(crate) fn slip(cell: &str) -> Self {
        Self::unusable(format!(
            "holds text among its numbers, such as {}",
            quote(cell)
        ))
    }

    /// Adds the reading as text. The levels are those of a factor, or else the cells' own, sorted.
    pub(crate) fn with_text(
        self,
        shape: Vec<usize>,
        cells: &[Option<&str>],
        levels: Option<&[&str]>,
    ) -> Self {
        let plain = |cell: &str| {
            let printable = |c: char| if c.is_control() { ' ' } else { c };
            normalize(cell.trim()).map(printable).collect::<String>()
        };
        let distinct: HashSet<&str> = cells.iter().flatten().copied().collect();
        let levels = match levels {
            Some(levels) => {
                let mut seen = HashSet::new();
                let levels = levels.iter().map(|level| plain(level));
                Levels::from_iter(
                    levels.filter(|level| !level.is_empty() && seen.insert(level.clone())),
                )
            }
            None => {
                let spelled = Vec::from_iter(distinct.iter().map(|cell| plain(cell)));
                sorted(spelled.iter().filter(|level| !level.is_empty()))
            }
        };
        let places = places(&levels);
        let code = |cell| (cell, places.get(&*plain(cell)).copied().unwrap_or(f64::NAN));
        let codes: HashMap<&str, f64> = distinct.into_iter().map(code).collect();
        let values = cells
            .iter()
            .map(|cell| cell.map_or(f64::NAN, |cell| codes[cell]));
        let codes = Self::numbers(shape, values.collect()).numbers;
        Self {
            text: codes.ok().map(|codes| Text { levels, codes }),
            ..self
        }
    }

    /// The shape of its numbers or its text.
    pub(super) fn shape(&self) -> Option<&[usize]> {
        let codes = self.text.as_ref().map(|text| &text.codes);
        self.numbers.as_ref().ok().or(codes).map(Array::shape)
    }
}

/// The distinct levels, in order.
pub(super) fn sorted<'a>(levels: impl Iterator<Item = &'a String>) -> Levels {
    let mut levels = Vec::from_iter(levels.map(String::as_str));
    sort_naturally(&mut levels);
    levels.dedup();
    levels.into_iter().map(String::from).collect()
}

/// Each level's index.
pub(super) fn places(levels: &[String]) -> HashMap<&str, f64> {
    let places = (1_u32..).map(f64::from);
    levels.iter().map(String::as_str).zip(places).collect()
}

/// The cells of one name as they are read.
#[derive(Default)]
pub(super) struct Reading {
    /// NaN where there is text.
    pub values: Vec<f64>,
    /// Each with its position.
    pub texts: Vec<(usize, String)>,
}

impl Reading {
    pub fn add_text(&mut self, text: String) {
        self.texts.push((self.values.len(), text));
        self.values.push(f64::NAN);
    }

    pub fn append(&mut self, other: Self) {
        let start = self.values.len();
        let moved = other.texts.into_iter().map(|(at, text)| (start + at, text));
        self.texts.extend(moved);
        self.values.extend(other.values);
    }

    /// `by_columns` says that the first index runs fastest, as in R.
    pub fn into_datum(self, shape: Vec<usize>, by_columns: bool) -> Datum {
        let reversed = Vec::from_iter(shape.iter().rev().copied());
        let is_turned = by_columns && shape.len() > 1;
        let Self { mut values, texts } = self;
        let has_numbers = values.iter().any(|value| !value.is_nan());
        let mut word = None;
        for (at, text) in &texts {
            match text.trim().parse::<f64>() {
                Ok(value) if value.is_finite() => values[*at] = value,
                _ if text.trim().is_empty() => {}
                _ => word = word.or(Some(text)),
            }
        }
        let count = values.len();
        let datum = match word {
            // Text among numbers is more likely a slip than a level.
            Some(word) if has_numbers => Datum::slip(word),
            Some(word) => Datum::no_numbers(word),
            None if is_turned => Datum::numbers(shape.clone(), transposed(&reversed, &values)),
            None => Datum::numbers(shape.clone(), values),
        };
        if has_numbers || texts.is_empty() {
            return datum;
        }
        let mut cells = vec![None; count];
        for (at, text) in &texts {
            cells[*at] = Some(text.as_str());
        }
        if is_turned {
            cells = transposed(&reversed, &cells);
        }
        datum.with_text(shape, &cells, None)
    }
}

/// The items of an array of this shape, with the order of its indices reversed.
pub(crate) fn transposed<T: Copy>(shape: &[usize], items: &[T]) -> Vec<T> {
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
