//! What the nodes of a graph, or the states of a chain, are called.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use super::wording::{list, quote};
use crate::limits::MAX_NODES;

/// The nodes in column order: numbered from 0 or 1, or named.
#[derive(Clone, Debug, PartialEq)]
pub struct Labels(Scheme);

#[derive(Clone, Debug, PartialEq)]
enum Scheme {
    Numbered {
        first: usize,
        count: usize,
    },
    Named {
        names: Vec<String>,
        places: HashMap<String, usize>,
        /// The place of each value, if the names are distinct whole numbers.
        by_value: Option<HashMap<u64, usize>>,
        /// Whether the names are rising numbers that may yet prove to be part of a range.
        provisional: bool,
    },
}

impl Labels {
    /// Nodes 1 to `count`.
    pub fn numbered(count: usize) -> Self {
        Self::numbered_from(1, count)
    }

    /// `count` nodes, numbered upwards from `first`.
    pub fn numbered_from(first: usize, count: usize) -> Self {
        Self(Scheme::Numbered { first, count })
    }

    /// Nodes with distinct names, which may be numbers.
    pub fn named(names: Vec<String>) -> Self {
        let places = names.iter().cloned().zip(0..).collect();
        let values = names.iter().zip(0..);
        let by_value: Option<HashMap<_, _>> = values
            .map(|(name, place)| Some((whole(name)?, place)))
            .collect();
        Self(Scheme::Named {
            by_value: by_value.filter(|by_value| by_value.len() == names.len()),
            names,
            places,
            provisional: false,
        })
    }

    /// Rising numbers that lie so far apart that they are taken for names, until something confirms
    /// their [`range`](Self::range).
    pub fn scattered(numbers: &[u64]) -> Self {
        let mut labels = Self::named(numbers.iter().map(u64::to_string).collect());
        if let Scheme::Named { provisional, .. } = &mut labels.0 {
            *provisional = true;
        }
        labels
    }

    /// The numbered nodes of which [`scattered`](Self::scattered) ones may be a part.
    pub fn range(&self) -> Option<Self> {
        let Scheme::Named {
            names,
            provisional: true,
            ..
        } = &self.0
        else {
            return None;
        };
        let first = usize::from(names.first()? != "0");
        let count = names.last()?.parse::<usize>().ok()?.checked_add(1)? - first;
        (count <= MAX_NODES).then(|| Self::numbered_from(first, count))
    }

    pub fn count(&self) -> usize {
        match &self.0 {
            Scheme::Numbered { count, .. } => *count,
            Scheme::Named { names, .. } => names.len(),
        }
    }

    /// The names, unless the nodes are numbered.
    pub fn names(&self) -> Option<&[String]> {
        match &self.0 {
            Scheme::Numbered { .. } => None,
            Scheme::Named { names, .. } => Some(names),
        }
    }

    /// The first node's number, unless the nodes are named.
    pub fn first_number(&self) -> Option<usize> {
        match self.0 {
            Scheme::Numbered { first, .. } => Some(first),
            Scheme::Named { .. } => None,
        }
    }

    /// The output's column names: the nodes' names, or `x1`, `x2`, …
    pub fn column_names(&self) -> Vec<String> {
        let numbered = || (1..=self.count()).map(|i| format!("x{i}")).collect();
        self.names().map_or_else(numbered, <[String]>::to_vec)
    }

    /// A node as its user calls it, for a message.
    pub fn describe(&self, index: usize) -> String {
        match &self.0 {
            Scheme::Numbered { first, .. } => (first + index).to_string(),
            Scheme::Named { names, .. } => quote(&names[index]),
        }
    }

    /// The index of a node given by its own number or name, or by its column name.
    /// The error says which nodes there are.
    pub fn resolve(&self, node: &str) -> Result<usize, String> {
        let tidied = || self.find(&normalize(node.trim()).collect::<String>());
        self.find(node).or_else(tidied).ok_or_else(|| {
            format!(
                "there is no node {}; the nodes are {}",
                quote(node),
                self.summary()
            )
        })
    }

    /// As `resolve`, for text that is already trimmed and normalised.
    pub fn find(&self, node: &str) -> Option<usize> {
        match &self.0 {
            Scheme::Numbered { first, count } => {
                let index = match node.strip_prefix(['x', 'X']) {
                    Some(column) => column.parse::<usize>().ok()?.checked_sub(1),
                    None => usize::try_from(whole(node)?).ok()?.checked_sub(*first),
                };
                index.filter(|index| index < count)
            }
            Scheme::Named {
                places, by_value, ..
            } => {
                // A spreadsheet turns the code 01001 into 1001, and pandas into 1001.0.
                let same_value = || by_value.as_ref()?.get(&whole(node)?);
                places.get(node).or_else(same_value).copied()
            }
        }
    }

    /// Which nodes there are, for a message.
    pub fn summary(&self) -> String {
        match self.0 {
            Scheme::Numbered { first, count } => {
                format!(
                    "{first} to {} (columns x1 to x{count})",
                    (first + count).saturating_sub(1)
                )
            }
            Scheme::Named { .. } => list((0..self.count()).map(|index| self.describe(index))),
        }
    }
}

/// One spelling for text that looks the same: accents composed, and no-break spaces plain.
pub fn normalize(text: &str) -> impl Iterator<Item = char> {
    let is_no_break = |c| matches!(c, '\u{A0}' | '\u{202F}');
    text.nfc()
        .map(move |c| if is_no_break(c) { ' ' } else { c })
}

/// Sorts by name, ignoring case and comparing runs of digits by value: a2 comes before A10.
pub(crate) fn sort_naturally(names: &mut [&str]) {
    names.sort_by_cached_key(|&name| {
        let lower = name.to_lowercase();
        let mut key = Vec::with_capacity(lower.len() + 5);
        for run in lower
            .as_bytes()
            .chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit())
        {
            let zeros = run.iter().take_while(|&&byte| byte == b'0').count();
            if run[0].is_ascii_digit() {
                key.push(b'0');
                key.extend(((run.len() - zeros) as u32).to_be_bytes());
            }
            key.extend(&run[zeros..]);
        }
        (key, name)
    });
}

/// The value of 5, 5.0 or 1e+05.
fn whole(text: &str) -> Option<u64> {
    let is_whole = |x: &f64| (0.0..(1u64 << 53) as f64).contains(x) && x.fract() == 0.0;
    let as_float = || text.parse().ok().filter(is_whole).map(|x| x as u64);
    text.parse().ok().or_else(as_float)
}
