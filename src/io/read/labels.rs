//! Numbers, sorts and counts the nodes that a file mentions.

use super::error::Problem;
use super::{cell, number};
pub(super) use crate::data::sort_naturally;
use crate::data::wording::counted;
use crate::data::{Labels, MAX_NODES};

/// The index of a node number, counted from `first`, or of a column name such as `x3`.
pub(super) fn index_from(first: usize, node: &str) -> Option<usize> {
    match node.strip_prefix(['x', 'X']) {
        Some(column) => column.parse::<usize>().ok()?.checked_sub(1),
        None => usize::try_from(number::whole(node)?)
            .ok()?
            .checked_sub(first),
    }
}

pub(super) fn check_count(nodes: usize) -> Result<(), Problem> {
    if nodes > MAX_NODES {
        return Err(Problem::new(format!(
            "{nodes} nodes are more than the limit of {MAX_NODES}"
        )));
    }
    Ok(())
}

/// How many nodes or states there are, and what they are called.
pub(super) fn describe(labels: &Labels, noun: &str) -> String {
    let (count, counted) = (labels.count(), counted(labels.count(), noun));
    match (labels.first_number(), labels.range()) {
        (Some(0), _) if noun == "node" => {
            format!("{counted} (0 to {}, so node 0 is column x1)", count - 1)
        }
        (Some(first), _) => format!("{counted} ({first} to {})", first + count - 1),
        (None, Some(range)) => format!(
            "{counted} (named by their numbers, where --node-ids numbers would make {})",
            range.count()
        ),
        (None, None) => format!("{counted} (named)"),
    }
}

pub(super) fn has_leading_zero(cell: &str) -> bool {
    cell.len() > 1 && cell.starts_with('0') && cell::is_digits(cell)
}

/// Whether `used` numbers up to `largest` lie too far apart to be part of a range.
pub(super) fn are_scattered(largest: u64, used: usize) -> bool {
    largest > 1000 && largest > 10 * used as u64
}

/// Whether the numbers in a list of all the nodes are codes, and cannot count them.
pub(super) fn are_codes(nodes: &[&str]) -> bool {
    let largest = nodes
        .iter()
        .filter_map(|node| number::whole(node))
        .max()
        .unwrap_or(0);
    let padded = || nodes.iter().any(|node| has_leading_zero(node));
    are_scattered(largest, nodes.len()) || (largest > nodes.len() as u64 && padded())
}
