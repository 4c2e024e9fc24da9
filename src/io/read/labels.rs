//! What the nodes of a graph are called.

use super::error::Problem;
use super::{cell, number};
use crate::data::MAX_NODES;
use crate::data::wording::quote;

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
