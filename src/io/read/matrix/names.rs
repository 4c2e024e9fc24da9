//! Makes labels of the names along the sides of a dense matrix.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use crate::data::Labels;
use crate::data::wording::quote;
use crate::io::read::error::Problem;
use crate::io::read::notes::Notes;
use crate::io::read::number::Readings;
use crate::io::read::options::{Assume, MatrixKind};
use crate::io::read::{cell, number};

/// The names that a file gives to the rows or to the columns, each with its line.
pub(super) struct Side<'a> {
    pub names: Vec<&'a str>,
    pub lines: Vec<usize>,
}

/// The labels of a square matrix, and where the file's rows and columns go if they move.
pub(super) struct Arrangement {
    pub labels: Labels,
    pub rows: Option<Vec<usize>>,
    pub columns: Option<Vec<usize>>,
}

impl<'a> Side<'a> {
    /// The names without a prefix that R makes up, as in V1, X1 or `[,1]`.
    fn numbers(&self) -> Vec<&'a str> {
        let prefix = ["V", "X", "[,", "["]
            .into_iter()
            .find(|prefix| self.names[0].starts_with(prefix));
        let bare = |name: &'a str| name.strip_prefix(prefix.unwrap_or("")).unwrap_or("");
        self.names
            .iter()
            .map(|name| bare(name).trim_end_matches([',', ']']))
            .collect()
    }

    /// Whether these are the names that R and pandas make up: numbers that count up from 0 or 1.
    fn is_default(&self) -> bool {
        cell::count_up(self.numbers())
    }

    fn is_bare(&self) -> bool {
        self.names == self.numbers()
    }

    /// The names, if they are the user's own.
    pub fn own(&self) -> Result<Option<Vec<String>>, Problem> {
        if self.is_default() {
            return Ok(None);
        }
        let mut seen = HashSet::new();
        for (&name, &line) in self.names.iter().zip(&self.lines) {
            let fault = match name {
                "" => "the row has no name".into(),
                _ if !seen.insert(name) => format!("the name {} is used twice", quote(name)),
                _ => continue,
            };
            return Err(Problem::at(line, fault));
        }
        Ok(Some(self.names.iter().map(|&name| name.into()).collect()))
    }
}

pub(super) fn arrange(
    [rows, columns]: [Option<&Side>; 2],
    size: usize,
    (kind, assume): (MatrixKind, Assume),
    notes: &mut Notes,
) -> Result<Arrangement, Problem> {
    let own = |side: Option<&Side>| side.map_or(Ok(None), Side::own);
    let (mut row_names, mut column_names) = (own(rows)?, own(columns)?);
    let (mut row_places, mut column_places) = (None, None);
    let mut sides: Vec<&Side> = rows.into_iter().chain(columns).collect();
    if let (Some(rows), Some(columns)) = (rows, columns) {
        let is_reordered =
            || !assume.row_order && are_reordered(&rows.numbers(), &columns.numbers());
        match (row_names.is_some(), column_names.is_some()) {
            (true, true) => {
                let places = match_names(columns, rows)?;
                // pandas turns one side into floats when it shifts a series.
                let names = row_names.get_or_insert_default();
                for (&heading, &row) in columns.names.iter().zip(&places) {
                    if names[row].strip_suffix(".0") == Some(heading) {
                        names[row] = heading.into();
                    }
                }
                column_places = Some(places);
            }
            (false, false) => {}
            _ if !is_reordered() => {}
            _ if !rows.is_bare() || !columns.is_bare() => {
                let cause = "the rows and the columns have the same numbers in different orders; \
                             name them alike to match them by name, or pass --assume row-order to go by position";
                return Err(Problem::at(columns.lines[0], cause));
            }
            (true, false) => {
                (row_places, row_names, sides) =
                    (Some(match_names(rows, columns)?), None, vec![columns])
            }
            (false, true) => {
                (column_places, column_names, sides) =
                    (Some(match_names(columns, rows)?), None, vec![rows])
            }
        }
    }
    sides.retain(|side| side.is_bare());
    let from_zero = !sides.is_empty() && sides.iter().all(|side| is_same_name(side.names[0], "0"));
    let is_chain = kind == MatrixKind::Transition;
    let labels = match row_names.or(column_names) {
        Some(names)
            if !(is_chain
                && assume.row_order
                && names.iter().all(|name| number::is_number(name))) =>
        {
            Labels::named(names)
        }
        None if from_zero && is_chain && !assume.row_order => {
            notes.add("the states are numbered from 0, as in the file; --assume row-order numbers them from 1");
            Labels::numbered_from(0, size)
        }
        _ => Labels::numbered(size),
    };
    Ok(Arrangement {
        labels,
        rows: row_places,
        columns: column_places,
    })
}

/// One spelling for 1 and 1.0.
fn identity(name: &str) -> Cow<'_, str> {
    let value = name.parse().ok().or_else(|| Readings::of(name).certain());
    value.map_or(name.into(), |value: f64| format!("{value:?}").into())
}

pub(super) fn is_same_name(a: &str, b: &str) -> bool {
    identity(a) == identity(b)
}

/// Whether two lists have the same names, in any order.
pub(super) fn are_same_set(a: &[&str], b: &[&str]) -> bool {
    let [a, b] = [a, b].map(|names| {
        let mut names: Vec<_> = names.iter().map(|name| identity(name)).collect();
        names.sort_unstable();
        names
    });
    a == b
}

fn are_reordered(a: &[&str], b: &[&str]) -> bool {
    are_same_set(a, b) && !a.iter().zip(b).all(|(a, b)| is_same_name(a, b))
}

/// The place in `target` of each name of `side`.
fn match_names(side: &Side, target: &Side) -> Result<Vec<usize>, Problem> {
    // R turns "New York" into New.York, "2nd" into X2nd and -1 into X.1, in column names only.
    let dotted = |name: &str| {
        let name = name
            .strip_prefix('X')
            .filter(|rest| !rest.starts_with(char::is_alphabetic))
            .unwrap_or(name);
        name.replace(|c: char| !c.is_alphanumeric(), ".")
    };
    let loose = |name: &str| dotted(name).replace('.', "").to_lowercase();
    let spellings: [&dyn Fn(&str) -> String; 4] = [
        &str::to_owned,
        &|name| identity(name).into(),
        &dotted,
        &loose,
    ];
    let places = spellings.map(|spell| -> HashMap<String, usize> {
        target
            .names
            .iter()
            .map(|name| spell(name))
            .zip(0..)
            .collect()
    });
    let mut taken = vec![false; target.names.len()];
    let nameless = target.names.iter().position(|name| cell::is_missing(name));
    let place = |(name, &line): (&&str, &usize)| match spellings
        .iter()
        .zip(&places)
        .find_map(|(spell, places)| places.get(&spell(name)))
    {
        Some(&place) if !std::mem::replace(&mut taken[place], true) => Ok(place),
        _ if let Some(place) = nameless => {
            let cause = format!("the name {} is a missing value", quote(target.names[place]));
            Err(Problem::at(target.lines[place], cause))
        }
        _ => {
            let cause = format!(
                "column {} has no row of that name; use the same names",
                quote(name)
            );
            Err(Problem::at(line, cause))
        }
    };
    side.names.iter().zip(&side.lines).map(place).collect()
}
