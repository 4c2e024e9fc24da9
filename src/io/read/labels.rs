//! What the nodes of a graph are called.

use std::collections::HashMap;

use super::error::{Problem, list, quote};
use super::{MAX_NODES, cell, number};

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
    },
}

impl Labels {
    /// Nodes 1 to `count`.
    pub fn numbered(count: usize) -> Self {
        Self::numbered_from(1, count)
    }

    pub(super) fn numbered_from(first: usize, count: usize) -> Self {
        Self(Scheme::Numbered { first, count })
    }

    /// Nodes with distinct names.
    pub(super) fn named(names: Vec<String>) -> Self {
        let places = names.iter().cloned().zip(0..).collect();
        Self(Scheme::Named { names, places })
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
    pub(super) fn first_number(&self) -> Option<usize> {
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

    /// A node as its file calls it, for a message.
    pub fn describe(&self, index: usize) -> String {
        match &self.0 {
            Scheme::Numbered { first, .. } => (first + index).to_string(),
            Scheme::Named { names, .. } => quote(&names[index]),
        }
    }

    /// The index of a node given by its own number or name, or by its column name.
    /// The error says which nodes there are.
    pub fn resolve(&self, node: &str) -> Result<usize, String> {
        self.find(&cell::normalize(node).collect::<String>())
            .ok_or_else(|| {
                format!(
                    "there is no node {}; the nodes are {}",
                    quote(node),
                    self.summary()
                )
            })
    }

    pub(super) fn find(&self, node: &str) -> Option<usize> {
        match &self.0 {
            Scheme::Numbered { first, count } => index_from(*first, node).filter(|i| i < count),
            Scheme::Named { places, .. } => places.get(node).copied(),
        }
    }

    pub(super) fn summary(&self) -> String {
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

/// The index of a node number, counted from `first`, or of a column name such as `x3`.
pub(super) fn index_from(first: usize, node: &str) -> Option<usize> {
    match node.strip_prefix(['x', 'X']) {
        Some(column) => column.parse::<usize>().ok()?.checked_sub(1),
        None => usize::try_from(number::whole(node)?)
            .ok()?
            .checked_sub(first),
    }
}

/// Sorts by name, ignoring case and comparing runs of digits by value: a2 comes before A10.
pub(super) fn sort_naturally(names: &mut [&str]) {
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

pub(super) fn check_count(nodes: usize) -> Result<(), Problem> {
    if nodes > MAX_NODES {
        return Err(Problem::new(format!(
            "{nodes} nodes are more than the limit of {MAX_NODES}"
        )));
    }
    Ok(())
}

/// A cell that names a node.
pub(super) fn present(node: &str) -> Result<&str, String> {
    match node {
        "" => Err("the node is missing".into()),
        _ if cell::is_missing(node) => Err(format!("the node is missing ({})", quote(node))),
        _ => Ok(node),
    }
}
