//! The values that a model reads, by name.
//!
//! The readers know nothing of the model, so a name may hold anything. `binding` then settles what
//! each is to the model at hand, and only the use of an unfit one is a mistake.

mod binding;
mod datum;
mod dump;
mod json;
mod levels;
mod scanner;
mod uses;
mod winbugs;

use std::collections::{BTreeMap, BTreeSet};

pub(super) use binding::Binding;
pub use datum::Datum;
pub(super) use datum::{Array, Levels, transposed};
pub(crate) use uses::Uses;

use super::Mistake;
use crate::data::totals;
use crate::data::wording::{list, quote};
use crate::formula::Flaw;
use scanner::Scanner;

/// The most indices of an array.
pub(super) const MAX_RANK: usize = 16;
/// The most values that one text may stand for without writing them, as a range does.
const MAX_UNWRITTEN: usize = 20_000_000;

/// Named values.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Data {
    named: BTreeMap<String, Datum>,
    /// Names that were given twice, with different values.
    disputed: BTreeSet<String>,
    bundles: Vec<Bundle>,
    /// Columns that may be rows, by their names, with the frame that they would then make.
    turned: Vec<(Vec<String>, Data)>,
    /// Names from tables, where a missing value is easily overlooked.
    columns: BTreeSet<String>,
    /// Names that a note has already called misspelt.
    doubted: BTreeSet<String>,
    notes: Vec<String>,
}

/// A data frame or a list under a name of its own.
#[derive(Debug, Clone, PartialEq)]
struct Bundle {
    name: String,
    members: Data,
    is_frame: bool,
}

impl Data {
    /// Reads JSON, or the formats of R and WinBUGS, if the text starts as one of them.
    pub(crate) fn parse(text: &str) -> Option<Result<Self, Mistake>> {
        let mut scanner = Scanner::new(text);
        let data = if scanner.accept("{") || scanner.accept("[") {
            json::read(text)
        } else if let Some(data) = winbugs::read(text) {
            data
        } else {
            dump::is_dump(text).then(|| dump::read(text))?
        };
        Some(data.map_err(|flaw| flaw.within(text)))
    }

    /// Gives a name its value. Text yields to numbers, and an unusable value to either.
    pub fn add(&mut self, name: &str, datum: Datum) {
        let worth = |datum: &Datum| (datum.numbers.is_ok(), datum.text.is_some());
        let own = self.named.get(name);
        if let Some(own) = own.filter(|own| own.shape().and(datum.shape()).is_some()) {
            let differs = match (&own.numbers, &datum.numbers) {
                (Ok(own), Ok(other)) => own != other,
                (Err(_), Err(_)) => own.text != datum.text,
                _ => {
                    let name = quote(name);
                    let note =
                        format!("skipped the text of {name}, which is also given as numbers");
                    self.notes.push(note);
                    false
                }
            };
            self.disputed.extend(differs.then(|| name.into()));
        }
        if own.is_none_or(|own| worth(&datum) > worth(own)) {
            self.named.insert(name.into(), datum);
        }
    }

    /// Adds the data of another file.
    pub fn join(&mut self, other: Self) {
        for (name, datum) in other.named {
            self.add(&name, datum);
        }
        self.disputed.extend(other.disputed);
        self.bundles.extend(other.bundles);
        self.turned.extend(other.turned);
        self.columns.extend(other.columns);
        self.doubted.extend(other.doubted);
        self.notes.extend(other.notes);
    }

    /// Takes its vectors for the columns of a data frame, and warns of a row that sums up the others.
    pub fn into_frame(mut self) -> Self {
        let columns = || {
            self.named
                .values()
                .filter(|datum| datum.shape().is_some_and(|shape| shape.len() == 1))
        };
        let numbers = columns().filter_map(|datum| Some(datum.numbers.as_ref().ok()?.values()));
        let mut numbers = Vec::from_iter(numbers);
        let rows = numbers.first().map_or(0, |column| column.len());
        numbers.retain(|column| column.len() == rows);
        let mut is_labelled = vec![false; rows];
        for text in columns().filter_map(|datum| datum.text.as_ref()) {
            let is_total = Vec::from_iter(text.levels.iter().map(|level| totals::is_label(level)));
            for (is_labelled, &code) in is_labelled.iter_mut().zip(text.codes.values()) {
                *is_labelled |= !code.is_nan() && is_total[code as usize - 1];
            }
        }
        let unlabelled = (numbers.len() > 1 && totals::is_last(&numbers)).then(|| rows - 1);
        if let Some(row) = totals::labelled(&numbers, &is_labelled)
            .pop()
            .or(unlabelled)
        {
            self.notes.push(format!(
                "warning: row {} of a data frame, counting from 1, is the sum of others, and is taken as data; \
                 drop it if it holds totals",
                row + 1
            ));
        }
        self.into_columns()
    }

    pub(crate) fn into_columns(mut self) -> Self {
        self.columns = self.named.keys().cloned().collect();
        self
    }

    fn add_bundle(&mut self, name: &str, mut members: Self, is_frame: bool) {
        let clause = "is a list or a data frame; write the names of its members in the model";
        self.add(name, Datum::unusable(clause));
        if !name.to_lowercase().contains("init") {
            self.bundles.append(&mut members.bundles);
            self.bundles.push(Bundle {
                name: name.into(),
                members: if is_frame {
                    members.into_frame()
                } else {
                    members
                },
                is_frame,
            });
        }
    }

    fn refuse_repeat(&self, name: &str, place: usize) -> Result<(), Flaw> {
        match self.named.contains_key(name) {
            true => Err(Flaw::new(place, format!("{} is given twice", quote(name)))),
            false => Ok(()),
        }
    }

    #[cfg(feature = "io")]
    pub(crate) fn disputed(&self) -> impl Iterator<Item = &str> {
        self.disputed.iter().map(String::as_str)
    }

    /// Adds a note for the user of the model.
    pub(crate) fn note(&mut self, note: String) {
        self.notes.push(note);
    }

    /// Its names with their sizes.
    pub fn describe(&self) -> String {
        let describe = |(name, datum): (&String, &Datum)| match datum.shape()? {
            [] => Some(quote(name)),
            shape => {
                let lengths = Vec::from_iter(shape.iter().map(usize::to_string));
                Some(format!("{} ({})", quote(name), lengths.join(" × ")))
            }
        };
        let bundles = self.bundles.iter();
        let bundles = bundles
            .map(|bundle| format!("{} [{}]", quote(&bundle.name), bundle.members.describe()));
        match list(self.named.iter().filter_map(describe).chain(bundles)) {
            names if names.is_empty() => "no numbers".into(),
            names => names,
        }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (&str, &Array)> {
        let named = self.named.iter();
        named.filter_map(|(name, datum)| Some((name.as_str(), datum.numbers.as_ref().ok()?)))
    }

    /// The names that hold no numbers, and why.
    pub(super) fn withheld(&self) -> impl Iterator<Item = (&str, &str)> {
        let named = self.named.iter();
        named.filter_map(|(name, datum)| {
            Some((name.as_str(), datum.numbers.as_ref().err()?.as_str()))
        })
    }
}
