//! Rows and columns of numbers that can be edges, or something else.

use std::collections::HashSet;

use crate::io::read::frame::Frame;
use crate::io::read::row::Row;
use crate::io::read::separator::Separator;
use crate::io::read::{cell, number};

/// Whether a row is the 0,1 or 0,1,2 that pandas puts over unnamed columns.
pub(super) fn counts_columns(row: Row) -> bool {
    row.extent() > 1
        && row
            .cells()
            .take(row.extent())
            .zip(0..)
            .all(|(cell, i)| cell == i.to_string())
}

/// Whether a node is a small number in digits, unlike a float, a name or a code.
fn is_plain(node: &str) -> bool {
    node == "0" || (!node.starts_with('0') && node.parse().is_ok_and(|n: u64| n <= 1000))
}

/// Whether such a row is also unlike the edges under it.
pub(super) fn is_unlike_edges(first: Row, rest: &[Row], separator: Separator) -> bool {
    let ends = || rest.iter().flat_map(|row| [row.get(0), row.get(1)]);
    let weighted = first.extent() > 2 && separator != Separator::Spaces;
    let repeats = |row: &Row| {
        matches!((row.get(0), row.get(1)), ("0", "1") | ("1", "0"))
            && number::whole(row.get(2)) != Some(2)
    };
    let is_indexed =
        first.extent() > 3 && cell::count_up([first].iter().chain(rest).map(|row| row.get(0)));
    !rest.is_empty()
        && !is_indexed
        && (!ends().any(is_plain)
            || (first.extent() > 2 && rest.iter().any(repeats))
            || (weighted && !ends().any(|end| end == "0"))
            || (weighted && rest.iter().all(|row| row.get(2).contains(['.', ',']))))
}

/// The number of nodes, if the first row can be "nodes edges" or "nodes nodes entries" for the rest.
pub(super) fn declared_nodes(first: Row, rest: &[Row]) -> Option<u64> {
    let numbers: Vec<u64> = first
        .filled()
        .map(|cell| cell.parse().ok())
        .collect::<Option<_>>()?;
    let (nodes, edges) = match numbers[..] {
        [nodes, edges] => (nodes, edges),
        [nodes, columns, entries] if nodes == columns => (nodes, entries),
        _ => return None,
    };
    let rows = rest.len() as u64;
    if rows == 0 || (edges != rows && edges.checked_mul(2) != Some(rows)) {
        return None;
    }
    let pairs = || rest.iter().map(|row| (row.get(0), row.get(1)));
    if edges != rows {
        let listed: HashSet<_> = pairs().collect();
        pairs()
            .all(|(from, to)| listed.contains(&(to, from)))
            .then_some(())?;
    }
    let ends = || pairs().flat_map(<[&str; 2]>::from);
    let from_zero = u64::from(ends().any(|end| end == "0"));
    let within = ends()
        .all(|end| number::whole(end).is_some_and(|end| end.saturating_add(from_zero) <= nodes));
    let are_as_many_names =
        || !ends().any(is_plain) && ends().collect::<HashSet<_>>().len() as u64 == nodes;
    (within || are_as_many_names()).then_some(nodes)
}

/// Whether three columns without a header can be an index and two ends, as well as two ends and a
/// weight.
pub(super) fn may_be_indexed(frame: &Frame, [index, from, to]: [usize; 3]) -> bool {
    let rows = frame.rows.len();
    if rows < 3 || !cell::count_up(frame.cells(index)) {
        return false;
    }
    let pairs = || frame.cells(from).zip(frame.cells(to));
    let mut seen = HashSet::new();
    let is_edge = |(from, to): (&str, &str)| {
        from != to && number::whole(to).is_some() && cell::is_digits(from) == cell::is_digits(to)
    };
    // A weighted path or ring counts up in its first column too, and then in its second.
    let follows = |left: usize, right: usize| {
        let mut pairs = frame.cells(left).zip(frame.cells(right)).take(rows - 1);
        pairs.all(|(left, right)| {
            number::whole(left).and_then(|n| n.checked_add(1)) == number::whole(right)
        })
    };
    pairs().all(|pair| is_edge(pair) && seen.insert(pair))
        && frame.cells(to).any(|cell| cell != frame.rows[0].get(to))
        && (!follows(index, from) || follows(from, to))
}
